// How long the user waits for the language server and for tests.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { controller } from './support/controller.mjs';
import { DSC, ROOT, startLanguageServer, writeFiles } from './support/harness.mjs';
import { bestTimes, printTable, residentMemory, scratch } from './support/measure.mjs';

const EDITS = 1000;

/** Every other edit has a mistake, so each answer shows that the new text was checked. */
async function typeIntoServer() {
  const { dscript } = controller(6000);
  const file = path.join(fs.realpathSync(writeFiles(scratch, { 'a.dsj': '{"files": ["a.dsi"]}', 'a.dsi': dscript })), 'a.dsi');
  const server = startLanguageServer();
  const [times, memory] = /** @type {number[][]} */ ([[], []]);
  await server.request('initialize', {});
  server.open(file, dscript);
  await server.diagnosticsOf(file);
  for (let edit = 0; edit < EDITS; edit++) {
    const text = dscript.replace('Bits60 = 0', edit % 2 ? 'Bits60 = 1' : 'Bit60 = 0');
    const start = performance.now();
    server.change(file, text);
    assert.equal((await server.diagnosticsOf(file)).length, 1 - (edit % 2));
    times.push(performance.now() - start);
    memory.push(residentMemory(server.child.pid));
  }
  await server.stop();
  times.sort((a, b) => a - b);
  return [
    ['From an edit of 6,000 lines to its diagnostics, median ms', times[EDITS / 2]],
    ['The same, 95th percentile', times[EDITS * 0.95]],
    [`The server's memory after ${EDITS} edits / after 100`, memory[EDITS - 1] / memory[99]],
  ];
}

const week = writeFiles(path.join(scratch, 'week'), {
  'week.dsj': '{"files": ["week.dsi"]}',
  'week.dsi': 'int32 seconds thread Count(1000) seconds += 1 endthread thread main(const) threadstart Count endthread',
  'tests/week.dsi': 'function test_week() threadsleep 604800500 test.Equal(seconds, 604800) endfunction',
});
const [light, sleeper] = bestTimes([[DSC, 'test', path.join(ROOT, 'examples/stair-light'), '--filter', 'thirty'], [DSC, 'test', week]], 5);
printTable('Tools', ['What', 'Result'], [
  ...(await typeIntoServer()),
  ['Compiling and testing a 30-minute light timer, ms', light],
  ['The same for a week of a program that wakes each second, ms', sleeper],
]);
