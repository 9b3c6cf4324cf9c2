// Uploads to an emulator through a line that carries 115,200 baud each way.
import assert from 'node:assert/strict';
import crypto from 'node:crypto';
import { controller } from './support/controller.mjs';
import { boardOn, project, startBoard, tappedPort, writeFiles } from './support/harness.mjs';
import { printTable, withCleanUp } from './support/measure.mjs';

const BYTES_PER_MS = 115_200 / 10 / 1000;

/** Passes bytes on once the last of them would have crossed the line. @param {(bytes: Buffer) => void} pass */
function throttled(pass) {
  let freeAt = 0;
  let queue = Promise.resolve();
  return (/** @type {Buffer} */ bytes) => {
    for (let at = 0; at < bytes.length; at += 32) {
      const piece = bytes.subarray(at, at + 32);
      const due = (freeAt = Math.max(freeAt, performance.now()) + piece.length / BYTES_PER_MS);
      queue = queue.then(async () => {
        while (performance.now() < due) await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
        pass(piece);
      });
    }
  };
}

await withCleanUp(async (context) => {
  const { dscript } = controller(2000);
  const page = (/** @type {string} */ title) => `<h1>${title}</h1><p>~result~</p>`;
  const folder = project(context, dscript, { 'web/film.bin': crypto.randomBytes(1_000_000), 'web/a.htm': page('Old') });
  const board = await startBoard(context, { project: folder });
  const slow = boardOn((await tappedPort(context, board.port, throttled)).port);

  /** @param {Record<string, string | Buffer>} edits */
  async function timeUpload(edits) {
    writeFiles(folder, edits);
    const start = performance.now();
    const { sent, changed } = await slow.upload(folder);
    assert.ok(changed.length > 0);
    return { sent, ms: performance.now() - start };
  }

  const code = await timeUpload({ 'app.dsi': dscript.replace('    Bits9 = 0\n', '    Bits9 = 0\n    Relay3 = on\n') });
  const site = await timeUpload({ 'web/a.htm': page('A longer title') });
  const bulk = await timeUpload({ 'web/new.bin': crypto.randomBytes(300_000) });
  printTable('Uploads at 115,200 baud', ['What', 'Result'], [
    ['Payload / line rate, for a new file of 300 kB', bulk.sent / bulk.ms / BYTES_PER_MS],
    ['A line added to 2,000, beside a 1 MB site: s until it runs', code.ms / 1000],
    ['A line changed in that site: s until it is served', site.ms / 1000],
  ]);
});
