// Random programs give the reference's results, with and without optimisation, under both
// dispatchers. PROGRAMS=5000 tries more of them.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { BUILD, DSC, launch, temporaryFolder, writeFiles } from '../support/dsc.mjs';
import { randomProgram } from '../support/random_program.mjs';

const WAYS = [[DSC], [DSC, '-O0'], [path.join(BUILD, 'tests/dsc-switch')]];

test('random programs give the same results every way', async (t) => {
  const folder = temporaryFolder(t);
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
  }
});
