// `dsc upload` and the other commands of the link, against emulated boards and bad cables.
import assert from 'node:assert/strict';
import crypto from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import test from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { FIRMWARE_FLAGS, boardOn, startBoard } from '../../support/board.mjs';
import { BUILD, DSC, defer, dsc, dscAsUser, dscFails, dscOk, eventually, launch, project, temporaryFolder, writeFiles } from '../../support/dsc.mjs';
import { PTY, serialDevice, socat, tappedPort } from '../../support/lines.mjs';
import { LINK, watchedPort } from '../../support/link.mjs';
import { restless, unsavedCount } from '../../support/unsaved.mjs';

const counter = (declarations, version = 1) => `${declarations} int32 version int32 minor
  thread main(const) version = ${version} minor = system.VerMinor endthread`;
const SETTINGS = 'eeint16 Limit flstring Name[12] flint8 Table[3]';
const flashOf = (board) => fs.readFileSync(path.join(board.state, 'flash.bin'));
const noise = (size) => crypto.createHash('shake256', { outputLength: size }).update('noise').digest();
const download = async (board, name) => Buffer.from(await (await fetch(`${board.url}/${name}`)).arrayBuffer());

async function configuredBoard(t, source = counter(SETTINGS)) {
  const folder = project(t, source);
  const board = await startBoard(t, { project: folder });
  await board.set('Limit=300', 'Name=boiler "é"', 'Table=1,2,3');
  return { board, folder };
}

test('a blank board gets everything, and the same again writes nothing', async (t) => {
  const board = await startBoard(t);
  const folder = project(t, counter(SETTINGS), { 'web/index.htm': 'version ~version~' });
  assert.equal((await board.info()).state, 'bootloader');
  assert.equal((await fetch(`${board.url}/index.htm`)).status, 503);
  await dscFails(['get', 'version', '--port', board.port], 3, /not running a program/);
  assert.deepEqual((await board.upload(folder)).changed, ['firmware', 'program', 'website', 'names', 'settings']);
  assert.equal(`${await download(board, 'index.htm')}`, 'version 1');
  const before = flashOf(board);
  // A search gives a board only 1.5 s to answer, which a busy machine can miss.
  assert.match((await eventually(() => dscOk(['upload', folder]))).stdout, /already up to date/);
  assert.ok(flashOf(board).equals(before));
});

test('a blank board answers a browser that is slow to ask, and serves the link meanwhile', async (t) => {
  const board = await startBoard(t);
  const socket = net.connect(board.http, '127.0.0.1').setEncoding('utf8');
  defer(t, () => socket.destroy());
  await once(socket, 'connect');
  await Promise.all([board.info(), sleep(300)]);
  socket.write('GET / HTTP/1.1\r\n\r\n');
  assert.match((await socket.toArray()).join(''), /^HTTP\/1.0 503 /);
});

test('only the blocks that changed are sent', async (t) => {
  const film = noise(400_000);
  const folder = project(t, counter(''), { 'web/film.bin': film, 'web/a.txt': 'short' });
  const board = await startBoard(t, { project: folder });
  const { changed, sent } = await board.upload(writeFiles(folder, { 'web/a.txt': 'a longer text, which moves the film' }));
  assert.deepEqual(changed, ['website']);
  assert.ok(sent < 12_000, `${sent} bytes`);
  assert.ok((await download(board, 'film.bin')).equals(film));
});

test('settings move with their names, even those not yet written to flash', async (t) => {
  const { board, folder } = await configuredBoard(t, restless(SETTINGS));
  const count = await unsavedCount(board);
  const { lost } = await board.upload(writeFiles(folder, { 'app.dsi': counter('eeint32 Added flint32 Count flint16 Table[4] eestring Name[30] flint32 Limit', 2) }));
  assert.deepEqual(lost, []);
  const { Count, ...others } = await board.values();
  assert.ok(Count >= count, `${Count} is below ${count}`);
  assert.deepEqual(others, { Added: 0, Table: [1, 2, 3, 0], Name: 'boiler "é"', Limit: 300, version: 2, minor: 14 });
});

test('a value that would be lost is listed and backed up first, and the backup loads', async (t) => {
  const { board, folder } = await configuredBoard(t);
  writeFiles(folder, { 'app.dsi': counter('eeint8 Limit', 2), 'file': '' });
  await dscFails(['upload', folder, '--backup', path.join(folder, 'file/x'), '--port', board.port], 1, /backup failed, so the board was left as it was/);
  assert.deepEqual([(await board.info()).state, await board.get('version')], ['running', 1]);
  const { lost, backup } = await board.upload(folder);
  assert.deepEqual(lost, ['Limit (eeint16) is cut to fit eeint8', 'Name (flstring[12]) is dropped', 'Table (flint8[3]) is dropped']);
  assert.equal(fs.statSync(backup).mode & 0o777, 0o600);
  await board.upload(writeFiles(folder, { 'app.dsi': counter(SETTINGS) }));
  await dscOk(['config', 'load', backup, '--port', board.port]);
  assert.deepEqual(await board.values('Limit', 'Name', 'Table'), { Limit: 300, Name: 'boiler "é"', Table: [1, 2, 3] });
  assert.ok((await board.upload(folder, '--erase')).backup);
  assert.equal(await board.get('Limit'), 0);
});

test('EEPROM and flash variables survive kill -9', async (t) => {
  const source = 'eeint32 a flint32 b int32 saved thread main(const) a += 1 b += 10 do threadsleep 20 loop while system.FlashPending saved = 1 endthread';
  const board = await startBoard(t, { project: project(t, source) });
  await eventually(() => board.get('saved'));
  await board.process.stop('SIGKILL');
  await board.start();
  assert.deepEqual(await board.values('a', 'b'), { a: 2, b: 20 });
});

test('Ctrl-C saves flash variables that are pending, and --bootloader runs nothing', async (t) => {
  const { board, folder } = await configuredBoard(t, restless(SETTINGS));
  const count = await unsavedCount(board);
  const { status, stderr } = await board.process.stop('SIGINT');
  assert.equal(status, 0, stderr);
  assert.ok(!fs.existsSync(board.port));
  await board.start('--bootloader');
  assert.equal((await board.info()).state, 'bootloader');
  await board.upload(folder);
  assert.equal(await board.get('Name'), 'boiler "é"');
  await eventually(async () => (await board.get('countAtBoot')) >= count, 'the saved value');
});

test('firmware follows the one that is installed, up and down', async (t) => {
  const { board, folder } = await configuredBoard(t);
  assert.equal((await board.upload(folder, '--firmware', path.join(BUILD, 'tests/posix-4.99.bin'))).firmware, '4.99');
  assert.equal(await board.get('minor'), 99);
  assert.deepEqual((await board.upload(folder, '--no-firmware')).changed, []);
  assert.deepEqual((await board.upload(folder)).changed, ['firmware']);
  assert.deepEqual(await board.values('minor', 'Limit'), { minor: 14, Limit: 300 });
});

test('firmware that does not start is rolled back, with its program and settings', async (t) => {
  const { board, folder } = await configuredBoard(t);
  writeFiles(folder, { 'app.dsi': counter(`eeint32 Added ${SETTINGS}`, 2), 'bad.bin': '@(#)dsc firmware posix 5.0\0' });
  await dscFails(['upload', folder, '--firmware', path.join(folder, 'bad.bin'), '--port', board.port], 3, /failed to start, so the board .* rolled back/);
  assert.deepEqual(await board.values('version', 'Limit', 'Table'), { version: 1, Limit: 300, Table: [1, 2, 3] });
});

test('the wrong model or firmware is refused before anything is written', async (t) => {
  const { board, folder } = await configuredBoard(t);
  writeFiles(folder, { 'other.bin': '@(#)dsc firmware cortex-m 4.14\0' });
  await dscOk(['config', 'save', '/dev/null', '--port', board.port]);
  const before = flashOf(board);
  const upload = ['upload', folder, '--port', board.port];
  await dscFails([...upload, '--board', 'dS378'], 3, /is a dS2824, but the program was built for a dS378/);
  await dscFails([...upload, '--firmware', path.join(folder, 'other.bin')], 3, /for the cortex-m port, but the board needs posix/);
  await dscFails([...upload, '--firmware', path.join(folder, 'app.dsi')], 1, /is not dsc firmware/);
  assert.ok(flashOf(board).equals(before));
});

test('a program that restarts at once can still be replaced', async (t) => {
  const board = await startBoard(t, { project: project(t, 'int32 n thread main(const) n = system.Restart endthread') });
  await board.upload(project(t, counter('', 2)));
  assert.equal(await board.get('version'), 2);
});

// Counts each kind of fault in `faults`. A busy machine slows dsc's retries until a few losses in a
// row outlast its 5 s, so the line is clean once dsc has waited 1.5 s for a whole reply.
function lossyPort(t, port, faults) {
  let [directions, waitingSince] = [0, Infinity];
  return tappedPort(t, port, (pass) => {
    const isToBoard = directions++ === 0;
    let [state, size, isWhole] = [directions, 0, true];
    const random = () => (state = (state * 48271) % 0x7fffffff);
    const spoil = (byte) => {
      const fault = Date.now() - waitingSince > 1500 ? faults.length : random() % 1000;
      if (fault < faults.length) {
        faults[fault]++;
        isWhole = false;
        return [[], [byte ^ (1 << random() % 8)], [byte, random() % 256]][fault];
      }
      if (!isToBoard && !byte && size && isWhole) waitingSince = Infinity;
      [size, isWhole] = byte ? [size + 1, isWhole] : [0, true];
      return [byte];
    };
    pass('U-Boot 2020.01\r\nAT+GCAP\r');
    return (bytes) => {
      if (isToBoard) waitingSince = Math.min(waitingSince, Date.now());
      pass(Buffer.from([...bytes].flatMap(spoil)));
    };
  });
}

test('an upload is exact through a link that drops, flips and inserts one byte in a thousand', async (t) => {
  const { board, folder } = await configuredBoard(t);
  const film = noise(100_000);
  const faults = [0, 0, 0];
  const line = await lossyPort(t, board.port, faults);
  writeFiles(folder, { 'app.dsi': counter(`eeint8 Added ${SETTINGS}`, 2), 'web/film.bin': film, 'app.dsj': '{"web":"web","files":[{"file":"app.dsi"}]}' });
  await boardOn(line.port).upload(folder);
  assert.ok(faults.every((count) => count > 80), `${faults}`);
  assert.ok((await download(board, 'film.bin')).equals(film));
  assert.deepEqual(await boardOn(line.port).values('version', 'Limit'), { version: 2, Limit: 300 });
});

test('a pulled cable is reported, and the board keeps its old version', async (t) => {
  const board = await startBoard(t, { project: project(t, counter('')) });
  let carried = 0;
  const line = await tappedPort(t, board.port, (pass) => (bytes) => ((carried += bytes.length) > 20_000 ? line.unplug() : pass(bytes)));
  await dscFails(['upload', project(t, counter('', 2), { 'web/film.bin': noise(200_000) }), '--port', line.port], 3, /the cable was pulled/);
  await board.process.stop('SIGKILL');
  await board.start();
  assert.equal(await board.get('version'), 1);
});

test('Ctrl-C during an upload is reported, and the next upload goes through', async (t) => {
  const board = await startBoard(t, { project: project(t, counter('')) });
  const next = project(t, counter('', 2), { 'web/film.bin': noise(200_000) });
  let carried = 0;
  const line = await tappedPort(t, board.port, (pass) => (bytes) => ((carried += bytes.length) > 20_000 ? upload.stop('SIGINT') : pass(bytes)));
  const upload = launch(DSC, ['upload', next, '--port', line.port]);
  const { signal, stderr } = await upload.done;
  assert.match(stderr, /dsc: interrupted/);
  assert.equal(signal, 'SIGINT');
  await line.unplug();
  assert.equal(await board.get('version'), 1);
  await board.upload(next);
  assert.equal(await board.get('version'), 2);
});

test('a port that comes back under another name after the reset is found again', async (t) => {
  const board = await startBoard(t, { project: project(t, counter('')) });
  const devices = temporaryFolder(t);
  let isCommitted = false;
  const line = await watchedPort(t, board.port, ([command]) => {
    if (isCommitted) return false;
    isCommitted = command === LINK.COMMIT;
    if (isCommitted) queueMicrotask(rename); // Once the request has gone on, and before any reply.
    return true;
  });
  async function rename() {
    fs.rmSync(path.join(devices, 'ttyACM0'));
    await line.unplug();
    await socat(t, [PTY(path.join(devices, 'ttyACM1')), `${board.port},raw,echo=0`]);
  }
  fs.symlinkSync(line.port, path.join(devices, 'ttyACM0'));
  const { port } = await boardOn(path.join(devices, 'ttyACM0')).upload(project(t, counter('', 2)));
  assert.deepEqual([port, await boardOn(port).get('version')], [path.join(devices, 'ttyACM1'), 2]);
});

test('a fleet gets a result for each board, and a build for each model', async (t) => {
  const boards = [await startBoard(t), await startBoard(t, { model: 'dS378' })];
  const folder = project(t, 'int32 id thread main(const) id = system.ModuleID endthread');
  await eventually(() => dscFails(['upload', folder], 3, /several boards: choose with --port\n.*dS.*\n.*dS/));
  const { status, stdout } = await dsc(['upload', folder, ...FIRMWARE_FLAGS, '--format', 'json', ...[...boards, { port: '/dev/absent' }].flatMap(({ port }) => ['--port', port])]);
  assert.deepEqual([status, ...JSON.parse(stdout).boards.map(({ ok, board }) => `${ok} ${board}`)], [3, 'true dS2824', 'true dS378', 'false null']);
  assert.deepEqual(await Promise.all(boards.map((board) => board.get('id'))), [34, 35]);
});

test('trouble with a port gives its cure, and status 3', async (t) => {
  const folder = project(t, counter(''));
  await dscFails(['upload', folder], 3, /no board answers: connect one, start `dsc emu`/);
  await dscFails(['upload', folder, '--port', '/dev/absent'], 3, /there is no port \/dev\/absent/);
  await dscFails(['upload', folder, '--port', 'pi@127.0.0.1'], 3, /did you mean ssh:\/\/pi@127.0.0.1\?/);
  await dscFails(['upload', folder, '--port', path.join(folder, 'app.dsi')], 3, /it is not a serial port/);
  const stock = await serialDevice(t);
  let heard = '';
  stock.received.on('data', (text) => (heard += text));
  await dscFails(['upload', folder, '--port', stock.port], 3, /no answer .* within 5 s.* stock Devantech firmware is not supported/);
  assert.deepEqual([...new Set(heard.split('\0').filter(Boolean).map((frame) => frame.charCodeAt(1)))], [1], 'nothing but greetings');
});

test('permission denied names the group', async (t) => {
  const { port } = await serialDevice(t);
  fs.chmodSync(port, 0);
  const { status, stderr } = await dscAsUser(['info', '--port', port]);
  assert.match(stderr, /permission denied .* belongs to the group (\w+): run `sudo usermod -aG \1 \$USER`/);
  assert.equal(status, 3);
});

test('the monitor shows the console and faults as text, and holds the port', async (t) => {
  const source = 'int32 n\nfunction Deep()\n Deep() n = 1\nendfunction\nthread main(const) console.Write("hello" ~ {c} 27 ~ "[2J") Deep() endthread';
  const board = await startBoard(t, { project: project(t, source) });
  assert.match((await board.info()).fault, /^app\.dsi:3: the stack overflowed/);
  const monitor = launch(DSC, ['monitor', '--port', board.port]);
  defer(t, () => monitor.stop());
  await eventually(() => monitor.stdout.includes('stopped'));
  assert.match(monitor.stdout, /^hello\\x1b\[2J\n\[app\.dsi:3: the stack overflowed, so thread main has stopped\]\n$/i);
  await dscFails(['info', '--port', board.port], 3, new RegExp(`is busy: dsc \\(process ${monitor.child.pid}\\)`));
});

test('get and set take elements and ports, and a bad value changes nothing', async (t) => {
  const board = await startBoard(t, { project: project(t, `digitalport Pump 3\nanalogport Heat 100\n${counter('int8 grid[2,2] string s[4]')}`) });
  await board.set('grid[1,0]=-5', 'Pump=on', 's=a=b');
  assert.equal((await dscOk(['get', 'grid', 'grid[1,0]', 'Pump', 's', 'Heat', '--port', board.port])).stdout, '0,0,-5,0\n-5\n1\na=b\n233\n');
  await dscFails(['set', 'Pump=off', 'grid[0,0]=300', '--port', board.port], 1, /300 does not fit/);
  await dscFails(['set', 'Pump=off', 's=too long', '--port', board.port], 1, /holds 4 bytes of text, not 8/);
  await dscFails(['set', 'Pump=off', 'Heat=5000', '--port', board.port], 1, /reads from 0 to 1023/);
  await dscFails(['get', 'pump', '--port', board.port], 1, /did you mean Pump/);
  assert.equal(await board.get('Pump'), 1);
});

test('config saves privately, and loads all of a file or none', async (t) => {
  const { board, folder } = await configuredBoard(t);
  const file = path.join(folder, 'settings.json');
  await dscOk(['config', 'save', file, '--port', board.port]);
  assert.equal(fs.statSync(file).mode & 0o777, 0o600);
  assert.deepEqual(JSON.parse(fs.readFileSync(file)), { $format: 1, $project: 'app', Limit: 300, Name: 'boiler "é"', Table: [1, 2, 3], $bytes: {}, $shapes: { Table: [3] }, $roles: {} });
  fs.writeFileSync(file, '{"Limit": 1, "Name": 5, "Nope": 1}');
  await dscFails(['config', 'load', file, '--port', board.port], 1, /nothing was loaded.*Name takes text.*Nope is not/);
  assert.equal(await board.get('Limit'), 300);
  fs.writeFileSync(file, Buffer.from('\ufeff{\r\n"Name": "crème"\r\n}', 'utf16le'));
  await dscOk(['config', 'load', file, '--port', board.port]);
  assert.deepEqual(await board.values('Limit', 'Name'), { Limit: 300, Name: 'crème' });
});
