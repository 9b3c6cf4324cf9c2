// Each warning where it must fire and where it must not, and how errors read.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, dsc, dscFails, dscOk, project } from '../../support/dsc.mjs';

const GLOBALS = 'int32 a int32 b int8 small string s[4] int16 list[2] eeint32 ee flint32 fl\n';
const main = (body, rest = '') => `${GLOBALS}thread main(const)\n${body}\nendthread\n${rest}`;
const called = (body, result = '') => main('F()', `function ${result} F()\n${body}\nendfunction`);
const started = (trigger, body, before = '') => main(`${before} threadstart T`, `thread T(${trigger})\n${body}\nendthread`);
const paged = (page, source = main('')) => ({ 'app.dsi': source, 'web/index.htm': page });
const form = (fields) => ({ ...paged(`<form action="dscript.cgi">${fields}</form>`), flags: ['-Wno-portability'] });
const timed = (body) => `UTCport Clock 0 0\n${main(body)}`;
const wired = (body, port = 1) => `serialport Line ${port} 8 8\n${main(body)}`;
const takingText = (argument) => main(`F(${argument})`, 'function F(string text) endfunction');
const testing = (condition) => main(`if ${condition} b = 1`);
const selecting = (cases) => main(`select a\n${cases}\nendselect`);
const switching = (constant, value) => `${constant}\ndigitalport Motor 1\n${main(`Motor = ${value}`)}`;
const inTest = (source) => ({ 'tests/a.dsi': source, checked: 'tests/a.dsi' });
const pressing = (port) => ({ 'app.dsi': `${port}\n${main('')}`, ...inTest('function test_a() test.Input(Port, on) endfunction') });
const sendingTo = (port) => ({ 'app.dsi': wired('', 3), ...inTest(`function test_a() test.SerialIn(${port}, "x") endfunction`) });
const FILL = 'function int32 Fill(string text) text = "ab" return 1 endfunction';
const SECRET = `eestring key[8]\nhtml.password key\n${main('')}`;

async function diagnose(t, files, ...flags) {
  const { flags: ownFlags = [], checked = '', ...contents } = typeof files === 'string' ? { 'app.dsi': files } : files;
  const folder = project(t, '', { 'app.dsi': main(''), ...contents });
  return JSON.parse((await dsc(['check', path.join(folder, checked), '--format', 'json', ...ownFlags, ...flags])).stdout).diagnostics;
}

// For each code: programs that get it exactly once, and programs that get nothing.
const WARNINGS = {
  'precedence': [
    [main('a = a + b * 2'), main('a = a | b & 1 << 2'), main('if a or b and small a = 1'), main('a = 1 + 2 * 3')],
    [main('a = a * b + 2'), main('a = (a + b) * 2'), main('if a & 3 == 1 and b or small a = 1'), main('a = 0 + 2 * 3')],
  ],
  'fixed-condition': [
    [...['a == 1 or 2', 'a == 1 or 2 or 3', 'a != 1 and 0', 'b and a == 1 or -1', 'a != 1 or a != 2', 'b and a == 1 and a == 2'].map(testing),
      main('if a == 1 or Cool b = 1', 'const Cool 2'), { 'app.dsi': testing('a == (1 or 2)'), flags: ['-Wno-portability'] }],
    [...['a == 1 or a == 2 or b', 'a != 1 and a != 2', 'a != 1 or b != 2', 'a != 1 or a != b', '(b or a == 1) and a == 2'].map(testing),
      main('if a == 1 or Forced b = 1', 'const Forced 1'), main('if a == 1 or Size > 2 b = 1', 'const Size 4')],
  ],
  'empty-case': [
    ['case 1\ncase 2 b = 1', 'case 0 b = 0 case 1 to 3 case 5 b = 1', 'case 1 case 2 case 3 b = 1'].map(selecting),
    ['case 1 ; Stays as it is.\ncase 2 b = 1', 'case 1\nelse b = 1', 'case 1 b = 1\ncase 2', 'case 1\n#ifdef X\nb = 2\n#endif\ncase 2 b = 1'].map(selecting),
  ],
  'hidden-constant': [
    [switching('const Off 3', 'Off'), switching('const ON 0', 'ON')],
    [switching('const Off 0', 'Off'), switching('const On 2', 'On'), switching('const Off 3', 'off'), main('a = Off', 'const Off 3')],
  ],
  'not-an-input': [
    [pressing('digitalport Port 1'), { 'app.dsi': started('input 1', ''), flags: ['--board', 'dS3484'] }],
    [pressing('digitalport Port 41'), pressing('flexport Port 1 digitalpullup'), started('input 1', ''),
      ...['input 41', 'input 9'].map((trigger) => ({ 'app.dsi': started(trigger, ''), flags: ['--board', 'dS3484'] }))],
  ],
  'hidden-port': [
    [`digitalport Gate 1\n${called('int32 Gate Gate = on')}`],
    [`digitalport Gate 1\n${called('int32 gate gate = on')}`, `digitalport Gate 1\n${main('F(1)', 'function F(int32 Gate) a = Gate endfunction')}`],
  ],
  'shared-counter': [
    [main('threadstart T for a = 1 to 2 next', 'thread T(50) for a = 1 to 2 next endthread'), main('threadstart T F()', 'function F() for a = 1 to 2 next endfunction thread T(50) F() endthread')],
    [started('50', 'for a = 1 to 2 next', 'for a = 1 to 2 next'), main('F() F() threadstart T', 'function F() for a = 1 to 2 next endfunction thread T(50) F() endthread')],
  ],
  'unstarted-thread': [[main('', 'thread T(100) endthread')], [started('100', '')]],
  'uncleared-trigger': [
    [started('a', 'b += 1', 'a = 0'), started('a', 'a = 1')],
    [started('a', 'a -= 1'), started('a', 'b = system.Restart'), started('a', 'threadsleep 50', 'a = b'), `${started('a', 'F()')} function F() a = 0 endfunction`],
  ],
  'uninitialised': [
    [called('int32 n a = n a = n'), called('int32 n n += 1'), called('int32 n if a n = 1\na = n'), called('string t[4] t = t ~ "x"'),
      ...['tcpip.Write(t, 1)', 's = t.Mid(0, 1)', 'a = t[a]', 'tcpip.Write(t, t.Length)'].map((use) => called(`string t[4] ${use}`))],
    [called('int32 n if a then n = 1 else n = 2 endif a = n'), called('int32 n if a n = 1\nif a b = n'), called('int32 n string t[4] tcpip.Read(t, n) a = n s = t'), started('100', 'int32 n n += 1'),
      ...['tcpip.Write(t, Fill(t))', 's = t.Mid(0, Fill(t))', 'a = t[Fill(t)]'].map((use) => `${called(`string t[4] ${use}`)} ${FILL}`)],
  ],
  'unreachable': [
    [called('return\na = 1 a = 2'), main('do loop a = 1'), main('if a then threadsuspend else threadsuspend endif a = 1')],
    [called('if a return\na = 1'), main('do loop until a a = 1')],
  ],
  'duplicate-case': [
    [main('select a case 2 case 1 case 1 + 1 endselect'), main('select s case "x" case "x" endselect')],
    [main('select a case 1 case 2 case b case b endselect')],
  ],
  'missing-return': [
    [called('if a return 1', 'int32'), called('return', 'int32')],
    [called('select a case 1 return 1 else return 2 endselect', 'int32'), called('do if a return 1\nloop', 'int32')],
  ],
  'unused-local': [[called('int32 n')], [main('F(1)', 'function F(int32 ignored) endfunction')]],
  'unused-function': [[main('', 'function F() endfunction')], [called('')]],
  'truncation': [
    [main('s = "fives"'), main('small = 200'), main('list[0] = 0x10000'), main('s[0] = 256'), called('return 300', 'int8'), main('for small = 1 to 128 next'),
      main('for small = 0 to 0xff next'), main('s = "abc" ~ a ~ "d"'), main('s = 12345'), main('s = {d5} a'),
      main('s = 0123'), main('s = "a" ~ 007'), { 'app.dsi': takingText('012'), flags: ['-Wno-portability'] }],
    [main('s = "four"'), main('small = 0xff'), main('small = -128'), main('s[0] = 200'), main('for small = 127 to -128 next'), main('s = "abc" ~ a'), main('s = -123'),
      main('s = 0'), main('s = 0x12'), main('a = 0123'), main('s = "0123"'), main('s = {d02} 07'), main('s = 01 + a')],
  ],
  'index-range': [
    [main('list[2] = 1'), main('for a = 0 to 2 list[a] = 1 next'), main('for a = 1 to 0 b = list[a - 1] next'), main('for a = 1 to 4 if s[a] b = 1 next'),
      main('system.Relays[0] = on'), main('for a = 0 to 7 b = system.Relays[a] next')],
    [main('list[1] = 1'), main('for a = 0 to 1 list[a] = 1 next'), main('for a = 1 to 2 b = list[a - 1] next'), main('for a = 0 to 2 if a < 2 list[a] = 1 next'),
      called('for a = 0 to 2 if a == 2 return\nlist[a] = 1 next'), main('for a = 0 to 2 next list[a - 1] = 1'), main('for a = 1 to 32 system.Relays[a] = on next')],
  ],
  'clock-range': [
    [timed('if Clock.Month == 12 a = 1'), timed('if Clock.Year >= 2025 a = 1'), timed('select Clock.Wday case 7 endselect'), timed('if Clock.Hour != 24 a = 1'), timed('if 12 == Clock.Month a = 1')],
    [timed('if Clock.Month == 11 a = 1'), timed('if Clock.Month + 1 == 12 a = 1'), timed('if 24 > Clock.Hour a = 1'), timed('if Clock.Hour < 24 and Clock.Day == 0 a = 1')],
  ],
  'time-zone': [
    ['+30', '25:00', '5:99', '*5', '"CET"', '"5.5"', '"UTC+1"', '- 3:30'].map((zone) => main('', `UTCport Clock ${zone} 0`)),
    ['+1', '-8', '-3:30', '+5:45', '"0"', '" 23:59 "', '""'].map((zone) => main('', `UTCport Clock ${zone} 0`)),
  ],
  'encoding': [
    [{ 'app.dsi': Buffer.from(main('#ifdef DSC\ns = "\xE9"\n#endif'), 'latin1') }, paged(Buffer.from('<meta charset="utf-8">25 \xB0C', 'latin1'))],
    [paged('<meta charset="utf-8">25 °C'), paged(Buffer.from('<meta charset="windows-1252">25 \xB0C', 'latin1')),
      { 'app.dsi': Buffer.from(main('; \xE9'), 'latin1') }, { 'app.dsi': Buffer.from(main('#ifdef DSC\ns = "\xE9"\n#endif'), 'latin1'), 'dsc.json': '{"encoding": "windows-1252"}' }],
  ],
  'baud-rate': [[wired('Line.BaudRate = 9600'), wired('Line.BaudRate = 14400')], [wired('Line.BaudRate = baud9600'), wired('Line.BaudRate = 319')]],
  'absent-port': [[wired('', 2), sendingTo(1)], [wired('', 3), sendingTo(3), { 'app.dsi': wired('', 2), flags: ['--board', 'dS3484'] }]],
  'backslash': [[main('s = "\\r\\n"'), main('s = "a\\tb"'), main('s = "\\x02"')], [main('s = "\\xy"'), main('s = "\\"'), main('s = "\\d\\n"'), main('s = "C:\\t"')]],
  'commented-code': [
    [main('a = 1; b = on'), main('a = 1; list[a] += 2; b = 1'), main('a = 1;F(2);'), main('a = 1; threadsleep 5'), main('a = 1; b++'), main('if a b = 1; else b = 2;')],
    [main('a = 1 ; b = on'), main('; b = on'), main('a = 1;'), main('a = 1; 0 = off'), main('a = 1; b = the last one'), main('#ifdef dS378\na = 1; b = on\n#endif')],
  ],
  'zero-divisor': [[main('a = a / 0')], [main('a = a / b')]],
  'wear': [
    [started('1000', 'ee += 1'), main('do fl = fl + 1 threadsleep 60000 loop'), `${started('100', 'F()')} function F() ee = 1 - ee endfunction`],
    [started('3600000', 'ee += 1'), started('1000', 'ee = 5'), started('1000', 'if a ee += 1'), main('do ee += 1 threadsleep b loop')],
  ],
  'slip': [[main('a = 1 endif'), main('do while a then loop'), main('F()', 'function F() endthread')], [main('if a then endif')]],
  'skipped-directive': [
    ['#elif dS2824', '#elseif dS2824', '#ELIFDEF dS2824', '#esle'].map((line) => main(`#ifdef dS378\na = 1\n${line}\na = 2\n#endif`)),
    ['#else', '#pragma once', '# of relays', '#ifdef X\n#elif Y\n#endif'].map((line) => main(`#ifdef dS378\n${line}\n#endif`)),
  ],
  'if-layout': [
    ['if a\n  b = 1', 'if a b = 1 small = 1', '\tif a if b small = 1 threadsleep 5'].map((body) => main(body)),
    ['if a b = 1', 'if a b = 1\nsmall = 1', 'if a then b = 1 endif small = 1', 'if a b = 1 if b small = 1', 'do if a b = 1 small = 1 loop'].map((body) => main(body)),
  ],
  'curly-quotes': [[main('s = “x”')], [main('s = "x"')]],
  'portability': [
    [main('console.Write("x")'), started('10', ''), `const P 50\n${started('P', '')}`, { 'web/sub/a.txt': '' },
      main('', 'int32 _count'), `tcpip.ip Address\neestring Address[16]\n${main('')}`, takingText('"x"'), takingText('s ~ s'), takingText('a'),
      main('a = b > 1'), main('a = b > 1 and b < 5 or small'), main('if a + (b == 1) a = 1'), main('s = "5°"')],
    [main('#ifdef DSC\nconsole.Write("x")\n#endif'), started('20', ''), main('', 'int32 count_'), `eestring Address[16]\ntcpip.ip Address\n${main('')}`,
      takingText('s'), main('if (a > 1 or b) and small == 2 a = 1'), main('do loop until a > 1'), main('s = "5" ; In °C.')],
  ],
  'project-key': [
    [{ 'dsc.json': '{"bord": 1}' }, { 'app.dsj': '{"Web": "/web", "files": ["app.dsi"]}' }, { 'app.dsj': '{"files": [{"file": "app.dsi", "Compile": false}]}' }],
    [{ 'dsc.json': '{"$comment": 1}' }, { 'app.dsj': '{"editors": [], "version": "1", "name": "app", "files": ["app.dsi"]}' }],
  ],
  'web-folder': [[{ 'app.dsj': '{"web": "gone", "files": ["app.dsi"]}' }, { 'web/index.htm.txt': '' }, { ...paged(''), 'web/a.css.TXT': '' }],
    [paged(''), { ...paged(''), 'web/index.htm.txt': '', 'web/robots.txt': '' }]],
  'web-name': [[paged('~c~')], [paged('~a~ ~ b')]],
  'web-link': [[paged('<img src="x.png">')], [paged('<a href="index.xml"><a href="http://example.test/x">')]],
  'web-host': [
    ['http://192.0.2.5/dscript.cgi?a=1&b=1', '//garage/dscript.cgi?a=1'].map((link) => paged(`<a href="${link}">`)),
    ['/dscript.cgi?a=1', 'http://192.0.2.5/dscript.cgi?V77=1'].map((link) => paged(`<a href="${link}">`)),
  ],
  'web-callback': [[paged('<body onload="startAJAX()">')], [paged('<script>function ajaxUpdate() {} startAJAX()</script>')]],
  'web-context': [[paged('<~s~>')], [paged('<p title="~s~">~s~')]],
  'web-unknown-name': [[paged('<script>fetch("dscript.cgi?" + name + "=1")</script>')], [paged('<script>fetch("dscript.cgi?a=" + value)</script>')]],
  'web-lock': [[{ ...paged(''), 'web/_config.htm': '~a~', 'web/old.htm': '~a~' }], [{ ...paged('~a~'), 'web/_config.htm': '~a~' }]],
  'web-form': [
    ['<input type="file" name="s">', '<input type="submit" name="a" value="Save">', '<button name="a">Save</button>', '<input type="password" name="s">',
      '<select name="a"><option>1<option>Dry</select>', '<input type="radio" name="a" value="1.5">'].map(form),
    ['<input name="s">', '<button name="a" value="-1">', '<button name="s">', '<input type="checkbox" name="a">', '<input type="radio" name="a" value="off">',
      '<select name="a"><option value="">Choose<option> 2 </select>', '<select name="s"><option>Dry</select>'].map(form),
  ],
  'web-secret': [[paged('~key~', SECRET)], [{ 'app.dsi': SECRET, 'web/_config.htm': '~key~' }]],
};

for (const [code, [firing, quiet]] of Object.entries(WARNINGS)) {
  test(`${code} fires where it should, and only there`, async (t) => {
    const codes = async (files, ...flags) => (await diagnose(t, files, ...flags)).map((each) => `${each.severity} ${each.code}`);
    for (const files of firing) assert.deepEqual(await codes(files), [`warning ${code}`], JSON.stringify(files));
    for (const files of quiet) assert.deepEqual(await codes(files), [], JSON.stringify(files));
    assert.deepEqual([await codes(firing[0], `-Wno-${code}`), await codes(firing[0], '-Wno-all', `-W${code}`, '-Werror')], [[], [`error ${code}`]]);
    assert.match((await dscOk(['check', '--explain', code])).stdout, new RegExp(`^${code} \\(warning\\)\n\n.{20}`));
  });
}

test('every warning has such a test', () => {
  const table = fs.readFileSync(path.join(ROOT, 'include/dsc/base/diagnostic_codes.h'), 'utf8');
  assert.deepEqual([...table.matchAll(/WARNING, "(.*?)"/g)].map(([, code]) => code).sort(), Object.keys(WARNINGS).sort());
});

test('a test with a misspelt prefix is told the right one', async (t) => {
  const [{ code, help }] = await diagnose(t, inTest('function Test_a() endfunction'));
  assert.deepEqual([code, help], ['unused-function', 'a test is in the folder `tests`, in a file that the .dsj does not list, and its name starts with `test_`']);
});

test('wear gives the life of the chip', async (t) => {
  assert.match((await diagnose(t, started('1000', 'ee += 1')))[0].message, /every 1000 ms, which wears out the EEPROM in about 11 days/);
  assert.match((await diagnose(t, started('1000', 'fl += 1')))[0].message, /nothing in it is ever saved/);
});

test('a bound that its counter cannot hold says what the loop will do', async (t) => {
  const said = async (bounds) => (await diagnose(t, main(`for small = ${bounds} next`))).map(({ message }) => message).join('|');
  assert.equal(await said('0 to 200'), '`small` holds -128 to 127, so it never reaches 200 and this loop never ends');
  assert.match(await said('a to -200'), /never reaches -200 and this loop never ends$/);
  assert.match(await said('200 to 0'), /^200 does not fit.* runs only once, with -56$/);
  assert.match(await said('300 to 200'), /^300 does not fit.* runs only once, with 44$/);
  assert.match(await said('300 to 0'), /^300 does not fit.* starts from 44$/);
});

test('text that a recursion or the largest string would cut gets a warning', async (t) => {
  const said = async (source) => (await diagnose(t, source, '-Wno-portability')).map(({ code, line, message }) => `${code} ${line} ${message}`).join('|');
  const walk = (argument) => main('Walk(s)', `function Walk(string path)\na += 1 if a < 9 Walk(${argument})\nendfunction`);
  assert.equal(await said(walk('path ~ "/more"')), 'truncation 6 this text can grow each time round the recursion, and is cut at 256 bytes');
  for (const argument of ['path', 'path.Mid(1, 9)', 's ~ "/more"']) assert.equal(await said(walk(argument)), '', argument);
  assert.match(await said(main('F(big ~ big ~ big)', 'string big[30000] function F(string text) endfunction')), /^truncation 3 .* cut at 65535 bytes$/);
});

test('a comment allows a warning on its line, the next, or in its file', async (t) => {
  const lines = async (source) => (await diagnose(t, source)).map(({ line }) => line);
  assert.deepEqual(await lines(main('small = 200 ; dsc: allow wear, truncation\nsmall = 200\n; dsc: allow truncation\nsmall = 200')), [4]);
  assert.deepEqual(await lines(`; A library.\n; dsc: allow-file truncation\n${main('small = 200')}`), []);
});

test('a page, script or style allows a warning in its own kind of comment', async (t) => {
  const page = ['<script>', 'f(~c~) // dsc: allow web-name', '  // dsc: allow web-name', 'f(~c~)', 'f(~c~) /* dsc: allow web-name */', 'f(~c~) // dsc: allow wear', '</script>',
    '<!-- dsc: allow web-name-->', '~c~', '~c~'];
  assert.deepEqual((await diagnose(t, paged(page.join('\n')))).map(({ line }) => line), [6, 10]);
  assert.deepEqual(await diagnose(t, { ...paged('<script src="a.js"></script>'), 'web/a.js': '// dsc: allow-file web-name\nf("dscript.cgi?c=1")' }), []);
  assert.deepEqual((await diagnose(t, main('a = a // 0 ; dsc: allow wear\nb = b // 0 s = "" ; zero-divisor'))).map(({ line }) => line), [3, 4]);
});

test('a repeated warning about a website is printed once with its count, and programs get each place', async (t) => {
  const files = { ...paged(`${'~c~\n'.repeat(31)}~d~`), 'web/other.htm': '~c~' };
  const { stderr } = await dscOk(['check', project(t, '', files)]);
  assert.deepEqual(stderr.match(/\w+\.htm:.*/g), [
    'index.htm:1:2: warning: `c` is not a variable or port of the program (32 times) [web-name]',
    'index.htm:32:2: warning: `d` is not a variable or port of the program [web-name]',
  ]);
  assert.deepEqual(stderr.match(/^note: .*/gm).map((line) => line.replace(/in .*\//, 'in ')), ['note: it is also in other.htm']);
  assert.equal((await diagnose(t, files)).length, 33);
  assert.doesNotMatch((await dscFails(['check', project(t, '', files), '-Werror'], 1, /32 times/)).stderr, /not shown/);
});

const MISTAKES = [
  ['a = a % 2', /the remainder operator is `\/\/`/], ['if a && b a = 1', /`and`/], ['if a <> b a = 1', /`!=`/], ['if a then\nend if', /`endif` is one word/],
  ['goto done', /removed in dScript 4/], ['again:', /labels were removed/], ['s = "a" + s', /join text with `~`/], ['Small = 1', /`small`\? Names are case-sensitive/],
  ['a = system.Randon', /did you mean `Random`/], ['a = (b + 1', /this `\(` has no `\)`/], ['a = "text', /no closing/], ['int32 n = 1', /starts at zero/],
];

test('one mistake gives one error, which says how to mend it, and hides no other', async (t) => {
  for (const [mistake, advice] of MISTAKES) {
    const errors = (await diagnose(t, main(mistake, 'function F()\nnope = 1\nendfunction'))).filter(({ severity }) => severity === 'error');
    assert.deepEqual(errors.map(({ code }) => code).slice(1), ['undeclared'], mistake);
    assert.match(`${errors[0].message} ${errors[0].help}`, advice);
  }
});

test('a character in quotes gets its code, and no false warning about `then`', async (t) => {
  for (const [code, advice] of [
    ["if s[0] >= '0' then\nendif", /its code, `48`; for text, write `"0"`/], ["if s == '#' then\n  a = 1\nendif", /`35`; for text, write `"#"`/],
    ["if s[0] == ';' then\nendif", /`59`/], ["a = '\"'", /`34`; for text, write `{c} 34`/], ["a = '\\r'", /`13`/], ["a = '\\'", /`92`/],
    ["if s == '#1' then\n  a = 1\nendif", /double quotes/], ['if a then\n  b = 1\nEnd if\nb = 2', /`endif` is one word/],
    ['if s[0] == "#" a = 1', /its code, `35`$/], ['select s[0] case "5" endselect', /`53`; a plain number has no quotes/],
  ]) {
    const said = await diagnose(t, main(code));
    assert.deepEqual(said.map(({ severity }) => severity), ['error'], code);
    assert.match(`${said[0].message} ${said[0].help}`, advice);
  }
});

test('the advice on comparing text suits what is compared, and works', async (t) => {
  const comparing = (code) => `string Pin[4]\n${main(code)}`;
  const help = async (code) => (await diagnose(t, comparing(code)))[0].help;
  assert.match(await help('if s == "1" a = 1'), /^`select`/);
  assert.match(await help('select s case Pin endselect'), /TextCompare.*`dsc add text`/);
  const [, advised] = /^`(TextCompare\(s, Pin\) != 0)`.*`dsc add text`/.exec(await help('if s != Pin a = 1'));
  const cwd = project(t, comparing(`if ${advised} a = 1`));
  await dscOk(['add', 'text'], { cwd });
  await dscOk(['check', '-Werror'], { cwd });
});

test('--all-boards says each thing once, and for which boards', async (t) => {
  const source = main('small = 200\n#ifdef dS378 || dS1242\nnope = 1\n#endif');
  const messages = async (files) => (await diagnose(t, files, '--all-boards')).map(({ line, message }) => `${line} ${message.replace(/^.*?( \(for|$)/, '$1')}`);
  assert.deepEqual(await messages({ 'app.dsi': source, 'dsc.json': '{"boards": ["dS378", "dS2824"]}' }), ['3  (for dS2824)', '5  (for dS378)']);
  assert.deepEqual(await messages(source.replace('small = 200', 'gone = 1')), ['3 ', '5  (for dS1242, dS378)']);
  await dscFails(['check', project(t, source), '--all-boards'], 1, /nope/);
});

test('SARIF has rules, places and fixes', async (t) => {
  const cwd = project(t, '', { 'app.dsj': '{"files": ["my é.dsi"]}', 'my é.dsi': main('Small = 1') });
  const { status, stdout } = await dsc(['check', '--format', 'sarif'], { cwd });
  const { version, runs: [{ tool, results: [result] }] } = JSON.parse(stdout);
  assert.deepEqual([status, version, result.level, tool.driver.rules[result.ruleIndex].id], [1, '2.1.0', 'error', result.ruleId]);
  assert.deepEqual(result.locations[0].physicalLocation, { artifactLocation: { uri: 'my%20%C3%A9.dsi' }, region: { startLine: 3, startColumn: 1, endLine: 3, endColumn: 6 } });
  for (const { shortDescription, fullDescription, help } of tool.driver.rules) {
    assert.match(shortDescription.text, /^(?!.*\. ).{10,1024}$/);
    assert.ok(fullDescription.text.startsWith(shortDescription.text) && help.text.startsWith(fullDescription.text));
  }
  assert.equal(result.fixes[0].artifactChanges[0].replacements[0].insertedContent.text, 'small');
});

test("a trigger that names a port is told the port's number", async (t) => {
  const [only, ...others] = await diagnose(t, `digitalport Beam 42\n${started('input Beam', '')}`);
  assert.deepEqual([only.code, only.help, others], ['not-constant', "write the port's number: `input 42`", []]);
});
