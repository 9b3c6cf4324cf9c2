// Offers dsc's commands as tasks.
const vscode = require("vscode");
const { DscTerminal } = require("./terminal");
const { chooseProject, findProjects } = require("./workspace");

/** @type {Record<string, vscode.TaskGroup | undefined>} */
const GROUPS = { build: vscode.TaskGroup.Build, check: vscode.TaskGroup.Build, test: vscode.TaskGroup.Test };

/** @param {vscode.TaskDefinition} definition @returns {string[]} */
const argumentsOf = ({ command, project, args = [] }) => [command, ...(project ? [project] : []), ...args];

/** @param {vscode.TaskDefinition} definition @param {vscode.WorkspaceFolder | vscode.TaskScope} scope */
function makeTask(definition, scope) {
  const folder = typeof scope === "object" ? scope : vscode.workspace.workspaceFolders?.[0];
  const execution = new vscode.CustomExecution(async (resolved) => new DscTerminal({ args: argumentsOf(resolved), cwd: folder?.uri.fsPath }));
  const task = new vscode.Task(definition, scope, argumentsOf(definition).join(" "), "dsc", execution, "$dsc");
  task.group = GROUPS[definition.command];
  return task;
}

/** @param {string} command @param {vscode.Uri} project */
function projectTask(command, project) {
  const definition = { type: "dsc", command, project: vscode.workspace.asRelativePath(project, false) };
  return makeTask(definition, vscode.workspace.getWorkspaceFolder(project) ?? vscode.TaskScope.Workspace);
}

/** @param {string} command @param {vscode.Uri} [file] */
async function runTask(command, file) {
  const project = await chooseProject(file);
  if (project) await vscode.tasks.executeTask(projectTask(command, project));
}

const registerTasks = () => vscode.tasks.registerTaskProvider("dsc", {
  provideTasks: async () => (await findProjects()).flatMap((uri) => ["build", "test", "upload"].map((command) => projectTask(command, uri))),
  resolveTask: (task) => makeTask(task.definition, task.scope ?? vscode.TaskScope.Workspace),
});

module.exports = { registerTasks, runTask };
