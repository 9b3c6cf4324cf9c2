// The size of bytecode and the speed of the compiler, against luac.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { controller } from './support/controller.mjs';
import { DSC } from './support/harness.mjs';
import { cpuTimes, output, peakMemory, printTable, range, scratch } from './support/measure.mjs';
import { plant } from './support/plant.mjs';

const ROUNDS = 3;
const TURNS = 30;

/** @param {typeof controller} generate @param {number} lines */
function measure(generate, lines) {
  const [dsi, lua, compiled, bundle] = ['dsi', 'lua', 'luac', 'dsz'].map((extension) => path.join(scratch, `controller.${extension}`));
  const sources = generate(lines);
  fs.writeFileSync(dsi, sources.dscript);
  fs.writeFileSync(lua, sources.lua);
  const dsc = (/** @type {string[]} */ ...args) => [DSC, ...args, dsi, '--board', 'dS2824', '-Werror'];
  assert.equal(JSON.parse(output(dsc('run', '--virtual', '--dump'))).result, Number(output(['lua5.4', lua])));
  const build = dsc('build', '-o', bundle);
  const rounds = Array.from({ length: ROUNDS }, () => cpuTimes([['luac5.4', '-s', '-o', compiled, lua], dsc('check'), build], TURNS));
  const againstLuac = (/** @type {number} */ side) => range(rounds.map((times) => times[side] / times[0]));
  const size = Number(/program +(\d+)/.exec(output(build))?.[1]);
  return [generate.name, lines, size, size / fs.statSync(compiled).size, Math.min(...rounds.map(([luac]) => luac)), againstLuac(1), againstLuac(2), peakMemory(build)];
}

printTable('The generated controllers', ['Program', 'Lines', 'program.dsb, bytes', 'Size / luac -s', 'luac, ms', 'check / luac', 'build / luac', 'build, MB'],
  [controller, plant].flatMap((generate) => [2000, 20_000].map((lines) => measure(generate, lines))));
