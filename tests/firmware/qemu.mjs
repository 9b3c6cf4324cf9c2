// A board in QEMU for one test, started as a user starts it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import readline from 'node:readline';
import { boardOn } from '../support/board.mjs';
import { BUILD, ROOT, defer, eventually, launch, temporaryFolder } from '../support/dsc.mjs';

export const QEMU_BOARD = path.join(ROOT, 'scripts/qemu-board');
export const FIRMWARE_ELF = path.join(BUILD, 'firmware/cortex-m.elf');

export const SMALL = ['--chip', 'small'];

// `name` is 4.99, small-4.99, or a fault in faulty.c.
export const testFirmware = (name) => path.join(BUILD, `tests/cortex-m-${name}.bin`);

// Has QEMU's monitor carry out one command, and gives what it printed.
async function askMonitor(place, command) {
  const socket = net.connect(place);
  await once(socket, 'connect');
  const requests = [{ execute: 'qmp_capabilities' }, { execute: 'human-monitor-command', arguments: { 'command-line': command }, id: 1 }];
  socket.write(requests.map((request) => JSON.stringify(request)).join('\n'));
  for await (const line of readline.createInterface({ input: socket })) {
    if (JSON.parse(line).id !== 1) continue;
    socket.destroy();
    return JSON.parse(line).return;
  }
  throw new Error(`QEMU did not answer ${command}`);
}

// The board is blank, unless a project is given. Its folder's name would trip a careless script.
export async function startQemu(t, { project, flags = [], env } = {}) {
  const folder = temporaryFolder(t);
  const state = path.join(folder, 'a board, é');
  const monitor = path.join(folder, 'monitor');
  const board = { ...boardOn(path.join(state, 'usb')), state, flash: path.join(state, 'flash.bin') };
  let qemu;

  board.powerOn = async (...moreFlags) => {
    qemu = launch(QEMU_BOARD, ['--state', state, ...moreFlags, '--', '-qmp', `unix:${monitor},server=on,wait=off`], { env });
    await eventually(() => fs.existsSync(board.port) || qemu.child.exitCode !== null);
    assert.equal(qemu.child.exitCode, null, qemu.stderr);
    await eventually(board.info);
  };
  board.cutPower = () => qemu.stop('SIGKILL');
  board.readWords = async (address, count) => {
    const dump = await askMonitor(monitor, `xp /${count}wx ${address}`);
    return dump.match(/0x[0-9a-f]{8}/g).map(Number);
  };
  board.readMemory = async (address, size) => {
    const dump = path.join(folder, 'memory');
    await askMonitor(monitor, `pmemsave ${address} ${size} "${dump}"`);
    return fs.readFileSync(dump);
  };
  board.reaches = (wanted) => eventually(async () => (await board.info()).state === wanted, `the state ${wanted}`);

  defer(t, board.cutPower);
  await board.powerOn(...flags);
  if (project) await board.upload(project);
  return board;
}
