// json.dsi against JavaScript's JSON, in both directions.
import assert from 'node:assert/strict';
import test from 'node:test';
import { literal, runCases, seeded } from '../../support/library_cases.mjs';

const run = (t, declarations, cases) => runCases(t, ['text', 'json'], `string J[8000]  string S[200]\n${declarations}`, cases);
const CHARACTERS = [...'abcXYZ019 "\\/.[]{}:,\x01\x02\b\t\n\f\r\x1f\x7f\x80°é߿ࠀ€\ud7ff\ue000\uffff😀\u{10000}\u{10ffff}'];
const PLACES = 3;
const TYPES = { boolean: 1, number: 2, string: 3, object: 5 };
const INVALID = '-2';

function randomValue(random, depth, kind = random.below(depth ? 7 : 5)) {
  const text = (most) => random.list(most, () => random.pick(CHARACTERS)).join('');
  const inner = () => randomValue(random, depth - 1);
  return [
    () => null,
    () => random.pick([true, false]),
    () => random.integer() / 10 ** PLACES,
    () => text(8),
    () => text(40),
    () => random.list(4, inner),
    () => Object.fromEntries(random.list(4, () => [text(4), inner()])),
  ][kind]();
}

const randomDocuments = (random, count) => Array.from({ length: count }, () => randomValue(random, 3, 5 + random.below(2)));
const kindOf = (value) => (Array.isArray(value) ? 'Array' : 'Object');
const scaled = (number) => Math.round(number * 10 ** PLACES);

function writeMembers(value) {
  return Object.entries(value).map(([name, member]) => {
    const key = literal(name);
    if (member === null) return `JsonAddNull(J, ${key})`;
    if (typeof member === 'boolean') return `JsonAddBoolean(J, ${key}, ${Number(member)})`;
    if (typeof member === 'number') return `JsonAddDecimal(J, ${key}, 0x${(scaled(member) >>> 0).toString(16)}, ${PLACES})`;
    if (typeof member === 'string') return `JsonAddText(J, ${key}, ${literal(member)})`;
    return `JsonOpen${kindOf(member)}(J, ${key})\n${writeMembers(member)}\nJsonClose(J)`;
  }).join('\n');
}

test('JavaScript reads what the library writes', async (t) => {
  const documents = randomDocuments(seeded(), 200);
  const results = await run(t, '', documents.map((value) => `JsonStart${kindOf(value)}(J)\n${writeMembers(value)}\nSay(JsonFinish(J))  Say(J)`));
  results.forEach(([isWhole, json], i) => assert.deepEqual([isWhole, JSON.parse(json)], ['1', documents[i]]));
});

test('a document is whole or empty, whatever the size of its string', async (t) => {
  const value = { 'a"': [1.5, { b: null }, []], c: 'line\nand a text that is longer than one piece €', d: true };
  const size = Buffer.byteLength(JSON.stringify(value).replace('1.5', '1.500'));
  const sizes = Array.from({ length: size + 1 }, (_, i) => i + 1);
  const results = await run(t, `function Write(string J)\nJsonStartObject(J)\n${writeMembers(value)}\nSay(JsonFinish(J))  Say(J)\nendfunction`,
    sizes.map((room) => `string json[${room}]  Write(json)`));
  assert.deepEqual(results.map(([isWhole, json]) => [isWhole, json && JSON.parse(json)]), sizes.map((room) => (room < size ? ['0', ''] : ['1', value])));
});

// Pairs of an expression for Say and the text that it must give, for a value and all that it holds.
function readings(value, path) {
  const at = `J, ${literal(path)}`;
  const type = [`Say(JsonType(${at}))`, value === null ? 0 : Array.isArray(value) ? 4 : TYPES[typeof value]];
  if (value === null) return [type];
  if (typeof value === 'boolean') return [type, [`Say(JsonBoolean(${at}, 7))`, Number(value)]];
  if (typeof value === 'number') return [type, [`Say(JsonDecimal(${at}, ${PLACES}, 7))`, scaled(value)]];
  if (typeof value === 'string') return [type, [`S = "?"  JsonText(${at}, S)  Say(S)`, value]];
  const members = Object.entries(value).flatMap(([key, member], i) => (Array.isArray(value)
    ? readings(member, `${path}[${key}]`)
    : [[`S = "?"  JsonKey(${at}, ${i}, S)  Say(S)`, key], ...readings(member, `${path}.${key.replace(/[.[\\]/g, '\\$&')}`)]));
  return [type, [`Say(JsonCount(${at}))`, Object.keys(value).length], ...members];
}

// The ways in which other writers differ: layout, escapes for all but ASCII, and exponents.
function spell(random, value) {
  const json = JSON.stringify(value, null, random.pick(['', ' ', '\t', '\r\n']));
  if (random.below(2)) return json;
  return json
    .replace(/"(?:[^"\\]|\\.)*"|[-\d.]+/g, (token) => (token[0] === '"' ? token : Number(token).toExponential()))
    .replace(/[\x7f-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .replaceAll('/', '\\/');
}

test('the library reads what JavaScript writes', async (t) => {
  const random = seeded();
  const cases = randomDocuments(random, 100).map((value) => ({ json: spell(random, value), pairs: readings(value, '') }));
  const results = await run(t, '', cases.map(({ json, pairs }) => [`J = ${literal(json)}`, ...pairs.map(([code]) => code)].join('\n')));
  cases.forEach(({ json, pairs }, i) => assert.deepEqual(results[i], pairs.map(([, want]) => `${want}`), json));
});

function isJson(bytes) {
  try {
    JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
    return true;
  } catch {
    return false;
  }
}

test('the two agree on which damaged documents are still JSON', async (t) => {
  const random = seeded();
  const cases = Array.from({ length: 1000 }, () => {
    const bytes = Buffer.from(spell(random, randomValue(random, 2, random.pick([1, 2, 3, 5, 5, 6, 6]))).slice(0, 120));
    const at = random.below(bytes.length);
    const insert = Buffer.from(random.pick(['', ...'[]{}",:\\0-+.eEu \n\x0b\xc3']), 'latin1');
    return Buffer.concat([bytes.subarray(0, at), insert, bytes.subarray(at + random.pick([0, 1, 1, 999]))]);
  });
  const results = await run(t, '', cases.map((bytes) => `Say(JsonType(${literal(bytes)}, ""))`));
  cases.forEach((bytes, i) => assert.equal(results[i][0] !== INVALID, isJson(bytes), `${bytes}`));
  assert.ok(cases.filter(isJson).length > 50);
});
