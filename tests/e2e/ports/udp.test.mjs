// The `udp` object, against real peers on loopback.
import assert from 'node:assert/strict';
import dgram from 'node:dgram';
import { once } from 'node:events';
import test, { describe } from 'node:test';
import { defer, dscFails, dscOk, eventually, project } from '../../support/dsc.mjs';
import { reservePort } from '../../support/ports.mjs';
import { startRun } from '../../support/running.mjs';

const [OPEN, SEND, RECEIVE, REPLY, CLOSE, ECHO_LARGE, RESTART] = [1, 2, 3, 4, 5, 6, 7];
const PROGRAM = `string host[40] int32 port int32 go int32 result int32 n int32 socket int32 waiting
  string text[8] string sender[15] int32 senderPort string large[65535]
  thread Act(go)
    select go
      case ${OPEN} result = udp.Open(port) if result socket = result
      case ${SEND} result = udp.Send(socket, host, port, text, n)
      case ${RECEIVE} result = udp.Receive(socket, text) senderPort = udp.Sender(socket, sender)
      case ${REPLY} result = udp.Reply(socket, text, n)
      case ${CLOSE} udp.Close(socket)
      case ${ECHO_LARGE} n = udp.Receive(socket, large) result = 10 * udp.Reply(socket, large, n + 1) + udp.Reply(socket, large, n)
      case ${RESTART} result = system.Restart
    endselect
    waiting = udp.Waiting(socket) go = 0
  endthread
  thread Look(20) waiting = udp.Waiting(socket) endthread
  thread main(const) host = "127.0.0.1" threadstart Act threadstart Look endthread`;

async function udpPeer(t, address = '127.0.0.1', wanted = 0) {
  const socket = dgram.createSocket('udp4');
  let closing;
  const close = () => (closing ??= once(socket.close(), 'close'));
  defer(t, close);
  await once(socket.bind(wanted, address), 'listening');
  const heard = [];
  socket.on('message', (data, { port }) => heard.push({ text: data.toString('latin1'), port }));
  const send = (data, port) => new Promise((resolve, reject) => socket.send(data, port, '127.0.0.1', (failure) => (failure ? reject(failure) : resolve())));
  return { port: socket.address().port, close, send, next: () => eventually(() => heard.shift()) };
}

async function start(t, flags = []) {
  const board = await startRun(t, project(t, PROGRAM), { flags });
  return { ...board, awaits: (count) => eventually(async () => (await board.get('waiting')) === count, `${count} datagrams`) };
}

// The port is first held by the test, which also shows what happens to one that is taken.
async function listening(t) {
  const port = await reservePort(t);
  const [board, holder, peer] = await Promise.all([start(t), udpPeer(t, '127.0.0.1', port), udpPeer(t, '127.0.0.2')]);
  assert.equal(await board.act({ go: OPEN, port }), 0);
  await board.says(`cannot listen on UDP port ${port}: Address already in use`);
  await holder.close();
  assert.equal(await board.act({ go: OPEN }), 1);
  return { board, peer, port };
}

describe('UDP', { concurrency: 2 }, () => {
  test('gives each datagram whole or not at all, with its sender, who can be answered', async (t) => {
    const { board, peer, port } = await listening(t);
    const receive = async () => [await board.act({ go: RECEIVE }), await board.get('text')];
    assert.deepEqual([await receive(), await board.act({ go: REPLY, n: 1 })], [[0, ''], 0]);
    for (const text of ['12345678', '123456789', '', 'ab']) await peer.send(text, port);
    await board.awaits(4);
    assert.deepEqual([await receive(), await receive(), await receive(), await receive()], [[8, '12345678'], [-9, '12345678'], [0, ''], [2, 'ab']]);
    await board.says('was dropped: it is longer than the string');
    assert.deepEqual([await board.get('sender'), await board.get('senderPort')], ['127.0.0.2', peer.port]);
    assert.deepEqual([await board.act({ go: REPLY, n: 9 }), await board.act({ go: REPLY, n: 3 })], [0, 1]);
    assert.deepEqual(await peer.next(), { text: 'ab\0', port });

    const largest = Buffer.from(Array.from({ length: 65507 }, (_, i) => i % 251));
    await peer.send(largest, port);
    await board.awaits(1);
    assert.equal(await board.act({ go: ECHO_LARGE }), 1);
    assert.equal((await peer.next()).text, largest.toString('latin1'));
  });

  test('listens only on loopback, says when it is full, and frees its port at Close and at a restart', async (t) => {
    const { board, peer, port } = await listening(t);
    await udpPeer(t, '127.0.0.3', port); // This would fail if the board listened everywhere.
    assert.equal(await board.act({ go: OPEN }), 1, 'the same socket again');
    for (let count = 1; count <= 5; count++) {
      await peer.send(Buffer.alloc(60_000), port);
      await (count < 5 ? board.awaits(count) : board.says('was dropped: the program has yet to take those before it'));
    }
    await board.act({ go: CLOSE });
    assert.deepEqual([await board.act({ go: OPEN }), await board.get('waiting')], [1, 0]);
    await board.order('set', { name: 'go', value: `${RESTART}` }).catch(() => {});
    await eventually(() => udpPeer(t, '127.0.0.1', port));
  });

  test('sends by way of the routes and the guard, and on port 0 hears only answers', async (t) => {
    const [peer, stranger] = await Promise.all([udpPeer(t), udpPeer(t, '127.0.0.2')]);
    const board = await start(t, ['--route', `peer.invalid:7=127.0.0.1:${peer.port}`]);
    assert.equal(await board.act({ go: SEND, port: peer.port, text: 'hello', n: 5 }), 0, 'no socket is open');
    assert.deepEqual([await board.act({ go: OPEN, port: 65536 }), await board.act({ go: OPEN, port: 0 })], [0, 1]);
    assert.equal(await board.act({ go: SEND, host: 'peer.invalid', port: 8 }), 0);
    await board.says('blocked traffic to peer.invalid:8');
    assert.equal(await board.act({ go: SEND, port: 7 }), 1);
    const { text, port } = await peer.next();
    assert.equal(text, 'hello');
    await stranger.send('unasked', port);
    await board.says('it hears only addresses that it has sent to');
    await peer.send('answer', port);
    await board.awaits(1);
    assert.deepEqual([await board.act({ go: RECEIVE }), await board.get('text')], [6, 'answer']);
  });
});

test('a test sends and takes datagrams', async (t) => {
  const tests = `function test_datagrams()
      string s[8] string where[21] string narrow[12] int32 socket int32 i
      socket = udp.Open(5000)
      test.UdpIn(5000, "192.168.0.123:77", "ping")
      test.Equal(udp.Receive(socket, s), 4) test.Equal(s, "ping")
      test.Equal(udp.Sender(socket, narrow), 0) test.Equal(narrow, "")
      test.Equal(udp.Sender(socket, where), 77) test.Equal(where, "192.168.0.123")
      udp.Reply(socket, "pong", 4) test.Equal(udp.Send(socket, "logger", 514, "hi", 2), 1)
      test.Equal(test.UdpOut(where, s), 4) test.Equal(where ~ s, "192.168.0.123:77pong")
      test.Equal(test.UdpOut(where, s), 2) test.Equal(where ~ s, "logger:514hi")
      for i = 2 to 8 test.Equal(udp.Open(0), i) next
      test.Equal(udp.Open(0), 0)
      test.PowerCycle() test.Equal(udp.Send(socket, "logger", 514, "hi", 2), 0)
    endfunction`;
  const { stdout } = await dscOk(['test', project(t, 'thread main(const) endthread', { 'tests/t.dsi': tests })]);
  assert.match(stdout, /^1 passed, 0 failed$/m);
});

test('`udp` warns of portability, takes no number for a host, and gives way to a name of the program', async (t) => {
  const check = (source) => ['check', '-Werror', project(t, source)];
  await dscFails(check('thread main(const) udp.Open(7) endthread'), 1, /`udp.Open` is an extension of dsc/);
  await dscFails(check('thread main(const) udp.Send(1, system.MyIP, 7, "a", 1) endthread'), 1, /`system.MyIP` is a number, but a host is text/);
  await dscOk(check('string udp[4]\nthread main(const) udp = "n" ~ udp.Length endthread'));
});
