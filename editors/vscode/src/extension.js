// Starts and ends the parts of the extension.
const vscode = require("vscode");
const { registerDebugger } = require("./debugging");
const { LanguageServer } = require("./language");
const { newProject } = require("./new_project");
const { Runner } = require("./running");
const { registerTasks, runTask } = require("./tasks");
const { stopAllTerminals } = require("./terminal");
const { registerTests } = require("./test_runs");

/** @type {LanguageServer | undefined} */
let languageServer;

/** A menu passes the file that it was opened on, or something else. @param {unknown} given */
const fileOf = (given) => (given instanceof vscode.Uri && given.scheme === "file" ? given : undefined);

/** @param {string} name @param {(file: vscode.Uri | undefined) => Promise<void>} action */
function registerCommand(name, action) {
  return vscode.commands.registerCommand(`dscript.${name}`, (given) =>
    action(fileOf(given)).catch((error) => void vscode.window.showErrorMessage(error.message)));
}

/** @param {vscode.ExtensionContext} context */
exports.activate = (context) => {
  const server = (languageServer = new LanguageServer());
  const tests = registerTests(server);
  const runner = new Runner();
  context.subscriptions.push(
    server, tests, runner, registerTasks(), registerDebugger(),
    registerCommand("new", newProject),
    registerCommand("run", (file) => runner.run(file)),
    registerCommand("stop", () => runner.stop()),
    registerCommand("showPanel", () => runner.showPanel()),
    registerCommand("build", (file) => runTask("build", file)),
    registerCommand("upload", (file) => runTask("upload", file)),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (!change.affectsConfiguration("dscript.path")) return;
      server.restart();
      tests.update();
    }),
  );
};

exports.deactivate = () => Promise.all([stopAllTerminals(), languageServer?.stop()]);
