// The board that a web page hosts, with requests as function calls.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { pageBoard } from '../../src/ports/wasm/js/page.mjs';
import { ROOT, eventually } from '../support/dsc.mjs';

const { load, memorySystem } = await import(path.join(ROOT, 'build/wasm/dsc.mjs'));
const SOURCE = 'eeint32 Kept int32 Ticks\nthread Tick(10) Ticks += 1 endthread\nthread main(const) threadstart Tick endthread\n';

test('a page boots a bundle, talks to its website and panel, and keeps settings through an upload', async (t) => {
  const system = memorySystem({
    '/p/app.dsj': JSON.stringify({ name: 'app', web: '/web', files: [{ file: 'app.dsi', compile: true }] }),
    '/p/dsc.json': '{"board":"dS2824","expose":["Kept"]}',
    '/p/web/index.htm': 'kept ~Kept~',
  });
  const board = pageBoard();
  const dsc = await load(fs.readFileSync(path.join(ROOT, 'build/wasm/dsc.wasm')), system, board.imports);
  t.after(board.stop);
  const text = async (server, request) => new TextDecoder().decode((await board.request(server, request)).body);
  const variable = async (name) => JSON.parse(await text('panel', { target: '/state?console=0' })).variables.find((each) => each.name === name).value;
  function upload(source) {
    system.setFile('/p/app.dsi', source);
    assert.equal(dsc.run(['build', '-o', '/app.dsz', '/p']), 0);
    if (!board.upload(system.readFile('/app.dsz'))) assert.fail(system.takeOutput().stderr);
  }

  upload(SOURCE);
  await eventually(async () => (await variable('Ticks')) > 3);
  await text('website', { target: '/dscript.cgi?Kept=6' });
  upload(`eeint32 Added ${SOURCE}`);
  assert.equal(await text('website', { target: '/index.htm' }), 'kept 6');
  await text('panel', { method: 'POST', target: '/set', body: '{"name":"Ticks","value":"1000000"}' });
  assert.equal(await text('panel', { method: 'POST', target: '/reset', body: '{}' }), 'OK');
  await eventually(async () => (await variable('Ticks')) < 1000000);

  upload(`clientport C "127.0.0.1" 7 1000\nint32 Opened\nthread main(const) Opened = udp.Open(7) + C.Open() - 1 endthread`);
  await eventually(async () => (await variable('Opened')) === -1);
  assert.equal(system.takeOutput().stderr.match(/(UDP port 7|could not be opened): a board in a browser has no network/g).length, 2);

  assert.equal(board.upload(new Uint8Array(9)), false);
  assert.match(system.takeOutput().stderr, /error: .*the bundle/);
  board.stop();
  await assert.rejects(board.request('panel', { target: '/' }), /switched off/);
});
