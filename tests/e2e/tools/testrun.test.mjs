// `dsc test`, and the `test` object.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, dsc, dscFails, dscOk, project } from '../../support/dsc.mjs';

const IDLE = 'thread main(const) endthread';
const withTests = (t, source, tests) => project(t, source, { 'tests/t.dsi': tests });
const examples = fs.readdirSync(path.join(ROOT, 'examples'), { withFileTypes: true }).filter((entry) => entry.isDirectory());

for (const folder of [...examples.map(({ name }) => `examples/${name}`), 'tests/fixtures/world']) {
  test(`${folder} builds without a warning and passes its tests`, async () => {
    const { stdout, stderr } = await dscOk(['test', path.join(ROOT, folder), '-Werror']);
    assert.match(stdout, /^[1-9]\d* passed, 0 failed$/m);
    assert.equal(stderr, '');
  });
}

test('a failure gives file, line, both values, callers, time and seed', async (t) => {
  const cwd = withTests(t, IDLE, 'function Check(string s)\n  test.Equal(s, "<b>")\nendfunction\nfunction test_text()\n threadsleep 1800000\n Check("a&" ~ {c} 1)\nendfunction\nfunction test_fine() test.Expect(1) endfunction');
  const { status, stdout } = await dsc(['test', '--junit', 'out/junit.xml'], { cwd });
  assert.equal(stdout, `FAIL test_text
     tests/t.dsi:2: got "a&\\u0001", want "<b>"
         test.Equal(s, "<b>")
     tests/t.dsi:6: called from test_text
     at 0:30:00.000 of simulated time, with --seed 0
ok   test_fine
1 passed, 1 failed
`);
  assert.equal(status, 1);
  const read = 'import sys, xml.etree.ElementTree as x; s = x.parse(sys.argv[1]).find("testsuite"); print(s.get("tests"), s.get("failures"), s.find("*/failure").get("message"))';
  assert.equal(`${execFileSync('/usr/bin/python3', ['-c', read, path.join(cwd, 'out/junit.xml')])}`, '2 1 tests/t.dsi:2: got "a&\\u0001", want "<b>"\n');
  await dscOk(['test', '--filter', 'FINE'], { cwd });
});

test('a fault, a test that never ends, and a run with no tests all fail', async (t) => {
  const outcome = async (source, tests, ...flags) => {
    const { status, stdout } = await dsc(['test', withTests(t, source, tests), ...flags]);
    assert.equal(status, 1);
    return stdout;
  };
  const waits = 'function test_a() threadsleep 2000 endfunction';
  assert.match(await outcome('int32 n function Deep()\nDeep() n = 1 endfunction thread main(const) threadsleep 1000 Deep() endthread', waits), /app\.dsi:2: the stack overflowed/);
  assert.match(await outcome(IDLE, 'function test_a()\ndo threadsleep 1000000 loop endfunction'), /t\.dsi:2: the test passed its limit[^]*at 744:00:00/);
  assert.match(await outcome(IDLE, waits, '--limit', '1s'), /passed its limit/);
  assert.match(await outcome(IDLE, 'function test_a() threadsuspend endfunction'), /stopped before its end/);
  assert.match(await outcome(IDLE, 'function test_a() test.Input(30, 1) endfunction'), /a dS2824 has no input 30/);
  await dscFails(['test', project(t, IDLE)], 1, /there are no tests/);
  await dscFails(['test', withTests(t, IDLE, waits), '--filter', 'zzz'], 1, /no test has "zzz"/);
});

test('tests are no part of a build, and the object exists only in them', async (t) => {
  await dscOk(['build', withTests(t, IDLE, 'not even dScript')]);
  await dscFails(['check', project(t, 'thread main(const) test.Expect(1) endthread')], 1, /only in the files of a project's tests folder/);
  await dscOk(['test', withTests(t, 'int32 test thread main(const) test = 4 endthread', 'function test_a() test.Equal(test, 4) endfunction')]);
});

test('a seed finds a race that the plain order hides, and repeats it', async (t) => {
  const folder = withTests(t, `int32 count
    function int32 After(int32 n) return n + 1 endfunction
    thread A(50) int32 i for i = 1 to 10 count = After(count) next threadsleep 9000 endthread
    thread B(50) int32 i for i = 1 to 10 count = After(count) next threadsleep 9000 endthread
    thread main(const) threadstart A threadstart B endthread`, 'function test_counts() threadsleep 100 test.Equal(count, 20) endfunction');
  await dscOk(['test', folder]);
  assert.match((await dscOk(['test', folder, '--runs', '0'])).stderr, /each test runs once, even with --runs 0/);
  const found = await dsc(['test', folder, '--runs', '20']);
  const [, seed] = /got \d+, want 20[^]*--seed (\d+)/.exec(found.stdout);
  assert.deepEqual(await dsc(['test', folder, '--seed', seed]), found);
});

test('genhtml reads the coverage, which counts lines of the program alone', async (t) => {
  const source = 'int32 n\nfunction Unused()\n n = 9\nendfunction\nthread main(const)\n for n = 1 to 3\n  threadsleep 1\n next\n if n == 0\n  n = 1\nendthread\n';
  const cwd = withTests(t, source, 'function test_a() threadsleep 10 test.Equal(n, 3) endfunction');
  await dscOk(['test', '--lcov', 'lcov.info'], { cwd });
  const trace = fs.readFileSync(path.join(cwd, 'lcov.info'), 'utf8');
  for (const line of ['DA:2,0', 'DA:5,1', 'DA:3,0', 'DA:7,3', 'DA:9,1', 'DA:10,0', 'FNDA:0,Unused', 'FNDA:1,main']) assert.ok(trace.split('\n').includes(line), `${line} in ${trace}`);
  assert.doesNotMatch(trace, /t\.dsi/);
  assert.match(`${execFileSync('genhtml', ['-o', 'html', 'lcov.info'], { cwd })}`, /functions\.*: 50\.0% \(1 of 2/);
});

test('a board can boot with its clock unset', async (t) => {
  const source = 'UTCport Clock 0 0\nint32 YearAtBoot\nthread main(const) YearAtBoot = Clock.Year endthread';
  const steps = 'test.Equal(YearAtBoot, 24) test.Clock("") test.PowerCycle() threadsleep 15000 test.Equal(YearAtBoot + Clock.Year + Clock.Second, 0)';
  await dscOk(['test'], { cwd: withTests(t, source, `function test_a() ${steps} test.Clock("2025-01-06 07:00:00") test.Equal(Clock.Hour, 7) endfunction`) });
});

test('a failure after a power cut that lost a setting mentions the delay', async (t) => {
  const run = (pause) => dsc(['test'], { cwd: withTests(t, 'flint16 Limit\nthread main(const) endthread',
    `function test_a() Limit = 5 threadsleep ${pause} test.PowerCycle() test.Equal(Limit, 6) endfunction`) });
  assert.match((await run(100)).stdout, /got 0, want 6[^]*power was cut before the latest settings were saved.*5 s for flash/);
  assert.match((await run(6000)).stdout, /got 5, want 6(?![^]*power was cut)/);
});

// lcov 2 takes a routine to last until the next one, and refuses a file that breaks these rules.
test('each routine has a count on its own line, and is hit exactly when one of its lines is', async (t) => {
  const source = ['int32 n', 'function Empty()', 'endfunction', 'function Never()', 'endfunction',
    'function int32 Locals(int32 a)', '  int32 b', '  string s[8]', '  s = a', '  return b', 'endfunction',
    'function Loops()', '  do', '    n += 1', '  loop while n < 3', 'endfunction', 'thread Idle(1000)', '  n = 0', 'endthread',
    'thread main(const)', '  Empty() Locals(1) Loops()', 'endthread'].join('\n');
  const cwd = withTests(t, source, 'function test_a() test.Equal(n, 3) endfunction');
  await dscOk(['test', '--lcov', 'lcov.info'], { cwd });
  const trace = fs.readFileSync(path.join(cwd, 'lcov.info'), 'utf8');
  const counts = new Map([...trace.matchAll(/^DA:(\d+),(\d+)/gm)].map(([, line, count]) => [+line, +count]));
  const routines = [...trace.matchAll(/^FN:(\d+),(\w+)\nFNDA:(\d+)/gm)].map(([, line, name, count]) => ({ line: +line, name, isHit: count > 0 }));
  routines.sort((a, b) => a.line - b.line).forEach(({ line, name, isHit }, index) => {
    const end = routines[index + 1]?.line ?? Infinity;
    assert.ok(counts.has(line), name);
    assert.equal([...counts].some(([at, count]) => at >= line && at < end && count), isHit, name);
  });
  assert.deepEqual(routines.filter(({ isHit }) => isHit).map(({ name }) => name), ['Empty', 'Locals', 'Loops', 'main']);
});
