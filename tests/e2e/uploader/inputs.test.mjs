// What `dsc set` does over the link with inputs, long values and settings.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { boardOn, startBoard } from '../../support/board.mjs';
import { DSC, dsc, dscFails, eventually, launch, project } from '../../support/dsc.mjs';
import { modbusServer } from '../../support/lines.mjs';
import { LINK, bareHost, watchedPort } from '../../support/link.mjs';
import { RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

const PORTS = `flexport Sensor 1 analogref5\nflexport Line 2 digitalpullup\nflint16 Limit\nint32 seen
  thread main(const) do seen = Sensor threadsleep 10 loop endthread`;
const refuses = (board, assignment, message) => dscFails(['set', assignment, '--port', board.port], 1, message);

describe('a set', { concurrency: true }, () => {
  test('gives an emulated analogue input its value, within its range and across a reset', async (t) => {
    const folder = project(t, PORTS);
    const board = await startBoard(t, { project: folder });
    await board.set('Sensor=230', 'Line=on');
    assert.deepEqual(await board.values('Sensor', 'Line'), { Sensor: 230, Line: 1 });
    await refuses(board, 'Sensor=4096', /Sensor is an analogue input that reads from 0 to 4095, not 4096/);
    await refuses(board, 'Sensor=-1', /from 0 to 4095/);
    await board.upload(folder, '--erase');
    await eventually(async () => (await board.get('seen')) === 230);
    assert.match((await dsc(['debug', folder], { input: 'set Sensor = 77\n' })).stdout, /^Sensor = 77$/m);
  });

  test('refuses an analogue input that is real', async (t) => {
    const device = await modbusServer(t, 'tcp');
    const board = await startBoard(t, { project: project(t, PORTS), flags: ['--io', `modbus-tcp://127.0.0.1:${device.port}`] });
    await refuses(board, 'Sensor=230', /Sensor is an analogue input, and can only be read/);
  });

  test('refuses counters and the inputs of dSx modules', async (t) => {
    const source = 'flexport Pulses 1 counter\nint16 Remote[64]\nsetdsxinputs Remote\ndigitalport Far 102\nthread main(const) endthread';
    const board = await startBoard(t, { model: 'TCP184', project: project(t, source, { 'dsc.json': '{"board":"TCP184"}' }) });
    await refuses(board, 'Pulses=0', /Pulses is a counter of pulses, and can only be read/);
    await refuses(board, 'Far=1', /Far is an input of a dSx module/);
  });

  for (const [name, flags, options] of [['current', [], {}], ['released', ['--firmware', RELEASED_FIRMWARE], needsRelease]]) {
    test(`of a flash variable outlasts a power cut straight after it, on ${name} firmware`, options, async (t) => {
      const board = await startBoard(t);
      await board.upload(project(t, PORTS), ...flags);
      if (flags.length) await refuses(board, 'Sensor=230', /Sensor is an analogue input, and can only be read/);
      await board.set('Limit=180');
      await board.process.stop('SIGKILL');
      await board.start();
      assert.equal(await board.get('Limit'), 180);
    });
  }

  test('of a long value is never seen in part, and Ctrl-C lets it finish', async (t) => {
    const source = 'int32 Table[1000] int32 torn thread main(const) do if Table[0] > Table[999] then torn = 1 endif threadsleep 1 loop endthread';
    const board = await startBoard(t, { project: project(t, source) });
    let pokes = 0;
    const line = await watchedPort(t, board.port, (message) => {
      if (message[0] !== LINK.POKE || ++pokes !== 3) return true;
      setting.child.kill('SIGINT');
      return false;
    });
    const setting = launch(DSC, ['set', `Table=${Array(1000).fill(7)}`, '--port', line.port]);
    assert.equal((await setting.done).signal, 'SIGINT');
    assert.deepEqual(await boardOn(line.port).values('Table', 'torn'), { Table: Array(1000).fill(7), torn: 0 });
  });

  test('that the board refused is refused again when its request is repeated', async (t) => {
    const REFUSED = 3;
    const host = await bareHost(t, (await startBoard(t, { project: project(t, PORTS) })).port);
    const outside = [0, 0, 0, 1, 42];
    assert.deepEqual([(await host.ask(LINK.POKE, outside))[0], (await host.ask(LINK.POKE, outside, { isRepeat: true }))[0]], [REFUSED, REFUSED]);
  });
});
