// The `dsc` of the npm package. A command that only works on files runs on the main thread. Any
// other runs in a worker, where it can wait, while the main thread attends to streams and signals.
//
// A makefile adds a module of its own with `NPM_EXTENSIONS += FILE.mjs`. It may export either of:
//
//     // On the main thread. A service may be asynchronous. `streams.add` numbers a stream, which C
//     // takes with host_stream, and `wake` makes the worker's `line.waitFor` look again.
//     export function attend({ services, streams, wake }) { services.listen = async (port) => ...; }
//
//     // In the worker. It gives more imports, and may replace calls of `system`.
//     export const imports = ({ dsc, system, line }) => ({ net: { listen: (port) => line.call('listen', port) } });
//
// A board inside the process gets its port either from serial_lend in host.h, or by wrapping
// `services.openSerial`. After `line.call('catchStops')`, every request to stop counts as a caught
// Ctrl-C: it ends waits early, and os_take_ctrl_c reports it.
import fs from 'node:fs';
import { loadNow } from '../dsc.mjs';
import { attend } from './attendant.mjs';
import { dieOf, STOP_SIGNALS } from './stopping.mjs';
import { directSystem, loadModule } from './system.mjs';
import { lineTo, workerSystem } from './worker.mjs';

const QUICK_COMMANDS = ['new', 'build', 'check', 'fmt', 'disasm', 'help', '--help', '-h', '--version'];
const NEWEST_TRIED_NODE = 26;
const STATUS_PROJECT = 1;

/** @typedef {import('../system.js').System} System */
/**
 * @typedef {object} Extension
 * @property {(main: { services: import('./attendant.mjs').Services, streams: import('./attendant.mjs').Streams, wake: () => void }) => void} [attend]
 * @property {(worker: { dsc: import('../dsc.mjs').Dsc, system: System, line: import('./worker.mjs').Line }) => import('../dsc.mjs').Imports} [imports]
 */

/** @param {string[]} words @param {System} system @param {import('../dsc.mjs').MoreImports} [more] */
function run(words, system, more) {
  try {
    return loadNow(fs.readFileSync(`${__dirname}/dsc.wasm`), system, more).run(words);
  } catch (thrown) {
    system.write(2, Buffer.from(`dsc: error: the WebAssembly build failed: ${thrown}\n`), -1);
    return STATUS_PROJECT;
  }
}

// Preparing to optimise doubles the time of a short command, which ends before it gains anything.
// V8 complains of a flag that it does not know, so an untried one is left as it is.
function forgoOptimising() {
  if (parseInt(process.versions.node) <= NEWEST_TRIED_NODE && !process.versions.electron)
    loadModule('node:v8').setFlagsFromString('--no-wasm-dynamic-tiering --no-wasm-tier-up');
}

/** Once it writes a file, a signal waits for the end, so that no draft is left. @param {string[]} words */
function runQuickly(words) {
  forgoOptimising();
  const direct = directSystem();
  process.exitCode = run(words, {
    ...direct,
    writeDraft(...draft) {
      for (const signal of STOP_SIGNALS) if (!process.listenerCount(signal)) process.on(signal, dieOf);
      direct.writeDraft(...draft);
    },
  });
  // This turn of the event loop is where such a signal is heard.
  setImmediate(() => process.exit());
}

/** @param {{ words: string[], shared: Int32Array, port: import('node:worker_threads').MessagePort }} given @param {Extension[]} extensions */
function runInWorker({ words, shared, port }, extensions) {
  const line = lineTo(port, shared);
  const system = workerSystem(line);
  const status = run(words, system, (dsc) =>
    Object.assign({}, ...extensions.map((extension) => extension.imports?.({ dsc, system, line }))),
  );
  line.call('exit', status);
}

/** @param {Extension[]} extensions */
export function main(extensions) {
  const words = process.argv.slice(2);
  if (QUICK_COMMANDS.includes(words[0]) && !words.includes('-')) return runQuickly(words);
  const { isMainThread, workerData } = loadModule('node:worker_threads');
  return isMainThread ? attend(words, extensions) : runInWorker(workerData, extensions);
}
