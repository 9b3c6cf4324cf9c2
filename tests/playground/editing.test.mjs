// The editor, and the ways in and out for a user's files.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { project, temporaryFolder, eventually } from '../support/dsc.mjs';
import { IDLE, PAGE_URL, button, downloaded, drop, isRunning, openPlayground, openProject, panel, says, type } from './support.mjs';

const kept = (page) => page.locator('#kept');
const showFile = (page, name) => button(page.locator('#files'), name).click();

test('a mistake is marked where it is, in sources, tests and pages, until it is mended', async (t) => {
  const page = await openProject(t, project(t, IDLE, { 'tests/a.dsi': 'function test_a()\n    Absent = 1\nendfunction\n', 'web/index.htm': '<p>\n~Gone~' }));
  await page.getByText('web/index.htm:2').first().click();
  await says(page.locator('#file-name'), /index\.htm/);
  await says(page.locator('.cm-lintRange-warning').first(), /Gone/);
  await showFile(page, 'a.dsi');
  await says(page.locator('.cm-lintRange-error'), /^Absent$/);
  await showFile(page, 'app.dsi');
  await type(page, 'string S[20]\nthread main(const)\n    S = "😀" ~ Cuont\nendthread\n', { replace: true });
  await says(page.locator('.cm-lintRange-error'), /^Cuont$/);
  await says(page.locator('#problems'), /error app\.dsi:3 .*Cuont/);
  await button(page, 'Run').click();
  await says(page.locator('#board-state'), /failed; running the earlier code/);
  await says(page.locator('#console'), /app\.dsi:3:\d+: error/);
  await type(page, IDLE, { replace: true });
  await page.locator('.cm-lintRange-error').waitFor({ state: 'detached' });
  assert.deepEqual(page.errors, []);
});

test('dScript is coloured, completed and described', async (t) => {
  const page = await openPlayground(t);
  const colourOf = (text) => page.locator('.cm-line span', { hasText: text }).first().evaluate((span) => span.ownerDocument.defaultView.getComputedStyle(span).color);
  assert.equal(new Set(await Promise.all([/^; A page/, /^digitalport$/, /^3223$/, /^endthread$/].map(colourOf))).size, 4);
  await page.locator('.cm-line span', { hasText: /^Measure$/ }).hover();
  await says(page.locator('.description'), /thread Measure/);
  await type(page, 'thread Other(100)\n    ');
  await page.keyboard.type('Ten');
  await says(page.getByRole('listbox'), /Tenths/);
});

test('an edit keeps the encoding and the end of every line', async (t) => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const utf32 = (text) => Buffer.from(Uint32Array.from([...text], (character) => character.codePointAt(0)).buffer);
  const files = {
    'ansi.dsi': [(text) => Buffer.from(text.replace('€', '\x80'), 'latin1'), '; é€\r\n', '\r\n'],
    'marked.dsi': [Buffer.from, '\uFEFF; é€\n', '\n'],
    'little.dsi': [utf16, '\uFEFF; é€\r\n', '\r\n'],
    'big.dsi': [(text) => utf16(text).swap16(), '; é€\r', '\r'],
    'wide.dsi': [utf32, '\uFEFF; é€😀\n', '\n'],
    'mixed.dsi': [Buffer.from, '; é€\r\n; b\n; c\r; d\r\n', '\r\n'],
  };
  const image = Buffer.from([0x89, 0x50, 0, 0, 0xff]);
  const folder = project(t, IDLE, { 'a.png': image, '.backup.dsi': 'old', ...Object.fromEntries(Object.entries(files).map(([name, [encode, text]]) => [name, encode(text)])) });
  const page = await openProject(t, folder);
  for (const name of Object.keys(files)) {
    await showFile(page, name);
    await says(page.locator('.cm-line').first(), /^; é€/);
    await type(page, '; ü\n');
  }
  await showFile(page, 'a.png');
  await page.getByText('This file is not text').waitFor();
  const saved = path.join((await downloaded(t, page)).folder, path.basename(folder));
  for (const [name, [encode, text, end]] of Object.entries(files)) assert.deepEqual(fs.readFileSync(path.join(saved, name)), encode(`${text}; ü${end}`), name);
  assert.deepEqual(fs.readFileSync(path.join(saved, 'a.png')), image);
  assert.equal(fs.readFileSync(path.join(saved, '.backup.dsi'), 'utf8'), 'old');
  await showFile(page, 'ansi.dsi');
  await type(page, '; Ω');
  await says(page.locator('#notice'), /ansi\.dsi is now UTF-8/);
});

test('edits outlast a reload, are replaced only with consent, and come back from their zip', async (t) => {
  const page = await openPlayground(t);
  await type(page, '; mine');
  await says(kept(page), /Edits are kept/);
  await page.reload();
  await says(page.getByLabel('Editor'), /; mine/);
  await says(page.locator('#board-state'), /Stopped/);
  await page.getByLabel('Examples').selectOption('blink');
  await button(page, 'Keep editing').click();
  await drop(page, project(t, IDLE));
  await page.getByRole('dialog').waitFor();
  await page.keyboard.press('Escape');
  await says(page.getByLabel('Editor'), /; mine/);
  await page.getByLabel('Examples').selectOption('blink');
  const { zip } = await downloaded(t, page, () => button(page, 'Download, then replace').click());
  await says(page.locator('#file-name'), /blink\.dsi/);
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Open zip').click()]);
  await chooser.setFiles(zip);
  await says(page.getByLabel('Editor'), /; mine/);
});

test('a second tab never writes over the edits of the first', async (t) => {
  const first = await openPlayground(t);
  const second = await first.context().newPage();
  await second.goto(PAGE_URL);
  await isRunning(second);
  await type(first, '; first');
  await says(kept(first), /Edits are kept/);
  await type(second, '; second');
  await says(kept(second), /Download your edits: another tab/);
  await first.reload();
  await says(first.getByLabel('Editor'), /; first/);
});

test('without storage it works, says so, and asks before the page is left', async (t) => {
  const blockStorage = (page) => page.addInitScript('IDBFactory.prototype.open = () => { throw new DOMException("blocked", "SecurityError"); }');
  const page = await openPlayground(t, { prepare: blockStorage });
  await page.getByLabel('Editor').click();
  await type(page, '; mine');
  await says(kept(page), /Download your edits: this browser has no storage/);
  // Closing the tab asks the same, but Chromium can crash if its profile goes just after a refusal.
  const [dialog] = await Promise.all([page.waitForEvent('dialog'), page.evaluate('void setTimeout(() => location.reload())')]);
  assert.equal(dialog.type(), 'beforeunload');
  await dialog.dismiss();
  await says(page.getByLabel('Editor'), /; mine/);
});

test('what is not a project is refused by its cause, and the open one stays', async (t) => {
  const page = await openPlayground(t);
  const folder = temporaryFolder(t, { 'notes.txt': '', 'broken.zip': 'not a zip at all, but long enough to be read as one' });
  await drop(page, folder);
  await says(page.locator('#notice'), /no project file \(\.dsj\)/);
  await drop(page, path.join(folder, 'broken.zip'));
  await says(page.locator('#notice'), /broken\.zip cannot be opened/);
  fs.truncateSync(path.join(folder, 'notes.txt'), 65 * 2 ** 20);
  await drop(page, folder);
  await says(page.locator('#notice'), /more than .* 64 MB/);
  await says(page.locator('#file-name'), /gauge\.dsi/);
  await drop(page, project(t, IDLE, { 'app.dsj': '{"files": [' }));
  await says(page.locator('#problems'), /error app\.dsj:1/);
});

test('the button opens a large folder of several projects, with names as Windows writes them', async (t) => {
  const dsj = (name, file) => JSON.stringify({ name, files: [{ file, compile: true }] });
  const folder = temporaryFolder(t, {
    'Café 1/one.dsj': dsj('one', '..\\SHARED\\Main.DSI'),
    'two/two.dsj': dsj('two', 'absent.dsi'),
    'shared/main.dsi': IDLE,
    ...Object.fromEntries(Array.from({ length: 150 }, (_, i) => [`notes/${i}.txt`, ''])),
  });
  const page = await openPlayground(t);
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), button(page, 'Open folder').press('Enter')]);
  await chooser.setFiles(folder);
  await says(panel(page).locator('#project'), /^one$/);
  await page.getByLabel('Project', { exact: true }).selectOption({ index: 1 });
  await says(page.locator('#problems'), /absent\.dsi/);
  await drop(page, folder);
  await says(panel(page).locator('#project'), /^one$/);
  assert.equal(await page.locator('#files button').count(), 153);
});

test('files are added and deleted, and the board is chosen in dsc.json', async (t) => {
  const folder = project(t, IDLE, { 'dsc.json': '{"defines": ["MINE"]}', 'old.txt': '' });
  const page = await openProject(t, folder);
  let answer;
  page.on('dialog', (dialog) => dialog.accept(answer).catch(() => {}));
  // Chromium cancels a question if a frame finishes loading meanwhile, so it is asked until it holds.
  const press = (name, locator, pattern) => eventually(async () => (await button(page, name).click(), pattern.test(await page.locator(locator).innerText())));
  await says(panel(page).locator('#model'), /dS2824/);
  answer = 'tests/new.dsi';
  await press('New file', '#file-name', /^tests\/new\.dsi$/);
  await type(page, '; new');
  answer = 'APP.dsi';
  await press('New file', '#notice', /has that name already/);
  answer = undefined;
  await showFile(page, 'old.txt');
  await press('Delete', '#file-name', /^app\.dsi$/);
  await page.getByLabel('Board', { exact: true }).selectOption('dS378');
  await says(panel(page).locator('#model'), /dS378/);
  const saved = path.join((await downloaded(t, page)).folder, path.basename(folder));
  assert.deepEqual(fs.readdirSync(saved, { recursive: true }).sort(), ['app.dsi', 'app.dsj', 'dsc.json', 'tests', 'tests/new.dsi']);
  assert.deepEqual(JSON.parse(fs.readFileSync(path.join(saved, 'dsc.json'))), { defines: ['MINE'], board: 'dS378' });
});

test('markup in names, messages and output stays text', async (t) => {
  const markup = '<img src=x class=injected>';
  const source = `thread main(const)\n    console.Write("${markup}")\nendthread\n`;
  const page = await openPlayground(t);
  await page.locator('#folder-picker').setInputFiles(project(t, source, { [`${markup}/${markup}.txt`]: '', 'dsc.json': JSON.stringify({ [markup]: 1 }) }));
  for (const id of ['files', 'problems', 'console']) await says(page.locator(`#${id}`), new RegExp(markup));
  await says(panel(page).locator('#console'), /<img src=x/);
  assert.equal(await page.locator('.injected').count(), 0);
});
