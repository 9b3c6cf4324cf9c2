// Runs in the front panel's tab, and gives the page a `fetch` that goes through the extension.
/* global acquireVsCodeApi, addEventListener */
{
  // @ts-expect-error VS Code defines it in every tab of this kind.
  const extension = acquireVsCodeApi();
  /** @typedef {{ status: number, body: string } | undefined} Reply */
  /** @type {Map<string, (reply: Reply) => void>} */
  const waiting = new Map();

  addEventListener("message", ({ data }) => waiting.get(data.id)?.(data.reply));

  globalThis.fetch = async (address, { method, body } = {}) => {
    const id = crypto.randomUUID();
    /** @type {Reply} */
    const reply = await new Promise((resolve) => {
      waiting.set(id, resolve);
      extension.postMessage({ id, path: `${address}`.replace(/^\/?/, "/"), method, body });
    });
    waiting.delete(id);
    if (!reply) throw new TypeError("The board did not answer.");
    return new Response(reply.body, { status: reply.status });
  };
}
