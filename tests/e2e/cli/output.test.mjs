// Exit status 0 means that all of a command's output was written, and that no file was passed over.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { DSC, defer, dscAsUser, dscFails, dscOk, launch, project, temporaryFolder } from '../../support/dsc.mjs';

const MESSY = 'function Unused() endfunction\nthread main( const )\nendthread\n';
const TESTS = { 'tests/a.dsi': 'function test_a()\n    test.Expect(1)\nendfunction\n' };
// Runs a line of shell in which "$0" is dsc.
const shell = (line, cwd) => launch('bash', ['-c', line, DSC], { cwd, input: '' }).done;

test('a full disk fails every command whose output it takes', async (t) => {
  const cwd = project(t, MESSY, TESTS);
  for (const line of ['check --format json >', 'check 2>', 'build >', 'build -o', 'disasm >', 'test >', 'test --junit', 'test --lcov', 'fmt - <app.dsi >', 'fmt >']) {
    assert.equal((await shell(`"$0" ${line} /dev/full`, cwd)).status, 1, line);
  }
});

test('a file that cannot be written whole keeps its old contents', async (t) => {
  const cwd = project(t, MESSY);
  const { status, stderr } = await shell('ulimit -f 0; "$0" fmt', cwd);
  assert.deepEqual([status, fs.readFileSync(path.join(cwd, 'app.dsi'), 'utf8'), fs.readdirSync(cwd).length], [1, MESSY, 3]);
  assert.match(stderr, /cannot write app\.dsi/);
});

test('a project that cannot be made whole is taken back, so that the next try works', async (t) => {
  const cwd = temporaryFolder(t);
  assert.equal((await shell('ulimit -f 0; "$0" new site/gate', cwd)).status, 1);
  assert.deepEqual(fs.readdirSync(cwd), []);
  await dscOk(['new', 'site/gate'], { cwd });
});

test('a bundle on standard output has nothing else in it', async (t) => {
  const { status, stderr } = await shell('"$0" build -o a.dsz && "$0" build -o /dev/stdout | cmp - a.dsz', project(t, MESSY));
  assert.equal(status, 0, stderr);
});

test('a dash is standard output, and never becomes a file', async (t) => {
  const cwd = project(t, MESSY, TESTS);
  assert.equal((await shell('"$0" build -o a.dsz && "$0" build -o - | cmp - a.dsz', cwd)).status, 0);
  assert.match((await dscOk(['test', '--junit', '-', '--lcov', '-'], { cwd })).stdout, /<\/testsuites>\nTN:\n/);
  await dscFails(['run', '--virtual', '--trace', '-'], 2, /--trace needs a file/, { cwd });
  assert.ok(!fs.existsSync(path.join(cwd, '-')));
});

test('a trace never takes the place of a source', async (t) => {
  const cwd = project(t, MESSY);
  for (const flags of [['--virtual'], ['--http', '0', '--tcp', '0']]) await dscFails(['run', ...flags, '--trace', 'app.dsi'], 2, /in place of a source/, { cwd });
  assert.equal(fs.readFileSync(path.join(cwd, 'app.dsi'), 'utf8'), MESSY);
});

test('output waits for a slow reader on a non-blocking pipe', async (t) => {
  const source = `; ${'long '.repeat(20)}\n`.repeat(3000);
  const unblock = 'python3 -c "import os; os.set_blocking(1, False)"';
  const { stdout } = await shell(`{ ${unblock}; "$0" fmt - <app.dsi; } | { sleep 0.3; cat; }`, project(t, source));
  assert.ok(stdout === source.replaceAll(' \n', '\n'), `${stdout.length} bytes came`);
});

test('a report never takes the place of a source or of another report', async (t) => {
  const cwd = project(t, MESSY, TESTS);
  for (const flags of [['test', '--junit', 'tests/a.dsi'], ['test', '--lcov', 'app.dsj'], ['build', '-o', 'dsc.json']]) await dscFails(flags, 2, /in place of a source/, { cwd });
  await dscFails(['test', '--junit', 'out', '--lcov', 'out'], 2, /cannot both write out/, { cwd });
});

test('tests that are passed over are named', async (t) => {
  const cwd = project(t, MESSY, { ...TESTS, 'tests/more/b.dsi': 'function test_b() test.Expect(0) endfunction' });
  assert.match((await dscOk(['test'], { cwd })).stderr, /tests\/more\/b\.dsi is not run/);
  fs.chmodSync(path.join(cwd, 'tests'), 0);
  defer(t, () => fs.chmodSync(path.join(cwd, 'tests'), 0o700));
  for (const command of ['fmt', 'test']) {
    const { status, stderr } = await dscAsUser([command], { cwd });
    assert.match(stderr, /cannot read the folder tests/);
    assert.equal(status, 1);
  }
});
