// dsc as it is installed, away from the tree that built it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { BUILD, ROOT, defer, eventually, launch, temporaryFolder } from '../support/dsc.mjs';

// The outer make's settings, such as its sanitizers, must not reach an inner one.
const CLEAN = { MAKEFLAGS: '', MAKELEVEL: '', MFLAGS: '' };

async function run(cwd, program, ...args) {
  const { status, stdout, stderr } = await launch(program, args, { cwd, input: '', env: CLEAN }).done;
  assert.equal(status, 0, `${program} ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout + stderr;
}

async function assertWorks(t, dsc) {
  const cwd = temporaryFolder(t);
  await run(cwd, dsc, 'new', 'gate');
  await run(cwd, dsc, 'add', '--project', 'gate', 'modbus_rtu');
  await run(cwd, dsc, 'build', 'gate');
  const emulator = launch(dsc, ['emu', '--board', 'dS2824', '--state', 'state', '--pty', 'usb', '--http', '0'], { cwd });
  defer(t, () => emulator.stop());
  await eventually(() => fs.existsSync(path.join(cwd, 'usb')));
  assert.match(await run(cwd, dsc, 'upload', 'gate/build/gate.dsz', '--port', 'usb'), /updated the firmware.*running/);
}

const filesIn = (folder) => fs.readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => !entry.isDirectory()).map(({ name }) => name);

test('a fresh copy builds without a warning, and its install, .deb and demo work', async (t) => {
  const work = temporaryFolder(t);
  const [source, staged, moved, unpacked] = ['source', 'staged', 'moved tree', 'unpacked'].map((name) => path.join(work, name));
  fs.cpSync(ROOT, source, { recursive: true, filter: (name) => !['build', 'node_modules', '.git'].includes(path.basename(name)) && name !== BUILD });
  assert.doesNotMatch(await run(source, 'make', '-j2', 'CC=clang', 'CFLAGS=-O1', 'install', `DESTDIR=${staged}`, 'PREFIX=/opt/dsc'), /warning(?!s\/)/);
  await run(source, 'make', 'deb');
  assert.match(await run(source, 'make', 'demo'), /Fetched http:\/\/127\.0\.0\.1:\d+\/index\.htm: [1-9]\d* bytes/);

  const installed = filesIn(staged);
  for (const name of ['dsc', 'posix.bin', 'dsc.1', 'dscript.7', '_dsc', 'dsc.bash', '60-dsc.rules', 'dsc-board.service']) assert.ok(installed.includes(name), name);
  const library = (folder) => fs.readdirSync(folder).filter((name) => name.endsWith('.dsi'));
  assert.ok(library(path.join(staged, 'opt/dsc/share/dsc/lib')).includes('modbus.dsi'));
  assert.deepEqual(library(path.join(staged, 'opt/dsc/share/dsc/lib')), library(path.join(ROOT, 'lib')));
  for (const page of ['dsc/lib/../docs/library-text.md', 'doc/dsc/docs/../lib/README.md']) assert.ok(fs.existsSync(`${staged}/opt/dsc/share/${page}`), page);
  fs.cpSync(path.join(staged, 'opt/dsc'), moved, { recursive: true });
  await run(source, 'make', 'uninstall', `DESTDIR=${staged}`, 'PREFIX=/opt/dsc');
  assert.deepEqual(filesIn(staged), []);

  const deb = path.join(source, 'build', fs.readdirSync(path.join(source, 'build')).find((name) => /^dsc_.*\.deb$/.test(name)));
  assert.match(await run(work, 'dpkg-deb', '--field', deb, 'Depends'), /libcurl.*libzip/);
  await run(work, 'dpkg-deb', '--extract', deb, unpacked);
  fs.rmSync(source, { recursive: true });
  await assertWorks(t, path.join(moved, 'bin/dsc'));
  await assertWorks(t, path.join(unpacked, 'usr/bin/dsc'));
});
