// `dsc lsp` as an editor uses it, and the edits that it refuses because they could spoil a file.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { fileURLToPath } from 'node:url';
import { defer, dscOk, temporaryFolder, writeFiles } from '../../support/dsc.mjs';
import { startLanguageServer, uriOf } from '../../support/lsp.mjs';

const MAIN = `string label[20]
thread main(const)
    label = "😀é" Level = Scale(LIMIT, 2) + label.Length ; dsc: allow portability
#ifdef dS378
    Level = 0
#endif
endthread
function Shadow(int32 Level) Level = Level + 1 endfunction
`;
const FILES = {
  'my app.dsj': '{"web":"web","files":[{"file":"lib\\\\Common.dsi"},{"file":"main.dsi"}]}',
  'dsc.json': '{"board": "dS2824", "expose": ["Level"]}',
  'lib/common.dsi': 'const LIMIT 8 * 2\r\neeint8 pad\r\neeint16 Level\r\nfunction int32 Scale(int32 n, int8 by) return n * by endfunction\r\n',
  'main.dsi': MAIN,
  'web/index.htm': '<p>Level é ~Level~</p>\r\n<script>startAJAX(); function ajaxUpdate() { getValue("Level"); } newAJAXCommand("dscript.cgi?Level=1")</script>',
  'tests/t.dsi': 'function test_a() test.Equal(Level, 38) Shadow(1) endfunction',
};

async function openProject(t) {
  const folder = fs.realpathSync(temporaryFolder(t, FILES));
  const file = path.join(folder, 'main.dsi');
  const server = startLanguageServer();
  let text = MAIN;
  defer(t, async () => assert.equal(await server.stop(), 0));
  await server.request('initialize', {});
  server.open(file, text);
  assert.deepEqual(await server.diagnosticsOf(file), []);
  // `|` marks the cursor in a piece of the text.
  const positionOf = (piece) => {
    const lines = text.slice(0, text.indexOf(piece.replace('|', '')) + piece.indexOf('|')).split('\n');
    return { line: lines.length - 1, character: lines.at(-1).length };
  };
  const at = (method, piece, more) => server.request(`textDocument/${method}`, { textDocument: { uri: uriOf(file) }, position: positionOf(piece), ...more });
  const type = (edited) => server.change(file, (text = edited));
  return { folder, file, server, at, type, positionOf };
}

function applyEdits(text, edits) {
  const offset = ({ line, character }) => text.split('\n').slice(0, line).join('\n').length + Math.min(line, 1) + character;
  return edits.toReversed().reduce((all, { range, newText }) => all.slice(0, offset(range.start)) + newText + all.slice(offset(range.end)), text);
}

test('diagnostics follow unsaved text across files, in UTF-16 units, with quick fixes', async (t) => {
  const { folder, file, server, at, type, positionOf } = await openProject(t);
  const mistaken = MAIN.replace('Level = Scale', 'level = Scale');
  type(mistaken);
  const [{ range, code, message }] = await server.diagnosticsOf(file);
  assert.deepEqual([range.start, code], [positionOf('|level = S'), 'undeclared']);
  assert.match(message, /did you mean `Level`/);
  const [fix] = await at('codeAction', '|level', { range });
  assert.equal(applyEdits(mistaken, fix.edit.changes[uriOf(file)]), MAIN);

  type(MAIN);
  await server.diagnosticsOf(file);
  server.open(path.join(folder, 'lib/common.dsi'), FILES['lib/common.dsi'].replace('LIMIT', 'OTHER'));
  assert.match((await server.diagnosticsOf(file))[0].message, /`LIMIT` is not declared/);
});

test('hover, definition, signatures and symbols', async (t) => {
  const { folder, server, at } = await openProject(t);
  const hover = async (piece) => (await at('hover', piece)).contents.value;
  assert.equal(await hover('Lev|el = Scale'), '```dscript\neeint16 Level\n```\n2 bytes of EEPROM, at address 1');
  assert.match(await hover('|LIMIT'), /const LIMIT 16/);
  assert.match(await hover('Length|'), /before the terminator/);
  assert.match(await hover('= |Level + 1'), /int32 Level[^]*Local/);
  assert.deepEqual(await at('definition', '|Scale'), { uri: uriOf(path.join(folder, 'lib/common.dsi')), range: { start: { line: 3, character: 15 }, end: { line: 3, character: 20 } } });
  const { signatures: [{ label, parameters }], activeParameter } = await at('signatureHelp', 'LIMIT, |2');
  assert.deepEqual([label, label.slice(...parameters[activeParameter].label)], ['function int32 Scale(int32 n, int8 by)', 'int8 by']);
  assert.deepEqual((await at('documentSymbol', '|string')).map(({ name }) => name), ['label', 'main', 'Shadow']);
  assert.deepEqual((await server.request('workspace/symbol', { query: 'sca' })).map(({ name }) => name), ['Scale']);
});

test('completion works in a routine that is half typed', async (t) => {
  const { at, type } = await openProject(t);
  const offers = async (ending) => {
    type(`${MAIN}${ending}`);
    return (await at('completion', `${ending}|`)).map(({ label }) => label);
  };
  const has = (labels, ...wanted) => assert.deepEqual(wanted.filter((label) => labels.includes(label)), wanted);
  has(await offers('function F(int8 mine)\n if ('), 'mine', 'Level', 'Scale', 'threadsleep', 'system', 'on');
  has(await offers('function F()\n string s[3]\n x = s.To'), 'ToUpper', 'Length');
  assert.deepEqual(await offers('function F() aes.'), ['encrypt', 'decrypt']);
  assert.deepEqual(await offers('function F(int8 list[2]) x = list.'), ['Size']);
  has(await offers('function F() udp.'), 'Open', 'Reply');
  assert.deepEqual(await offers('html.'), ['port', 'password', 'setup']);
  assert.deepEqual(await offers('function F() threadstart '), ['main']);
  assert.deepEqual([await offers('; a comm'), await offers('function F() label = "te')], [[], []]);
});

test('a rename reaches pages, tests, dsc.json and other boards\' code, but no local', async (t) => {
  const { folder, at } = await openProject(t);
  assert.equal((await at('references', '|Level = Scale', { context: { includeDeclaration: false } })).length, 7);
  assert.equal((await at('references', '= |Level + 1', { context: { includeDeclaration: true } })).length, 3);
  for (const newName of ['label', 'by', 'next', '1x', 'a b']) await assert.rejects(at('rename', '|Level = Scale', { newName }), /already in use|cannot be a name/);
  const { changes } = await at('rename', '|Level = Scale', { newName: 'Depth' });
  for (const [uri, edits] of Object.entries(changes)) fs.writeFileSync(fileURLToPath(uri), applyEdits(fs.readFileSync(fileURLToPath(uri), 'utf8'), edits));
  assert.equal(fs.readFileSync(path.join(folder, 'web/index.htm'), 'utf8'), FILES['web/index.htm'].replaceAll(/(?<=[~"?])Level/g, 'Depth'));
  assert.match(fs.readFileSync(path.join(folder, 'main.dsi'), 'utf8'), /Shadow\(int32 Level\) Level = Level \+ 1/);
  await dscOk(['check', folder, '--all-boards', '-Werror', '-Wno-unused-function', '-Wno-portability']);
  await dscOk(['test', folder]);
});

test('formatting gives one edit, and none for text that does not parse', async (t) => {
  const { at, type } = await openProject(t);
  const messy = 'thread main( const )\nLevel=1\nendthread\n';
  type(messy);
  assert.equal(applyEdits(messy, await at('formatting', '|thread')), 'thread main(const)\n    Level = 1\nendthread\n');
  type('thread main(');
  assert.equal(await at('formatting', '|thread'), null);
});

test('it answers every request at every stage of typing, and bad messages too', async (t) => {
  const { server, at, type } = await openProject(t);
  for (let length = 1; length < MAIN.length; length += 2) {
    const typed = MAIN.slice(0, length).toWellFormed();
    type(typed);
    assert.ok(Array.isArray(await at('completion', `${typed}|`)));
    for (const method of ['hover', 'signatureHelp', 'definition', 'references', 'documentSymbol', 'formatting']) await at(method, `${typed}|`);
  }
  server.sendText('{"id": ');
  assert.equal((await server.next(({ error }) => error)).error.code, -32700);
  await assert.rejects(server.request('textDocument/teleport', {}, 'text id'), /does not support/);
  assert.equal(await server.request('textDocument/hover', { textDocument: { uri: 'untitled:1' } }), null);
});

const MESSY = 'thread main( const )\nLevel=1 ; note\nendthread\n';
const TIDY = 'thread main(const)\n    Level = 1 ; note\nendthread\n';
const renameLevel = async (at) => (await at('rename', '|Level', { newName: 'Depth' })).changes;

test('a rename is made against closed files as they are now, with no notice of their change', async (t) => {
  const { folder, at } = await openProject(t);
  await at('hover', '|Level');
  const changed = {
    'lib/common.dsi': `; two new\r\n; lines\r\n${FILES['lib/common.dsi']}`,
    'dsc.json': '{"defines": ["Level"],\n "aliases": {"V1" : "Level"}, "board": "dS2824"}',
    'my app.dsj': FILES['my app.dsj'].replace(']', ',{"file":"new.dsi"}]'),
    'new.dsi': 'function Reset() Level = 0 endfunction',
  };
  writeFiles(folder, changed);
  const changes = await renameLevel(at);
  const renamed = (name) => applyEdits(changed[name], changes[uriOf(path.join(folder, name))]);
  for (const name of ['lib/common.dsi', 'new.dsi']) assert.equal(renamed(name), changed[name].replace('Level', 'Depth'));
  assert.equal(renamed('dsc.json'), changed['dsc.json'].replace(': "Level"', ': "Depth"'));
});

test('a rename reaches the variables that dsc.json publishes', async (t) => {
  const { folder, at } = await openProject(t);
  const settings = (name) => `{"board": "dS2824", "mqtt": {"${name}": {"unit": "Level"}, "${name}[1]": true}}`;
  writeFiles(folder, { 'dsc.json': settings('Level') });
  assert.equal(applyEdits(settings('Level'), (await renameLevel(at))[uriOf(path.join(folder, 'dsc.json'))]), settings('Depth'));
});

test('a rename follows the unsaved text of an open page and of dsc.json', async (t) => {
  const { folder, server, at } = await openProject(t);
  const unsaved = { 'web/index.htm': '<h1>New</h1>\n<form action="dscript.cgi"><input name="Level"></form>', 'dsc.json': '{\n"expose": ["label", "Level"]}' };
  for (const [name, text] of Object.entries(unsaved)) server.open(path.join(folder, name), text);
  const changes = await renameLevel(at);
  for (const [name, text] of Object.entries(unsaved)) assert.equal(applyEdits(text, changes[uriOf(path.join(folder, name))]), text.replace('Level', 'Depth'));
});

test('a rename is refused while the editor might read a closed file differently', async (t) => {
  const { folder, server, at } = await openProject(t);
  const [page, text] = [path.join(folder, 'web/index.htm'), '<p>20 °C\n° ~Level~'];
  for (const saved of [Buffer.from(`\ufeff${text}`), Buffer.from(`\ufeff${text}`, 'utf16le')]) {
    fs.writeFileSync(page, saved);
    assert.equal(applyEdits(text, (await renameLevel(at))[uriOf(page)]), text.replace('Level', 'Depth'));
  }
  for (const [saved, cause] of [
    [Buffer.from(text, 'latin1'), /index\.htm is not UTF-8.*open it first/],
    [Buffer.from(text, 'utf16le'), /index\.htm is not UTF-8/],
    [Buffer.concat([Buffer.from(text), Buffer.of(0xb0)]), /index\.htm is not UTF-8/],
    [text.replace('\n', '\r'), /index\.htm ends lines with a carriage return alone/],
    [Buffer.alloc(17 << 20, ' '), /index\.htm is larger than the limit/],
  ]) {
    fs.writeFileSync(page, saved);
    await assert.rejects(renameLevel(at), cause);
  }
  fs.writeFileSync(page, Buffer.from(text, 'latin1'));
  writeFiles(folder, { 'web/other.htm': Buffer.from('° has no such name', 'latin1') });
  server.open(page, text);
  assert.equal(applyEdits(text, (await renameLevel(at))[uriOf(page)]), text.replace('Level', 'Depth'));
});

test('text with a lone surrogate or a zero is followed, and never overwritten', async (t) => {
  const { file, at, type } = await openProject(t);
  for (const odd of ['\ud83d', '\ude00', '\0']) {
    type(MESSY);
    const typed = `; ${odd}\n${MESSY.replace('Level', `label="${odd}" Level`)}string label[4]\n`;
    type(typed);
    await assert.rejects(at('formatting', '|thread'), /zero or half of a surrogate pair/);
    assert.equal(applyEdits(typed, (await renameLevel(at))[uriOf(file)]), typed.replace('Level', 'Depth'));
  }
  const harmless = (text) => text.replace('note', '\\ud83d \\u0000 😀');
  type(harmless(MESSY));
  assert.equal(applyEdits(harmless(MESSY), await at('formatting', '|thread')), harmless(TIDY));
});

test('after a change that could not be read there are no edits until the next whole text', async (t) => {
  const { file, server, at, type } = await openProject(t);
  const textDocument = { uri: uriOf(file) };
  const range = { start: { line: 0, character: 0 }, end: { line: 9, character: 0 } };
  const mistaken = MESSY.replace('Level=1', 'Level=level');
  for (const spoil of [
    () => server.sendText('{"method":"textDocument/didChange","params":{"textDoc'),
    () => server.notify('textDocument/didChange', { textDocument, contentChanges: [{ range, text: 'int8  part' }] }),
    () => server.notify('textDocument/didChange', { textDocument, contentChanges: [{ text: 7 }] }),
    () => server.notify('textDocument/didChange', { contentChanges: [{ text: '' }] }),
  ]) {
    type(mistaken);
    assert.equal((await at('codeAction', '|Level', { range })).length, 1);
    spoil();
    await assert.rejects(at('formatting', '|thread'), /missed a change to .*main\.dsi/);
    await assert.rejects(renameLevel(at), /missed a change/);
    assert.deepEqual(await at('codeAction', '|Level', { range }), []);
  }
});

test('edits keep a byte-order mark and line ends, and none is made for doubtful open text', async (t) => {
  const { folder, file, server, at, type } = await openProject(t);
  const windows = (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`;
  type(windows(MESSY));
  assert.equal(applyEdits(windows(MESSY), await at('formatting', '|thread')), windows(TIDY));
  const oneLine = '\ufeffthread main(const) Level = 1 endthread';
  type(oneLine);
  assert.equal(applyEdits(oneLine, (await renameLevel(at))[uriOf(file)]), oneLine.replace('Level', 'Depth'));

  type(`; a\r; b\n${MESSY}`);
  await assert.rejects(renameLevel(at), /carriage return with no line feed/);
  const params = { textDocument: { uri: uriOf(file) }, contentChanges: [{ text: MESSY.replace('note', '°') }] };
  server.sendText(Buffer.from(JSON.stringify({ method: 'textDocument/didChange', params }), 'latin1'));
  await assert.rejects(at('formatting', '|thread'), /not UTF-8/);

  type(MESSY);
  fs.symlinkSync(file, path.join(folder, 'link.dsi'));
  server.open(path.join(folder, 'link.dsi'), 'int8  other');
  await assert.rejects(at('formatting', '|thread'), /open under two names/);
});
