// How the Cortex-M firmware answers over the link: to a debugger that dies, to `dsc set` and to a hold.
import assert from 'node:assert/strict';
import test from 'node:test';
import { dscFails, dscOk, project } from '../support/dsc.mjs';
import { LINK, bareHost } from '../support/link.mjs';
import { PULSE, hold, timeSkippedBy } from '../support/lost_time.mjs';
import { startQemu } from './qemu.mjs';

const SOURCE = 'flexport Sensor 1 analogref5\nflint16 Limit\nthread main(const) endthread';

test("a dead debugger's pause is ended, but one that was asked for at power-on is kept", async (t) => {
  const board = await startQemu(t, { project: project(t, SOURCE) });
  const host = await bareHost(t, board.port);
  await host.ask(LINK.DEBUG_PAUSE);
  await host.die();
  assert.match((await dscOk(['get', 'Limit', '--port', board.port])).stderr, /paused by a debugger .* now runs again/);
  await board.cutPower();
  await board.powerOn('--stop-at', '1ms');
  await board.reaches('paused');
  assert.match((await board.set('Limit=1')).stderr, /is stopped/);
  assert.equal((await board.info()).state, 'paused');
});

test('a set refuses an analogue input, and its settings outlast a power cut', async (t) => {
  const board = await startQemu(t, { project: project(t, SOURCE) });
  await dscFails(['set', 'Sensor=230', '--port', board.port], 1, /Sensor is an analogue input, and can only be read/);
  await board.set('Limit=180');
  await board.cutPower();
  await board.powerOn();
  assert.equal(await board.get('Limit'), 180);
});

test('a hold does not lengthen a pulse', async (t) => {
  const board = await startQemu(t, { project: project(t, PULSE) });
  const skippedMs = await timeSkippedBy(board, () => hold(t, board, 3000));
  assert.ok(skippedMs > 1000, `${skippedMs} ms of the pulse passed without ticks`);
});
