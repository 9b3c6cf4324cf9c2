// Running dsc as a user does, on files in a folder that lasts for one test.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const BUILD = process.env.DSC_BUILD ?? path.join(ROOT, 'build');
export const NATIVE_DSC = path.join(BUILD, 'dsc');
// The program under test, which `make test-package` makes the installed npm package.
export const DSC = process.env.DSC_INSTALLED ?? NATIVE_DSC;
const PATIENCE_MS = 1000 * Number(process.env.PATIENCE_SECONDS ?? 60);

// Emulators announce themselves here, so a test never finds a board that it did not start.
const runtimeFolder = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-runtime-'));
process.env.XDG_RUNTIME_DIR = runtimeFolder;
process.on('exit', () => fs.rmSync(runtimeFolder, { recursive: true, force: true }));

const cleanUps = new WeakMap();

// Like `t.after`, but last in, first out, so that a process ends before its folder goes.
export function defer(t, cleanUp) {
  if (!cleanUps.has(t)) {
    cleanUps.set(t, []);
    t.after(async () => {
      const failures = [];
      for (const step of cleanUps.get(t).reverse()) await Promise.resolve().then(step).catch((error) => failures.push(error));
      if (failures.length) throw failures[0];
    });
  }
  cleanUps.get(t).push(cleanUp);
}

// Starts a program. `stdout` and `stderr` grow as it writes, and `done` resolves once it has ended.
export function launch(program, args, { input, env, ...options } = {}) {
  const child = spawn(program, args, { env: { ...process.env, ...env }, ...options });
  const running = { child, stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => (running[stream] += text));
  }
  child.stdin.on('error', () => {});
  if (input !== undefined) child.stdin.end(input);
  running.done = new Promise((resolve, reject) => {
    child.on('error', reject);
    child.on('close', (status, signal) => resolve({ status, signal, stdout: running.stdout, stderr: running.stderr }));
  });
  running.stop = (signal = 'SIGTERM') => {
    child.kill(signal);
    return running.done;
  };
  return running;
}

export function assertNoSanitizerReport(stderr) {
  assert.doesNotMatch(stderr, /Sanitizer|runtime error:/);
}

// Runs dsc to its end, which must not be a crash.
export async function dsc(args, { program = DSC, ...options } = {}) {
  const result = await launch(program, args, { input: '', timeout: 180_000, killSignal: 'SIGKILL', ...options }).done;
  assert.equal(result.signal, null, `dsc ${args.join(' ')}: ${result.signal}\n${result.stderr}`);
  assertNoSanitizerReport(result.stderr);
  return result;
}

// The same, for a run that must succeed.
export async function dscOk(args, options) {
  const result = await dsc(args, options);
  assert.equal(result.status, 0, `dsc ${args.join(' ')}\n${result.stdout}${result.stderr}`);
  return result;
}

// The same, for a run that must fail with this status and message.
export async function dscFails(args, status, message, options) {
  const result = await dsc(args, options);
  assert.match(result.stderr, message);
  assert.equal(result.status, status, result.stderr);
  return result;
}

// Runs dsc with file permissions in force, even for root.
export function dscAsUser(args, options) {
  const [wrapper, ...flags] = process.getuid() === 0 ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : ['env'];
  return launch(wrapper, [...flags, DSC, ...args], options).done;
}

export function writeFiles(folder, files) {
  for (const [name, contents] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), contents);
  }
  return folder;
}

export function temporaryFolder(t, files = {}) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-test-'));
  defer(t, () => fs.rmSync(folder, { recursive: true, force: true }));
  return writeFiles(folder, files);
}

// Makes a dS2824 project of app.dsi and any other files, and returns its folder. Its site is web/.
export function project(t, source, files = {}) {
  const hasSite = Object.keys(files).some((name) => name.startsWith('web/'));
  const dsj = { name: 'app', web: hasSite ? '/web' : '', files: [{ file: 'app.dsi', compile: true }] };
  return temporaryFolder(t, { 'app.dsj': JSON.stringify(dsj), 'dsc.json': '{"board":"dS2824"}', 'app.dsi': source, ...files });
}

// Waits until `probe` gives something true without throwing. The limit only keeps a failure from hanging.
export async function eventually(probe, what = probe.toString(), limitMs = PATIENCE_MS) {
  const started = Date.now();
  // Most probes start a process, so a long wait asks less often.
  const pause = () => sleep(Math.min(25 + (Date.now() - started) / 4, 400));
  for (const deadline = started + limitMs; ; await pause()) {
    let cause;
    try {
      const result = await probe();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
    if (Date.now() > deadline) throw new Error(`never happened: ${what}`, { cause });
  }
}
