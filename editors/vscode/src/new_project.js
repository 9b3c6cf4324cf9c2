// "New Project": asks what `dsc new` needs, and opens what it makes.
const vscode = require("vscode");
const { causeOfFailure, startProcess } = require("./process");
const { nativeDsc } = require("./workspace");

const BOARDS = ["dS1242", "dS2242", "dS3484", "dS2408", "dS378", "TCP184", "dS2824", "dS2832"];

/** A folder that is open takes the project. */
async function chooseParent() {
  const open = vscode.workspace.workspaceFolders;
  if (open) return open.length === 1 ? open[0].uri : (await vscode.window.showWorkspaceFolderPick())?.uri;
  return (await vscode.window.showOpenDialog({ canSelectFiles: false, canSelectFolders: true, title: "Where to put the project's folder" }))?.[0];
}

async function newProject() {
  const name = await vscode.window.showInputBox({
    title: "The project's name",
    ignoreFocusOut: true, // VS Code's welcome page takes the focus as it loads.
    validateInput: (text) => (/[\\/]/.test(text) ? "A name cannot hold / or \\." : undefined),
  });
  const board = name && (await vscode.window.showQuickPick(BOARDS, { title: "The board", ignoreFocusOut: true }));
  const parent = board && (await chooseParent());
  if (!parent) return;
  const end = await startProcess(nativeDsc(), ["new", `./${name}`, "--board", board], parent.fsPath).ended;
  if (end.status) throw new Error(causeOfFailure(end));
  if (vscode.workspace.workspaceFolders) await vscode.window.showTextDocument(vscode.Uri.joinPath(parent, name, `${name}.dsi`));
  else await vscode.commands.executeCommand("vscode.openFolder", vscode.Uri.joinPath(parent, name));
}

module.exports = { newProject };
