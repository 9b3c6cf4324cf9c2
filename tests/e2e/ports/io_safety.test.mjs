// --io moves only the relays that it should, and leaves none on in silence, whatever the device.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { boardOn, startBoard } from '../../support/board.mjs';
import { dscFails, eventually, launch, project, temporaryFolder } from '../../support/dsc.mjs';
import { firmwareOf, start } from '../../support/processes.mjs';
import { dsDevice, modbusTcpDevice, rtuDevice } from '../../support/relay_devices.mjs';
import { RELEASED_DSC, RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

const HEATERS = `digitalport A 1\ndigitalport Bell 2\ndigitalport B 3\nint32 ring
  thread Ring(ring) Bell = on Bell = off ring = 0 endthread
  thread main(const) A = on B = on threadstart Ring endthread`;
const BOTH_ON = 0b101;

async function heat(t, device, { settings = '', source = HEATERS, uploadFlags = [] } = {}) {
  const board = await startBoard(t, { flags: ['--io', device.target + settings] });
  await board.upload(project(t, source), ...uploadFlags);
  await eventually(() => device.relays === BOTH_ON);
  return board;
}

async function afterRounds(device, count) {
  const last = device.rounds + count;
  await eventually(() => device.rounds >= last);
}

function spoilNextWrite(device) {
  device.mishap = ({ writes }) => {
    if (writes) device.mishap = () => {};
    return writes && 'garbled';
  };
}

describe('real relays', { concurrency: 4 }, () => {
  for (const [name, newDevice] of Object.entries({ 'Modbus RTU': rtuDevice, 'Modbus TCP': modbusTcpDevice, 'ds://': dsDevice })) {
    test(`${name}: one bad reply neither leaves a relay on at Ctrl-C nor loses a pulse`, async (t) => {
      const device = await newDevice(t);
      const board = await heat(t, device);
      spoilNextWrite(device);
      await board.set('ring=1');
      await eventually(() => device.history.includes(0b111) && device.relays === BOTH_ON, 'the pulse');
      spoilNextWrite(device);
      assert.deepEqual([(await board.process.stop('SIGINT')).status, device.relays], [0, 0]);
    });

    test(`${name}: a relay that will not go off is named, with status 3, and the others go off`, async (t) => {
      const device = await newDevice(t);
      const board = await heat(t, device);
      device.mishap = ({ writes }) => writes === 1 && 'refused';
      const { status, stderr } = await board.process.stop('SIGINT');
      assert.deepEqual([status, device.relays], [3, 1]);
      assert.match(stderr, /error: .*but relay 1 may still be on/);
    });

    test(`${name}: only relays that both sides have are touched`, async (t) => {
      const device = await newDevice(t, { relays: 1 << 7 });
      const source = 'digitalport Lamp 1\ndigitalport Flag 6\nthread main(const) Flag = on Lamp = on endthread';
      const board = await startBoard(t, { model: 'dS1242', project: project(t, source, { 'dsc.json': '{"board":"dS1242"}' }), flags: ['--io', device.target] });
      await eventually(() => device.relays & 1);
      await afterRounds(device, 2);
      await board.process.stop();
      assert.deepEqual(device.history, [0x81, 0x80]);
      if (device.outputs) assert.deepEqual([...device.outputs].sort(), [1, 2, 3, 4]);
    });
  }

  test('dsc run names the relays of a device that has gone silent', async (t) => {
    const device = await rtuDevice(t);
    const run = start(t, ['run', project(t, HEATERS), '--io', device.target]);
    await eventually(() => device.relays === BOTH_ON);
    device.mishap = () => 'deaf';
    const { status, stderr } = await run.stop('SIGINT');
    assert.equal(status, 3);
    assert.match(stderr, /error: .*relays 1, 3 may still be on/);
  });

  test('a crash drops the relays, even when the firmware is not started again', async (t) => {
    const device = await modbusTcpDevice(t);
    const board = await heat(t, device);
    for (let crashes = 1; crashes <= 3; crashes++) {
      await eventually(() => device.relays === BOTH_ON);
      process.kill(firmwareOf(board.process), 'SIGKILL');
      await eventually(() => device.history.filter((bits) => !bits).length === crashes, 'switching off');
    }
    assert.deepEqual([(await board.process.stop()).status, device.relays], [0, 0]);
  });

  test('an upload does not blink the relays, and a pulse at boot arrives', async (t) => {
    const device = await dsDevice(t);
    const board = await heat(t, device);
    await board.upload(project(t, HEATERS.replace('threadstart', 'Bell = on Bell = off threadstart')));
    await eventually(() => device.history.length >= 4, 'the pulse');
    assert.deepEqual(device.history, [1, BOTH_ON, 0b111, BOTH_ON]);
  });

  test('changes that come too fast are reported, and the last one arrives', async (t) => {
    const device = await modbusTcpDevice(t);
    const board = await heat(t, device, { source: `int32 i\n${HEATERS.replace('Bell = on Bell = off', 'for i = 1 to 500 Bell = on Bell = off next A = off')}` });
    await board.set('ring=1');
    await eventually(() => device.relays === 0b100 && board.process.stderr.includes('some changes are skipped'), 'the report');
  });

  test('what the released firmware leaves on is switched off', needsRelease, async (t) => {
    const device = await modbusTcpDevice(t);
    const board = await heat(t, device, { uploadFlags: ['--firmware', RELEASED_FIRMWARE] });
    spoilNextWrite(device);
    assert.deepEqual([(await board.process.stop()).status, device.relays], [0, 0]);
  });

  test('under the released emulator, this firmware still drives relays and names those left on', needsRelease, async (t) => {
    const [device, folder] = [await modbusTcpDevice(t), temporaryFolder(t)];
    const port = path.join(folder, 'usb');
    const emulator = start(t, ['emu', '--board', 'dS2824', '--state', folder, '--pty', port, '--io', device.target], RELEASED_DSC);
    await eventually(() => fs.existsSync(port));
    await boardOn(port).upload(project(t, HEATERS));
    await eventually(() => device.relays === BOTH_ON);
    device.mishap = () => 'deaf';
    assert.match((await emulator.stop()).stderr, /relays 1, 3 may still be on/);
  });

  test('a serial line is silent between frames, runs at the rate asked for, and is not shared', async (t) => {
    const device = await rtuDevice(t);
    await heat(t, device, { settings: '?baud=7200' });
    await afterRounds(device, 5);
    await eventually(() => device.gaps.length >= 30);
    assert.deepEqual(device.gaps.filter((ms) => ms < (3.5 * 11 * 1000) / 7200), []);
    const second = await startBoard(t, { project: project(t, HEATERS), flags: ['--io', `${device.target}?baud=19200`] });
    await eventually(() => second.process.stderr.includes('another program is using that serial line'), 'the refusal');
    assert.equal(await baudOf(device.port), 7200);
  });

  test('a device that ignores a function gets advice that works', async (t) => {
    const device = await rtuDevice(t, { mishap: ({ code }) => (code === 2 || code === 4) && 'deaf' });
    const board = await startBoard(t, { project: project(t, HEATERS), flags: ['--io', device.target] });
    await eventually(() => board.process.stderr.includes('add inputs=0&analog=0'), 'the advice');
    assert.equal((await board.process.stop()).status, 0);
    await heat(t, device, { settings: '?inputs=0&analog=0' });
  });

  test('a count that the device cannot meet is named', async (t) => {
    await Promise.all([[modbusTcpDevice, 9, 8], [dsDevice, 25, 24]].map(async ([newDevice, asked, has]) => {
      const device = await newDevice(t);
      const board = await startBoard(t, { project: project(t, HEATERS), flags: ['--io', `${device.target}?relays=${asked}`] });
      await eventually(() => board.process.stderr.includes(`relays=${asked}, but it has only ${has}`), 'the message');
      assert.deepEqual(device.history, []);
    }));
  });

  test('unit 255 is used over TCP, and a setting that is impossible or would do nothing is named', async (t) => {
    const emu = ['emu', '--board', 'dS3484', '--state', temporaryFolder(t), '--io'];
    for (const [target, cause] of [
      ['modbus-rtu:/dev/null?unit=255', /"unit=255": it takes a number from 1 to 247\n/],
      ['modbus-tcp://127.0.0.1:1?unit=250', /"unit=250": .* 247, or 255/],
      ['modbus-rtu:/dev/null?analog=5', /"analog=5": a dS3484 has only 4/],
    ]) await dscFails([...emu, target], 2, cause, { timeout: 20_000 });
    const idle = await startBoard(t, { flags: ['--io', 'ds://127.0.0.1:1', '--io', 'ds://127.0.0.1:1?first-relay=4&relays=1&relays=2'] });
    assert.match(idle.process.stderr, /only the last --io is used[^]*ignores first-relay, which does not apply to ds:[^]*has relays twice/);
    await heat(t, await modbusTcpDevice(t, { mishap: ({ unit }) => unit !== 255 && 'deaf' }), { settings: '?unit=255' });
  });
});

// stty knows only the usual rates, so this reads c_ospeed with Linux's TCGETS2. It must not block,
// or the device would miss its turn to answer, and the board would close the line.
async function baudOf(port) {
  const script = 'import fcntl,os,struct,sys; print(struct.unpack_from("I", fcntl.ioctl(os.open(sys.argv[1], os.O_NOCTTY), 0x802C542A, bytes(44)), 40)[0])';
  return Number((await launch('python3', ['-c', script, port]).done).stdout);
}
