// The plugin in a headless Neovim, and the completions in bash and zsh.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { BUILD, DSC, ROOT, defer, eventually, launch, project, temporaryFolder } from '../support/dsc.mjs';

test('headless Neovim gets a diagnostic, a definition and a rename that follows an unsaved page', async (t) => {
  const cwd = project(t, 'int32 count\nthread main(const)\n    count = missing\nendthread\n', { 'web/index.htm': '~count~\n' });
  const setUp = ['-u', 'NORC', '-i', 'NONE', '-n', '--cmd', `set runtimepath^=${ROOT}/editors/vim`, '--cmd', `let g:dsc_path='${DSC}'`];
  const script = path.join(ROOT, 'tests/support/neovim.lua');
  const { stdout, stderr } = await launch('nvim', ['--headless', ...setUp, 'app.dsi', '-c', "set hidden | call bufload(bufadd('web/index.htm')) | call appendbufline('web/index.htm', 0, '<h1>Unsaved</h1>')", '-c', `luafile ${script}`, '-c', 'wqall'], { cwd, input: '', env: { XDG_CACHE_HOME: cwd, XDG_STATE_HOME: cwd }, timeout: 120_000 }).done;
  assert.deepEqual(JSON.parse(stdout || JSON.stringify(stderr)), { diagnostic: '2:12 `missing` is not declared', definition: { line: 0, character: 6 }, syntax: 'dscriptType' });
  assert.equal(fs.readFileSync(path.join(cwd, 'app.dsi'), 'utf8'), 'int32 total\nthread main(const)\n    total = missing\nendthread\n');
  assert.equal(fs.readFileSync(path.join(cwd, 'web/index.htm'), 'utf8'), '<h1>Unsaved</h1>\n~total~\n');
});

const COMPLETIONS = [['dsc upl', 'upload'], ['dsc check --all', '--all-boards'], ['dsc build --board TC', 'TCP184'], ['dsc check --format sa', 'sarif'], ['dsc add math modbus_r', 'modbus_rtu']];

test('bash completes commands, flags and values', () => {
  const script = '. "$0"; COMP_WORDS=($1); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _dsc "$2" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"';
  for (const [line, word] of COMPLETIONS) assert.equal(`${execFileSync('bash', ['-c', script, path.join(ROOT, 'editors/completions/dsc.bash'), line, DSC])}`, `${word}\n`);
});

test('zsh completes the same, on a terminal', async (t) => {
  const home = temporaryFolder(t, { '.zshrc': `fpath=(${ROOT}/editors/completions $fpath); autoload compinit; compinit -u; PS1='ready>'` });
  const shell = launch('socat', ['stdio', 'exec:zsh -i,pty,setsid,ctty,stderr'], { cwd: home, env: { ZDOTDIR: home, PATH: `${BUILD}:${process.env.PATH}`, TERM: 'xterm' } });
  defer(t, () => shell.stop());
  await eventually(() => shell.stdout.includes('ready>'));
  for (const [line, word] of COMPLETIONS) {
    shell.child.stdin.write(`${line}\t\x01echo got \n`);
    await eventually(() => shell.stdout.includes(`got ${line.replace(/\S+$/, word)}\r`), `zsh completing ${line}`);
  }
});
