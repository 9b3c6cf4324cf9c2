// scripts/check-includes, on small trees that keep or break the layers.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { ROOT, launch, temporaryFolder } from '../../support/dsc.mjs';

const SOUND = {
  'src/parser/parser.c': '#include "dsc/lexer/lexer.h"\n#include "dsc/base/text.h"\n#include <string.h>\n',
  'src/os/posix/files.c': '#include <unistd.h>\n',
  'include/dsc/hal.h': '#include "dsc/bytes.h"\n',
};
const check = (t, files) => launch(path.join(ROOT, 'scripts/check-includes'), [temporaryFolder(t, { ...SOUND, ...files })]).done;

test('includes that point down the layers pass', async (t) => {
  assert.deepEqual(await check(t, {}), { status: 0, signal: null, stdout: '', stderr: '' });
});

for (const [what, file, header, reason] of [
  ['an include of a later stage', 'src/lexer/a.c', '"dsc/parser/ast.h"', 'lexer may not include dsc/parser/ast.h'],
  ['the same in a header', 'include/dsc/base/a.h', '"dsc/os/os.h"', 'base may not include dsc/os/os.h'],
  ['the core using the tools', 'src/runtime/vm/a.c', '"dsc/base/text.h"', 'runtime may not include dsc/base/text.h'],
  ['a system header in the tools', 'src/cli/a.c', '<unistd.h>', 'cli may not include <unistd.h>; go through src/os'],
  ['a system header in quotes', 'src/base/a.c', '"unistd.h"', 'base may not include <unistd.h>; go through src/os'],
  ["a library's header in the tools", 'src/tools/lsp/a.c', '<cjson/cJSON.h>', 'tools/lsp may not include <cjson/cJSON.h>; go through src/os'],
  ['a folder with no layer', 'src/novel/a.c', '<string.h>', 'scripts/check-includes gives novel no layer'],
]) {
  test(`${what} fails, with its place`, async (t) => {
    const { status, stdout } = await check(t, { [file]: `// A file.\n#include ${header}\n` });
    assert.equal(stdout, `${file}:2: error: ${reason}\n`);
    assert.equal(status, 1);
  });
}
