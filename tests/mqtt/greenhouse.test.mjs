// The greenhouse between real peers: libmodbus as its sensor, aiosmtpd and mosquitto.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { ROOT, defer, eventually, launch, temporaryFolder } from '../support/dsc.mjs';
import { configure } from '../support/examples.mjs';
import { modbusServer } from '../support/lines.mjs';
import { PASSWORD, USER, startBroker } from './broker.mjs';

test('a reading of 50.1 °C starts the fan, is mailed and is published, and so is the loss of the sensor', async (t) => {
  const broker = await startBroker(t);
  const heard = await broker.listen();
  const smtp = launch('/usr/bin/python3', [path.join(ROOT, 'tests/support/smtp_server.py')]);
  defer(t, smtp.stop);
  const smtpLine = (number) => eventually(() => JSON.parse(smtp.stdout.split('\n')[number]));
  const bus = path.join(temporaryFolder(t), 'bus');
  const flags = ['--serial', `3=pty:${bus}`, '--smtp', `127.0.0.1:${await smtpLine(0)}`, '--route', `broker.test:1883=127.0.0.1:${new URL(broker.plain[1]).port}`];
  const board = await startBoard(t, { project: path.join(ROOT, 'examples/greenhouse'), flags });
  const sensor = await modbusServer(t, 'rtu', bus);
  await eventually(() => board.get('IsTooHot'));
  await configure(board, 'MailTo=grower@example.test', `BrokerUser=${USER}`, `BrokerPassword=${PASSWORD}`, 'Broker=broker.test');

  const { to, body } = await smtpLine(1);
  assert.deepEqual([to, body.trim()], [['grower@example.test'], 'The greenhouse is too hot.']);
  await heard.sees('greenhouse/state', '{"temperature":50.1,"heater":false,"fan":true,"alarm":"The greenhouse is too hot."}');
  await sensor.stop();
  await heard.sees('greenhouse/state', '{"temperature":null,"heater":false,"fan":false,"alarm":"The sensor has failed, so the heater and the fan are off."}');
});
