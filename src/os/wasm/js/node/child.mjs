// Runs another program from the main thread, with its input, output and messages as streams.
import fs from 'node:fs';
import { fail } from '../host.mjs';
import { isWindows } from './files.mjs';
import { loadModule } from './system.mjs';

const GRACE_MS = 5000;
const STATUS_NOT_FOUND = 127;
const MESSAGES_LIMIT = 64 * 1024;

/** @typedef {import('node:child_process').ChildProcessWithoutNullStreams} Child */

/** The children that have been sent nothing, and so cannot be relied on to see their input end. @type {Set<Child>} */
const unaddressed = new Set();

export const abandonChildren = () => unaddressed.forEach((child) => child.kill());

/**
 * Node.js cannot start a program with Ctrl-C ignored, so a shell does that and then becomes it.
 * The words are the shell's arguments, and are never read as its commands.
 * @param {string[]} words
 */
function deafToCtrlC(words) {
  if (isWindows) return words;
  const places = words[0].includes('/') ? [words[0]] : (process.env.PATH ?? '').split(':').map((folder) => `${folder || '.'}/${words[0]}`);
  if (!places.some((path) => fs.existsSync(path))) fail('ENOENT');
  return ['/bin/sh', '-c', 'trap "" INT; exec "$@"', 'sh', ...words];
}

/** Drops what does not fit, so that a child is never held up by messages that nobody reads. @param {Child} child */
function messagesOf(child) {
  /** @type {import('node:stream').Readable} */
  const kept = new (loadModule('node:stream').Readable)({ read() {} });
  child.stderr.on('data', (part) => kept.readableLength < MESSAGES_LIMIT && kept.push(part));
  child.stderr.on('close', () => kept.push(null));
  return kept;
}

/**
 * SIGTERM comes first, so that a program which is asking for a password can restore the terminal.
 * @param {Child} child @param {Promise<unknown>} ended
 */
async function reap(child, ended) {
  child.stdin.end();
  const timers = [setTimeout(() => child.kill(), GRACE_MS), setTimeout(() => child.kill('SIGKILL'), 2 * GRACE_MS)];
  await ended;
  timers.forEach(clearTimeout);
  unaddressed.delete(child);
  for (const pipe of [child.stdout, child.stderr]) pipe.destroy();
  if (child.exitCode === STATUS_NOT_FOUND) fail('ENOENT');
  if (child.exitCode !== 0) throw new Error(child.signalCode ? `Ended by ${child.signalCode}` : 'It failed');
}

/**
 * Gives the number of the child's stream. The next number is that of its messages.
 * @param {import('./attendant.mjs').Streams} streams @param {string[]} words
 */
export async function startChild(streams, words) {
  const [program, ...rest] = deafToCtrlC(words);
  /** @type {Child} */
  const child = loadModule('node:child_process').spawn(program, rest);
  const ended = new Promise((resolve) => child.on('exit', resolve));
  await new Promise((resolve, reject) => child.on('spawn', resolve).on('error', reject));
  unaddressed.add(child);
  const onWrite = () => unaddressed.delete(child);
  const handle = streams.add({ input: child.stdout, output: child.stdin, onWrite, close: () => reap(child, ended) });
  streams.add({ input: messagesOf(child), close() {} });
  return handle;
}
