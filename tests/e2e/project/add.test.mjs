// `dsc add`, on projects as people have them.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, dscAsUser, dscFails, dscOk, project, temporaryFolder, writeFiles } from '../../support/dsc.mjs';
import { LIBRARIES, libraryText, partsOf, projectWith, releasedLibrary } from '../../support/libraries.mjs';
import { needsRelease } from '../../support/released.mjs';

const EMPTY = 'thread main(const) endthread\n';
const add = (cwd, ...words) => dscOk(['add', ...words], { cwd });
const read = (folder, name) => fs.readFileSync(path.join(folder, name), 'utf8');
const listOf = (folder) => JSON.parse(read(folder, 'app.dsj')).files.map((entry) => entry.file ?? entry);
const listing = (...files) => JSON.stringify({ name: 'app', files });
const contentsOf = (folder) => Object.fromEntries(fs.readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isFile()).map(({ name }) => [name, fs.readFileSync(path.join(folder, name))]));

async function refuses(folder, words, status, message) {
  const before = contentsOf(folder);
  await dscFails(['add', ...words], status, message, { cwd: folder });
  assert.deepEqual(contentsOf(folder), before);
}

test('each library builds for every board straight after it is added, and unused costs nothing', async (t) => {
  const bare = await partsOf(project(t, EMPTY));
  for (const name of LIBRARIES) {
    const folder = project(t, EMPTY);
    assert.equal((await add(folder, name)).stderr, '');
    assert.equal(read(folder, `${name}.dsi`), libraryText(name));
    // Without optimising, every function of it is generated.
    await dscOk(['check', folder, '--all-boards', '-O0', '-Werror']);
    if (!fs.existsSync(path.join(folder, `${name}_setup.dsi`))) assert.deepEqual(await partsOf(folder), bare, name);
  }
});

test('all the libraries go into a new project at once, each after its needs, and again changes nothing', async (t) => {
  const folder = path.join(temporaryFolder(t), 'app');
  await dscOk(['new', folder]);
  await dscOk(['add', '--project', folder, ...LIBRARIES.toReversed()]);
  await dscOk(['test', folder, '-Werror']);
  const listed = listOf(folder);
  for (const { name, needs } of JSON.parse((await dscOk(['add', '--list', '--format', 'json'])).stdout).libraries) {
    for (const need of needs) assert.ok(listed.slice(0, listed.indexOf(`${name}.dsi`)).includes(`${need}.dsi`), `${name} needs ${need}`);
  }
  const before = contentsOf(folder);
  const { files, warnings } = JSON.parse((await add(folder, '--format', 'json', ...LIBRARIES)).stdout);
  assert.deepEqual([files.length, [...new Set(files.map(({ result }) => result))], warnings], [LIBRARIES.length, ['unchanged'], []]);
  assert.deepEqual(contentsOf(folder), before);
});

test('--list gives the first sentence and the needs of every file in lib', async () => {
  const { libraries } = JSON.parse((await dscOk(['add', '--list', '--format', 'json'])).stdout);
  assert.deepEqual(libraries.map(({ name }) => name), LIBRARIES);
  assert.deepEqual(libraries.find(({ name }) => name === 'modbus_rtu').needs, ['bytes', 'lock', 'modbus']);
  assert.match((await dscOk(['add', '--list'])).stdout, /^modbus_tcp +A Modbus TCP master\.$/m);
});

test('modbus_rtu gets a serial port, unless the program has one for it', async (t) => {
  const fresh = project(t, 'thread main(const) ModbusRtuOpen(9600, 0, 500) endthread');
  assert.match((await add(fresh, 'modbus_rtu')).stdout, /^added modbus_rtu_setup\.dsi$/m);
  assert.deepEqual(listOf(fresh), ['bytes.dsi', 'lock.dsi', 'modbus.dsi', 'modbus_rtu_setup.dsi', 'modbus_rtu.dsi', 'app.dsi']);
  assert.match(read(fresh, 'modbus_rtu_setup.dsi'), /^serialport ModbusSerial 3 256 256$/m);

  const prepared = project(t, EMPTY, { 'app.dsj': listing('io.dsi', 'app.dsi'), 'io.dsi': 'serialport ModbusSerial 1 300 300' });
  await add(prepared, 'modbus_rtu');
  assert.deepEqual(listOf(prepared), ['bytes.dsi', 'lock.dsi', 'modbus.dsi', 'io.dsi', 'modbus_rtu.dsi', 'app.dsi']);
  for (const folder of [fresh, prepared]) await dscOk(['check', folder, '-Werror']);
  await refuses(project(t, `serialport Bus 3 64 64\n${EMPTY}`), ['modbus_rtu'], 1, /needs a port named `ModbusSerial`, and app.dsi has port 3 as `Bus`/);
});

// Each has the place of the new entry in «».
const PRETTY = '{\n\t"name": "Gâte [1]",\n\t"editors": {"files": []},\n\t"files": [\n\t\t«{\n\t\t\t"compile": true,\n\t\t\t"file": "lock.dsi"\n\t\t},\n\t\t»{\n\t\t\t"compile": true,\n\t\t\t"file": "APP.dsi"\n\t\t}\n\t],\n\t"n": 1.50\n}\n';
const plain = (text) => Buffer.from(text);
const SAVED_FORMS = {
  'the IDE\'s one line': ['{"web":"","name":"a\\/b\\"","files":[«{"file":"lock.dsi","compile":true},»{"file":".\\\\app.dsi","compile":true}],"editors":["app.dsi,224"]}', plain],
  'bare names': ['{ "files" : [ «"lock.dsi" , »"app.dsi" , "dsc.dsi" ] }', plain],
  'a first entry that is left out': ['{"files":[«{"file":"lock.dsi","compile":true}, »{"file":"gone.dsi","compile":false}, {"file":"app.dsi"}]}', plain],
  'tabs': [PRETTY, plain],
  'CRLF and a byte-order mark': [`\ufeff${PRETTY.replaceAll('\n', '\r\n')}`, plain],
  'UTF-16': [`\ufeff${PRETTY}`, (text) => Buffer.from(text, 'utf16le')],
  'UTF-16, big-endian with no mark': [PRETTY, (text) => Buffer.from(text, 'utf16le').swap16()],
  'Windows-1252': [PRETTY, (text) => Buffer.from(text, 'latin1')],
};

for (const [form, [text, save]] of Object.entries(SAVED_FORMS)) {
  test(`a .dsj with ${form} gains an entry in its own style, and no other byte changes`, async (t) => {
    const folder = project(t, EMPTY, { 'app.dsj': save(text.replace(/«[^]*»/, '')), 'dsc.dsi': '' });
    await add(folder, 'LOCK');
    assert.deepEqual(fs.readFileSync(path.join(folder, 'app.dsj')), save(text.replace(/[«»]/g, '')));
    await dscOk(['check', folder]);
  });
}

test('a library that is listed from elsewhere, left out or missing is not listed twice', async (t) => {
  const entries = (compile) => [{ file: '..\\LIB\\Bytes.dsi' }, { file: 'Lock.DSI', compile }, { file: 'crc.dsi' }, { file: 'app.dsi' }];
  const folder = path.join(temporaryFolder(t, { 'lib/bytes.dsi': libraryText('bytes'), 'app/lock.dsi': libraryText('lock'), 'app/app.dsi': EMPTY, 'app/app.dsj': listing(...entries(false)) }), 'app');
  assert.equal((await add(folder, 'float', 'lock', 'crc')).stdout, 'unchanged ..\\LIB\\Bytes.dsi\nadded float.dsi\nlisted Lock.DSI\nadded crc.dsi\n');
  assert.equal(read(folder, 'app.dsj'), listing(...entries(true).toSpliced(1, 0, { file: 'float.dsi' })));
  await dscOk(['check', folder]);
});

test('a copy that Windows saved again is no edit, and an edited one is kept', async (t) => {
  const folder = projectWith(t, ['bytes', 'lock'], EMPTY, {
    'bytes.dsi': Buffer.from(`\ufeff${libraryText('bytes').trimEnd().replaceAll('\n', '\r\n')}`, 'utf16le'),
    'lock.dsi': `${libraryText('lock')}; mine\n`,
  });
  const before = contentsOf(folder);
  assert.equal((await add(folder, 'bytes')).stderr, '');
  assert.match((await add(folder, 'lock')).stderr, /lock.dsi was edited.* kept.* move it out of the folder and run `dsc add lock`/);
  assert.deepEqual(contentsOf(folder), before);
  fs.rmSync(path.join(folder, 'lock.dsi'));
  await add(folder, 'lock');
  assert.deepEqual([read(folder, 'lock.dsi'), listOf(folder)], [libraryText('lock'), ['bytes.dsi', 'lock.dsi', 'app.dsi']]);
});

test('a released copy is brought up to date, unless it is edited or outside the project', needsRelease, async (t) => {
  const released = releasedLibrary();
  const names = Object.keys(released);
  const folder = projectWith(t, names, EMPTY, Object.fromEntries(names.map((name) => [`${name}.dsi`, released[name].replaceAll('\n', '\r\n')])));
  const { stdout, stderr } = await add(folder, ...names);
  assert.deepEqual([/^updated text.dsi$/m.test(stdout), stderr], [true, '']);
  for (const name of names) assert.equal(read(folder, `${name}.dsi`).replaceAll('\r', ''), libraryText(name));

  const root = temporaryFolder(t, { 'text.dsi': released.text, 'app/app.dsi': EMPTY, 'app/app.dsj': listing('../text.dsi', 'app.dsi') });
  assert.match((await add(path.join(root, 'app'), 'text')).stderr, /text.dsi is older but lies outside the project/);
  assert.equal(read(root, 'text.dsi'), released.text);
});

test('nothing is added beside a file of the user\'s with the name, or a copy that lacks what is needed', async (t) => {
  await refuses(project(t, EMPTY, { 'Bytes.dsi': 'int32 Mine' }), ['lock', 'float'], 1, /Bytes.dsi is a file of your own.*rename it/);
  const stripped = projectWith(t, ['bytes'], EMPTY, { 'bytes.dsi': libraryText('bytes').replaceAll('GetPair', 'Other') });
  await refuses(stripped, ['float'], 1, /float.dsi uses `GetPair`, which bytes.dsi lacks.*`dsc add bytes`/);
});

test('a name that the program has too is pointed out, and the program still builds', async (t) => {
  const folder = project(t, 'int32 Max\nthread main(const) int32 Min  Min = 1  Max = Abs(Min) endthread');
  assert.match((await add(folder, 'math')).stderr, /^dsc: warning: app.dsi and math.dsi both declare `Max`; [^\n]*\n$/);
  await dscOk(['build', folder]);
});

test('a file of the user\'s goes last, or before the first that uses its declarations, with its needs', async (t) => {
  const folder = project(t, 'int32 Table[Zones]\nthread main(const) Pump() endthread', {
    'pümp.dsi': '; Runs the pump. Needs math.dsi.\neeint32 Runs\nfunction Pump() Runs = Abs(Runs) endfunction',
    'parts/sizes.dsi': 'const Zones 4',
  });
  assert.match((await add(path.join(folder, 'parts'), '--project', '..', 'sizes.dsi', '../pümp.dsi', 'pümp.dsi')).stderr, /sizes.dsi is not beside the .dsj/);
  assert.deepEqual(listOf(folder), ['math.dsi', 'parts/sizes.dsi', 'app.dsi', 'pümp.dsi']);
  await dscOk(['check', folder, '-Werror']);
});

test('adding a library keeps the place of every stored setting, and every V number', async (t) => {
  const folder = project(t, 'eeint32 Limit  flstring Name[9]  int32 Level\nthread main(const) endthread', { 'web/index.htm': '~Limit~ ~Name~ ~Level~' });
  const places = async () => ({
    stored: (await partsOf(folder)).debug.globals.filter(({ home }) => home !== 'ram'),
    numbers: (await dscOk(['disasm', folder])).stdout.match(/^ {2}V\d+ .*$/gm),
  });
  const before = await places();
  await add(folder, ...LIBRARIES);
  writeFiles(folder, { 'app.dsi': read(folder, 'app.dsi').replace('endthread', 'ModbusTcpPort = 1 endthread') });
  assert.deepEqual([await places(), before.stored.length, before.numbers.length], [before, 2, 3]);
});

test('a mistake in the request or the project is named, and changes nothing', async (t) => {
  const folder = project(t, EMPTY, { 'pump.dsi': '', 'notes.txt': '', 'tests/t.dsi': '' });
  await refuses(folder, ['math', 'modbus_tpc'], 2, /did you mean `dsc add modbus_tcp`/);
  await refuses(folder, ['median'], 2, /did you mean `dsc add stats`/);
  await refuses(folder, ['udp'], 2, /udp is built into dsc/);
  await refuses(folder, ['pump'], 2, /did you mean `dsc add pump.dsi`/);
  await refuses(folder, ['main'], 2, /no library or file "main"/);
  await refuses(folder, ['notes.txt'], 2, /not a .dsi source/);
  await refuses(folder, ['tests/t.dsi'], 2, /among the tests/);
  await refuses(folder, [], 2, /needs a library or a file/);
  await refuses(folder, ['--list', 'math'], 2, /--list adds nothing/);
  await refuses(folder, ['--project', 'pump.dsi', 'math'], 2, /stands alone/);
  await refuses(project(t, EMPTY, { 'other.dsj': '{}' }), ['math'], 2, /name one with --project/);
  await refuses(project(t, EMPTY, { 'app.dsj': '{"files":["app.dsi",]}' }), ['math'], 1, /not valid JSON: see line 1/);
  await refuses(project(t, EMPTY, { 'app.dsj': '{"files":"app.dsi"}' }), ['math'], 1, /no list of "files"/);
  await refuses(temporaryFolder(t), ['math'], 1, /no .dsj project in this folder/);
});

test('if the .dsj cannot be written, the copies are taken back', async (t) => {
  const folder = temporaryFolder(t, { 'app.dsi': EMPTY, 'locked/app.dsj': listing('app.dsi') });
  const before = contentsOf(folder);
  fs.symlinkSync('locked/app.dsj', path.join(folder, 'app.dsj'));
  fs.chmodSync(path.join(folder, 'locked'), 0o555);
  const { status, stderr } = await dscAsUser(['add', 'modbus_rtu'], { cwd: folder });
  fs.chmodSync(path.join(folder, 'locked'), 0o755);
  assert.match(stderr, /cannot write app.dsj/);
  assert.deepEqual([status, contentsOf(folder)], [1, before]);
});

test('the index of the library names every one', () => {
  const named = [...read(ROOT, 'lib/README.md').matchAll(/^\| (`.*`) \|.*\]\(/gm)].flatMap(([, cell]) => cell.match(/\w+/g));
  assert.deepEqual(named.sort(), LIBRARIES);
});
