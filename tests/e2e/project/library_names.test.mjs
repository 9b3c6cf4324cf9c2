// A library's names beside the program's own, and the help for a name that only a library has.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { ROOT, dsc, dscFails, dscOk, project, writeFiles } from '../../support/dsc.mjs';
import { libraryText, partsOf, projectWith, releasedLibrary } from '../../support/libraries.mjs';
import { RELEASED_DSC, needsRelease } from '../../support/released.mjs';

const dump = async (folder, options) => JSON.parse((await dscOk(['run', folder, '--virtual', '--dump'], options)).stdout);
const reportOf = async (folder) => JSON.parse((await dsc(['check', folder, '--format', 'json'])).stdout).diagnostics;
const helpFor = async (folder) => (await reportOf(folder)).map(({ help }) => help);
const inMain = (statements) => `int32 n\nthread main(const)\n${statements}\nendthread\n`;
const listing = (...files) => JSON.stringify({ name: 'app', files });

// The library's TextStartsWith calls its TextMatchesAt, and its TextFind gives its TextNotFound.
const RIVAL = `const TextNotFound 7
string Line[10]  string Wanted[4]  int32 Results[4]
function int32 TextMatchesAt(int32 n) return n + TextNotFound endfunction
thread main(const)
    Line = "abc"  Wanted = "ab"
    Results[0] = TextMatchesAt(1)
    Results[1] = TextStartsWith(Line, Wanted)
    Results[2] = TextFind(Wanted, Line, 0)
    Results[3] = TextNotFound
endthread
`;

for (const order of [['text.dsi', 'app.dsi'], ['app.dsi', 'text.dsi']]) {
  test(`with ${order[0]} first, the program and the library each keep their own names`, async (t) => {
    const folder = projectWith(t, ['text'], RIVAL, { 'app.dsj': listing(...order) });
    assert.deepEqual((await dump(folder)).Results, [8, 1, -1, 7]);
    assert.deepEqual((await reportOf(folder)).map(({ file, line, code }) => [path.basename(file), line, code]), [['app.dsi', 1, 'portability'], ['app.dsi', 3, 'portability']]);
  });
}

test('other libraries see the library\'s name, and pages and settings the program\'s', async (t) => {
  const folder = projectWith(t, ['bytes', 'float', 'modbus', 'modbus_tcp'], `
    eeint32 ModbusTcpPort  int32 Pair[2]  int32 GetPair  string Host[9]
    thread main(const)
        ModbusTcpPort = 7
        ModbusTcpOpen(Host, 502, 100)
        Pair[0] = 0x41AC
        GetPair = GetFloatPair(Pair, 0, 10, BigEndian)
    endthread`, { 'web/index.htm': '~ModbusTcpPort~', 'tests/t.dsi': 'string Page[9] function test_page() test.Web("/index.htm", Page) test.Equal(Page, "7") endfunction' });
  const values = await dump(folder);
  assert.deepEqual([values.ModbusTcpPort, values['modbus_tcp.ModbusTcpPort'], values.GetPair], [7, 502, 215]);
  await dscOk(['test', folder]);
});

test('any other name that is declared twice is still an error', async (t) => {
  const twice = [
    projectWith(t, ['text'], `${RIVAL}const TextNotFound 8\n`),
    projectWith(t, ['text'], RIVAL, { 'text.dsi': 'const TextNotFound -1\n' }),
    projectWith(t, ['lock', 'lock'], inMain('')),
  ];
  for (const folder of twice) await dscFails(['check', folder], 1, /is already declared/);
});

test('a released project that has every name which the library has since gained behaves the same', needsRelease, async (t) => {
  const names = ['text', 'bytes', 'crc', 'float', 'framing', 'lock', 'modbus', 'modbus_tcp'];
  const declared = (read) => names.flatMap((name) => [...read(name).matchAll(/^(?:const|function(?: int\d+)?|int\d+|string) (\w+)/gm)].map(([, word]) => word));
  const released = releasedLibrary();
  const old = declared((name) => released[name]);
  const own = [...new Set(['TextRight', ...declared(libraryText)])].filter((name) => !old.includes(name));
  const folder = project(t, `string Line[20]  int32 Sum  int32 Results[3]
    ${own.map((name, i) => `function int32 ${name}() return ${i + 1} endfunction`).join('\n')}
    thread main(const)
        ${own.map((name) => `Sum += ${name}()`).join('\n')}
        Line = "  123456789 "
        TextTrim(Line)
        Results[0] = TextToNumber(Line, -1)
        Results[1] = CrcOf(Line, 0, 9, 32, 0x04C11DB7, -1, CrcReflected, -1)
        Results[2] = FloatToFixed(0x41AC0000, 10)
    endthread`, Object.fromEntries(names.map((name) => [`released/${name}.dsi`, released[name]])));
  for (const [library, program] of [[path.join(folder, 'released'), RELEASED_DSC], [path.join(ROOT, 'examples/lib'), undefined]]) {
    writeFiles(folder, { 'app.dsj': listing(...names.map((name) => path.relative(folder, path.join(library, `${name}.dsi`))), 'app.dsi') });
    const { Sum, Results } = await dump(folder, { program });
    assert.deepEqual([Sum, Results], [(own.length * (own.length + 1)) / 2, [123456789, 0xCBF43926 | 0, 215]]);
  }
});

test('a program with no unused function builds to the released bytes', needsRelease, async (t) => {
  const folder = project(t, `eestring Name[9]  string Line[9]  int32 Table[4]  int32 Time
    tcpip.hostname Name
    clientport Server Name 80 100
    thread main(const) Line = Name  Table[Time] = Line.Length  tcpip.Ping(1, Time)  Server.Write(Line, 1, Line, Time) endthread`);
  assert.deepEqual((await partsOf(folder)).program, (await partsOf(folder, [], { program: RELEASED_DSC })).program);
});

test('a name that a library has gets one error, which says what to run', async (t) => {
  const folder = project(t, `${inMain('n = Abs(n) + Abs(1) Other()')}function Other() n = Abs(BigEndian) endfunction`);
  assert.deepEqual(await helpFor(folder), ['`Abs` is in a library: run `dsc add math`', '`BigEndian` is in a library: run `dsc add bytes`']);
});

test('the help allows for letter case, but does not take a variable for a function', async (t) => {
  assert.deepEqual(await helpFor(project(t, inMain('n = abs(n)'))), ['`Abs` is in a library: run `dsc add math`. Names are case-sensitive']);
  assert.deepEqual(await helpFor(projectWith(t, ['math'], inMain('n = abs(n)'))), ['did you mean `Abs`? Names are case-sensitive']);
  assert.deepEqual(await helpFor(project(t, `int32 Most\n${inMain('Most = max')}`)), [null]);
});

test('the help tells of a library that is listed too late, or is an old copy', async (t) => {
  const late = projectWith(t, ['framing'], `int32 Framer[FramerSize]\n${inMain('')}`, { 'app.dsj': listing('app.dsi', 'framing.dsi') });
  assert.deepEqual(await helpFor(late), ['`FramerSize` is in a library: list framing.dsi before this file in the .dsj']);
  const old = projectWith(t, ['math'], inMain('n = Abs(n)'), { 'math.dsi': '; dsc: allow-file unused-function\n' });
  assert.deepEqual(await helpFor(old), ['`Abs` is in a library: math.dsi lacks it, so run `dsc add math`, having moved it out of the folder if you have edited it']);
});

test('modbus_rtu, listed by hand without its port, gets one error', async (t) => {
  const folder = projectWith(t, ['bytes', 'lock', 'modbus', 'modbus_rtu'], inMain(''));
  assert.deepEqual(await helpFor(folder), ['this library needs it: run `dsc add modbus_rtu`']);
  await dscOk(['add', '--project', folder, 'modbus_rtu']);
  assert.deepEqual(await reportOf(folder), []);
});

test('another language\'s function leads to the library, which is not added twice', async (t) => {
  const folder = project(t, inMain('n = sqrt(n)\nn = Median(n)'));
  const median = 'use `StatsMedian` from a library: run `dsc add stats`';
  assert.deepEqual(await helpFor(folder), ['use `FixedSqrt` from a library: run `dsc add math`', median]);
  await dscOk(['add', 'math'], { cwd: folder });
  assert.deepEqual(await helpFor(folder), ['use `FixedSqrt` from a library', median]);
});
