// Connects VS Code to `dsc lsp`.
const { existsSync } = require("node:fs");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { commandLine } = require("./process");
const { nativeDsc } = require("./workspace");

/** The kinds of file in which a website or dsc.json can name a variable. */
const PAGE_EXTENSIONS = ["htm", "html", "js", "mjs", "json", "webmanifest", "css", "xml", "svg", "txt", "csv"];
const PAGE_NAME = new RegExp(`\\.(${PAGE_EXTENSIONS.join("|")})$`, "i");

/**
 * A rename also edits pages and dsc.json, so the server is shown those that are open for as long as
 * it takes. Listing them in `documentSelector` would make dsc their formatter too.
 * @template T
 * @param {LanguageClient} client
 * @param {() => vscode.ProviderResult<T>} rename
 */
async function withOpenPages(client, rename) {
  const pages = vscode.workspace.textDocuments
    .filter(({ uri }) => uri.scheme === "file" && PAGE_NAME.test(uri.path))
    .map((page) => ({ uri: page.uri.toString(), languageId: page.languageId, version: page.version, text: page.getText() }));
  for (const textDocument of pages) await client.sendNotification("textDocument/didOpen", { textDocument });
  try {
    return await rename();
  } finally {
    for (const { uri } of pages) await client.sendNotification("textDocument/didClose", { textDocument: { uri } });
  }
}

class LanguageServer {
  #files = vscode.workspace.createFileSystemWatcher(`**/{*.dsi,*.dsj,*.${PAGE_EXTENSIONS.join(",*.")}}`);
  #log = vscode.window.createOutputChannel("dScript");
  /** It gives no client if dsc could not be started. */
  #started = this.#start();

  async #start() {
    const { command, args, env } = commandLine(nativeDsc(), ["lsp"]);
    /** @type {LanguageClient} */
    const client = new LanguageClient("dscript", "dScript", { command, args, options: { env: { ...process.env, ...env } } }, {
      documentSelector: [{ scheme: "file", language: "dscript" }],
      middleware: {
        // VS Code keeps a file open, unseen, for minutes after it has been deleted.
        handleDiagnostics: (uri, diagnostics, next) => next(uri, existsSync(uri.fsPath) ? diagnostics : []),
        provideRenameEdits: (document, position, name, token, next) => withOpenPages(client, () => next(document, position, name, token)),
      },
      outputChannel: this.#log,
      synchronize: { fileEvents: this.#files },
    });
    try {
      await client.start();
      return client;
    } catch (error) {
      const cure = nativeDsc() ? " Clear the setting dscript.path to use the dsc that comes with the extension." : "";
      vscode.window.showErrorMessage(`${nativeDsc() || "dsc"} did not start.${cure} (${error})`);
    }
  }

  /** A failure is ignored, since the client logs it and kills a server that does not answer. */
  async stop() {
    await (await this.#started)?.stop().catch(() => {});
  }

  /** Starts whichever dsc the settings name now. */
  restart() {
    this.#started = this.stop().then(() => this.#start());
  }

  /** The functions that a file declares, as it stands in the editor. @param {vscode.Uri} uri */
  async functionsIn(uri) {
    const client = await this.#started;
    if (!client) throw new Error("dsc did not start");
    // The server describes only files that are open.
    await vscode.workspace.openTextDocument(uri);
    /** @type {import("vscode-languageclient").SymbolInformation[] | null} */
    const answer = await client.sendRequest("textDocument/documentSymbol", { textDocument: { uri: uri.toString() } });
    const symbols = await client.protocol2CodeConverter.asSymbolInformations(answer ?? []);
    return symbols.filter(({ kind }) => kind === vscode.SymbolKind.Function);
  }

  dispose() {
    this.#files.dispose();
    this.#log.dispose();
  }
}

module.exports = { LanguageServer };
