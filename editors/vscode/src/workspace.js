// What the user's settings and folders say: which dsc to use, and on which project.
const path = require("node:path");
const vscode = require("vscode");

/** The native dsc that the settings name, or "" for the extension's own. */
const nativeDsc = () => vscode.workspace.getConfiguration("dscript").get("path", "").trim();

/** The .dsj files, in a steady order. */
async function findProjects() {
  const projects = await vscode.workspace.findFiles("**/*.[dD][sS][jJ]");
  return projects.sort((a, b) => a.path.localeCompare(b.path));
}

/** @param {vscode.Uri} project */
const projectName = (project) => path.parse(project.fsPath).name;

/** @param {vscode.Uri} project */
const projectFolder = (project) => path.dirname(project.fsPath);

/** Those of the projects whose folder is the nearest above the file. @param {vscode.Uri[]} projects @param {vscode.Uri} file */
function projectsAround(projects, file) {
  const around = projects.filter((project) => file.fsPath.startsWith(path.join(projectFolder(project), path.sep)));
  const depth = Math.max(...around.map((project) => projectFolder(project).length));
  return around.filter((project) => projectFolder(project).length === depth);
}

/**
 * The project of the file that is given or being edited. Where that leaves a choice, the user makes it.
 * @param {vscode.Uri} [file]
 * @returns {Promise<vscode.Uri | undefined>}
 */
async function chooseProject(file = vscode.window.activeTextEditor?.document.uri) {
  if (file && /\.dsj$/i.test(file.path)) return file;
  const all = await findProjects();
  if (!all.length) throw new Error('There is no .dsj file here. Open the folder of a project, or use "dScript: New Project".');
  const near = file ? projectsAround(all, file) : [];
  const candidates = near.length ? near : all;
  if (candidates.length === 1) return candidates[0];
  const choices = candidates.map((uri) => ({ label: projectName(uri), description: vscode.workspace.asRelativePath(uri), uri }));
  return (await vscode.window.showQuickPick(choices, { title: "Which project?" }))?.uri;
}

/** dsc reads the disk, so what is on the screen must be there first. */
async function saveEdits() {
  if (!(await vscode.workspace.saveAll())) throw new Error("A file could not be saved, so dsc was not started.");
}

module.exports = { chooseProject, findProjects, nativeDsc, projectFolder, projectName, saveEdits };
