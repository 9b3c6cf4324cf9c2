// Starts a process for one test, and finds the firmware's process under an emulator.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { DSC, assertNoSanitizerReport, defer, launch } from './dsc.mjs';

// Starts dsc or another program, and stops it when the test ends.
export function start(t, args, program = DSC) {
  const running = launch(program, args);
  defer(t, async () => assertNoSanitizerReport((await running.stop()).stderr));
  return running;
}

// The process that a running `dsc emu` has booted.
export function firmwareOf({ child: { pid } }) {
  const firmware = Number(fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));
  assert.ok(firmware > 0, 'the emulator has one child');
  return firmware;
}
