// Each workload on the virtual board, against Lua 5.4 and LuaJIT's interpreter.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { DSC, ROOT } from './support/harness.mjs';
import { bestTimes, output, printTable } from './support/measure.mjs';

const folder = path.join(ROOT, 'bench/workloads');

/** LuaJIT lacks `//` and bitwise operators, so some workloads have a form for it. @param {string} name */
function measure(name) {
  const [dscript, lua, special] = ['dsi', 'lua', 'jit.lua'].map((extension) => path.join(folder, `${name}.${extension}`));
  const commands = [[DSC, 'run', dscript, '--board', 'dS2824', '--virtual', '--dump'], ['lua5.4', lua], ['luajit', '-joff', fs.existsSync(special) ? special : lua]];
  const [ours, ...theirs] = commands.map(output);
  assert.deepEqual(theirs.map(Number), Array(2).fill(JSON.parse(ours).result), `${name} must give the same result`);
  const times = bestTimes(commands, 2);
  return { name, times, ratios: [times[0] / times[1], times[2] / times[1]] };
}

const results = fs.readdirSync(folder).filter((name) => name.endsWith('.dsi')).map((name) => measure(path.basename(name, '.dsi')));
const mean = (/** @type {number} */ i) => results.reduce((product, { ratios }) => product * ratios[i], 1) ** (1 / results.length);
printTable('Run time', ['Workload', 'dsc, ms', 'Lua 5.4, ms', 'dsc / Lua', 'luajit -joff / Lua'], [
  ...results.map(({ name, times, ratios }) => [name, times[0], times[1], ...ratios]),
  ['geometric mean', '', '', mean(0), mean(1)],
]);
