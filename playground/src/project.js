// The files that are open, by paths such as "gauge/webpage/index.htm", and which project among them is meant.
import { TextFile } from './text_file.js';

/**
 * @typedef {Map<string, Uint8Array>} Files
 * @typedef {object} Project
 * @property {Files} files
 * @property {string} main The .dsj file.
 * @property {string} shown The file in the editor.
 * @property {boolean} isEdited Whether it has changed since it was opened.
 */

/** With its final slash, or "" at the top. @param {string} path */
export const folderOf = (path) => path.slice(0, path.lastIndexOf('/') + 1);
/** @param {string} path */
export const nameOf = (path) => path.slice(folderOf(path).length);
/** @param {string} path */
export const isSource = (path) => /\.dsi$/i.test(path);
/** The vendor's IDE keeps its backups under such names, and dsc never reads them. @param {string} path */
export const isHidden = (path) => /(^|\/)\./.test(path);
/** @param {Project} project */
export const titleOf = (project) => nameOf(project.main).replace(/\.dsj$/i, '');

/** Finds a path as dsc does, whatever its letter case. @param {Files} files @param {string} path */
export function findPath(files, path) {
  return files.has(path) ? path : [...files.keys()].find((other) => other.toLowerCase() === path.toLowerCase());
}

/** The nearest to the top come first, and a library's last. @param {Files} files */
export function projectFiles(files) {
  const rank = (/** @type {string} */ path) => (/(^|\/)lib\//.test(path) ? Infinity : path.split('/').length);
  return [...files.keys()].filter((path) => /\.dsj$/i.test(path) && !isHidden(path)).sort((a, b) => rank(a) - rank(b) || a.localeCompare(b));
}

/** Gives null for a file that is not a JSON object, which dsc reports. @param {Uint8Array | undefined} bytes */
function readObject(bytes) {
  try {
    const value = JSON.parse(TextFile.from(bytes ?? new Uint8Array())?.text ?? '');
    return value?.constructor === Object ? value : null;
  } catch {
    return null;
  }
}

/** The file that the vendor's IDE had open, or else the first of the project's own sources. @param {Files} files @param {string} main */
export function firstFile(files, main) {
  const { active, files: listed } = readObject(files.get(main)) ?? {};
  const names = [active, ...[listed].flat().map((entry) => entry?.file)];
  return names.map((name) => findPath(files, folderOf(main) + String(name).replaceAll('\\', '/'))).find(Boolean) ?? main;
}

/** @param {Files} files @returns {Project} */
export function projectOf(files) {
  const [main] = projectFiles(files);
  if (!main) throw new Error('There is no project file (.dsj) in that. Choose the folder that holds one.');
  return { files, main, shown: firstFile(files, main), isEdited: false };
}

/** @param {Project} project */
export function settingsPath({ files, main }) {
  const usual = `${folderOf(main)}dsc.json`;
  return findPath(files, usual) ?? usual;
}

/** @param {Project} project @returns {Record<string, unknown> | null} */
export function settingsOf(project) {
  const bytes = project.files.get(settingsPath(project));
  return bytes ? readObject(bytes) : {};
}
