// The npm package in Windows' own node.exe, on projects whose paths have spaces and accents.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { after, before, describe, test } from 'node:test';
import { FIRMWARE, startBoard } from '../support/board.mjs';
import { NATIVE_DSC, eventually, launch, temporaryFolder, writeFiles } from '../support/dsc.mjs';
import { HOME, SCRIPT, dsc, onLinux, plugIn, startDsc, startNode, startWine, stopWine } from './wine.mjs';

const LAMP = `${HOME}\\Mes cartes\\éclairage`;
const textAt = async (url) => (await fetch(url)).text();

// Gives the test its own copy of the project that `dsc new` made.
function copyOfLamp(name, files = {}) {
  const folder = `${HOME}\\Mes cartes\\${name}`;
  fs.cpSync(onLinux(LAMP), onLinux(folder), { recursive: true });
  writeFiles(onLinux(folder), files);
  return folder;
}

async function says(running, stream, pattern) {
  await eventually(() => pattern.test(running.read(stream)) || running.child.exitCode !== null, `${pattern}`, 180_000);
  return pattern.exec(running.read(stream)) ?? assert.fail(running.read('stderr'));
}

before(startWine);
after(stopWine);

test('dsc new makes a project in Node.js 20 for Windows', async (t) => {
  assert.match((await startNode(t, ['-p', 'process.platform + process.version']).done).stdout, /^win32v20\./);
  await dsc(t, ['new', LAMP]);
  assert.deepEqual(fs.readdirSync(onLinux(LAMP)).sort(), ['.gitignore', 'dsc.json', 'ports.dsi', 'tests', 'webpage', 'éclairage.dsi', 'éclairage.dsj']);
});

describe('that project', { concurrency: 2 }, () => {
  test('is uploaded over a COM port, and its settings are read, written and saved', async (t) => {
    const folder = copyOfLamp('envoyé', { 'posix.bin': fs.readFileSync(FIRMWARE) });
    const board = await startBoard(t);
    plugIn(t, 'COM19', board.port);
    await dsc(t, ['upload', folder, '--port', 'COM19', '--firmware', `${folder}\\posix.bin`]);
    await dsc(t, ['set', 'Presses=41', '--port', 'com19']);
    assert.match(await textAt(`${board.url}/index.htm`), /id="presses">41</);

    writeFiles(onLinux(folder), { 'webpage/index.htm': 'now ~Presses~' });
    await dsc(t, ['upload', '--port', '\\\\.\\COM19'], { cwd: folder });
    assert.equal(await textAt(`${board.url}/index.htm`), 'now 41');
    await dsc(t, ['config', 'save', `${folder}\\réglages.json`, '--port', 'COM19']);
    assert.equal(JSON.parse(fs.readFileSync(onLinux(`${folder}\\réglages.json`))).Presses, 41);
    assert.match((await dsc(t, ['info', '--port', 'COM18'], { status: 3 })).stderr, /there is no port COM18/);
  });

  test('runs with its website, follows an edit, and keeps its settings through Ctrl-C', async (t) => {
    const folder = copyOfLamp('lancé', { 'dsc.json': '{"board":"dS2824","expose":["Presses"]}' });
    async function run(...flags) {
      const running = startDsc(t, ['run', folder, '--http', '0', '--tcp', '0', '--panel', '0', ...flags]);
      const [, site, panel] = await says(running, 'stderr', /website: (http:\/\/127\.0\.0\.1:\d+)[^]*front panel: (http:\/\/127\.0\.0\.1:\d+).*\n/);
      return { ...running, site, panel };
    }
    const first = await run('--watch');
    await textAt(`${first.site}/dscript.cgi?Presses=7`);
    assert.match(await textAt(`${first.site}/index.htm`), /id="presses">7</);
    assert.ok(JSON.parse(await textAt(`${first.panel}/state?console=0`)).variables.some(({ name, value }) => name === 'Presses' && value === 7));
    writeFiles(onLinux(folder), { 'webpage/index.htm': 'now ~Presses~' });
    await eventually(async () => (await textAt(`${first.site}/index.htm`)) === 'now 7');
    assert.equal((await first.stop('SIGINT')).status, 0);
    assert.equal(await textAt(`${(await run()).site}/index.htm`), 'now 7');
  });

  test('passes its tests', async (t) => {
    const folder = copyOfLamp('testé');
    assert.match((await dsc(t, ['test', folder, '-Werror', '--junit', 'résultats\\junit.xml'])).stdout, /^2 passed, 0 failed$/m);
    assert.match(fs.readFileSync(onLinux(`${HOME}\\résultats\\junit.xml`), 'utf8'), /test_the_button_switches_the_lamp/);
  });

  test('gives the native bundle, however its path is spelt', async (t) => {
    const folder = copyOfLamp('Bâti');
    const native = path.join(temporaryFolder(t), 'native.dsz');
    assert.equal((await launch(NATIVE_DSC, ['build', onLinux(folder), '-o', native], { timeout: 180_000 }).done).status, 0);
    const spellings = [`${folder}\\`, folder.toLowerCase(), `${folder.replaceAll('\\', '/')}/éclairage.dsj`, '.\\Mes cartes\\Bâti\\tests\\..'];
    for (const [index, spelling] of spellings.entries()) {
      await dsc(t, ['build', spelling, '-o', `${folder}\\${index}.dsz`]);
      assert.ok(fs.readFileSync(onLinux(`${folder}\\${index}.dsz`)).equals(fs.readFileSync(native)), spelling);
    }
  });

  test('keeps a source that is named as a report, in whatever letter case', async (t) => {
    const source = `${copyOfLamp('gardé')}\\éclairage.dsi`;
    const { stderr } = await dsc(t, ['test', `${HOME}\\Mes cartes\\gardé`, '--junit', source.replace('C:', 'c:').replace('Mes', 'MES')], { status: 2 });
    assert.match(stderr, /source/);
    assert.deepEqual(fs.readFileSync(onLinux(source)), fs.readFileSync(onLinux(`${LAMP}\\éclairage.dsi`)));
  });

  test('is formatted with its CRLF while another program has the source open, unless that one forbids it', async (t) => {
    const untidy = 'thread   main(const)\r\nendthread\r\n';
    const folder = copyOfLamp('ouvert', { 'shared.dsi': untidy, 'locked.dsi': untidy });
    const SHARE_NOTHING = 0x10000000;
    const holder = startNode(t, ['-e', `fs.openSync('shared.dsi'); fs.openSync('locked.dsi', ${SHARE_NOTHING}); console.log('open'); setInterval(() => {}, 1000)`], { cwd: folder });
    await says(holder, 'stdout', /open/);
    assert.match((await dsc(t, ['fmt', 'shared.dsi', 'locked.dsi'], { cwd: folder, status: 1 })).stderr, /locked\.dsi.*(busy|another program)/);
    const texts = ['shared', 'locked'].map((name) => fs.readFileSync(onLinux(`${folder}\\${name}.dsi`), 'utf8'));
    assert.deepEqual(texts, ['thread main(const)\r\nendthread\r\n', untidy]);
  });

  test('is served by dsc lsp over pipes, under the URIs that VS Code uses', async (t) => {
    const folder = copyOfLamp('édité');
    const uriOf = (name) => `file:///c%3A${encodeURI(`${folder.slice(2)}\\${name}`.replaceAll('\\', '/'))}`;
    const [program, tests] = ['éclairage.dsi', 'tests\\lamp.dsi'].map(uriOf);
    const open = (uri, text) => ({ method: 'textDocument/didOpen', params: { textDocument: { uri, text } } });
    const framed = [
      { id: 1, method: 'initialize', params: { capabilities: {} } },
      open(program, 'int32 Unsaved\r\nthread main(const)\r\n    Unsaved = Missing\r\nendthread\r\n'),
      open(tests, 'function test_it()\r\n    test.Equal(Unsaved, 0)\r\nendfunction\r\n'),
      { id: 2, method: 'textDocument/definition', params: { textDocument: { uri: tests }, position: { line: 1, character: 17 } } },
      { id: 3, method: 'shutdown' },
      { method: 'exit' },
    ].map((message) => JSON.stringify({ jsonrpc: '2.0', ...message })).map((text) => `Content-Length: ${Buffer.byteLength(text)}\r\n\r\n${text}`);
    const editor = fs.readFileSync(new URL('editor.mjs', import.meta.url));
    writeFiles(onLinux(folder), { 'editor.mjs': editor, opening: framed.slice(0, 3).join(''), closing: framed.slice(3).join('') });
    const { status, stdout, stderr } = await startNode(t, ['editor.mjs', SCRIPT], { cwd: folder }).done;
    assert.equal(status, 0, stderr);
    const messages = stdout.split(/Content-Length: \d+\r\n\r\n/).slice(1).map((text) => JSON.parse(text));
    const [{ message, range }] = messages.findLast(({ params }) => params?.uri === program).params.diagnostics;
    assert.match(message, /Missing/);
    assert.deepEqual(range.start, { line: 2, character: 14 });
    assert.equal(messages.find(({ id }) => id === 2).result.uri, program);
  });

  test('is refused a pty, in one line that says what to use', async (t) => {
    const folder = copyOfLamp('refusé');
    for (const flags of [['--pty', 'usb'], ['--serial', '1=pty:line']]) {
      const { stderr } = await dsc(t, ['run', folder, ...flags], { status: 2 });
      assert.match(stderr, /^dsc: error: .*pty.*native build for Linux.*\n/);
    }
  });
});
