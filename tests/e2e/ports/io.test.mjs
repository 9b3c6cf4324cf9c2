// --io, with a libmodbus server or a second emulator for the relay board.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { dscFails, eventually, project, temporaryFolder } from '../../support/dsc.mjs';
import { relaysOn, startController } from '../../support/examples.mjs';
import { PTY, modbusServer, socat, tcpPeer } from '../../support/lines.mjs';
import { reservePort } from '../../support/ports.mjs';

const PROGRAM = `digitalport Lamp 1\ndigitalport Bell 3\nflexport Level 2 analogref4\nint32 ring int32 ticks
  thread Follow(^input 41) Lamp = 1 - Lamp endthread
  thread Ring(ring) Bell = on Bell = off ring = 0 endthread
  thread Tick(20) ticks += 1 endthread
  thread main(const) threadstart Follow threadstart Ring threadstart Tick endthread`;

async function exercise(board, server) {
  await eventually(async () => (await board.get('Level')) === 501);
  server.setInputs(1);
  await eventually(() => server.coils().length);
  await board.set('ring=1');
  await eventually(() => server.coils().length === 3);
  assert.deepEqual(server.coils(), [1, 5, 1], 'even the shortest pulse arrives');
}

test('Modbus TCP: inputs and relays follow, a lost link is mended, and switching off drops them', async (t) => {
  const first = await modbusServer(t, 'tcp', await reservePort(t));
  const board = await startBoard(t, { project: project(t, PROGRAM), flags: ['--io', `modbus-tcp://127.0.0.1:${first.port}`] });
  await exercise(board, first);
  assert.match(board.process.stderr, /connected, with 8 relays, 8 inputs and 4 analogue inputs/);
  await first.stop();
  await eventually(() => board.process.stderr.includes('no link to modbus-tcp'));
  await board.set('Bell=1');
  const second = await modbusServer(t, 'tcp', first.port);
  await eventually(() => second.coils().includes(4));
  await board.process.stop();
  await eventually(() => second.coils().at(-1) === 0);
});

test('Modbus RTU does the same over a serial line', async (t) => {
  const folder = temporaryFolder(t);
  const [near, far] = ['near', 'far'].map((name) => path.join(folder, name));
  await socat(t, [PTY(near), PTY(far)], near, far);
  const server = await modbusServer(t, 'rtu', far);
  await exercise(await startBoard(t, { project: project(t, PROGRAM), flags: ['--io', `modbus-rtu:${near}?stop=2&relays=8&inputs=1&analog=2`] }), server);
});

test('ds:// drives the relay controller in a second emulator, and overrules it', async (t) => {
  const far = await startController(t, 'CommandSet=1');
  const board = await startBoard(t, { project: project(t, PROGRAM), flags: ['--io', `ds://127.0.0.1:${far.tcp}`] });
  await eventually(() => board.process.stderr.includes('connected, with 24 relays, 8 inputs'));
  await eventually(async () => (await board.get('ticks')) > 25);
  await far.set('IO1=1');
  await eventually(async () => `${await relaysOn(far)}` === '1');
  await far.process.stop('SIGKILL');
  await eventually(() => board.process.stderr.includes('no link to ds://'));
  await board.set('Bell=1');
  await far.start();
  await far.set('CommandSet=1', 'Rly9=1');
  await eventually(async () => `${await relaysOn(far)}` === '3');
});

test('a device that never answers does not hold the threads up', async (t) => {
  const board = await startBoard(t, { project: project(t, PROGRAM), flags: ['--io', `ds://127.0.0.1:${await tcpPeer(t, () => {})}`] });
  await board.set('ring=1');
  await eventually(() => board.process.stderr.includes('choose the binary command set'));
  const { uptime } = await board.info();
  assert.equal(await board.get('ring'), 0);
  await eventually(async () => (await board.get('ticks')) > 50 * uptime);
});

test('a bad --io names the cause', async () => {
  await dscFails(['emu', '--io', 'modbus://x'], 2, /--io takes modbus-tcp/);
  await dscFails(['emu', '--io', 'modbus-rtu:/dev/null?baud=fast'], 2, /cannot use the setting "baud=fast"/);
});
