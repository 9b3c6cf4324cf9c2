// Connects VS Code to `dsc lsp` and `dsc dap`, and offers dsc's commands as tasks.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {string} */
const dscPath = () => vscode.workspace.getConfiguration("dscript").get("path", "dsc");

/** @param {vscode.TaskDefinition} definition @param {vscode.WorkspaceFolder | vscode.TaskScope} scope */
function makeTask(definition, scope) {
  const args = [definition.command, ...(definition.project ? [definition.project] : [])];
  const task = new vscode.Task(definition, scope, args.join(" "), "dsc", new vscode.ProcessExecution(dscPath(), args), "$dsc");
  task.group = definition.command === "test" ? vscode.TaskGroup.Test : vscode.TaskGroup.Build;
  return task;
}

async function provideTasks() {
  const projects = await vscode.workspace.findFiles("**/*.dsj");
  return projects.flatMap((uri) => ["build", "test", "upload"].map((command) => {
    const definition = { type: "dsc", command, project: vscode.workspace.asRelativePath(uri, false) };
    return makeTask(definition, vscode.workspace.getWorkspaceFolder(uri) ?? vscode.TaskScope.Workspace);
  }));
}

/** F5 without a launch.json runs the folder's project. @type {vscode.DebugConfigurationProvider} */
const defaultLaunch = {
  resolveDebugConfiguration: (folder, given) =>
    given.type ? given : { type: "dsc", request: "launch", name: "dScript", project: folder?.uri.fsPath },
};

/** @param {vscode.ExtensionContext} context */
exports.activate = async (context) => {
  const projectFiles = vscode.workspace.createFileSystemWatcher("**/{*.dsj,dsc.json,*.htm,*.html}");
  context.subscriptions.push(
    projectFiles,
    vscode.tasks.registerTaskProvider("dsc", {
      provideTasks,
      resolveTask: (task) => makeTask(task.definition, task.scope ?? vscode.TaskScope.Workspace),
    }),
    vscode.debug.registerDebugConfigurationProvider("dsc", defaultLaunch),
    vscode.debug.registerDebugAdapterDescriptorFactory("dsc", {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(dscPath(), ["dap"]),
    }),
  );
  client = new LanguageClient("dscript", "dScript", { command: dscPath(), args: ["lsp"] }, {
    documentSelector: [{ scheme: "file", language: "dscript" }],
    synchronize: { fileEvents: projectFiles },
  });
  await client.start();
};

exports.deactivate = () => client?.stop();
