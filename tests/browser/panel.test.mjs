// The emulator's front panel in Chromium, and the requests that its server refuses.
import assert from 'node:assert/strict';
import http from 'node:http';
import test from 'node:test';
import { ask, startBoard } from '../support/board.mjs';
import { newProfile, startBrowser } from '../support/browser.mjs';
import { eventually, project } from '../support/dsc.mjs';

const PROGRAM = `digitalport Rly2 2\ndigitalport Lamp 2\ndigitalport Green 34\ndigitalport Button 41\nflexport Level 3 analogref4\nserialport Line 1 8 8
  string note[40] eeint8 boots int32 result
  easymail Post "owner@example.test", "board@example.test"
  thread Serve(tcpip) tcpip.Read(note, result) tcpip.Write("k", 1) endthread
  thread Follow(20) Lamp = Button endthread
  thread main(const)
    boots += 1 Green = on threadstart Follow threadstart Serve
    console.Write("<b>boot</b> " ~ boots) Line.Write("Hi", 0, 2) Post.Send("Up", "Booted", result) threadsleep 1000000
  endthread`;

async function startPanel(t) {
  const board = await startBoard(t, { project: project(t, PROGRAM, { 'web/_config.htm': 'locked', 'web/index.htm': '<a href="dscript.cgi?note=x">~note~</a>' }), flags: ['--panel', '0', '--clock', '2025-03-30T10:00'] });
  const [, url] = await eventually(() => /front panel: (\S+)/.exec(board.process.stderr));
  return { board, url };
}

test('the panel shows the board and works its controls', async (t) => {
  const { board, url } = await startPanel(t);
  const page = await newProfile(await startBrowser(t));
  await page.goto(url);
  await page.waitForSelector('#port34.on');
  await page.waitForSelector('.entry:has(.mail):has-text("owner@example.test")');
  await page.waitForSelector('#threads tr:has-text("main"):has-text("sleeping")');
  assert.equal(await page.locator('.relay').count(), 24);
  assert.match(await page.textContent('#threads'), /mainsleepingapp\.dsi:\d+.*Follow/);
  assert.equal(await page.textContent('#console'), '<b>boot</b> 1');
  await page.waitForSelector('#serial:has-text("1 sent 48 69")');
  await page.getByLabel('Text to send').fill('1#\\r');
  await page.keyboard.press('Enter');
  await page.waitForSelector('#serial:has-text("1 got 31 23 0d")');
  assert.equal(await page.textContent('#port2 .name'), 'Lamp, Rly2');

  await page.getByLabel('Input 1', { exact: true }).click();
  await page.waitForSelector('#port2.on:has-text("Lamp")');
  await page.locator('#analog3').fill('3000');
  await eventually(async () => (await board.get('Level')) === 3000);

  await page.fill('#value-note', '<i>"typed"</i>');
  await page.keyboard.press('Enter');
  await eventually(async () => (await board.get('note')) === '<i>"typed"</i>');
  await page.fill('#value-boots', '999');
  await page.keyboard.press('Enter');
  await page.waitForSelector('#message:has-text("999 does not fit")');

  assert.match(await page.textContent('#clock'), /^Sun 2025-03-30 10:\d\d:\d\d UTC$/);
  await fetch(`${board.url}/dscript.cgi?note=<img src=x>`);
  await fetch(`${board.url}/dscript.cgi?Typo=1`);
  await ask(board.tcp, 'hello');
  await page.waitForSelector('.entry:has(.connection):has-text("127.0.0.1")');
  await page.waitForSelector('.entry.failed:has-text("Typo")');
  assert.match(await page.textContent('.entry:has-text("note=")'), /^10:\d\d:\d\dweb.*note="<img src=x>"$/);

  await page.getByLabel('USB cable').click();
  await eventually(async () => (await fetch(`${board.url}/_config.htm`)).status === 403);
  await page.click('#reset');
  await page.waitForSelector('#console:has-text("</b> 2")');
  await page.waitForSelector('#port2.on');
  await fetch(`${board.url}/dscript.cgi?note=later`);
  await page.waitForSelector('.entry:has-text("later")');
  assert.deepEqual((await page.textContent('#activity')).match(/<img src=x>|The board restarted|later/g), ['<img src=x>', 'The board restarted', 'later']);
  assert.deepEqual([await board.get('Level'), await board.get('boots'), page.errors], [3000, 2, []]);
});

test('the panel refuses a foreign Host or Origin', async (t) => {
  const { board, url } = await startPanel(t);
  const post = (headers) => new Promise((resolve, reject) => {
    http.request(`${url}input`, { method: 'POST', headers }, (reply) => resolve(reply.resume().statusCode)).on('error', reject).end('{"port":41,"value":1}');
  });
  for (const headers of [{ Host: 'rebound.test' }, { Origin: 'http://other.test' }, { Origin: 'null' }, { Origin: board.url }]) assert.equal(await post(headers), 403);
  assert.equal(await board.get('Button'), 0);
  assert.equal(await post({ Origin: new URL(url).origin }), 200);
  assert.equal(await board.get('Button'), 1);
});
