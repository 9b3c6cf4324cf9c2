// Serial lines and the peers at their far end.
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { BUILD, defer, eventually, launch, temporaryFolder } from './dsc.mjs';

export const PTY = (link) => `pty,raw,echo=0,link=${link}`;

// Runs socat between two of its addresses, and waits for the links that it makes.
export async function socat(t, addresses, ...links) {
  const running = launch('socat', addresses);
  defer(t, () => running.stop());
  await eventually(() => links.every(fs.existsSync));
  return running;
}

// A pty whose other end is a stream, and so a serial device for a test to play.
export async function serialDevice(t) {
  const port = path.join(temporaryFolder(t), 'tty');
  const { child, stop } = await socat(t, [PTY(port), 'stdio'], port);
  return { port, received: child.stdout.setEncoding('latin1'), send: (bytes) => child.stdin.write(bytes), unplug: stop };
}

// A new port that leads to `port`. `makeFilter(pass)` gives what each direction's bytes go through.
export async function tappedPort(t, port, makeFilter) {
  const near = await serialDevice(t);
  const farEnd = await socat(t, ['-d', '-d', `${port},raw,echo=0`, 'stdio']);
  // On a busy machine, it may take longer to open the port than dsc waits for a greeting.
  await eventually(() => farEnd.stderr.includes('starting data transfer loop'));
  const { child: far, done: farDone } = farEnd;
  const [toBoard, toHost] = [(bytes) => far.stdin.write(bytes), near.send].map(makeFilter);
  near.received.on('data', (text) => toBoard(Buffer.from(text, 'latin1')));
  far.stdout.setEncoding('latin1').on('data', (text) => toHost(Buffer.from(text, 'latin1')));
  // What has been sent to the board still reaches it.
  return { port: near.port, unplug: () => Promise.all([near.unplug(), far.stdin.end(), farDone]) };
}

// A TCP server on a free port, which it returns.
export async function tcpPeer(t, onConnection) {
  const sockets = new Set();
  const server = net.createServer((socket) => onConnection(socket.on('error', () => {}), sockets.add(socket)));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  defer(t, () => [server.close(), sockets.forEach((socket) => socket.destroy())]);
  return server.address().port;
}

// tests/support/modbus_server.c. `coils()` gives each state that its coils have been in.
export async function modbusServer(t, kind, place = 0) {
  const server = launch(path.join(BUILD, 'tests/modbus-server'), [kind, `${place}`]);
  defer(t, () => server.stop());
  const [, port] = await eventually(() => /ready (\d+)/.exec(server.stdout));
  return {
    port: Number(port),
    stop: server.stop,
    signal: (name) => server.child.kill(name),
    coils: () => [...server.stdout.matchAll(/coils (\d+)/g)].map(([, bits]) => Number(bits)),
    setInputs: (bits) => server.child.stdin.write(Buffer.from([bits])),
  };
}
