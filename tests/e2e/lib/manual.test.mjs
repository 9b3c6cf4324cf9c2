// The manual gives the numbers of the library's results, since `dsc get` shows no names.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT } from '../../support/dsc.mjs';

function textOf(folder, pattern) {
  const names = fs.readdirSync(path.join(ROOT, folder)).filter((name) => pattern.test(name));
  return names.map((name) => fs.readFileSync(path.join(ROOT, folder, name), 'utf8')).join('');
}

test('each failure that the manual names has its number there, and every such number is right', () => {
  const manual = textOf('docs', /^library-.*\.md$/);
  const constants = new Map([...textOf('lib', /\.dsi$/).matchAll(/^const (\w+) (0x\w+|-?\d+)/gm)].map(([, name, value]) => [name, value | 0]));
  const stated = [...manual.matchAll(/`(\w+)` \((-?\d+)\)/g)];
  for (const [, name, value] of stated) assert.equal(Number(value), constants.get(name), name);
  const failures = [...constants.keys()].filter((name) => constants.get(name) < 0 && manual.includes(`\`${name}\``));
  assert.ok(failures.includes('HttpReplyTooLong'));
  assert.deepEqual(failures.filter((name) => !stated.some((match) => match[1] === name)), []);
});
