// The Cortex-M firmware in QEMU: its relays, serial ports, storage, debugger and stack.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { DSC, ROOT, defer, dscFails, dscOk, eventually, launch, project, temporaryFolder } from '../support/dsc.mjs';
import { socat } from '../support/lines.mjs';
import { FIRMWARE_ELF, QEMU_BOARD, startQemu } from './qemu.mjs';

const [USER_LEDS, CONTROLLER_LEDS] = [0x40028000, 0x4002f004];

test('relays and LEDs reach their registers, and an input thread sees `dsc set`', async (t) => {
  const board = await startQemu(t, { project: project(t, `digitalport First 1\ndigitalport Third 3\ndigitalport Last 8\ndigitalport Ninth 9\ndigitalport Led 34\ndigitalport Line 41
    thread Follow(^input 41) Last = Line endthread
    thread main(const) threadstart Follow First = 1 Ninth = 1 Led = 1 endthread`) });
  const shows = (relays, leds) => eventually(async () =>
    (await board.readWords(CONTROLLER_LEDS, 1))[0] === relays && (await board.readWords(USER_LEDS, 1))[0] === leds);
  await shows(0b00000001, 0b10);
  await board.set('Third=1', 'Line=1', 'First=0', 'Led=0');
  await shows(0b10000100, 0b00);
});

test('each serial port carries more than its FIFOs hold, both ways', async (t) => {
  const ports = [1, 2, 3];
  const echo = (n) => `n = S${n}.BytesToRead S${n}.Read(text, 0, n) S${n}.Write(text.ToUpper(0, n), 0, n)`;
  const board = await startQemu(t, { project: project(t, `${ports.map((n) => `serialport S${n} ${n} 16 8`).join('\n')}
    string text[32] int32 n
    thread main(const) S2.BaudRate = baud115200 do ${ports.map(echo).join('\n')} threadsleep 1 loop endthread`) });
  await Promise.all(ports.map(async (n) => {
    const peer = await socat(t, [`${fs.realpathSync(path.join(board.state, `serial${n}`))},raw,echo=0`, 'stdio']);
    const text = `words for port ${n}; `.repeat(20);
    peer.child.stdin.write(text);
    await eventually(() => peer.stdout.length >= text.length);
    assert.equal(peer.stdout, text.toUpperCase());
  }));
});

test('`dsc monitor` shows the console, and a fault ends only its thread', async (t) => {
  const board = await startQemu(t, { project: project(t, `int32 ticks
    function int32 Deeper(int32 n) return Deeper(n + 1) + 1 endfunction
    thread Tick(10) ticks += 1 endthread
    thread main(const) console.Write("hello, metal") threadstart Tick ticks = Deeper(0) endthread`) });
  const monitor = launch(DSC, ['monitor', '--port', board.port]);
  defer(t, () => monitor.stop());
  await eventually(() => monitor.stdout.includes('hello, metal'));
  await monitor.stop();
  assert.match((await board.info()).fault, /stack/);
  await board.set('ticks=0');
  await eventually(() => board.get('ticks'));
});

test('EEPROM and flash variables survive a power cut, also once their journal has wrapped', async (t) => {
  const board = await startQemu(t, { project: project(t, `eeint32 count flint32 boots int32 saved
    thread main(const)
      boots += 1
      do while count < 36 count += 1 threadsleep 330 loop
      do threadsleep 20 loop while system.FlashPending
      saved = 1
    endthread`) });
  await eventually(() => board.get('saved'));
  await board.cutPower();
  await board.powerOn('--bootloader');
  assert.equal((await board.info()).state, 'bootloader');
  await board.cutPower();
  await board.powerOn('--stop-at', '1ms');
  await board.reaches('paused');
  assert.deepEqual(await board.values('count', 'boots'), { count: 36, boots: 2 });
});

test('a program that restarts for ever is no failure, and can be replaced', async (t) => {
  const source = (last) => project(t, `eeint32 boots int32 random thread main(const) boots += 1 random = system.Random ${last} endthread`);
  const board = await startQemu(t, { project: source('boots = system.Restart') });
  const first = await eventually(() => board.get('random'));
  await eventually(async () => (await board.get('boots')) > 5);
  await board.upload(source(''));
  assert.notEqual(await eventually(() => board.get('random')), first);
  assert.ok((await board.get('boots')) > 6);
});

test('a program that spins leaves the link served, and its clock does not outrun real time', async (t) => {
  const started = performance.now();
  const board = await startQemu(t, { project: project(t, `int32 seconds int32 spins
    thread Count(1000) seconds += 1 endthread
    thread main(const) threadstart Count do spins += 1 loop endthread`) });
  const seconds = await eventually(async () => (await board.get('seconds')) >= 6 && board.get('seconds'));
  assert.ok(seconds * 1000 <= performance.now() - started);
});

test('the debugger stops at a line, and a board whose debugger vanishes runs on', async (t) => {
  const folder = project(t, 'int32 ticks int32 limit digitalport Free 1\nthread Tick(20)\n  ticks += 1\n  Free = limit\nendthread\nthread main(const) threadstart Tick endthread');
  const board = await startQemu(t, { project: folder });
  const debugging = launch(DSC, ['debug', folder, '--port', board.port]);
  defer(t, () => debugging.stop());
  debugging.child.stdin.write('break app.dsi:3\ncontinue\nprint ticks\ncontinue\nprint ticks\n');
  const [, first, second] = await eventually(() => /^ticks = (\d+)$.*^ticks = (\d+)\n/ms.exec(debugging.stdout));
  assert.equal(second - first, 1);
  debugging.child.stdin.write('set limit = 1\n');
  await eventually(() => debugging.stdout.includes('limit = 1'));
  assert.deepEqual(await board.readWords(CONTROLLER_LEDS, 1), [0]);
  await debugging.stop('SIGKILL');
  // Any command would let the program go, so the relay is watched instead.
  await eventually(async () => (await board.readWords(CONTROLLER_LEDS, 1))[0] === 1);
});

function addressOf(symbol) {
  return parseInt(new RegExp(`^(\\w+) . ${symbol}$`, 'm').exec(execFileSync('arm-none-eabi-nm', [FIRMWARE_ELF]))[1], 16);
}

// The run may see no interrupt while the stack is at its deepest, so room for one must be left over.
test('the deepest work leaves stack to spare', async (t) => {
  const [PAINT, INTERRUPT_ROOM] = [0x5ac35ac3, 128];
  const source = (setting) => project(t, `${setting} kept string equation[80] int32 result\ndigitalport Relay 1
    thread main(const)
      equation = "${'('.repeat(15)}{R1|A1<5|C1<5|K1}${')'.repeat(15)}"
      result = equation.BooleanEval() Relay = 1 result = equation.BooleanEval()
      do kept += 1 threadsleep 1 loop
    endthread`);
  const board = await startQemu(t, { project: source('eeint32') });
  const folder = source('flint32');
  await board.upload(folder);
  await dscOk(['debug', folder, '--port', board.port], { input: 'watch kept\ncontinue\nquit\n' });
  await board.upload(project(t, 'flint32 kept thread main(const) endthread'), '--no-firmware');
  await board.upload(folder);
  await eventually(() => board.get('result'));
  const size = addressOf('stack_end') - addressOf('stack_start');
  const spare = 4 * (await board.readWords(addressOf('stack_start'), size / 4)).findIndex((word) => word !== PAINT);
  t.diagnostic(`stack: ${size - spare} of ${size} bytes used`);
  assert.ok(spare >= INTERRUPT_ROOM, `only ${spare} bytes were spare`);
});

test('`make firmware` fails when a limit is exceeded', async () => {
  const images = [FIRMWARE_ELF, FIRMWARE_ELF.replace('.elf', '-bootloader.elf')];
  for (const [limits, message] of [[['1000', '99999'], /Code is over/], [['99999', '1000'], /RAM is over/]]) {
    const { status, stderr } = await launch(path.join(ROOT, 'scripts/check-firmware-size'), [...limits, ...images]).done;
    assert.match(stderr, message);
    assert.equal(status, 1);
  }
});

test('qemu-board names what is wrong with its flags and its folder', async (t) => {
  const running = await startQemu(t);
  const foreign = temporaryFolder(t, { 'flash.bin': 'an emulator\'s' });
  for (const [flags, wanted, message] of [
    [['--board', 'dS1'], 2, /no board "dS1"; the boards are dS1242 /],
    [['--stop-at', '5'], 2, /--stop-at takes a time/],
    [['--board'], 2, /--board needs a value/],
    [['--fast'], 2, /unknown flag --fast/],
    [['--state', running.state], 3, /another board is running/],
    [['--state', foreign], 3, /is neither empty nor a QEMU board's/],
  ]) {
    const { status, stderr } = await launch(QEMU_BOARD, ['--state', temporaryFolder(t), ...flags], { timeout: 60_000 }).done;
    assert.match(stderr, message);
    assert.equal(status, wanted);
  }
});

test('the log outlasts a restart and an upload, and Configure is refused by name', async (t) => {
  const logger = (name) => project(t, `eeint8 Boots int32 Done
    thread main(const) Boots += 1 log.Write("${name}," ~ Boots) if Boots == 1 Done = system.Restart Done = 1 endthread`);
  const board = await startQemu(t, { project: logger('first') });
  await eventually(() => board.get('Done'));
  await board.upload(logger('second'));
  await eventually(() => board.get('Done'));
  assert.equal((await dscOk(['log', '--port', board.port])).stdout, 'utc,uptime,value1,value2\r\n,0,first,1\r\n,0,first,2\r\n,0,second,3\r\n');
  const configuring = project(t, 'serialport Line 1 8 8\nthread main(const) Line.Configure(300, "7E1") endthread');
  await dscFails(['upload', configuring, '--port', board.port], 3, /`serial.Configure`.*nothing was written/);
});
