// Sources and settings files that were saved in a Windows code page.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { defer, dsc, dscFails, dscOk, project } from '../../support/dsc.mjs';
import { startLanguageServer, uriOf } from '../../support/lsp.mjs';

// The bytes are from Python's codecs. Several end in a backslash, or in a byte that Windows-1252 lacks.
const WORDS = {
  shift_jis: ['表示、ﾎﾟﾝﾌﾟ能', '955c8ea68141cedfddccdf945c'],
  gbk: ['水泵温度亐', 'cbaeb1c3cec2b6c88180'],
  big5: ['成功許', 'a6a8a55cb35c'],
  'euc-kr': ['펌프똠', 'c6dfc7c18c63'],
  'windows-1250': ['Ťažký kotol', '8d619e6bfd206b6f746f6c'],
  'windows-1251': ['Насос', 'cde0f1eef1'],
  'windows-1258': ['bơm', '62f56d'],
};
const bytes = (text, hex) => Buffer.from(text.replaceAll('@', Buffer.from(hex, 'hex').toString('latin1')), 'latin1');
const settings = (encoding) => ({ 'dsc.json': JSON.stringify({ board: 'dS2824', encoding }) });
const COMMENTED = '; @\nthread main(const) ; @ "\nendthread\n';
const QUOTED = 'string s[40] ; @\nthread main(const)\n    s = "@;" ; @\nendthread\n';

async function bundleOf(cwd) {
  const { stderr } = await dscOk(['build'], { cwd });
  assert.doesNotMatch(stderr, /guess/);
  return fs.readFileSync(path.join(cwd, 'build/app.dsz'));
}

for (const [encoding, [word, hex]] of Object.entries(WORDS)) {
  test(`${encoding}: a comment needs no setting, a literal is read as dsc.json says, and fmt keeps the bytes`, async (t) => {
    assert.equal((await dscOk(['check', project(t, bytes(COMMENTED, hex))])).stderr, '');
    const cwd = project(t, bytes(QUOTED.replace('    ', ''), hex), settings(encoding));
    await dscOk(['fmt'], { cwd });
    assert.deepEqual(fs.readFileSync(path.join(cwd, 'app.dsi')), bytes(QUOTED, hex));
    assert.deepEqual(await bundleOf(cwd), await bundleOf(project(t, QUOTED.replaceAll('@', word), settings(encoding))));
  });
}

test('fmt keeps a comment whose encoding it does not know', async (t) => {
  const [, hex] = WORDS.shift_jis;
  const cwd = project(t, bytes('thread   main(const) ; @\nendthread\n', hex));
  await dscOk(['fmt'], { cwd });
  assert.deepEqual(fs.readFileSync(path.join(cwd, 'app.dsi')), bytes('thread main(const) ; @\nendthread\n', hex));
});

test('a guess that matters is reported, and bytes that fit no guess are refused', async (t) => {
  assert.match((await dscOk(['check', project(t, bytes(QUOTED, WORDS['windows-1251'][1]))])).stderr, /app\.dsi:3:.*guesses.*Windows-1252[^]*"encoding"/);
  await dscFails(['check', project(t, bytes(QUOTED, WORDS.shift_jis[1]))], 1, /line 3 of .*app\.dsi is neither UTF-8 nor code page 1252.*"encoding"/);
  await dscFails(['check', project(t, bytes(QUOTED, 'e9'), settings('utf-8'))], 1, /not valid.*line 3/);
  await dscFails(['check', project(t, COMMENTED, settings('klingon'))], 1, /"encoding" must be utf-8, windows-1250/);
});

test('a stray byte in a comment leaves the UTF-8 around it as it is', async (t) => {
  const clean = QUOTED.replaceAll('@', 'é€');
  const cwd = project(t, Buffer.concat([Buffer.from(`\ufeff${clean}`), bytes('; th@\n', 'e9')]));
  assert.deepEqual(await bundleOf(cwd), await bundleOf(project(t, clean)));
});

test('the language server reads a closed file in the named encoding', async (t) => {
  const [word, hex] = WORDS.shift_jis;
  const main = 'thread main(const) Say() endthread\n';
  const files = { ...settings('shift_jis'), 'app.dsj': '{"files": ["say.dsi", "app.dsi"]}', 'say.dsi': bytes('string s[40]\nfunction Other() s = "@" endfunction function Say() endfunction\n', hex) };
  const file = path.join(project(t, main, files), 'app.dsi');
  const server = startLanguageServer();
  defer(t, () => server.stop());
  await server.request('initialize', {});
  server.open(file, main);
  const found = await server.request('textDocument/definition', { textDocument: { uri: uriOf(file) }, position: { line: 0, character: 20 } });
  assert.deepEqual(found.range.start, { line: 1, character: `function Other() s = "${word}" endfunction function `.length });
});

test('a settings file is read in the project\'s encoding, a guess is reported, and a dash is a pipe', async (t) => {
  const [word, hex] = WORDS['windows-1251'];
  const source = 'flstring Room[40]\nthread main(const) endthread\n';
  const [named, unnamed] = ['windows-1251', undefined].map((encoding) => project(t, source, { ...settings(encoding), 's.json': bytes('{"Room": "@"}', hex) }));
  const board = await startBoard(t, { project: named });
  const config = (args, options) => dsc(['config', ...args, '--port', board.port], options);
  assert.match((await config(['load', 's.json'], { cwd: unnamed })).stderr, /guessed that s\.json is in Windows-1252/);
  assert.equal((await config(['load', path.join(named, 's.json')])).stderr, '');
  const saved = (await config(['save', '-'], { cwd: named })).stdout;
  assert.equal(JSON.parse(saved).Room, word);
  assert.equal((await config(['load', '-'], { cwd: named, input: saved.replace(word, 'hall') })).status, 0);
  assert.equal(await board.get('Room'), 'hall');
});

test('dsc add, and the search for an unlisted file, read the named encoding', async (t) => {
  const [, hex] = WORDS.shift_jis;
  const files = { ...settings('shift_jis'), 'say.dsi': bytes('function Say() s = "@" endfunction\n', hex) };
  const cwd = project(t, bytes('string s[40]\nthread main(const) s = "@" Say() endthread\n', hex), files);
  await dscFails(['check'], 1, /`Say` is declared in say\.dsi/, { cwd });
  await dscOk(['add', 'say.dsi', 'math'], { cwd });
  await dscOk(['check'], { cwd });
});

test('GBK that passes for UTF-8 by chance is reported, and a byte-order mark settles it', async (t) => {
  const check = async (source) => (await dscOk(['check', project(t, source, settings('gbk'))])).stderr;
  const chance = 'c4a3cabd'; // 模式 in GBK, and ģʽ in UTF-8.
  assert.match(await check(bytes(QUOTED, chance)), /app\.dsi:3:.*guesses.*UTF-8[^]*byte-order mark/);
  assert.doesNotMatch(await check(bytes(COMMENTED, chance)), /guess/);
  assert.doesNotMatch(await check(`\ufeff${QUOTED.replaceAll('@', 'ģʽ')}`), /guess/);
  assert.doesNotMatch(await check(QUOTED.replaceAll('@', '模式')), /guess/);
});

test('a guess about dsc.json itself is reported', async (t) => {
  const file = bytes('{"board": "dS2824", "encoding": "windows-1251",\n"$note": "@"}', WORDS['windows-1251'][1]);
  assert.match((await dscOk(['check', project(t, COMMENTED, { 'dsc.json': file })])).stderr, /dsc\.json:.*guesses.*line 2[^]*save dsc\.json as UTF-8/);
});
