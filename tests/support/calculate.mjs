// Calling the dScript library with many rows of numbers, to compare its answers with JavaScript's.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, dscOk, project } from './dsc.mjs';

export const LARGEST = 2 ** 31 - 1;
export const NOT_A_NUMBER = -(2 ** 31);
const ROWS_IN_A_PROGRAM = 4000;

export const librarySource = (names) => names.map((name) => fs.readFileSync(path.join(ROOT, 'lib', `${name}.dsi`), 'utf8')).join('\n');

const literal = (value) => (typeof value === 'string' ? `"${value}"` : `0x${(value >>> 0).toString(16)}`);

// For each row, runs `run` with the row's values as a, b, c and so on, and gives the text of each
// expression in `show`. `declare` stands at the top level, so its variables last from row to row.
export async function calculateText(t, { libraries, declare = '', run = '', show, rows }) {
  const parameters = rows[0].map((value, i) => `${typeof value === 'string' ? 'string' : 'int32'} ${'abcdefgh'[i]}`);
  const answers = [];
  for (let at = 0; at < rows.length; at += ROWS_IN_A_PROGRAM) {
    const folder = project(t, `${librarySource(libraries)}
      ${declare}
      function Row(${parameters.join(', ')})
          ${run}
          ${show.map((expression) => `console.Write(${expression} ~ "|")`).join('\n')}
          console.Write({c} 10)
      endfunction
      thread main(const)
          ${rows.slice(at, at + ROWS_IN_A_PROGRAM).map((row) => `Row(${row.map(literal).join(', ')})`).join('\n')}
      endthread`);
    const { stderr } = await dscOk(['run', folder, '--virtual', '-Wno-all']);
    answers.push(...stderr.split('\n').slice(0, -1).map((line) => line.split('|').slice(0, -1)));
  }
  assert.equal(answers.length, rows.length);
  return answers;
}

export const calculate = async (t, job) => (await calculateText(t, job)).map((answer) => answer.map(Number));

// Each key of `expected` is an expression, and its value works out the exact answer to a row.
export async function assertAnswers(t, job, expected) {
  const answers = await calculateText(t, { ...job, show: Object.keys(expected) });
  job.rows.forEach((row, i) => Object.entries(expected).forEach(([expression, answerTo], column) => {
    const wanted = answerTo(...row);
    const text = String(typeof wanted === 'boolean' ? Number(wanted) : wanted);
    if (answers[i][column] !== text) assert.fail(`${expression} of ${row.join(', ')} is ${answers[i][column]}, not ${text}`);
  }));
}

// The same numbers at each run, unless SEED asks for others.
export function randomNumbers() {
  let state = BigInt(process.env.SEED ?? 1);
  const bits = () => {
    state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
    return Number(state >> 32n) | 0;
  };
  const between = (low, high) => low + Math.floor(((bits() >>> 0) / 2 ** 32) * (high - low + 1));
  // Each length in bits is as likely as another.
  const anySize = () => bits() >> between(0, 31);
  return { bits, between, anySize, positive: () => Math.min(Math.abs(anySize()), LARGEST) || 1, pick: (list) => list[between(0, list.length - 1)] };
}

export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

export const combinations = (...lists) => lists.reduce((rows, list) => rows.flatMap((row) => list.map((value) => [...row, value])), [[]]);

export const halves = (big) => [Number(BigInt.asIntN(32, big >> 32n)), Number(BigInt.asIntN(32, big))];

export const joined = (high, low) => (BigInt(high) << 32n) + BigInt(low >>> 0);

export const absolute = (big) => (big < 0n ? -big : big);

export const saturated = (value) => Math.max(-LARGEST, Math.min(Number(value), LARGEST));

// Halves go away from zero.
export function roundedQuotient(top, bottom) {
  const size = (2n * absolute(top) + absolute(bottom)) / (2n * absolute(bottom));
  return top < 0n === bottom < 0n ? size : -size;
}
