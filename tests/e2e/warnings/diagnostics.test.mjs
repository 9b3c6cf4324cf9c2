// Each warning where it must fire and where it must not, and how errors read.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, dsc, dscFails, dscOk, project } from '../support/dsc.mjs';

const GLOBALS = 'int32 a int32 b int8 small string s[4] int16 list[2] eeint32 ee flint32 fl\n';
const main = (body, rest = '') => `${GLOBALS}thread main(const)\n${body}\nendthread\n${rest}`;
const called = (body, result = '') => main('F()', `function ${result} F()\n${body}\nendfunction`);
const started = (trigger, body, before = '') => main(`${before} threadstart T`, `thread T(${trigger})\n${body}\nendthread`);
const paged = (page, source = main('')) => ({ 'app.dsi': source, 'web/index.htm': page });
const SECRET = `eestring key[8]\nhtml.password key\n${main('')}`;

async function diagnose(t, files, ...flags) {
  const folder = typeof files === 'string' ? project(t, files) : project(t, main(''), files);
  return JSON.parse((await dsc(['check', folder, '--format', 'json', ...flags])).stdout).diagnostics;
}

// For each code: programs that get it exactly once, and programs that get nothing.
const WARNINGS = {
  'precedence': [
    [main('a = a + b * 2'), main('a = a | b & 1 << 2'), main('if a or b and small a = 1'), main('a = 1 + 2 * 3')],
    [main('a = a * b + 2'), main('a = (a + b) * 2'), main('if a & 3 == 1 and b or small a = 1'), main('a = 0 + 2 * 3')],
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
    [called('int32 n a = n a = n'), called('int32 n n += 1'), called('int32 n if a n = 1\na = n'), called('string t[4] t = t ~ "x"')],
    [called('int32 n if a then n = 1 else n = 2 endif a = n'), called('int32 n if a n = 1\nif a b = n'), called('int32 n string t[4] tcpip.Read(t, n) a = n s = t'), started('100', 'int32 n n += 1')],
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
    [main('s = "fives"'), main('small = 200'), main('list[0] = 0x10000'), main('s[0] = 256'), called('return 300', 'int8'), main('for small = 1 to 128 next')],
    [main('s = "four"'), main('small = 0xff'), main('small = -128'), main('s[0] = 200')],
  ],
  'index-range': [[main('list[2] = 1')], [main('list[1] = 1')]],
  'zero-divisor': [[main('a = a / 0')], [main('a = a / b')]],
  'wear': [
    [started('1000', 'ee += 1'), main('do fl = fl + 1 threadsleep 60000 loop'), `${started('100', 'F()')} function F() ee = 1 - ee endfunction`],
    [started('3600000', 'ee += 1'), started('1000', 'ee = 5'), started('1000', 'if a ee += 1'), main('do ee += 1 threadsleep b loop')],
  ],
  'slip': [[main('a = 1 endif'), main('do while a then loop'), main('F()', 'function F() endthread')], [main('if a then endif')]],
  'if-layout': [[main('if a\n  b = 1')], [main('if a b = 1')]],
  'curly-quotes': [[main('s = “x”')], [main('s = "x"')]],
  'portability': [
    [main('console.Write("x")'), started('10', ''), `const P 50\n${started('P', '')}`, { 'web/sub/a.txt': '' }],
    [main('#ifdef DSC\nconsole.Write("x")\n#endif'), started('20', '')],
  ],
  'project-key': [[{ 'dsc.json': '{"bord": 1}' }], [{ 'dsc.json': '{"$comment": 1}' }]],
  'web-folder': [[{ 'app.dsj': '{"web": "gone", "files": ["app.dsi"]}' }], [paged('')]],
  'web-name': [[paged('~c~')], [paged('~a~ ~ b')]],
  'web-link': [[paged('<img src="x.png">')], [paged('<a href="index.xml"><a href="http://example.test/x">')]],
  'web-callback': [[paged('<body onload="startAJAX()">')], [paged('<script>function ajaxUpdate() {} startAJAX()</script>')]],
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
  const table = fs.readFileSync(path.join(ROOT, 'include/dsc/diagnostic_codes.h'), 'utf8');
  assert.deepEqual([...table.matchAll(/WARNING, "(.*?)"/g)].map(([, code]) => code).sort(), Object.keys(WARNINGS).sort());
});

test('wear gives the life of the chip', async (t) => {
  assert.match((await diagnose(t, started('1000', 'ee += 1')))[0].message, /every 1000 ms, which wears out the EEPROM in about 11 days/);
  assert.match((await diagnose(t, started('1000', 'fl += 1')))[0].message, /nothing in it is ever saved/);
});

test('a comment allows a warning on its line, the next, or in its file', async (t) => {
  const lines = async (source) => (await diagnose(t, source)).map(({ line }) => line);
  assert.deepEqual(await lines(main('small = 200 ; dsc: allow wear, truncation\nsmall = 200\n; dsc: allow truncation\nsmall = 200')), [4]);
  assert.deepEqual(await lines(`; A library.\n; dsc: allow-file truncation\n${main('small = 200')}`), []);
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
  assert.equal(result.fixes[0].artifactChanges[0].replacements[0].insertedContent.text, 'small');
});
