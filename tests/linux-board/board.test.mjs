// A Linux board as the module, through the kernel's own USB gadget, udev and GPIO.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { eventually } from '../support/dsc.mjs';
import { needsRelease } from '../support/released.mjs';
import { bootGuest } from './guest.mjs';

const [HEATER, LAMP, LED, OUTPUT, BUTTON, SWITCH, SPARE] = [0, 1, 2, 3, 4, 5, 6];

const MAP = {
  relays: { 1: { line: 'PIN0', 'active-low': true }, 3: { chip: 'test-pins', line: LAMP } },
  leds: { 1: { chip: 'gpiochip0', line: LED } },
  outputs: { 3: { chip: '/dev/gpiochip0', line: 'PIN3' } },
  inputs: { 1: { line: 'PIN4', 'active-low': true, pull: 'up' }, 2: { line: 'PIN5', pull: 'down', 'debounce-ms': 300 } },
  analog: { 1: { file: '/tmp/sensor', scale: 0.01, offset: 100 } },
};

const program = (version) => `
digitalport Heater 1
digitalport Unwired 2
digitalport Lamp 3
digitalport Led 33
digitalport Button 41
digitalport Switch 42
digitalport Output 43
analogport Sensor 1
int32 Version
int32 Presses
int32 SeenDown
int32 Flips
int32 Restarts

thread OnPress(input 41)
    Presses += 1
    Lamp = on
    threadsleep 2
    if Button == on then SeenDown += 1 endif
endthread

thread OnSwitch(input 42)
    Flips += 1
endthread

thread Restarter(100)
    if Restarts == 1 then Restarts = system.Restart endif
endthread

thread main(const)
    Version = ${version}
    threadsleep 50
    Heater = on
    Unwired = on
    threadstart OnPress
    threadstart OnSwitch
    threadstart Restarter
endthread
`;

const projectFiles = (name, source) => ({
  [`${name}/app.dsj`]: JSON.stringify({ name: 'app', web: '/web', files: [{ file: 'app.dsi', compile: true }] }),
  [`${name}/dsc.json`]: '{"board": "dS3484"}',
  [`${name}/app.dsi`]: source,
  [`${name}/web/index.htm`]: 'home',
  [`${name}/web/_config.htm`]: 'settings',
});

const FAULTY_MAPS = [
  [{ line: 'GPIO17' }, /there is no line "GPIO17" on \/dev\/gpiochip0 \(test-pins, 12 lines\)/],
  [{ chip: 'gpiochip0', line: 12 }, /there is no line 12 on \/dev\/gpiochip0/],
  [{ chip: 'gpiochip7', line: 1 }, /there is no chip "gpiochip7"/],
  [{ line: 'TWIN' }, /it could be line 10 of gpiochip0 or line 11 of gpiochip0/],
  [{ chip: 'test-pins', line: SPARE }, /line 6 of \/dev\/gpiochip0 is already relay 1/],
  [{ line: 'PIN0' }, /line 0 of \/dev\/gpiochip0 is in use by dsc/],
];

const SERIAL_PROGRAM = `serialport Line 1 8 8
string Format[3] int32 Handshake int32 Baud int32 Taken int32 Errors
thread Change(Baud) Taken = Line.Configure(Baud, Format, Handshake) Baud = 0 endthread
thread main(const) Errors = Line.ParityErrors | Line.FramingErrors | Line.Overruns threadstart Change endthread`;

const FILES = {
  ...projectFiles('serial', SERIAL_PROGRAM),
  'map.json': JSON.stringify(MAP),
  ...projectFiles('first', program(1)),
  ...projectFiles('second', program(2)),
  ...Object.fromEntries(FAULTY_MAPS.map(([entry], i) => [`faulty${i}.json`, JSON.stringify({ relays: { 1: { line: 'PIN6' }, 2: entry } })])),
};

// The steps share one guest and one board, and each starts where the last ended.
test('a Linux board', async (t) => {
  const guest = await bootGuest(t, FILES);
  const { run } = guest;
  const get = async (name) => JSON.parse(await run(`dsc get ${name} --format json`))[name];
  const reaches = (name, value) => eventually(async () => (await get(name)) === value, `${name} is ${value}`);
  const history = async (pin) => (await guest.histories())[pin];
  const goesThrough = (pin, states) => eventually(async () => assert.equal(await history(pin), states) ?? true, `pin ${pin} goes through ${states}`);
  const logs = (pattern) => eventually(async () => assert.match(await run('cat /tmp/log'), pattern) ?? true, `the log has ${pattern}`);
  const signalFirmware = (signal) => run(`board=$(cat /tmp/pid); kill -${signal} $(cat /proc/$board/task/$board/children)`);

  let hasFailed = false;
  const step = (name, body, options) => t.test(name, { skip: hasFailed ? 'an earlier step failed' : options?.skip }, async () => {
    hasFailed = true;
    await body();
    hasFailed = false;
  });

  async function startBoard() {
    await guest.forgetHistories();
    const emulator = 'dsc emu --board dS3484 --state /tmp/state --usb /dev/ttyGS0 --http 8080 --io gpio:/map.json --serial 1=/dev/ttyS2';
    await run(`rm -f /tmp/status; (${emulator} & echo $! >/tmp/pid; wait $!; echo $? >/tmp/status) >/tmp/log 2>&1 &`);
    await eventually(() => run('dsc info --port /dev/ttyACM0'));
  }

  async function stopBoard() {
    await run('kill $(cat /tmp/pid)');
    return Number(await eventually(() => run('cat /tmp/status')));
  }

  await step('takes its outputs in the off state, and pulls its inputs', async () => {
    await run('echo 21460 >/tmp/sensor');
    await guest.drive(BUTTON, 1);
    await startBoard();
    assert.deepEqual((await guest.histories()).slice(0, 7), ['1', '0', '0', '0', '', '', '']);
    assert.deepEqual((await guest.pulls()).slice(0, 7), ['up', 'down', 'down', 'down', 'up', 'down', '-']);
  });

  await step('is found by an upload with no --port, though its gadget has no serial number', async () => {
    assert.match(await eventually(() => run('ls -l /dev/serial/by-id')), /_dsc-if00 -> \.\.\/\.\.\/ttyACM0\n/);
    await run('dsc upload /first');
    await goesThrough(HEATER, '10');
  });

  await step('switches a relay on a pulse of 5 ms', async () => {
    assert.equal(await history(LAMP), '0');
    await guest.pulse(BUTTON, 0, 5000);
    await goesThrough(LAMP, '01');
    assert.equal(await get('Presses'), 1);
  });

  await step('gives the program each pulse at its full length, even if they are read late', async () => {
    await signalFirmware('STOP');
    await guest.pulse(BUTTON, 0, 5000, 20);
    await signalFirmware('CONT');
    await reaches('Presses', 21);
    assert.equal(await get('SeenDown'), 21);
  });

  await step('debounces an input', async () => {
    await guest.pulse(SWITCH, 1, 1000, 5);
    await guest.drive(SWITCH, 1);
    await reaches('Switch', 1);
    assert.equal(await get('Flips'), 1);
  });

  await step('drives LEDs and outputs, and no line outside the map', async () => {
    await run('dsc set Led=on Output=on && dsc set Led=off Output=off Lamp=off');
    await goesThrough(LAMP, '010');
    await goesThrough(LED, '010');
    await goesThrough(OUTPUT, '010');
    assert.equal((await guest.histories()).slice(SPARE).join(''), '');
  });

  await step('scales an analogue input, and says when it is out of range or gone', async () => {
    assert.equal(await get('Sensor'), 315);
    await run('echo 900000 >/tmp/next && mv /tmp/next /tmp/sensor');
    await logs(/analogue input 1 cannot hold 9100, and reads 1023/);
    await run('rm /tmp/sensor');
    await logs(/analogue input 1 keeps its last value: cannot read \/tmp\/sensor/);
    assert.equal(await get('Sensor'), 1023);
    await run('echo -2500 >/tmp/sensor');
    await reaches('Sensor', 75);
  });

  // The lamp is not restored, so its going off shows that the new boot has taken the lines over.
  for (const [name, command] of [['an upload', 'dsc upload /second'], ['a reset', 'dsc set Restarts=1']]) {
    await step(`keeps a relay on through ${name}, and sees no edge on an input that is on`, async () => {
      const before = await history(LAMP);
      await run('dsc set Lamp=on');
      await goesThrough(LAMP, `${before}1`);
      await run(command);
      await goesThrough(LAMP, `${before}10`);
      assert.deepEqual([await history(HEATER), await history(LED)], ['10', '010']);
      assert.deepEqual([await get('Version'), await get('Switch'), await get('Flips')], [2, 1, 0]);
    });
  }

  await step('switches off when the firmware crashes, until the program has started again', async () => {
    await signalFirmware('KILL');
    await goesThrough(HEATER, '1010');
  });

  await step('locks _config pages while the bus is suspended', async () => {
    const page = async () => (await guest.attempt('wget -q -O - http://127.0.0.1:8080/_config.htm')).output;
    const power = '/sys/class/tty/ttyACM0/device/../power';
    await eventually(async () => (await page()) === 'settings');
    await run(`echo 0 >${power}/autosuspend_delay_ms; echo auto >${power}/control`);
    await eventually(() => run('grep 1 /sys/class/udc/*/device/gadget*/suspended'));
    // As with dwc2, the controller's state does not show it.
    assert.equal(await run('cat /sys/class/udc/*/state'), 'configured\n');
    assert.match(await page(), /403/);
    await run(`echo on >${power}/control`);
    await eventually(async () => (await page()) === 'settings');
  });

  await step('refuses a map that does not fit the chips, before it touches any line', async () => {
    for (const [i, [, cause]] of FAULTY_MAPS.entries()) {
      const { status, output } = await guest.attempt(`timeout 60 dsc emu --board dS3484 --state /tmp/other --io gpio:/faulty${i}.json`);
      assert.match(output, new RegExp(`/faulty${i}.json: relay 2: ${cause.source}`));
      assert.notEqual(status, 0);
    }
    assert.equal(await history(SPARE), '');
  });

  await step('switches off before it lets go of the lines', async () => {
    assert.equal(await stopBoard(), 0);
    assert.equal(await history(HEATER), '10101z');
  });

  await step('exits with 3 if a line will not go off', async () => {
    await startBoard();
    await goesThrough(HEATER, '10');
    await run('dsc set Lamp=on');
    await goesThrough(LAMP, '01');
    await guest.stick(LAMP);
    assert.equal(await stopBoard(), 3);
    await logs(/the board has stopped, but relay 3 may still be on/);
    assert.equal(await history(HEATER), '101z');
  });

  await step('gives a real UART every format that it has, and refuses a rate that it lacks', async () => {
    await guest.stick(-1);
    await startBoard();
    await run('dsc upload /serial');
    assert.equal(await get('Errors'), 0);
    for (const [baud, format, handshake, taken, flags] of [
      [300, '7E1', 0, 1, 'parenb -parodd -cmspar cs7 -cstopb -crtscts'],
      [110, '7M2', 1, 1, 'parenb parodd cmspar cs7 cstopb crtscts'],
      [9600, '8S1', 0, 1, 'parenb -parodd cmspar cs8 -cstopb -crtscts'],
      [3000000, '8N1', 0, 0, 'parenb -parodd cmspar cs8 -cstopb -crtscts'],
    ]) {
      await run(`dsc set Format=${format} Handshake=${handshake} Baud=${baud}`);
      await reaches('Baud', 0);
      assert.equal(await get('Taken'), taken, format);
      const settings = (await run('stty -a -F /dev/ttyS2')).split(/\s+/);
      assert.deepEqual(flags.split(' ').filter((flag) => !settings.includes(flag)), [], format);
    }
    await logs(/cannot make that baud rate/);
    await run('dsc upload /second');
    assert.equal(await stopBoard(), 0);
  });

  await step('keeps its outputs off under released firmware, and says why', async () => {
    await startBoard();
    await goesThrough(HEATER, '10');
    await run('dsc upload /first --firmware /opt/released.bin');
    await logs(/the board's firmware is too old for \/map.json/);
    await reaches('Heater', 1);
    assert.equal(await stopBoard(), 0);
    assert.equal(await history(HEATER), '101z');
  }, needsRelease);
});
