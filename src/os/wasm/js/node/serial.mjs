// Opens and lists serial ports on the main thread, with the serialport package.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { fail } from '../host.mjs';
import { isWindows } from './files.mjs';
import * as linux from './linux-ports.mjs';
import { loadModule } from './system.mjs';

const BAUD_RATE = 115200;
const isLinux = process.platform === 'linux';

// The package reports failures only in words. Windows denies access to a port that is in use.
/** @type {[RegExp, string][]} */
const FAILURES = [
  [/File not found|No such (file|device)|Unknown error code 3$/, 'ENOENT'],
  [/Access denied|Cannot lock port|busy/, 'EBUSY'],
  [/Permission denied|not permitted/, 'EACCES'],
  [/Inappropriate ioctl/, 'ENOTTY'],
];

/** @returns {typeof import('serialport').SerialPort} */
function library() {
  try {
    return loadModule('serialport').SerialPort;
  } catch (thrown) {
    const reason = /** @type {Error} */ (thrown).message.split('\n')[0];
    throw new Error(`the npm package serialport is needed, so install dsc again with it (${reason})`);
  }
}

/** The package changes a line's settings before it tries the lock, so this comes first. @param {string} path */
function checkFree(path) {
  if (!fs.statSync(path).isCharacterDevice()) fail('ENOTTY');
  if (isLinux && linux.isTaken(path, BAUD_RATE)) fail('EBUSY');
}

/**
 * @param {string} path
 * @param {{ baudRate?: number, dataBits?: 5 | 6 | 7 | 8, parity?: 'none' | 'even' | 'odd' | 'mark' | 'space', stopBits?: 1 | 2, rtscts?: boolean }} [format]
 * @returns {Promise<import('./streams.mjs').Ends>}
 */
export async function openSerial(path, format = {}) {
  if (!isWindows) checkFree(path);
  // Some boards reset when the modem lines drop. On Windows the same option is what raises DTR.
  const options = { baudRate: BAUD_RATE, hupcl: isWindows, autoOpen: false, ...format };
  const port = new (library())({ path: path.replace(/^[\\/]{2}\.[\\/]/, ''), ...options });
  /** @type {Error | null} */
  const failure = await new Promise((resolve) => port.open(resolve));
  const code = failure && FAILURES.find(([words]) => words.test(failure.message))?.[1];
  if (failure) throw code ? Object.assign(failure, { code }) : failure;
  return { input: port, output: port, close: () => new Promise((resolve) => port.close(resolve)) };
}

// On macOS, opening the tty name of a port waits for a carrier, and opening its cu name does not.
async function listed() {
  const ports = await library().list();
  return ports.map((port) => ({ ...port, path: port.path.replace('/dev/tty.', '/dev/cu.') }));
}

/** @param {string} path */
const stemOf = (path) => path.replace(/\d+$/, '');

/** A new pty is some other terminal, never the same board under another name. @param {string} path */
async function serialSiblings(path) {
  if (stemOf(path) === path || path.startsWith('/dev/pts/')) return [];
  if (isWindows) return (await listed()).map((port) => port.path);
  return linux.pathsIn(dirname(path)).filter((other) => stemOf(other) === stemOf(path));
}

async function serialBoards() {
  if (isLinux) return linux.boards();
  const namesDsc = (/** @type {unknown} */ fact) => /(^|[^a-z])dsc($|[^a-z])/i.test(String(fact));
  return (await listed()).filter((port) => Object.values(port).some(namesDsc)).map((port) => port.path);
}

async function serialDevices() {
  if (isLinux) return linux.pathsIn('/dev').filter((path) => /^\/dev\/tty(ACM|USB)\d+$/.test(path));
  return (await listed()).filter((port) => port.vendorId).map((port) => port.path);
}

export const serialQuestions = {
  serialBoards,
  serialDevices,
  serialSiblings,
  serialUser: (/** @type {string} */ path) => (isLinux ? linux.userOf(path) : undefined),
  serialGroup: (/** @type {string} */ path) => (isLinux ? linux.groupOf(path) : undefined),
};
