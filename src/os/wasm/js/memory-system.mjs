// A system whose files and standard streams are in memory, for a browser.
import { fail } from './host.mjs';
import { joinBytes, toBytes, toText } from './memory.mjs';

/** @typedef {{ bytes?: Uint8Array, stamp: number }} Entry A folder has no bytes. */

/** @param {string} path */
const parentOf = (path) => path.slice(0, path.lastIndexOf('/')) || '/';

/**
 * Besides what dsc calls, it has `folder` (where relative paths start), `setFile`, `paths`,
 * `removeTree`, `setInput` and `takeOutput`. `readFile(path)` gives a file's bytes.
 * @param {Record<string, string | Uint8Array>} [files] The first files, by path.
 */
export function memorySystem(files = {}) {
  /** @type {Map<string, Entry>} */
  const entries = new Map([['/', { stamp: 0 }]]);
  /** @type {Map<number, { path?: string, parts: Uint8Array[] }>} */
  const outputs = new Map([1, 2].map((handle) => [handle, { parts: [] }]));
  /** @type {Uint8Array} */
  let input = new Uint8Array();
  let changes = 0;
  let lastHandle = 2;

  /** @param {string} path */
  function resolve(path) {
    /** @type {string[]} */
    const parts = [];
    for (const part of (path.startsWith('/') ? path : `${system.folder}/${path}`).split('/')) {
      if (part === '..') parts.pop();
      else if (part && part !== '.') parts.push(part);
    }
    return `/${parts.join('/')}`;
  }

  /** @param {string} path */
  const find = (path) => (path && entries.get(resolve(path))) || fail('ENOENT');
  /** @param {string} folder */
  const within = (folder) =>
    [...entries.keys()].filter((path) => path !== '/' && path.startsWith(folder.replace(/\/?$/, '/')));

  /** @param {string} path @param {Uint8Array} [bytes] */
  function put(path, bytes) {
    const real = resolve(path);
    if (find(parentOf(real)).bytes) fail('ENOTDIR');
    if (entries.has(real) && !(bytes && find(real).bytes)) fail(bytes ? 'EISDIR' : 'EEXIST');
    entries.set(real, { bytes, stamp: ++changes });
  }

  /** @param {string} path */
  function createFolders(path) {
    if (entries.has(path)) return;
    createFolders(parentOf(path));
    put(path);
  }

  /** @param {number} handle */
  const outputOf = (handle) => outputs.get(handle) ?? fail('EBADF');
  /** @param {number} handle */
  const takeText = (handle) => toText(joinBytes(outputOf(handle).parts.splice(0)));

  const system = {
    folder: '/',
    /** Creates the folders that it needs. @param {string} path @param {string | Uint8Array} data */
    setFile(path, data) {
      createFolders(parentOf(resolve(path)));
      put(path, toBytes(data));
    },
    /** Every file in a folder and below. @returns {string[]} */
    paths: (folder = '/') => within(resolve(folder)).filter((path) => find(path).bytes),
    /** @param {string} path */
    removeTree(path) {
      const real = resolve(path);
      for (const inner of within(real)) entries.delete(inner);
      if (real !== '/') entries.delete(real);
    },
    /** Standard input is this, and then ends. @param {string | Uint8Array} data */
    setInput: (data) => void (input = toBytes(data)),
    /** What has been printed since the last time. */
    takeOutput: () => ({ stdout: takeText(1), stderr: takeText(2) }),

    monotonicMs: () => performance.now(),
    utcMs: () => Date.now(),
    /** @param {number} handle @param {number} size */
    read(handle, size) {
      if (handle !== 0) fail('EBADF');
      const taken = input.subarray(0, size);
      input = input.subarray(size);
      return taken.length ? taken : null;
    },
    /** @param {number} handle @param {Uint8Array} bytes */
    write: (handle, bytes) => (outputOf(handle).parts.push(bytes), bytes.length),
    /** @param {number} handle */
    close(handle) {
      const { path, parts } = outputOf(handle);
      if (!path) return;
      outputs.delete(handle);
      put(path, joinBytes(parts));
    },
    /** @param {string} path @returns {import('./system.js').FileFacts} */
    fileInfo(path) {
      const entry = path ? entries.get(resolve(path)) : undefined;
      if (!entry) return { kind: 'absent' };
      return { kind: entry.bytes ? 'plain' : 'folder', size: entry.bytes?.length, stamps: [entry.stamp] };
    },
    /** @param {string} path @returns {Uint8Array} */
    readFile: (path) => find(path).bytes ?? fail('EISDIR'),
    writeDraft: put,
    /** @param {string} path @returns {never} */
    appendToDevice: (path) => (find(path), fail('EISDIR')),
    /** @param {string} from @param {string} to */
    rename(from, to) {
      put(to, find(from).bytes ?? fail('EISDIR'));
      entries.delete(resolve(from));
    },
    /** @param {string} path */
    createFile(path) {
      put(path, new Uint8Array());
      outputs.set(++lastHandle, { path: resolve(path), parts: [] });
      return lastHandle;
    },
    /** @param {string} path */
    remove(path) {
      if (!find(path).bytes && within(resolve(path)).length) fail('ENOTEMPTY');
      system.removeTree(path);
    },
    /** @param {string} path */
    createFolder: (path) => put(path),
    /** @param {string} path @returns {string[]} */
    listFolder(path) {
      const real = find(path).bytes ? fail('ENOTDIR') : resolve(path);
      return within(real)
        .filter((inner) => parentOf(inner) === real)
        .map((inner) => inner.slice(inner.lastIndexOf('/') + 1));
    },
    /** @param {string} path @returns {string} */
    realPath: (path) => (find(path), resolve(path)),
  };
  for (const [path, data] of Object.entries(files)) system.setFile(path, data);
  return system;
}
