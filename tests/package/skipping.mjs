// Stands for node:test in an end-to-end file, and skips the tests that not_applicable.mjs lists.
import assert from 'node:assert/strict';
import path from 'node:path';
import nodeTest from 'node:test';
import { ROOT } from '../support/dsc.mjs';
import { NOT_APPLICABLE } from './not_applicable.mjs';

export * from 'node:test';

const file = path.relative(path.join(ROOT, 'tests/e2e'), path.resolve(process.argv[1]));
const rules = NOT_APPLICABLE.filter((rule) => rule.file === file);
const names = [];

function covers({ only, except = [] }, name) {
  const isAmong = (parts) => parts.some((part) => name.includes(part));
  return only ? isAmong(only) : !isAmong(except);
}

export function test(name, ...rest) {
  names.push(name);
  const rule = rules.find((each) => covers(each, name));
  return rule ? nodeTest(name, { skip: rule.why }) : nodeTest(name, ...rest);
}

export default test;

// Otherwise a test that was an exception would be skipped as soon as it was renamed.
process.on('exit', () => {
  const stale = rules.flatMap(({ only, except }) => only ?? except ?? []).filter((part) => !names.some((name) => name.includes(part)));
  if (stale.length) process.exitCode = 1;
  assert.deepEqual(stale, [], `not_applicable.mjs names tests that ${file} lacks`);
});
