// The map of `--io gpio:FILE`, as far as it needs no GPIO chip. tests/linux-board has the rest.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { ROOT, dsc, project, temporaryFolder } from '../../support/dsc.mjs';

function emulate(t, map, model = 'dS3484') {
  const cwd = temporaryFolder(t, map === undefined ? {} : { 'pins.json': map });
  return dsc(['emu', '--board', model, '--state', 'state', '--io', 'gpio:pins.json'], { cwd });
}

const MISTAKES = [
  [undefined, 'No such file'],
  ['{"relays": {},}', 'is not valid JSON: see line 1'],
  ['{}', ': it maps no port'],
  ['{"relay": {}}', ': "relay" is not one of "note", "chip", "relays"'],
  ['{"relays": {}, "relays": {}}', ': "relays" is there twice'],
  ['{"relays": [17]}', ': "relays" takes numbered entries'],
  ['{"chip": 0}', ': "chip" takes some text in quotes'],
  ['{"relays": {"1": 17}}', ': relay 1: an entry is in braces'],
  ['{"relays": {"Pump": {}}}', ": relay Pump: an entry's key is its number"],
  ['{"relays": {"0": {}}}', ': relay 0: on a dS3484 the numbers go from 1 to 32'],
  ['{"leds": {"4": {}}}', ': LED 4: on a dS3484 the numbers go from 1 to 3'],
  ['{"inputs": {"9": {}}}', ': input 9: on a dS3484 the numbers go from 1 to 8'],
  ['{"analog": {"5": {}}}', ': analogue input 5: on a dS3484 the numbers go from 1 to 4'],
  ['{"relays": {"1": {"line": "A"}, "01": {"line": "B"}}}', ': relay 01: it is there twice'],
  ['{"relays": {"1": {}}}', ': relay 1: it needs a "line"'],
  ['{"relays": {"1": {"line": 1.5}}}', ': relay 1: it needs a "line"'],
  ['{"relays": {"1": {"line": 17}}}', `: relay 1: a line's number needs a "chip"`],
  ['{"relays": {"1": {"line": "A", "active_low": true}}}', ': relay 1: "active_low" is not one of'],
  ['{"relays": {"1": {"line": "A", "active-low": "true"}}}', ': relay 1: "active-low" takes true or false'],
  ['{"outputs": {"1": {"line": "A", "pull": "up"}}}', ': output 1: "pull" is not one of'],
  ['{"inputs": {"1": {"line": "A", "pull": true}}}', ': input 1: "pull" takes "up", "down" or "none"'],
  ['{"inputs": {"1": {"line": "A", "debounce-ms": -1}}}', ': input 1: "debounce-ms" takes a number from 0 to 10000'],
  ['{"analog": {"1": {"file": "sensor"}}}', ': analogue input 1: it needs a "file", whose path starts with /'],
  ['{"analog": {"1": {"file": "/a", "scale": "2"}}}', ': analogue input 1: "scale" takes a number'],
];

test('a mistake in a GPIO map is refused with the file, the entry and the cause', async (t) => {
  for (const [map, message] of MISTAKES) {
    const { status, stderr } = await emulate(t, map);
    assert.ok(stderr.includes('pins.json') && stderr.includes(message), `${map}\n${stderr}`);
    assert.equal(status, 2, stderr);
  }
});

test('a sensor file must exist and hold one number', async (t) => {
  const folder = temporaryFolder(t, { words: '21 degrees\n', empty: '' });
  for (const [name, cause] of [['absent', /No such file/], ['words', /just a number/], ['empty', /just a number/]]) {
    const { status, stderr } = await emulate(t, JSON.stringify({ analog: { 2: { file: path.join(folder, name) } } }));
    assert.match(stderr, /pins\.json: analogue input 2: /);
    assert.match(stderr, cause);
    assert.equal(status, 3);
  }
});

// The chip is one that no computer has, so that this test cannot switch real pins.
test('the example map is well formed, and a relay that the model lacks draws a warning', async (t) => {
  const example = JSON.parse(fs.readFileSync(path.join(ROOT, 'examples/raspberry-pi-gpio.json'), 'utf8'));
  const { status, stderr } = await emulate(t, JSON.stringify({ ...example, chip: 'gpiochip-none' }), 'dS1242');
  assert.match(stderr, /warning: pins\.json: relay 3: a dS1242 has 2 relays/);
  assert.match(stderr, /pins\.json: relay 1: there is no chip "gpiochip-none"/);
  assert.equal(status, 3);
});

const ENCODINGS = {
  'UTF-8 with a mark and CRLF': (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`,
  'UTF-16': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'Windows-1252 with CR': (text) => Buffer.from(text.replaceAll('\n', '\r'), 'latin1'),
};

for (const [name, encode] of Object.entries(ENCODINGS)) {
  test(`a map in ${name} gives a reading before the program starts`, async (t) => {
    const folder = temporaryFolder(t, { 'Küche': '21460\n' });
    const map = path.join(folder, 'pins.json');
    fs.writeFileSync(map, encode(JSON.stringify({ analog: { 100: { file: path.join(folder, 'Küche'), scale: 0.01, offset: 5 } } }, null, 2)));
    const source = 'analogport Sensor 100\nint32 First\nthread main(const)\n    First = Sensor\nendthread\n';
    const board = await startBoard(t, { project: project(t, source), flags: ['--io', `gpio:${map}`] });
    assert.equal(await board.get('First'), 220);
  });
}
