// Files that each version of a format wrote must open whole, for ever. They are never made again.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { gunzipSync } from 'node:zlib';
import { FIRMWARE, startBoard } from '../../support/board.mjs';
import { ROOT, dscFails, dscOk, eventually, project, temporaryFolder } from '../../support/dsc.mjs';
import { RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

const KEPT = path.join(ROOT, 'tests/fixtures/format-1');
const BUNDLE = path.join(KEPT, 'kept.dsz');
const SECOND = path.join(ROOT, 'tests/fixtures/format-2');
const PHRASED = path.join(ROOT, 'tests/fixtures/format-bytecode-2/kept.dsz');
const SETTINGS = { Limit: -300, Name: 'Chaudière', Grid: [1, 2, 3, 4], 'Key[0]': -1, 'Key[2]': 7 };
const settingsOf = (board) => board.values(...Object.keys(SETTINGS));

test('a bundle of format 1 runs and serves its site', async (t) => {
  const { Sum, Report, Pump } = JSON.parse((await dscOk(['run', BUNDLE, '--virtual', '--for', '350ms', '--dump'])).stdout);
  assert.deepEqual({ Sum, Report, Pump }, { Sum: 55, Report: 'TICK 03 two', Pump: 1 });
  const board = await startBoard(t, { project: BUNDLE });
  await fetch(`${board.url}/dscript.cgi?V20944=a%3Cb`);
  assert.match(await (await fetch(`${board.url}/index.htm`)).text(), /<p>a&#60;b<\/p>/);
});

test('a settings file of format 1 loads', async (t) => {
  const board = await startBoard(t, { project: KEPT });
  await dscOk(['config', 'load', path.join(KEPT, 'settings.json'), '--port', board.port]);
  assert.deepEqual(await settingsOf(board), SETTINGS);
});

// Real firmware would tie the fixture to one processor, so it holds a stand-in, which is replaced.
test('a state folder of format 1 keeps its identity, program and settings', async (t) => {
  const folder = temporaryFolder(t, {
    'state/board.json': fs.readFileSync(path.join(KEPT, 'board.json')),
    'state/flash.bin': gunzipSync(fs.readFileSync(path.join(KEPT, 'flash.bin.gz'))),
  });
  const board = await startBoard(t, { folder, flags: ['--bootloader'] });
  const { mac, program, notice } = await board.info();
  assert.deepEqual([mac, program, notice], [JSON.parse(fs.readFileSync(path.join(KEPT, 'board.json'))).mac, 'kept', null]);
  assert.deepEqual((await board.upload(BUNDLE)).changed.filter((part) => part !== 'names'), ['firmware']);
  assert.deepEqual(await settingsOf(board), SETTINGS);
});

test('a newer bundle or settings file is refused by name', async (t) => {
  const folder = temporaryFolder(t, { 'new.json': '{"$format": 2}' });
  const repack = 'import sys, zipfile; zipfile.ZipFile(sys.argv[1], "w").writestr("manifest.json", \'{"format": 2}\')';
  execFileSync('/usr/bin/python3', ['-c', repack, path.join(folder, 'new.dsz')]);
  await dscFails(['disasm', path.join(folder, 'new.dsz')], 1, /bundle format 2, from a newer version of dsc/);
  const board = await startBoard(t, { project: BUNDLE });
  await dscFails(['config', 'load', path.join(folder, 'new.json'), '--port', board.port], 1, /settings format 2, from a newer version of dsc/);
});

test('a web image of format 2 fills in its form, and takes it back', async (t) => {
  const bundle = path.join(SECOND, 'kept.dsz');
  assert.equal(execFileSync('unzip', ['-p', bundle, 'web.img']).readUInt16LE(4), 2);
  const board = await startBoard(t, { project: bundle });
  await board.set('Limit=-300', 'Pump=1');
  const page = await (await fetch(`${board.url}/index.htm`)).text();
  assert.match(page, /<input(?=[^>]*name="Limit")[^>]*value="-300"/);
  assert.match(page, /<input(?=[^>]*name="Pump")[^>]*checked/);
  const body = new URLSearchParams('_form=/index.htm&_unchecked=Pump&Limit=25&Name=Hall');
  assert.equal((await fetch(`${board.url}/dscript.cgi`, { method: 'POST', body, redirect: 'manual' })).status, 303);
  assert.deepEqual(await board.values('Limit', 'Name', 'Pump'), { Limit: 25, Name: 'Hall', Pump: 0 });
});

test('a settings file with shapes and roles loads, also once an array has grown and the password is renamed', async (t) => {
  const load = (board) => dscOk(['config', 'load', path.join(SECOND, 'settings.json'), '--port', board.port]);
  const same = await startBoard(t, { project: path.join(SECOND, 'kept.dsz') });
  await load(same);
  assert.deepEqual(await same.values('Limit', 'Name', 'Secret', 'Grid'), { Limit: -300, Name: 'Chaudière', Secret: 'sesame', Grid: [1, 2, 3, 4, 5, 6] });
  const source = 'eeint16 Limit flstring Name[16] flstring Word[16] flint8 Grid[3, 4]\nhtml.password Word\nthread main(const) endthread';
  const changed = await startBoard(t, { project: project(t, source, { 'web/index.htm': 'private' }) });
  await load(changed);
  assert.deepEqual(await changed.values('Word', 'Grid[0,2]', 'Grid[1,0]', 'Grid[1,2]'), { Word: 'sesame', 'Grid[0,2]': 3, 'Grid[1,0]': 4, 'Grid[1,2]': 6 });
});

const PHRASED_VALUES = { Mask: 0b10101101, Total: 720, Report: 'z1=10;z2=30;z3=60;z4=100;z5=150;z6=210;', Last: 6 };

test('bytecode of format 2 runs', async () => {
  assert.equal(execFileSync('unzip', ['-p', PHRASED, 'program.dsb'])[4], 2);
  const values = JSON.parse((await dscOk(['run', PHRASED, '--virtual', '--dump'])).stdout);
  assert.deepEqual(values, { ...values, ...PHRASED_VALUES });
});

test('bytecode of format 2 goes to released firmware as format 1', needsRelease, async (t) => {
  const size = execFileSync('unzip', ['-p', PHRASED, 'program.dsb']).length;
  const board = await startBoard(t);
  const sizeAfter = async (...flags) => {
    await board.upload(PHRASED, ...flags);
    await eventually(async () => (await board.get('Last')) === 6);
    assert.deepEqual(await board.values(...Object.keys(PHRASED_VALUES)), PHRASED_VALUES);
    return (await board.info()).program_bytes;
  };
  const larger = await sizeAfter('--firmware', RELEASED_FIRMWARE);
  assert.ok(larger > size, `${larger} bytes`);
  assert.equal(await sizeAfter('--no-firmware'), larger);
  assert.equal(await sizeAfter('--firmware', FIRMWARE), size);
  assert.equal(await sizeAfter('--no-firmware'), size);
});
