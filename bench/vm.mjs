// Each workload on the virtual board, against Lua 5.4 and LuaJIT's interpreter. Arguments name some to run alone.
import assert from 'node:assert/strict';
import { DSC } from './support/harness.mjs';
import { cpuTimes, geometricMean, output, printTable, range } from './support/measure.mjs';
import { COMPUTING, OTHERS, runArguments, workloadFile } from './support/workloads.mjs';

const ROUNDS = 3;
const TURNS = 4;

/** LuaJIT lacks `//` and bitwise operators, so it runs only these, some in a form of their own. @type {Record<string, string>} */
const LUAJIT = { arrays: 'lua', calls: 'lua', checksum: 'jit.lua', globals: 'jit.lua', states: 'lua', strings: 'lua', threads: 'lua' };

/** These twins can also hand their work to `tonumber` or to 64-bit integers, which dScript lacks. */
const SHORTCUTS = ['numbers', 'fixed'];

/** Gives dsc's command, its twin's, and then that of a second peer if there is one. @param {string} name */
function commandsOf(name) {
  const lua = ['lua5.4', workloadFile(`${name}.lua`)];
  const commands = [[DSC, ...runArguments(name)], lua];
  if (name in LUAJIT) commands.push(['luajit', '-joff', workloadFile(`${name}.${LUAJIT[name]}`)]);
  if (SHORTCUTS.includes(name)) commands.push([...lua, 'shortcut']);
  const [ours, ...theirs] = commands.map(output);
  for (const result of theirs) assert.equal(Number(result), JSON.parse(ours).result, `${name} must give the same result`);
  return commands;
}

const all = [...COMPUTING, ...OTHERS];
const names = process.argv.length > 2 ? process.argv.slice(2) : all;
const unknown = names.find((name) => !all.includes(name));
if (unknown !== undefined) {
  console.error(`There is no workload '${unknown}'. There are ${all.join(', ')}.`);
  process.exit(2);
}

const commands = names.map(commandsOf);
const rounds = Array.from({ length: ROUNDS }, () => commands.map((sides) => cpuTimes(sides, TURNS)));

/** The times of one side in each round. @param {string} name @param {number} side */
const timesOf = (name, side) => rounds.map((round) => round[names.indexOf(name)][side]);

/** @param {string} name */
const ratiosOf = (name, side = 0, peer = 1) => timesOf(name, side).map((time, round) => time / timesOf(name, peer)[round]);

/** @param {string} name */
const rowOf = (name) => [name, Math.min(...timesOf(name, 0)), Math.min(...timesOf(name, 1)), range(ratiosOf(name)), name in LUAJIT ? range(ratiosOf(name, 2)) : ''];

/** @param {string[]} group */
const chosen = (group) => group.filter((name) => names.includes(name));

/** @param {string} title @param {(ratios: number[]) => number} summarise */
function summaryRow(title, summarise) {
  const byRound = rounds.map((_, round) => summarise(chosen(COMPUTING).map((name) => ratiosOf(name)[round])));
  return [title, '', '', range(byRound), ''];
}

const headings = ['Workload', 'dsc, ms', 'Lua 5.4, ms', 'dsc / Lua', 'luajit -joff / Lua'];
if (chosen(COMPUTING).length > 0) {
  printTable('Computing', headings, [
    ...chosen(COMPUTING).map(rowOf),
    summaryRow('geometric mean (target 0.45)', geometricMean),
    summaryRow('worst (target 0.7)', (ratios) => Math.max(...ratios)),
  ]);
}
if (chosen(OTHERS).length > 0) printTable('Strings and threads', headings, chosen(OTHERS).map(rowOf));
if (chosen(SHORTCUTS).length > 0) {
  printTable('Where Lua takes a shortcut', ['Workload', 'dsc / Lua'], chosen(SHORTCUTS).map((name) => [name, range(ratiosOf(name, 0, 2))]));
}
