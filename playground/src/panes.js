// Draws the lists and logs around the editor, and switches between the tabs.
import { byId, make } from './dom.js';
import { folderOf, isHidden, nameOf, projectFiles } from './project.js';

/** @import { Project } from './project.js' */
/** @import { Problem } from './worker/language.js' */

const MOST_LOG_LINES = 1000;
const LOG_DELAY_MS = 150;

/** @param {'view' | 'output'} kind @param {string} name */
function markTab(kind, name) {
  for (const tab of document.querySelectorAll(`.tabs [data-${kind}]`)) tab.ariaCurrent = String(tab.getAttribute(`data-${kind}`) === name);
}

/** A narrow screen has room for one view at a time. @param {string} name */
export function showView(name) {
  document.body.dataset.view = name;
  markTab('view', name);
}

/** @param {string} name */
export function showOutput(name) {
  for (const output of document.querySelectorAll('.output')) output.toggleAttribute('hidden', output.id !== name);
  markTab('output', name);
  if (name !== 'problems') byId(name).scrollTop = byId(name).scrollHeight;
}

export function connectTabs() {
  for (const tab of byId('views').querySelectorAll('button')) tab.onclick = () => showView(tab.dataset.view ?? '');
  for (const tab of byId('outputs').querySelectorAll('button')) tab.onclick = () => showOutput(tab.dataset.output ?? '');
  showView('code');
  showOutput('problems');
}

/** A path as it is seen from the project's own folder. @param {Project} project @param {string} path */
export function shortPath(project, path) {
  let [folder, ups] = [folderOf(project.main), ''];
  for (; !path.startsWith(folder); ups += '../') folder = folderOf(folder.slice(0, -1));
  return ups + path.slice(folder.length);
}

/** @param {Project} project @param {(path: string) => void} open */
export function drawFiles(project, open) {
  const folderName = (/** @type {string} */ path) => folderOf(shortPath(project, path));
  const isOutside = (/** @type {string} */ path) => Number(folderName(path).startsWith('../'));
  const paths = [...project.files.keys()]
    .filter((path) => !isHidden(shortPath(project, path).replaceAll('../', '')))
    .sort((a, b) => isOutside(a) - isOutside(b) || folderName(a).localeCompare(folderName(b)) || a.localeCompare(b, 'en', { numeric: true }));
  byId('files').replaceChildren(...paths.flatMap((path, i) => [
    ...(folderName(path) === (i ? folderName(paths[i - 1]) : '') ? [] : [make('h3', {}, folderName(path))]),
    make('button', { value: path, title: shortPath(project, path), onclick: () => open(path) }, nameOf(path)),
  ]));
  const mains = projectFiles(project.files);
  const label = (/** @type {string} */ path) => (mains.length > 1 ? path : nameOf(path)).replace(/\.dsj$/i, '');
  byId('projects').replaceChildren(...mains.map((path) => new Option(label(path), path, false, path === project.main)));
  byId('projects').disabled = mains.length < 2;
}

/** @param {string} path */
export function markShownFile(path) {
  for (const button of byId('files').querySelectorAll('button')) button.ariaCurrent = String(button.value === path);
}

/** @param {Project} project @param {Problem[]} problems @param {(problem: Problem) => void} visit */
export function drawProblems(project, problems, visit) {
  const errors = problems.filter(({ severity }) => severity === 'error');
  const warnings = problems.filter(({ severity }) => severity !== 'error');
  byId('problems').dataset.empty = 'No errors or warnings.';
  byId('problems').replaceChildren(...[...errors, ...warnings].map((problem) => make('button', { onclick: () => visit(problem) },
    make('span', { className: problem.severity }, `${problem.severity} `),
    make('span', { className: 'place' }, `${shortPath(project, problem.path)}:${problem.line} `),
    problem.message)));
  Object.assign(byId('problem-count'), { textContent: problems.length || '', className: errors.length ? 'error' : 'warning' });
}

/** @param {string} line */
function lookOf(line) {
  if (/^FAIL |(^|: )error: |^\d+ passed, [1-9]/.test(line)) return 'error';
  if (/(^|: )warning: /.test(line)) return 'warning';
  return /^ok {3}|^\d+ passed, 0/.test(line) ? 'good' : '';
}

/** What each log has yet to show. @type {Map<string, string>} */
const unshown = new Map();

/** Follows the end of the log, unless the user has scrolled up. @param {string} name */
function drawLog(name) {
  const log = byId(name);
  const follows = log.scrollTop + log.clientHeight >= log.scrollHeight - 4;
  const lines = (unshown.get(name) ?? '').match(/[^\n]*\n|[^\n]+/g) ?? [];
  unshown.delete(name);
  log.append(...lines.slice(-MOST_LOG_LINES - 1).map((line) => make('span', { className: lookOf(line) }, line)));
  const excess = [...log.children].slice(0, -MOST_LOG_LINES);
  for (const line of excess) line.remove();
  if (excess.length) log.prepend(make('span', { className: 'warning' }, 'Earlier lines are not shown.\n'));
  if (follows) log.scrollTop = log.scrollHeight;
}

/** Drawing waits a little, so that a flood of text cannot take all of the page's time. @param {'console' | 'tests'} name @param {string} text */
export function addToLog(name, text) {
  if (!unshown.has(name)) setTimeout(drawLog, LOG_DELAY_MS, name);
  unshown.set(name, (unshown.get(name) ?? '') + text);
}

/** @param {'console' | 'tests'} name */
export function clearLog(name) {
  unshown.delete(name);
  byId(name).replaceChildren();
}
