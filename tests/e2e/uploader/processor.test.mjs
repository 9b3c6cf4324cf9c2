// A board gets firmware for its own processor or none. tests/arm does the same with real arm boards.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { BUILD, DSC, dscFails, eventually, launch, project, temporaryFolder, writeFiles } from '../../support/dsc.mjs';
import { start } from '../../support/processes.mjs';
import { RELEASED_DSC, RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

const NATIVE = { x64: 'amd64', arm64: 'arm64', arm: 'armhf' }[process.arch];
const FIRMWARE = fs.readFileSync(path.join(BUILD, 'firmware/posix.bin'));
const program = (value) => `int32 Version\nthread main(const)\n Version = ${value}\nendthread`;

// The same firmware, with the ELF header of another processor.
const FOREIGN = Buffer.from(FIRMWARE);
FOREIGN.writeUInt16LE(243, 18);

// Gives a function that uploads with a copy of dsc beside which these firmwares are installed.
function dscWith(t, firmwares) {
  const home = temporaryFolder(t);
  writeFiles(path.join(home, 'firmware'), firmwares);
  fs.copyFileSync(DSC, path.join(home, 'dsc'));
  return async (folder, port) => {
    const result = await launch(path.join(home, 'dsc'), ['upload', folder, '--port', port, '--format', 'json'], { timeout: 120_000 }).done;
    return { ...result, ...JSON.parse(result.stdout).boards[0] };
  };
}

describe("a board's processor", { concurrency: 2 }, () => {
  test('is named by the bootloader and the firmware, and chooses among the installed firmwares', async (t) => {
    const board = await startBoard(t);
    const folder = project(t, program(1));
    assert.equal((await board.info()).processor, NATIVE);

    const blank = await dscWith(t, { 'posix.bin': FOREIGN })(folder, board.port);
    assert.match(blank.error, new RegExp(`has no firmware yet, so install the package dsc-firmware-${NATIVE}`));
    assert.deepEqual([blank.status, blank.sent], [3, 0]);

    const sent = await dscWith(t, { 'posix.bin': FOREIGN, [`posix-${NATIVE}.bin`]: FIRMWARE })(folder, board.port);
    assert.deepEqual([sent.ok, sent.changed[0], sent.firmware_note, sent.stderr], [true, 'firmware', null, '']);
    const { processor, platform, state } = await board.info();
    assert.deepEqual([processor, platform, state], [NATIVE, 'posix', 'running']);
  });

  for (const [age, flags, options] of [['current', [], {}], ['released', ['--firmware', RELEASED_FIRMWARE], needsRelease]]) {
    test(`keeps its ${age} firmware when there is none for it, and refuses another's`, options, async (t) => {
      const board = await startBoard(t);
      const folder = project(t, program(1), { 'foreign.bin': FOREIGN });
      await board.upload(folder, ...flags);
      for (const [version, firmwares] of [[2, { 'posix.bin': FOREIGN }], [3, {}]]) {
        const kept = await dscWith(t, firmwares)(writeFiles(folder, { 'app.dsi': program(version) }), board.port);
        assert.match(kept.stderr, new RegExp(`note: .*keeps its own firmware, since this dsc has none for ${NATIVE}`));
        assert.ok(kept.stderr.includes(kept.firmware_note));
        assert.deepEqual([kept.status, kept.changed.includes('firmware')], [0, false]);
        await eventually(async () => (await board.get('Version')) === version);
      }
      const refusal = new RegExp(`for the riscv64 processor, but the board's is ${NATIVE}; nothing was written`);
      await dscFails(['upload', folder, '--port', board.port, '--firmware', path.join(folder, 'foreign.bin')], 3, refusal);
      assert.match((await dscWith(t, { [`posix-${NATIVE}.bin`]: FOREIGN })(folder, board.port)).error, refusal);
      assert.equal((await board.info()).uploads, 3);
    });
  }

  test('is guessed aloud for a blank released bootloader, and read from its flash afterwards', needsRelease, async (t) => {
    const folder = project(t, program(1), { 'foreign.bin': FOREIGN });
    const port = path.join(folder, 'usb');
    const boot = async (...flags) => {
      const emulator = start(t, ['emu', '--board', 'dS2824', '--state', path.join(folder, 'state'), '--pty', port, ...flags], RELEASED_DSC);
      await eventually(() => fs.existsSync(port));
      return emulator;
    };
    const first = await boot();
    const guessed = await dscWith(t, { 'posix.bin': FIRMWARE })(folder, port);
    assert.match(guessed.stderr, new RegExp(`does not name its processor, so it was taken for ${NATIVE}`));
    assert.equal(guessed.status, 0);
    await first.stop();
    await boot('--bootloader');
    await dscFails(['upload', folder, '--port', port, '--firmware', path.join(folder, 'foreign.bin')], 3, /for the riscv64 processor/);
  });

  test('does not disturb the released dsc', needsRelease, async (t) => {
    const board = await startBoard(t);
    const folder = project(t, program(1));
    for (const prepare of [() => {}, () => board.upload(folder)]) {
      await prepare();
      const { status, stdout, stderr } = await launch(RELEASED_DSC, ['upload', folder, '--port', board.port], { timeout: 120_000 }).done;
      assert.match(stdout, /updated the firmware/, stderr);
      assert.equal(status, 0);
    }
  });
});
