// The part of a system that Node.js can give without waiting for any event.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { codeOf, files, isWindows, pause, withSlashes, writeSome } from './files.mjs';

/**
 * Loads a module when it is first needed, since most commands need few and each slows the start.
 * @param {string} name
 */
export const loadModule = (name) => createRequire(__filename)(name);

/**
 * fstat rules most streams out without loading node:tty. Windows skips it, since it can throw there
 * for a stream that works.
 * @param {number} handle
 */
export const isTerminal = (handle) =>
  (isWindows || fs.fstatSync(handle).isCharacterDevice()) && Boolean(loadModule('node:tty').isatty(handle));

/**
 * Windows' console needs Node.js to turn UTF-8 and colours into calls of its own.
 * @param {number} handle
 */
export const isConsole = (handle) => isWindows && handle <= 2 && isTerminal(handle);

/** @param {number} handle @param {Uint8Array} bytes */
export function writeToConsole(handle, bytes) {
  (handle === 1 ? process.stdout : process.stderr).write(bytes);
  return bytes.length;
}

/** @param {number} handle @param {Uint8Array} bytes */
function writeToDescriptor(handle, bytes) {
  try {
    return writeSome(handle, bytes);
  } catch (thrown) {
    // This is Windows' word for a pipe that nobody reads.
    throw codeOf(thrown) === 'EOF' ? Object.assign(new Error('EPIPE'), { code: 'EPIPE' }) : thrown;
  }
}

/** A stream's number is its descriptor. @returns {import('../system.js').System} */
export const directSystem = () => ({
  ...files,
  processId: process.pid,
  programPath: withSlashes(__filename),
  environment: (name) => process.env[name],
  monotonicMs: () => Number(process.hrtime.bigint()) / 1e6,
  utcMs: () => Date.now(),
  sleep: pause,
  isTerminal,
  // An empty write fails on a socket or terminal that has gone. A pipe tells only a real write.
  outputHasReader() {
    try {
      fs.writeSync(1, new Uint8Array());
      return true;
    } catch (thrown) {
      return !['EPIPE', 'EIO'].includes(codeOf(thrown));
    }
  },
  read(handle, size) {
    const bytes = new Uint8Array(size);
    const got = fs.readSync(handle, bytes);
    return got ? bytes.subarray(0, got) : null;
  },
  write: (handle, bytes) => (isConsole(handle) ? writeToConsole : writeToDescriptor)(handle, bytes),
  close: (handle) => fs.closeSync(handle),
});
