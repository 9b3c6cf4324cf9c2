// Configure and the counts of errors, on the simulated board. tests/e2e/ports has real lines.
import assert from 'node:assert/strict';
import test from 'node:test';
import { dscFails, dscOk, project } from '../../support/dsc.mjs';

const PROGRAM = 'serialport Line 1 8 8\nstring Text[40] thread main(const) endthread';

const TESTS = `
  function CheckFormat(string wanted) test.SerialFormat(Line, Text) test.Equal(Text, wanted) endfunction

  function test_formats()
    int32 baud
    CheckFormat("9600 8N2")
    test.Expect(Line.Configure(110, "7m1")) CheckFormat("110 7M1") test.Equal(Line.Parity, 3)
    test.Expect(Line.Configure(921600, "5S2", on)) CheckFormat("921600 5S2 RTS/CTS")
    baud = 49 test.Equal(Line.Configure(baud, "8N1"), 0)
    Text = "9N1" test.Equal(Line.Configure(9600, Text), 0)
    CheckFormat("921600 5S2 RTS/CTS")
    Line.Configure(9600, "7E1") test.Equal(Line.BaudRate, baud9600)
    Line.BaudRate = baud19200 CheckFormat("19200 7E1")
  endfunction

  function test_seven_bits_at_their_own_pace()
    Line.Configure(100, "7N1")
    Text[0] = 0xC1 Text[1] = 0x42
    Line.Write(Text, 0, 2)
    threadsleep 175 test.Equal(Line.BytesToWrite, 1)
    threadsleep 10 test.Equal(Line.BytesToWrite, 0)
    test.SerialOut(Line, Text) test.Equal(Text, "AB")
    Text[0] = 0xC3 test.SerialIn(Line, Text, 1) Line.Read(Text, 0, 1) test.Equal(Text, "CB")
  endfunction

  function test_handshake_loses_nothing()
    Line.Configure(9600, "8N1", on)
    test.SerialCts(Line, off)
    Line.Write("held", 0, 4) threadsleep 1000
    test.Equal(Line.BytesToWrite, 4) test.Equal(test.SerialOut(Line, Text), 0)
    test.SerialCts(Line, on) threadsleep 20
    test.SerialOut(Line, Text) test.Equal(Text, "held")
    test.SerialIn(Line, "twelve bytes")
    Line.Read(Text, 0, 8) threadsleep 5 Line.Read(Text, 8, 8)
    test.Equal(Text, "twelve bytes") test.Equal(Line.Overruns, 0)
  endfunction

  function test_cts_counts_only_with_the_handshake()
    test.SerialCts(Line, off) Line.Write("x", 0, 1) threadsleep 5
    test.Equal(test.SerialOut(Line, Text), 1)
  endfunction

  function test_errors()
    test.SerialIn(Line, "twelve bytes") test.SerialErrors(Line, 2, 3)
    test.Equal(Line.Overruns, 4) test.Equal(Line.ParityErrors, 2) test.Equal(Line.FramingErrors, 3)
    test.PowerCycle()
    test.Equal(Line.Overruns + Line.ParityErrors + Line.FramingErrors, 0)
  endfunction`;

test('formats, the handshake and errors can be driven from a test', async (t) => {
  assert.match((await dscOk(['test', project(t, PROGRAM, { 'tests/line.dsi': TESTS })])).stdout, /^5 passed/m);
});

test('a format that cannot be right stops the build', async (t) => {
  const using = (call) => project(t, `serialport Line 1 8 8\nthread main(const) ${call} endthread`);
  await dscFails(['check', using('Line.Configure(9600, "8-N-1")')], 1, /such as "8N1"/);
  await dscFails(['check', using('Line.Configure(baud9600, "8N1")')], 1, /takes the rate itself/);
  await dscFails(['check', using('Line.Configure(0, "8N1")')], 1, /from 50 to/);
  assert.match((await dscOk(['check', using('Line.Configure(2082, "8N1")')])).stderr, /`Line.Configure` is an extension/);
});
