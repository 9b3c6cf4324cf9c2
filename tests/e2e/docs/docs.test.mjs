// The documentation is true of this build.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { BUILD, ROOT, dscOk, launch, project, temporaryFolder, writeFiles } from '../../support/dsc.mjs';

const read = (name) => fs.readFileSync(path.join(ROOT, name), 'utf8');
const pagesIn = (folder) => fs.readdirSync(path.join(ROOT, folder), { recursive: true }).filter((name) => name.endsWith('.md')).map((name) => `${folder}/${name}`);
const PAGES = ['README.md', 'CONTRIBUTING.md', ...['docs', 'runtime-spec', 'examples', 'lib'].flatMap(pagesIn)]
  .filter((page) => !page.startsWith('examples/lib/'));
const blocks = (kind) => PAGES.flatMap((page) => [...read(page).matchAll(new RegExp(`^\`\`\`${kind}\n([^]*?)^\`\`\``, 'gm'))].map(([, code]) => ({ page, code })));

test('every dScript program in the docs compiles without a warning', async (t) => {
  const inManual = /^\.Sh EXAMPLES\n\.Bd -literal\n([^]*?)^\.Ed/m.exec(read('man/dscript.7'))[1];
  const library = JSON.parse(read('lib/lib.dsj')).files.map(({ file }) => file).filter((file) => file !== 'main.dsi');
  const programs = [{ page: 'man', code: inManual }, ...blocks('dscript')];
  assert.ok(programs.length >= 3);
  for (const { page, code } of programs) {
    const files = /^(lib|docs\/(library|cookbook|other-controllers))/.test(page) ? library.filter((file) => file !== 'modbus_rtu.dsi' || /ModbusSerial|ModbusRtu/.test(code)) : [];
    // `dsc add modbus_rtu` declares this port for a program that has none.
    const port = files.includes('modbus_rtu.dsi') && !code.includes('ModbusSerial') ? 'serialport ModbusSerial 3 256 256\n' : '';
    const dsj = JSON.stringify({ files: [...files, 'app.dsi'] });
    await dscOk(['check', '-Werror', project(t, port + code, { 'app.dsj': dsj, ...Object.fromEntries(files.map((file) => [file, read(`lib/${file}`)])) })]);
  }
});

test('a variable whose comment says "Ends as" does', async (t) => {
  const claimsOf = (code) => [...code.matchAll(/^\w+ (\w+)\S* +; Ends as (\d+|".*")/gm)];
  const programs = blocks('dscript').filter(({ code }) => code.includes('; Ends as'));
  assert.ok(programs.length >= 7);
  for (const { page, code } of programs) {
    const values = JSON.parse((await dscOk(['run', project(t, code), '--virtual', '--dump'])).stdout);
    assert.equal(claimsOf(code).length, code.match(/; Ends as/g).length, page);
    for (const [, name, value] of claimsOf(code)) assert.equal(values[name], JSON.parse(value), `${name} in ${page}`);
  }
});

// A test in the cookbook belongs to its recipe, and cookbook.test.mjs runs it.
test('every other test in the docs passes on the tutorial\'s program', async (t) => {
  const { code } = blocks('dscript').findLast(({ page }) => page === 'docs/tutorial.md');
  const tests = Object.fromEntries(blocks('dscript-test').filter(({ page }) => page !== 'docs/cookbook.md').map((block, i) => [`tests/${i}.dsi`, block.code]));
  const cwd = path.join(temporaryFolder(t), 'hall');
  await dscOk(['new', cwd]);
  fs.rmSync(path.join(cwd, 'tests/lamp.dsi'));
  writeFiles(cwd, { 'hall.dsi': code, ...tests });
  assert.match((await dscOk(['test', '-Werror'], { cwd })).stdout, /^3 passed, 0 failed$/m);
});

test('--help and the manual list the same commands and flags', async () => {
  const [, commands, glossary] = read('man/dsc.1').split(/^\.Sh (?:COMMANDS|FLAGS)$/m);
  const flagsOfHelp = (text) => [...text.matchAll(/^ {2}(-\S+)/gm)].map(([, flag]) => flag);
  const flagsOfManual = (text) => [...text.matchAll(/^\.(?:Op|It) Fl (\S+)/gm)].map(([, flag]) => `-${flag}`);
  const overview = (await dscOk(['--help'])).stdout;
  const sections = Object.fromEntries(commands.split(/^\.Ss dsc /m).slice(1).map((section) => [/\w+/.exec(section)[0], section]));
  const all = new Set(flagsOfHelp(overview));
  assert.deepEqual([...overview.matchAll(/^ {2}(\w+) /gm)].map(([, name]) => name).sort(), Object.keys(sections).sort());
  for (const [name, section] of Object.entries(sections)) {
    const flags = flagsOfHelp((await dscOk([name, '--help'])).stdout);
    assert.deepEqual([...flagsOfManual(section), '--help'], flags, name);
    flags.forEach((flag) => all.add(flag));
  }
  assert.deepEqual(flagsOfManual(glossary).sort(), [...all].sort());
});

test('the tables that come from the code are current; `make docs` mends them', async (t) => {
  const copy = temporaryFolder(t, Object.fromEntries(PAGES.map((page) => [page, read(page)])));
  assert.equal((await launch(path.join(BUILD, 'tools/tables'), PAGES, { cwd: copy }).done).status, 0);
  for (const page of PAGES) assert.equal(read(page), fs.readFileSync(path.join(copy, page), 'utf8'), page);
});

test('every link between pages leads somewhere', () => {
  for (const page of PAGES) {
    for (const [, file, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)) {
      const target = file ? path.join(path.dirname(page), file) : page;
      assert.ok(fs.existsSync(path.join(ROOT, target)), `${page} links to ${file}`);
      if (anchor) assert.match(read(target), new RegExp(`^#+ ${anchor.replaceAll('-', '.')}$`, 'im'), `${page} links to ${file}#${anchor}`);
    }
  }
});
