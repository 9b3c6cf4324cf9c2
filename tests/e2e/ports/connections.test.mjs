// A client port's connection that stays open, against real peers on loopback.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';
import test, { describe } from 'node:test';
import { defer, dscOk, eventually, project } from '../../support/dsc.mjs';
import { tcpPeer } from '../../support/lines.mjs';
import { startRun } from '../../support/running.mjs';

const [OPEN, SEND, RECEIVE, CLOSE, FILL, DRAIN, BOTH, RESTART, INTERRUPT] = [1, 2, 3, 4, 5, 6, 7, 8, 9];
const BLOCK = 50_000;
const PROGRAM = `string host[40] int32 port int32 go int32 result int32 n int32 connected int32 unread int32 wrong
  string text[16] string block[${BLOCK}]
  clientport C host port 30000
  clientport Other host port 30000
  function int32 Fill()
    int32 blocks
    do while C.Send(block, block.Size)
      blocks += 1
    loop
    return blocks
  endfunction
  ; Every thousandth byte of the stream holds the number of its thousand.
  function int32 Drain()
    int32 total int32 got
    do while C.Connected or C.BytesToRead
      got += C.Receive(block, got, 1000 - got)
      if got == 1000 then
        if block[0] != (total // 251) wrong += 1
        total += 1 got = 0
      endif
    loop
    return total
  endfunction
  thread Closer(const) threadsleep 0 C.Close() endthread
  thread Act(go)
    select go
      case ${OPEN} result = C.Open()
      case ${SEND} result = C.Send(text, n)
      case ${RECEIVE} text = "......" result = C.Receive(text, 1, n)
      case ${CLOSE} C.Close()
      case ${FILL} result = Fill() if n C.Close()
      case ${DRAIN} result = Drain()
      case ${BOTH} Other.Write("ask", 3, text, n) result = Other.Open() + Other.Send("two", 3) + C.Send("one", 3)
      case ${RESTART} result = system.Restart
      case ${INTERRUPT} threadstart Closer result = C.Open() + C.Connected
    endselect
    connected = C.Connected unread = C.BytesToRead go = 0
  endthread
  thread Look(20) connected = C.Connected unread = C.BytesToRead endthread
  thread main(const) host = "127.0.0.1" threadstart Act threadstart Look endthread`;

// Starts the program and a peer, whose sockets gather what they hear, and opens the connection.
async function connected(t, onConnection = () => {}) {
  const sockets = [];
  const port = await tcpPeer(t, (socket) => {
    sockets.push(Object.assign(socket, { heard: '' }));
    socket.setEncoding('latin1').on('data', (text) => (socket.heard += text));
    onConnection(socket);
  });
  const board = await startRun(t, project(t, PROGRAM), { flags: ['--route', `peer.invalid:7=127.0.0.1:${port}`] });
  assert.equal(await board.act({ go: OPEN, port }), 1);
  const becomes = (name, value) => eventually(async () => (await board.get(name)) === value, `${name} = ${value}`);
  return { board, sockets, becomes, peer: await eventually(() => sockets[0]) };
}

describe('a connection that stays open', { concurrency: 2 }, () => {
  test('carries bytes both ways, and keeps those that came before the peer closed', async (t) => {
    const { board, peer, becomes } = await connected(t);
    assert.equal(await board.act({ go: RECEIVE, n: 4 }), 0);
    assert.equal(await board.act({ go: SEND, text: 'hello', n: 17 }), 0, 'more than the string holds');
    assert.equal(await board.act({ go: SEND, n: -1 }), 0);
    assert.equal(await board.act({ go: SEND, n: 6 }), 1);
    await eventually(() => peer.heard === 'hello\0');
    peer.write('abc');
    await becomes('unread', 3);
    assert.deepEqual([await board.act({ go: RECEIVE, n: 2 }), await board.get('text'), await board.get('connected')], [2, '.ab...', 1]);
    peer.end('de');
    await becomes('connected', 0);
    assert.equal(await board.act({ go: SEND, n: 1 }), 0);
    assert.deepEqual([await board.act({ go: RECEIVE, n: 99 }), await board.get('text')], [3, '.cde..']);
    await eventually(() => peer.closed);
  });

  test('is one for each client port, beside Write, and ends at Open, Close and a restart', async (t) => {
    const { board, sockets, becomes } = await connected(t, (socket) => socket.on('data', (text) => text === 'ask' && socket.end('yes')));
    assert.deepEqual([await board.act({ go: BOTH }), await board.get('text')], [3, 'yes']);
    await eventually(() => sockets.map(({ heard }) => heard).join() === 'one,ask,two');
    sockets[0].write('stale');
    await becomes('unread', 5);
    assert.deepEqual([await board.act({ go: OPEN, host: 'peer.invalid', port: 7 }), await board.get('unread')], [1, 0]);
    await eventually(() => sockets[0].readableEnded && sockets[3]);
    await board.act({ go: CLOSE });
    assert.equal(await board.get('connected'), 0);
    await eventually(() => sockets[3].readableEnded);
    assert.equal(await board.act({ go: INTERRUPT }), 0, 'closed by another thread while it opens');
    assert.equal(sockets[2].readableEnded, false);
    await board.order('set', { name: 'go', value: `${RESTART}` }).catch(() => {});
    await eventually(() => sockets[2].closed);
  });

  test('holds a fast peer back, and loses none of its bytes', async (t) => {
    const stream = Buffer.concat(Array.from({ length: 3000 }, (_, i) => Buffer.alloc(1000, i % 251)));
    const { board } = await connected(t, (socket) => socket.end(stream));
    await eventually(async () => (await board.get('unread')) >= 65536);
    assert.deepEqual([await board.get('connected'), (await board.get('unread')) < 200_000], [1, true]);
    assert.deepEqual([await board.act({ go: DRAIN }), await board.get('wrong')], [3000, 0]);
  });

  test('refuses a Send that finds no room, and still sends after Close all that it took', async (t) => {
    const { board, peer } = await connected(t);
    const blocks = await board.act({ go: FILL, n: 1 });
    await board.says('refused a Send: the peer has yet to take what is queued');
    await eventually(() => peer.readableEnded);
    assert.deepEqual([blocks >= 5, peer.heard.length], [true, blocks * BLOCK]);
  });

  test('says why it was lost or could not be opened', async (t) => {
    const { board, peer, becomes } = await connected(t);
    peer.resetAndDestroy();
    await becomes('connected', 0);
    await board.says('was lost: Connection reset by peer');
    // The local port of a connection of the test's own is taken, and nobody listens on it.
    const own = net.connect(await tcpPeer(t, () => {}), '127.0.0.1').on('error', () => {});
    defer(t, () => own.destroy());
    await once(own, 'connect');
    assert.equal(await board.act({ go: OPEN, port: own.localPort }), 0);
    await board.says('could not be opened: Connection refused');
    assert.equal(await board.act({ go: OPEN, host: 'a b' }), 0);
    await board.says('the connection to "a b" failed: that is not a host\'s name or address');
    assert.equal(await board.act({ go: OPEN, host: 'peer.invalid', port: 8 }), 0);
    await board.says('blocked traffic to peer.invalid:8');
  });
});

test('a test plays the peer of a connection', async (t) => {
  const source = `clientport C "broker" 1883 1000
    thread Echo(20)
      string s[4]
      if C.BytesToRead then C.Send(s, C.Receive(s, 0, s.Size)) endif
    endthread
    thread Closer(const) threadsleep 0 C.Close() endthread
    thread main(const) threadstart Echo endthread`;
  const tests = `function test_echo()
      string s[20] string where[20]
      test.Accept(off) test.Equal(C.Open(), 0) test.Request(where, s) test.Equal(where, "broker:1883")
      test.Accept(on) test.Equal(C.Open(), 1)
      test.ClientIn(C, "abcdef") threadsleep 100
      test.Equal(test.ClientOut(C, s), 6) test.Equal(s, "abcdef")
      test.ClientIn(C, "xyz", 2) test.HangUp(C)
      test.Equal(C.Connected, 0) test.Equal(C.BytesToRead, 2) test.Equal(C.Send("a", 1), 0)
      threadstart Closer test.Equal(C.Open(), 0)
      test.Equal(C.Open(), 1) test.Equal(C.BytesToRead, 0)
      test.PowerCycle() test.Equal(C.Connected, 0)
    endfunction`;
  const { stdout, stderr } = await dscOk(['test', project(t, source, { 'tests/t.dsi': tests })]);
  assert.match(stdout, /^1 passed, 0 failed$/m);
  assert.match(stderr, /`C.Receive` is an extension of dsc/);
});
