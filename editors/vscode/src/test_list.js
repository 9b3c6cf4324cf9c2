// Keeps the Test Explorer's tree of projects, files and tests in step with the sources.
const path = require("node:path");
const vscode = require("vscode");
const { findProjects, projectFolder, projectName } = require("./workspace");

const SETTLING_MS = 300;

/** The entries of a folder whose names match. @param {vscode.Uri} folder @param {RegExp} pattern @param {vscode.FileType} type */
async function entriesOf(folder, pattern, type) {
  const entries = await vscode.workspace.fs.readDirectory(folder);
  return entries.filter(([name, its]) => its & type && pattern.test(name)).map(([name]) => vscode.Uri.joinPath(folder, name));
}

/** @param {vscode.Uri} project */
async function testFilesOf(project) {
  const [folder] = await entriesOf(vscode.Uri.file(projectFolder(project)), /^tests$/i, vscode.FileType.Directory);
  return folder ? entriesOf(folder, /\.dsi$/i, vscode.FileType.File) : [];
}

class TestList {
  #controller;
  #server;
  #listeners;
  #updates = Promise.resolve();
  /** @type {NodeJS.Timeout | undefined} */
  #timer;

  /** @param {vscode.TestController} controller @param {import("./language").LanguageServer} server */
  constructor(controller, server) {
    this.#controller = controller;
    this.#server = server;
    // Deleting or renaming a folder is reported for the folder alone.
    const disk = vscode.workspace.createFileSystemWatcher("**");
    const notice = (/** @type {vscode.Uri} */ uri) => /\.ds[ij]$|\/[^./]+$/i.test(uri.path) && this.updateSoon();
    this.#listeners = vscode.Disposable.from(
      disk, disk.onDidCreate(notice), disk.onDidChange(notice), disk.onDidDelete(notice),
      vscode.workspace.onDidChangeTextDocument(({ document }) => /\/tests\/[^/]+\.dsi$/i.test(document.uri.path) && this.updateSoon()),
      vscode.workspace.onDidChangeWorkspaceFolders(() => this.updateSoon()),
    );
    this.updateSoon();
  }

  updateSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.update(), SETTLING_MS);
  }

  /** Updates wait their turn, so that an older one never finishes last. */
  update() {
    return (this.#updates = this.#updates.then(async () => {
      const projects = await Promise.all((await findProjects()).map((uri) => this.#projectItem(uri)));
      this.#controller.items.replace(projects.filter((item) => item.error || item.children.size));
    }));
  }

  /** An item that exists is kept, with its result. @param {vscode.TestItemCollection} siblings @param {string} id @param {string} label @param {vscode.Uri} uri */
  #item(siblings, id, label, uri) {
    return siblings.get(id) ?? this.#controller.createTestItem(id, label, uri);
  }

  /** @param {vscode.Uri} uri */
  async #projectItem(uri) {
    const project = this.#item(this.#controller.items, uri.toString(), projectName(uri), uri);
    try {
      const files = await Promise.all((await testFilesOf(uri)).map((file) => this.#fileItem(project, file)));
      project.children.replace(files.filter((item) => item.children.size));
      project.error = undefined;
    } catch (error) {
      project.error = `The tests could not be listed: ${error instanceof Error ? error.message : error}`;
    }
    return project;
  }

  /** @param {vscode.TestItem} project @param {vscode.Uri} uri */
  async #fileItem(project, uri) {
    const name = path.basename(uri.fsPath);
    const file = this.#item(project.children, name, name, uri);
    const functions = (await this.#server.functionsIn(uri)).filter((symbol) => symbol.name.startsWith("test_"));
    file.children.replace(functions.map((symbol) => {
      const test = this.#item(file.children, symbol.name, symbol.name, uri);
      test.range = symbol.location.range;
      return test;
    }));
    return file;
  }

  dispose() {
    clearTimeout(this.#timer);
    this.#listeners.dispose();
  }
}

module.exports = { TestList };
