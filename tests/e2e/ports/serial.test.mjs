import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { dscFails, eventually, project, temporaryFolder } from '../support/dsc.mjs';
import { modbusServer, serialDevice } from '../support/lines.mjs';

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

test('a bad --serial names the cause', async (t) => {
  const emu = (value) => ['emu', '--board', 'dS2824', '--state', temporaryFolder(t), '--serial', value];
  await dscFails(emu('4=/dev/null'), 2, /N from 1 to 3/);
  await dscFails(emu('1=/dev/null'), 3, /not a serial device/);
});
