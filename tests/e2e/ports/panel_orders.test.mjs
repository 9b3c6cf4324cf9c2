// The front panel's server without a browser: its log, analogue inputs by name, and serial text.
import assert from 'node:assert/strict';
import test, { describe } from 'node:test';
import { ask } from '../../support/board.mjs';
import { dscFails, eventually, project } from '../../support/dsc.mjs';
import { dsDevice } from '../../support/relay_devices.mjs';
import { startRun } from '../../support/running.mjs';

const SOURCE = `analogport Tank 1
  int32 Level string address[40] string text[20] int32 size int32 result
  easymail Owner address
  thread Serve(tcpip) tcpip.Read(text, size) tcpip.Write(text, size) endthread
  thread main(const) address = "owner@example.test" text = "Hot" Owner.Send(text, text, result) threadstart Serve endthread`;
const FILES = { 'dsc.json': '{"board":"dS3484","expose":["Level"]}', 'web/index.htm': '~Level~' };

// Its FIFO is smaller than what the tests send, so bytes that came all at once would be lost.
const keypad = (setUp) => `serialport Keypad 2 4 4
  string key[1] string Got[200] int32 IsDeaf
  thread main(const)
    ${setUp}
    do
      if Keypad.BytesToRead and IsDeaf == 0 then Keypad.Read(key, 0, 1) Got = Got ~ {h02} key[0] else threadsleep 1 endif
    loop
  endthread`;

describe('the front panel', { concurrency: true }, () => {
  test('its log has web commands, connections, mail and the relay device', async (t) => {
    const device = await dsDevice(t);
    const board = await startRun(t, project(t, SOURCE, FILES), { flags: ['--io', device.target] });
    await fetch(`${board.url}/dscript.cgi?Typo=1`);
    await ask(board.tcp, 'hello');
    const expected = [
      ['web', true, /^127\.0\.0\.1: .*Typo/],
      ['connection', false, /^TCP client 127\.0\.0\.1 is connected$/],
      ['mail', false, /^mail to owner@example\.test was saved as a file$/],
      ['connection', false, /^ds:\/\/.* is connected, with \d+ relays/],
    ];
    for (const [kind, failed, text] of expected) {
      const entry = await eventually(async () => (await board.state()).activity.find((each) => text.test(each.text)), `${text}`);
      assert.deepEqual([entry.kind, entry.failed], [kind, failed]);
    }
    assert.match(await board.order('set', { name: 'Tank', value: '5' }), /Tank is an analogue input of the device that --io names/);
  });

  test('an analogue input that is set by name keeps its reading through a reset', async (t) => {
    const board = await startRun(t, project(t, SOURCE, FILES));
    await board.set({ Tank: 700, Level: 1 });
    assert.match(await board.order('set', { name: 'Tank', value: '5000' }), /reads from 0 to \d+, not 5000/);
    await board.order('reset');
    await eventually(async () => (await board.get('Level')) === 0);
    assert.equal(await board.get('Tank'), 700);
  });

  test('its log tells a stored password from one that was typed', async (t) => {
    const source = 'eestring Password[8]\nhtml.password Password\nthread main(const) Password = "new" endthread';
    for (const [mark, words] of [['', /The password is wrong\.$/], ['stored=1&', /The password is wrong\. The browser says that nobody typed it/]]) {
      const board = await startRun(t, project(t, source, { 'web/index.htm': 'Hello' }));
      const challenge = await (await fetch(`${board.url}/_challenge.cgi`)).text();
      assert.equal((await fetch(`${board.url}/_signin.cgi?${mark}challenge=${challenge}&answer=00`)).status, 403);
      assert.match((await board.state()).activity.at(-1).text, words);
    }
  });

  test('dsc get at its address names the port that was wrong', async (t) => {
    const { panel } = await startRun(t, project(t, SOURCE, FILES));
    await dscFails(['get', 'Level', '--url', panel], 3, new RegExp(`${new URL(panel).host} is not a board.*address of the board's website`));
  });

  test('text reaches a serial port at its baud rate, and bad text sends nothing', async (t) => {
    const board = await startRun(t, project(t, keypad('')));
    const send = (text, port = 2) => board.order('serial', { port, text });
    assert.deepEqual((await board.state()).serialPorts, [2]);
    for (const port of [0, 1, 4, 258]) assert.equal(await send('1', port), `the program has no serial port ${port}`);
    for (const text of ['1\\', '1\\q', '1\\x', '1\\x4', '1\\x4g']) assert.match(await send(text), /^nothing was sent: a backslash starts/, text);
    assert.match(await send(''), /no text/);
    assert.match(await send('1'.repeat(1025)), /^nothing was sent: at most 1024 bytes/);
    const foreign = await fetch(`${board.panel}/serial`, { method: 'POST', headers: { Origin: board.url }, body: '{"port":2,"text":"1"}' });
    assert.equal(foreign.status, 403);

    assert.deepEqual([await send('1234#'), await send('\\r\\n\\t\\\\\\x00\\xfFé')], ['OK', 'OK']);
    const expected = '31323334230d0a095c00ffc3a9';
    await eventually(async () => (await board.get('Got')).length >= expected.length);
    assert.equal((await board.get('Got')).toLowerCase(), expected);
    assert.deepEqual((await board.state()).serial, [...Buffer.from(expected, 'hex')].map((byte) => [2, 0, byte]));
  });

  test('with the handshake on, that text waits for room', async (t) => {
    const board = await startRun(t, project(t, keypad('IsDeaf = 1 Keypad.Configure(9600, "8N1", 1)')));
    await eventually(() => board.get('IsDeaf'));
    assert.equal(await board.order('serial', { port: 2, text: '123456789' }), 'OK');
    await eventually(async () => (await board.state()).serial.length === 4);
    await board.set({ IsDeaf: 0 });
    await eventually(async () => (await board.get('Got')) === '313233343536373839');
  });
});
