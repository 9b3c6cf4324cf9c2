// Shows one dsc command in a terminal. A real terminal would not do: on Windows VS Code's program
// is not a console program, and closing a terminal kills what runs in it.
const vscode = require("vscode");
const { startProcess } = require("./process");
const { nativeDsc } = require("./workspace");

const CTRL_C = "\x03";

/** Those whose dsc is running. @type {Set<DscTerminal>} */
const running = new Set();

/** @param {string} text */
const withTerminalLineEnds = (text) => text.replace(/\r?\n/g, "\r\n");

/** @implements {vscode.Pseudoterminal} */
class DscTerminal {
  #written = new vscode.EventEmitter();
  #closed = new vscode.EventEmitter();
  /** @type {import("./process").DscProcess | undefined} */
  #process;
  #isStopped = false;
  /** @type {(end: { status: number, output: string }) => void} */
  #finish = () => {};
  #command;

  /** @type {vscode.Event<string>} */
  onDidWrite = this.#written.event;
  /** @type {vscode.Event<number>} */
  onDidClose = this.#closed.event;
  /** @type {import("./process").DscProcess["ended"]} */
  ended = new Promise((resolve) => (this.#finish = resolve));

  /** @param {{ args: string[], cwd: string | undefined, staysOpen?: boolean }} command */
  constructor(command) {
    this.#command = command;
  }

  async open() {
    if (this.#isStopped) return;
    const { args, cwd, staysOpen } = this.#command;
    const write = (/** @type {string} */ text) => this.#written.fire(withTerminalLineEnds(text));
    write(`dsc ${args.join(" ")}\n`);
    this.#process = startProcess(nativeDsc(), args, cwd, write);
    running.add(this);
    const end = await this.#process.ended;
    running.delete(this);
    this.#finish(end);
    if (staysOpen) write("dsc has ended.\n");
    else this.#closed.fire(end.status);
  }

  /** Stops dsc in good order, and gives its end. */
  close() {
    if (!this.#process) this.#finish({ status: 0, output: "" });
    else if (!this.#isStopped) this.#process.stop();
    this.#isStopped = true;
    return this.ended;
  }

  /** @param {string} keys */
  handleInput(keys) {
    if (keys.includes(CTRL_C)) this.close();
  }
}

const stopAllTerminals = () => Promise.all([...running].map((terminal) => terminal.close()));

module.exports = { DscTerminal, stopAllTerminals, withTerminalLineEnds };
