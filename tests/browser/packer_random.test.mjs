// In random pages, each value comes back from Chromium as the same text or the packer warned. None
// runs, and none adds a command. PAGES=200 tries more of them, and SEED=7 other ones.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { newProfile, startBrowser } from '../support/browser.mjs';
import { project } from '../support/dsc.mjs';
import { diagnosticsOf } from '../support/packer.mjs';
import { HELPERS, VARIABLES, randomFragment, randomSource, randomValue } from '../support/random_page.mjs';

const [FIRST_SEED, PAGES] = [process.env.SEED ?? 1, process.env.PAGES ?? 12].map(Number);
const FRAGMENTS = 50;
const HEAD = ['<!doctype html><script src="helpers.js"></script><body>'];
const PROGRAM = `${VARIABLES.map((name) => `string ${name}[120]`).join('\n')}
string Room[120] int32 Level int32 Heater thread main(const) endthread`;

function randomPage(seed) {
  const random = randomSource(seed);
  const fragments = Array.from({ length: FRAGMENTS }, (_, id) => randomFragment(random, id));
  const values = Object.fromEntries(VARIABLES.map((name) => [name, randomValue(random)]));
  return { seed, name: `${seed}.htm`, fragments, values, text: [...HEAD, ...fragments.map(({ text }) => text)].join('\n') };
}

test('a value stays the same text or draws a warning, and never runs or adds a command', async (t) => {
  const pages = Array.from({ length: PAGES }, (_, i) => randomPage(FIRST_SEED + i));
  const site = (some) => project(t, PROGRAM, {
    'dsc.json': '{"board": "dS2824", "expose": ["Heater", "Room", "Level"]}',
    'web/helpers.js': HELPERS,
    'web/index.htm': '',
    ...Object.fromEntries(some.map(({ name, text }) => [`web/${name}`, text])),
  });
  const board = await startBoard(t, { project: site(pages) });
  const tab = await newProfile(await startBrowser(t));
  let compared = 0;
  for (const page of pages) {
    const warnings = (await diagnosticsOf(site([page]))).filter(({ file, code }) => path.basename(file) === page.name && code === 'web-context');
    const sure = page.fragments.filter(({ id }) => !warnings.some(({ line }) => line === HEAD.length + 1 + id));
    await board.set(...Object.entries(page.values).map(([name, value]) => `${name}=${value}`));
    await tab.goto(`${board.url}/${page.name}`);
    const { seen, hasRun, strays } = await tab.evaluate(`collect(${JSON.stringify(sure.map(({ id }) => id))})`);
    const about = `SEED=${page.seed} PAGES=1`;
    assert.deepEqual({ about, hasRun, strays, heater: await board.get('Heater') }, { about, hasRun: false, strays: 0, heater: 0 });
    for (const fragment of page.fragments) {
      const { id, text, variable, mayWarn } = fragment;
      if (sure.includes(fragment)) assert.deepEqual({ about, text, value: seen[id] }, { about, text, value: page.values[variable] });
      else assert.ok(mayWarn, `${about}: a needless warning about ${text}`);
    }
    compared += sure.length;
  }
  assert.ok(compared > (PAGES * FRAGMENTS) / 2, `only ${compared} values were compared`);
});
