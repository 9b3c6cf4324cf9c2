// `dsc dap`, driven by the client that the protocol's authors test adapters with.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { startBoard } from '../../support/board.mjs';
import { DSC, ROOT, defer, dscFails, eventually, project, temporaryFolder } from '../../support/dsc.mjs';

const PROJECT = path.join(ROOT, 'tests/fixtures/debugged');
const SOURCE = path.join(PROJECT, 'main.dsi');

async function connect(t) {
  const client = new DebugClient(DSC, 'dap', 'dsc');
  client.defaultTimeout = 60_000;
  await client.start();
  defer(t, () => client.stop());
  await client.initializeRequest();
  return client;
}

async function begin(client, request, args, breakpoints = []) {
  await Promise.all([client.waitForEvent('initialized'), client.send(request, args)]);
  return (await client.setBreakpointsRequest({ source: { path: SOURCE }, breakpoints })).body.breakpoints;
}

// Makes a request that lets the program run, and describes where it stops.
async function runUntilStop(client, command, threadId = 1) {
  const [{ body }] = await Promise.all([client.waitForEvent('stopped'), client.send(command, { threadId })]);
  const { stackFrames } = (await client.stackTraceRequest({ threadId: body.threadId })).body;
  return { ...body, frames: stackFrames, where: `${body.reason} ${stackFrames.map(({ name, line }) => `${name}:${line}`).join(' ')}` };
}

async function variables(client, variablesReference) {
  return Object.fromEntries((await client.variablesRequest({ variablesReference })).body.variables.map((each) => [each.name, each]));
}

async function exercise(client, request, args) {
  const placed = await begin(client, request, args, [{ line: 12, condition: 'factor & 3 == 3' }, { line: 3 }]);
  assert.deepEqual(placed.map(({ verified }) => verified), [true, false]);
  const stop = await runUntilStop(client, 'configurationDone');
  assert.deepEqual([stop.where, stop.frames[0].source.path], ['breakpoint Scale:12 Work:19', SOURCE]);
  assert.deepEqual((await client.threadsRequest()).body.threads.map(({ name }) => name), ['main', 'Work', 'Tick']);

  const [locals, globals, ports] = (await client.scopesRequest({ frameId: stop.frames[0].id })).body.scopes.map((scope) => scope.variablesReference);
  const set = async (variablesReference, name, value) => (await client.setVariableRequest({ variablesReference, name, value })).body.value;
  assert.equal((await variables(client, locals)).note.value, '"round!"');
  const rows = await variables(client, (await variables(client, globals)).grid.variablesReference);
  assert.deepEqual([await set(locals, 'factor', '7'), await set(rows['[0]'].variablesReference, '[1]', '-9'), await set(ports, 'Pump', 'on')], ['7', '-9', '1']);
  await assert.rejects(set(locals, 'factor', '999'), /does not fit/);

  await client.setBreakpointsRequest({ source: { path: SOURCE }, breakpoints: [] });
  assert.equal((await runUntilStop(client, 'next', stop.threadId)).where, 'step Scale:13 Work:19');
  assert.equal((await client.evaluateRequest({ expression: 'grid' })).body.result, '[0,-9,70,0]');
  assert.equal((await runUntilStop(client, 'stepOut', stop.threadId)).where, 'step Work:19');

  const { dataId } = (await client.dataBreakpointInfoRequest({ name: 'ticks' })).body;
  await client.setDataBreakpointsRequest({ breakpoints: [{ dataId }] });
  assert.match((await runUntilStop(client, 'continue')).where, /^data breakpoint Tick:2[45]$/);
  await client.setDataBreakpointsRequest({ breakpoints: [] });
  await client.continueRequest({ threadId: 1 });
  assert.match((await runUntilStop(client, 'pause')).where, /^pause \w+:\d+/);
}

test('launched on a virtual board', async (t) => {
  await exercise(await connect(t), 'launch', { project: PROJECT });
});

test('attached over the emulator\'s pty, which runs on afterwards', async (t) => {
  const board = await startBoard(t, { project: PROJECT });
  const client = await connect(t);
  await exercise(client, 'attach', { project: PROJECT, port: board.port });
  await client.disconnectRequest();
  client.stop = () => {};
  await eventually(async () => (await board.info()).state === 'running');
});

test('a test stops on entry, steps in, and ends the session', async (t) => {
  const client = await connect(t);
  await begin(client, 'launch', { project: PROJECT, test: 'test_the_pump_starts', stopOnEntry: true });
  assert.match((await runUntilStop(client, 'configurationDone')).where, /^entry main:2[78]$/);
  assert.equal((await runUntilStop(client, 'stepIn')).where, 'step main:28');
  const [exited] = await Promise.all([client.waitForEvent('exited'), client.waitForEvent('terminated'), client.continueRequest({ threadId: 1 })]);
  assert.equal(exited.body.exitCode, 0);
});

test('errors in the project and bad requests are answered, not fatal', async (t) => {
  const client = await connect(t);
  await assert.rejects(client.threadsRequest(), /launch or attach first/);
  const output = client.waitForEvent('output');
  await assert.rejects(client.launchRequest({ project: project(t, 'thread main(const) x = 1 endthread') }), /has errors/);
  assert.match((await output).body.output, /app\.dsi:1:20: error/);
  await assert.rejects(client.send('teleport'), /does not support/);
  await dscFails(['dap'], 2, /Content-Length/, { input: 'hello\r\n\r\n' });
});

test('with noDebug neither the entry, a breakpoint nor a failure stops the program', async (t) => {
  const failing = project(t, 'thread main(const) endthread', { 'tests/a.dsi': 'function test_a() test.Equal(1, 2) endfunction' });
  for (const [folder, name, exitCode] of [[PROJECT, 'the_pump_starts', 0], [failing, 'test_a', 1]]) {
    const client = await connect(t);
    const placed = await begin(client, 'launch', { project: folder, test: name, noDebug: true, stopOnEntry: true }, [{ line: 12 }]);
    assert.equal(placed[0].verified, false);
    const ending = new Promise((resolve) => ['stopped', 'exited'].forEach((event) => client.once(event, resolve)));
    await client.configurationDoneRequest();
    assert.deepEqual((await ending).body, { exitCode });
  }
});

test('a project in a linked folder keeps the editor\'s spelling', async (t) => {
  const linked = path.join(temporaryFolder(t), 'linked');
  fs.symlinkSync(PROJECT, linked);
  const client = await connect(t);
  await begin(client, 'launch', { project: linked }, [{ line: 12 }]);
  assert.equal((await runUntilStop(client, 'configurationDone')).frames[0].source.path, path.join(linked, 'main.dsi'));
});
