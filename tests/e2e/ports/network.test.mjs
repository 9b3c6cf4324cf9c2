// The TCP server, client ports, DNS and ping, against real peers on loopback.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import dgram from 'node:dgram';
import { once } from 'node:events';
import net from 'node:net';
import test from 'node:test';
import { ask, startBoard } from '../support/board.mjs';
import { defer, dscFails, eventually, project } from '../support/dsc.mjs';
import { tcpPeer } from '../support/lines.mjs';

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
  const connect = async () => {
    const socket = net.connect(board.tcp, '127.0.0.1').on('error', () => {});
    defer(t, () => socket.destroy());
    await once(socket, 'connect');
    return socket;
  };
  (await connect()).end('x'.repeat(1000));
  await eventually(async () => (await board.get('total')) === 1000);
  (await connect()).pause().write(Buffer.alloc(8_000_000));
  (await connect()).resetAndDestroy();
  for (let i = 0; i < 40; i++) await connect();
  assert.equal(`${await ask(board.tcp, 'still here')}`, 'still here');
});

test('one emulator switches a relay on another, through a route', async (t) => {
  const far = await startBoard(t, { project: project(t, ECHO) });
  const near = await startBoard(t, { project: project(t, CLIENT), flags: ['--route', `Gate.test:17123=127.0.0.1:${far.tcp}`] });
  assert.deepEqual(await request(near, 'gate.test', 17123), { count: 2, reply: 'on' });
  assert.equal(await far.get('Relay'), 1);
});

test('a peer that refuses, stalls, closes early or sends too much only fails that request', async (t) => {
  const board = await startBoard(t, { project: project(t, CLIENT) });
  const closed = net.createServer().listen(0, '127.0.0.1');
  await once(closed, 'listening');
  const refusing = closed.address().port;
  closed.close();
  assert.deepEqual(await request(board, 'localhost', refusing), NOTHING);
  assert.deepEqual(await request(board, '127.0.0.1', await tcpPeer(t, (socket) => socket.end())), NOTHING);
  assert.deepEqual(await request(board, '127.0.0.1', await tcpPeer(t, (socket) => socket.resetAndDestroy())), NOTHING);
  assert.deepEqual(await request(board, 'not a host', 1), NOTHING);
  const before = await board.get('ticks');
  assert.deepEqual(await request(board, '127.0.0.1', await tcpPeer(t, () => {}), 600), NOTHING);
  assert.ok((await board.get('ticks')) - before >= 29);
  assert.deepEqual(await request(board, '127.0.0.1', await tcpPeer(t, (socket) => socket.write('x'.repeat(5_000_000)))), { count: 8, reply: 'xxxxxxxx' });
  assert.equal((await board.info()).fault, null);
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

async function nameServer(t, addresses) {
  const server = dgram.createSocket('udp4').on('message', (query, peer) => {
    const address = addresses[query.toString('latin1', 13, 13 + query[12]).toLowerCase()];
    const reply = Buffer.concat([query, Buffer.from(address ? [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, ...address] : [])]);
    reply.writeUInt16BE(address ? 0x8180 : 0x8183, 2);
    reply.writeUInt16BE(address ? 1 : 0, 6);
    server.send(reply, peer.port, peer.address);
  });
  await once(server.bind(0, '127.0.0.1'), 'listening');
  defer(t, () => server.close());
  return server.address().port;
}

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
