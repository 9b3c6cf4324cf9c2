// Finding the project from a source, a test or a sub-folder, and naming a file that it does not list.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { dsc, dscFails, dscOk, project, temporaryFolder } from '../../support/dsc.mjs';

const TWO_FILES = {
  'app.dsj': '{"files": ["parts/ports.dsi", "app.dsi"]}',
  'parts/ports.dsi': 'digitalport   Lamp 1\n',
  'tests/a.dsi': 'function test_a() test.Equal(Lamp, on) endfunction\n',
  'tests/b.dsi': 'function test_b() test.Equal(Lamp, on) endfunction\n',
};
const MAIN = 'thread main(const)\nLamp = on\nendthread\n';

test('a source, a test or a sub-folder leads to its project', async (t) => {
  const cwd = project(t, MAIN, TWO_FILES);
  for (const file of ['app.dsi', 'parts/ports.dsi']) assert.equal((await dscOk(['check', file], { cwd })).stderr, '');
  assert.equal((await dscOk(['test', 'tests/b.dsi'], { cwd })).stdout, 'ok   test_b\n1 passed, 0 failed\n');
  assert.match((await dscOk(['test', 'tests'], { cwd })).stdout, /^2 passed/m);
  assert.match((await dscOk(['test', 'a.dsi'], { cwd: path.join(cwd, 'tests') })).stdout, /test_a\n1 passed/);
  const { stdout, stderr } = await dscOk(['build'], { cwd: path.join(cwd, 'parts') });
  assert.match(stdout, /^\.\.\/build\/app\.dsz/);
  assert.match(stderr, /using the project \.\.\/app\.dsj/);
  await dscFails(['build', 'parts'], 1, /no \.dsj project in parts/, { cwd });
});

test('checking a test, or their folder, finds the mistakes in it', async (t) => {
  const cwd = project(t, MAIN, { ...TWO_FILES, 'tests/b.dsi': 'function test_b() Lump = on endfunction\n' });
  for (const named of ['tests/b.dsi', 'tests']) await dscFails(['check', named], 1, /b\.dsi:1:19: error: `Lump` is not declared/, { cwd });
  await dscOk(['check', 'app.dsi'], { cwd });
  assert.match((await dscOk(['check'], { cwd: path.join(cwd, 'parts') })).stderr, /using the project \.\.\/app\.dsj/);
});

test('a named file is still formatted alone, and a whole program still built alone', async (t) => {
  const cwd = project(t, MAIN, TWO_FILES);
  assert.equal((await dscOk(['fmt', 'parts/ports.dsi'], { cwd })).stdout, 'parts/ports.dsi\n');
  assert.equal(fs.readFileSync(path.join(cwd, 'app.dsi'), 'utf8'), MAIN);
  const whole = project(t, '', { 'app.dsj': '{"files": ["one.dsi"]}', 'one.dsi': 'thread main(const) endthread' });
  const { stdout, stderr } = await dscOk(['build', 'one.dsi'], { cwd: whole });
  assert.match(stdout, /^build\/one\.dsz/);
  assert.match(stderr, /one\.dsi is built alone.*name app\.dsj/);
});

test('an unlisted file is named, and the advice works', async (t) => {
  const cwd = project(t, 'thread main(const)\n Blink()\nendthread\n', { 'parts/blink.dsi': 'function Blink() endfunction\n' });
  await dscFails(['check'], 1, /`Blink` is declared in parts\/blink\.dsi, which app\.dsj does not compile; `dsc add parts\/blink\.dsi`/, { cwd });
  await dscFails(['check', 'parts/blink.dsi'], 1, /app\.dsj does not compile this file/, { cwd });
  await dscOk(['add', 'parts/blink.dsi'], { cwd });
  await dscOk(['check'], { cwd });
});

test('that advice also works from a sub-folder and from outside the project', async (t) => {
  for (const folder of ['parts', '..']) {
    const root = project(t, 'thread main(const) Blink() endthread', { 'parts/blink.dsi': 'function Blink() endfunction\n' });
    const cwd = path.join(root, folder);
    const check = ['check', path.relative(cwd, path.join(root, 'app.dsi'))];
    const [, advice] = /`dsc (add .*)`/.exec((await dsc(check, { cwd })).stderr);
    const { stderr } = await dscOk(advice.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')), { cwd });
    assert.equal(stderr.replace(/^dsc: warning: .*blink\.dsi is not beside the \.dsj.*\n/m, 'warned'), folder === 'parts' ? 'dsc: note: using the project ../app.dsj\nwarned' : 'warned');
    await dscOk(check, { cwd });
  }
});

test('an upload says when the connected board is not the one that the project names', async (t) => {
  const board = await startBoard(t, { project: project(t, 'thread main(const) endthread') });
  const other = project(t, 'flexport Sensor 1 digitalpullup\nthread main(const) endthread', { 'dsc.json': '{"board": "dS378"}' });
  assert.match((await dsc(['upload', other, '--port', board.port])).stderr, /connected board is a dS2824.*not for the dS378/);
});

test('the words of other tools lead to the right command', async () => {
  for (const [word, meant] of [['flash', 'upload'], ['init', 'new'], ['compile', 'build'], ['format', 'fmt'], ['biuld', 'build']])
    await dscFails([word], 2, new RegExp(`did you mean \`dsc ${meant}\``));
});

test('a project in a folder just below is pointed out', async (t) => {
  const cwd = temporaryFolder(t, { 'notes/a.txt': '' });
  await dscFails(['test'], 1, /no \.dsj project in this folder: name one/, { cwd });
  await dscOk(['new', 'gate'], { cwd });
  await dscFails(['test'], 1, /no \.dsj project in this folder: .*with `cd gate`\n/, { cwd });
  await dscFails(['test', 'notes'], 1, /no \.dsj project in notes: name one/, { cwd });
  fs.cpSync(path.join(cwd, 'gate'), path.join(cwd, 'old gate'), { recursive: true });
  await dscFails(['test'], 1, /`cd gate` or `cd "old gate"`\n/, { cwd });
});

test('the .txt that Notepad adds is pointed out', async (t) => {
  const cwd = project(t, MAIN, { ...TWO_FILES, 'tests/more.dsi.txt': '', 'tests/notes.txt': '' });
  assert.match((await dscOk(['test'], { cwd })).stderr, /^dsc: warning: tests\/more\.dsi\.txt is not run; rename more\.dsi\.txt to more\.dsi: Notepad.*\n$/);
  fs.renameSync(path.join(cwd, 'app.dsi'), path.join(cwd, 'app.dsi.txt'));
  await dscFails(['check'], 1, /lists app\.dsi, which[^]*help: rename app\.dsi\.txt to app\.dsi/, { cwd });
  await dscFails(['check', 'app.dsi'], 1, /no file or folder app\.dsi; rename app\.dsi\.txt/, { cwd });
  const site = project(t, 'thread main(const) endthread', { 'web/index.htm.txt': '' });
  assert.match((await dscOk(['check', site])).stderr, /the website has no \/index\.htm[^]*help: rename index\.htm\.txt to index\.htm/);
});
