// The relay controller on each model, and its website as other programs use it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { dscOk, eventually } from '../../support/dsc.mjs';
import { CONTROLLER, configure, relaysOn } from '../../support/examples.mjs';

const { board: usual, boards } = JSON.parse(fs.readFileSync(path.join(CONTROLLER, 'dsc.json'), 'utf8'));

test('the controller gives no warning on any of the eight models', async () => {
  assert.equal(new Set(boards).size, 8);
  await dscOk(['check', CONTROLLER, '--all-boards', '-Wportability', '-Werror']);
});

// The tests of `dsc test` run every example on its usual board.
for (const board of boards.filter((each) => each !== usual)) {
  test(`the controller passes its tests on a ${board}`, async () => {
    const { stdout, stderr } = await dscOk(['test', CONTROLLER, '--board', board]);
    assert.match(stdout + stderr, /^\d{3,} passed, 0 failed$/m);
  });
}

test('a client finds the command in the page, and its switching is obeyed in order', async (t) => {
  const board = await configure(await startBoard(t, { project: CONTROLLER, model: 'dS378' }));
  const get = async (address) => {
    const reply = await fetch(`${board.url}/${address}`);
    assert.equal(reply.status, 200, address);
    return reply.text();
  };
  const [, press] = /(dscript\.cgi\?V\d{1,6}=)1["']/.exec(await get('index.htm'));
  await get(`${press}3`);
  await eventually(async () => (await relaysOn(board)).join() === '3');

  const lines = (await get('index.xml')).match(/(?<=<)(IO|AD)\w+/g);
  assert.deepEqual(lines, [1, 2, 3, 4, 5, 6, 7].flatMap((line) => [`IO${line}`, `IO${line}_s`]));

  const [on, off] = (await get('clients.htm')).match(/dscript\.cgi\?V\d+=/g);
  for (const relay of [1, 2, 3, 4]) {
    for (const command of relay % 2 ? [on, on, off] : [off, off, on]) await get(command + relay);
  }
  await eventually(async () => (await relaysOn(board)).join() === '2,4');
});
