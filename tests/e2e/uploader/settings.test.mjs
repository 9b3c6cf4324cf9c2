// No setting is lost or changed without a word: by an upload, a file, a command or damage.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { DSC, dscFails, dscOk, launch, project, temporaryFolder, writeFiles } from '../../support/dsc.mjs';
import { RELEASED_DSC, RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

const program = (declarations) => `${declarations}\nthread main(const) endthread`;
const locked = (name) => program(`eestring ${name}[20] eeint16 Limit\nhtml.password ${name}`);
const PAGE = { 'web/index.htm': 'private' };
const statusOf = async (board) => (await fetch(`${board.url}/index.htm`)).status;
const on = (board) => ['--port', board.port];

async function save(t, board) {
  const file = path.join(temporaryFolder(t), 'settings.json');
  await dscOk(['config', 'save', file, ...on(board)]);
  return file;
}

const fileOf = (t, text) => path.join(temporaryFolder(t, { 'settings.json': text }), 'settings.json');

// Flips a bit in each of these bytes of the last place where flash holds `text`.
function damage(board, text, ...offsets) {
  const file = path.join(board.state, 'flash.bin');
  const at = fs.readFileSync(file).lastIndexOf(text, 0x30000);
  assert.ok(at > 0);
  const descriptor = fs.openSync(file, 'r+');
  for (const offset of offsets) fs.writeSync(descriptor, Buffer.from([text.charCodeAt(offset) ^ 1]), 0, 1, at + offset);
  fs.closeSync(descriptor);
}

async function lockedBoard(t, ...flags) {
  const folder = project(t, locked('Password'), PAGE);
  const board = await startBoard(t);
  await board.upload(folder, ...flags);
  await board.set('Password=sesame-open');
  return { board, folder };
}

describe('damage', { concurrency: true }, () => {
  for (const [name, flags, options] of [['this', [], {}], ['released', ['--firmware', RELEASED_FIRMWARE], needsRelease]]) {
    test(`a flipped bit in the password is repaired, under ${name} firmware`, options, async (t) => {
      const { board } = await lockedBoard(t, ...flags);
      await board.process.stop();
      damage(board, 'sesame-open', 0);
      await board.start();
      assert.deepEqual([await statusOf(board), await board.get('Password')], [401, 'sesame-open']);
      assert.match(board.process.stderr, /repaired a damaged byte/);
    });
  }

  test('damage under a running program does not reach a backup', async (t) => {
    const { board } = await lockedBoard(t);
    await save(t, board);
    damage(board, 'sesame-open', 3);
    assert.equal(JSON.parse(fs.readFileSync(await save(t, board))).Password, 'sesame-open');
  });

  test('worse damage is reported, and the site stays closed until a backup is loaded', async (t) => {
    const { board, folder } = await lockedBoard(t);
    const backup = await save(t, board);
    await board.process.stop();
    damage(board, 'sesame-open', 0, 5);
    await board.start();
    assert.match((await board.info()).notice, /the settings are damaged/);
    assert.match(board.process.stderr, /settings .* are damaged/);
    assert.equal(await statusOf(board), 503);
    await dscFails(['upload', folder, ...on(board)], 3, /would be left with no password.*dsc config load/);
    await dscFails(['config', 'save', backup, ...on(board)], 3, /damaged, so they were not saved/);
    await dscFails(['config', 'load', fileOf(t, '{"Limit": 5}'), ...on(board)], 1, /must give the password, Password/);
    await dscOk(['config', 'load', backup, ...on(board)]);
    assert.deepEqual([await statusOf(board), (await board.info()).notice], [401, null]);
  });
});

describe('passwords', { concurrency: true }, () => {
  test('a password follows its role to a renamed variable, from the board and from a backup', async (t) => {
    const { board, folder } = await lockedBoard(t);
    const backup = await save(t, board);
    const { lost, warnings } = await board.upload(writeFiles(folder, { 'app.dsi': locked('Secret') }));
    assert.deepEqual([await statusOf(board), await board.get('Secret'), lost], [401, 'sesame-open', []]);
    assert.deepEqual(warnings, ['html.password is now Secret, which takes the value of Password']);
    await board.set('Secret=other');
    await dscOk(['config', 'load', backup, ...on(board)]);
    assert.equal(await board.get('Secret'), 'sesame-open');
  });

  test('a password follows its role even when the layout stays the same', async (t) => {
    const source = (name) => program(`eestring A[8] eestring B[8]\nhtml.password ${name}`);
    const folder = project(t, source('A'), PAGE);
    const board = await startBoard(t, { project: folder });
    await board.set('A=sesame');
    await board.upload(writeFiles(folder, { 'app.dsi': source('B') }));
    assert.deepEqual([await statusOf(board), await board.get('B')], [401, 'sesame']);
    const { warnings } = await board.upload(writeFiles(folder, { 'app.dsi': program('eestring A[8] eestring B[8]') }));
    assert.match(`${warnings}`, /the website is now open to all/);
  });

  test('an upload that would cut the password is refused, and the program runs on', async (t) => {
    const { board, folder } = await lockedBoard(t);
    writeFiles(folder, { 'app.dsi': locked('Password').replace('[20]', '[4]') });
    await dscFails(['upload', folder, ...on(board)], 1, /password has 11 bytes, and Password holds only 4/);
    assert.deepEqual([(await board.info()).state, await board.get('Password')], ['running', 'sesame-open']);
  });

  test('a backup holds nothing of a longer password from before', async (t) => {
    const source = 'eestring Password[20] eestring Token[20]\nhtml.password Password\nthread main(const) Password = "long-old-secret" Password = "new" endthread';
    const board = await startBoard(t, { project: project(t, source) });
    await board.set('Token=long-old-secret');
    await board.set('Token=new');
    const { Password, Token, $bytes } = JSON.parse(fs.readFileSync(await save(t, board)));
    assert.deepEqual({ Password, Token, $bytes }, { Password: 'new', Token: 'new', $bytes: {} });
  });
});

describe('shapes and files', { concurrency: true }, () => {
  test('a table keeps its indexes when a backup is loaded into another shape', async (t) => {
    const folder = project(t, program('flint8 T[2,2]'));
    const board = await startBoard(t, { project: folder });
    await board.set('T=1,2,3,4');
    const backup = await save(t, board);
    await board.upload(writeFiles(folder, { 'app.dsi': program('flint8 T[2,3]') }), '--erase');
    await board.set('T[0,2]=9');
    await dscOk(['config', 'load', backup, ...on(board)]);
    assert.deepEqual(await board.get('T'), [1, 2, 9, 3, 4, 0]);
    await dscFails(['config', 'load', fileOf(t, '{"T": [1,2,3,4]}'), ...on(board)], 1, /T has 4 numbers, where flint8\[2,3\] needs 6/);
    await board.upload(writeFiles(folder, { 'app.dsi': program('flint8 T[2,1]') }));
    await dscFails(['config', 'load', backup, ...on(board)], 1, /T is flint8\[2,1\], which has no room/);
  });

  test('an array that gains a dimension keeps its indexes', async (t) => {
    const folder = project(t, program('eeint8 Day[4]'));
    const board = await startBoard(t, { project: folder });
    await board.set('Day=1,2,3,4');
    const { lost } = await board.upload(writeFiles(folder, { 'app.dsi': program('eeint8 Day[4,2]') }));
    assert.deepEqual([await board.get('Day'), lost], [[1, 0, 2, 0, 3, 0, 4, 0], []]);
  });

  test('values from another project are named, by an upload and by a load', async (t) => {
    const named = (name) => project(t, locked('Password'), { 'app.dsj': JSON.stringify({ name, files: [{ file: 'app.dsi' }] }) });
    const board = await startBoard(t, { project: named('sauna') });
    await board.set('Limit=95', 'Password=sesame');
    const backup = await save(t, board);
    const warning = /warning: .*"floor" takes these settings from another, "sauna": Password, Limit = 95\n/;
    assert.match((await dscOk(['upload', named('floor'), ...on(board)])).stderr, warning);
    await board.set('Limit=21');
    const { stderr } = await dscOk(['config', 'load', backup, ...on(board)]);
    assert.match(stderr, warning);
    assert.equal(JSON.parse(fs.readFileSync(stderr.match(/as they were are saved in (.*)/)[1], 'utf8')).Limit, 21);
    assert.deepEqual((await board.upload(named('floor'))).changed, []);
  });

  test('what is doubtful in a file is refused or reported by name', async (t) => {
    const board = await startBoard(t, { project: project(t, program('eeint8 Limit eeint8 List[3] eestring Key[2]')) });
    const load = (text) => ['config', 'load', fileOf(t, text), ...on(board)];
    await dscFails(load('{"Limit": 1, "Limit": 2}'), 1, /nothing was loaded.*Limit is given twice/);
    await dscFails(load('{"Key": "a", "$bytes": {"Key": "6z"}}'), 1, /Key in "\$bytes" is not hexadecimal/);
    await dscFails(load('{"Key": "ÿÿÿ", "$bytes": {"Key": "ffffff"}}'), 1, /Key holds 2 bytes of text, not 3/);
    await dscFails(load('{"Key": "a\\u0000b"}'), 1, /\\u0000/);
    assert.match((await dscOk(load('{"Limit": 200}'))).stderr, /Limit is an int8, so the program reads 200 as -56/);
    assert.match((await dscOk(load('{"List": [1, 2]}'))).stderr, /only the first 2 of the 3 numbers of List/);
  });

  test('backups pass between the released dsc and this one', needsRelease, async (t) => {
    const board = await startBoard(t, { project: project(t, program('flint8 T[2,2] eestring Name[8]')) });
    const released = async (...args) => assert.equal((await launch(RELEASED_DSC, ['config', ...args, ...on(board)]).done).status, 0);
    const values = { T: [1, 2, 3, 4], Name: 'été' };
    await board.set('T=1,2,3,4', 'Name=été');
    const [ours, theirs] = [await save(t, board), fileOf(t, '')];
    await released('save', theirs);
    for (const load of [() => released('load', ours), () => dscOk(['config', 'load', theirs, ...on(board)])]) {
      await board.set('T=0,0,0,0', 'Name=');
      await load();
      assert.deepEqual(await board.values(), values);
    }
  });
});

describe('the two routes', { concurrency: true }, () => {
  const exposed = (t) => project(t, program('digitalport Pump 1\neeint16 N flstring S[8] flint8 T[2,2] int8 Pair[2]'), {
    'dsc.json': '{"board": "dS2824", "expose": ["Pump", "N", "S", "T", "Pair"]}',
  });

  test('--url takes and refuses exactly what --port does, all or nothing', async (t) => {
    const board = await startBoard(t, { project: exposed(t) });
    for (const route of [['--url', board.url], on(board)]) {
      await board.set('Pump=on', 'N=1', 'S=', 'T=0,0,0,0', 'Pair=0,0');
      await dscFails(['set', 'Pump=off', 'N=70000', ...route], 1, /70000 does not fit in N/);
      await dscFails(['set', 'Pump=off', 'S=123456789', ...route], 1, /S holds 8 bytes of text, not 9/);
      await dscFails(['set', 'Pump=off', 'T[2,0]=1', ...route], 1, /index 2 of T is not from 0 to 1/);
      assert.deepEqual(await board.values('Pump', 'N', 'S'), { Pump: 1, N: 1, S: '' });
      await dscOk(['set', 'N=0x10', 'Pair=on,off', 'T[1,0]=-7', 'S=a+b&N=5', 'S[0]=65', 'Pump=2', ...route]);
      const { stdout } = await dscOk(['get', 'Pump', 'N', 'S', 'T', 'T[1,0]', 'Pair', ...route]);
      assert.equal(stdout, '1\n16\nA+b&N=5\n0,0,-7,0\n-7\n1,0\n');
    }
    await dscFails(['set', 'pump=on', '--url', board.url], 1, /did you mean Pump\? If not, .* "expose": \["pump"\]/);
    for (const name of ['Password', 'AesKey', 'Pin']) {
      await dscFails(['get', name, '--url', board.url], 1, /be read: if it is a secret, keep it that way, and read it over USB with --port\n$/);
      await dscFails(['set', `${name}=1`, '--url', board.url], 1, /be written: if it is a secret, .* over USB with --port\n$/);
    }
    await dscFails(['get', 'Keys', '--url', board.url], 1, /show it on a page, or put "expose": \["Keys"\]/);
    await fetch(`${board.url}/dscript.cgi?N=70000`);
    assert.equal(await board.get('N'), 4464);
  });

  test('what either route has set survives a power cut at once', async (t) => {
    const board = await startBoard(t, { project: exposed(t) });
    for (const [route, text] of [[['--url', board.url], 'web'], [on(board), 'link']]) {
      await dscOk(['set', `S=${text}`, ...route]);
      await board.process.stop('SIGKILL');
      await board.start();
      assert.equal(await board.get('S'), text);
    }
  });

  test('on released firmware --url still works, and reports what was cut', needsRelease, async (t) => {
    const board = await startBoard(t);
    await board.upload(exposed(t), '--firmware', RELEASED_FIRMWARE);
    const url = ['--url', board.url];
    await dscOk(['set', 'N=0x10', 'Pair=on,off', 'S=é &', 'Pump=on', ...url]);
    assert.equal((await dscOk(['get', 'N', 'Pair', 'S', 'Pump', 'Pair[0]', ...url])).stdout, '16\n1,0\né &\n1\n1\n');
    await dscFails(['set', 'N=70000', ...url], 1, /N cannot hold "70000"/);
    await dscFails(['set', 'S=123456789', ...url], 1, /S cannot hold/);
  });
});

describe('slips', { concurrency: true }, () => {
  test('a backup never takes the place of a source', async (t) => {
    const cwd = project(t, program(''));
    for (const name of ['dsc.json', 'app.dsi', 'app.dsj']) await dscFails(['config', 'save', name], 2, /in place of a source/, { cwd });
  });
});

test('a load that waits for its input leaves the port to the save that feeds it', async (t) => {
  const board = await startBoard(t, { project: project(t, program('eeint16 Limit')) });
  await board.set('Limit=7');
  const loading = launch(DSC, ['config', 'load', '-', ...on(board)]);
  t.after(() => loading.stop());
  // More than a pipe holds, so that the write ends only once the load is reading.
  await new Promise((written) => loading.child.stdin.write(' '.repeat(400_000), written));
  const { stdout } = await dscOk(['config', 'save', '-', ...on(board)]);
  loading.child.stdin.end(stdout.replace('7', '8'));
  const { status, stderr } = await loading.done;
  assert.deepEqual([status, stderr, await board.get('Limit')], [0, '', 8]);
});

test('a settings file with a slip in it is told the cure', async (t) => {
  const board = await startBoard(t, { project: project(t, program('eeint16 Limit')) });
  await dscFails(['config', 'load', fileOf(t, '{"Limit": "45"}'), ...on(board)], 1, /Limit takes a whole number, without quotes/);
  await dscFails(['config', 'load', fileOf(t, '{"limit": 45}'), ...on(board)], 1, /did you mean Limit\?/);
});

test('boards that are updated together each get a backup of their own', async (t) => {
  const folder = project(t, program('eeint32 Who'));
  const boards = await Promise.all([1, 2, 3, 4].map(() => startBoard(t, { project: folder })));
  for (let round = 0; round < 3; round++) {
    for (const [index, board] of boards.entries()) await board.set(`Who=${index + 1}`);
    const { stdout, stderr } = await dscOk(['upload', folder, '--erase', '--no-firmware', '--format', 'json', ...boards.flatMap(on)]);
    for (const { port, backup } of JSON.parse(stdout).boards) assert.ok(stderr.includes(`${port}: the settings as they were are saved in ${backup}`), stderr);
    assert.deepEqual(JSON.parse(stdout).boards.map(({ backup }) => JSON.parse(fs.readFileSync(backup, 'utf8')).Who), [1, 2, 3, 4]);
  }
});

test('an upload names a new setting, which the first-boot defaults will not reach', async (t) => {
  const board = await startBoard(t, { project: project(t, program('eeint8 HasDefaults')) });
  await board.set('HasDefaults=1');
  const { stderr } = await dscOk(['upload', project(t, program('eeint8 HasDefaults eestring Guest[8]')), '--no-firmware', ...on(board)]);
  assert.match(stderr, /note: .*Guest is a new setting, and starts as 0 or empty/);
});
