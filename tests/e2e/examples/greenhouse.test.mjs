// The greenhouse as the vendor's IDE sees it, with every `#ifdef DSC` false.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { dscOk, temporaryFolder, writeFiles } from '../../support/dsc.mjs';

test('without dsc\'s extensions it builds, and gives a new password to browsers for a minute only', async (t) => {
  const cwd = path.join(temporaryFolder(t), 'stock');
  await dscOk(['new', cwd, '--template', 'greenhouse']);
  for (const name of fs.readdirSync(cwd).filter((file) => file.endsWith('.dsi'))) {
    writeFiles(cwd, { [name]: fs.readFileSync(path.join(cwd, name), 'utf8').replaceAll('#ifdef DSC', '#ifdef NEVER') });
  }
  writeFiles(cwd, { 'tests/stock.dsi': `function test_stock()
    string reply[20]
    SaveWith("NewPassword=tomato")
    test.Equal(test.Web("/_pw.htm", reply), 200)
    threadsleep 61000
    test.Expect(test.Web("/_pw.htm", reply) >= 400)
  endfunction` });
  await dscOk(['check', '-Werror', '-D', 'BOARD_SENSOR'], { cwd });
  assert.match((await dscOk(['test', '-Werror', '--filter', 'test_stock'], { cwd })).stdout, /^1 passed, 0 failed$/m);
});
