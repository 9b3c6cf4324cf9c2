// The library's Modbus TCP server, against libmodbus's client and against raw packets.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { defer, dscOk, eventually, project } from '../../support/dsc.mjs';
import { LIBRARY } from '../../support/examples.mjs';
import { mbpoll } from '../../support/mbpoll.mjs';

const PROGRAM = `
  int32 Coils[2000]  int32 Inputs[3]  eeint32 Holding[125]  int32 Readings[2]
  thread Serve(tcpip)
      do while ModbusServerNext()
          ModbusServeCoils(0, 2000, Coils)
          ModbusServeInputs(10, 3, Inputs)
          ModbusServeHoldingRegisters(0, 125, Holding)
          ModbusServeInputRegisters(0, 2, Readings)
      loop
  endthread
  thread main(const)
      Inputs[1] = on
      Readings[1] = 502
      threadstart Serve
  endthread`;

// It has only what the library's opening comment says that it needs.
function server(t) {
  const files = ['bytes', 'modbus', 'modbus_server'].map((name) => fs.readFileSync(path.join(LIBRARY, `${name}.dsi`), 'utf8'));
  return project(t, [...files, PROGRAM].join('\n'));
}

function frame(transaction, pdu) {
  const header = Buffer.from([transaction >> 8, transaction & 255, 0, 0, 0, pdu.length + 1, 1]);
  return Buffer.concat([header, Buffer.from(pdu)]);
}

test('the server compiles with only its needs, and without a warning', async (t) => {
  await dscOk(['check', server(t), '--board', 'dS1242', '-Wportability', '-Werror']);
});

test('mbpoll uses all eight functions, up to their largest counts, and gets the exceptions', async (t) => {
  const board = await startBoard(t, { project: server(t) });
  const registers = Array.from({ length: 123 }, (_, i) => i * 251);
  assert.deepEqual(await mbpoll(board, '-t 0 -r 2000', 1), []);
  assert.deepEqual(await mbpoll(board, '-t 0 -r 1990', 1, 0, 1, 1, 0, 0, 0, 0, 1), []);
  assert.deepEqual(await mbpoll(board, '-t 0 -r 1989 -c 12'), [0, 1, 0, 1, 1, 0, 0, 0, 0, 1, 0, 1]);
  assert.deepEqual(await mbpoll(board, '-t 1 -r 11 -c 3'), [0, 1, 0]);
  assert.deepEqual(await mbpoll(board, '-t 4 -r 1', ...registers), []);
  assert.deepEqual(await mbpoll(board, '-t 4 -r 125', 65535), []);
  assert.deepEqual(await mbpoll(board, '-t 4 -r 1 -c 125'), [...registers, 0, 65535]);
  assert.deepEqual(await mbpoll(board, '-a 255 -t 3 -r 1 -c 2'), [0, 502]);
  assert.match(await mbpoll(board, '-t 1 -r 10'), /Illegal data address/);
  assert.match(await mbpoll(board, '-t 4 -r 125', 1, 2), /Illegal data address/);
  assert.equal(await board.get('Holding[124]'), 65535);
});

test('the server answers a stream of requests, wherever its packets end', async (t) => {
  const board = await startBoard(t, { project: server(t) });
  const socket = net.connect(board.tcp, '127.0.0.1');
  let replies = Buffer.alloc(0);
  defer(t, () => socket.destroy());
  await once(socket.on('data', (bytes) => (replies = Buffer.concat([replies, bytes]))), 'connect');
  const exchange = async (bytes, wanted) => {
    socket.write(bytes);
    await eventually(() => replies.length >= wanted.length);
    assert.deepEqual(replies, wanted);
    replies = Buffer.alloc(0);
  };

  // Each packet starts with a whole request, whose answer shows that the part after it has been read.
  const [read, answer] = [frame(1, [4, 0, 1, 0, 1]), frame(1, [4, 2, 1, 246])];
  for (let cut = 1; cut < 17; cut++) {
    const write = frame(cut, [16, 0, 0, 0, 2, 4, 0, 0, 0, cut]);
    await exchange(Buffer.concat([read, write.subarray(0, cut)]), answer);
    await exchange(write.subarray(cut), frame(cut, [16, 0, 0, 0, 2]));
  }
  assert.equal(await board.get('Holding[1]'), 16);

  const many = (pdu) => Buffer.concat(Array.from({ length: 300 }, (_, i) => frame(i, pdu)));
  await exchange(many([4, 0, 1, 0, 1]), many([4, 2, 1, 246]));
  await exchange(frame(2, [1, 0, 0, 7, 208]), frame(2, [1, 250, ...Buffer.alloc(250)]));
});
