// The thermistors and the dew point of the manual, as they are printed there, against JavaScript's.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { NOT_A_NUMBER, assertAnswers, calculate, combinations, times } from '../../support/calculate.mjs';
import { ROOT } from '../../support/dsc.mjs';

const STATED_ERROR = 0.01;
const ZERO_CELSIUS = 273.15;
const manual = fs.readFileSync(path.join(ROOT, 'docs/library-numbers.md'), 'utf8');
const example = { libraries: ['math'], declare: /^### A thermistor[^]*?```dscript\n([^]*?)^thread main/m.exec(manual)[1] };

async function assertCelsius(t, call, rows, celsiusOf) {
  const answers = await calculate(t, { ...example, show: [call], rows });
  const worst = Math.max(...rows.map((row, i) => Math.abs(answers[i][0] / 100 - celsiusOf(...row))));
  assert.ok(worst <= STATED_ERROR, `${call} is out by ${worst}`);
  t.diagnostic(`${call} is within ${worst.toFixed(4)}`);
}

// Each thermistor with resistances that are 2 % apart, from 150 to -55 degrees.
function across(thermistors, celsiusOf) {
  const resistances = times(900, (i) => Math.round(5 * 1.02 ** i));
  const rows = combinations(resistances, thermistors).map((row) => row.flat());
  return rows.filter((row) => celsiusOf(...row) >= -56 && celsiusOf(...row) <= 152);
}

test('a thermistor by its beta', async (t) => {
  const celsiusOf = (ohms, ohmsAt25, beta) => 1 / (1 / 298.15 + Math.log(ohms / ohmsAt25) / beta) - ZERO_CELSIUS;
  await assertCelsius(t, 'BetaCelsius(a, b, c)', across([[1000, 3100], [10000, 3950], [100000, 4500]], celsiusOf), celsiusOf);
});

test('a thermistor by Steinhart and Hart', async (t) => {
  const celsiusOf = (ohms, a, b, c) => 1 / (a * 1e-9 + b * 1e-9 * Math.log(ohms) + c * 1e-12 * Math.log(ohms) ** 3) - ZERO_CELSIUS;
  const thermistors = [[1468000, 238300, 100700], [1129148, 234125, 87674], [827100, 208800, 80590]];
  await assertCelsius(t, 'SteinhartCelsius(a, b, c, d)', across(thermistors, celsiusOf), celsiusOf);
});

test('a count becomes ohms, and one at either end is a failed sensor', async (t) => {
  const rows = combinations([-1, 0, 1, 341, 512, 1022, 1023, 4094, 4095], [1023, 4095], [10000, 100000]);
  const ohmsOf = (count, full, fixed) => (count <= 0 || count >= full ? NOT_A_NUMBER : Math.round((fixed * count) / (full - count)));
  await assertAnswers(t, { ...example, rows }, { 'DividerOhms(a, b, c)': ohmsOf });
});

test('a dew point by Magnus', async (t) => {
  const rows = combinations(times(51, (i) => 21 * i - 450), times(31, (i) => 10 + 33 * i));
  await assertCelsius(t, 'DewPoint(a, b)', rows, (tenths, humidity) => {
    const gamma = Math.log(humidity / 1000) + (17.62 * tenths) / (2431.2 + tenths);
    return (243.12 * gamma) / (17.62 - gamma);
  });
});

test('a failed sensor gives no temperature', async (t) => {
  const calls = ['BetaCelsius(a, 10000, 3950)', 'SteinhartCelsius(a, 1129148, 234125, 87674)', 'DewPoint(215, a)', 'DewPoint(MathNotANumber, 600)'];
  await assertAnswers(t, { ...example, rows: [[0], [-1], [NOT_A_NUMBER]] }, Object.fromEntries(calls.map((call) => [call, () => NOT_A_NUMBER])));
});
