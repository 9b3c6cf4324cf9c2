// The lock and the flash files of a state folder.
import fs from 'node:fs';
import { codeOf, isWindows } from '../../../../os/wasm/js/node/files.mjs';
import { loadModule } from '../../../../os/wasm/js/node/system.mjs';

// Flags of open() that take a lock, for which Node.js has no names.
const WINDOWS_EXLOCK = 0x10000000;
const BSD_EXLOCK = 0x20;
const { O_CREAT, O_NONBLOCK, O_RDONLY, O_RDWR } = fs.constants;

/**
 * Node.js has no flock(), which the native build uses. The lock belongs to the open file, so it
 * outlasts the command that takes it.
 * @param {string} folder
 */
function lockOnLinux(folder) {
  const descriptor = fs.openSync(folder, O_RDONLY);
  const { status, stderr, error } = loadModule('node:child_process').spawnSync('flock', ['-n', '3'], {
    stdio: ['ignore', 'ignore', 'pipe', descriptor],
  });
  if (status === 0) return descriptor;
  fs.closeSync(descriptor);
  if (status === 1 && !stderr.length) return undefined;
  throw new Error(`that needs the command flock, of util-linux (${error?.message ?? String(stderr).trim()})`);
}

/** The system ends the lock with the process, however that ends. @param {string} folder */
function lockFolder(folder) {
  if (process.platform === 'linux') return lockOnLinux(folder);
  try {
    return isWindows
      ? fs.openSync(`${folder}/lock`, O_RDWR | O_CREAT | WINDOWS_EXLOCK)
      : fs.openSync(folder, O_RDONLY | O_NONBLOCK | BSD_EXLOCK);
  } catch (thrown) {
    if (['EBUSY', 'EAGAIN'].includes(codeOf(thrown))) return undefined;
    throw thrown;
  }
}

export function stateFolder() {
  /** @type {number | undefined} */
  let lock;
  /** @type {number[]} */
  const descriptors = [];
  return {
    lock: (/** @type {string} */ folder) => (lock = lockFolder(folder)) !== undefined,
    /** @param {number} file @param {string} path @param {Uint8Array} memory */
    openFlash(file, path, memory) {
      const flash = (descriptors[file] = fs.openSync(path, O_RDWR | O_CREAT, 0o600));
      const { size } = fs.fstatSync(flash);
      if (!size) fs.ftruncateSync(flash, memory.length);
      if (size === memory.length && fs.readSync(flash, memory, 0, size, 0) !== size)
        throw new Error('only a part of it could be read');
      return size || memory.length;
    },
    /** @param {number} file @param {number} offset @param {Uint8Array} bytes */
    writeFlash(file, offset, bytes) {
      if (fs.writeSync(descriptors[file], bytes, 0, bytes.length, offset) !== bytes.length) throw new Error('the disk is full');
    },
    syncFlash: (/** @type {number} */ file) => fs.fdatasyncSync(descriptors[file]),
    close() {
      descriptors.splice(0).forEach((descriptor) => fs.closeSync(descriptor));
      if (lock !== undefined) fs.closeSync(lock);
      lock = undefined;
    },
  };
}
