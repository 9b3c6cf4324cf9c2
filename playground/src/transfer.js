// Brings files into the page from a folder, a drop or a zip, and takes them out again as a zip.
import { unzipSync, zipSync } from 'fflate';
import { make, messageOf } from './dom.js';

/** @import { Files } from './project.js' */

/** Far more than a board can hold, so that a wrong folder is refused before it fills the memory. */
const MOST_MEGABYTES = 64;
const MOST_FILES = 5000;
// `dsc run` keeps a board's whole flash in build/NAME-BOARD.state.
const NOT_OF_A_PROJECT = /(^|\/)(\.git|node_modules|__MACOSX|[^/]+-(dS|TCP)\d+\.state)(\/|$)/;

/** Counts what is about to be read, and throws when it is too much. */
function makeBudget() {
  let [files, bytes] = [0, 0];
  return (/** @type {number} */ size) => {
    if (++files > MOST_FILES || (bytes += size) > MOST_MEGABYTES * 2 ** 20) {
      throw new Error(`That holds more than ${MOST_FILES} files or ${MOST_MEGABYTES} MB. Choose only the project's own folder.`);
    }
  };
}

/** @param {Uint8Array} zip @returns {Files} */
export function filesOfZip(zip) {
  const spend = makeBudget();
  const filter = (/** @type {import('fflate').UnzipFileInfo} */ { name, originalSize }) => (spend(originalSize), !/[\\/]$/.test(name));
  const files = new Map();
  for (const [name, bytes] of Object.entries(unzipSync(zip, { filter }))) {
    const parts = name.split(/[\\/]/).filter((part) => part && part !== '.');
    if (parts.includes('..')) throw new Error(`${name} leads out of the zip's own folder.`);
    if (!NOT_OF_A_PROJECT.test(parts.join('/'))) files.set(parts.join('/'), bytes);
  }
  return files;
}

/** @param {Iterable<[string, File]> | AsyncIterable<[string, File]>} found @returns {Promise<Files>} */
async function readAll(found) {
  const spend = makeBudget();
  const files = new Map();
  for await (const [path, file] of found) {
    if (NOT_OF_A_PROJECT.test(path)) continue;
    spend(file.size);
    const bytes = await file.arrayBuffer().catch((error) => Promise.reject(new Error(`${path} cannot be read: ${messageOf(error)}`)));
    files.set(path, new Uint8Array(bytes));
  }
  const [[name, bytes] = ['']] = files;
  if (files.size !== 1 || !/\.zip$/i.test(name)) return files;
  try {
    return filesOfZip(bytes);
  } catch (error) {
    throw new Error(`${name} cannot be opened: ${messageOf(error)}`, { cause: error });
  }
}

/** @param {File[]} chosen */
export const filesOfPicker = (chosen) => readAll(chosen.map((file) => [file.webkitRelativePath || file.name, file]));

/** @param {FileSystemEntry[]} entries @returns {AsyncGenerator<[string, File]>} */
async function* walkEntries(entries) {
  for (const entry of entries.filter(({ name }) => !NOT_OF_A_PROJECT.test(name))) {
    if (entry.isFile) {
      yield [entry.fullPath.slice(1), await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject))];
      continue;
    }
    // A reader gives a large folder in several batches, and an empty one after the last.
    const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
    for (let batch; (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length; ) yield* walkEntries(batch);
  }
}

/** @param {FileSystemHandle[]} handles @returns {AsyncGenerator<[string, File]>} */
async function* walkHandles(handles, folder = '') {
  for (const handle of handles.filter(({ name }) => !NOT_OF_A_PROJECT.test(name))) {
    if (handle instanceof FileSystemFileHandle) yield [folder + handle.name, await handle.getFile()];
    if (!(handle instanceof FileSystemDirectoryHandle)) continue;
    for await (const inner of handle.values()) yield* walkHandles([inner], `${folder}${handle.name}/`);
  }
}

/** This must be called during the drop event, after which a browser withdraws the items. @param {DataTransfer} drop */
export async function filesOfDrop(drop) {
  const items = [...drop.items].filter(({ kind }) => kind === 'file');
  // Chromium cannot read entries for a page that is itself a file, and other browsers have no handles.
  const getHandle = Reflect.get(DataTransferItem.prototype, 'getAsFileSystemHandle');
  if (getHandle && location.protocol === 'file:') return readAll(walkHandles(await Promise.all(items.map((item) => getHandle.call(item)))));
  return readAll(walkEntries(items.flatMap((item) => item.webkitGetAsEntry() ?? [])));
}

/** @param {Files} files @param {string} name */
export function download(files, name) {
  const zip = new Blob([zipSync(Object.fromEntries(files)).slice()], { type: 'application/zip' });
  make('a', { href: URL.createObjectURL(zip), download: name }).click();
}
