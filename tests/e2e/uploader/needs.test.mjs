// A program that uses a built-in which its firmware lacks is refused by name, with nothing written.
import assert from 'node:assert/strict';
import test from 'node:test';
import { FIRMWARE, startBoard } from '../../support/board.mjs';
import { dscFails, eventually, project } from '../../support/dsc.mjs';
import { RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

const USING = 'int32 n\nthread main(const) n = system.Uptime + system.ClockIsSet + 1 endthread';
const NOT_USING = `int32 n int8 list[7]
  function int32 Unused() return system.Uptime endfunction
  function int32 Count(int8 v[1]) return v.Size endfunction
  thread main(const) n = Count(list) endthread`;
const NAMED = 'uses `system.Uptime`, `system.ClockIsSet`, which the';

test('the firmware that will run decides, and not the bootloader or the one before', needsRelease, async (t) => {
  const board = await startBoard(t);
  const folder = project(t, USING);
  const refused = async (flags, words) => {
    const before = (await board.info()).uploads;
    await dscFails(['upload', folder, '--port', board.port, ...flags], 3, new RegExp(`${NAMED} ${words}.*nothing was written`));
    assert.equal((await board.info()).uploads, before);
  };
  const holdInBootloader = async () => {
    await board.process.stop();
    await board.start('--bootloader');
  };
  const KEPT = 'firmware on the board does not have; to replace that, leave out --no-firmware';

  await refused(['--firmware', RELEASED_FIRMWARE], 'posix firmware in .*posix.bin does not have');
  await board.upload(project(t, NOT_USING), '--firmware', RELEASED_FIRMWARE);
  assert.equal(await board.get('n'), 7);
  await refused(['--no-firmware'], KEPT);
  await holdInBootloader();
  await refused(['--no-firmware'], KEPT);

  await board.upload(project(t, NOT_USING), '--firmware', FIRMWARE);
  await refused(['--firmware', RELEASED_FIRMWARE], 'posix firmware in');
  await holdInBootloader();
  await board.upload(folder, '--no-firmware');
  await eventually(async () => (await board.get('n')) >= 2);

  await board.upload(project(t, NOT_USING), '--firmware', RELEASED_FIRMWARE);
  await board.upload(folder, '--firmware', FIRMWARE);
  await eventually(async () => (await board.get('n')) >= 2);
});
