// Windows' own node.exe under wine, and the installed npm package on its drive C.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { DSC, defer, temporaryFolder } from '../support/dsc.mjs';

const PREFIX = process.env.DSC_WINE_PREFIX;
const NODE_EXE = process.env.DSC_NODE_EXE;
assert.ok(PREFIX && NODE_EXE && process.env.DSC_INSTALLED, 'run these tests with `make test-windows`');

const LIMIT_MS = 300_000;
const ENVIRONMENT = {
  PATH: process.env.PATH,
  HOME: PREFIX,
  WINEPREFIX: PREFIX,
  WINEDEBUG: '-all',
  // Wine would download the first two, and the last writes to the desktop's menus.
  WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe=',
  // Wine reads arguments and file names in the locale's encoding.
  LC_ALL: 'C.UTF-8',
};

export const HOME = 'C:\\users\\Zoë Müller';
export const SCRIPT = `${HOME}\\npm\\node_modules\\dsc\\bin\\dsc.cjs`;

// Where Linux keeps a file of drive C.
export const onLinux = (file) => path.join(PREFIX, 'drive_c', ...file.split('\\').slice(1));

async function runTool(program, ...args) {
  const [status] = await once(spawn(program, args, { env: ENVIRONMENT, stdio: 'ignore', timeout: LIMIT_MS }), 'exit');
  return status;
}

// It ends only the server of this prefix, with the programs that it serves.
export async function stopWine() {
  await runTool('wineserver', '--kill');
  await runTool('wineserver', '--wait');
}

export async function startWine() {
  fs.mkdirSync(PREFIX, { recursive: true });
  await stopWine();
  // The server outlasts the gaps between commands, and still goes by itself if the tests are killed.
  assert.equal(await runTool('wineserver', '--persistent=120'), 0);
  assert.equal(await runTool('wine', 'winecfg', '-v', 'win10'), 0);
  fs.rmSync(onLinux(HOME), { recursive: true, force: true });
  fs.cpSync(path.join(fs.realpathSync(DSC), '../..'), path.join(onLinux(SCRIPT), '../..'), { recursive: true });
}

export function plugIn(t, name, device) {
  const link = path.join(PREFIX, 'dosdevices', name.toLowerCase());
  fs.rmSync(link, { force: true });
  fs.symlinkSync(device, link);
  defer(t, () => fs.rmSync(link, { force: true }));
}

// Starts node.exe. Its streams are files, since it cannot use a pipe of Linux's.
export function startNode(t, args, { cwd = HOME } = {}) {
  const folder = temporaryFolder(t, { stdin: '', stdout: '', stderr: '' });
  const stdio = ['stdin', 'stdout', 'stderr'].map((name) => fs.openSync(path.join(folder, name), 'r+'));
  const child = spawn('wine', [NODE_EXE, ...args], { cwd: onLinux(cwd), env: ENVIRONMENT, stdio, timeout: LIMIT_MS, killSignal: 'SIGKILL' });
  stdio.forEach((descriptor) => fs.closeSync(descriptor));
  const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
  const done = once(child, 'exit').then(([status]) => ({ status, stdout: read('stdout'), stderr: read('stderr') }));
  const stop = (signal = 'SIGKILL') => (child.kill(signal), done);
  defer(t, stop);
  return { child, read, done, stop };
}

export const startDsc = (t, args, options) => startNode(t, [SCRIPT, ...args], options);

// Runs dsc to its end, which must have this status.
export async function dsc(t, args, { status = 0, ...options } = {}) {
  const result = await startDsc(t, args, options).done;
  assert.equal(result.status, status, `dsc ${args.join(' ')}\n${result.stdout}${result.stderr}`);
  return result;
}
