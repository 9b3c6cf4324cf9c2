// The order of messages and the forms of URIs that the Language Server Protocol lays down.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { defer, temporaryFolder } from '../../support/dsc.mjs';
import { startLanguageServer, uriOf } from '../../support/lsp.mjs';

const MAIN = 'thread main(const) Level = 1 endthread\n';
const FILES = { 'real/app.dsj': '{"files": ["parts/level.dsi", "main.dsi"]}', 'real/parts/level.dsi': 'int32 Level\n', 'real/main.dsi': MAIN };

test('requests are refused before initialize and after shutdown, and early notices are dropped', async (t) => {
  const file = path.join(temporaryFolder(t, FILES), 'real/main.dsi');
  const server = startLanguageServer();
  defer(t, () => server.child.kill());
  const answer = (method, id) => (server.notify(method, { query: '' }, id), server.next((message) => message.id === id));
  server.open(file, MAIN);
  assert.equal((await answer('workspace/symbol', 'early')).error.code, -32002);
  await server.request('initialize', {});
  assert.equal((await answer('workspace/symbol', 'none open')).result, null);
  assert.equal((await answer('initialize', 'again')).error.code, -32600);
  await server.request('shutdown');
  assert.equal((await answer('workspace/symbol', 'late')).error.code, -32600);
});

test('a URI with one slash is read, and a linked folder keeps the editor\'s spelling', async (t) => {
  const folder = fs.realpathSync(temporaryFolder(t, FILES));
  fs.symlinkSync('real', path.join(folder, 'linked'));
  const server = startLanguageServer();
  defer(t, () => server.stop());
  await server.request('initialize', {});
  const textDocument = { uri: `file:${folder}/linked/main.dsi`, text: MAIN };
  server.notify('textDocument/didOpen', { textDocument });
  const { changes } = await server.request('textDocument/rename', { textDocument, position: { line: 0, character: 20 }, newName: 'Depth' });
  assert.deepEqual(Object.keys(changes).sort(), [uriOf(`${folder}/linked/parts/level.dsi`), textDocument.uri]);
});

test('open files are checked again when the editor says that a closed one has changed', async (t) => {
  const folder = fs.realpathSync(temporaryFolder(t, FILES));
  const [file, closed] = ['real/main.dsi', 'real/parts/level.dsi'].map((name) => path.join(folder, name));
  const server = startLanguageServer();
  defer(t, () => server.stop());
  await server.request('initialize', {});
  server.open(file, MAIN);
  assert.deepEqual(await server.diagnosticsOf(file), []);
  fs.writeFileSync(closed, 'int32 Depth\n');
  server.notify('workspace/didChangeWatchedFiles', { changes: [{ uri: uriOf(closed), type: 2 }] });
  assert.match((await server.diagnosticsOf(file))[0].message, /`Level` is not declared/);
});
