// `dsc run` from the npm package: its servers, its state folder, and what it refuses.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import test, { describe } from 'node:test';
import { ask } from '../support/board.mjs';
import { DSC, eventually, launch, project } from '../support/dsc.mjs';
import { NPM_DSC, startRun } from '../support/running.mjs';

const SOURCE = `digitalport Lamp 1
  eeint32 Kept int32 Level string buffer[64] int32 size int32 total
  thread Serve(tcpip) tcpip.Read(buffer, size) total += size tcpip.Write(buffer, size) endthread
  thread main(const) threadstart Serve endthread`;
const FILES = { 'dsc.json': '{"board":"dS2824","expose":["Level"]}', 'web/index.htm': 'level ~Level~' };

const start = (t, folder, ...flags) => startRun(t, folder, { flags, program: NPM_DSC });
const rawReply = async (url, request) => (await net.connect(new URL(url).port, '127.0.0.1').end(request).toArray()).join('');

describe('dsc run in the npm package', { concurrency: true }, () => {
  test('it serves the website, the panel and TCP, and comes back from a reset', async (t) => {
    const folder = project(t, SOURCE, FILES);
    const trace = path.join(folder, 'ports.vcd');
    const board = await start(t, folder, '--trace', trace, '--clock', '2031-05-06T07:00:00');
    await fetch(`${board.url}/dscript.cgi?Level=7`);
    assert.equal(await (await fetch(`${board.url}/index.htm`)).text(), 'level 7');
    assert.match(await rawReply(board.url, 'HEAD /index.htm HTTP/1.0\r\n\r\n'), /^HTTP\/1.1 200[^]*Content-Length: 7\r\n[^]*\r\n\r\n$/);
    assert.match(await rawReply(board.url, `GET /${'x'.repeat(9000)} HTTP/1.0\r\n\r\n`), /^HTTP\/1.1 414/);
    assert.match(await rawReply(board.url, 'POST /dscript.cgi HTTP/1.0\r\nContent-Length: 20000\r\n\r\n'), /^HTTP\/1.1 413/);
    assert.match(await rawReply(board.panel, 'GET / HTTP/1.0\r\nHost: other.example\r\n\r\n'), /^HTTP\/1.1 403/);

    const words = Array.from({ length: 50 }, (_, i) => `word ${i}`);
    assert.deepEqual((await Promise.all(words.map((word) => ask(board.tcp, word)))).map(String), words);
    assert.equal((await net.connect(board.tcp, '127.0.0.1').end('last words').toArray()).join(''), 'last words');

    assert.match(new Date((await board.state()).clock).toISOString(), /^2031-05-06T07:0/);
    const header = fs.readFileSync(trace, 'utf8');
    await board.set({ Lamp: 1, Kept: 5 });
    assert.match(fs.readFileSync(trace, 'utf8').slice(header.length), /^#\d+\n1/);
    await board.order('reset');
    await eventually(async () => (await board.get('Level')) === 0);
    assert.deepEqual([await board.get('Kept'), `${await ask(board.tcp, 'again')}`], [5, 'again']);
    assert.equal((await board.process.stop('SIGINT')).status, 0);
  });

  test('it and the native build take over each other\'s state folder, but never share it', async (t) => {
    const folder = project(t, SOURCE, FILES);
    for (const [kept, [program, rival]] of [[NPM_DSC, DSC], [DSC, NPM_DSC], [NPM_DSC, NPM_DSC]].entries()) {
      const board = await startRun(t, folder, { program });
      assert.equal(await board.get('Kept'), kept);
      await board.set({ Kept: kept + 1 });
      const refused = await launch(rival, ['run', folder], { timeout: 60_000 }).done;
      assert.equal(refused.status, 3);
      assert.match(refused.stderr, /another emulator is using the state folder/);
      assert.equal((await board.process.stop()).status, 0);
    }
  });

  test('--watch uploads an edit and keeps the settings', async (t) => {
    const folder = project(t, SOURCE, FILES);
    const board = await start(t, folder, '--watch');
    await board.set({ Kept: 9 });
    fs.writeFileSync(path.join(folder, 'app.dsi'), `eeint32 Added\n${SOURCE}`);
    await eventually(async () => (await board.get('Added')) === 0);
    assert.equal(await board.get('Kept'), 9);
  });

  test('what it cannot do is refused in one line that says what to use', async (t) => {
    const folder = project(t, SOURCE, FILES);
    const refused = [['--pty', path.join(folder, 'usb')], ['--serial', `1=pty:${folder}/line`], ['--io', `modbus-rtu:${folder}/line`], ['--firmware', 'other.bin'], ['--mqtt', 'mqtt://127.0.0.1']];
    for (const words of [['emu', '--state', folder], ...refused.map((flags) => ['run', folder, ...flags])]) {
      const { status, stderr } = await launch(NPM_DSC, words, { timeout: 60_000 }).done;
      assert.equal(status, 2, stderr);
      assert.match(stderr, /^dsc: error: .*native build for Linux/);
    }
  });
});
