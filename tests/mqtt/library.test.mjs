// mqtt.dsi against a real mosquitto.
import assert from 'node:assert/strict';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { dscOk, eventually } from '../support/dsc.mjs';
import { projectWith } from '../support/libraries.mjs';
import { RELEASED_FIRMWARE, needsRelease } from '../support/released.mjs';
import { PASSWORD, USER, startBroker } from './broker.mjs';

const [OK, LOGIN_REFUSED, NO_CONNECTION, UNCONFIRMED] = [0, 4, -1, -2];

const portOf = (broker) => new URL(broker.plain[1]).port;

// A program that runs one of `steps` whenever Step is set to its number, counting from 1.
function program(t, broker, steps, more = '') {
  return projectWith(t, ['text', 'mqtt'], `
    int32 Step  int32 Result  string Long[1100]
    ${more}
    thread main(const)
        MqttOpen("127.0.0.1", ${portOf(broker)}, 60000)
        MqttSetLogin("${USER}", "${PASSWORD}")
        do
            threadsleep 10
            ${Object.values(steps).map((code, i) => `if Step == ${i + 1} then\n${code}\nStep = 0\nendif`).join('\n')}
        loop
    endthread`);
}

// Gives a function that runs the step of that name, and gives its Result.
const stepper = (board, steps) => async (name) => {
  await board.set(`Step=${Object.keys(steps).indexOf(name) + 1}`);
  return (await eventually(() => board.values('Step', 'Result').then((values) => values.Step === 0 && values))).Result;
};

// A broker that pauses for 100 ms between its two answers leaves a message unconfirmed. Gives the number of tries.
async function assertConfirmed(run, name) {
  for (let tries = 1; ; tries++) {
    const result = await run(name);
    if (result === UNCONFIRMED && tries < 5) continue;
    assert.equal(result, OK, name);
    return tries;
  }
}

const PUBLISHING = {
  publish: 'Result = MqttPublish("hall/température", "21.5 °C", 0)',
  retain: 'Result = MqttPublish("hall/mode", "eco", 1)',
  longest: 'Long = ""  TextRepeat(Long, "x", MqttMessageLimit - 4)  Result = MqttPublish("long", Long, 0)',
  wrongPassword: `MqttSetLogin("${USER}", "wrong")`,
  noLogin: 'MqttSetLogin("", "")',
};

test('it publishes with a login, and tells a refused one from no connection', async (t) => {
  const broker = await startBroker(t);
  const run = stepper(await startBoard(t, { project: program(t, broker, PUBLISHING) }), PUBLISHING);
  await assertConfirmed(run, 'publish');
  await assertConfirmed(run, 'retain');
  const heard = await broker.listen();
  await heard.sees('hall/mode', 'eco');
  assert.deepEqual(heard.history('hall/température'), []);
  const tries = await assertConfirmed(run, 'publish');
  await assertConfirmed(run, 'longest');
  await heard.sees('long', 'x'.repeat(1020));
  const copies = heard.history('hall/température');
  assert.deepEqual([...new Set(copies)], ['21.5 °C']);
  assert.ok(copies.length <= tries, `${copies.length} copies`);

  for (const step of ['wrongPassword', 'noLogin']) {
    await run(step);
    assert.equal(await run('longest'), LOGIN_REFUSED, step);
  }
  await broker.process.stop();
  assert.equal(await run('publish'), NO_CONNECTION);
});

test('a program that only publishes runs on the released firmware', needsRelease, async (t) => {
  const broker = await startBroker(t);
  const board = await startBoard(t);
  await dscOk(['upload', program(t, broker, PUBLISHING), '--port', board.port, '--firmware', RELEASED_FIRMWARE]);
  const heard = await broker.listen();
  const run = stepper(board, PUBLISHING);
  // That firmware takes only the first piece of a reply, which may lack the broker's confirmation.
  assert.ok([OK, UNCONFIRMED].includes(await run('retain')));
  await heard.sees('hall/mode', 'eco');
  await run('wrongPassword');
  assert.equal(await run('retain'), LOGIN_REFUSED);
});

const LISTENER = `
  int32 Status  int32 IsClosing  string Heard[400]
  thread Listen(20)
      string topic[20]
      string payload[200]
      if IsClosing MqttClose()
      IsClosing = 0
      do while MqttReceive(topic, payload)
          Heard = Heard ~ topic ~ "=" ~ payload.Mid(0, 8) ~ ":" ~ MqttPayloadLength ~ ":" ~ MqttWasRetained ~ " "
          if payload == "leave" MqttUnsubscribe("gate/#")
      loop
      Status = MqttStatus()
  endthread`;

const SUBSCRIBING = {
  ...PUBLISHING,
  listen: 'MqttSetWill("state", "lost")  MqttSubscribe("+/set")  MqttSubscribe("gate/#")  threadstart Listen',
  send: 'Result = MqttSend("state", "here", 1)',
  rightPassword: `MqttSetLogin("${USER}", "${PASSWORD}")`,
};

async function startListener(t) {
  const broker = await startBroker(t);
  const board = await startBoard(t, { project: program(t, broker, SUBSCRIBING, LISTENER) });
  const reaches = (name, value) => eventually(async () => (await board.get(name)) === value, `${name} is ${value}`);
  const isSubscribed = async (logins) => {
    await reaches('MqttConnections', logins);
    await eventually(async () => (await board.get('MqttAcksDue')) === 0 && (await board.get('Status')) === OK);
  };
  return { broker, board, reaches, isSubscribed, run: stepper(board, SUBSCRIBING) };
}

test('it receives what it subscribed to, and publishes meanwhile', async (t) => {
  const { broker, board, reaches, isSubscribed, run } = await startListener(t);
  await broker.publish('fan/set', 'kept', '-r');
  await run('listen');
  await isSubscribed(1);
  const heard = await broker.listen();
  assert.equal(await run('send'), OK);
  await assertConfirmed(run, 'retain');
  await heard.sees('state', 'here');
  await heard.sees('hall/mode', 'eco');

  const messages = [['other', 'no'], ['gate/a/b', 'é'], ['fan/set', ''], ['fan/set', 'x'.repeat(200)], ['fan/set', 'x'.repeat(201)],
    ['fan/set', 'y'.repeat(20000)], [`gate/${'z'.repeat(16)}`, 'long'], ['gate', 'leave']];
  for (const [topic, payload] of messages) await broker.publish(topic, payload);
  const before = 'fan/set=kept:4:1 gate/a/b=é:2:0 fan/set=:0:0 fan/set=xxxxxxxx:200:0 gate=leave:5:0 ';
  await reaches('Heard', before);
  await eventually(async () => (await board.get('MqttFilters')) === '+/set\n');
  await isSubscribed(1);
  await broker.publish('gate', 'no');
  await broker.publish('fan/set', 'last');
  await reaches('Heard', `${before}fan/set=last:4:0 `);
  assert.deepEqual(await board.values('MqttDropped', 'MqttConnections'), { MqttDropped: 3, MqttConnections: 1 });
});

test('it subscribes again after a refused login and after the broker restarts', async (t) => {
  const { broker, reaches, isSubscribed, run } = await startListener(t);
  await run('wrongPassword');
  await run('listen');
  await reaches('Status', LOGIN_REFUSED);
  await run('rightPassword');
  await isSubscribed(1);

  await broker.process.stop('SIGKILL');
  await reaches('Status', NO_CONNECTION);
  assert.equal(await run('send'), NO_CONNECTION);
  await broker.start();
  await isSubscribed(2);
  await broker.publish('fan/set', 'ON');
  await broker.publish('gate/1', 'open');
  await reaches('Heard', 'fan/set=ON:2:0 gate/1=open:4:0 ');
});

test('the broker publishes the will after a power cut, but not after a goodbye', async (t) => {
  const { broker, board, isSubscribed, run } = await startListener(t);
  const heard = await broker.listen();
  await run('listen');
  await isSubscribed(1);
  await board.set('IsClosing=1');
  await isSubscribed(2);
  await run('send');
  await heard.sees('state', 'here');
  await board.process.stop('SIGKILL');
  await heard.sees('state', 'lost');
  assert.deepEqual(heard.history('state'), ['here', 'lost']);
});
