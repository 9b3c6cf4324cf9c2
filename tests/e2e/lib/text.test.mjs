// The numbers of text.dsi against JavaScript's.
import assert from 'node:assert/strict';
import test from 'node:test';
import { runCases, seeded } from '../../support/library_cases.mjs';

const OTHERWISE = 77;
const fits = (big) => BigInt.asIntN(32, big) === big;

test('numbers are printed and read back in every base', async (t) => {
  const random = seeded();
  const values = [0, -1, 2 ** 31 - 1, -(2 ** 31), ...Array.from({ length: 66 }, random.integer)];
  const cases = values.flatMap((value) => [2, 10, 36, 2 + random.below(35)].map((base) => ({ value, base })));
  const results = await runCases(t, ['text'], 'string S[40]', cases.map(({ value, base }) => `
    S = ""  TextAppendBase(S, 0x${(value >>> 0).toString(16)}, ${base})  Say(S)  Say(TextToBase(S, ${base}, ${OTHERWISE}))
    S = ""  TextAppendUnsigned(S, 0x${(value >>> 0).toString(16)}, ${base})  Say(S)  Say(TextToUnsigned(S, ${base}, ${OTHERWISE}))`));
  assert.deepEqual(results, cases.map(({ value, base }) => [value.toString(base), `${value}`, (value >>> 0).toString(base), `${value}`].map((text) => text.toUpperCase())));
});

test('decimals are rounded exactly, or refused if they do not fit', async (t) => {
  const random = seeded();
  const digits = (most) => random.list(most, () => random.pick('0012345599')).join('');
  const cases = Array.from({ length: 1000 }, () => {
    const [sign, whole, fraction] = [random.pick(['', '-', '+']), random.pick([`0${digits(11)}`, '214748364', '429496729']), digits(12)];
    const [exponent, places] = [random.pick([0, 0, random.below(25) - 12]), random.below(4)];
    const shift = exponent + places - fraction.length;
    const unit = 10n ** BigInt(Math.max(-shift, 0));
    const rounded = ((BigInt(whole + fraction) * 10n ** BigInt(Math.max(shift, 0)) * 2n + unit) / (2n * unit)) * BigInt(`${sign}1`);
    return { text: `${sign}${whole}.${fraction}${exponent ? `e${exponent}` : ''}`, places, want: fits(rounded) ? rounded : OTHERWISE };
  });
  const results = await runCases(t, ['text'], '', cases.map(({ text, places }) => `Say(TextToDecimal("${text}", ${places}, ${OTHERWISE}))`));
  cases.forEach(({ text, places, want }, i) => assert.equal(results[i][0], `${want}`, `${text} to ${places} places`));
});
