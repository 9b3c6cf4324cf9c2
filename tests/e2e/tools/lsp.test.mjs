import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { fileURLToPath } from 'node:url';
import { defer, dscOk, temporaryFolder } from '../support/dsc.mjs';
import { startLanguageServer, uriOf } from '../support/lsp.mjs';

const MAIN = `string label[20]
thread main(const)
    label = "😀é" Level = Scale(LIMIT, 2) + label.Length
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
  'web/index.htm': '<p>Level é ~Level~</p>\r\n<script>getValue("Level"); newAJAXCommand("dscript.cgi?Level=1")</script>',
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
