// The language server and the libraries.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { defer, project } from '../../support/dsc.mjs';
import { libraryText, projectWith } from '../../support/libraries.mjs';
import { startLanguageServer, uriOf } from '../../support/lsp.mjs';

async function open(t, folder) {
  const file = path.join(fs.realpathSync(folder), 'app.dsi');
  const server = startLanguageServer();
  defer(t, () => server.stop());
  const { capabilities } = await server.request('initialize', {});
  server.open(file, fs.readFileSync(file, 'utf8'));
  return { file, server, capabilities, textDocument: { uri: uriOf(file) }, diagnostics: await server.diagnosticsOf(file) };
}

test('a quick fix adds the library that has an undeclared name', async (t) => {
  const folder = project(t, 'int32 Max\nthread main(const) Max = Abs(Max) endthread');
  const { file, server, capabilities, textDocument, diagnostics: [{ message, range }] } = await open(t, folder);
  assert.match(message, /run `dsc add math`/);
  const [{ title, command }] = await server.request('textDocument/codeAction', { textDocument, range });
  assert.deepEqual([title, capabilities.executeCommandProvider.commands], ['Add the library math', [command.command]]);
  const [shown, diagnostics] = await Promise.all([server.next(({ method }) => method === 'window/showMessage'), server.diagnosticsOf(file), server.request('workspace/executeCommand', command)]);
  assert.match(shown.params.message, /both declare `Max`/);
  assert.deepEqual(diagnostics.map(({ code }) => code), ['portability']);
  assert.equal(fs.readFileSync(path.join(folder, 'math.dsi'), 'utf8'), libraryText('math'));
  await assert.rejects(server.request('workspace/executeCommand', { ...command, arguments: [command.arguments[0], 'app.dsi'] }), /name of a library/);
});

test('renaming a name that a library has too leaves the library alone', async (t) => {
  const folder = projectWith(t, ['text'], 'const TextNotFound 7\nint32 Table[TextNotFound]\nthread main(const) endthread');
  const { server, textDocument } = await open(t, folder);
  const { changes } = await server.request('textDocument/rename', { textDocument, position: { line: 0, character: 8 }, newName: 'Mine' });
  assert.deepEqual(Object.entries(changes).map(([uri, edits]) => [uri, edits.length]), [[textDocument.uri, 2]]);
});
