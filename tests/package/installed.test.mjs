// The installed npm package stands by itself, and builds what the native dsc builds.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { DSC, NATIVE_DSC, ROOT, dscFails, launch, project, temporaryFolder } from '../support/dsc.mjs';
import { NOT_APPLICABLE } from './not_applicable.mjs';

const EXAMPLES = path.join(ROOT, 'examples');

test('the program under test is the package, outside the checkout', () => {
  const program = fs.realpathSync(DSC);
  assert.match(program, /\/node_modules\/dsc\/bin\/dsc\.cjs$/);
  assert.ok(!program.startsWith(ROOT), program);
});

test('every file that is said not to apply exists', () => {
  assert.deepEqual(NOT_APPLICABLE.filter(({ file }) => !fs.existsSync(path.join(ROOT, 'tests/e2e', file))), []);
});

for (const { name } of fs.readdirSync(EXAMPLES, { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
  test(`the bundle of examples/${name} is the native one, byte for byte`, async (t) => {
    const [ours, native] = await Promise.all([DSC, NATIVE_DSC].map(async (program) => {
      const bundle = path.join(temporaryFolder(t), 'app.dsz');
      const { status, stderr } = await launch(program, ['build', path.join(EXAMPLES, name), '-o', bundle], { timeout: 180_000 }).done;
      assert.equal(status, 0, stderr);
      return fs.readFileSync(bundle);
    }));
    assert.ok(ours.equals(native));
  });
}

test('a blank board is told that it needs firmware, and stays blank', async (t) => {
  const board = await startBoard(t);
  await dscFails(['upload', project(t, 'thread main(const) endthread'), '--port', board.port], 3, /has no firmware yet.*--firmware/);
  assert.equal((await board.info()).state, 'bootloader');
});
