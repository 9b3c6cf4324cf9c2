// math.dsi against BigInt where it is exact, and against Math within the errors that its manual states.
import assert from 'node:assert/strict';
import test from 'node:test';
import {
  LARGEST, NOT_A_NUMBER, assertAnswers, calculate, combinations, halves, joined, randomNumbers, roundedQuotient, saturated, times,
} from '../../support/calculate.mjs';

const libraries = ['math'];
const SCALE_LIMIT = 1e6;
const SCALES = [1, 2, 7, 10, 100, 1000, 10000, 65536, 100000, 999999, SCALE_LIMIT];
const EDGES = [NOT_A_NUMBER, 0, ...[1, 2, 3, 46341, 65535, 65536, 2 ** 30, LARGEST - 1, LARGEST].flatMap((value) => [value, -value])];
const random = randomNumbers();

const quotient = (top, bottom) => (bottom === 0n ? NOT_A_NUMBER : saturated(roundedQuotient(top, bottom)));

// Passes MathNotANumber on, and otherwise works in BigInt.
const exactly = (count, work) => (...row) => (row.slice(0, count).includes(NOT_A_NUMBER) ? NOT_A_NUMBER : work(...row.map(BigInt)));

function nearestRoot(square) {
  if (square < 0n) return NOT_A_NUMBER;
  const guess = BigInt(Math.floor(Math.sqrt(Number(square))));
  return saturated([guess, guess + 1n].find((root) => (2n * root + 1n) ** 2n > 4n * square));
}

test('functions of two whole numbers are exact', async (t) => {
  const rows = [...combinations(EDGES, EDGES), ...times(1500, () => [random.anySize(), random.anySize()])];
  const dividing = (work) => exactly(2, (a, b) => (b ? work(Number(a), Number(b)) : NOT_A_NUMBER));
  await assertAnswers(t, { libraries, rows }, {
    'Abs(a)': (a) => saturated(Math.abs(a)),
    'SignOf(a)': (a) => Math.sign(a),
    'Min(a, b)': Math.min,
    'Max(a, b)': Math.max,
    'HighestBit(a)': (a) => 31 - Math.clz32(a),
    'DivideRounded(a, b)': exactly(2, quotient),
    'DivideFloor(a, b)': dividing((a, b) => Math.floor(a / b)),
    'DivideCeiling(a, b)': dividing((a, b) => Math.ceil(a / b)),
    'Modulo(a, b)': dividing((a, b) => ((a % b) + b) % b),
    'FixedAdd(a, b)': exactly(2, (a, b) => saturated(a + b)),
    'FixedSubtract(a, b)': exactly(2, (a, b) => saturated(a - b)),
    'FixedSqrt(a, b)': exactly(2, (a, b) => (b > 0n ? nearestRoot(a * b) : NOT_A_NUMBER)),
    'FixedHypot(a, b)': exactly(2, (a, b) => nearestRoot(a * a + b * b)),
  });
});

test('shifts and whole powers are exact', async (t) => {
  const rows = combinations([...EDGES, 10, -7, 1290, 1291, ...times(15, random.anySize)], [...times(69, (i) => i - 34), LARGEST, -LARGEST, NOT_A_NUMBER]);
  const within = (count, limit) => BigInt(Math.max(-limit, Math.min(Number(count), limit)));
  await assertAnswers(t, { libraries, rows }, {
    'ShiftRightLogical(a, b)': (a, b) => (b > 0 ? Math.floor((a >>> 0) / 2 ** b) : a),
    'TimesPowerOfTwo(a, b)': exactly(2, (a, b) => quotient(a << (40n + within(b, 40)), 1n << 40n)),
    'WholePower(a, b)': exactly(2, (a, b) => (b < 0n ? NOT_A_NUMBER : saturated(a ** within(b, 35)))),
  });
});

test('products are divided exactly', async (t) => {
  const few = EDGES.filter((value) => ![3, 46341, 65535].includes(Math.abs(value)));
  const rows = [...combinations(few, few, few), ...times(5000, () => times(3, random.anySize))];
  await assertAnswers(t, { libraries, rows }, {
    'Clamp(a, b, c)': (a, b, c) => Math.min(Math.max(a, b), c),
    'MulDiv(a, b, c)': exactly(3, (a, b, c) => quotient(a * b, c)),
    'FixedMultiply(a, b, c)': exactly(3, (a, b, c) => (c > 0n ? quotient(a * b, c) : NOT_A_NUMBER)),
    'FixedDivide(a, b, c)': exactly(3, (a, b, c) => (c > 0n ? quotient(a * c, b) : NOT_A_NUMBER)),
  });
});

test('a range is mapped exactly', async (t) => {
  const rows = times(4000, (i) => times(5, () => (i % 2 ? random.pick(EDGES) : random.anySize())));
  await assertAnswers(t, { libraries, rows }, {
    'MapRange(a, b, c, d, e)': exactly(5, (value, fromLow, fromHigh, toLow, toHigh) => {
      if ([value - fromLow, fromHigh - fromLow, toHigh - toLow].some((gap) => Math.abs(Number(gap)) > LARGEST)) return NOT_A_NUMBER;
      return quotient(toLow * (fromHigh - value) + toHigh * (value - fromLow), fromHigh - fromLow);
    }),
  });
});

test('64-bit arithmetic is exact', async (t) => {
  const few = [NOT_A_NUMBER, -1, 0, 1, LARGEST];
  const anyWide = () => halves(joined(random.bits(), random.bits()) >> BigInt(random.between(0, 63)));
  const rows = [...combinations(few, few, few, few), ...times(1500, () => [...anyWide(), ...anyWide()])];
  const after = (work) => (a, b, c, d) => halves(work(joined(a, b), joined(c, d), BigInt(c), BigInt(d))).join(' ');
  const run = `Left[0] = a  Left[1] = b  Right[0] = c  Right[1] = d
    ${['Sum', 'Difference', 'Counted', 'Product'].map((name) => `${name}[0] = a  ${name}[1] = b`).join('\n')}
    WideAdd(Sum, Right)  WideSubtract(Difference, Right)  WideAddNumber(Counted, d)  WideAddProduct(Product, c, d)`;
  const declare = 'int32 Left[2]  int32 Right[2]  int32 Sum[2]  int32 Difference[2]  int32 Counted[2]  int32 Product[2]';
  await assertAnswers(t, { libraries, declare, run, rows }, {
    'Sum[0] ~ " " ~ Sum[1]': after((left, right) => left + right),
    'Difference[0] ~ " " ~ Difference[1]': after((left, right) => left - right),
    'Counted[0] ~ " " ~ Counted[1]': after((left, right, c, d) => left + d),
    'Product[0] ~ " " ~ Product[1]': after((left, right, c, d) => left + c * d),
    'WideCompare(Left, Right)': (a, b, c, d) => Math.sign(Number(joined(a, b) - joined(c, d))),
    'WideDivide(Left, d)': (a, b, c, d) => (d === NOT_A_NUMBER ? d : quotient(joined(a, b), BigInt(d))),
    'WideSqrt(Left)': (a, b) => nearestRoot(joined(a, b)),
  });
});

// A row is the operands and then the scale. `truth` gives the real result, or NaN outside the domain,
// and `further` the error that it may have beyond one count.
async function assertNear(t, rows, functions) {
  const answers = await calculate(t, { libraries, rows, show: Object.keys(functions) });
  Object.entries(functions).forEach(([expression, [truth, further = () => 0]], column) => {
    let worst = 0;
    rows.forEach((row, i) => {
      const scale = row.at(-1);
      const real = row.includes(NOT_A_NUMBER) || scale < 1 || scale > SCALE_LIMIT ? NaN : truth(...row);
      const got = answers[i][column];
      const reached = saturated(real * scale) / scale;
      const share = Math.abs(got - reached * scale) / (1 + further(reached, ...row) * scale);
      const isRight = Number.isNaN(real) ? got === NOT_A_NUMBER : got !== NOT_A_NUMBER && share < 1;
      if (!isRight) assert.fail(`${expression} of ${row.join(', ')} is ${got}, not ${real * scale}`);
      worst = Math.max(worst, share || 0);
    });
    t.diagnostic(`${expression} uses ${worst.toFixed(2)} of its bound`);
  });
}

const anyScale = () => (random.between(0, 2) ? random.pick(SCALES) : SCALE_LIMIT);
const ofReal = (work) => (value, scale) => work(value / scale);
const inDegrees = (radians) => (radians * 180) / Math.PI;
const logarithm = (work) => ofReal((x) => (x > 0 ? work(x) : NaN));
const relative = (result) => Math.abs(result) * 2e-8;

// The edges, every size of number, and an even spread from -reach to reach.
const rowsReaching = (reach) => [
  ...combinations(EDGES, [...SCALES, 0, -1, SCALE_LIMIT + 1, LARGEST]),
  ...times(1000, () => [random.anySize(), anyScale()]),
  ...times(2000, anyScale).map((scale) => [random.between(-reach * scale, reach * scale), scale]),
];
const rowsAround = (points) => SCALES.flatMap((scale) => combinations(points, [-2, -1, 0, 1, 2]).map(([point, step]) => [point * scale + step, scale]));

test('logarithms, exponentials and hyperbolic functions keep within their errors', async (t) => {
  await assertNear(t, [...rowsReaching(23), ...rowsAround([-1, 1, 2, 10, 32])], {
    'FixedLog(a, b)': [logarithm(Math.log)],
    'FixedLog10(a, b)': [logarithm(Math.log10)],
    'FixedExp(a, b)': [ofReal(Math.exp), relative],
    'FixedSinh(a, b)': [ofReal(Math.sinh), relative],
    'FixedCosh(a, b)': [ofReal(Math.cosh), relative],
    'FixedTanh(a, b)': [ofReal(Math.tanh)],
  });
});

test('sines, cosines and tangents keep within their errors', async (t) => {
  const radians = (degrees, scale) => ((degrees % (360 * scale)) / scale / 180) * Math.PI;
  await assertNear(t, [...rowsReaching(360), ...rowsAround([-270, -90, 30, 45, 90, 180, 270, 360])], {
    'FixedSin(a, b)': [(...row) => Math.sin(radians(...row))],
    'FixedCos(a, b)': [(...row) => Math.cos(radians(...row))],
    'FixedTan(a, b)': [(a, b) => (Math.abs(a) % (180 * b) === 90 * b ? NaN : Math.tan(radians(a, b))), (result) => result ** 2 * 4e-9],
  });
});

test('inverse functions keep within their errors', async (t) => {
  await assertNear(t, [...rowsReaching(1), ...rowsAround([-1, 1])], {
    'FixedAsin(a, b)': [ofReal((x) => inDegrees(Math.asin(x)))],
    'FixedAcos(a, b)': [ofReal((x) => inDegrees(Math.acos(x)))],
    'FixedAtan(a, b)': [ofReal((x) => inDegrees(Math.atan(x)))],
  });
});

test('pi and the conversions of angles keep within their errors', async (t) => {
  const billionth = (result) => Math.abs(result) * 1e-9;
  await assertNear(t, [...SCALES, 0, SCALE_LIMIT + 1].map((scale) => [scale]), { 'FixedPi(a)': [() => Math.PI] });
  await assertNear(t, [...EDGES, ...times(500, random.anySize)].map((angle) => [angle, 1]), {
    'FixedRadians(a)': [(degrees) => (degrees * Math.PI) / 180, billionth],
    'FixedDegrees(a)': [inDegrees, billionth],
  });
});

test('functions of two operands keep within their errors', async (t) => {
  const rows = [
    ...combinations(EDGES, EDGES, [0, 1, 10, SCALE_LIMIT]),
    ...times(2000, () => [random.anySize(), random.anySize(), anyScale()]),
    ...times(2000, anyScale).map((scale) => [random.positive(), random.between(-3 * scale, 3 * scale), scale]),
    ...times(1000, anyScale).map((scale) => [random.between(-4 * scale, 4 * scale), random.between(-20, 20) * scale, scale]),
    ...times(500, () => [SCALE_LIMIT + random.between(-5000, 5000), random.bits(), SCALE_LIMIT]),
  ];
  await assertNear(t, rows, {
    'FixedLogRatio(a, b, c)': [(a, b) => (a > 0 && b > 0 ? Math.log(a / b) : NaN)],
    'FixedAtan2(a, b, c)': [(y, x) => inDegrees(Math.atan2(y, x))],
    'FixedPower(a, b, c)': [
      (base, exponent, scale) => (base === 0 && exponent < 0 ? NaN : (base / scale) ** (exponent / scale)),
      (result, base, exponent, scale) => relative(result) * (1 + Math.abs(exponent / scale)),
    ],
  });
});
