// The extension's dsc stops in good order even when what started it is killed.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { BUILD, defer, eventually, launch, project } from '../support/dsc.mjs';
import { dsDevice } from '../support/relay_devices.mjs';

const STARTER = path.join(BUILD, 'vsix/src/process.js');
const PROGRAM = 'digitalport Heater 1\nthread main(const)\n    Heater = on\nendthread\n';

// Stands in for VS Code: starts `dsc run` as the extension does, and then does `next` with it.
async function startRun(t, next) {
  const device = await dsDevice(t);
  const script = `const dsc = require(process.argv[1]).startProcess('', process.argv.slice(2), '.'); ${next}`;
  const args = ['-e', script, STARTER, 'run', '--http', '0', '--tcp', '0', '--io', device.target];
  const host = launch(process.execPath, args, { cwd: project(t, PROGRAM), timeout: 120_000 });
  defer(t, () => host.stop());
  return { device, host };
}

test('a relay goes off when VS Code is killed', async (t) => {
  const { device, host } = await startRun(t, '');
  await eventually(() => device.relays === 1);
  await host.stop('SIGKILL');
  await eventually(() => device.relays === 0);
});

test('a stop that comes before dsc has started is not lost', async (t) => {
  const { device, host } = await startRun(t, 'dsc.stop(); dsc.ended.then((end) => console.log(JSON.stringify(end)));');
  const { stdout, signal } = await host.done;
  assert.equal(signal, null);
  assert.doesNotMatch(JSON.parse(stdout).output, /error/);
  assert.equal(device.relays, 0);
});
