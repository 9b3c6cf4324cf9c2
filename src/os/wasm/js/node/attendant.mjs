// The main thread while a worker runs the module. It does what needs events, and hears signals.
import { abandonChildren, startChild } from './child.mjs';
import { isWindows } from './files.mjs';
import { openSerial, serialQuestions } from './serial.mjs';
import * as stopping from './stopping.mjs';
import { streamTable } from './streams.mjs';
import { loadModule, writeToConsole } from './system.mjs';
import { webGet } from './web.mjs';

// The worker looks for a request to stop only when it waits, and it may be computing.
const LAST_WORDS_LIMIT_MS = 2000;
const STACK_MEGABYTES = 64;

/** @typedef {ReturnType<typeof streamTable>} Streams */
/** @typedef {Record<string, (...values: any[]) => unknown>} Services */

/** @param {Int32Array} shared @param {Streams} streams @returns {Services} */
function hearSignals(shared, streams) {
  /** @type {NodeJS.Signals[]} */
  let caught = [];
  /** @type {NodeJS.Signals} */
  let fatal = 'SIGTERM';
  const die = () => streams.flushAll().then(abandonChildren).then(() => stopping.dieOf(fatal));
  const mustWait = () =>
    Atomics.load(shared, stopping.IS_PUTTING_OFF) && Atomics.load(shared, stopping.STOP_REQUESTS) < 2;

  /** @param {NodeJS.Signals} signal */
  function onSignal(signal) {
    if (caught.includes(signal)) {
      Atomics.store(shared, stopping.HAD_CTRL_C, 1);
      streams.interrupt();
    } else {
      fatal = signal;
      Atomics.add(shared, stopping.STOP_REQUESTS, 1);
      if (!mustWait() && !streams.isAnyOpen()) stopping.dieOf(signal);
      setInterval(() => mustWait() || die(), LAST_WORDS_LIMIT_MS);
    }
    stopping.ring(shared);
  }

  for (const signal of stopping.STOP_SIGNALS) process.on(signal, onSignal);
  return {
    die,
    catchCtrlC: () => void (caught = ['SIGINT']),
    catchStops: () => void (caught = stopping.STOP_SIGNALS),
  };
}

/** @param {import('node:worker_threads').MessagePort} port @param {Int32Array} shared @param {Services} services */
function serve(port, shared, services) {
  port.on('message', async ({ id, name, values }) => {
    try {
      port.postMessage({ id, result: await services[name](...values) });
    } catch (thrown) {
      const { code, message } = /** @type {NodeJS.ErrnoException} */ (thrown);
      port.postMessage({ id, failure: { code, message } });
    }
    stopping.ring(shared);
  });
}

/** @param {string[]} words @param {import('./main.mjs').Extension[]} extensions */
export function attend(words, extensions) {
  // Whoever finds a port busy is told this name. On Windows it would retitle the user's console.
  if (!isWindows) process.title = 'dsc';
  /** @type {typeof import('node:worker_threads')} */
  const { MessageChannel, Worker } = loadModule('node:worker_threads');
  const shared = new Int32Array(new SharedArrayBuffer(4 * stopping.SHARED_COUNT));
  const { port1, port2: port } = new MessageChannel();
  const streams = streamTable();
  /** @type {Services} */
  const services = {
    ...hearSignals(shared, streams),
    ...serialQuestions,
    read: streams.read,
    write: streams.write,
    close: streams.close,
    openSerial: async (path) => streams.add(await openSerial(path)),
    startChild: (words) => startChild(streams, words),
    webGet,
    writeToConsole,
    async exit(status) {
      await streams.flushAll();
      process.exit(status);
    },
  };
  const wake = () => stopping.ring(shared);
  for (const extension of extensions) extension.attend?.({ services, streams, wake });
  serve(port1, shared, services);
  // Left to itself, a worker would open this thread's output, which makes a pipe non-blocking.
  new Worker(__filename, {
    workerData: { words, shared, port },
    transferList: [port],
    resourceLimits: { stackSizeMb: STACK_MEGABYTES },
    trackUnmanagedFds: false,
    stdout: true,
    stderr: true,
  });
}
