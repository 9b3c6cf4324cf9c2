// `dsc fmt`: the layout that it gives, and all that it must leave as it was.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { languageCases } from '../../support/cases.mjs';
import { ROOT, dsc, dscFails, dscOk, project, temporaryFolder } from '../../support/dsc.mjs';

const format = async (input) => (await dscOk(['fmt', '-'], { input })).stdout;

test('it indents and spaces, and keeps comments and line breaks', async () => {
  const tidy = `const LOW -1
UTCport Clock -3:30 0
int8 grid[2, 2] ; first
int32 n         ; second

thread T(!input 41, 200)
    ; about the select
    select (n + 1) * -2
        case is > -5 n = F(grid[0, 1], "a  ;b")
        case 1 to 2
            if n and
                    n < 3 then
                n -= 1
; switched off
            elseif n
                n = 1 n = 2
            endif
        else
#ifdef dS378
            any % words if you
#else
            do
#endif
                s = {h02} n ~ s.Mid(1)
            loop until n
    endselect
endthread
`;
  const messy = tidy.replaceAll(/^ +/gm, '\t').replace('grid[2, 2] ;', 'grid [ 2,2 ];').replace('(n + 1) * -2', '( n+1 )*- 2  ').replace('n -= 1', 'n-=1').replace('Clock ', 'Clock\t');
  assert.equal(await format(messy), tidy);
});

test('an if without then keeps its meaning', async () => {
  const lines = (...all) => `${all.join('\n')}\n`;
  assert.equal(
    await format(lines('thread main(const)', 'if a', '  b = 1', '  c = 1', 'endif', 'if a', '  b = 1', '  c = 1', '  endif', 'x = 1 if a', '        b = 1', '      endif', 'endthread')),
    lines('thread main(const)', '    if a', '        b = 1', '        c = 1', '    endif', '    if a', '        b = 1', '    c = 1', 'endif', '    x = 1 if a', '              b = 1', '          endif', 'endthread'),
  );
});

test('a layout that would change a nested branch for another board is refused', async () => {
  const input = (outer) => `thread main(const)\n    if b then\n        b = 2\n#ifdef ${outer}\n#ifdef dS378\n        endif\n        if a\n#endif\n#endif
    b = 3\n    Pump = on\n    endif\nendthread\n`;
  for (const outer of ['DSC', 'TRIAL']) await dscFails(['fmt', '-'], 1, /would change what an `if` governs/, { input: input(outer) });
});

test('a statement after a semicolon stays where it draws its warning', async () => {
  assert.equal(await format('thread main(const)\nx=1; y = 2\nx=2; the second\nendthread\n'), 'thread main(const)\n    x = 1; y = 2\n    x = 2 ; the second\nendthread\n');
});

test('encoding, line ends and mode are kept, and --check changes nothing', async (t) => {
  const [messy, tidy] = ['thread main(const)\r\nn=1 ;é\rendthread', 'thread main(const)\r\n    n = 1 ;é\rendthread'];
  for (const encode of [(text) => Buffer.from(`\ufeff${text}`), (text) => Buffer.from(`\ufeff${text}`, 'utf16le'), (text) => Buffer.from(text, 'latin1')]) {
    const cwd = project(t, encode(messy));
    const file = path.join(cwd, 'app.dsi');
    fs.chmodSync(file, 0o600);
    assert.deepEqual(await dsc(['fmt', '--check'], { cwd }), { status: 1, signal: null, stdout: 'app.dsi\n', stderr: '' });
    assert.deepEqual(fs.readFileSync(file), encode(messy));
    await dscOk(['fmt'], { cwd });
    assert.deepEqual([fs.readFileSync(file), fs.statSync(file).mode & 0o777], [encode(tidy), 0o600]);
  }
});

test('the umask takes nothing from the mode of a formatted file', async (t) => {
  const cwd = project(t, 'thread main(const)\nthreadsleep 1\nendthread\n');
  const file = path.join(cwd, 'app.dsi');
  const mask = process.umask(0o077);
  t.after(() => process.umask(mask));
  fs.chmodSync(file, 0o664);
  assert.equal((await dscOk(['fmt'], { cwd })).stdout, 'app.dsi\n');
  assert.equal(fs.statSync(file).mode & 0o777, 0o664);
});

test('a file that does not parse is refused and left alone', async (t) => {
  const cwd = project(t, 'thread main(const)\ndo\nendthread');
  await dscFails(['fmt'], 1, /app\.dsi:2:1: error: this `do` has no `loop`/, { cwd });
  assert.equal(fs.readFileSync(path.join(cwd, 'app.dsi'), 'utf8'), 'thread main(const)\ndo\nendthread');
});

test('formatting every example and test program twice gives the same text and the same bundle', async (t) => {
  const copy = temporaryFolder(t);
  for (const folder of ['examples', 'tests/fixtures', 'tests/language/run']) {
    fs.cpSync(path.join(ROOT, folder), path.join(copy, folder), { recursive: true, filter: (name) => path.basename(name) !== 'build' });
  }
  const projects = fs.readdirSync(copy, { recursive: true }).filter((name) => name.endsWith('.dsj')).map((name) => [name]);
  const programs = [...projects, ...languageCases('run').map(({ file, board }) => [path.relative(ROOT, file), '--board', board])];
  const bundle = (args, cwd) => dscOk(['build', ...args, '-o', path.join(copy, 'out.dsz')], { cwd }).then(() => fs.readFileSync(path.join(copy, 'out.dsz')));
  assert.ok(projects.length > 5);
  for (const args of programs) {
    await dscOk(['fmt', ...args], { cwd: copy });
    await dscOk(['fmt', '--check', ...args], { cwd: copy });
    assert.ok((await bundle(args, copy)).equals(await bundle(args, ROOT)), args[0]);
  }
  await dscOk(['fmt', '--check', ...projects.flat().filter((name) => name.startsWith('examples'))], { cwd: ROOT });
});
