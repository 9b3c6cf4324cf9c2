// Measuring commands side by side, and printing the results.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-bench-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** @param {string[]} command */
export const output = ([program, ...args]) => execFileSync(program, args, { encoding: 'utf8', maxBuffer: Infinity });

/**
 * Has hyperfine run each command in turn, and gives its results in the same order.
 * @param {string[][]} commands @param {number} runs
 * @returns {{min: number, user: number, system: number}[]}
 */
function hyperfine(commands, runs) {
  const file = path.join(scratch, 'times.json');
  const lines = commands.map((words) => words.map((word) => `'${word}'`).join(' '));
  execFileSync('hyperfine', ['-N', '--runs', `${runs}`, '--export-json', file, ...lines], { stdio: 'ignore' });
  return JSON.parse(fs.readFileSync(file, 'utf8')).results;
}

/**
 * The best wall time of each command, in ms. They take turns, so that a busy moment hits all alike.
 * @param {string[][]} commands @param {number} runs
 */
export function bestTimes(commands, runs, rounds = 3) {
  const times = Array.from({ length: rounds }, () => hyperfine(commands, runs));
  return commands.map((_, i) => Math.min(...times.map((round) => round[i].min)) * 1000);
}

/**
 * The least CPU time, user plus system, of each command, in ms. They take turns, one run at a time.
 * @param {string[][]} commands @param {number} turns
 */
export function cpuTimes(commands, turns) {
  const times = hyperfine(Array(turns).fill(commands).flat(), 1).map(({ user, system }) => (user + system) * 1000);
  return commands.map((_, side) => Math.min(...times.filter((__, i) => i % commands.length === side)));
}

/** @param {number[]} values */
export const geometricMean = (values) => values.reduce((product, value) => product * value, 1) ** (1 / values.length);

/** The least and the greatest of some ratios, as text. @param {number[]} ratios */
export const range = (ratios) => [...new Set([Math.min(...ratios).toFixed(2), Math.max(...ratios).toFixed(2)])].join(' to ');

/** The peak resident memory of a command, in MB. @param {string[]} command */
export function peakMemory(command) {
  const { stderr } = spawnSync('time', ['-f', '%M', ...command], { encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] });
  return Number(stderr.trim().split('\n').at(-1)) / 1000;
}

/** The resident memory of a running process, in kB. @param {number | undefined} pid */
export const residentMemory = (pid) => Number(/VmRSS:\s+(\d+)/.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1]);

/** @param {string} title @param {string[]} headings @param {(string | number)[][]} rows */
export function printTable(title, headings, rows) {
  const show = (/** @type {string | number} */ cell) => (typeof cell === 'number' && !Number.isInteger(cell) ? cell.toFixed(cell < 10 ? 2 : 1) : cell);
  console.log(`\n${title}\n`);
  for (const row of [headings, headings.map(() => '---'), ...rows]) console.log(`| ${row.map(show).join(' | ')} |`);
}

/**
 * Stands in for a test's context, so that the tests' helpers can start boards.
 * @param {(context: {after: (step: () => unknown) => void}) => Promise<void>} work
 */
export async function withCleanUp(work) {
  /** @type {(() => unknown)[]} */
  const steps = [];
  try {
    await work({ after: (step) => void steps.push(step) });
  } finally {
    for (const step of steps) await step();
  }
}
