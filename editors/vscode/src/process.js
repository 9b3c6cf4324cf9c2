// Starts and stops dsc: the one that the extension carries, or a native one.
const { spawn } = require("node:child_process");
const path = require("node:path");

const LAUNCHER = path.join(__dirname, "launcher.js");

/**
 * @typedef {object} DscProcess
 * @property {Promise<{ status: number, output: string }>} ended With the last of what it wrote.
 * @property {() => void} stop Asks it to end as Ctrl-C does, so that it saves and switches off.
 */

const OUTPUT_KEPT = 64 * 1024;
/** The status of a dsc that was stopped while it had nothing to save, as during a build. */
const STATUS_INTERRUPTED = 130;

/**
 * VS Code's own program acts as Node.js when ELECTRON_RUN_AS_NODE is set.
 * @param {string} native The native dsc, or "" for the extension's.
 * @param {string[]} args
 * @returns {{ command: string, args: string[], env: Record<string, string> }} `env` holds only additions.
 */
function commandLine(native, args) {
  if (native) return { command: native, args, env: {} };
  return { command: process.execPath, args: [LAUNCHER, ...args], env: { ELECTRON_RUN_AS_NODE: "1" } };
}

/**
 * Windows has no signal that asks a process to end. So the extension's dsc gets a channel, and
 * stops when that closes, as it also does if VS Code dies. It is detached because Windows would
 * otherwise kill it together with VS Code, before it has switched anything off.
 * @param {string} native
 * @param {string[]} dscArgs
 * @param {string | undefined} cwd
 * @param {(text: string) => void} [onOutput]
 * @returns {DscProcess}
 */
function startProcess(native, dscArgs, cwd, onOutput) {
  const { command, args, env } = commandLine(native, dscArgs);
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, ...env },
    stdio: native ? ["ignore", "pipe", "pipe"] : ["ignore", "pipe", "pipe", "ipc"],
    detached: !native,
    windowsHide: true,
  });
  let output = "";
  const take = (/** @type {string} */ text) => {
    output = (output + text).slice(-OUTPUT_KEPT);
    onOutput?.(text);
  };
  const drained = [child.stdout, child.stderr].map((stream) =>
    new Promise((resolve) => stream?.setEncoding("utf8").on("data", take).on("close", resolve)));
  const ended = new Promise((resolve) => {
    const fail = (/** @type {string} */ cause) => {
      take(`error: ${cause}\n`);
      resolve({ status: 1, output });
    };
    child.on("error", (error) => fail(`cannot start ${command}: ${error.message}`));
    // Node.js sends no "close" for a child whose channel was closed from this side.
    child.on("exit", async (status, signal) => {
      await Promise.all(drained);
      if (signal && signal !== "SIGINT") fail(`dsc was ended by ${signal}`);
      else resolve({ status: status ?? STATUS_INTERRUPTED, output });
    });
  });
  const stop = () => {
    if (native) child.kill("SIGINT");
    else if (child.connected) child.disconnect();
  };
  return { ended, stop };
}

/**
 * The lines of dsc's output that say why it failed.
 * @param {{ status: number, output: string }} end
 */
function causeOfFailure({ status, output }) {
  const errors = output.split(/\r?\n/).filter((line) => /\berror: /.test(line));
  return errors.join("\n") || output.trim().split("\n").at(-1) || `dsc ended with status ${status}`;
}

module.exports = { STATUS_INTERRUPTED, causeOfFailure, commandLine, startProcess };
