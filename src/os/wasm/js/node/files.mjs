// The files and folders of a system, through Node.js.
import fs from 'node:fs';
import { joinBytes } from '../memory.mjs';

const READ_STEP = 64 * 1024;
const RENAME_TRIES = 20;
const RENAME_PAUSE_MS = 50;

export const isWindows = process.platform === 'win32';

/** @param {unknown} thrown */
export const codeOf = (thrown) => /** @type {NodeJS.ErrnoException} */ (thrown).code ?? '';
/** @param {number} ms */
export const pause = (ms) => void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
/** @param {string} path */
export const withSlashes = (path) => (isWindows ? path.replaceAll('\\', '/') : path);

/** @template T @param {() => T} action @returns {T | undefined} */
export function ifPossible(action) {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** @param {string[]} codes @param {() => void} action @returns {boolean} Whether it worked. */
function tolerating(codes, action) {
  try {
    action();
    return true;
  } catch (thrown) {
    if (!codes.includes(codeOf(thrown))) throw thrown;
    return false;
  }
}

/** @template T @param {number} descriptor @param {(descriptor: number) => T} action */
function closingAfter(descriptor, action) {
  try {
    return action(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

/**
 * Another program that shares the descriptor may have made it non-blocking.
 * @param {number} descriptor @param {Uint8Array} bytes
 */
export function writeSome(descriptor, bytes) {
  let written = 0;
  if (!tolerating(['EAGAIN'], () => (written = fs.writeSync(descriptor, bytes)))) pause(1);
  return written;
}

/** @param {number} descriptor @param {Uint8Array} bytes */
function writeThrough(descriptor, bytes) {
  for (let done = 0; done < bytes.length; ) done += writeSome(descriptor, bytes.subarray(done));
  tolerating(['EINVAL', 'EISDIR'], () => fs.fsyncSync(descriptor));
}

/**
 * Only root can give a file away, and a file system such as FAT has no modes.
 * @param {number} descriptor @param {fs.Stats} kept
 */
function keepAttributes(descriptor, { uid, gid, mode }) {
  const refusals = ['EPERM', 'EINVAL'];
  if (!tolerating(refusals, () => fs.fchownSync(descriptor, uid, gid)))
    tolerating(refusals, () => fs.fchownSync(descriptor, -1, gid));
  tolerating(['EPERM'], () => fs.fchmodSync(descriptor, mode & 0o777));
}

/** @param {string} path @param {Uint8Array} bytes */
function overwrite(path, bytes) {
  closingAfter(fs.openSync(path, 'r+'), (descriptor) => {
    writeThrough(descriptor, bytes);
    fs.ftruncateSync(descriptor, bytes.length);
  });
}

/**
 * Windows will not rename over a file that is open. A virus scanner soon lets go, and most programs
 * that keep a file open still let it be written in place.
 * @param {string} from @param {string} to
 */
function renameOnWindows(from, to) {
  for (let tries = 0; tries < RENAME_TRIES; tries++, pause(RENAME_PAUSE_MS))
    if (tolerating(['EPERM', 'EACCES', 'EBUSY'], () => fs.renameSync(from, to))) return;
  if (!tolerating(['EBUSY'], () => fs.closeSync(fs.openSync(to, 'r+'))))
    throw new Error('another program has it open; close that and try again');
  const before = fs.readFileSync(to);
  try {
    overwrite(to, fs.readFileSync(from));
  } catch (thrown) {
    overwrite(to, before);
    throw thrown;
  }
  fs.unlinkSync(from);
}

/** @param {fs.BigIntStats | undefined} status */
function kindOf(status) {
  if (!status) return 'absent';
  return status.isFile() ? 'plain' : status.isDirectory() ? 'folder' : 'other';
}

/** @satisfies {Partial<import('../system.js').System>} */
export const files = {
  fileInfo(path) {
    const own = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
    const isLink = own?.isSymbolicLink();
    const status = isLink ? ifPossible(() => fs.statSync(path, { bigint: true })) : own;
    const stamps = status && [status.mtimeNs, status.ctimeNs, status.ino];
    return { kind: kindOf(status), isLink, size: status?.size, stamps };
  },
  readFile: (path, limit) =>
    closingAfter(fs.openSync(path, 'r'), (descriptor) => {
      const parts = [];
      let wanted = Math.min(fs.fstatSync(descriptor).size, limit) + 1;
      for (let size = 0, got = 1; got && size <= limit; size += got, wanted = READ_STEP) {
        const part = Buffer.allocUnsafe(wanted);
        got = fs.readSync(descriptor, part);
        parts.push(part.subarray(0, got));
      }
      return joinBytes(parts);
    }),
  writeDraft(path, bytes, access, model) {
    const kept = access === 'kept' ? fs.statSync(model) : undefined;
    ifPossible(() => fs.unlinkSync(path));
    closingAfter(fs.openSync(path, 'wx', access === 'usual' ? 0o666 : 0o600), (descriptor) => {
      if (kept) keepAttributes(descriptor, kept);
      writeThrough(descriptor, bytes);
    });
  },
  appendToDevice: (path, bytes) =>
    closingAfter(fs.openSync(path, fs.constants.O_WRONLY | fs.constants.O_APPEND), (descriptor) =>
      writeThrough(descriptor, bytes),
    ),
  rename: (from, to) => (isWindows ? renameOnWindows(from, to) : fs.renameSync(from, to)),
  createFile: (path) => fs.openSync(path, 'w'),
  remove: (path) => (fs.lstatSync(path).isDirectory() ? fs.rmdirSync(path) : fs.unlinkSync(path)),
  isStandardOutput(path) {
    const file = fs.statSync(path, { bigint: true });
    const output = fs.fstatSync(1, { bigint: true });
    return file.ino !== 0n && file.ino === output.ino && file.dev === output.dev;
  },
  createFolder: (path) => void fs.mkdirSync(path),
  listFolder: (path) => fs.readdirSync(path),
  // The native call gives the letter case that the disk has, but some of Windows' drives cannot answer.
  realPath(path) {
    const real = ifPossible(() => fs.realpathSync.native(path));
    return withSlashes(real ?? (isWindows && path ? fs.realpathSync(path) : fs.realpathSync.native(path)));
  },
};
