// An emulated board for one test.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { BUILD, DSC, NATIVE_DSC, assertNoSanitizerReport, defer, dscOk, eventually, launch, temporaryFolder } from './dsc.mjs';
import { reservePort } from './ports.mjs';

// A board's first upload is the costliest step of most tests. Those of one file take turns,
// since a crowd of them on a busy machine would outlast the link's time limits.
let lastUpload = Promise.resolve();
function inTurn(upload) {
  const result = lastUpload.then(upload);
  lastUpload = result.catch(() => {});
  return result;
}

export const FIRMWARE = path.join(BUILD, 'firmware/posix.bin');
// The npm package holds no firmware, so it is given the one that the native dsc would send.
export const FIRMWARE_FLAGS = DSC === NATIVE_DSC ? [] : ['--firmware', FIRMWARE];
const withFirmware = (flags) => (flags.some((flag) => /^--(no-)?firmware$/.test(flag)) ? flags : [...flags, ...FIRMWARE_FLAGS]);

// The commands of dsc that reach whatever board is on `port`.
export function boardOn(port) {
  const json = async (...args) => JSON.parse((await dscOk([...args, '--port', port, '--format', 'json'])).stdout);
  return {
    port,
    info: () => json('info'),
    upload: async (what, ...flags) => (await json('upload', what, ...withFirmware(flags))).boards[0],
    values: (...names) => json('get', ...names),
    get: async (name) => (await json('get', name))[name],
    set: (...assignments) => dscOk(['set', ...assignments, '--port', port]),
  };
}

// Starts `dsc emu` on free ports. If a project is given, it is running once this returns.
export async function startBoard(t, { project, model = 'dS2824', flags = [], env, folder = temporaryFolder(t) } = {}) {
  const board = { ...boardOn(path.join(folder, 'usb')), state: path.join(folder, 'state') };
  const ports = { http: await reservePort(t), tcp: await reservePort(t) };

  // After `process.stop()` it starts the same board again, on the same ports.
  board.start = async (...moreFlags) => {
    fs.rmSync(board.port, { force: true });
    const place = ['--state', board.state, '--pty', board.port, '--http', `${ports.http}`, '--tcp', `${ports.tcp}`];
    const emulator = launch(NATIVE_DSC, ['emu', '--board', model, ...place, ...flags, ...moreFlags], { env });
    board.process = emulator;
    defer(t, async () => assertNoSanitizerReport((await emulator.stop()).stderr));
    await eventually(() => fs.existsSync(board.port) || emulator.child.exitCode !== null);
    assert.equal(emulator.child.exitCode, null, emulator.stderr);
    const { http, tcp } = await board.info();
    Object.assign(ports, { http, tcp });
    Object.assign(board, { http, tcp, url: `http://127.0.0.1:${http}` });
  };

  await board.start();
  // The native dsc sends the firmware sooner than the npm package does.
  if (project) await inTurn(() => dscOk(['upload', project, '--port', board.port], { program: NATIVE_DSC }));
  return board;
}

// Sends one message on a new connection, and gives the first bytes that come back.
export function ask(port, message) {
  return new Promise((resolve, reject) => {
    const socket = net.connect(port, '127.0.0.1', () => socket.write(message));
    socket.setTimeout(30_000, () => socket.destroy(new Error(`no reply from port ${port}`)));
    socket.once('data', (reply) => {
      socket.destroy();
      resolve(reply);
    });
    socket.on('error', reject).on('end', () => resolve(Buffer.alloc(0)));
  });
}
