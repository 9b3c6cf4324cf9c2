// Uploads to the Cortex-M port in QEMU, with firmware that fails and with the power cut partway.
import assert from 'node:assert/strict';
import crypto from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { BUILD, DSC, defer, dscFails, eventually, launch, project, temporaryFolder } from '../support/dsc.mjs';
import { tappedPort } from '../support/lines.mjs';
import { FIRMWARE_ELF, SMALL, startQemu, testFirmware } from './qemu.mjs';

// The two versions keep their setting in different places, so that every part of an upload differs.
const versioned = (t, version) => project(t, `${version === 1 ? 'eeint16' : 'flint32'} Limit int32 version int32 minor
  thread main(const) minor = system.VerMinor version = ${version} endthread`);
const OLD = { Limit: 300, version: 1, minor: 14 };
const NEW = { Limit: 300, version: 2, minor: 99 };

async function settledValues(board) {
  await eventually(() => board.get('version'));
  return board.values();
}

async function configuredBoard(t, flags) {
  const board = await startQemu(t, { project: versioned(t, 1), flags });
  await board.set('Limit=300');
  return board;
}

test('a blank board gets firmware and program, and the same again writes nothing', async (t) => {
  const board = await startQemu(t, { flags: ['--board', 'ds378'] });
  const blank = await board.info();
  assert.deepEqual([blank.state, blank.platform, blank.board, blank.firmware], ['bootloader', 'cortex-m', 'dS378', null]);
  const source = path.join(versioned(t, 1), 'app.dsi');
  assert.deepEqual((await board.upload(source, '--board', 'dS378')).changed, ['firmware', 'program', 'names', 'settings']);
  assert.deepEqual(await settledValues(board), { ...OLD, Limit: 0 });
  const before = fs.readFileSync(board.flash);
  assert.deepEqual((await board.upload(source, '--board', 'dS378')).changed, []);
  assert.ok(fs.readFileSync(board.flash).equals(before));
  await board.cutPower();
  await board.powerOn();
  const { state, board: model, mac } = await board.info();
  assert.deepEqual([state, model, mac], ['running', 'dS378', blank.mac]);
});

test('firmware goes up and down, and the settings stay', async (t) => {
  const board = await configuredBoard(t);
  assert.equal((await board.upload(versioned(t, 2), '--firmware', testFirmware('4.99'))).firmware, '4.99');
  assert.deepEqual(await settledValues(board), NEW);
  assert.equal((await board.upload(versioned(t, 1))).firmware, '4.14');
  assert.deepEqual(await settledValues(board), OLD);
});

test('the ELF file serves as firmware too', async (t) => {
  const board = await startQemu(t);
  assert.equal((await board.upload(versioned(t, 1), '--firmware', FIRMWARE_ELF)).firmware, '4.14');
  assert.equal((await settledValues(board)).version, 1);
});

test('what the port cannot run is refused before anything is written', async (t) => {
  const board = await startQemu(t);
  const refused = (message, ...args) => dscFails(['upload', ...args, '--port', board.port], 3, message);
  const main = (body) => `string s[64] thread main(const) ${body} endthread`;
  const threads = (count) => project(t, Array.from({ length: count - 1 }, (_, i) => `thread T${i}(100) endthread\n`).join('') + main(''));
  await refused(/uses the network, which the cortex-m firmware does not have/, project(t, main('tcpip.Write(s, 1)')));
  await refused(/uses `udp.Open`, which the cortex-m firmware.* does not have/, project(t, main('udp.Open(7)')));
  await refused(/uses `client.Open`, which/, project(t, `clientport C "peer" 7 100\n${main('C.Open()')}`));
  await refused(/uses AES/, project(t, `aes.key "0123456789abcdef0123456789abcdef"\n${main('aes.encrypt(s, 16)')}`));
  await refused(/has a website/, project(t, main(''), { 'web/index.htm': 'hello' }));
  await refused(/has 33 threads, and the cortex-m firmware runs 32/, threads(33));
  await refused(/firmware for the posix port/, versioned(t, 1), '--firmware', path.join(BUILD, 'firmware/posix.bin'));
  assert.ok(fs.readFileSync(board.flash).every((byte) => byte === 0));
  await board.upload(threads(32));
});

const markedNoise = (t) => {
  const noise = crypto.createHash('shake256', { outputLength: 2000 }).update('noise').digest();
  return path.join(temporaryFolder(t, { 'noise.bin': Buffer.concat([noise, Buffer.from('@(#)dsc firmware cortex-m 4.50\0')]) }), 'noise.bin');
};

for (const fault of ['crash', 'hang', 'overflow', 'unaligned', 'noise']) {
  test(`firmware that fails by ${fault} is rolled back, with its program and settings`, async (t) => {
    const board = await configuredBoard(t);
    const firmware = fault === 'noise' ? markedNoise(t) : testFirmware(fault);
    await dscFails(['upload', versioned(t, 2), '--firmware', firmware, '--port', board.port], 3, /rolled back/);
    assert.deepEqual(await settledValues(board), OLD);
    assert.match((await board.info()).notice, /rolled back/);
  });
}

test('a first firmware that fails leaves the board ready for another', async (t) => {
  const board = await startQemu(t);
  await dscFails(['upload', versioned(t, 1), '--firmware', testFirmware('crash'), '--port', board.port], 3, /rolled back/);
  assert.equal((await board.upload(versioned(t, 1))).firmware, '4.14');
});

test('firmware that keeps crashing after it is confirmed gives way to the bootloader', async (t) => {
  const board = await configuredBoard(t);
  await dscFails(['upload', versioned(t, 2), '--firmware', testFirmware('relapse'), '--port', board.port], 3, /did not start/);
  assert.equal((await board.info()).state, 'bootloader');
  await board.upload(versioned(t, 1));
  assert.deepEqual(await settledValues(board), OLD);
});

test('damaged firmware is not started, and an upload mends it', async (t) => {
  const board = await configuredBoard(t);
  await board.upload(versioned(t, 2));
  await board.cutPower();
  const flash = fs.readFileSync(board.flash);
  flash[flash.indexOf('dsc firmware') + 5000] ^= 1;
  fs.writeFileSync(board.flash, flash);
  await board.powerOn();
  const { state, notice } = await board.info();
  assert.deepEqual([state, notice], ['bootloader', 'the flash is damaged; upload again']);
  assert.deepEqual((await board.upload(versioned(t, 2))).changed, ['firmware', 'settings']);
  assert.deepEqual(await settledValues(board), { ...NEW, minor: 14 });
});

const [WRITE, COPY, FINISH, HOLD, COMMIT] = [4, 5, 6, 7, 9];

// Uploads the new version through a tap, and kills QEMU just after the `nth` frame with `command`.
async function uploadUntilCut(t, board, firmware, command, nth) {
  let cut;
  let seen = 0;
  let sinceZero = 0;
  const wasCut = new Promise((resolve) => (cut = () => resolve(board.cutPower())));
  // In COBS, a frame's command is the second byte after a zero.
  const toBoard = (pass) => (bytes) => {
    const passed = [];
    for (const byte of bytes) {
      if (seen === nth && sinceZero === 0) break;
      passed.push(byte);
      sinceZero = byte ? sinceZero + 1 : 0;
      if (sinceZero === 2 && byte === command) seen++;
    }
    if (passed.length) pass(Buffer.from(passed));
  };
  // The board's answer shows that the frame arrived. dsc never hears it.
  const toHost = (pass) => (bytes) => (seen === nth && sinceZero === 0 ? cut() : pass(bytes));
  const filters = [toBoard, toHost];
  const tap = await tappedPort(t, fs.realpathSync(board.port), (pass) => filters.shift()(pass));
  const upload = launch(DSC, ['upload', versioned(t, 2), '--firmware', firmware, '--port', tap.port]);
  defer(t, () => upload.stop());
  await Promise.race([wasCut, upload.done]);
  assert.equal(seen, nth, upload.stderr);
  await upload.stop();
  await board.powerOn();
}

const MOMENTS = {
  'as the firmware is copied': [COPY, 1],
  'as the firmware is written': [WRITE, 2],
  'when the firmware is whole': [FINISH, 1],
  'while the program is held': [HOLD, 1],
  'when every part is whole': [FINISH, 4],
};

// The power is cut on the small chip, where the banks lie closest together.
for (const [moment, [command, nth]] of Object.entries(MOMENTS)) {
  test(`QEMU killed ${moment} comes back with the old version, and takes the new`, async (t) => {
    const board = await configuredBoard(t, SMALL);
    await uploadUntilCut(t, board, testFirmware('small-4.99'), command, nth);
    assert.deepEqual(await settledValues(board), OLD);
    await board.upload(versioned(t, 2), '--firmware', testFirmware('small-4.99'));
    assert.deepEqual(await settledValues(board), NEW);
  });
}

test('QEMU killed at the commit comes back with one whole version', async (t) => {
  const board = await configuredBoard(t, SMALL);
  await uploadUntilCut(t, board, testFirmware('small-4.99'), COMMIT, 1);
  // The kill may fall between the start of the trial and its confirmation.
  const { notice } = await board.info();
  assert.deepEqual(await settledValues(board), notice ? OLD : NEW);
});

test('QEMU killed in its first upload comes back blank', async (t) => {
  const board = await startQemu(t, { flags: SMALL });
  await uploadUntilCut(t, board, testFirmware('small-4.99'), WRITE, 20);
  assert.equal((await board.info()).state, 'bootloader');
  await board.upload(versioned(t, 1));
  assert.deepEqual(await settledValues(board), { ...OLD, Limit: 0 });
});
