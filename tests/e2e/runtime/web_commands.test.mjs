// What commands and forms sent to dscript.cgi write, and what they say about the rest.
import assert from 'node:assert/strict';
import { createHmac } from 'node:crypto';
import { describe, test } from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { dscFails, eventually, project } from '../../support/dsc.mjs';

function startSite(t, source, expose, files = {}, flags = []) {
  const settings = JSON.stringify({ board: 'dS2824', expose });
  return startBoard(t, { project: project(t, source, { 'dsc.json': settings, 'web/index.htm': 'home', ...files }), flags });
}

async function send(board, query, options) {
  const reply = await fetch(`${board.url}/dscript.cgi${query && '?'}${query}`, { redirect: 'manual', ...options });
  return { status: reply.status, text: await reply.text(), location: reply.headers.get('location') };
}

const SETTINGS = `digitalport Fan 41
int16 Low int16 High int8 Flag int32 Shown int32 Locked int16 Table[3] string Name[12] int32 Starts
thread OnFan(input 41) Starts += 1 endthread
thread main(const) threadstart OnFan endthread`;

function startSettings(t) {
  const files = { 'web/a b/Set.htm': '~Shown~', 'web/_config.htm': '<a href="dscript.cgi?Locked=1">x</a>' };
  return startSite(t, SETTINGS, ['Fan', 'Low', 'High', 'Flag', 'Table', 'Name'], files, ['--no-usb']);
}

describe('commands', { concurrency: true }, () => {
  test('an unknown name is named in the reply and the log, and the rest is written', async (t) => {
    const board = await startSettings(t);
    const reply = await send(board, 'Low=5&Typo=1&High=6');
    assert.deepEqual(await board.values('Low', 'High'), { Low: 5, High: 6 });
    assert.equal(reply.status, 200);
    assert.match(reply.text, /^OK\nIgnored: Typo is not a variable/);
    await eventually(() => board.process.stderr.includes('Ignored: Typo'));
    assert.equal((await send(board, 't=123&Low=7')).status, 200);
    assert.equal((await send(board, 'Low=8&Typo=1&High=x')).status, 400);
    assert.equal((await send(board, 'Low=8&Typo=1&Locked=1')).status, 403);
    assert.equal(await board.get('Low'), 7);
    const unknown = await send(board, 'Typo=1');
    assert.equal(unknown.status, 404);
    assert.match(unknown.text, /Typo.*"expose"/);
  });

  test('an empty number counts as 0, and the reply says so', async (t) => {
    const board = await startSettings(t);
    assert.equal((await send(board, 'Low=7&Table=1,2,3&Name=')).text, 'OK\n');
    const said = ['Low', 'Table', 'Fan'].map((name) => `${name} was given an empty value, which counts as 0.\n`);
    assert.equal((await send(board, 'Low=&Table=4,%20,6&Fan=')).text, `OK\n${said.join('')}`);
    assert.deepEqual(await board.values('Low', 'Table'), { Low: 0, Table: [4, 0, 6] });
  });

  test('a command or a form that empties the password says that the site is open', async (t) => {
    const board = await startSite(t, 'eestring Key[8]\nhtml.password Key\nthread main(const) endthread', ['Key']);
    assert.equal((await send(board, 'Key=')).text, 'OK\n');
    for (const query of ['Key=', '_form=/index.htm&Key=']) {
      await board.set('Key=secret');
      const challenge = await (await fetch(`${board.url}/_challenge.cgi`)).text();
      const answer = createHmac('sha256', 'secret').update(challenge).digest('hex');
      const [cookie] = (await fetch(`${board.url}/_signin.cgi?challenge=${challenge}&answer=${answer}`)).headers.get('set-cookie').split(';');
      assert.equal((await send(board, query, { headers: { cookie } })).text, 'OK\nKey is now empty, so the website is open to all.\n');
    }
    await eventually(() => board.process.stderr.includes('Key is now empty'));
  });

  test('text ends before another command or a cache-buster, and nowhere else', async (t) => {
    const board = await startSettings(t);
    const texts = { 'Tom%20&%20Jerry': 'Tom & Jerry', 'a&High=24': 'a', 'b&_=123': 'b', 'D1&R2&_=1&Low=3': 'D1&R2', 'a+b&': 'a+b&', 'a&&Low=3': 'a&', 'R1&2': 'R1&2' };
    for (const [sent, stored] of Object.entries(texts)) {
      assert.equal((await send(board, `Name=${sent}`)).text, 'OK\n', sent);
      assert.equal(await board.get('Name'), stored);
    }
    assert.equal((await send(board, 'Flag=1&_=123&0.5')).text, 'OK\n');
    assert.deepEqual(await board.values('Low', 'High', 'Flag'), { Low: 3, High: 24, Flag: 1 });
  });

  test('`dsc set --url` says that a variable needs the USB cable', async (t) => {
    const board = await startSettings(t);
    await dscFails(['set', 'Low=5', 'Locked=1', '--url', board.url], 3, /refused: Locked can be changed only while the USB cable is plugged in/);
    assert.deepEqual(await board.values('Low', 'Locked'), { Low: 0, Locked: 0 });
  });

  test('the reply says what was cut, narrowed or taken as text', async (t) => {
    const board = await startSettings(t);
    assert.equal((await send(board, 'Low=70000&Name=0123456789abc')).text, 'OK\nLow cannot hold 70000, and was set to 4464.\nName was cut to 12 bytes.\n');
    assert.deepEqual(await board.values('Low', 'Name'), { Low: 4464, Name: '0123456789ab' });
    assert.match((await send(board, 'Name=a&Typo=1')).text, /^OK\nName took "&Typo=" as text/);
    assert.equal(await board.get('Name'), 'a&Typo=1');
    assert.match((await send(board, 'Name=a&Shown=1')).text, /^OK\nIgnored: Shown/);
    assert.equal(await board.get('Name'), 'a');
  });
});

describe('forms', { concurrency: true }, () => {
  const FORM = '_form=%2Fa+b%2FSet.htm';

  test('a form is decoded and written by GET or POST, and returns to its page', async (t) => {
    const board = await startSettings(t);
    const reply = await send(board, `${FORM}&_unchecked=Flag&_unchecked=Fan&Name=a+b%26c%2B&Low=-32768&High=+32767&Flag=on&Table=1%2C+2%2C3`);
    assert.deepEqual([reply.status, reply.location], [303, '/a%20b/set.htm']);
    assert.deepEqual(await board.values('Name', 'Low', 'High', 'Flag', 'Fan', 'Table'), { Name: 'a b&c+', Low: -32768, High: 32767, Flag: 1, Fan: 0, Table: [1, 2, 3] });
    for (let i = 0; i < 2; i++) {
      assert.equal((await send(board, 'Low=1', { method: 'POST', body: `${FORM}&_unchecked=Flag&_optional=Name&Name=&Fan=0&Fan=1` })).status, 303);
    }
    assert.deepEqual(await board.values('Name', 'Low', 'Flag', 'Fan', 'Starts'), { Name: 'a b&c+', Low: 1, Flag: 0, Fan: 1, Starts: 1 });
  });

  test('one bad field refuses the whole form, and is named', async (t) => {
    const board = await startSettings(t);
    const faults = [
      ['High=32768', 400, /High must be a whole number from -32768 to 32767/],
      ['High=4294967297', 400, /High must be/],
      ['High=', 400, /High must be/],
      ['High=1.5', 400, /High must be/],
      ['High=1,5', 400, /High must be/],
      ['Fan=2', 400, /Fan must be a whole number from 0 to 1/],
      ['Table=1,2', 400, /Table must be 3 whole numbers/],
      ['Name=0123456789a%C3%A9', 400, /Name is too long: it has room for 12 bytes, and was given 13/],
      ['Name=a%00b', 400, /Name cannot hold a zero byte/],
      ['High=1&High=2', 400, /High is the name of more than one field/],
      ['%3Cb%3E=1', 404, /&lt;b> is not a variable.*expose/],
      ['_unchecked=Typo', 404, /Typo is not a variable/],
      ['Locked=1', 403, /Locked can be changed only while the USB cable/],
    ];
    for (const [field, status, reason] of faults) {
      const reply = await send(board, '', { method: 'POST', body: `${FORM}&Low=5&${field}&Flag=1` });
      assert.equal(reply.status, status, field);
      assert.match(reply.text, reason);
    }
    for (const page of ['//example.test/', 'http://example.test/index.htm', '/index.htm%0D%0AX:+y', '']) {
      assert.equal((await send(board, `_form=${page}&Low=5`)).status, 400, page);
    }
    assert.deepEqual(await board.values('Low', 'High', 'Flag', 'Name'), { Low: 0, High: 0, Flag: 0, Name: '' });
  });
});

describe('threads that commands trigger', { concurrency: true }, () => {
  const startThread = (t, body, more = '') => startSite(t, `digitalport Fan 41
int32 Button int32 Seen int32 Spins
thread T(Button) ${body} endthread
thread OnFan(input 41) Seen += 1 endthread
thread Busy(const) do Spins += 1 loop endthread
thread main(const) threadstart T threadstart OnFan ${more} endthread`, ['Button', 'Fan']);

  async function pressAtOnce(board, query, rounds) {
    for (let i = 0; i < rounds; i++) {
      const replies = await Promise.all(Array.from({ length: 8 }, () => send(board, query)));
      assert.deepEqual(replies.map(({ text }) => text), Array(8).fill('OK\n'));
    }
    await eventually(async () => (await board.get('Button')) === 0);
    return board.get('Seen');
  }

  test('a thread sees each press of eight clients', async (t) => {
    assert.equal(await pressAtOnce(await startThread(t, 'Seen += 1 Button = 0'), 'Button=1', 10), 80);
  });

  test('a thread sees each press beside one that never rests', async (t) => {
    assert.equal(await pressAtOnce(await startThread(t, 'Seen += 1 Button = 0', 'threadstart Busy'), 'Button=1', 10), 80);
  });

  test('a thread sees each press though it sleeps before it clears its variable', async (t) => {
    assert.equal(await pressAtOnce(await startThread(t, 'threadsleep 80 Seen += 1 Button = 0'), 'Button=1', 2), 16);
  });

  test('a port\'s thread sees each edge', async (t) => {
    const board = await startThread(t, 'Button = 0', 'threadstart Busy');
    await pressAtOnce(board, 'Fan=2', 5);
    assert.equal(await board.get('Seen'), 20);
  });

  test('two commands for one thread are refused whole, since it would see only the last', async (t) => {
    const board = await startThread(t, 'Seen += Button Button = 0');
    const { number } = (await (await fetch(`${board.url}/_variables.cgi`)).json()).find((variable) => variable?.name === 'Button');
    for (const query of ['Button=1&Button=2', 'Button=1&Typo=1&Button=1', 'Button=1&Button=0', `V${number}=1&Button=2`]) {
      const { status, text } = await send(board, `Fan=1&${query}`);
      assert.deepEqual([status, text], [400, 'Button takes one command at a time, so send each in a request of its own. Nothing was written.\n'], query);
    }
    await dscFails(['set', 'Button=1', 'Fan=1', 'Button=2', '--url', board.url], 1, /Button takes one command at a time/);
    assert.deepEqual(await board.values('Seen', 'Fan'), { Seen: 0, Fan: 0 });
    assert.equal((await send(board, 'Button=0&Button=5&Button')).status, 200);
    await eventually(async () => (await board.get('Seen')) === 5);
  });

  test('a number that does not fit a port or a trigger is refused, even before its thread starts', async (t) => {
    const board = await startSite(t, `digitalport Fan 41
int8 Small int32 Large int32 Plain
thread OnSmall(Small) endthread
thread OnLarge(Large) endthread
thread main(const) if Plain == 7 then threadstart OnSmall threadstart OnLarge endif endthread`, ['Fan', 'Small', 'Large', 'Plain']);
    for (const command of ['Small=256', 'Small=264', 'Small=-129', 'Large=4294967304', 'Large=-4294967288', 'Fan=4294967298']) {
      const { status, text } = await send(board, `Plain=1&${command}`);
      assert.deepEqual([status, text], [400, `${command.replace('=', ' cannot hold ')}. Nothing was written.\n`]);
    }
    assert.deepEqual(await board.values('Fan', 'Small', 'Large', 'Plain'), { Fan: 0, Small: 0, Large: 0, Plain: 0 });
    assert.equal((await send(board, 'Small=255&Large=-2147483648&Fan=256&Plain=1&Plain=2')).status, 200);
    assert.deepEqual(await board.values('Fan', 'Small', 'Large', 'Plain'), { Fan: 1, Small: -1, Large: -(2 ** 31), Plain: 2 });
  });

  test('the wait for a thread that stays away ends, and the reply says so', async (t) => {
    const board = await startThread(t, 'Button = 0 threadsleep 3600000');
    assert.deepEqual([(await send(board, 'Button=1')).text, (await send(board, 'Button=2')).text], ['OK\n', 'OK\n']);
    assert.match((await send(board, 'Button=3')).text, /^OK\nButton still held an earlier command/);
    assert.equal(await board.get('Button'), 3);
  });
});
