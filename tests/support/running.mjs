// A project under `dsc run`, reached through its front panel, since not every build has a pty.
import assert from 'node:assert/strict';
import path from 'node:path';
import { ROOT, DSC, assertNoSanitizerReport, defer, eventually, launch } from './dsc.mjs';

// The npm package's program.
export const NPM_DSC = process.env.DSC_NPM ?? path.join(ROOT, 'build/npm/bin/dsc.cjs');

export async function startRun(t, folder, { flags = [], env, program = DSC } = {}) {
  const run = launch(program, ['run', folder, '--panel', '0', '--http', '0', '--tcp', '0', ...flags], { env });
  defer(t, async () => assertNoSanitizerReport((await run.stop()).stderr));
  const portAfter = (words) => Number(run.stderr.match(new RegExp(`${words}127\\.0\\.0\\.1:(\\d+)`))?.[1]);
  await eventually(() => /front panel: .*\n/.test(run.stderr) || run.child.exitCode !== null);
  assert.equal(run.child.exitCode, null, run.stderr);
  const panel = `http://127.0.0.1:${portAfter('front panel: http://')}`;
  const state = async () => (await fetch(`${panel}/state?console=0`)).json();
  async function order(action, body = {}) {
    const reply = await fetch(`${panel}/${action}`, { method: 'POST', body: JSON.stringify(body) });
    return reply.text();
  }
  const board = {
    process: run,
    panel,
    url: `http://127.0.0.1:${portAfter('website: http://')}`,
    tcp: portAfter('TCP server: '),
    state,
    order,
    get: async (name) => (await state()).variables.find((variable) => variable.name === name).value,
    async set(values) {
      for (const [name, value] of Object.entries(values)) assert.equal(await order('set', { name, value: `${value}` }), 'OK');
    },
    says: (words) => eventually(() => run.stderr.includes(words), `"${words}" on stderr`).catch((error) => assert.fail(`${error.message}:\n${run.stderr}`)),
    // Sets the values and then `go`, and gives `result` once the program has cleared `go`.
    async act({ go = 1, ...values }) {
      await board.set({ go: 0, ...values });
      await board.set({ go });
      await eventually(async () => (await board.get('go')) === 0);
      return board.get('result');
    },
  };
  return board;
}
