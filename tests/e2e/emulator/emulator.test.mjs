// The emulator as a process: its folder, ports, `dsc run`, and a real serial device as its USB.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { boardOn, startBoard } from '../../support/board.mjs';
import { ROOT, dscFails, eventually, project, temporaryFolder, writeFiles } from '../../support/dsc.mjs';
import { PTY, socat } from '../../support/lines.mjs';
import { firmwareOf, start } from '../../support/processes.mjs';
import { restless, unsavedCount } from '../../support/unsaved.mjs';

test('a second emulator cannot take the same folder or port, or a file for its link', async (t) => {
  const board = await startBoard(t);
  const other = temporaryFolder(t, { precious: 'keep' });
  const second = (...flags) => ['emu', '--board', 'dS2824', '--state', other, ...flags];
  await dscFails(['emu', '--state', board.state], 3, /another emulator is using the state folder/);
  await dscFails(second('--http', `${board.http}`), 3, /cannot listen on 127\.0\.0\.1:\d+: another program.*--http/);
  await dscFails(second('--pty', path.join(other, 'precious')), 3, /something else has that name/);
  assert.equal(fs.readFileSync(path.join(other, 'precious'), 'utf8'), 'keep');
  assert.equal((await board.info()).board, 'dS2824');
});

test('a link is never taken from a living emulator, and is taken from a killed one', async (t) => {
  const board = await startBoard(t);
  const second = ['emu', '--board', 'dS378', '--state', temporaryFolder(t), '--pty', board.port];
  await dscFails(second, 3, /leads to a pty that is in use/, { timeout: 20_000 });
  assert.equal((await board.info()).board, 'dS2824');
  await board.process.stop('SIGKILL');
  const heir = start(t, second);
  await eventually(() => heir.stderr.includes('takes uploads'));
  assert.equal((await board.info()).board, 'dS378');
});

test('stopping with settings that cannot be saved is a failure', async (t) => {
  const board = await startBoard(t, { project: project(t, 'eeint8 kept thread main(const) endthread', { 'web/index.htm': '<a href="dscript.cgi?kept=7">~kept~</a>' }) });
  execFileSync('prlimit', ['--pid', `${firmwareOf(board.process)}`, '--fsize=0']);
  await fetch(`${board.url}/dscript.cgi?kept=7`);
  const { status, stderr } = await board.process.stop();
  assert.equal(status, 3);
  assert.match(stderr, /error: some settings could not be saved/);
});

test('firmware that was suspended still saves when the board is stopped', async (t) => {
  const board = await startBoard(t, { project: project(t, restless()) });
  const count = await unsavedCount(board);
  process.kill(firmwareOf(board.process), 'SIGSTOP');
  assert.equal((await board.process.stop()).status, 0);
  await board.start();
  await eventually(async () => (await board.get('countAtBoot')) >= count, 'the saved value');
});

test('a damaged or foreign state folder is named, and left as it is', async (t) => {
  const folder = project(t, 'eeint8 kept thread main(const) endthread');
  const board = await startBoard(t, { project: folder });
  await board.set('kept=7');
  await board.process.stop();
  const refuses = async (name, change, message, ...flags) => {
    const file = path.join(board.state, name);
    const sound = fs.readFileSync(file);
    const damaged = Buffer.from(change(Buffer.from(sound)));
    fs.writeFileSync(file, damaged);
    await dscFails(['emu', '--state', board.state, ...flags], 3, message);
    assert.ok(fs.readFileSync(file).equals(damaged));
    fs.writeFileSync(file, sound);
  };
  await refuses('board.json', () => '{"form', /state folder is damaged.*board\.json/);
  await refuses('board.json', () => '{"format": 2}', /state format 2, from a newer version/);
  await refuses('board.json', (same) => same, /holds a dS2824, not a dS378/, '--board', 'dS378');
  await refuses('flash.bin', (bytes) => bytes.subarray(0, 5000), /flash\.bin has 5000 bytes/);
  await refuses('flash.bin', (bytes) => bytes.fill(0x55, 0, 8192), /no readable boot record/);

  const flash = fs.readFileSync(path.join(board.state, 'flash.bin'));
  flash[flash.indexOf('DSB\x1a') + 33] ^= 1;
  fs.writeFileSync(path.join(board.state, 'flash.bin'), flash);
  await board.start();
  assert.match((await board.info()).notice, /damaged/);
  assert.deepEqual([(await board.upload(folder)).changed, await board.get('kept')], [['program', 'settings'], 7]);
});

test('identity, clock, sensors, restart and trace', async (t) => {
  const folder = project(t, `digitalport Pump 1\nanalogport Heat 100\nanalogport Supply 101\nUTCport now 0 0
    string mac[6] string text[17] int32 ip int32 year int32 degrees int32 volts eeint8 boots int32 i
    thread main(const)
      tcpip.ReadMacAddr(mac) for i = 0 to 5 text = text ~ {h02} mac[i] ~ ":" next
      ip = system.MyIP year = now.Year degrees = Heat * 3223 - 500000 / 10000 volts = Supply * 18369 / 1000000
      boots += 1 Pump = on
      if boots == 1 i = system.Restart
    endthread`);
  const trace = path.join(folder, 'ports.vcd');
  const board = await startBoard(t, { project: folder, flags: ['--clock', '2031-01-01', '--trace', trace] });
  await eventually(async () => (await board.get('boots')) === 2);
  const { mac } = await board.info();
  assert.deepEqual(await board.values('ip', 'year', 'degrees', 'volts'), { ip: 0x0100007f, year: 31, degrees: 25, volts: 12 });
  assert.equal((await board.get('text')).toLowerCase(), mac);
  await board.process.stop();
  const changes = [...fs.readFileSync(trace, 'utf8').matchAll(/#(\d+)\n(\d)p1\n/g)];
  assert.deepEqual(changes.map(([, , level]) => level), ['1', '0', '1', '0']);
  assert.ok(changes.every(([, time], i) => !i || Number(time) >= Number(changes[i - 1][1])));
  await board.start();
  assert.equal((await board.info()).mac, mac);
  assert.notEqual((await (await startBoard(t)).info()).mac, mac);
});

test('dsc run shows the console, and --watch reloads and outlives a mistake', async (t) => {
  const source = (word) => `eeint8 boots thread main(const) boots += 1 console.Write("${word} " ~ boots ~ {c} 10) endthread`;
  const folder = project(t, source('first'), { 'web/index.htm': 'old' });
  const run = start(t, ['run', folder, '--watch', '--http', '0']);
  await eventually(() => run.stderr.includes('first 1'));
  writeFiles(folder, { 'app.dsi': 'thread main(const) oops' });
  await eventually(() => run.stderr.includes('keeps the program that it had'));
  writeFiles(folder, { 'app.dsi': source('second') });
  await eventually(() => run.stderr.includes('second 2'));
  writeFiles(folder, { 'web/index.htm': 'new' });
  const [, url] = /website: (\S+)/.exec(run.stderr);
  await eventually(async () => (await (await fetch(url)).text()) === 'new');
  assert.deepEqual([(await run.stop('SIGINT')).status, run.stdout], [0, '']);
  await assert.rejects(fetch(url));
});

test('--watch erases only once, says when a mistake is undone, and sees an edit that keeps size and time', async (t) => {
  const source = (word) => `eeint8 boots thread main(const) boots += 1 console.Write("${word} " ~ boots ~ {c} 10) endthread`;
  const folder = project(t, source('one'));
  const file = path.join(folder, 'app.dsi');
  const run = start(t, ['run', folder, '--watch', '--erase']);
  await eventually(() => run.stderr.includes('one 1'));
  fs.writeFileSync(file, source('two'));
  await eventually(() => /two \d/.test(run.stderr));
  assert.match(run.stderr, /two 2/);
  fs.writeFileSync(file, 'thread main(const) oops');
  await eventually(() => run.stderr.includes('keeps the program that it had'));
  fs.writeFileSync(file, source('two'));
  fs.utimesSync(file, 1e9, 1e9);
  await eventually(() => /keeps the program[^]*already up to date/.test(run.stderr));
  fs.writeFileSync(file, source('six'), { flag: 'r+' });
  fs.utimesSync(file, 1e9, 1e9);
  await eventually(() => run.stderr.includes('six 3'));
});

test('--watch uploads a change that was made while another program had the port', async (t) => {
  const source = (word) => `thread main(const) console.Write("${word}" ~ {c} 10) endthread`;
  const folder = project(t, source('before'));
  const port = path.join(temporaryFolder(t), 'usb');
  const run = start(t, ['run', folder, '--watch', '--pty', port]);
  await eventually(() => /^before$/m.test(run.stderr));
  const holder = start(t, ['--no-fork', port, 'sh', '-c', 'echo held; exec cat'], 'flock');
  await eventually(() => holder.stdout.includes('held'));
  writeFiles(folder, { 'app.dsi': source('afterwards') });
  await eventually(() => /will be uploaded|keeps the program/.test(run.stderr));
  await holder.stop();
  await eventually(() => /^afterwards$/m.test(run.stderr), 'the upload');
});

test('--usb takes uploads on a device, reopens it, and ties the _config lock to it', async (t) => {
  const folder = temporaryFolder(t);
  const [gadget, pc] = ['gadget', 'pc'].map((name) => path.join(folder, name));
  const plug = () => socat(t, [PTY(gadget), PTY(pc)], gadget, pc);
  const emulator = start(t, ['emu', '--board', 'dS2824', '--state', path.join(folder, 'state'), '--usb', gadget, '--http', '0']);
  await eventually(() => emulator.stderr.includes('takes uploads'));
  const cable = await plug();
  await boardOn(pc).upload(path.join(ROOT, 'tests/fixtures/site'));
  const { http } = await boardOn(pc).info();
  const status = async (page) => (await fetch(`http://127.0.0.1:${http}/${page}`)).status;
  assert.equal(await status('_config.htm'), 200);
  await cable.stop();
  await eventually(async () => (await status('_config.htm')) === 403);
  assert.equal(await status('index.htm'), 200);
  await plug();
  await eventually(async () => (await status('_config.htm')) === 200);
  await boardOn(pc).upload(project(t, 'int32 n thread main(const) n = 2 endthread'));
  assert.equal(await boardOn(pc).get('n'), 2);
});
