// A program's serial ports on ptys and devices, with --serial.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { dscFails, eventually, project, temporaryFolder } from '../../support/dsc.mjs';
import { assertIdle } from '../../support/idle.mjs';
import { modbusServer, serialDevice, socat } from '../../support/lines.mjs';

test('a Modbus RTU request over a pty is answered by libmodbus', async (t) => {
  const pty = path.join(temporaryFolder(t), 'rs485');
  const board = await startBoard(t, { flags: ['--serial', `3=pty:${pty}`] });
  await modbusServer(t, 'rtu', pty);
  await board.upload(project(t, `serialport Bus 3 64 64\nstring frame[16] int32 crc int32 at int32 first int32 second int32 check
    thread main(const)
      frame[0] = 1 frame[1] = 3 frame[3] = 4 frame[5] = 2
      crc = frame.CRC(6) frame[6] = crc frame[7] = crc >> 8
      Bus.Write(frame, 0, 8)
      do threadsleep 1 loop while Bus.BytesToRead < 9
      Bus.Read(frame, 0, 9)
      check = frame.CRC(9) at = 3 first = frame.GetNumBinary(at, 2) second = frame.GetNumBinary(at, 2)
    endthread`));
  await eventually(() => board.get('second'));
  assert.deepEqual(await board.values('first', 'second', 'check'), { first: 1004, second: 1005, check: 0 });
});

test('a device takes the program\'s format, carries bytes both ways, and may go', async (t) => {
  const device = await serialDevice(t);
  let heard = '';
  device.received.on('data', (text) => (heard += text));
  const board = await startBoard(t, { flags: ['--serial', `1=${device.port}`], project: project(t, `serialport Line 1 64 8\nstring text[64] int32 n int32 passes
    thread main(const)
      Line.BaudRate = baud19200 Line.StopBits = 2 Line.SetBreak() Line.Write("more than the FIFO holds;", 0, 25)
      do
        n = Line.BytesToRead Line.Read(text, 0, n) Line.Write(text.ToUpper(0, n), 0, n)
        passes += 1 threadsleep 5
      loop
    endthread`) });
  device.send('quiet');
  await eventually(() => heard === 'more than the FIFO holds;QUIET');
  assert.match(execFileSync('stty', ['-a', '-F', device.port], { encoding: 'utf8' }), / cstopb/);
  await device.unplug();
  await eventually(() => board.process.stderr.includes('serial port 1 has gone'));
  await board.set('passes=0');
  await eventually(() => board.get('passes'));
});

test('the board idles while a flood waits on a pty, and later takes all of it', async (t) => {
  const pty = path.join(temporaryFolder(t), 'line');
  const board = await startBoard(t, { flags: ['--serial', `1=pty:${pty}`], project: project(t, `serialport Line 1 4000 8
    string text[4000] int32 n int32 total int32 fast
    thread main(const)
      Line.BaudRate = 65535
      do threadsleep 200 loop until fast
      Line.BaudRate = baud1M
      do n = Line.BytesToRead Line.Read(text, 0, n) total += n threadsleep 5 loop
    endthread`) });
  (await socat(t, ['-u', 'stdin', `${pty},raw,echo=0`])).child.stdin.write(Buffer.alloc(80_000));
  await assertIdle(board);
  await board.set('fast=1');
  await eventually(async () => (await board.get('total')) === 80_000);
});

test('a burst from a device is lost only where a wire would lose it, and that is logged', async (t) => {
  const device = await serialDevice(t);
  const board = await startBoard(t, { flags: ['--serial', `1=${device.port}`], project: project(t, `serialport Line 1 16 8
    string text[16] int32 n int32 total int32 deaf
    thread main(const) do n = Line.BytesToRead Line.Read(text, 0, n) total += n threadsleep 5 loop until deaf endthread`) });
  device.send(Buffer.alloc(200));
  await eventually(async () => (await board.get('total')) === 200);
  assert.doesNotMatch(board.process.stderr, /losing/);
  await board.set('deaf=1');
  device.send(Buffer.alloc(200));
  await eventually(() => board.process.stderr.includes('serial port 1 is losing bytes that arrive: its FIFO of 16 is full'));
});

test('bytes that nothing takes from a pty are reported once', async (t) => {
  const board = await startBoard(t, { flags: ['--serial', `1=pty:${path.join(temporaryFolder(t), 'line')}`], project: project(t, `serialport Line 1 8 1000
    string text[1000]
    thread main(const) Line.BaudRate = baud500k do Line.Write(text, 0, 1000) threadsleep 20 loop endthread`) });
  await eventually(() => board.process.stderr.includes('losing bytes that the program sends'));
  assert.equal((await board.process.stop()).stderr.match(/losing/g).length, 1);
});

test('a bad --serial names the cause', async (t) => {
  const emu = (value) => ['emu', '--board', 'dS2824', '--state', temporaryFolder(t), '--serial', value];
  await dscFails(emu('4=/dev/null'), 2, /N from 1 to 3/);
  await dscFails(emu('1=/dev/null'), 3, /not a serial device/);
});

test('a device takes any rate and RTS/CTS, and a format that it lacks is refused and said', async (t) => {
  const device = await serialDevice(t);
  const board = await startBoard(t, { flags: ['--serial', `1=${device.port}`], project: project(t, `serialport Line 1 8 8
    int32 Taken int32 Refused int32 Errors
    thread main(const) Taken = Line.Configure(110, "8N1", on) Refused = Line.Configure(9600, "7E1") Errors = Line.ParityErrors endthread`) });
  // A pty has only 8 bits and no parity, and counts nothing.
  await eventually(async () => (await board.get('Errors')) === -1);
  assert.deepEqual(await board.values('Taken', 'Refused'), { Taken: 1, Refused: 0 });
  await eventually(() => board.process.stderr.includes('lacks that number of data bits'));
  assert.match(execFileSync('stty', ['-a', '-F', device.port], { encoding: 'utf8' }), / crtscts/);
});

test('with the handshake, a full FIFO and a deaf peer lose nothing and cost no processor time', async (t) => {
  const pty = path.join(temporaryFolder(t), 'line');
  const board = await startBoard(t, { flags: ['--serial', `1=pty:${pty}`], project: project(t, `serialport Line 1 500 500
    string text[500] int32 n int32 go int32 lost int32 ready
    thread main(const)
      ready = Line.Configure(4000000, "8N1", on)
      do threadsleep 200 loop until go
      do n = Line.BytesToRead Line.Read(text, 0, n) Line.Write(text, 0, n) lost = Line.Overruns threadsleep 1 loop
    endthread`) });
  await eventually(() => board.get('ready'));
  const sent = Array.from({ length: 25_000 }, (_, i) => i).join(' ');
  // One socat for both ways would read nothing while it waits to write, and so wait for ever.
  const peer = await socat(t, ['-U', 'stdout', `${pty},raw,echo=0`]);
  const sender = await socat(t, ['-u', 'stdin', `${pty},raw,echo=0`]);
  sender.child.stdin.write(sent);
  await assertIdle(board);
  peer.child.kill('SIGSTOP');
  try {
    await board.set('go=1');
    await eventually(() => board.get('n'));
  } finally {
    peer.child.kill('SIGCONT');
  }
  await eventually(() => peer.stdout.length >= sent.length);
  assert.equal(peer.stdout, sent);
  assert.equal(await board.get('lost'), 0);
});
