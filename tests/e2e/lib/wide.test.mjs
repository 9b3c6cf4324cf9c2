// The library's 64-bit values and doubles against DataView, and its checks against zlib's.
import assert from 'node:assert/strict';
import test from 'node:test';
import zlib from 'node:zlib';
import {
  LARGEST, NOT_A_NUMBER, absolute, assertAnswers, calculate, combinations, halves, joined, randomNumbers, roundedQuotient, saturated, times,
} from '../../support/calculate.mjs';

const libraries = ['bytes', 'float'];
const LARGEST_WIDE = 2n ** 63n - 1n;
const HALVES = [NOT_A_NUMBER, -LARGEST, -1, 0, 1, LARGEST];
const random = randomNumbers();
const view = new DataView(new ArrayBuffer(8));

const anyWide = () => halves(joined(random.bits(), random.bits()) >> BigInt(random.between(0, 63)));
const anyScale = () => random.pick([1, 10, 1000, LARGEST, 2 ** random.between(0, 30), random.positive(), random.positive()]);

function doubleOf(bits) {
  view.setBigInt64(0, bits);
  return view.getFloat64(0);
}

function bitsOf(double) {
  view.setFloat64(0, double);
  return view.getBigInt64(0);
}

// A double that is not tiny is a whole number of 2^-200, so this is exact.
const exactly = (double) => BigInt(Math.trunc(Math.max(-1e30, Math.min(double, 1e30)) * 2 ** 200));

test('64-bit values are packed and printed as DataView reads them', async (t) => {
  const rows = [...combinations(HALVES, HALVES, [0, 1]), ...times(600, (i) => [...anyWide(), i % 2])];
  const packed = (read) => (high, low, order) => {
    view.setBigInt64(0, joined(high, low), order === 1);
    return read(order === 1);
  };
  const declare = `int32 Wide[2]  int32 Back[2]  int32 Registers[5]  string Bytes[9]  string Packed[8]
    string Hex[24]  string Signed[20]  string Unsigned[20]`;
  const run = `Wide[0] = a  Wide[1] = b
    Int64Put(Bytes, 1, Wide, c)  CopyBytes(Packed, 0, Bytes, 1, 8)  BytesToHex(Hex, Packed, 8)
    Int64Get(Back, Bytes, 1, c)  Int64ToText(Signed, Back)
    Int64PutRegisters(Registers, 1, Wide, c)  Int64GetRegisters(Wide, Registers, 1, c)  Int64ToUnsignedText(Unsigned, Wide)`;
  await assertAnswers(t, { libraries, declare, run, rows }, {
    Hex: packed(() => times(8, (i) => view.getUint8(i).toString(16).toUpperCase().padStart(2, '0')).join(' ')),
    'Registers[1] ~ "," ~ Registers[2] ~ "," ~ Registers[3] ~ "," ~ Registers[4]': packed((isLittle) => times(4, (i) => view.getUint16(2 * i, isLittle))),
    Signed: packed((isLittle) => view.getBigInt64(0, isLittle)),
    Unsigned: packed((isLittle) => view.getBigUint64(0, isLittle)),
    'Int64ToNumber(Wide)': (high, low) => saturated(joined(high, low)),
  });
});

test('doubles are rounded correctly to whole numbers', async (t) => {
  const edges = [0, Number.MIN_VALUE, 0.49999999999999994, 0.5, 2.5, 21.5, LARGEST - 0.5, LARGEST + 0.5, 2 ** 32 - 0.5, 2 ** 63 - 1024, 2 ** 63, Number.MAX_VALUE, Infinity, NaN];
  const rows = [
    ...combinations(edges.flatMap((double) => [double, -double]), [-1, 0, 1, 10, LARGEST]).map(([double, scale]) => [...halves(bitsOf(double)), scale]),
    [0x7FF00000, 1, 1],
    [...halves(bitsOf((2 ** 32 + 1) / 2)), 2 ** 31 - 1],
    ...times(2048, (exponent) => [(random.bits() & 0x800FFFFF) | (exponent << 20), random.bits(), anyScale()]),
    ...times(1800, (i) => [(random.bits() & 0x800FFFFF) | (random.between(985, 1090) << 20), i % 3 ? random.bits() : 0, anyScale()]),
  ];
  const scaled = (ifNaN, work) => (high, low, scale) => {
    const double = doubleOf(joined(high, low));
    return Number.isNaN(double) || scale < 1 ? ifNaN : work(roundedQuotient(exactly(double) * BigInt(scale), 1n << 200n));
  };
  const fits = (big) => absolute(big) <= LARGEST_WIDE;
  await assertAnswers(t, { libraries, declare: 'int32 Bits[2]  int32 Wide[2]', run: 'Bits[0] = a  Bits[1] = b', rows }, {
    'DoubleToFixed(Bits, c)': scaled(NOT_A_NUMBER, saturated),
    'DoubleToInt64(Wide, Bits, c)': scaled(false, fits),
    'Wide[0] ~ "," ~ Wide[1]': scaled([NOT_A_NUMBER, 0], (big) => halves(fits(big) ? big : (LARGEST_WIDE * big) / absolute(big))),
  });
});

test('a fixed-point number becomes the double that JavaScript divides out', async (t) => {
  const rows = [...combinations(HALVES, [-1, 0, 1, 3, LARGEST]), ...times(2000, () => [random.anySize(), anyScale()])];
  await assertAnswers(t, { libraries, declare: 'int32 Bits[2]', run: 'FixedToDouble(Bits, a, b)', rows }, {
    'Bits[0] ~ "," ~ Bits[1]': (value, scale) => (value === NOT_A_NUMBER || scale < 1 ? [0x7FF80000, 0] : halves(bitsOf(value / scale))),
  });
});

test('a 64-bit number becomes the nearest double, and the even one in a tie', async (t) => {
  const ties = combinations([53n, 54n, 62n], [1n, 2n, 3n], [-1n, 0n, 1n]).map(([top, odd, step]) => halves((1n << top) + (odd << (top - 53n)) + step));
  const rows = [...[...combinations(HALVES, HALVES), ...ties].map((wide) => [...wide, 1]), ...times(2000, () => [...anyWide(), anyScale()])];
  const run = 'Wide[0] = a  Wide[1] = b  Int64ToDouble(Wide, Wide, c)';
  const answers = await calculate(t, { libraries, declare: 'int32 Wide[2]', run, show: ['Wide[0]', 'Wide[1]'], rows });
  rows.forEach(([high, low, scale], i) => {
    // The lowest bit stands for any remainder, so that Number rounds only once.
    const top = joined(high, low) << 128n;
    const nearest = Number((top / BigInt(scale)) | (top % BigInt(scale) ? 1n : 0n)) / 2 ** 128;
    assert.equal(doubleOf(joined(...answers[i])), nearest, `${joined(high, low)} / ${scale}`);
  });
});

test('checks of random bytes, whole and in two parts', async (t) => {
  const rows = times(200, () => [random.bits(), random.bits(), random.between(0, 8)]);
  const bytesOf = (high, low) => Buffer.from(Int32Array.of(high, low).buffer);
  const crc32 = (bytes) => zlib.gzipSync(bytes).subarray(-8).readInt32LE();
  const run = 'Put32(Bytes, 0, a, LittleEndian)  Put32(Bytes, 4, b, LittleEndian)';
  await assertAnswers(t, { libraries: ['bytes', 'crc'], declare: 'string Bytes[8]  const Ethernet 0x04C11DB7', run, rows }, {
    'CrcContinue(Bytes, c, 8 - c, 32, Ethernet, CrcOf(Bytes, 0, c, 32, Ethernet, -1, CrcReflected, -1), CrcReflected, -1)': (a, b) => crc32(bytesOf(a, b)),
    'CrcSumOf(Bytes, c, 8 - c, 8)': (a, b, at) => bytesOf(a, b).subarray(at).reduce((sum, byte) => (sum + byte) % 256, 0),
    'CrcSumOf(Bytes, 0, c, 32)': (a, b, count) => bytesOf(a, b).subarray(0, count).reduce((sum, byte) => sum + byte, 0),
    'CrcXorOf(Bytes, c, 8 - c)': (a, b, at) => bytesOf(a, b).subarray(at).reduce((check, byte) => check ^ byte, 0),
  });
});
