// Runs or checks each program of tests/language, and compares the result with the one that it states.
import assert from 'node:assert/strict';
import test from 'node:test';
import { languageCases } from '../../support/cases.mjs';
import { dsc, dscOk } from '../../support/dsc.mjs';

for (const { name, file, board, duration, expected } of languageCases('run')) {
  test(`runs ${name}, with and without optimisation`, async () => {
    assert.notDeepEqual(expected, {}, 'the case states no result');
    for (const level of [[], ['-O0']]) {
      const limit = duration ? ['--for', duration] : [];
      const values = JSON.parse((await dscOk(['run', file, '--board', board, '--virtual', '--dump', ...limit, ...level])).stdout);
      assert.deepEqual(Object.fromEntries(Object.keys(expected).map((key) => [key, values[key]])), expected);
    }
  });
}

for (const { name, file, board, errors } of languageCases('reject')) {
  test(`rejects ${name}, with one error for each mistake`, async () => {
    const { status, stdout } = await dsc(['check', file, '--board', board, '--format', 'json']);
    const found = JSON.parse(stdout).diagnostics.filter(({ severity }) => severity === 'error');
    assert.equal(status, 1);
    assert.deepEqual(found.map(({ line }) => line), errors.map(({ line }) => line), stdout);
    found.forEach(({ message, help }, index) => assert.ok(`${message} ${help}`.includes(errors[index].text), `${message} (${help})`));
  });
}
