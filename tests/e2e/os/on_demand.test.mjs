// The native dsc loads libzip and libevent only for the commands that use them.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { BUILD, NATIVE_DSC, dscFails, dscOk, project, temporaryFolder } from '../../support/dsc.mjs';

const PROGRAM = 'thread main(const)\nendthread\n';

// An empty file hides each library from the loader.
function withoutLibraries(t) {
  const files = fs.readFileSync(path.join(BUILD, 'generated/library_files.h'), 'utf8').match(/(?<=")lib[^"]+/g);
  const folder = temporaryFolder(t, Object.fromEntries(files.map((file) => [file, ''])));
  return { program: NATIVE_DSC, cwd: project(t, PROGRAM), env: { LD_LIBRARY_PATH: folder } };
}

test('a command that needs neither library works without them', async (t) => {
  const options = withoutLibraries(t);
  await dscOk(['check'], options);
  await dscOk(['run', '--virtual'], options);
});

test('a command that needs one names it, and leaves the old bundle as it was', async (t) => {
  const options = withoutLibraries(t);
  const bundle = path.join(options.cwd, 'old.dsz');
  fs.writeFileSync(bundle, 'old');
  await dscFails(['build', '-o', bundle], 127, /needs the library libzip\.so/, options);
  assert.equal(fs.readFileSync(bundle, 'utf8'), 'old');
  await dscFails(['get', '--url', 'http://127.0.0.1:1', 'Name'], 127, /needs the library libevent/, options);
});
