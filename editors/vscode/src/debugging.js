// Connects VS Code to `dsc dap`.
const vscode = require("vscode");
const { commandLine } = require("./process");
const { chooseProject, nativeDsc } = require("./workspace");

/** F5 without a launch.json debugs the project of the open file. @type {vscode.DebugConfigurationProvider} */
const defaultLaunch = {
  async resolveDebugConfiguration(_folder, given) {
    if (given.type) return given;
    const project = await chooseProject();
    return project && { ...given, type: "dsc", request: "launch", name: "dScript", project: project.fsPath };
  },
};

/** @type {vscode.DebugAdapterDescriptorFactory} */
const adapter = {
  createDebugAdapterDescriptor({ workspaceFolder }) {
    const { command, args, env } = commandLine(nativeDsc(), ["dap"]);
    return new vscode.DebugAdapterExecutable(command, args, { env, cwd: workspaceFolder?.uri.fsPath });
  },
};

/**
 * Debugs one test until its session ends.
 * @param {vscode.Uri} project
 * @param {string} test
 * @param {vscode.CancellationToken} token
 * @returns {Promise<"passed" | "failed" | "abandoned">}
 */
async function debugTest(project, test, token) {
  const configuration = { type: "dsc", request: "launch", name: test, project: project.fsPath, test };
  /** @type {"passed" | "failed" | "abandoned"} */
  let outcome = "abandoned";
  /** @type {vscode.Disposable[]} */
  const listeners = [];
  const isOurs = (/** @type {vscode.DebugSession} */ { configuration: its }) => its.test === test && its.project === project.fsPath;
  const follow = (/** @type {{ event?: string, body?: { reason?: string, exitCode?: number } }} */ { event, body }) => {
    if (event === "stopped" && body?.reason === "exception") outcome = "failed";
    if (event === "exited") outcome = body?.exitCode ? "failed" : "passed";
  };
  const ended = new Promise((resolve) => listeners.push(
    vscode.debug.registerDebugAdapterTrackerFactory("dsc", {
      createDebugAdapterTracker(session) {
        if (!isOurs(session)) return undefined;
        listeners.push(token.onCancellationRequested(() => vscode.debug.stopDebugging(session)));
        return { onDidSendMessage: follow };
      },
    }),
    vscode.debug.onDidTerminateDebugSession((session) => isOurs(session) && resolve(undefined)),
  ));
  try {
    if (await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(project), configuration)) await ended;
    return outcome;
  } finally {
    vscode.Disposable.from(...listeners).dispose();
  }
}

const registerDebugger = () => vscode.Disposable.from(
  vscode.debug.registerDebugConfigurationProvider("dsc", defaultLaunch),
  vscode.debug.registerDebugAdapterDescriptorFactory("dsc", adapter),
);

module.exports = { debugTest, registerDebugger };
