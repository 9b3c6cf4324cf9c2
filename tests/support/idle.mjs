// Tells a firmware that waits from one that spins.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from './dsc.mjs';

const SETTLE_MS = 1000;
const SAMPLES = 8;

// A process's state, such as S for asleep or R for ready to run, and its parent's id.
function statusOf(pid) {
  try {
    const [state, parent] = fs.readFileSync(`/proc/${pid}/stat`, 'latin1').replace(/^.*\) /s, '').split(' ');
    return { state, parent: Number(parent) };
  } catch {
    return {}; // It has just ended.
  }
}

// Passes once the firmware is found asleep several times in a row. One that spins is always ready to
// run, however little of the processor a busy machine gives it.
export async function assertIdle(board) {
  const firmware = fs.readdirSync('/proc').find((name) => /^\d+$/.test(name) && statusOf(name).parent === board.process.child.pid);
  let streak = 0;
  await sleep(SETTLE_MS);
  await eventually(() => (streak = statusOf(firmware).state === 'S' ? streak + 1 : 0) >= SAMPLES, 'the firmware sleeps');
}
