// Requests to stop, as the main thread hears them, and the numbers that it shares with the worker.
import { ifPossible, isWindows } from './files.mjs';
import { directSystem, loadModule } from './system.mjs';

/** Places in the shared array. BELL changes whenever the worker has something to look at. */
export const BELL = 0;
export const STOP_REQUESTS = 1;
export const HAD_CTRL_C = 2;
export const IS_PUTTING_OFF = 3;
export const SHARED_COUNT = 4;

/** @type {NodeJS.Signals[]} */
export const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', isWindows ? 'SIGBREAK' : 'SIGQUIT'];

/** @param {Int32Array} shared */
export function ring(shared) {
  Atomics.add(shared, BELL, 1);
  Atomics.notify(shared, BELL);
}

/** Dying of the signal, rather than exiting, lets a calling script stop too. @param {NodeJS.Signals} signal */
export function dieOf(signal) {
  if (signal === 'SIGINT')
    ifPossible(() => directSystem().write(2, Buffer.from('\ndsc: interrupted by Ctrl-C\n'), 0));
  process.removeAllListeners(signal);
  if (!isWindows) process.kill(process.pid, signal);
  process.exit(128 + loadModule('node:os').constants.signals[signal]);
}
