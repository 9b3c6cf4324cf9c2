// --mqtt against a real broker.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { startBoard } from '../support/board.mjs';
import { dscOk, eventually, project, temporaryFolder, writeFiles } from '../support/dsc.mjs';
import { tcpPeer } from '../support/lines.mjs';
import { LINK, bareHost } from '../support/link.mjs';
import { firmwareOf, start } from '../support/processes.mjs';
import { dsDevice, modbusTcpDevice } from '../support/relay_devices.mjs';
import { RELEASED_DSC, RELEASED_FIRMWARE, needsRelease } from '../support/released.mjs';
import { PASSWORD, makeCertificate, startBroker } from './broker.mjs';

const SOURCE = `digitalport Pump 1
digitalport Burner 2
digitalport BurnerAgain 2
digitalport Gate 3
digitalport Bell 4
digitalport Led 33
digitalport Door 41
flexport Level 2 analogref5
int16 Room
eeint16 Target
int8 Zone[3]
int8 Ring
int32 Ticks
string Note[8]

thread main(const)
    Room = 0 - 5
    threadstart Clock
    threadstart Ringer
endthread

thread Clock(100)
    Ticks = Ticks + 1
endthread

thread Ringer(Ring)
    Ring = 0
    Bell = 1
    Bell = 0
endthread
`;

const CHOICES = {
  Burner: { writable: false },
  Gate: false,
  Room: { unit: '°C', scale: 0.1 },
  Target: { unit: '°C', scale: 0.5, writable: true, min: -5, max: 30 },
  'Zone[1]': { binary: true, writable: true },
  Ring: { binary: true, writable: true },
  Note: { writable: true },
};

const heating = (t, mqtt = CHOICES) => project(t, SOURCE, { 'dsc.json': JSON.stringify({ board: 'dS2824', mqtt }) });
const says = (running, pattern) => eventually(() => pattern.exec(running.stderr), `${pattern} is said`).catch((error) => assert.fail(`${error.message}\n${running.stderr}`));

// The topics of a board, once it is online.
async function topicsOf(running, listener) {
  const [, root, mac] = await says(running, /topics are under (dsc\/([0-9a-f]{12}))/);
  await listener.sees(`${root}/status`, 'online');
  return {
    id: `dsc_${mac}`,
    status: `${root}/status`,
    state: (name) => `${root}/${name}/state`,
    set: (name) => `${root}/${name}/set`,
    config: (component, name) => `homeassistant/${component}/dsc_${mac}/${name}/config`,
  };
}

async function connected(t, flagsFor = (broker) => broker.plain) {
  const broker = await startBroker(t);
  const listener = await broker.listen();
  const board = await startBoard(t, { project: heating(t), flags: flagsFor(broker) });
  return { broker, listener, board, topics: await topicsOf(board.process, listener) };
}

describe('a board with --mqtt', { concurrency: 3 }, () => {
  for (const [name, flagsFor] of [['in the clear', undefined], ['over TLS', (broker) => [...broker.tls, '--mqtt-ca', broker.certificate]]]) {
    test(`switches a relay ${name}, across a restart of the broker`, async (t) => {
      const { broker, listener, board, topics } = await connected(t, flagsFor);
      await broker.publish(topics.set('Pump'), 'ON');
      await listener.sees(topics.state('Pump'), 'ON');
      assert.equal(await board.get('Pump'), 1);

      await broker.process.stop();
      await says(board.process, /no link to mqtts?:.*; trying again/);
      await board.set('Room=215');
      await broker.start();
      const after = await broker.listen();
      await after.sees(topics.status, 'online');
      await after.sees(topics.state('Room'), '21.5');
      await after.sees(topics.state('Pump'), 'ON');
      await eventually(() => after.history(topics.config('switch', 'Pump')).length);
      await broker.publish(topics.set('Pump'), 'OFF');
      await after.sees(topics.state('Pump'), 'OFF');
      assert.equal(await board.get('Pump'), 0);

      assert.ok(!fs.readFileSync(`/proc/${firmwareOf(board.process)}/cmdline`, 'utf8').includes(PASSWORD));
      assert.ok(!board.process.stderr.includes(PASSWORD));
      await board.process.stop('SIGKILL');
      await after.sees(topics.status, 'offline');
    });
  }

  test('announces, publishes and obeys what dsc.json chooses', async (t) => {
    const { broker, listener, board, topics } = await connected(t);
    const config = (component, name) => JSON.parse(listener.history(topics.config(component, name)).at(-1));

    await t.test('it announces relays, inputs and the chosen variables, and nothing else', () => {
      const announced = listener.topics().filter((topic) => topic.endsWith('/config'));
      assert.deepEqual(announced.map((topic) => topic.split('/')).map((parts) => `${parts[3]} ${parts[1]}`).sort(), [
        'Bell switch', 'Burner binary_sensor', 'Door binary_sensor', 'Level sensor', 'Note text',
        'Pump switch', 'Ring switch', 'Room sensor', 'Target number', 'Zone-1 switch',
      ]);
      assert.deepEqual(config('number', 'Target'), {
        unique_id: `${topics.id}_Target`,
        name: 'Target',
        availability_topic: topics.status,
        state_topic: topics.state('Target'),
        command_topic: topics.set('Target'),
        unit_of_measurement: '°C',
        min: -5,
        max: 30,
        step: 0.5,
        device: { identifiers: [topics.id], name: 'app', model: 'dS2824' },
      });
      assert.equal(config('binary_sensor', 'Burner').command_topic, undefined);
    });

    await t.test('it announces again when Home Assistant comes online', async () => {
      assert.equal(listener.history(topics.config('switch', 'Pump')).length, 1);
      await broker.publish('homeassistant/status', 'online');
      await eventually(() => listener.history(topics.config('switch', 'Pump')).length === 2);
    });

    await t.test('numbers are scaled both ways, and text and elements are written', async () => {
      await listener.sees(topics.state('Room'), '-0.5');
      for (const [name, payload] of [['Target', '-4.5'], ['Zone-1', 'ON'], ['Note', 'grün']]) {
        await broker.publish(topics.set(name), payload);
        await listener.sees(topics.state(name), payload);
      }
      assert.deepEqual(await board.values('Target', 'Zone', 'Note'), { Target: -9, Zone: [0, 1, 0], Note: 'grün' });
    });

    await t.test('a pulse between two samples is published', async () => {
      await broker.publish(topics.set('Ring'), 'ON');
      await eventually(() => listener.history(topics.state('Bell')).slice(-2).join() === 'ON,OFF');
    });

    await t.test('a wrong command is refused and logged', async () => {
      const range = 'it takes -5.0 to 30.0 in steps of 0.5, not';
      for (const [name, payload, reason] of [
        ...['30.5', '-5.5', '20.25', '1e99', 'nan', '20 C'].map((value) => ['Target', value, `${range} "${value}"`]),
        ['Pump', 'toggle', 'it takes ON or OFF, not "toggle"'],
        ['Burner', 'ON', 'it can only be read'],
        ['BurnerAgain', 'ON', 'nothing of that name is published'],
        ['Gate', 'ON', 'nothing of that name is published'],
        ['Note', 'far too long', 'Note holds 8 bytes of text, not 12'],
        ['Note', 'x'.repeat(5000), 'a command is text of up to 255 bytes'],
      ]) {
        await broker.publish(topics.set(name), payload);
        await eventually(() => board.process.stderr.includes(`refused the command on ${topics.set(name)}: ${reason}`), reason);
      }
      assert.deepEqual(await board.values('Target', 'Pump', 'Burner', 'Gate', 'Note'), { Target: -9, Pump: 0, Burner: 0, Gate: 0, Note: 'grün' });
    });

    await t.test('no command is taken while the program is held', async (t) => {
      const host = await bareHost(t, board.port);
      await eventually(async () => {
        await host.ask(LINK.HOLD);
        await broker.publish(topics.set('Pump'), 'ON');
        return /Pump\/set: the program is held/.test(board.process.stderr);
      });
      await host.ask(LINK.RELEASE);
      await host.die();
      assert.equal(await board.get('Pump'), 0);
    });
  });

  test('withdraws what an upload removed, and obeys no retained command, after a restart', async (t) => {
    const { broker, listener, board, topics } = await connected(t);
    await board.upload(heating(t, { ...CHOICES, Room: false, Burner: true }));
    await listener.sees(topics.config('sensor', 'Room'), '');
    await listener.sees(topics.state('Room'), '');
    await listener.sees(topics.config('binary_sensor', 'Burner'), '');
    await eventually(() => listener.history(topics.config('switch', 'Burner')).length);
    assert.ok(!listener.history(topics.state('Burner')).includes(''));

    assert.equal((await board.process.stop()).status, 0);
    await listener.sees(topics.status, 'offline');
    const unlinked = await startBoard(t, { folder: path.dirname(board.state), project: heating(t, {}) });
    await unlinked.process.stop();
    await broker.publish(topics.set('Pump'), 'ON', '--retain');
    await board.start();
    await listener.sees(topics.config('number', 'Target'), '');
    await says(board.process, /Pump\/set: it was retained from earlier/);
    assert.equal(await board.get('Pump'), 0);
    assert.ok(!listener.history(topics.config('switch', 'Pump')).includes(''));
  });

  for (const [name, startDevice] of [['ds://', dsDevice], ['Modbus', modbusTcpDevice]]) {
    test(`switches a real relay through ${name}, under dsc run`, async (t) => {
      const [broker, device] = [await startBroker(t), await startDevice(t)];
      const listener = await broker.listen();
      const running = start(t, ['run', heating(t), ...broker.plain, '--io', device.target]);
      await broker.publish((await topicsOf(running, listener)).set('Bell'), 'ON');
      await eventually(() => device.relays === 0b1000);
    });
  }

  test('trusts only a certificate that is for this host and from a known authority', async (t) => {
    const [broker, misnamed] = [await startBroker(t), await startBroker(t, { subject: 'DNS:elsewhere.invalid' })];
    const stranger = await makeCertificate(broker.folder, 'stranger', 'IP:127.0.0.1');
    const wrong = path.join(writeFiles(broker.folder, { wrong: 'guess' }), 'wrong');
    const folder = temporaryFolder(t);
    const board = await startBoard(t, { folder, project: heating(t) });
    for (const [flags, cause] of [
      [broker.tls, /no link.*certificate verify failed/],
      [[...broker.tls, '--mqtt-ca', stranger], /no link.*certificate verify failed/],
      [[...misnamed.tls, '--mqtt-ca', misnamed.certificate], /no link.*host name verification failed/],
      [[...broker.plain.slice(0, -1), wrong], /no link.*not authorised/],
    ]) {
      await board.process.stop();
      await board.start(...flags);
      await says(board.process, cause);
      assert.doesNotMatch(board.process.stderr, /is connected/);
    }
    await board.process.stop();
    const trusting = await startBoard(t, { folder, flags: broker.tls, env: { SSL_CERT_FILE: broker.certificate } });
    await says(trusting.process, /is connected/);
  });

  test('runs, and stops in good order, while a broker never answers its handshake', async (t) => {
    let greetings = 0;
    const port = await tcpPeer(t, (socket) => socket.once('data', () => greetings++));
    const board = await startBoard(t, { project: heating(t), flags: ['--mqtt', `mqtts://127.0.0.1:${port}`] });
    await eventually(() => greetings);
    const ticks = await board.get('Ticks');
    await eventually(async () => (await board.get('Ticks')) > ticks + 5);
    assert.equal((await board.process.stop()).status, 0);
  });

  test('warns of the released firmware, which with the released dsc still takes the bundle', needsRelease, async (t) => {
    const broker = await startBroker(t);
    const listener = await broker.listen();
    const bundle = path.join(broker.folder, 'app.dsz');
    await dscOk(['build', heating(t), '-o', bundle]);
    const board = await startBoard(t, { flags: broker.plain });
    const sent = await start(t, ['upload', bundle, '--port', board.port, '--firmware', RELEASED_FIRMWARE], RELEASED_DSC).done;
    assert.equal(sent.status, 0, sent.stderr);
    await says(board.process, /firmware is older than --mqtt, and ignores it/);
    assert.equal(await board.get('Room'), -5);
    await board.upload(bundle);
    await listener.sees((await topicsOf(board.process, listener)).state('Room'), '-0.5');
  });
});
