// Files that version 1 of each format wrote must open whole, for ever. They are never made again.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { gunzipSync } from 'node:zlib';
import { startBoard } from '../support/board.mjs';
import { ROOT, dscFails, dscOk, temporaryFolder } from '../support/dsc.mjs';

const KEPT = path.join(ROOT, 'tests/fixtures/format-1');
const BUNDLE = path.join(KEPT, 'kept.dsz');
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
  await dscOk(['config', 'load', path.join(KEPT, 'settings.json')]);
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
  await startBoard(t, { project: BUNDLE });
  await dscFails(['config', 'load', path.join(folder, 'new.json')], 1, /settings format 2, from a newer version of dsc/);
});
