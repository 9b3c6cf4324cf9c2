// The size of bytecode and the speed of the compiler, against luac.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { controller } from './support/controller.mjs';
import { DSC } from './support/harness.mjs';
import { bestTimes, output, peakMemory, printTable, scratch } from './support/measure.mjs';

/** @param {number} lines */
function measure(lines) {
  const [dsi, lua, compiled, bundle] = ['dsi', 'lua', 'luac', 'dsz'].map((extension) => path.join(scratch, `controller.${extension}`));
  const sources = controller(lines);
  fs.writeFileSync(dsi, sources.dscript);
  fs.writeFileSync(lua, sources.lua);
  const dsc = (/** @type {string[]} */ ...args) => [DSC, ...args, dsi, '--board', 'dS2824', '-Werror'];
  assert.equal(JSON.parse(output(dsc('run', '--virtual', '--dump'))).result, Number(output(['lua5.4', lua])));
  const [check, build, luac] = bestTimes([dsc('check'), dsc('build', '-o', bundle), ['luac5.4', '-s', '-o', compiled, lua]], 30, 5);
  const size = Number(/program +(\d+)/.exec(output(dsc('build', '-o', bundle)))?.[1]);
  return [lines, size, size / fs.statSync(compiled).size, luac, check / luac, build / luac, peakMemory(dsc('build', '-o', bundle))];
}

printTable('The generated controller', ['Lines', 'program.dsb, bytes', 'Size / luac -s', 'luac, ms', 'check / luac', 'build / luac', 'build, MB'], [2000, 20_000].map(measure));
