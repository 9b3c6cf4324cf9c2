// The makefiles and the browser tests work with another system's tools, or say what they need.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { findBrowser } from '../../support/browser.mjs';
import { ROOT, launch, temporaryFolder } from '../../support/dsc.mjs';

const make = (...args) => launch('make', ['-s', ...args], { cwd: ROOT, env: { MAKEFLAGS: '' } }).done;

test('zsh\'s completion is installed where zsh looks under /usr/local', async () => {
  assert.match((await make('--eval', 'show: ; @echo $(INSTALLED)', 'show')).stdout, /_dsc:share\/zsh\/site-functions /);
});

test('another release of clang-format is refused by name', async (t) => {
  const tool = path.join(temporaryFolder(t), 'clang-format');
  fs.writeFileSync(tool, '#!/bin/sh\necho clang-format version 19.1.7\n', { mode: 0o755 });
  const { status, stderr } = await make('lint-layout', `CLANG_FORMAT=${tool}`);
  assert.match(stderr, /needs clang-format 14/);
  assert.notEqual(status, 0);
});

test('a snap of Chromium is passed over, or named', (t) => {
  const folder = temporaryFolder(t, { 'usr/snap': '', 'usr/chromium-browser': '#!/bin/sh\nexec /snap/bin/chromium "$@"\n', 'opt/google-chrome': '' });
  fs.symlinkSync('snap', path.join(folder, 'usr/chromium'));
  assert.throws(() => findBrowser({ PATH: `${folder}/usr` }), /is a snap.*set CHROMIUM/);
  assert.equal(findBrowser({ PATH: `${folder}/usr:${folder}/opt` }), `${folder}/opt/google-chrome`);
});
