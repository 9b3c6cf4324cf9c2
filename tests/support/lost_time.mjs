// A program with a long pulse, which shows what becomes of time in which it could not run.
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from './dsc.mjs';
import { LINK, bareHost } from './link.mjs';

const PULSE_MS = 600_000;

export const PULSE = `
digitalport Heater 1
int32 handle int32 left int32 ticks
thread Pulse(const) handle = system.ThreadHandle Heater = on threadsleep ${PULSE_MS} Heater = off endthread
thread Count(100) ticks += 1 left = system.SleepTimer(handle) endthread
thread main(const) threadstart Pulse threadstart Count endthread
`;

// How many milliseconds of the pulse pass without ticks because of `interrupt`.
export async function timeSkippedBy(board, interrupt) {
  await eventually(() => board.get('ticks'));
  const before = await board.values('ticks', 'left');
  await interrupt();
  const resumed = await board.get('ticks');
  await eventually(async () => (await board.get('ticks')) > resumed + 1);
  const after = await board.values('ticks', 'left');
  return before.left - after.left - 100 * (after.ticks - before.ticks);
}

export async function hold(t, board, ms) {
  const host = await bareHost(t, board.port);
  await host.ask(LINK.HOLD);
  await sleep(ms);
  await host.ask(LINK.RELEASE);
  await host.die();
}
