// What dsc knows about the text: its problems, completions and descriptions.
import { folderOf, findPath, isSource } from '../project.js';
import { TextFile } from '../text_file.js';
import { HOME, dsc, mount, system } from './computer.js';

/** @import { Project } from '../project.js' */

/**
 * @typedef {{path: string, text: string, position: {line: number, character: number}}} Place As the language server counts.
 * @typedef {object} Problem Lines and columns count from 1, and columns count characters.
 * @property {string} path
 * @property {number} line
 * @property {number} column
 * @property {number} endLine
 * @property {number} endColumn
 * @property {'error' | 'warning'} severity
 * @property {string} code
 * @property {string} message
 */

const LSP_ERROR = 1;

/** @param {string} path */
const uriOf = (path) => `file://${(HOME + path).split('/').map(encodeURIComponent).join('/')}`;

/**
 * Opens one file in a language server of its own, which therefore remembers nothing stale.
 * @template T @param {string} path @param {string} text @param {(server: ReturnType<typeof dsc.languageServer>) => T} use
 */
function withServer(path, text, use) {
  const server = dsc.languageServer();
  try {
    server.send({ method: 'textDocument/didOpen', params: { textDocument: { uri: uriOf(path), text } } });
    return use(server);
  } finally {
    server.close();
  }
}

/** @param {Project} project @param {string} method @param {Place} place */
function ask(project, method, { path, text, position }) {
  mount(project);
  const request = { id: 1, method, params: { textDocument: { uri: uriOf(path) }, position } };
  return withServer(path, text, (server) => server.send(request)[0]?.result);
}

/** @param {Project} project @param {Place} place @returns {{label: string, detail?: string, documentation?: string}[]} */
export const complete = (project, place) => ask(project, 'textDocument/completion', place) ?? [];

/** @param {Project} project @param {Place} place @returns {string} */
export const describe = (project, place) => ask(project, 'textDocument/hover', place)?.contents.value.replace(/^```.*\n?/gm, '') ?? '';

/** @param {Project} project @param {string} file As dsc names it. */
function pathOf(project, file) {
  const path = system.fileInfo(file).kind === 'plain' ? system.realPath(file).slice(HOME.length) : file;
  return findPath(project.files, path) ?? folderOf(project.main) + path;
}

/** @param {Project} project @returns {Problem[]} */
function checkProject(project) {
  dsc.run(['check', '--format', 'json', mount(project)]);
  const { stdout, stderr } = system.takeOutput();
  if (!stdout) throw new Error(stderr);
  return JSON.parse(stdout).diagnostics.map((/** @type {any} */ { file, line, column, end_line, end_column, severity, code, message, help }) => (
    { path: pathOf(project, file), line, column, endLine: end_line, endColumn: end_column, severity, code, message: help ? `${message}\n${help}` : message }
  ));
}

/** `dsc check` leaves out the tests, so the language server reads the one that is shown. @param {Project} project @returns {Problem[]} */
function checkShownTest({ files, main, shown: path }) {
  const isTest = isSource(path) && folderOf(path).toLowerCase() === `${folderOf(main)}tests/`.toLowerCase();
  const file = isTest && TextFile.from(files.get(path) ?? new Uint8Array());
  if (!file) return [];
  const lines = file.text.split('\n');
  const columnOf = (/** @type {Place['position']} */ { line, character }) => [...(lines[line] ?? '').slice(0, character)].length + 1;
  const notice = withServer(path, file.text, (server) => server.rest()).find(({ params }) => params.uri === uriOf(path));
  return (notice?.params.diagnostics ?? []).map((/** @type {any} */ { range: { start, end }, severity, code, message }) => (
    { path, line: start.line + 1, column: columnOf(start), endLine: end.line + 1, endColumn: columnOf(end), severity: severity === LSP_ERROR ? 'error' : 'warning', code, message }
  ));
}

/** @param {Project} project */
export function check(project) {
  const problems = checkProject(project);
  return problems.some(({ path }) => path === project.shown) ? problems : [...problems, ...checkShownTest(project)];
}
