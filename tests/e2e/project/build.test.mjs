// From the files that users bring to a bundle.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { DSC, NATIVE_DSC, ROOT, defer, dscAsUser, dscFails, dscOk, launch, project, temporaryFolder, writeFiles } from '../../support/dsc.mjs';
import { diagnosticsOf, filesOf } from '../../support/packer.mjs';

const SOURCE = 'string s[20]\nthread main(const)\n    s = "café €" ; thé\nendthread\n';
const EMPTY = 'thread main(const) endthread\n';

async function bundleOf(folder, ...flags) {
  await dscOk(['build', folder, '-o', path.join(folder, 'out.dsz'), ...flags]);
  return fs.readFileSync(path.join(folder, 'out.dsz'));
}

const dump = async (...args) => JSON.parse((await dscOk(['run', '--virtual', '--dump', ...args])).stdout);
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

test('a new project builds without a warning, passes its tests and is in the vendor\'s form', async (t) => {
  const cwd = path.join(temporaryFolder(t), 'Gâte 1');
  await dscOk(['new', cwd, '--board', 'ds378']);
  assert.match((await dscOk(['build', '-Werror'], { cwd })).stdout, /^build\/Gâte 1.dsz, for a dS378:\n {2}program +\d+ of +262144 bytes/);
  assert.match((await dscOk(['test'], { cwd })).stdout, /^2 passed, 0 failed$/m);
  assert.deepEqual(JSON.parse(fs.readFileSync(path.join(cwd, 'Gâte 1.dsj'))).files, [{ file: 'ports.dsi', compile: true }, { file: 'Gâte 1.dsi', compile: true }]);
  await dscFails(['new', cwd], 1, /already exists/);
});

test('the same sources give the same bundle in any folder and time zone', async (t) => {
  const [first, second] = [1, 2].map(() => project(t, SOURCE, { 'web/index.htm': '<p>~s~</p>'.repeat(50) }));
  await dscOk(['build'], { cwd: second, env: { TZ: 'Asia/Kathmandu' } });
  assert.deepEqual(await bundleOf(first), fs.readFileSync(path.join(second, 'build/app.dsz')));
});

const SAVED_FORMS = {
  'CRLF': SOURCE.replaceAll('\n', '\r\n'),
  'CR': SOURCE.replaceAll('\n', '\r'),
  'mixed line ends and no final one': SOURCE.replace('\n', '\r\n').trimEnd(),
  'a byte-order mark': `\ufeff${SOURCE}`,
  'UTF-16': utf16(SOURCE),
  'UTF-16, big-endian': utf16(SOURCE).swap16(),
  'Windows-1252': Buffer.from(SOURCE.replace('€', '\x80'), 'latin1'),
  'no-break spaces': SOURCE.replace('    ', '\u00a0'.repeat(4)),
  'curly quotes': SOURCE.replace('"', '“').replace('"', '”'),
};

for (const [form, saved] of Object.entries(SAVED_FORMS)) {
  test(`a source with ${form} gives the clean file's bundle`, async (t) => {
    assert.deepEqual(await bundleOf(project(t, saved)), await bundleOf(project(t, SOURCE)));
  });
}

test('a project from Windows finds its files, and a stale web path its folder', async (t) => {
  const files = [{ file: 'Sub Földer\\APP.DSI', compile: true }, { file: 'broken.dsi', compile: false }];
  const folder = temporaryFolder(t, {
    'gate-dS378.dsj': utf16(JSON.stringify({ web: '/../../../Users/Me/WebPage', name: 'gate-dS378', files })),
    'sub földer/app.dsi': SOURCE,
    'broken.dsi': 'not dScript',
    'webpage/index.htm': '~s~',
  });
  const { stdout, stderr } = await dscOk(['disasm', folder]);
  assert.match(stderr, /warning: the web folder .* does not exist, so .*webpage is used \[web-folder\]/);
  assert.match(stdout, /café[^]*index\.htm/);
  assert.match((await dscOk(['build', folder])).stdout, /for a dS378/);
});

test('the board is --board, else that of dsc.json, else a dS2824 with a note', async (t) => {
  const folder = project(t, 'int32 id thread main(const) id = system.ModuleID\n#ifdef EXTRA\nid += 100\n#endif\nendthread', { 'dsc.json': '\ufeff{"board": "tcp184"}\r\n' });
  assert.deepEqual([await dump(folder), await dump(folder, '--board=dS1242', '-DEXTRA')], [{ id: 36 }, { id: 131 }]);
  fs.rmSync(path.join(folder, 'dsc.json'));
  assert.match((await dscOk(['check', folder])).stderr, /assuming a dS2824/);
});

test('a failed build leaves the last bundle, and says where the mistake is', async (t) => {
  const cwd = project(t, SOURCE);
  await dscOk(['build'], { cwd });
  const before = fs.readFileSync(path.join(cwd, 'build/app.dsz'));
  writeFiles(cwd, { 'app.dsi': 'thread main(const)\n  lamp = 1\nendthread\n' });
  await dscFails(['build'], 1, /^app\.dsi:2:3: error: .*`lamp`.* \[undeclared\]\n {2}lamp = 1\n {2}\^~~~\n/, { cwd });
  assert.deepEqual(fs.readFileSync(path.join(cwd, 'build/app.dsz')), before);
});

test('a full disk is reported, and the last bundle stays', async (t) => {
  const cwd = project(t, SOURCE, { 'web/big.bin': Buffer.alloc(50_000) });
  const before = await bundleOf(cwd);
  // Under `make coverage` the limit would also cut the counters short, so they are thrown away.
  const env = { GCOV_PREFIX: temporaryFolder(t), GCOV_ERROR_FILE: '/dev/null' };
  const { status, stderr } = await launch('sh', ['-c', 'ulimit -f 8; exec "$0" build -Wno-portability -o out.dsz', DSC], { cwd, env }).done;
  assert.deepEqual([status, stderr], [1, 'dsc: error: cannot write out.dsz: File too large\n']);
  assert.deepEqual(fs.readFileSync(path.join(cwd, 'out.dsz')), before);
  assert.deepEqual(fs.readdirSync(cwd).filter((name) => name.endsWith('.tmp')), []);
  await dscFails(['build', '-o', '/dev/full'], 1, /No space left on device/, { cwd });
});

test('a read-only folder is reported, and the last bundle stays', async (t) => {
  const cwd = project(t, SOURCE);
  const before = await bundleOf(cwd);
  writeFiles(cwd, { 'app.dsi': EMPTY });
  fs.chmodSync(cwd, 0o555);
  defer(t, () => fs.chmodSync(cwd, 0o755));
  const emulate = DSC === NATIVE_DSC ? 'emu' : 'run';
  for (const args of [['build'], ['build', '-o', 'out.dsz'], ['new', 'other'], [emulate, '--board', 'dS378', '--state', 'state']]) {
    const { status, stderr } = await dscAsUser(args, { cwd });
    assert.match(stderr, /cannot (write|create) .*: Permission denied/);
    assert.notEqual(status, 0);
  }
  assert.deepEqual(fs.readFileSync(path.join(cwd, 'out.dsz')), before);
});

test('a source that mixes encodings is refused, not garbled', async (t) => {
  const mixed = Buffer.concat([Buffer.from(SOURCE), Buffer.from('function Tea() s = "thé" endfunction\n', 'latin1')]);
  await dscFails(['check', project(t, mixed)], 1, /app\.dsi mixes UTF-8 with another encoding, first on line 5/);
});

test('builds at the same time leave one whole bundle', async (t) => {
  const cwd = project(t, SOURCE);
  await Promise.all([1, 2, 3, 4].map(() => dscOk(['build'], { cwd })));
  assert.deepEqual(fs.readdirSync(path.join(cwd, 'build')), ['app.dsz']);
  assert.deepEqual(await dump(path.join(cwd, 'build/app.dsz')), { s: 'café €' });
});

test('a damaged bundle is refused by name', async (t) => {
  const folder = project(t, SOURCE);
  const bundle = await bundleOf(folder);
  const flipped = Buffer.from(bundle);
  flipped[flipped.indexOf('DSB') + 40] ^= 1;
  writeFiles(folder, { 'cut.dsz': bundle.subarray(0, 200), 'flipped.dsz': flipped });
  await dscFails(['disasm', path.join(folder, 'cut.dsz')], 1, /cut\.dsz: it is not a zip file, or is cut short/);
  await dscFails(['disasm', path.join(folder, 'flipped.dsz')], 1, /its program\.dsb is damaged/);
});

test('broken project files name the cause', async (t) => {
  const check = (files, message) => dscFails(['check', project(t, EMPTY, files)], 1, message);
  await check({ 'app.dsj': '{"files": [' }, /app\.dsj.*JSON/);
  await check({ 'app.dsj': '{"files": [{"file": "gone.dsi"}]}' }, /lists gone\.dsi, which is not in its folder/);
  await check({ 'dsc.json': ' \n' }, /dsc\.json is not valid JSON.*it is empty/);
  await check({ 'dsc.json': '{"board": "dS378",\n}' }, /line 2.*the last item takes no comma/);
  await check({ 'dsc.json': '{"defines": ["A", ]}' }, /the last item takes no comma/);
  await check({ 'dsc.json': '{\n// mine\n}' }, /line 2.*JSON has no comments/);
  await check({ 'dsc.json': '{"board": "dS9"}' }, /"board" must be one of dS1242/);
  await dscFails(['check', temporaryFolder(t)], 1, /there is no \.dsj project/);
});

test('wrong usage exits with 2 and says what was meant', async () => {
  await dscFails([], 2, /name a command/);
  await dscFails(['biuld'], 2, /did you mean `dsc build`/);
  await dscFails(['build', '--bord', 'x'], 2, /did you mean --board/);
  await dscFails(['tset'], 2, /did you mean `dsc test`/);
  await dscFails(['est'], 2, /did you mean `dsc set`/);
  for (const port of [['--port', '8080'], ['--port=8080']]) await dscFails(['run', ...port], 2, /did you mean --http/);
  for (const words of [['N', '=', '5'], ['N', '=5'], ['N=', '5'], ['A=1', 'N', '=', '5']]) await dscFails(['set', ...words], 2, /no spaces around the =/);
  await dscFails(['set', 'A=1', 'N'], 2, /NAME=VALUE, not "N"/);
  await dscFails(['build', '--board'], 2, /--board needs a value/);
  await dscFails(['check', '--format', 'xml'], 2, /--format takes text\|json/);
  await dscFails(['run', '--dump'], 2, /--dump needs --virtual/);
  await dscFails(['run', '--virtual', '--for', '5'], 2, /duration with its unit/);
  assert.match((await dscOk(['--version'])).stdout, /^dsc \d+\.\d+\.\d+ \(firmware 4\.\d+\)\n$/);
});

test('the packer warns with page and line, and packs neither backups nor outside links', async (t) => {
  const folder = project(t, `eestring Secret[20]\nhtml.password Secret\n${EMPTY}`, {
    'web/index.htm': '<body onload="startAJAX()">\r\n~Gone~\r\n<a href="absent.htm">\r\n~Secret~',
    'web/._config.htm': 'a backup',
    'outside.txt': 'private',
  });
  fs.symlinkSync('../outside.txt', path.join(folder, 'web/link.txt'));
  const found = (await diagnosticsOf(folder)).filter(({ code }) => code.startsWith('web-'));
  assert.deepEqual(found.map(({ file, line, code }) => `${path.basename(file)}:${line} ${code}`), [
    'app.dsj:1 web-folder', 'index.htm:1 web-callback', 'index.htm:2 web-name', 'index.htm:3 web-link', 'index.htm:4 web-secret',
  ]);
  const { stdout } = await dscOk(['disasm', folder]);
  assert.match(stdout, /index\.htm[^]*Secret/);
  assert.doesNotMatch(stdout, /_config|link\.txt/);
});

test('sources and settings stay out of a site that is the project\'s own folder', async (t) => {
  const folder = project(t, EMPTY, {
    'app.dsj': '{"web": "/.", "files": [{"file": "app.dsi"}]}',
    'index.htm': '<p>Hello',
    'names.json': '{"$format": 1}',
    'saved': fs.readFileSync(path.join(ROOT, 'tests/fixtures/format-1/settings.json')),
    'build/app.state/flash.bin': Buffer.alloc(5_000_000),
  });
  const { stdout, stderr } = await dscOk(['disasm', folder]);
  assert.deepEqual(filesOf({ stdout }), ['index.htm', 'names.json']);
  assert.match(stderr, /saved is not packed: it holds a board's settings.*\[web-folder\]/);
});

test('a site over 2 MiB lists its largest files', async (t) => {
  const folder = project(t, EMPTY, { 'web/a.png': Buffer.alloc(700_000), 'web/film.bin': Buffer.alloc(1_500_000) });
  await dscFails(['build', folder], 1, /largest files are film\.bin \(1500000 bytes\), a\.png/);
});

test('on the simulated clock a fault names its line, and the other threads go on', async (t) => {
  const source = 'int32 n\nfunction Deep()\n Deep()\n n = 1\nendfunction\nthread Other(const) threadsleep 9 n = 7 endthread\nthread main(const) threadstart Other Deep() endthread';
  const { stdout } = await dscFails(['run', project(t, source), '--virtual', '--dump'], 1, /app\.dsi:3: the stack overflowed, so thread main has stopped/);
  assert.deepEqual(JSON.parse(stdout), { n: 7 });
});

test('the simulated clock gives a trace, a console, a start time and restarts', async (t) => {
  const folder = project(t, `digitalport Pump 2\nUTCport now 0 0\neeint8 boots int32 hour
    thread main(const) boots += 1 hour = now.Hour console.Write("boot " ~ {c} 27 ~ boots)
      threadsleep 40 Pump = on threadsleep 10 if boots == 1 hour = system.Restart endthread`);
  const trace = path.join(folder, 'ports.vcd');
  const { stdout, stderr } = await dscOk(['run', folder, '--virtual', '--dump', '--trace', trace, '--clock', '2030-05-06 07:08', '-Wno-all']);
  assert.deepEqual(JSON.parse(stdout), { Pump: 1, boots: 2, hour: 7 });
  assert.match(stderr, /^boot \\x1b1boot \\x1b2$/i);
  assert.match(fs.readFileSync(trace, 'utf8'), /wire 1 p2 relay2[^]*#400\d\d\n1p2\n#500\d\d\n0p2\n#910\d\d\n1p2\n$/);
});

test('a bundle works under any name that -o gives it, and another file is refused with the choices', async (t) => {
  const folder = project(t, SOURCE, { 'notes.dsb': 'text' });
  const bundle = path.join(folder, 'x.dsb');
  await dscOk(['build', folder, '-o', bundle]);
  assert.equal((await dump(bundle)).s, 'café €');
  await dscFails(['upload', bundle, '--port', path.join(folder, 'no-port')], 3, /no-port/);
  await dscFails(['upload', path.join(folder, 'notes.dsb')], 2, /notes.dsb is not a .dsj project.*\.dsz bundle/);
});
