// Runs each program of tests/language/run on the small chip in QEMU, pauses it where the virtual
// board would end it, and compares their variables.
import assert from 'node:assert/strict';
import test from 'node:test';
import { languageCases } from '../support/cases.mjs';
import { dscOk } from '../support/dsc.mjs';
import { SMALL, startQemu } from './qemu.mjs';

for (const { name, file, board: model, duration, expected } of languageCases('run')) {
  test(`runs ${name} as the virtual board does`, async (t) => {
    const board = await startQemu(t, { project: file, flags: [...SMALL, '--board', model, '--stop-at', duration ?? 'idle'] });
    const virtual = await dscOk(['run', file, '--board', model, '--virtual', '--dump', ...(duration ? ['--for', duration] : [])]);
    await board.reaches('paused');
    assert.deepEqual(await board.values(...Object.keys(expected)), expected);
    assert.deepEqual(await board.values(), JSON.parse(virtual.stdout));
  });
}
