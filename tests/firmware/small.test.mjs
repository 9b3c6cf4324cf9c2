// The port within 512 KiB of flash and 32 KiB of RAM.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { BUILD, dscFails, dscOk, eventually, launch, project } from '../support/dsc.mjs';
import { QEMU_BOARD, SMALL, startQemu } from './qemu.mjs';

const KIB = 1024;
const RAM_START = 0x20000000;
const isZero = (bytes) => bytes.every((byte) => byte === 0);
// Names and numbers that neither compress nor repeat.
const scattered = (i) => Math.imul(i + 1, 0x9e3779b1) >>> 1;
const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

test('a program that fills the chip runs, and nothing beyond the chip is touched', async (t) => {
  const filler = (version) => project(t, `flint8 Saved[4096] int8 Table[17000] int32 Sum int32 Done
    thread main(const)
      int32 i
      for i = 0 to 16999 Table[i] = 1 Sum += Table[i] next
      for i = 1 to 1500 log.Write("line " ~ i ~ " of version ${version}") next
      Saved[4095] += 1
      Done = ${version}
    endthread`);
  const board = await startQemu(t, { flags: SMALL });
  for (const version of [1, 2]) {
    await board.upload(filler(version));
    await eventually(async () => (await board.get('Done')) === version);
  }
  assert.deepEqual(await board.values('Sum', 'Saved[4095]'), { Sum: 17000, 'Saved[4095]': 2 });
  assert.match((await dscOk(['log', '--port', board.port])).stdout, /,line 1500 of version 2\r\n$/);
  assert.match((await dscOk(['info', '--port', board.port])).stdout, /cortex-m-small[^]*of 98304 bytes[^]*Flash +4096 of 4096 bytes/);

  assert.ok(isZero(await board.readMemory(RAM_START + 32 * KIB, 4064 * KIB)), 'RAM past 32 KiB');
  assert.ok(isZero(await board.readMemory(12 * KIB, 48 * KIB)), 'code past the bootloader');
  assert.ok(isZero(await board.readMemory((64 + 40) * KIB, 1024 * KIB)), 'code past the firmware');
  assert.ok(isZero(fs.readFileSync(board.flash).subarray((512 - 12 - 40) * KIB)), 'flash past the store and the log');
});

test('what does not fit is refused by name, before anything is written', async (t) => {
  const board = await startQemu(t, { flags: SMALL });
  const refused = (message, source) => dscFails(['upload', project(t, source), '--port', board.port], 3, message);
  const main = 'thread main(const) endthread';
  await refused(/flash variables take 4100 bytes, and this board has room for 4096; nothing was written/, `flint8 Saved[4100] ${main}`);
  await refused(/in RAM, the variables, serial FIFOs and stacks take \d+ bytes, and this board has room for 22528/, `int8 Table[22600] ${main}`);
  await refused(/serial FIFOs and stacks take 24\d\d\d bytes/, `serialport Line 1 12000 12000\n${main}`);
  await refused(/the bytecode takes \d+ bytes, and this board has room for 98304/, `int32 x thread main(const) ${lines(20000, (i) => `x += ${scattered(i)}`)} endthread`);
  await refused(/names take \d+ bytes, and this board has room for 32768/, `${lines(5000, (i) => `int8 v${scattered(i)}_${scattered(-i - 9)}`)} ${main}`);
  await dscFails(['upload', project(t, main), '--port', board.port, '--firmware', path.join(BUILD, 'firmware/cortex-m.bin')], 3, /firmware for the cortex-m port/);
  assert.ok(isZero(fs.readFileSync(board.flash)));
});

test('a folder keeps its chip', async (t) => {
  const board = await startQemu(t, { flags: SMALL });
  await board.cutPower();
  const { status, stderr } = await launch(QEMU_BOARD, ['--state', board.state, '--chip', 'large']).done;
  assert.deepEqual([status, /holds a small chip/.test(stderr)], [3, true]);
});

test('a port with no names keeps the settings of the same program, and never guesses for another', async (t) => {
  const build = path.join(BUILD, 'tests/nameless');
  const firmware = ['--firmware', path.join(build, 'firmware/cortex-m-small.bin')];
  const counter = (more) => project(t, `${more} eeint32 Boots int32 Ignored
    thread main(const) Boots += 1 log.Write("" ~ Boots) if Boots == 1 Ignored = system.Restart endthread`);
  const board = await startQemu(t, { flags: SMALL, env: { DSC_BUILD: build } });
  const logs = (boots) => eventually(async () => (await dscOk(['log', '--port', board.port])).stdout.match(/\d+(?=\r)/g).slice(1).join() === boots, boots);
  await board.upload(project(t, 'thread main(const) endthread'), ...firmware);
  assert.deepEqual((await board.upload(counter(''), ...firmware)).changed, ['program', 'settings']);
  await logs('1,2');
  assert.deepEqual((await board.upload(counter(''), ...firmware)).changed, []);
  await dscFails(['get', 'Boots', '--port', board.port], 3, /no room for a program's names/);
  await dscFails(['upload', counter('eeint32 First'), '--port', board.port, ...firmware], 3, /keeps no names.*--erase/);
  await board.upload(counter('eeint32 First'), '--erase', ...firmware);
  await logs('1,2,1,2');
});
