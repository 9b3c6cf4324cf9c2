// A board's website in Chromium, under a name that is no secure context.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { newProfile, startBrowser } from '../support/browser.mjs';
import { ROOT, eventually } from '../support/dsc.mjs';

const REFUSAL = /You do not have permission to view this page\./;

async function openSite(t) {
  const board = await startBoard(t, { project: path.join(ROOT, 'tests/fixtures/site') });
  const browser = await startBrowser(t);
  return { board, browser, page: await newProfile(browser), site: `http://board.test:${board.http}` };
}

async function assertRefused(page, site) {
  assert.equal((await page.goto(`${site}/index.htm`, { waitUntil: 'networkidle' })).status(), 401);
  assert.match(await page.textContent('body'), REFUSAL);
  assert.deepEqual(await page.evaluate('Promise.all(["index.xml", "dscript.cgi?Relay=2"].map(async (url) => (await fetch(url)).status))'), [401, 401]);
}

test('a browser with the password gets in, across a reboot, and no other does', async (t) => {
  const { board, browser, page, site } = await openSite(t);
  const stranger = await newProfile(browser);
  const answers = [];
  page.on('request', (request) => request.url().includes('_signin') && answers.push(request.url()));
  await board.set(`Password=${'long "pässword" </script> '.repeat(2)}and more than one block`, 'Setup=1');
  await assertRefused(stranger, site);

  await page.goto(`${site}/_pw.htm`);
  assert.deepEqual(await page.evaluate('[isSecureContext, typeof crypto.subtle]'), [false, 'undefined']);
  await board.set('Setup=0');
  assert.equal((await stranger.goto(`${site}/_pw.htm`)).status(), 403);
  await page.goto(`${site}/index.htm`);
  await page.click('#toggle');
  await page.waitForSelector('#relay:text-is("1")');
  await board.set('Ticks=7000000');
  await page.waitForSelector('#ticks:text-matches("^700\\\\d{4}$")');
  assert.equal((await stranger.goto(answers[0])).status(), 403, 'a replayed answer');
  await assertRefused(stranger, site);

  await board.process.stop();
  await board.start();
  await page.waitForSelector('#relay:text-is("0")');
  await page.click('#toggle');
  await page.waitForSelector('#relay:text-is("1")');

  await page.goto(`${site}/_loggedout.htm`);
  await assertRefused(page, site);
  await assertRefused(stranger, site);
  assert.equal(await board.get('Relay'), 1);
  await page.click('#again');
  await page.waitForSelector('#relay:text-is("1")');
  assert.deepEqual(page.errors, []);
});

const TEXTS = [
  '"></script><b>bold</b><script>window.ran=1</script>',
  `'; window.ran=1; ' \\ \\" \${window.ran=1} \` ~Label~ ~ &amp; <!-- ]]>`,
  'x" autofocus onfocus="window.ran=1',
  'Größe 温度 😀 \u2028 100% a+b&Relay=1#end',
];

test('any text comes back as itself in every context, and runs no script', async (t) => {
  const { board, page, site } = await openSite(t);
  await page.goto(`${site}/index.htm`);
  for (const text of TEXTS) {
    await page.fill('#typed', text);
    await page.click('#save');
    await page.waitForFunction('window.fromGetValue === typed.value');
    await page.reload();
    await page.waitForFunction('window.fromGetValue');
    const seen = await page.evaluate('[text.textContent, double.value, single.value, bare.dataset.text, inCode, ...inString, fromGetValue]');
    assert.deepEqual(seen, Array(9).fill(text));
    assert.deepEqual(await page.evaluate('[window.ran, bare.attributes.length, document.querySelectorAll("b").length]'), [undefined, 3, 0]);
  }
  await page.fill('#typed', ' D1&R2|!(A1>5) a+b #1 é ');
  await page.click('#raw');
  await page.waitForFunction('window.fromGetValue === typed.value');
  await board.set('Label=checked');
  await page.reload();
  assert.deepEqual([await page.isChecked('#bare'), await board.get('Relay'), page.errors], [true, 0, []]);
});

test('200 commands in a burst all arrive, in order', async (t) => {
  const { board, page, site } = await openSite(t);
  await page.goto(`${site}/index.htm`);
  await page.evaluate('burst(200)');
  await eventually(async () => (await board.get('InOrder')) === 200);
});
