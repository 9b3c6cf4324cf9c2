// The uptime, the tick, the state of the clock and the board's addresses.
import assert from 'node:assert/strict';
import test from 'node:test';
import { dscOk, eventually, project } from '../../support/dsc.mjs';
import { startRun } from '../../support/running.mjs';

const TESTS = `
  function test_ticks_wrap_and_the_uptime_does_not()
    int32 start
    test.Uptime(2147483) start = system.Ticks
    threadsleep 1000
    test.Expect(start > 0 and system.Ticks < 0) test.Equal(system.Ticks - start, 1000)
    test.Uptime(4294967) start = system.Ticks
    threadsleep 1000
    test.Equal(system.Ticks - start, 1000) test.Equal(system.Uptime, 4294968)
    test.Equal(Clock.Day, 1) test.Equal(Clock.Second, 2) test.Expect(test.Now < 2100)
    test.PowerCycle() test.Equal(system.Uptime, 0)
  endfunction
  function test_the_clock_can_be_unknown()
    test.Equal(system.ClockIsSet, 1)
    test.Clock("") test.Equal(system.ClockIsSet, 0)
    test.PowerCycle() test.Equal(system.ClockIsSet, 0) test.Equal(Clock.Day, 0)
    test.Clock("1999-12-31 23:59:59") test.Equal(system.ClockIsSet, 0)
    threadsleep 1001 test.Equal(system.ClockIsSet, 1)
  endfunction
  function test_addresses()
    test.Equal(system.NetMask, 0x00ffffff) test.Equal(system.Gateway, 0x0100a8c0)
    test.Network("10.1.2.3", "255.255.0.0", "10.1.0.254") test.PowerCycle()
    test.Equal(system.MyIP, 0x0302010a) test.Equal(system.NetMask, 0xffff) test.Equal(system.Gateway, 0xfe00010a)
  endfunction`;

test('a test drives the uptime, the clock and the addresses', async (t) => {
  const { stdout } = await dscOk(['test', project(t, 'UTCport Clock 0 0\nthread main(const) endthread', { 'tests/t.dsi': TESTS })]);
  assert.match(stdout, /^3 passed, 0 failed$/m);
});

test('each draws a portability warning, and a board on loopback has its mask and no gateway', async (t) => {
  const source = `int32 up int32 set int32 mask int32 gateway int8 list[2]
    thread main(const)
      set = system.ClockIsSet mask = system.NetMask gateway = system.Gateway + list.Size
      threadsleep 1000 up = system.Uptime + (system.Ticks / 1000)
    endthread`;
  const run = await startRun(t, project(t, source));
  await eventually(() => run.get('up').then(Number));
  assert.deepEqual((await Promise.all(['up', 'set', 'mask', 'gateway'].map(run.get))).map(Number), [2, 1, 255, 2]);
  assert.equal(run.process.stderr.match(/is an extension of dsc/g).length, 6);
});

test('saving the uptime over and over draws the warning about wear', async (t) => {
  const source = 'eeint32 Up\nthread Save(1000) Up = system.Uptime endthread\nthread main(const) threadstart Save endthread';
  assert.match((await dscOk(['check', project(t, source)])).stderr, /wear/);
});
