// The npm package beside the native build: its start, its VM, its language server and its size.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { controller } from './support/controller.mjs';
import { DSC, ROOT, writeFiles } from './support/harness.mjs';
import { bestTimes, geometricMean, output, printTable, scratch } from './support/measure.mjs';
import { COMPUTING, OTHERS, runArguments } from './support/workloads.mjs';

const folder = path.join(path.dirname(DSC), 'npm');
const script = path.join(folder, 'bin/dsc.cjs');

/** @param {string[]} words */
const inBothBuilds = (words) => [[DSC, ...words], [process.execPath, script, ...words]];

/** Times both builds, and in the same turns an empty program in each. @param {string[]} words */
function timeRun(words) {
  const commands = inBothBuilds(words);
  assert.equal(output(commands[1]), output(commands[0]), `${words[1]} must give the same result`);
  const empty = inBothBuilds(['run', path.join(scratch, 'empty.dsi'), '--board', 'dS2824', '--virtual', '--dump']);
  return bestTimes([...commands, ...empty], 1, 7);
}

writeFiles(scratch, { 'large.dsi': controller(6000).dscript, 'empty.dsi': 'int32 result thread main(const) result = 1 endthread' });
const checks = inBothBuilds(['check', path.join(scratch, 'large.dsi'), '--board', 'dS2824']);
const [nativeCheck, check, start] = bestTimes([...checks, [process.execPath, '-e', '']], 2, 10);

const runs = [...COMPUTING, ...OTHERS].map((name) => {
  const [native, wasm, nativeEmpty, empty] = timeRun(runArguments(name));
  assert.ok(wasm > empty && native > nativeEmpty, `the machine is too busy to measure ${name}`);
  return { name, native, wasm, ratio: (wasm - empty) / (native - nativeEmpty) };
});
const [{ size, unpackedSize }] = JSON.parse(output(['npm', 'pack', '--dry-run', '--json', folder]));

printTable('The npm package', ['What', 'Native, ms', 'Package, ms', 'Result'], [
  ['`dsc check` of 6,000 lines / an empty start of Node.js', nativeCheck, check, check / start],
  ...runs.map(({ name, native, wasm, ratio }) => [`${name} / native`, native, wasm, ratio]),
  ['The VM / native, geometric mean', '', '', geometricMean(runs.map(({ ratio }) => ratio))],
  ['Packed, MB', '', '', size / 1e6],
  ['Unpacked, MB', '', '', unpackedSize / 1e6],
]);

console.log('\nThe next table is of the package too.');
fs.symlinkSync(script, path.join(scratch, 'dsc'));
execFileSync(process.execPath, [path.join(ROOT, 'bench/tools.mjs')], { env: { ...process.env, DSC_BUILD: scratch }, stdio: 'inherit' });
