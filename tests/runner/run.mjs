// Usage: node run.mjs [--jobs N] PATH...
// Runs test files side by side, starting them in the order given. A PATH is a file for node:test,
// a folder, which stands for every *.test.mjs below it, or a Criterion program.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';

const REPORTER = new URL('reporter.mjs', import.meta.url).href;
const LIMIT_SECONDS = process.env.TEST_SECONDS ?? '900';
const TIMED_OUT = 124;

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'dsc-results-'));
const children = new Set();

function filesAt(place) {
  if (!fs.statSync(place, { throwIfNoEntry: false })?.isDirectory()) return [path.normalize(place)];
  const names = fs.readdirSync(place, { recursive: true }).filter((name) => name.endsWith('.test.mjs') && !name.includes('node_modules'));
  if (!names.length) throw new Error(`${place} holds no test file`);
  return names.sort().map((name) => path.join(place, name));
}

const NODE_TEST = {
  command: (file, report) => [process.execPath, `--test-reporter=${REPORTER}`, `--test-reporter-destination=${report}`, file],
  read: (report) => report.split('\n').slice(0, -1).map((line) => JSON.parse(line)),
};

const CRITERION = {
  command: (file, report) => [path.resolve(file), `--tap=${report}`],
  read: (report) => [...report.matchAll(/^(not )?ok - (\S+)(.*(?:\n {2}.*)*)/gm)].map(([, not, name, text]) => (
    { outcome: not ? 'failed' : text.includes('# SKIP') ? 'skipped' : 'passed', name, text: text.trim() })),
};

// `timeout` ends all that the file has started, too.
async function execute(command, outputFile) {
  const output = fs.openSync(outputFile, 'w');
  const env = { ...process.env, NODE_TEST_CONTEXT: undefined };
  const child = spawn('timeout', ['--kill-after=10', LIMIT_SECONDS, ...command], { stdio: ['ignore', output, output], env });
  children.add(child);
  const [status, signal] = await once(child, 'exit');
  children.delete(child);
  fs.closeSync(output);
  return signal ?? status;
}

const having = (outcome, results) => results.filter((result) => result.outcome === outcome);
const tally = (results) => ['passed', 'failed', 'skipped'].map((outcome) => `${having(outcome, results).length} ${outcome}`).join(', ');

// A file can fail though none of its tests has.
function faultOfFile(ending, results) {
  if (ending === TIMED_OUT) return `it was stopped after ${LIMIT_SECONDS} s`;
  if (having('failed', results).length) return null;
  if (ending !== 0) return `it ended with ${ending}`;
  return results.some(({ name }) => name !== undefined) ? null : 'it ran no test';
}

async function runFile(file, index) {
  const kind = file.endsWith('.mjs') ? NODE_TEST : CRITERION;
  const [report, output] = ['report', 'output'].map((name) => path.join(scratch, `${index}.${name}`));
  const started = performance.now();
  fs.writeFileSync(report, '');
  const ending = await execute(kind.command(file, report), output);
  const results = kind.read(fs.readFileSync(report, 'utf8'));
  const fault = faultOfFile(ending, results);
  if (fault) results.push({ outcome: 'failed', name: 'the file as a whole', text: fault });

  const seconds = `${Math.round((performance.now() - started) / 1000)}`.padStart(4);
  const remarks = new Set([...having('skipped', results), ...having('note', results)].map(({ text }) => text).filter((text) => text !== true));
  console.log(`${having('failed', results).length ? 'FAIL' : 'ok  '} ${seconds} s  ${file} (${[tally(results), ...remarks].join('; ')})`);
  return { file, results, output: fs.readFileSync(output, 'utf8') };
}

function printFailures({ file, results, output }) {
  const failures = having('failed', results);
  for (const { name, text } of failures) console.log(`\nFAIL ${file}: ${name}\n${text}`);
  if (failures.length && output) console.log(`\n${file} printed:\n${output}`);
}

process.on('exit', () => {
  for (const child of children) child.kill();
  fs.rmSync(scratch, { recursive: true, force: true });
});
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(128 + os.constants.signals[signal]));

const { values, positionals } = parseArgs({ options: { jobs: { type: 'string' } }, allowPositionals: true });
// Most tests spend most of their time waiting for a board.
const jobs = Number(values.jobs ?? 3 * os.availableParallelism());
if (!positionals.length || !Number.isInteger(jobs) || jobs < 1) throw new Error('usage: node run.mjs [--jobs N] PATH...');

const waiting = [...new Set(positionals.flatMap(filesAt))].entries();
const runs = [];
await Promise.all(Array.from({ length: jobs }, async () => {
  for (const [index, file] of waiting) runs[index] = await runFile(file, index);
}));

runs.forEach(printFailures);
const results = runs.flatMap((run) => run.results);
console.log(`\n${tally(results)}`);
process.exitCode = having('failed', results).length ? 1 : 0;
