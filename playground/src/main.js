// Joins the parts of the playground, and holds the project that is open.
import { boards, defaultBoard, examples } from 'built:facts';
import { Bench } from './bench.js';
import { Checker } from './checker.js';
import { byId, messageOf, notify, showState } from './dom.js';
import { Editor } from './editor.js';
import { Keeper } from './keeper.js';
import { clearLog, connectTabs, drawFiles, drawProblems, markShownFile, shortPath, showView } from './panes.js';
import { findPath, firstFile, folderOf, projectOf, settingsOf, settingsPath, titleOf } from './project.js';
import { startOrStopTests, stopTests } from './testing.js';
import { bytesOfBase64 } from './tool.js';
import { download, filesOfDrop, filesOfPicker, filesOfZip } from './transfer.js';

/** @import { Files, Project } from './project.js' */
/** @import { Problem } from './worker/language.js' */

const FIRST_EXAMPLE = 'gauge';

/** @type {Project} */
let project;
const bench = new Bench();
const keeper = new Keeper(drawKept);
const checker = new Checker(takeProblems);
const editor = new Editor(byId('editor'), {
  edited: takeEdit,
  complete: (place) => checker.complete(project, place),
  describe: (place) => checker.describe(project, place),
});

function drawKept() {
  if (!project.isEdited) showState('kept', '');
  else if (keeper.problem) showState('kept', `Download your edits: ${keeper.problem}.`, 'warning');
  else showState('kept', keeper.isSafe ? 'Edits are kept in this browser' : 'Keeping your edits');
}

function drawBoard() {
  const wanted = String(settingsOf(project)?.board ?? defaultBoard).toLowerCase();
  byId('board').value = boards.find((board) => board.toLowerCase() === wanted) ?? '';
}

/** @param {Problem[]} problems */
function takeProblems(problems) {
  editor.mark(problems);
  drawProblems(project, problems, ({ path, line, column }) => {
    if (!project.files.has(path)) return;
    showFile(path);
    editor.goTo(line, column);
  });
}

function noteChange() {
  project.isEdited = true;
  keeper.save(project);
  checker.check(project);
  bench.noteEdit();
  drawBoard();
}

/** @param {string} path @param {import('./text_file.js').TextFile} file */
function takeEdit(path, file) {
  const { charset } = file;
  project.files.set(path, file.toBytes());
  if (file.charset !== charset) notify(`${shortPath(project, path)} is now ${file.charset}, because ${charset} cannot hold what you typed.`);
  byId('file-format').textContent = file.format;
  noteChange();
}

/** @param {string} path */
function showFile(path) {
  const file = editor.show(path, project.files.get(path) ?? new Uint8Array());
  project.shown = path;
  byId('editor').hidden = !file;
  byId('not-text').hidden = Boolean(file);
  byId('file-name').textContent = shortPath(project, path);
  byId('file-format').textContent = file?.format ?? '';
  byId('delete-file').disabled = path === project.main;
  markShownFile(path);
  checker.check(project);
}

function drawProject() {
  document.title = `${titleOf(project)} – dScript playground`;
  drawFiles(project, (path) => (showView('code'), showFile(path)));
  showFile(project.shown);
  drawBoard();
  drawKept();
}

/** @param {Project} opened */
function showProject(opened) {
  project = opened;
  stopTests();
  notify('');
  editor.forget();
  bench.forget();
  clearLog('tests');
  drawProject();
}

/** @param {Project} opened */
function start(opened) {
  showProject(opened);
  keeper.save(project);
  bench.run(project);
}

function downloadProject() {
  download(project.files, `${titleOf(project)}.zip`);
}

/** It asks even straight after a download, because a browser does not say whether that was saved. */
async function mayReplace() {
  if (!project.isEdited) return true;
  const dialog = /** @type {HTMLDialogElement} */ (document.getElementById('replace'));
  for (const button of dialog.querySelectorAll('button')) button.onclick = () => dialog.close(button.value);
  dialog.returnValue = '';
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener('close', resolve, { once: true }));
  if (dialog.returnValue === 'download') downloadProject();
  return ['download', 'discard'].includes(dialog.returnValue);
}

/** What cannot be opened leaves the present project as it is. @param {Files | Promise<Files>} files */
async function open(files) {
  try {
    const opened = projectOf(await files);
    if (!(await mayReplace())) return;
    start(opened);
  } catch (error) {
    notify(messageOf(error));
  }
}

/** @param {string} name */
const filesOfExample = (name) => filesOfZip(bytesOfBase64(examples[name]));

/** @param {string} main */
function chooseProject(main) {
  start(Object.assign(project, { main, shown: firstFile(project.files, main) }));
}

/** The choice goes in dsc.json, so that it holds for the downloaded project too. @param {string} board */
function chooseBoard(board) {
  const [path, settings] = [settingsPath(project), settingsOf(project)];
  if (!settings) return (drawBoard(), notify('The board is kept in dsc.json, which has a mistake. Mend that first.'));
  project.files.set(path, new TextEncoder().encode(`${JSON.stringify({ ...settings, board }, null, 2)}\n`));
  editor.forget(path);
  noteChange();
  drawProject();
  bench.run(project);
}

function addFile() {
  const name = prompt('Name the new file, as in tests/timer.dsi or webpage/help.htm.')?.trim().replaceAll('\\', '/');
  if (!name) return;
  if (name.split('/').some((part) => !part || part.startsWith('.'))) return notify(`${name} cannot be made: no part of a name may be empty or start with a dot.`);
  const path = folderOf(project.main) + name;
  const isWithin = (/** @type {string} */ inner, /** @type {string} */ outer) => inner.toLowerCase().startsWith(`${outer.toLowerCase()}/`);
  if (findPath(project.files, path) || [...project.files.keys()].some((other) => isWithin(other, path) || isWithin(path, other))) {
    return notify(`${name} cannot be made: a file or folder has that name already.`);
  }
  project.files.set(path, new Uint8Array());
  project.shown = path;
  noteChange();
  showView('code');
  drawProject();
}

function deleteFile() {
  if (!confirm(`Delete ${shortPath(project, project.shown)}? This cannot be undone.`)) return;
  project.files.delete(project.shown);
  editor.forget(project.shown);
  project.shown = firstFile(project.files, project.main);
  noteChange();
  drawProject();
}

function connectOpening() {
  byId('examples').append(...Object.keys(examples).map((name) => new Option(name)));
  byId('examples').onchange = () => {
    open(filesOfExample(byId('examples').value));
    byId('examples').value = '';
  };
  for (const kind of ['folder', 'zip']) {
    const picker = byId(`${kind}-picker`);
    byId(`open-${kind}`).onclick = () => picker.click();
    picker.onchange = () => open(filesOfPicker([...(picker.files ?? [])])).then(() => (picker.value = ''));
  }
}

/** The zone covers the frames, which would otherwise take the drop. */
function connectDropping() {
  const zone = byId('drop-zone');
  const hasFiles = (/** @type {DragEvent} */ event) => Boolean(event.dataTransfer?.types.includes('Files'));
  for (const type of /** @type {const} */ (['dragenter', 'dragover'])) {
    addEventListener(type, (event) => hasFiles(event) && (event.preventDefault(), (zone.hidden = false)));
  }
  addEventListener('files-over-frame', () => (zone.hidden = false));
  zone.ondragleave = zone.onpointermove = () => (zone.hidden = true);
  addEventListener('drop', (event) => {
    zone.hidden = true;
    if (!event.dataTransfer || !hasFiles(event)) return;
    event.preventDefault();
    open(filesOfDrop(event.dataTransfer));
  });
}

/** @param {KeyboardEvent} event */
function takeShortcut(event) {
  if (!(event.ctrlKey || event.metaKey) || !['Enter', 's'].includes(event.key)) return;
  event.preventDefault();
  if (event.key === 's') downloadProject();
  else bench.run(project);
}

function connectButtons() {
  byId('board').append(...boards.map((name) => new Option(name)));
  byId('board').onchange = () => chooseBoard(byId('board').value);
  byId('projects').onchange = () => chooseProject(byId('projects').value);
  byId('run').onclick = () => bench.run(project);
  byId('stop').onclick = () => bench.stop();
  byId('test').onclick = () => startOrStopTests(project);
  byId('download').onclick = downloadProject;
  byId('new-file').onclick = addFile;
  byId('delete-file').onclick = deleteFile;
  byId('notice-close').onclick = () => notify('');
  addEventListener('keydown', takeShortcut);
  addEventListener('beforeunload', (event) => project.isEdited && !keeper.isSafe && event.preventDefault());
}

keeper.load().then((kept) => {
  connectTabs();
  connectOpening();
  connectDropping();
  connectButtons();
  showProject(kept ?? projectOf(filesOfExample(FIRST_EXAMPLE)));
  // A kept project waits for Run, so that a reload gets away from a page whose own script never ends.
  if (!kept) bench.run(project);
});
