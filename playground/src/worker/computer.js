// The worker's copy of dsc, and the files in memory that it works on.
import { loadNow, memorySystem } from '../../../src/os/wasm/js/dsc.mjs';
import { pageBoard } from '../../../src/ports/wasm/js/page.mjs';
import { folderOf, nameOf } from '../project.js';

/** @import { Project } from '../project.js' */

/** The project's files are all under this folder. */
export const HOME = '/project/';
export const system = memorySystem();
export const board = pageBoard();

/** @type {import('../../../src/os/wasm/js/dsc.mjs').Dsc} */
export let dsc;

/** @param {BufferSource} wasm */
export function startComputer(wasm) {
  dsc = loadNow(wasm, system, board.imports);
}

/** Makes the files those of the project, and gives the operand that names it. @param {Project} project */
export function mount({ files, main }) {
  system.removeTree(HOME);
  for (const [path, bytes] of files) system.setFile(HOME + path, bytes);
  system.folder = HOME + folderOf(main);
  return nameOf(main).replace(/^-/, './-');
}

/** @param {string} text */
export const print = (text) => postMessage({ printed: text });

/** From now on what dsc writes goes to the page at once, so that a long job shows how far it has come. */
export function printAsItComes() {
  const { write } = system;
  system.write = (handle, bytes) => {
    const size = write(handle, bytes);
    const { stdout, stderr } = system.takeOutput();
    print(stdout + stderr);
    return size;
  };
}
