// Which signals stop an emulated board, and what becomes of its real relays.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { boardOn } from '../../support/board.mjs';
import { NATIVE_DSC, eventually, project, temporaryFolder } from '../../support/dsc.mjs';
import { firmwareOf, start } from '../../support/processes.mjs';
import { modbusTcpDevice } from '../../support/relay_devices.mjs';

// A terminal signals the bootloader and its firmware alike.
async function heatAndSignal(t, handling, signal) {
  const device = await modbusTcpDevice(t);
  const folder = temporaryFolder(t);
  const board = boardOn(path.join(folder, 'usb'));
  const place = ['--state', path.join(folder, 'state'), '--pty', board.port, '--http', '0', '--tcp', '0'];
  const emulator = start(t, [handling, NATIVE_DSC, 'emu', '--board', 'dS2824', ...place, '--io', device.target], 'env');
  await eventually(() => fs.existsSync(board.port));
  await board.upload(project(t, 'digitalport Heater 1\nthread main(const) Heater = on endthread'));
  await eventually(() => device.relays === 1);
  for (const id of [emulator.child.pid, firmwareOf(emulator)]) process.kill(id, signal);
  return { device, board, emulator };
}

for (const signal of ['SIGHUP', 'SIGQUIT']) {
  test(`${signal} switches the relays off`, async (t) => {
    const { device, emulator } = await heatAndSignal(t, `--default-signal=${signal}`, signal);
    assert.deepEqual([(await emulator.done).status, device.relays], [0, 0]);
  });
}

test('under nohup, a hang-up leaves the board running', async (t) => {
  const { device, board } = await heatAndSignal(t, '--ignore-signal=SIGHUP', 'SIGHUP');
  const rounds = device.rounds + 5;
  await eventually(() => device.rounds >= rounds);
  assert.deepEqual([(await board.info()).state, device.relays], ['running', 1]);
});
