// "Run": one project at a time on the emulated board, with its front panel in a tab.
const path = require("node:path");
const vscode = require("vscode");
const { PanelTab } = require("./panel");
const { STATUS_INTERRUPTED, causeOfFailure } = require("./process");
const { DscTerminal } = require("./terminal");
const { chooseProject, projectFolder, projectName, saveEdits } = require("./workspace");

/**
 * The port in dsc's first announcement of the panel, which comes before the program can print.
 * @param {DscTerminal} dsc
 * @returns {Promise<number>}
 */
function panelPort(dsc) {
  let output = "";
  return new Promise((resolve) => {
    const listener = dsc.onDidWrite((text) => {
      output += text;
      const found = /^(?:dsc: )?front panel: http:\/\/127\.0\.0\.1:(\d+)\//m.exec(output);
      if (!found) return;
      listener.dispose();
      resolve(Number(found[1]));
    });
  });
}

class Runner {
  #tab = new PanelTab();
  #stopButton = vscode.window.createStatusBarItem("dscript.stop", vscode.StatusBarAlignment.Left);
  /** @type {{ dsc: DscTerminal, terminal: vscode.Terminal } | undefined} */
  #latest;
  /** Each start waits for the one before, so that a double click cannot leave two boards running. */
  #starts = Promise.resolve();

  /** @param {vscode.Uri} [file] */
  async run(file) {
    const project = await chooseProject(file);
    if (!project) return;
    await saveEdits();
    this.#starts = this.#starts.then(async () => {
      await this.stop();
      this.#latest?.terminal.dispose();
      this.#start(project);
    });
  }

  async stop() {
    await this.#latest?.dsc.close();
  }

  showPanel() {
    return this.#tab.show();
  }

  /** @param {vscode.Uri} project */
  async #start(project) {
    const name = projectName(project);
    const flags = vscode.workspace.getConfiguration("dscript", project).get("runFlags", /** @type {string[]} */ ([]));
    const args = ["run", `./${path.basename(project.fsPath)}`, "--watch", "--panel", "0", ...flags];
    const dsc = new DscTerminal({ args, cwd: projectFolder(project), staysOpen: true });
    const terminal = vscode.window.createTerminal({ name: `Run ${name}`, pty: dsc });
    this.#latest = { dsc, terminal };
    terminal.show(true);
    this.#showRunning(name);
    panelPort(dsc).then((port) => this.#tab.connect(name, port))
      .catch((error) => vscode.window.showErrorMessage(`The front panel could not be shown: ${error.message}`));
    const end = await dsc.ended;
    this.#tab.disconnect();
    this.#showRunning(undefined);
    // The terminal may be gone by now, and this may be the news that relays are still on. With a
    // button, the message stays until it is read.
    if (end.status && end.status !== STATUS_INTERRUPTED) vscode.window.showErrorMessage(`${name}: ${causeOfFailure(end)}`, "OK");
  }

  /** @param {string | undefined} name */
  #showRunning(name) {
    vscode.commands.executeCommand("setContext", "dscript.isRunning", name !== undefined);
    if (name === undefined) return this.#stopButton.hide();
    this.#stopButton.text = `$(debug-stop) Stop ${name}`;
    this.#stopButton.tooltip = "Save the board's settings, switch its relays off and stop it";
    this.#stopButton.command = "dscript.stop";
    this.#stopButton.show();
  }

  dispose() {
    this.#tab.dispose();
    this.#stopButton.dispose();
  }
}

module.exports = { Runner };
