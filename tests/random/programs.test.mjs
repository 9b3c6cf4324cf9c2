// Random programs give the reference's results, with and without optimisation, under both
// dispatchers and in both formats of bytecode. PROGRAMS=5000 tries more of them.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { COMPUTING, runArguments } from '../../bench/support/workloads.mjs';
import { BUILD, DSC, ROOT, dscOk, launch, temporaryFolder, writeFiles } from '../support/dsc.mjs';
import { randomProgram } from '../support/random_program.mjs';

const WAYS = [[DSC], [DSC, '-O0'], [path.join(BUILD, 'tests/dsc-switch')]];

// What the listings must show between them, or the programs would prove little about phrases.
const PHRASE_KINDS = {
  'a two-byte use': /\(phrase 23\)/,
  'four steps': /^( +\d+) .*\n(\1 .*\n){3}/m,
  'a conditional jump': /^ +\d+ +J(?!UMP).*\(phrase/m,
  'a shared tail': /JUMP16 (-> \d+ +\(phrase \d+\))[^]*JUMP16 \1/,
  'a call': /CALL .*\(phrase/,
  'a built-in before another step': /^( +\d+) +BUILTIN.*\n\1 /m,
  'a write to storage': /SAVE_G.*\(phrase/,
};

// Both formats must do the same things at the same simulated times, and so must the VM with chains
// and the one that has a switch and no chains.
async function compareFormats(project, what) {
  const [chained, plain] = await Promise.all(['', '-switch'].map((vm) => launch(path.join(BUILD, `tests/compare-formats${vm}`), [project, 'dS2824']).done));
  for (const { status, stderr } of [chained, plain]) assert.deepEqual([what, status, stderr], [what, 0, '']);
  assert.equal(chained.stdout, plain.stdout, what);
  return JSON.parse(chained.stdout);
}

test('random programs give the same results every way', async (t) => {
  const folder = temporaryFolder(t);
  const unseen = new Map(Object.entries(PHRASE_KINDS));
  for (let seed = 1; seed <= Number(process.env.PROGRAMS ?? 300); seed++) {
    const { source, expected } = randomProgram(seed);
    const file = path.join(writeFiles(folder, { 'random.dsi': source }), 'random.dsi');
    await Promise.all(WAYS.map(async ([program, ...flags]) => {
      const { status, stdout, stderr } = await launch(program, ['run', file, '--virtual', '--dump', '--board', 'dS2824', '-Wno-all', ...flags]).done;
      const what = `seed ${seed}, ${path.basename(program)} ${flags}`;
      assert.deepEqual([what, status, stderr], [what, 0, '']);
      const values = JSON.parse(stdout);
      assert.deepEqual({ what, ...Object.fromEntries(Object.keys(expected).map((name) => [name, values[name]])) }, { what, ...expected });
    }));
    await compareFormats(file, `seed ${seed}`);
    const listing = unseen.size ? (await dscOk(['disasm', file, '--board', 'dS2824', '-Wno-all'])).stdout : '';
    for (const [kind, pattern] of unseen) if (pattern.test(listing)) unseen.delete(kind);
  }
  assert.deepEqual([...unseen.keys()], []);
});

for (const project of ['lib', 'examples/relay-controller', 'tests/fixtures/format-bytecode-2']) {
  test(`${project} and its tests do the same at the same times in both formats`, async () => {
    const { plain, compact, instructions } = await compareFormats(path.join(ROOT, project), project);
    assert.ok(compact < plain && instructions > 100, `${compact} of ${plain} bytes, ${instructions} instructions`);
  });
}

for (const name of COMPUTING) {
  test(`the workload ${name} does the same at the same times with and without chains`, async () => {
    assert.ok((await compareFormats(runArguments(name)[1], name)).instructions > 100_000);
  });
}
