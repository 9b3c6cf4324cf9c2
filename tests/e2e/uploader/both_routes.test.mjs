// `dsc set` does and says the same through the link and through the website.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { dscFails, dscOk, eventually, project } from '../../support/dsc.mjs';

const SOURCE = `digitalport Heater 1
  flexport Probe 2 analogref5
  flexport Pulses 3 counter
  eestring Key[16]
  html.password Key
  int32 Save int32 Staged int32 Kept int8 Days[7]
  thread OnSave(Save) Kept = Staged Save = 0 endthread
  thread main(const) threadstart OnSave endthread`;
const FILES = {
  'dsc.json': JSON.stringify({ board: 'TCP184', expose: ['Heater', 'Probe', 'Pulses', 'Key', 'Save', 'Staged', 'Days'] }),
  'web/index.htm': 'Hello',
};

describe('dsc set', { concurrency: true }, () => {
  for (const route of ['--port', '--url']) {
    async function start(t) {
      const board = await startBoard(t, { project: project(t, SOURCE, FILES), model: 'TCP184' });
      return { board, set: (...words) => ['set', ...words, route, route === '--url' ? board.url : board.port] };
    }

    test(`${route}: no thread runs between the values, and the program then runs on`, async (t) => {
      const { board, set } = await start(t);
      await dscOk(set('Save=1', ...Array(20).fill('Days=1,2,3,4,5,6,7'), 'Staged=60'));
      assert.doesNotMatch((await dscOk(['get', 'Save', '--port', board.port])).stderr, /was stopped/);
      await eventually(async () => (await board.get('Save')) === 0);
      assert.equal(await board.get('Kept'), 60);
    });

    test(`${route}: what may surprise is said, and an input is not driven`, async (t) => {
      const { board, set } = await start(t);
      assert.match((await dscOk(set('Days=9'))).stderr, /only the first 1 of the 7 numbers of Days/);
      assert.match((await dscOk(set('Heater=2'))).stderr, /2 switches it on/);
      await dscFails(set('Heater=off', 'Pulses=5'), 1, /Pulses .* can only be read/);
      if (route === '--url') await dscFails(set('Probe=1'), 1, /Probe .* can only be read/);
      assert.deepEqual(await board.values('Heater', 'Pulses'), { Heater: 1, Pulses: 0 });

      assert.equal((await dscOk(set('Key='))).stderr, '');
      await dscOk(set('Key=abc'));
      assert.match((await dscOk(set('Key='), { env: { DSC_PASSWORD: 'abc' } })).stderr, /Key is now empty, so the website is open to all/);
    });
  }
});
