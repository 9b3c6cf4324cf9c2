// The TCP server, client ports, DNS and ping, against real peers on loopback.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import test, { describe } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { ask, startBoard } from '../../support/board.mjs';
import { defer, dscFails, eventually, project } from '../../support/dsc.mjs';
import { assertIdle } from '../../support/idle.mjs';
import { tcpPeer } from '../../support/lines.mjs';
import { nameServer } from '../../support/name_server.mjs';
import { reservePort } from '../../support/ports.mjs';

const ECHO = `digitalport Relay 1\nstring buffer[64] int32 size int32 total
  thread Serve(tcpip)
    tcpip.Read(buffer, size) total += size
    if buffer == "on" Relay = on
    tcpip.Write(buffer, size)
  endthread
  thread main(const) threadstart Serve endthread`;

// Setting `go` makes one request. `ticks` shows that other threads run meanwhile.
const CLIENT = `string host[40] int32 port int32 timeout int32 go int32 done int32 count int32 ticks string reply[8]
  clientport Peer host port timeout
  thread Ask(go) reply = "" Peer.Write("on", 2, reply, count) go = 0 done += 1 endthread
  thread Tick(20) ticks += 1 endthread
  thread main(const) threadstart Ask threadstart Tick endthread`;

async function request(board, host, port, timeout = 30_000) {
  await board.set(`host=${host}`, `port=${port}`, `timeout=${timeout}`, 'done=0', 'go=1');
  await eventually(() => board.get('done'));
  return board.values('count', 'reply');
}

const NOTHING = { count: 0, reply: '' };

// A client of the TCP server, which gathers what it hears.
async function connect(t, board) {
  const socket = net.connect(board.tcp, '127.0.0.1').setEncoding('latin1').on('error', () => {});
  defer(t, () => socket.destroy());
  await once(socket, 'connect');
  socket.heard = '';
  return socket.on('data', (text) => (socket.heard += text));
}

async function connectMany(t, board, count) {
  const sockets = [];
  while (sockets.length < count) sockets.push(await connect(t, board));
  return sockets;
}

test('the TCP server answers each of many clients, with keepalives on', async (t) => {
  const board = await startBoard(t, { project: project(t, ECHO) });
  const words = Array.from({ length: 100 }, (_, i) => `word ${i}`);
  assert.deepEqual((await Promise.all(words.map((word) => ask(board.tcp, word)))).map(String), words);
  const socket = net.connect(board.tcp, '127.0.0.1').setEncoding('utf8');
  defer(t, () => socket.destroy());
  await once(socket, 'connect');
  await eventually(() => /keepalive,(10|\d(\.\d+)?)(sec|ms)/.test(execFileSync('ss', ['-tno', `sport = :${board.tcp}`], { encoding: 'utf8' })));
  socket.end('last words');
  assert.equal((await socket.toArray()).join(''), 'last words');
});

test('clients that flood, vanish or say nothing do not harm the TCP server', async (t) => {
  const board = await startBoard(t, { project: project(t, ECHO) });
  (await connect(t, board)).end('x'.repeat(1000));
  await eventually(async () => (await board.get('total')) === 1000);
  (await connect(t, board)).pause().write(Buffer.alloc(8_000_000));
  (await connect(t, board)).resetAndDestroy();
  await connectMany(t, board, 40);
  assert.equal(`${await ask(board.tcp, 'still here')}`, 'still here');
});

// It reads one message, and answers it once `go` is set.
const SLOW = `string buffer[64] int32 size int32 go
  thread Serve(tcpip)
    tcpip.Read(buffer, size)
    do threadsleep 50 loop until go
    tcpip.Write(buffer, size)
  endthread
  thread main(const) threadstart Serve endthread`;

describe('the TCP server under strain', { concurrency: true }, () => {
  test('it idles while a flood waits, and then reads all of it', async (t) => {
    const board = await startBoard(t, { project: project(t, `string buffer[4000] int32 size int32 total int32 go
      thread Serve(tcpip) do threadsleep 200 loop until go  do tcpip.Read(buffer, size) total += size loop while size endthread
      thread main(const) threadstart Serve endthread`) });
    (await connect(t, board)).end(Buffer.alloc(400_000));
    await assertIdle(board);
    await board.set('go=1');
    await eventually(async () => (await board.get('total')) === 400_000);
  });

  test('it holds 32 clients that poll, and drops one of them for a 33rd', async (t) => {
    const board = await startBoard(t, { project: project(t, ECHO) });
    const pollers = await connectMany(t, board, 32);
    const timer = setInterval(() => pollers.forEach((socket) => socket.write('.')), 200);
    defer(t, () => clearInterval(timer));
    await eventually(() => pollers.every((socket) => socket.heard.length > 2));
    assert.equal(`${await ask(board.tcp, 'room for me')}`, 'room for me');
    await eventually(() => pollers.filter((socket) => socket.destroyed).length === 1);
    await eventually(() => board.process.stderr.includes('was the longest idle'));
  });

  test('32 silent clients all keep their places while no other comes', async (t) => {
    const board = await startBoard(t, { project: project(t, ECHO) });
    const sockets = await connectMany(t, board, 32);
    await sleep(1500);
    sockets.forEach((socket) => socket.write('hello'));
    await eventually(() => sockets.every((socket) => socket.heard || socket.destroyed));
    assert.deepEqual(sockets.map((socket) => socket.heard), Array(32).fill('hello'));
  });

  test('a client that awaits its answer outlasts idle newcomers', async (t) => {
    const board = await startBoard(t, { project: project(t, SLOW) });
    const patient = await connect(t, board);
    patient.write('question');
    await eventually(() => board.get('size'));
    const newcomers = await connectMany(t, board, 40);
    await eventually(() => newcomers.filter((socket) => socket.destroyed).length >= 9);
    await board.set('go=1');
    await eventually(() => patient.heard || patient.destroyed);
    assert.equal(patient.heard, 'question');
  });

  test('clients that have finished sending are served by a program that is busy for over 10 s', async (t) => {
    const board = await startBoard(t, { project: project(t, SLOW) });
    const sockets = await connectMany(t, board, 2);
    sockets.forEach((socket, i) => socket.end(`command ${i}`));
    await sleep(10_500);
    await board.set('go=1');
    await eventually(() => sockets.every((socket) => socket.destroyed));
    assert.deepEqual(sockets.map((socket) => socket.heard), ['command 0', 'command 1']);
  });

  test('a long answer with a pause in it arrives whole, and one that is too long is reported', async (t) => {
    const board = await startBoard(t, { project: project(t, `string block[10000] int32 size int32 i
      thread Serve(tcpip)
        tcpip.Read(block, size)
        for i = 1 to size * 60 tcpip.Write(block, 10000) next
        threadsleep 600 tcpip.Write("end", 3)
      endthread
      thread main(const) threadstart Serve endthread`) });
    const socket = (await connect(t, board)).end('x');
    await once(socket, 'close');
    assert.deepEqual([socket.heard.length, socket.heard.slice(-3)], [600_003, 'end']);
    (await connect(t, board)).pause().write('x'.repeat(100));
    await eventually(() => board.process.stderr.includes('is cut off: over 1 MiB'));
  });
});

describe('a client port', { concurrency: true }, () => {
  test('it closes in good order when the reply is too long, and logs each kind of failure once', async (t) => {
    const board = await startBoard(t, { project: project(t, CLIENT) });
    const endings = [];
    const talkative = await tcpPeer(t, (socket) => socket.on('close', (wasReset) => endings.push(wasReset)).once('data', () => socket.write('x'.repeat(100_000))));
    const refusing = await reservePort(t);
    for (let i = 0; i < 2; i++) {
      assert.deepEqual(await request(board, '127.0.0.1', talkative), { count: 8, reply: 'xxxxxxxx' });
      assert.deepEqual(await request(board, '127.0.0.1', refusing), NOTHING);
    }
    await eventually(() => endings.length === 2);
    assert.deepEqual(endings, [false, false]);
    assert.deepEqual(await request(board, 'not a host', 1), NOTHING);
    assert.deepEqual((await board.process.stop()).stderr.match(/the re(ply|quest) .*/g), [
      `the reply from 127.0.0.1:${talkative} was cut to the 8 bytes that its string holds`,
      `the request to 127.0.0.1:${refusing} failed: Connection refused`,
      'the request to "not a host" failed: that is not a host\'s name or address',
    ]);
  });

  test('it joins the parts of a reply, whether the peer then closes or stays', async (t) => {
    const board = await startBoard(t, { project: project(t, CLIENT) });
    for (const last of ['end', 'write']) {
      const port = await tcpPeer(t, (socket) => socket.setNoDelay().once('data', () => socket.write('one', () => setTimeout(() => socket[last]('two'), 20))));
      // A busy machine can stretch the peer's pause. The timeout is longer than `request` waits.
      await eventually(async () => (await request(board, '127.0.0.1', port, 600_000)).reply === 'onetwo');
    }
  });

  test('a reply that trickles on ends at the timeout, and the loss is logged', async (t) => {
    const board = await startBoard(t, { project: project(t, CLIENT.replace('reply[8]', 'reply[20000]')) });
    const port = await tcpPeer(t, (socket) => {
      const timer = setInterval(() => socket.write('.'), 20);
      socket.setNoDelay().on('close', () => clearInterval(timer));
      socket.allowHalfOpen = true;
    });
    await eventually(async () => (await request(board, '127.0.0.1', port, 500)).count > 1);
    await eventually(() => board.process.stderr.includes('was cut: the rest came too late'));
  });
});

test('one emulator switches a relay on another, through a route', async (t) => {
  const far = await startBoard(t, { project: project(t, ECHO) });
  const near = await startBoard(t, { project: project(t, CLIENT), flags: ['--route', `Gate.test:17123=127.0.0.1:${far.tcp}`] });
  assert.deepEqual(await request(near, 'gate.test', 17123), { count: 2, reply: 'on' });
  assert.equal(await far.get('Relay'), 1);
});

test('a peer that refuses, stalls, closes early or sends too much only fails that request', async (t) => {
  const board = await startBoard(t, { project: project(t, CLIENT) });
  assert.deepEqual(await request(board, 'localhost', await reservePort(t)), NOTHING);
  assert.deepEqual(await request(board, '127.0.0.1', await tcpPeer(t, (socket) => socket.end())), NOTHING);
  assert.deepEqual(await request(board, '127.0.0.1', await tcpPeer(t, (socket) => socket.resetAndDestroy())), NOTHING);
  assert.deepEqual(await request(board, 'not a host', 1), NOTHING);
  const before = await board.get('ticks');
  assert.deepEqual(await request(board, '127.0.0.1', await tcpPeer(t, () => {}), 600), NOTHING);
  assert.ok((await board.get('ticks')) - before >= 29);
  assert.deepEqual(await request(board, '127.0.0.1', await tcpPeer(t, (socket) => socket.write('x'.repeat(5_000_000)))), { count: 8, reply: 'xxxxxxxx' });
  assert.equal((await board.info()).fault, null);
});

test('an int16 holds a port above 32767', async (t) => {
  const port = await tcpPeer(t, (socket) => socket.once('data', () => socket.write('hi')));
  const board = await startBoard(t, { project: project(t, `int16 port string reply[4] int32 n
    clientport Peer "127.0.0.1" port 30000
    thread main(const) n = ${port} port = n Peer.Write("?", 1, reply, n) endthread`) });
  await eventually(() => board.get('reply'));
  assert.deepEqual(await board.values('port', 'reply'), { port: (port << 16) >> 16, reply: 'hi' });
});

test('threads take turns with the one client socket', async (t) => {
  let [open, most] = [0, 0];
  const port = await tcpPeer(t, (socket) => socket.once('data', (data) => {
    most = Math.max(most, ++open);
    setTimeout(() => socket.write(`${data}!`, () => open--), 50);
  }));
  const board = await startBoard(t, { project: project(t, `clientport Peer "127.0.0.1" ${port} 30000\nstring a[4] string b[4] int32 n
    thread Other(const) Peer.Write("b", 1, b, n) endthread
    thread main(const) threadstart Other Peer.Write("a", 1, a, n) endthread`) });
  await eventually(() => board.get('a'));
  assert.deepEqual([await board.values('a', 'b'), most], [{ a: 'a!', b: 'b!' }, 1]);
});

// The name is reserved for tests, and the guard stops it before any lookup.
test('traffic beyond loopback is blocked, and logged once', async (t) => {
  const board = await startBoard(t, { project: project(t, CLIENT) });
  for (let i = 0; i < 2; i++) assert.deepEqual(await request(board, 'relay.invalid', 80), NOTHING);
  assert.equal(board.process.stderr.match(/blocked traffic to relay\.invalid:80; allow it with --allow-net/g).length, 1);
  await dscFails(['emu', '--route', 'a.test:1=192.0.2.1:1'], 2, /needs --allow-net/);
});

test('names resolve through the program\'s name server, and ping times the answer', async (t) => {
  const source = `tcpip.dns1 "127.0.0.53"\nint32 known int32 unknown int32 time int32 done
    thread main(const) unknown = 1 DNSResolve("pump.test", known) DNSResolve("other.test", unknown) tcpip.Ping(known, time) done = 1 endthread`;
  const board = await startBoard(t, { project: project(t, source), flags: ['--route', `127.0.0.53:53=127.0.0.1:${await nameServer(t, { pump: [127, 0, 0, 9] })}`] });
  await eventually(() => board.get('done'));
  assert.deepEqual(await board.values('known', 'unknown'), { known: 0x0900007f, unknown: 0 });
  // An account that may open neither kind of ICMP socket is told so.
  await eventually(async () => (await board.get('time')) > 0 || (process.getuid() !== 0 && board.process.stderr.includes('ping_group_range')));
});

test('AES frames agree with openssl in both directions', async (t) => {
  const key = 'thirty-two bytes of a secret key';
  const board = await startBoard(t, { project: project(t, `aes.key "${key}"\nstring frame[48] int32 size
    thread Serve(tcpip)
      tcpip.Read(frame, size) aes.decrypt(frame, 32) frame = frame.ToUpper(0, 32) aes.encrypt(frame, 32) tcpip.Write(frame, 48)
    endthread
    thread main(const) threadstart Serve endthread`) });
  const openssl = (mode, iv, input) => execFileSync('openssl', ['enc', mode, '-aes-256-cbc', '-nopad', '-K', Buffer.from(key).toString('hex'), '-iv', iv.toString('hex')], { input });
  const iv = Buffer.from('0123456789abcdef');
  const frame = Buffer.concat([iv, openssl('-e', iv, 'two blocks of plain text, to go.')]);
  const replies = [await ask(board.tcp, frame), await ask(board.tcp, frame)];
  for (const reply of replies) assert.equal(`${openssl('-d', reply.subarray(0, 16), reply.subarray(16))}`, 'TWO BLOCKS OF PLAIN TEXT, TO GO.');
  assert.notDeepEqual(replies[0], replies[1]);
});
