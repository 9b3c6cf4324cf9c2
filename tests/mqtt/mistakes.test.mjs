// Mistakes in the flags for MQTT, and in what dsc.json chooses for it.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { test } from 'node:test';
import { startBoard } from '../support/board.mjs';
import { defer, dscFails, dscOk, eventually, project, temporaryFolder } from '../support/dsc.mjs';

const SOURCE = `digitalport Pump 1
digitalport Forget 0
analogport Heat 100
int8 Small
int16 Grid[2,2]
string Note[8]
string TcpPassword[8]
eestring Login[20]
html.password Login
thread main(const)
endthread
`;

const withChoices = (t, text) => project(t, SOURCE, { 'dsc.json': `{"board": "dS2824", "expose": ["Small"], "mqtt":\n${text}}` });

// The entry, the key that the error must point at, and its words.
const MISTAKES = [
  ['"Pmup": true', 'Pmup', 'is not a variable or port of the program; did you mean Pump?'],
  ['"Login": true', 'Login', 'is a password or key'],
  ['"Login[0]": true', 'Login[0]', 'is a password or key'],
  ['"TcpPassword": {}', 'TcpPassword', 'is a password or key'],
  ['"Forget": true', 'Forget', 'is port 0'],
  ['"Grid": true', 'Grid', 'is an array'],
  ['"Grid[2,0]": true', 'Grid[2,0]', 'index 2 of Grid is not from 0 to 1'],
  ['"Grid[0, 0]": true', 'Grid[0, 0]', 'must have plain indexes'],
  ['"Grid[0,0]": {"writable": true}', 'Grid[0,0]', 'needs "min" and "max"'],
  ['"Grid[0,1]": {"writable": true, "min": 3, "max": 3}', 'max', 'must be more than "min"'],
  ['"Grid[1,0]": {"writable": true, "min": 0.5, "max": 3}', 'min', 'must be its scale times a whole number'],
  ['"Grid[1,1]": {"min": 1}', 'min', 'is only for a number that is "writable"'],
  ['"Grid[1,1]": true', 'Grid[1,1]', 'is listed twice'],
  ['"Small": {"writable": true, "scale": 0.1, "min": 0, "max": 30}', 'max', 'is stored as 300, which does not fit in an int8'],
  ['"Heat": {"writable": true}', 'Heat', 'can only be read'],
  ['"Pump": {"unit": "W"}', 'unit', 'is only for a number'],
  ['"Note": {"binary": true}', 'binary', 'is not for text'],
  ['"Note[0]": {"writeable": true}', 'writeable', 'did you mean writable?'],
  ['"Note[1]": {"writable": "yes"}', 'writable', 'must be true or false'],
  ['"Note[2]": {"scale": 0}', 'scale', 'from 0.000001 to 1000'],
  ['"Note[3]": {"unit": 1}', 'unit', 'must be text'],
  ['"Note[4]": 1', 'Note[4]', 'must be true, false or an object'],
  ['"Note[5]": {"scale": 0.0001, "writable": true}', 'scale', 'at least 0.001'],
];

test('each mistake under "mqtt" is an error at its place', async (t) => {
  const folder = withChoices(t, `{\n${MISTAKES.map(([entry]) => entry).join(',\n')}}`);
  const { stderr } = await dscFails(['check', folder], 1, /error/);
  MISTAKES.forEach(([entry, key, words], index) => {
    const place = `dsc.json:${index + 3}:${entry.indexOf(`"${key}"`) + 2}: error`;
    assert.ok(stderr.split('\n').some((line) => line.includes(place) && line.includes(words)), `${place}: ${words}\n${stderr}`);
  });
  await dscFails(['check', withChoices(t, '["Small"]')], 1, /dsc.json:1:\d+: error.*"mqtt" must be an object/);
});

test('only a bundle with choices has the key "mqtt"', async (t) => {
  const built = async (choices) => {
    const folder = withChoices(t, choices);
    await dscOk(['build', folder, '-o', path.join(folder, 'app.dsz')]);
    return fs.readFileSync(path.join(folder, 'app.dsz'), 'utf8');
  };
  assert.doesNotMatch(await built('{}'), /mqtt/);
  assert.match(await built('{"Small": {"scale": 0.25}}'), /"mqtt":\[\n\{"name":"Small","unit":null,"scale":250000,/);
});

test('a mistake in the flags stops the emulator before it starts, and no password is repeated', async (t) => {
  const cwd = temporaryFolder(t, { empty: '', two: 'a\nb\n', one: 'a\r\n' });
  for (const [flags, status, message] of [
    ['--mqtt mqtt://me:hunter2@127.0.0.1', 2, /takes no password/],
    ['--mqtt http://me:hunter2@127.0.0.1', 2, /--mqtt takes mqtt:/],
    ['--mqtt mqtt://127.0.0.1:65536', 2, /--mqtt takes mqtt:/],
    ['--mqtt mqtt://@127.0.0.1', 2, /--mqtt takes mqtt:/],
    ['--mqtt-password-file one', 2, /--mqtt-password-file needs --mqtt/],
    ['--mqtt mqtt://127.0.0.1 --mqtt-password-file one', 2, /needs a user/],
    ['--mqtt mqtt://me@127.0.0.1 --mqtt-password-file empty', 2, /one line/],
    ['--mqtt mqtt://me@127.0.0.1 --mqtt-password-file two', 2, /one line/],
    ['--mqtt mqtt://me@127.0.0.1 --mqtt-password-file missing', 1, /missing/],
    ['--mqtt mqtt://127.0.0.1 --mqtt-ca one', 2, /mqtts:/],
    ['--mqtt mqtts://127.0.0.1 --mqtt-ca one', 2, /holds no certificate/],
  ]) {
    const { stderr } = await dscFails(['emu', '--state', 'state', '--board', 'dS2824', ...flags.split(' ')], status, message, { cwd });
    assert.doesNotMatch(stderr, /hunter2/);
  }
  assert.ok(!fs.existsSync(path.join(cwd, 'state')));
});

test("a web server's port, given for the broker's, is named as the mistake", async (t) => {
  const server = http.createServer().listen(0, '127.0.0.1');
  defer(t, () => server.close());
  await once(server, 'listening');
  const board = await startBoard(t, { project: project(t, SOURCE), flags: ['--mqtt', `mqtt://127.0.0.1:${server.address().port}`] });
  await eventually(() => board.process.stderr.includes('no link to'));
  assert.match(board.process.stderr, /no link to .*: what answers there is not an MQTT broker/);
});
