// The relay controller's command sets, driven by other people's clients.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import test from 'node:test';
import { ask } from '../../support/board.mjs';
import { defer, dscOk, eventually, temporaryFolder } from '../../support/dsc.mjs';
import { CONTROLLER, LIBRARY, configure, relaysOn, startBoardWithBus, startController } from '../../support/examples.mjs';
import { mbpoll } from '../../support/mbpoll.mjs';

const AES_KEY = Buffer.from('This MUST be 32 characters long.').toString('hex');
const PATIENT_BUS = 'BusTimeout=10000';

function openssl(direction, iv, input) {
  return execFileSync('openssl', ['enc', direction, '-aes-256-cbc', '-nopad', '-K', AES_KEY, '-iv', iv.toString('hex')], { input });
}

function seal(command, nonce = Buffer.alloc(4)) {
  const iv = randomBytes(16);
  return Buffer.concat([iv, openssl('-e', iv, Buffer.concat([Buffer.from(command), randomBytes(12 - command.length), nonce]))]);
}

async function askSealed(board, frame) {
  const reply = await ask(board.tcp, frame);
  assert.equal(reply.length, 32);
  return openssl('-d', reply.subarray(0, 16), reply.subarray(16));
}

// Collects the replies on one connection until there are so many bytes.
async function converse(t, board, message, size) {
  const socket = net.connect(board.tcp, '127.0.0.1');
  let replies = '';
  defer(t, () => socket.destroy());
  socket.on('data', (text) => (replies += text)).write(message);
  await eventually(() => replies.length >= size);
  return replies;
}

test('the controller and the library are formatted, and the library gives no warning on any of its boards', async () => {
  for (const project of [CONTROLLER, LIBRARY]) await dscOk(['fmt', '--check', project]);
  await dscOk(['check', LIBRARY, '--all-boards', '-Wportability', '-Werror']);
});

test('a new board speaks ASCII, even to a client that does not wait for answers', async (t) => {
  const board = await startController(t);
  assert.match(String(await ask(board.tcp, 'ST\r\n')), /^Module Type: dS2824\r\n(.+: .+\r\n){4}$/);
  const wanted = 'Ok\r\nActive\r\n'.repeat(300);
  assert.equal(await converse(t, board, 'SR 12 on\r\ngr 12\r\n'.repeat(300), wanted.length), wanted);
  assert.deepEqual(await relaysOn(board), [12]);
});

test('AES frames from openssl switch a relay, and a replayed one changes nothing', async (t) => {
  const board = await startController(t, 'CommandSet=2');
  const status = await askSealed(board, seal([0x30]));
  assert.equal(status[0], 34);
  const switchOn = seal([0x31, 2, 1, 0, 0, 0, 0], status.subarray(12));
  const switched = await askSealed(board, switchOn);
  assert.deepEqual([switched[0], await relaysOn(board)], [0, [2]]);

  const cleared = await askSealed(board, seal([0x37, 0, 0, 0, 0], switched.subarray(12)));
  assert.notEqual((await askSealed(board, switchOn))[0], 0);
  assert.deepEqual(await relaysOn(board), []);

  await askSealed(board, seal([0x38, 0x80, 0, 0, 1], cleared.subarray(12)));
  assert.deepEqual([...(await askSealed(board, seal([0x33, 1]))).subarray(0, 5)], [1, 0x80, 0, 0, 1]);
});

test('mbpoll reads and writes the board, and gets its errors', async (t) => {
  const board = await startController(t, 'CommandSet=3', 'Counts[1]=65538');
  assert.deepEqual(await mbpoll(board, '-t 0 -r 24', 1), []);
  assert.deepEqual(await mbpoll(board, '-t 0 -r 1', 1, 0, 1), []);
  assert.deepEqual(await mbpoll(board, '-t 0 -r 42', 1), []);
  assert.deepEqual(await relaysOn(board), [1, 3, 24]);
  assert.deepEqual(await mbpoll(board, '-t 0 -r 41 -c 3'), [0, 1, 0]);
  assert.deepEqual(await mbpoll(board, '-t 3 -r 11 -c 2'), [1, 2]);
  assert.match(await mbpoll(board, '-t 4 -r 1'), /Illegal function/);
  assert.match(await mbpoll(board, '-t 0 -r 50'), /Illegal data address/);
  // No well-behaved client asks for no coils at all.
  assert.equal((await ask(board.tcp, Buffer.from('000100000006010100000000', 'hex'))).toString('hex'), '000100000003018103');
});

test('mbpoll reaches a libmodbus device through the gateway, while it serves as a module', async (t) => {
  const board = await configure(await startBoardWithBus(t, CONTROLLER), 'CommandSet=3', 'ModbusUnit=9', PATIENT_BUS);
  await eventually(async () => (await board.get('ModbusRtuTimeoutMs')) === 10000);
  await board.set('ModuleUnit[12]=1', 'Relay26Follow=D150');
  board.device.setInputs(0b100);
  await eventually(() => board.device.coils().at(-1) === 2);

  assert.deepEqual(await mbpoll(board, '-a 1 -t 4 -r 2', 7, 8), []);
  assert.deepEqual(await mbpoll(board, '-a 1 -t 4 -r 1 -c 4'), [1000, 7, 8, 1003]);
  assert.match(await mbpoll(board, '-a 1 -t 4 -r 17'), /Illegal data address/);
  assert.deepEqual(await mbpoll(board, '-a 9 -t 0 -r 25 -c 2'), [0, 1]);
});

test('a relay on one board follows a relay on another, under AES', async (t) => {
  const far = await startController(t, 'CommandSet=2');
  const peer = ['PeerHosts=127.0.0.1', `PeerPort[0]=${far.tcp}`, 'PeerRelay[0]=5', 'PeerUsesAes[0]=1', 'PeerAction[0]=1'];
  const near = await startController(t, ...peer, 'Peer1Trigger=R1');
  await ask(near.tcp, 'SR 1 on');
  await eventually(async () => `${await relaysOn(far)}` === '5');
  await ask(near.tcp, 'SR 1 off');
  await eventually(async () => `${await relaysOn(far)}` === '');
});

test('an event reaches a listener and the mail', async (t) => {
  let heard = '';
  const listener = net.createServer((socket) => socket.on('error', () => {}).on('data', (text) => socket.end('k', () => (heard += text))));
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  defer(t, () => listener.close());
  const mail = ['MailRecipients=owner@example.com', 'MailSubjects=Gate open', 'Mail1Trigger=R2'];
  const board = await startController(t, 'NotifyHost=127.0.0.1', `NotifyPort=${listener.address().port}`, 'NotifyTrigger={R2}', ...mail);
  await eventually(async () => (await board.get('UsedRuleCount')) === 2 && !(await board.get('RuleValues')).includes(-1));
  await ask(board.tcp, 'SR 2 on');
  assert.equal(await eventually(() => heard), `02 1 R2\r\n01${'0'.repeat(30)}\r\n0 0 0 0 0 0 0 0 \r\n`);
  const folder = path.join(board.state, 'mail');
  await eventually(() => fs.readdirSync(folder).some((name) => fs.readFileSync(path.join(folder, name), 'utf8').includes('Subject: Gate open')));
});

test('saved settings make a second board behave like the first', async (t) => {
  const first = await startController(t, 'RelayNames=\nGate', 'Relay2Follow=K3&!R1', 'StepKind[0]=115', 'StepValue[0]=9', 'StepOutputs[0]=4');
  const second = await startController(t);
  const file = path.join(temporaryFolder(t), 'settings.json');
  await dscOk(['config', 'save', file, '--port', first.port]);
  await dscOk(['config', 'load', file, '--port', second.port]);
  await eventually(async () => `${await relaysOn(second)}` === '2');
  assert.equal(await second.get('RelayNames'), '\nGate');
});
