// The log: what a program writes comes back as CSV, by the link and by the website.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { dscFails, dscOk, eventually, project, temporaryFolder } from '../../support/dsc.mjs';
import { RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

// Python's reader is the independent one.
function rowsOf(csv, delimiter = ',') {
  const script = 'import csv, io, json, sys; print(json.dumps(list(csv.reader(io.TextIOWrapper(sys.stdin.buffer, "utf-8", newline=""), delimiter=sys.argv[1]))))';
  return JSON.parse(execFileSync('python3', ['-c', script, delimiter], { input: csv, maxBuffer: 1 << 26 }));
}

const fetchLog = async (...flags) => (await dscOk(['log', ...flags])).stdout;
const valuesOf = (csv) => rowsOf(csv).slice(1).map((row) => row.slice(2));

// Logs `Text` whenever `Go` is set, `Count` numbered lines, or clears the log.
const LOGGER = `
  string Text[1100]  int32 Go  int32 Count  int32 Clear  int32 Result  int32 Written
  thread Write(Go) Result = log.Write(Text) Go = 0 endthread
  thread Fill(Count) Written += 1 log.Write("" ~ Written ~ ",a line that is long enough to fill the ring soon") Count -= 1 endthread
  thread Empty(Clear) Result = log.Clear() Clear = 0 endthread
  thread main(const) threadstart Write threadstart Fill threadstart Empty endthread`;

async function act(board, name, value, ...others) {
  await board.set(...others, `${name}=${value}`);
  await eventually(async () => (await board.get(name)) === 0);
}

test('lines keep their time and columns through a power cut and an upload, alike by both routes', async (t) => {
  const board = await startBoard(t, { project: project(t, LOGGER), flags: ['--clock', '2025-03-30T00:58:00'] });
  assert.equal(await fetchLog('--port', board.port), 'utc,uptime,value1\r\n');
  await act(board, 'Go', 1, 'Text=boiler,-5.5,"é"\r\n');
  await board.process.stop('SIGKILL');
  await board.start();
  await board.upload(project(t, `int32 Added ${LOGGER}`));
  await act(board, 'Go', 1, `Text=${'x'.repeat(1001)}`);
  assert.equal(await board.get('Result'), 0);

  const csv = await fetchLog('--port', board.port);
  assert.deepEqual(rowsOf(csv)[0], ['utc', 'uptime', 'value1', 'value2', 'value3']);
  assert.deepEqual(valuesOf(csv), [['boiler', '-5.5', '"é"'], [`${'x'.repeat(1000)} [cut]`, '', '']]);
  const [utc, uptime] = rowsOf(csv)[1];
  assert.match(utc, /^2025-03-30 0[01]:\d\d:\d\d$/);
  assert.match(uptime, /^\d+$/);
  assert.equal(await fetchLog('--url', board.url), csv);
  const file = path.join(temporaryFolder(t), 'log.csv');
  await fetchLog('--port', board.port, '-o', file);
  assert.equal(fs.readFileSync(file, 'utf8'), `\uFEFF${csv}`);
  await dscFails(['log', '--port', board.port, '-o', 'main.dsi'], 2, /in place of a source/);

  await board.upload(project(t, 'thread main(const) endthread'));
  assert.equal(await fetchLog('--port', board.port), csv);
  await dscFails(['log', '--url', board.url], 3, /serves no log/);
});

test('the ring drops only its oldest lines, shows damage, and can be cleared', async (t) => {
  const board = await startBoard(t, { project: project(t, LOGGER) });
  await act(board, 'Count', 5000);
  const numbers = valuesOf(await fetchLog('--port', board.port)).map(([number]) => Number(number));
  assert.ok(numbers.length > 3400 && numbers.length < 5000, `${numbers.length} lines`);
  assert.deepEqual(numbers, numbers.map((_, i) => 5001 - numbers.length + i));

  await board.process.stop();
  const file = path.join(board.state, 'log.bin');
  const ring = fs.readFileSync(file);
  ring[ring.indexOf('4000,a line')] ^= 1;
  fs.writeFileSync(file, ring);
  await board.start();
  const after = valuesOf(await fetchLog('--url', board.url)).map(([first]) => first);
  assert.deepEqual(after, numbers.map((number) => (number === 4000 ? '[lines lost: 1]' : `${number}`)));

  await act(board, 'Clear', 1);
  await act(board, 'Go', 1, 'Text=fresh');
  assert.deepEqual(valuesOf(await fetchLog('--port', board.port)), [['fresh']]);
});

test('a log that is being written is fetched without a hole', async (t) => {
  const board = await startBoard(t, { project: project(t, LOGGER.replace('Count -= 1', 'if Written > 4000 threadsleep 20')) });
  await board.set('Count=1');
  await eventually(async () => (await board.get('Written')) > 4000);
  const numbers = valuesOf(await fetchLog('--port', board.port)).map(([number]) => Number(number));
  assert.ok(numbers.at(-1) >= 4000);
  assert.deepEqual(numbers, numbers.map((_, i) => numbers[0] + i));
});

test('no value becomes a formula or a control code, whichever separator a spreadsheet expects', async (t) => {
  const pieces = ['=', '+', '-', '@', '＝', ' ', '"', ';', ',', '\t', '\r', '\n', '\x1b', '\u009b', '1', '.5', 'SUM(A1)'];
  const source = `string Pieces[${pieces.length * 8}] string Text[80] int32 Done
    thread main(const)
      int32 i
      ${pieces.flatMap((piece, i) => [...Buffer.from(piece)].map((byte, at) => `Pieces[${i * 8 + at}] = ${byte}`)).join('\n')}
      for i = 0 to ${pieces.length ** 3 - 1}
        Text = ""
        Append(i // ${pieces.length}) Append(i / ${pieces.length} // ${pieces.length}) Append(i / ${pieces.length ** 2})
        log.Write(Text)
      next
      Done = 1
    endthread
    function Append(int32 piece)
      int32 at
      at = piece * 8
      do while Pieces[at] Text = Text ~ {c} Pieces[at] at += 1 loop
    endfunction`;
  const board = await startBoard(t, { project: project(t, source) });
  await eventually(() => board.get('Done'));
  const csv = await fetchLog('--port', board.port);
  assert.doesNotMatch(csv.replaceAll('\r\n', ''), /\p{Cc}/u);
  const isNumber = (cell) => /^[+-](\d+\.?\d*|\.\d+)$/.test(cell);
  const formulas = (cells) => cells.map((cell) => cell.replace(/^[ "]+| +$/g, '')).filter((cell) => /^[=+\-@＝]/.test(cell) && !isNumber(cell));
  assert.equal(valuesOf(csv).length, pieces.length ** 3);
  assert.deepEqual(formulas(rowsOf(csv).flat()), []);
  assert.deepEqual(formulas(rowsOf(csv, ';').flat()), []);
  assert.ok(valuesOf(csv).some(([first]) => first === '-1.5'));
  assert.ok(valuesOf(csv).some(([first]) => first === "'=1+"));
});

test('the website gives the log under its password, and locks it if only _config pages name it', async (t) => {
  const source = `eestring Password[20]
    html.password Password
    thread main(const) log.Write("boot") endthread`;
  const link = '<a href="_log.csv">Log</a>';
  const check = (status) => `string Reply[100]
    function test_log()
      test.Equal(test.Web("/_log.csv", Reply), 200)
      test.Usb(off)
      test.Equal(test.Web("/_LOG.csv", Reply), ${status})
      Password = "secret"
      test.Equal(test.Web("/_log.csv", Reply), 401)
      test.SignIn("secret")
      test.Equal(test.Web("/_log.csv", Reply), ${status})
    endfunction`;
  for (const [index, config, status] of [['', '', 200], [link, link, 200], ['', link, 403], ['', '<script>fetch("_log.csv")</script>', 403]]) {
    const folder = project(t, source, { 'web/index.htm': index, 'web/_config.htm': config, 'tests/log.dsi': check(status) });
    assert.doesNotMatch((await dscOk(['test', folder])).stderr, /has no file/);
  }
});

test('a test reads the lines, and the log draws a portability warning', async (t) => {
  const folder = project(t, 'eeint32 Boots thread main(const) Boots += 1 log.Write("boot," ~ Boots) endthread', {
    'tests/log.dsi': `string Line[40] string Reply[100]
      function test_lines()
        test.PowerCycle()
        test.Expect(test.Log(Line)) test.Equal(Line, "boot,1")
        test.Expect(test.Log(Line)) test.Equal(Line, "boot,2")
        test.Equal(test.Log(Line), 0) test.Equal(Line, "")
        log.Clear()
        test.PowerCycle()
        test.Expect(test.Log(Line)) test.Equal(Line, "boot,3")
      endfunction
      function test_unknown_time()
        log.Clear() test.Clock("") test.Uptime(90) log.Write("x")
        test.Web("/_log.csv", Reply)
        test.Equal(Reply.Mid(22, 5), ",90,x")
      endfunction`,
  });
  assert.match((await dscOk(['test', folder])).stdout, /^2 passed/m);
  assert.match((await dscOk(['check', folder])).stderr, /`log.Write` is an extension/);
  await dscOk(['check', '-Werror', project(t, 'string log[8] int32 n thread main(const) log = "own" n = log.Length endthread')]);
});

test('the released firmware refuses a program that logs, and says that it has no log', needsRelease, async (t) => {
  const board = await startBoard(t);
  await dscFails(['log', '--port', board.port], 3, /not running a program/);
  await board.upload(project(t, 'thread main(const) endthread'), '--firmware', RELEASED_FIRMWARE);
  await dscFails(['log', '--port', board.port], 3, /keeps no log/);
  await dscFails(['upload', project(t, LOGGER), '--port', board.port, '--no-firmware'], 3, /log\.Write/);
});
