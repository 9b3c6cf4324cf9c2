// The front panel in a tab. The panel refuses to be framed, and a remote window could not reach
// its port, so the tab holds a copy of its page, whose requests are carried to it from here.
const { randomUUID } = require("node:crypto");
const { readFile } = require("node:fs/promises");
const http = require("node:http");
const path = require("node:path");
const { text: readText } = require("node:stream/consumers");
const vscode = require("vscode");

const SILENCE_LIMIT_MS = 30_000;

/** @typedef {{ path: string, method?: string, body?: string }} PanelRequest */

/**
 * @param {number} port
 * @param {PanelRequest} request
 * @returns {Promise<{ status: number | undefined, body: string }>}
 */
function ask(port, { path: target, method, body }) {
  return new Promise((resolve, reject) => {
    // An agent of its own keeps the request away from the proxy that VS Code would otherwise apply.
    const options = { host: "127.0.0.1", port, path: target, method, agent: new http.Agent(), signal: AbortSignal.timeout(SILENCE_LIMIT_MS) };
    http.request(options, (reply) => readText(reply).then((text) => resolve({ status: reply.statusCode, body: text }), reject))
      .on("error", reject)
      .end(body);
  });
}

/** @param {number} port @param {string} name */
async function fetchFile(port, name) {
  const { status, body } = await ask(port, { path: `/${name}` });
  if (status !== 200) throw new Error(`its ${name || "page"} gave status ${status}`);
  return body;
}

/** The panel's page as one text, which may load nothing else. @param {number} port */
async function wholePage(port) {
  const [page, style, script, bridge] = await Promise.all([
    ...["", "panel.css", "panel.js"].map((name) => fetchFile(port, name)),
    readFile(path.join(__dirname, "panel_bridge.js"), "utf8"),
  ]);
  const nonce = randomUUID();
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'nonce-${nonce}'`;
  return page
    .replace(/<link [^>]*>|<script [^>]*><\/script>/g, "")
    .replace("</head>", () => `<meta http-equiv="Content-Security-Policy" content="${policy}"><style>${style}</style></head>`)
    .replace("</body>", () => `${[bridge, script].map((code) => `<script nonce="${nonce}">${code}</script>`).join("")}</body>`);
}

class PanelTab {
  /** @type {vscode.WebviewPanel | undefined} */
  #view;
  /** @type {{ name: string, port: number } | undefined} */
  #board;

  /** @param {string} name @param {number} port */
  connect(name, port) {
    this.#board = { name, port };
    return this.show();
  }

  /** The tab stays, and says that the board does not answer. */
  disconnect() {
    this.#board = undefined;
  }

  async show() {
    const board = this.#board;
    if (!board) throw new Error('No board is running. Use "dScript: Run" first.');
    const page = await wholePage(board.port);
    this.#view ??= this.#open();
    this.#view.title = `Front panel: ${board.name}`;
    this.#view.webview.html = page;
    this.#view.reveal(undefined, true);
  }

  #open() {
    const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    // The page holds the console and the log, which would be lost whenever the tab is hidden.
    const options = { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] };
    const view = vscode.window.createWebviewPanel("dscript.panel", "Front panel", place, options);
    const { webview } = view;
    webview.onDidReceiveMessage(async (/** @type {PanelRequest & { id: string }} */ request) => {
      const reply = this.#board && (await ask(this.#board.port, request).catch(() => undefined));
      if (this.#view === view) webview.postMessage({ id: request.id, reply });
    });
    view.onDidDispose(() => (this.#view = undefined));
    return view;
  }

  dispose() {
    this.#view?.dispose();
  }
}

module.exports = { PanelTab };
