// What ten times as much of each thing costs a build.
import path from 'node:path';
import { controller } from './support/controller.mjs';
import { DSC, writeFiles } from './support/harness.mjs';
import { bestTimes, peakMemory, printTable, scratch } from './support/measure.mjs';

/** @param {number} count @param {(i: number) => string} line */
const repeat = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');
const main = (/** @type {string} */ body) => `\nthread main(const)\n${body}\nendthread\n`;

/** @type {[string, number, (count: number) => Record<string, string>][]} */
const KINDS = [
  ['lines', 2000, (count) => ({ 'a.dsi': controller(count).dscript })],
  ['variables', 4000, (count) => ({ 'a.dsi': repeat(count, (i) => `int8 v${i}`) + main(repeat(count, (i) => `v${i} = 1`)) })],
  ['cases', 2000, (count) => ({ 'a.dsi': `int32 n${main(`select n\n${repeat(count, (i) => `case ${(i * 7919) % count} n = ${i % 200}`)}\nendselect`)}` })],
  ['threads', 200, (count) => ({ 'a.dsi': `int32 n\n${repeat(count, (i) => `thread T${i}(${100 + i}) n += 1 endthread`)}${main(repeat(count, (i) => `threadstart T${i}`))}` })],
  ['web files', 200, (count) => ({
    'a.dsi': repeat(count, (i) => `int8 v${i}`) + main(''),
    ...Object.fromEntries(Array.from({ length: count }, (_, i) => [`web/p${i}.htm`, `<p>~v${i}~</p><a href="p${(i + 1) % count}.htm">next</a>`])),
  })],
];

printTable('Ten times as many', ['Of', 'From', 'Time', 'Memory'], KINDS.map(([name, count, make]) => {
  const commands = [count, 10 * count].map((size) => {
    const dsj = JSON.stringify({ web: name === 'web files' ? 'web' : '', files: [{ file: 'a.dsi' }] });
    return [DSC, 'build', writeFiles(path.join(scratch, `${name}${size}`), { 'a.dsj': dsj, ...make(size) }), '--board', 'dS2824'];
  });
  const [times, memory] = [bestTimes(commands, 10), commands.map(peakMemory)];
  return [name, count, times[1] / times[0], memory[1] / memory[0]];
}));
