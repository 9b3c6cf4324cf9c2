// The runner of the tests must let no failure through, and no test file may lie where nothing runs it.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, launch, temporaryFolder } from '../../support/dsc.mjs';

const withTests = (body) => `import { describe, test } from 'node:test';\n${body}`;
const run = (cwd, env) => launch(process.execPath, [path.join(ROOT, 'tests/runner/run.mjs'), '.'], { cwd, env }).done;

test('the runner gives a line for each file, then the failures, then the totals', async (t) => {
  const { status, stdout } = await run(temporaryFolder(t, {
    'deep/down/good.test.mjs': withTests("describe('group', () => { test('a', () => {}); test('b', { skip: 'no board' }, () => {}); });"),
    'bad.test.mjs': withTests("describe('group', () => { test('c', () => { throw new Error('wrong', { cause: 'the reason' }); }); });"),
    'broken.test.mjs': 'not JavaScript',
    'empty.test.mjs': '',
    'quits.test.mjs': withTests("test('d', () => process.exit(3));"),
  }));
  assert.match(stdout, /^ok .* deep\/down\/good\.test\.mjs \(1 passed, 0 failed, 1 skipped; no board\)$/m);
  for (const failure of [/bad\.test\.mjs: c\nError: wrong[^]*the reason/, /SyntaxError/, /it ran no test/, /it ended with 3/]) assert.match(stdout, failure);
  assert.match(stdout, /\n1 passed, 4 failed, 1 skipped\n$/);
  assert.equal(status, 1);
});

test('the runner stops a file that hangs', async (t) => {
  const { status, stdout } = await run(temporaryFolder(t, { 'hangs.test.mjs': 'setInterval(() => {}, 1000);' }), { TEST_SECONDS: '1' });
  assert.match(stdout, /stopped after 1 s/);
  assert.equal(status, 1);
});

function scriptsBelow(folder) {
  return fs.readdirSync(path.join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    if (/^(build|node_modules|\..*)$/.test(entry.name)) return [];
    const file = path.join(folder, entry.name);
    return entry.isDirectory() ? scriptsBelow(file) : /\.[cm]?js$/.test(file) ? [file] : [];
  });
}

test('every test file is in a suite that has a target', () => {
  const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8');
  const makefiles = fs.readdirSync(path.join(ROOT, 'mk')).map((name) => read(`mk/${name}`)).join('\n');
  const suites = ['e2e', ...[...makefiles.matchAll(/^test-([\w-]+):/gm)].map(([, name]) => name)];
  const files = scriptsBelow('.').filter((file) => /\.test\.\w+$/.test(file) || /^(test|describe)\(/m.test(read(file)));
  assert.ok(files.includes('tests/model/settings.test.mjs'));
  assert.deepEqual(files.filter((file) => !suites.includes(/^tests\/([^/]+)\/.*\.test\.mjs$/.exec(file)?.[1])), []);
});
