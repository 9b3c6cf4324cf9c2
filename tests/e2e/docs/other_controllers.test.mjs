// What the page for users of other controllers names in dsc exists, and its examples do their jobs.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, dsc, dscOk, project, writeFiles } from '../../support/dsc.mjs';
import { LIBRARIES, libraryText } from '../../support/libraries.mjs';

const read = (name) => fs.readFileSync(path.join(ROOT, name), 'utf8');
const spansOf = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, span]) => span.replace('\\|', '|'));

const PARTS = read('docs/other-controllers.md').split(/^```.*\n/m);
const EXAMPLES = PARTS.filter((_, i) => i % 2);
const PROSE = PARTS.filter((_, i) => i % 2 === 0).join('');

// Of a table's row, only the last cell is about dsc.
const ABOUT_DSC = PROSE.split('\n').map((line) => line.split(' | ').at(-1));

const LIBRARY_NAMES = LIBRARIES.flatMap((name) => [...libraryText(name).matchAll(/^(?:const|function(?: int\d+)?|int\d+|string) (\w+)/gm)].map(([, word]) => word));

// These two tables are made from the compiler's own.
const BUILTINS = new Map([...(read('docs/builtins.md') + read('docs/testing.md')).matchAll(/^\| `(\w+\.\w+).*?` \| (.*) \|$/gm)].map(([, name, meaning]) => [name, meaning]));

async function compiles(t, statement) {
  return (await dsc(['check', project(t, `string s[20]\nthread main(const)\n${statement}\nendthread\n`)])).status === 0;
}

async function isCommand([command, ...words]) {
  const { status, stdout } = await dsc([command, '--help']);
  return status === 0 && words.every((word) => (command === 'add' ? LIBRARIES.includes(word) : stdout.includes(`  ${word} `)));
}

// A keyword is a word that cannot name a variable.
async function areKeywords(t, words) {
  for (const word of words) if (await compiles(t, `int32 ${word}`)) return false;
  return true;
}

function exists(t, span) {
  if (span.startsWith('dsc ')) return isCommand(span.split(' ').slice(1));
  if (/^\w+\.\w+$/.test(span)) return BUILTINS.has(span);
  if (/^[A-Z]/.test(span)) return LIBRARY_NAMES.includes(span);
  if (/^[a-z][a-z\d ]*$/.test(span)) return areKeywords(t, span.split(' '));
  if (span.startsWith('#')) return compiles(t, `${span} NAME\n#endif`);
  if (/^(?:[=!<>]=|[<>])$/.test(span)) return compiles(t, `if 2 ${span} 1 s = ""`);
  return compiles(t, `s = ${/^[{\d]/.test(span) ? '' : 2} ${span} ${/\d$/.test(span) ? '' : 1}`);
}

test('each command, keyword, operator, built-in and library name on the page exists', async (t) => {
  const spans = new Set(ABOUT_DSC.flatMap(spansOf));
  assert.ok(spans.size > 200);
  for (const span of spans) assert.ok(await exists(t, span), span);
});

test('a name of each kind that dsc lacks would be noticed', async (t) => {
  for (const span of ['dsc flash', 'dsc debug --trap', 'dsc add sms', 'system.Serial', 'TextSort', 'goto', '#include', '%', '{e} 1']) {
    assert.equal(await exists(t, span), false, span);
  }
});

test('each built-in that a stock board lacks is marked', () => {
  const cells = ABOUT_DSC.filter((cell) => spansOf(cell).some((span) => BUILTINS.get(span)?.includes('Only dsc has it')));
  assert.ok(cells.length > 5);
  for (const cell of cells) assert.match(cell, /dsc only/);
});

// Adds the libraries that the page names for this example, and runs the statements as its test.
async function tryExample(t, index, statements) {
  const cwd = project(t, EXAMPLES[index]);
  const libraries = [...PROSE.matchAll(/needs\s`dsc add ([\w ]+)`/g)][index][1].split(' ');
  await dscOk(['add', ...libraries], { cwd });
  await dscOk(['check', '-Werror'], { cwd });
  writeFiles(cwd, { 'tests/example.dsi': `function test_example()\n${statements}\nendfunction\n` });
  assert.match((await dscOk(['test'], { cwd })).stdout, /^1 passed, 0 failed$/m);
}

test('the gateway serves the last good reading, and tells of a failure', (t) => tryExample(t, 0, `
  string bytes[20]  string reply[20]  int32 count
  threadsleep 5100
  count = HexToBytes(bytes, "01 03 02 00D7")
  Put16(bytes, count, bytes.CRC(count), LittleEndian)
  test.SerialIn(3, bytes, count + 2)
  threadsleep 1000
  test.Equal(FaultLed, off)
  threadsleep 5000
  test.Equal(FaultLed, on)
  count = HexToBytes(bytes, "0001 0000 0006 01 04 0000 0002")
  test.Equal(test.Tcp(bytes, reply, count), 13)
  test.Equal(Get16(reply, 9, BigEndian), 215)
  test.Equal(Signed16(Get16(reply, 11, BigEndian)), ModbusTimedOut)`));

test('the scale is asked, and a late answer is not taken for the next', (t) => tryExample(t, 1, `
  string sent[4]
  threadsleep 1100
  test.Equal(test.SerialOut(1, sent), 2)
  test.SerialIn(1, "12")
  threadsleep 400
  test.Equal(Misses, 1)
  test.SerialIn(1, ".5" ~ {c} 13)
  threadsleep 600
  test.SerialIn(1, "13.0" ~ {c} 13)
  threadsleep 10
  test.Equal(Misses ~ " " ~ Answer, "1 13.0" ~ {c} 13)`));
