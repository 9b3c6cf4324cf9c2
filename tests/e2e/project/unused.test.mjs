// What nothing reachable uses costs nothing, and what is left still works.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { dscOk, project } from '../../support/dsc.mjs';
import { libraryText, partsOf, projectWith } from '../../support/libraries.mjs';

const GLOBALS = 'int32 Table[8]  string Line[40]  int32 Delay  eeint32 Saved\n';
const MAIN = 'thread main(const) Saved = Saved + 1 Line = "on" endthread\n';
const TCP = ['bytes', 'modbus', 'modbus_tcp'];
const needsOf = ({ program }) => program.readUInt16LE(6);
const namesOf = ({ debug }) => debug.globals.map(({ name }) => name);
const dump = async (folder) => JSON.parse((await dscOk(['run', folder, '--virtual', '--dump'])).stdout);

const UNUSED = `
function Deep(string text)
    string room[5000]
    room = text ~ "a text constant"
    aes.encrypt(room, 16)
    Unused(system.DespatchCounter)
endfunction
function Unused(int32 i)
    clientport Server "example.invalid" 80 1000
    Server.Write(Line, 1, Line, i)
    tcpip.Ping(i, Delay)
    Table[i] = Table[i + 1]
    Deep(Line)
endfunction
`;

test('functions that only call each other change no byte of the program or its names', async (t) => {
  assert.deepEqual(await partsOf(project(t, GLOBALS + MAIN + UNUSED)), await partsOf(project(t, GLOBALS + MAIN)));
});

test('a function asks for the network and AES once it is called, or is kept by -O0', async (t) => {
  const needs = async (source, ...flags) => needsOf(await partsOf(project(t, GLOBALS + source + UNUSED), flags));
  assert.deepEqual([await needs(MAIN), await needs(MAIN, '-O0'), await needs('thread main(const) Unused(1) endthread')], [0, 3, 3]);
});

test('the website serves the log only if a function that writes to it is called', async (t) => {
  const servesLog = async (main) => {
    const folder = project(t, `function Note() log.Write("x") endfunction\n${main}`, { 'web/index.htm': '' });
    return /\.csv$/m.test((await dscOk(['disasm', folder])).stdout);
  };
  assert.deepEqual([await servesLog('thread main(const) endthread'), await servesLog('thread main(const) Note() endthread')], [false, true]);
});

test('an unused library costs no variable, client port or thread', async (t) => {
  assert.deepEqual(await partsOf(projectWith(t, [...TCP, 'modbus_server'], GLOBALS + MAIN)), await partsOf(project(t, GLOBALS + MAIN)));
});

test('ports, pings and variables still work after those before them are left out', async (t) => {
  const folder = projectWith(t, TCP, `${GLOBALS}${UNUSED}
    string Host[20]  int32 Time  int32 Hour
    clientport Own Host 80 1000
    UTCport Clock 5 0
    function Declares()
        clientport Late "late.invalid" 81 1000
    endfunction
    function Ask()
        int32 count
        Host = "own.invalid"
        Own.Write(Host, 3, Line, count)
        Late.Write(Host, 3, Line, count)
        Hour = Clock.Hour
    endfunction
    thread main(const) ModbusTcpPort = 502 endthread`, {
    'tests/t.dsi': `function test_all()
        test.Ping("127.0.0.1", 1500)
        test.Resolve("peer", "127.0.0.1")
        Host = "peer"
        DNSResolve(Host, Hour)
        tcpip.Ping(Hour, Time)
        threadsleep 100
        test.Equal(Time, 1500)
        test.Equal(Delay, 0)
        test.Equal(ModbusTcpPort, 502)
        test.Clock("2025-01-01 01:00:00")
        Ask()
        test.Request(Line, Host)
        test.Equal(Line, "own.invalid:80")
        test.Request(Line, Host)
        test.Equal(Line, "late.invalid:81")
        test.Equal(Hour, 6)
    endfunction`,
  });
  assert.match((await dscOk(['test', folder])).stdout, /^1 passed/m);
  assert.deepEqual(Object.keys(await dump(folder)).filter((name) => name.startsWith('Modbus')), ['ModbusTcpPort']);
});

test('a test that names a client port gets that port after those before it are left out', async (t) => {
  const folder = projectWith(t, TCP, `string Line[9]
    clientport First "first.invalid" 80 1000
    clientport Second "second.invalid" 80 1000
    thread main(const) endthread`, {
    'tests/t.dsi': `function test_open()
        First.Open()
        Second.Open()
        First.Send("one", 3)
        Second.Send("two", 3)
        test.ClientOut(First, Line)
        test.Equal(Line, "one")
    endfunction`,
  });
  assert.match((await dscOk(['test', folder])).stdout, /^1 passed/m);
});

test('a library\'s variable stays if a page or dsc.json names it, or the user added it', async (t) => {
  const folder = projectWith(t, TCP, GLOBALS + MAIN, {
    'modbus_tcp.dsi': `${libraryText('modbus_tcp')}\nint32 Mine\n`,
    'web/index.htm': Buffer.from('\ufeff<p>~ModbusTcpHost~</p>', 'utf16le'),
    'dsc.json': '{"board": "dS2824", "expose": ["ModbusTcpPort"]}',
  });
  assert.deepEqual(namesOf(await partsOf(folder, ['-Werror'])), ['ModbusTcpHost', 'ModbusTcpPort', 'Mine', 'Table', 'Line', 'Delay', 'Saved']);
});

test('a file of the user\'s own keeps its variables, even under a library\'s name', async (t) => {
  const folder = projectWith(t, ['modbus_tcp'], MAIN, { 'modbus_tcp.dsi': `int32 ModbusTcpPort\n${GLOBALS}` });
  assert.ok(namesOf(await partsOf(folder)).includes('ModbusTcpPort'));
});

test('coverage still counts a library\'s functions that were never called', async (t) => {
  const folder = projectWith(t, TCP, GLOBALS + MAIN, { 'tests/t.dsi': 'function test_a() test.Equal(Signed16(65535), -1) endfunction' });
  const report = path.join(folder, 'lcov.info');
  await dscOk(['test', folder, '--lcov', report]);
  assert.match(fs.readFileSync(report, 'utf8'), /^FNDA:1,Signed16$[^]*^FNDA:0,ModbusTcpOpen$/m);
});
