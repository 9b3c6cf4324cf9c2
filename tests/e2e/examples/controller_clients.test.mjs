// The relay controller, driven over real connections in the ways that people's clients have.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';
import test from 'node:test';
import { ask, startBoard } from '../../support/board.mjs';
import { defer, eventually, project, temporaryFolder } from '../../support/dsc.mjs';
import { CONTROLLER, relaysOn, startController } from '../../support/examples.mjs';
import { tcpPeer } from '../../support/lines.mjs';
import { startRun } from '../../support/running.mjs';

const askHex = async (board, hex) => (await ask(board.tcp, Buffer.from(hex, 'hex'))).toString('hex');

test('clients that leave the time out are each answered, even when they come together', async (t) => {
  const board = await startController(t, 'CommandSet=1');
  const relays = [1, 2, 3, 4, 5, 6, 7, 8];
  assert.deepEqual(await Promise.all(relays.map((relay) => askHex(board, `310${relay}01`))), relays.map(() => '00'));
  assert.deepEqual(await relaysOn(board), relays);
  assert.equal(await askHex(board, '310102'), '00');
  assert.equal(await askHex(board, '33'), '00000000fe');
});

test('a client that keeps its connection gets one reply for each short form', async (t) => {
  const board = await startController(t, 'CommandSet=1');
  const socket = net.connect(board.tcp, '127.0.0.1');
  defer(t, () => socket.destroy());
  for (const [command, reply] of [['310201', '00'], ['312101', '21'], ['310302', '00'], ['3303', '0100000006']]) {
    socket.write(Buffer.from(command, 'hex'));
    assert.equal((await once(socket, 'data'))[0].toString('hex'), reply);
  }
});

test('a listener gets a status in each period', async (t) => {
  const heard = [];
  const port = await tcpPeer(t, (socket) => socket.on('data', (text) => socket.end('k', () => heard.push(`${text}`))));
  await startController(t, 'Rly3=1', 'NotifyHost=127.0.0.1', `NotifyPort=${port}`, 'StatusPeriod=1');
  await eventually(() => heard.length >= 2);
  assert.equal(heard[1], `00 1 Status\r\n001${'0'.repeat(29)}\r\n0 0 0 0 0 0 0 0 \r\n`);
});

// The first has the shortest reply of readings, and the second the longest of inputs.
for (const [model, line] of [['dS1242', 4], ['dS2408', 8]]) {
  test(`ds:// reads the lines of a ${model}, and switches its relays`, async (t) => {
    const far = await startRun(t, CONTROLLER, { flags: ['--board', model, '--state', temporaryFolder(t)] });
    await eventually(() => far.get('HasDefaults'));
    await far.set({ CommandSet: 1 });
    assert.equal(await far.order('input', { port: 40 + line, value: 1 }), 'OK');
    const source = `digitalport Lamp 2\ndigitalport Line ${40 + line}\nthread main(const) do Lamp = Line threadsleep 20 loop endthread`;
    await startBoard(t, { project: project(t, source), model, flags: ['--io', `ds://127.0.0.1:${far.tcp}`] });
    await eventually(async () => `${await relaysOn(far)}` === '2');
  });
}
