// Follows each recipe of the cookbook as the page says to.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, dscOk, temporaryFolder, writeFiles } from '../../support/dsc.mjs';

const RECIPES = fs.readFileSync(path.join(ROOT, 'docs/cookbook.md'), 'utf8').split(/^## /m).slice(1);
const blocksOf = (recipe, kind) => [...recipe.matchAll(new RegExp(`^\`\`\`${kind}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => code);

async function follow(t, recipe, board = 'dS2824') {
  const [programs, tests] = ['dscript', 'dscript-test'].map((kind) => blocksOf(recipe, kind));
  assert.deepEqual([programs.length, tests.length], [1, 1]);
  const cwd = path.join(temporaryFolder(t), 'demo');
  await dscOk(['new', cwd, '--board', board]);
  fs.rmSync(path.join(cwd, 'webpage/index.htm'));
  const unwanted = /delete `(\w+)` from `ports.dsi`/.exec(recipe)?.[1];
  const ports = fs.readFileSync(path.join(cwd, 'ports.dsi'), 'utf8').split('\n').filter((line) => !unwanted || line.split(' ')[1] !== unwanted);
  writeFiles(cwd, { 'demo.dsi': programs[0], 'tests/lamp.dsi': tests[0], 'ports.dsi': ports.join('\n') });
  const libraries = /`dsc add ([\w ]+)`/.exec(recipe)?.[1].split(' ');
  if (libraries) await dscOk(['add', ...libraries], { cwd });
  await dscOk(['check', '-Werror'], { cwd });
  assert.match((await dscOk(['test', '-Werror'], { cwd })).stdout, /^1 passed, 0 failed$/m);
}

for (const recipe of RECIPES) {
  test(`the recipe "${recipe.split('\n')[0]}" builds without a warning and passes its test`, (t) => follow(t, recipe));
}

test('on each board of the analogue table, half the counts give half the range', async (t) => {
  const recipe = RECIPES.find((text) => text.startsWith('Read volts'));
  const rows = [...recipe.matchAll(/^\| (.+) \| `(.+)` \| 0 to (.+) V \| `(.+)` \|$/gm)];
  assert.equal(rows.length, 4);
  for (const [, boards, declaration, volts, formula] of rows) {
    const changed = recipe.replace(/^flexport .*/m, declaration).replace(/Millivolts = .*/, `Millivolts = ${formula}`)
      .replace('Probe, 2048', `Probe, ${volts === '3.3' ? 512 : 2048}`).replace('Millivolts, 2500', `Millivolts, ${Math.round(volts * 500)}`);
    for (const board of boards.split(', ')) await follow(t, changed, board);
  }
});
