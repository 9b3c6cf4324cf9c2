// `dsc new`: the file of ports, and the templates.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, dscFails, dscOk, temporaryFolder, writeFiles } from '../../support/dsc.mjs';

// The relays, lines and separate analogue inputs of each.
const BOARDS = { dS1242: [2, 4, 2], dS2242: [2, 4, 4], dS3484: [4, 8, 4], dS2408: [8, 40, 0], dS378: [8, 7, 0], TCP184: [4, 8, 0], dS2824: [24, 8, 0], dS2832: [32, 8, 0] };
const EXAMPLES = path.join(ROOT, 'examples');
const TEMPLATES = fs.readdirSync(EXAMPLES, { withFileTypes: true }).filter((entry) => entry.isDirectory()).map(({ name }) => name).sort();

const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');
const sourcesOf = (folder) => JSON.parse(read(folder, `${path.basename(folder)}.dsj`)).files.map(({ file }) => file);

async function made(t, name, ...flags) {
  const folder = path.join(temporaryFolder(t), name);
  await dscOk(['new', folder, ...flags]);
  return folder;
}

async function sizesOf(t, folder, ...flags) {
  const { stdout } = await dscOk(['build', folder, '-Werror', '-o', path.join(temporaryFolder(t), 'app.dsz'), ...flags]);
  return Object.fromEntries([...stdout.matchAll(/^ +(\S.*?) +(\d+) of/gm)].map(([, part, size]) => [part, Number(size)]));
}

for (const [board, [relays, lines, analogs]] of Object.entries(BOARDS)) {
  test(`a new project for a ${board} names each of its ports`, async (t) => {
    const folder = await made(t, 'app', '--board', board);
    const count = (prefix) => read(folder, 'ports.dsi').match(new RegExp(`^\\w+port ${prefix}\\d`, 'gm'))?.length ?? 0;
    assert.deepEqual(['Rly', 'IO', 'AD'].map(count), [relays, lines, analogs]);
    await dscOk(['fmt', '--check', folder]);
    await dscOk(['check', folder, '--all-boards', '-Werror']);
    writeFiles(folder, { 'tests/ports.dsi': `function test_the_last_ports()
      Rly${relays} = on  test.Equal(system.Relays[${relays}], on)
      test.Equal(IO${lines}, off)  test.Input(${40 + lines}, on)  test.Equal(IO${lines}, on)
      ${analogs ? `test.Analog(${analogs}, 77)  test.Equal(AD${analogs}, 77)` : ''}
    endfunction` });
    assert.match((await dscOk(['test', folder, '-Werror'])).stdout, /^3 passed, 0 failed$/m);
  });
}

test('ports that are not used take no memory, but for the modes of flexports', async (t) => {
  for (const board of ['dS2408', 'dS2824']) {
    const folder = await made(t, 'app', '--board', board);
    const withAll = await sizesOf(t, folder);
    assert.ok(withAll.program > 0);
    writeFiles(folder, { 'ports.dsi': read(folder, 'ports.dsi').match(/^flexport.*\n/gm)?.join('') ?? '' });
    assert.deepEqual(withAll, await sizesOf(t, folder));
  }
});

test('a project may itself be called ports', async (t) => {
  const folder = await made(t, 'Ports');
  assert.deepEqual(sourcesOf(folder), ['board_ports.dsi', 'Ports.dsi']);
  await dscOk(['test', folder, '-Werror']);
});

for (const template of TEMPLATES) {
  test(`the template ${template} stands alone, and is the example for the board that was chosen`, async (t) => {
    const folder = await made(t, 'main', '--template', template.toUpperCase(), '--board', 'dS378');
    const example = path.join(EXAMPLES, template);
    const sources = sourcesOf(folder);
    assert.deepEqual(sources.filter((file) => file.includes('/')), []);
    assert.deepEqual(sources.map((file) => read(folder, file)), sourcesOf(example).map((file) => read(example, file)));
    assert.deepEqual(JSON.parse(read(folder, 'dsc.json')), { ...JSON.parse(read(example, 'dsc.json')), board: 'dS378' });
    for (const part of ['tests', 'webpage'].filter((name) => fs.existsSync(path.join(example, name)))) {
      assert.deepEqual(fs.readdirSync(path.join(folder, part)), fs.readdirSync(path.join(example, part)));
    }
    await dscOk(['check', folder, '--all-boards', '-Werror']);
    assert.match((await dscOk(['test', folder, '-Werror'])).stdout, /^[1-9]\d* passed, 0 failed$/m);
  });
}

test('dsc add knows the libraries of a template as its own', async (t) => {
  const folder = await made(t, 'app', '--template', 'greenhouse');
  const { stdout, stderr } = await dscOk(['add', '--project', folder, 'modbus_rtu', 'mqtt']);
  assert.match(stdout, /^(unchanged \w+\.dsi\n)+$/);
  assert.equal(stderr, '');
});

test('an unknown template is refused with the list, which the manual has too, and nothing is made', async (t) => {
  const cwd = temporaryFolder(t);
  await dscFails(['new', 'app', '--template', 'lib'], 2, new RegExp(`no template "lib"; those for a dS2824 are ${TEMPLATES.join(' ')}\n`), { cwd });
  assert.deepEqual(fs.readdirSync(cwd), []);
  assert.deepEqual(/The templates are ([^.]*)/.exec(read(ROOT, 'man/dsc.1'))[1].split(/,\s|\sand\s/).sort(), TEMPLATES);
});

test('a program that gives a line a mode of its own still gets that mode', async (t) => {
  const folder = writeFiles(await made(t, 'app'), {
    'app.dsi': 'flexport Level 2 analogref5\nthread main(const) endthread',
    'tests/lamp.dsi': 'function test_level() test.Analog(2, 700) test.Equal(Level, 700) endfunction',
  });
  assert.match((await dscOk(['test', folder])).stdout, /^1 passed, 0 failed$/m);
});
