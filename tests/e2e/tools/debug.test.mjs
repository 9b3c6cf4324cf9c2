// `dsc debug`, with its commands from a pipe.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBoard } from '../../support/board.mjs';
import { DSC, ROOT, defer, dsc, dscOk, eventually, launch, project } from '../../support/dsc.mjs';

const PROJECT = path.join(ROOT, 'tests/fixtures/debugged');
const debug = (commands, ...args) => dsc(['debug', ...args], { input: commands.join('\n') });
const places = (stdout) => [...stdout.matchAll(/^(\w+) at main\.dsi:(\d+)$/gm)].map(([, name, line]) => `${name}:${line}`).slice(1);

test('steps go over, into and out of calls', async () => {
  const { stdout, status } = await debug(['break main.dsi:17', 'continue', 'delete', 'next', 'step', 'next', 'backtrace', 'finish', 'next'], PROJECT);
  assert.deepEqual([status, places(stdout)], [0, ['Work:18', 'Work:19', 'Scale:11', 'Scale:12', 'Work:19', 'Work:20']]);
  assert.match(stdout, /#0 +Scale at main\.dsi:12\n#1 +Work at main\.dsi:19\n/);
});

test('a condition picks the stop, and what is set there takes effect', async () => {
  const { stdout } = await debug(['b 12 if factor == LIMIT and label == "round"', 'c', 'locals', 'set factor = -2', 'frame 1', 'p round', 'delete 1',
    'watch total', 'c', 'p grid', 'set grid[0, 1] = 2 + 3 * 4', 'set Pump = on', 'ports', 'threads'], PROJECT);
  assert.match(stdout, /^label = "round"\ncells = \[0,0,20,0\]\nfactor = 3\nnote = "round!"\nfactor = -2\n/m);
  assert.match(stdout, /^round = 3\n[^]*total changed from 30 to 10\n[^]*^grid = \[0,0,-20,0\]\ngrid\[0, 1\] = 20\nPump = 1\nPump = 1\n/m);
  assert.match(stdout, /^ +1 +main +running in main at main\.dsi:3[23]\n\* +2 +Work +running in Work/m);
});

test('a mistake is named, later commands still run, and the status is 1', async () => {
  const { status, stdout, stderr } = await debug(['brek 1', 'break main.dsi:3', 'break 18 if (', 'p totl', 'p grid[2,0]', 'set ticks = "x"', 'finish', 'p 7'], PROJECT);
  assert.match(stderr, /try `break`\n.*no code at main\.dsi:3\n.*not an expression\n.*did you mean total\?\n.*not from 0 to 1\n.*whole numbers.*\n.*not in a function\n$/);
  assert.deepEqual([status, stdout.endsWith('7 = 7\n')], [1, true]);
});

test('a test runs under the debugger, and a failure stops where it is', async (t) => {
  assert.match((await debug(['continue'], PROJECT, '--test', 'the_pump_starts')).stdout, /Ended at .*: the test passed/);
  const folder = project(t, 'thread main(const) endthread', { 'tests/a.dsi': 'function test_a()\n int32 n\n n = 5\n test.Equal(n, 6)\nendfunction' });
  const { status, stdout } = await debug(['continue', 'print n'], folder, '--test', 'test_a');
  assert.match(stdout, /got 5, want 6\ntest_a at tests\/a\.dsi:4\n.*\nn = 5\n$/);
  assert.equal(status, 1);
});

test('Ctrl-C pauses an endless loop', async (t) => {
  const debugging = launch(DSC, ['debug', project(t, 'int32 n\nthread main(const)\n console.Write("looping")\n do loop\nendthread')]);
  defer(t, () => debugging.stop());
  debugging.child.stdin.write('continue\n');
  await eventually(() => debugging.stderr.includes('looping'));
  debugging.child.kill('SIGINT');
  await eventually(() => /Paused in thread main.*\nmain at app\.dsi:4/.test(debugging.stdout));
});

test('timers stand still on a stopped board, which carries on when its debugger vanishes', async (t) => {
  const board = await startBoard(t, { project: PROJECT });
  const debugging = launch(DSC, ['debug', PROJECT, '--port', board.port]);
  defer(t, () => debugging.stop());
  const ticks = () => [...debugging.stdout.matchAll(/^ticks = (\d+)/gm)].map(([, count]) => Number(count));
  debugging.child.stdin.write('break main.dsi:24\ncontinue\nprint ticks\n');
  await eventually(() => ticks().length);
  await sleep(500);
  debugging.child.stdin.write('continue\nprint ticks\n');
  await eventually(() => ticks().length === 2);
  const [first, second] = [...debugging.stdout.matchAll(/Tick at 0:(\d+):([\d.]+)/g)].map(([, minutes, seconds]) => minutes * 60 + Number(seconds));
  assert.deepEqual([ticks()[1] - ticks()[0], Math.round((second - first) * 50), debugging.stderr], [1, 1, '']);
  await debugging.stop('SIGKILL');
  assert.equal((await board.info()).state, 'paused');
  await eventually(async () => (await board.get('ticks')) > ticks()[1] + 5);
  await dscOk(['debug', '--port', board.port], { input: 'break Tick\nquit\n', cwd: path.dirname(board.port) });
  assert.equal((await board.info()).state, 'running');
});

test('an analogue input of a virtual board can be set', async (t) => {
  const { stdout, status } = await debug(['set Level = 5', 'p Level'], project(t, 'analogport Level 100\nthread main(const) endthread'));
  assert.deepEqual([status, stdout.split('\n').at(-2)], [0, 'Level = 5']);
});

test('a binary string shows its bytes, and properties show their values', async (t) => {
  const source = `UTCport Clock 0 0\nUTCport East 5 0\nstring Frame[8]\nint16 Grid[2, 3]\nthread main(const)
    Frame[0] = 1 Frame[1] = 3 Frame[3] = 10\n threadsleep 7200000\n Grid[0, 0] = Clock.Hour + East.Hour\nendthread`;
  const asked = ['Frame', 'Frame.Length', 'Frame.Size', 'Grid.Size', 'Clock.Hour', 'East.Hour + 1', 'system.Uptime', 'system.Restart', 'Clock.Hours', '"x" ~ {h02} 10'];
  const { stdout, stderr } = await debug(['break 8 if Frame.Length == 2', 'continue', ...asked.map((each) => `print ${each}`)], project(t, source));
  assert.deepEqual(stdout.trimEnd().split('\n').slice(-7).map((line) => line.split(' = ')[1]),
    ['"\\u0001\\u0003" (hex 01 03 00 0A, then zeros)', '2', '8', '6', '2', '8', '7200']);
  assert.match(stderr, /cannot read system\.Restart;.*\n.*Clock has no property Hours\n.*no calls or formats/);
});

test("a routine's constant hides a global, and an array gives each of its dimensions", async (t) => {
  const source = 'const N 1 int32 M int16 Grid[2, 3] int16 Big[5, 3]\nfunction F(int16 rows[2, 3]) const N 5 const M 6\nrows[0, 0] = N + M\nendfunction\nthread main(const) F(Big) endthread';
  const asked = ['N', 'M', 'Grid.Size[1]', 'Grid.Size[2]', 'rows.Size[1]', 'Grid.Size[3]'];
  const { stdout, stderr } = await debug(['break 3', 'continue', ...asked.map((each) => `print ${each}`)], project(t, source));
  assert.deepEqual(stdout.trimEnd().split('\n').slice(-5).map((line) => line.split(' = ')[1]), ['5', '6', '2', '3', '5']);
  assert.match(stderr, /Grid has no such dimension/);
});

test('a virtual board that only waits for an input says how to go on', async (t) => {
  const folder = project(t, 'int32 n\nthread Press(input 1) n += 1 endthread\nthread main(const) threadstart Press endthread');
  assert.match((await debug(['continue'], folder)).stdout, /Idle at .*no thread can run again.*debug a test/);
});

test('a board that has nothing to do is idle, and is shown at no line', async (t) => {
  const folder = project(t, 'int32 n\nthread main(const)\n n = 1\nendthread');
  const board = await startBoard(t, { project: folder });
  await eventually(() => board.get('n'));
  assert.match((await debug(['print n', 'backtrace'], folder, '--port', board.port)).stdout, /^Idle at [\d:.]+: every thread is waiting or has ended\nn = 1\nthread main is idle\n$/);
});

test('the manual\'s session is what the debugger says', async (t) => {
  const page = fs.readFileSync(path.join(ROOT, 'docs/debugging.md'), 'utf8');
  const session = /^ {4}\(dsc\) break[^]*?quit\n/m.exec(page)[0].replace(/^ {4}/gm, '');
  const folder = project(t, '', { 'app.dsj': '{"files": ["pump.dsi"]}', 'pump.dsi': /```dscript\n([^`]*)/.exec(page)[1] });
  const { stdout } = await debug([...session.matchAll(/^\(dsc\) (.*)/gm)].map(([, command]) => command), folder);
  assert.equal(stdout.slice(stdout.indexOf('Breakpoint')), session.replace(/^\(dsc\).*\n/gm, ''));
});
