// pattern.dsi against JavaScript's RegExp, and the bound on its time.
import assert from 'node:assert/strict';
import test from 'node:test';
import { literal, runCases, seeded } from '../../support/library_cases.mjs';

const TOO_BIG = '-3';
const ATOMS = [...'aaabbbA1 .é', '\\d', '\\D', '\\w', '\\W', '\\s', '\\S', '\\.', '\\n', '\\x61', '[ab]', '[^a]', '[a-c1]', '[^\\d ]', '[\\W_]', '[à-€]', '[a-]', '[^]'];
const REPEATS = ['*', '+', '?', '{2}', '{0}', '{1,}', '{0,2}', '{2,3}'];

const run = (t, cases) => runCases(t, ['text', 'pattern'], `
  int32 Match[PatternMatchSize]  string S[400]
  function Find(string text, string pattern, int32 groups)
      int32 group
      Say(PatternFind(text, pattern, 0, Match))
      for group = 0 to groups
          Say(PatternStart(Match, group) ~ ":" ~ PatternEnd(Match, group))
      next
      Say(PatternReplace(text, pattern, "<$0>", S) ~ S)
  endfunction`, cases);

function randomPattern(random, depth) {
  const atom = () => (depth && random.below(3) === 0 ? `(${random.pick(['', '', '?:'])}${randomPattern(random, depth - 1)})` : random.pick(ATOMS));
  const repeat = () => (random.below(2) ? '' : random.pick(REPEATS) + random.pick(['', '', '?']));
  const item = () => (random.below(10) ? atom() + repeat() : random.pick(['^', '$', '\\b', '\\B']));
  const choice = () => random.list(3, item).join('');
  return [choice(), ...random.list(random.below(3), choice)].join('|');
}

// What Find should say. JavaScript counts UTF-16 units where the library counts bytes.
function expected(text, pattern, flags, groups) {
  const bytes = (at) => Buffer.byteLength(text.slice(0, at));
  const match = new RegExp(pattern, `du${flags}`).exec(text);
  const spans = Array.from({ length: groups + 1 }, (_, group) => match?.indices[group]?.map(bytes).join(':') ?? '-1:-1');
  const every = new RegExp(pattern, `gu${flags}`);
  return [`${match ? bytes(match.index) : -1}`, ...spans, [...text.matchAll(every)].length + text.replace(every, '<$&>')];
}

test('random patterns match, capture and replace as in JavaScript', async (t) => {
  const random = seeded();
  const cases = Array.from({ length: 1500 }, () => {
    const pattern = random.pick(['%', '%', '^(?:%)$', '(%)b']).replace('%', () => randomPattern(random, 2));
    const text = random.list(9, () => random.pick([...'aaaabbbAB1 _.\né€'])).join('');
    return { pattern, text, flags: random.pick(['', '', 'i']), groups: new RegExp(`${pattern}|`).exec('').length - 1 };
  });
  const results = await run(t, cases.map(({ pattern, text, flags, groups }) => `Find(${literal(text)}, ${literal((flags && '(?i)') + pattern)}, ${groups})`));
  const compared = cases.filter(({ pattern, text, flags, groups }, i) => {
    if (results[i][0] === TOO_BIG) return false;
    assert.deepEqual(results[i], expected(text, pattern, flags, groups), `/${pattern}/${flags} on ${JSON.stringify(text)}`);
    return true;
  });
  assert.ok(compared.length > 1350, `only ${compared.length} were small enough`);
});

test('a pattern that takes a backtracking matcher for ever takes statements in step with the text', async (t) => {
  for (const pattern of ['^(a+)+$', '(a*)*b', '(a|aa)+$', '(?:a?){20}a{20}b', '(?:(?:a??){60})*b']) {
    const counts = await run(t, [100, 200, 400].map((length) => `
      int32 found
      S = "${'a'.repeat(length - 1)}!"
      found = system.DespatchCounter
      found = PatternFind(S, "${pattern}", 0, Match)
      Say(system.DespatchCounter)  Say(found)`));
    const [short, middle, long] = counts.map(([statements]) => Number(statements));
    t.diagnostic(`${pattern}: ${short}, ${middle} and ${long} statements`);
    assert.deepEqual(counts.map(([, found]) => found), ['-1', '-1', '-1'], pattern);
    assert.equal(long - middle, 2 * (middle - short), pattern);
    assert.ok(long < 400 * 5000, `${pattern} took ${long}`);
  }
});
