// The npm package gives the bytes and the words that the native build gives.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test, { describe } from 'node:test';
import { DSC, launch, project, temporaryFolder } from '../support/dsc.mjs';
import { NPM_DSC } from '../support/running.mjs';

const SOURCE = 'int32 Level\nthread main(const)\n  Level = 7\nendthread\n';

async function assertSame(args, cwd, status, input = '') {
  const [native, ours] = await Promise.all([DSC, NPM_DSC].map((program) => launch(program, args, { cwd, input }).done));
  assert.deepEqual(ours, native);
  assert.equal(ours.status, status, ours.stderr);
}

describe('the npm package beside the native build', { concurrency: true }, () => {
  test('writes the same bundle, and reads it', async (t) => {
    const folder = project(t, SOURCE, { 'web/index.htm': '<p>~Level~</p>'.repeat(300) });
    const bundles = await Promise.all([DSC, NPM_DSC].map(async (program, index) => {
      const bundle = path.join(folder, `${index}.dsz`);
      assert.equal((await launch(program, ['build', folder, '-o', bundle]).done).status, 0);
      return fs.readFileSync(bundle);
    }));
    assert.deepEqual(bundles[1], bundles[0]);
    await assertSame(['run', '0.dsz', '--virtual', '--dump'], folder, 0);
    bundles[0][bundles[0].indexOf('program.dsb') + 20] ^= 1;
    fs.writeFileSync(path.join(folder, 'damaged.dsz'), bundles[0]);
    await assertSame(['disasm', 'damaged.dsz'], folder, 1);
  });

  test('adds the same libraries to a UTF-16 project', async (t) => {
    const dsj = Buffer.from('\ufeff{\r\n "name": "é",\r\n "files": [ {"file": "app.dsi", "compile": true} ]\r\n}', 'utf16le');
    const [native, ours] = await Promise.all([DSC, NPM_DSC].map(async (program) => {
      const cwd = project(t, SOURCE, { 'app.dsj': dsj });
      assert.equal((await launch(program, ['add', 'modbus_rtu'], { cwd }).done).status, 0);
      return fs.readdirSync(cwd).map((name) => [name, fs.readFileSync(path.join(cwd, name))]);
    }));
    assert.deepEqual(ours, native);
    await assertSame(['add', '--list'], temporaryFolder(t), 0);
  });

  test('names the same place in wrong JSON', async (t) => {
    for (const text of ['{"a": 1,\n}', '{"é": "\\q"}', '{a: 1}', '{"a": "open', '[1, tru]', '{"a": "\\ud800"}']) {
      await assertSame(['check', 'a.dsj'], temporaryFolder(t, { 'a.dsj': text }), 1);
    }
  });

  test('has the same words for a file that cannot be written', async (t) => {
    const folder = project(t, SOURCE);
    fs.symlinkSync('loop', path.join(folder, 'loop'));
    for (const target of ['loop/a.dsz', '/dev/full']) await assertSame(['build', '-o', target], folder, 1);
  });

  test('formats Windows-1252 and UTF-16 with CRLF to the same bytes', async (t) => {
    const text = '; café\r\nthread   main(const)\r\nendthread\r\n';
    const files = { 'a.dsi': Buffer.from(text.replace('é', 'é\x80'), 'latin1'), 'b.dsi': Buffer.from(`\ufeff${text}`, 'utf16le') };
    const [native, ours] = await Promise.all([DSC, NPM_DSC].map(async (program) => {
      const cwd = temporaryFolder(t, files);
      assert.equal((await launch(program, ['fmt', ...Object.keys(files)], { cwd }).done).status, 0);
      return Object.keys(files).map((name) => fs.readFileSync(path.join(cwd, name)));
    }));
    assert.notDeepEqual(ours[0], files['a.dsi']);
    assert.deepEqual(ours, native);
  });
});
