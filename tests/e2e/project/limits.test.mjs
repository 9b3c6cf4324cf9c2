// At each limit of docs/limits.md a program works; past it comes one clear error.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { dscFails, dscOk, project } from '../../support/dsc.mjs';

const repeat = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');
const main = (body, rest = '') => `int32 n\n${rest}\nthread main(const)\n${body}\nendthread\n`;

async function valueOfN(t, source) {
  const folder = project(t, source);
  await dscOk(['check', folder, '-Wno-all']);
  return JSON.parse((await dscOk(['run', folder, '--virtual', '--dump', '-Wno-all'])).stdout).n;
}

// Each has a program of a given size, the n that it leaves, a size that works, one that does not, and the error.
const LIMITS = {
  'nested blocks': [(count) => main(`${'if 1 then\n'.repeat(count)}n = 1\n${'endif\n'.repeat(count)}`), () => 1, 200, 100_000, /nested/],
  'nested one-line ifs': [(count) => main(`${'if 1 '.repeat(count)}n = 1`), () => 1, 200, 100_000, /nested/],
  'parentheses': [(count) => main(`n = ${'('.repeat(count)}1${')'.repeat(count)}`), () => 1, 1000, 100_000, /nested/],
  'operators in a row': [(count) => main(`n = 1\nn = n${' + n'.repeat(count)}`), (count) => count + 1, 1000, 100_000, /nested|long/],
  'threads': [(count) => main(repeat(count, (i) => `threadstart T${i}`), repeat(count, (i) => `thread T${i}(const) n += 1 endthread`)), (count) => count, 2047, 2048, /at most 2048 threads/],
  'functions in a chain': [(count) => main('F0()', `${repeat(count, (i) => `function F${i}() n += 1 F${i + 1}() endfunction`)} function F${count}() endfunction`), (count) => count, 10_000, 30_000, /at most 30000 routines/],
  'parameters': [(count) => main(`F(${repeat(count, (i) => `${i},`).slice(0, -1)})`, `function F(${repeat(count, (i) => `int32 p${i},`).slice(0, -1)}) n = p${count - 1} endfunction`), (count) => count - 1, 32, 33, /at most 32 parameters/],
  'RAM': [(count) => main(`big[${count - 1}] = 5 n = big[${count - 1}]`, `int8 big[${count}]`), () => 5, 98_000, 98_300, /bytes of RAM/],
  'locals': [(count) => main('F()', `function F()\n${repeat(count, (i) => `int32 v${i}`)}\nv${count - 1} = 7 n = v${count - 1} endfunction`), () => 7, 24_000, 24_600, /bytes of RAM/],
  'flash variables': [(count) => main('n = 1', `flint8 big[${count}]`), () => 1, 16_384, 16_385, /does not fit in flash/],
  'bytecode, in one loop with far jumps': [(count) => main(`for i = 1 to 2 if i then\n${repeat(count, () => 'n += 1')}\nendif next`, 'int32 i'), (count) => 2 * count, 65_000, 66_000, /bytes of bytecode/],
};

for (const [name, [program, result, within, beyond, message]] of Object.entries(LIMITS)) {
  test(`the limit on ${name}`, async (t) => {
    assert.equal(await valueOfN(t, program(within)), result(within));
    for (const command of ['check', 'build']) {
      const { stderr } = await dscFails([command, project(t, program(beyond)), '-Wno-all'], 1, message);
      assert.equal(stderr.match(/: error: /g).length, 1);
    }
  });
}

test('more arrays, locals, cases and literals than the short forms reach', async (t) => {
  assert.equal(await valueOfN(t, main(repeat(400, (i) => `a${i}[n - n] = 2 n += a${i}[n - n]`), repeat(400, (i) => `int8 a${i}[2]`))), 800);
  assert.equal(await valueOfN(t, main('F()', `function F()\n${repeat(300, (i) => `int16 v${i} v${i} = ${i}`)}\nn = v0 + v150 + v299 endfunction`)), 449);
  assert.equal(await valueOfN(t, main(`n = 9999 * 3 select n\n${repeat(10_000, (i) => `case ${i * 3} n = ${i}`)}\nendselect`)), 9999);
  assert.equal(await valueOfN(t, main(repeat(1000, (i) => `s = "${`${i}`.padStart(90, 'x')}" n += s.Length`), 'string s[100]')), 90_000);
  assert.equal(await valueOfN(t, main(`${'x'.repeat(100_000)} = 4 n = ${'x'.repeat(100_000)}`, `int8 ${'x'.repeat(100_000)}`)), 4);
});

const LOG = 'string Log[50000] string name[8] function int32 F() return 7 endfunction';

test('appending to a long string takes no second copy of it', async (t) => {
  const cases = [
    ['Log = "ab" Log = Log ~ F()', '', 3],
    ['name = "x" Log = Log ~ name ~ {d03} F() ~ (name ~ F()) Log = Log ~ "," ~ Log.Length', '', 8],
    ['Log = Log ~ Slow()', 'function int32 Slow() threadsleep 5 return 10 endfunction', 2],
    ['Add(Log) Add(Log)', 'function Add(string to1) to1 = to1 ~ F() endfunction', 2],
  ];
  for (const [body, rest, length] of cases) assert.equal(await valueOfN(t, main(`${body} n = Log.Length`, `${LOG} ${rest}`)), length, body);
  const clearing = main('Log = Log ~ Clear()', `${LOG} function int32 Clear() Log = "" return 1 endfunction`);
  await dscFails(['check', project(t, clearing)], 1, /:4:1: error: .*bytes of RAM[^]*a copy of 50000 bytes/);
});

test('coverage does not change whether a program fits', async (t) => {
  const programs = [
    main('Log = Log ~ 1 n = 1', LOG),
    main('name = name ~ "x" n = 1', 'int8 big[96000] string name[1500]'),
    main(`${repeat(40_000, () => 'm += 1')}\nn = 1`, 'int32 m'),
    main('Add(name) n = 1', `${LOG} function Add(string s) s = "x" ~ s endfunction function Unused() Add(Log) endfunction`),
  ];
  for (const source of programs) {
    const cwd = project(t, source, { 'tests/t.dsi': 'function test_runs() threadsleep 1000 test.Equal(n, 1) endfunction' });
    await dscOk(['test', '--lcov', 'lcov.info', '-Wno-all'], { cwd });
    assert.match(fs.readFileSync(path.join(cwd, 'lcov.info'), 'utf8'), /^DA:4,1$/m);
  }
});

test('an equation that finds no memory for its braces is a fault, and not silently false', async (t) => {
  const rules = repeat(80, (i) => `string r${i}[6]`);
  const source = main(repeat(80, (i) => `r${i} = "{R1}" n += r${i}.BooleanEval()`), `flint8 f[16384] int8 filler[97600]\n${rules}`);
  const { stderr } = await dscFails(['run', project(t, source), '--virtual', '-Wno-all'], 1, /no memory is left to watch an equation's braces/);
  assert.equal(stderr.match(/no memory/g).length, 1);
});

test('floods of errors, huge files and huge sites end quickly', async (t) => {
  await dscFails(['check', project(t, main(repeat(5000, (i) => `v${i}x = 1`)))], 1, /^4900 more errors are not shown$/m);
  await dscFails(['check', project(t, Buffer.alloc(17 << 20, ' '))], 1, /larger than the limit of 16 MiB/);
  const half = `; ${'x'.repeat(2 << 20)}\n`;
  await dscFails(['fmt', project(t, half + half)], 1, /larger than the limit of 4 MiB/);
  const { stderr } = await dscFails(['check', project(t, half, { 'app.dsj': '{"files": ["app.dsi", "b.dsi"]}', 'b.dsi': half + main('') })], 1, /b\.dsi:1:1: .*limit of 4 MiB/);
  assert.equal(stderr.match(/error:/g).length, 1);
  await dscFails(['check', project(t, main(''), { 'dsc.json': '['.repeat(100_000) })], 1, /dsc\.json/);
  await dscFails(['check', project(t, main(''), Object.fromEntries(Array.from({ length: 5000 }, (_, i) => [`web/${i}.txt`, ''])))], 1, /at most \d+ files/);
});
