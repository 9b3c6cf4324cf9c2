// What becomes of sleeps and ticks after a time in which the program could not run.
import assert from 'node:assert/strict';
import test from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBoard } from '../../support/board.mjs';
import { eventually, project } from '../../support/dsc.mjs';
import { PULSE, hold, timeSkippedBy } from '../../support/lost_time.mjs';
import { firmwareOf } from '../../support/processes.mjs';

const STOP_MS = 11_000;

test('time for which the firmware was stopped counts towards a pulse, skips ticks and is logged', async (t) => {
  const board = await startBoard(t, { project: project(t, PULSE) });
  const firmware = firmwareOf(board.process);
  const skippedMs = await timeSkippedBy(board, () => {
    process.kill(firmware, 'SIGSTOP');
    return sleep(STOP_MS).finally(() => process.kill(firmware, 'SIGCONT'));
  });
  assert.ok(skippedMs > STOP_MS - 1000, `${skippedMs} ms of the pulse passed without ticks`);
  await eventually(() => /could not run for \d+ s.*missed ticks are skipped/.test(board.process.stderr));
});

test('time for which the program was held counts towards a pulse', async (t) => {
  const board = await startBoard(t, { project: project(t, PULSE) });
  const skippedMs = await timeSkippedBy(board, () => hold(t, board, 1500));
  assert.ok(skippedMs > 1000, `${skippedMs} ms of the pulse passed without ticks`);
});
