// A board's website in Chromium, under a name that is no secure context.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBoard } from '../support/board.mjs';
import { newProfile, signIn, startBrowser } from '../support/browser.mjs';
import { BUILD, ROOT, defer, eventually, launch, temporaryFolder } from '../support/dsc.mjs';
import { RELEASED_DSC, RELEASED_FIRMWARE, needsRelease } from '../support/released.mjs';

const REFUSAL = /You do not have permission to view this page\./;
const SITE = path.join(ROOT, 'tests/fixtures/site');

async function openSite(t, project = SITE, ...uploadFlags) {
  const board = await startBoard(t);
  await board.upload(project, ...uploadFlags);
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

describe('signing in', () => {
  test('the form answers a wrong and an early try, and returns to the page asked for', async (t) => {
    const { board, page, site } = await openSite(t);
    const sent = [];
    page.on('request', (request) => sent.push(request.url(), request.postData()));
    await board.set('Password=sesame');
    await page.goto(`${site}/index.htm?a=1#b`);
    assert.match(await page.textContent('body'), REFUSAL);
    assert.equal(await page.evaluate('isSecureContext'), false);
    await signIn(page, 'guess');
    await page.getByText('The password is wrong.').waitFor();
    // The wait doubles with each wrong try, so it soon outlasts any delay of the test.
    await eventually(async () => {
      await signIn(page, 'guess');
      return /too soon.*Try again in \d+ s/.test(await page.locator('#answer:not(:empty)').textContent());
    });
    await eventually(async () => {
      await sleep(300);
      await signIn(page, 'sesame');
      return (await page.locator('#answer:not(:empty), #toggle').getAttribute('id')) === 'toggle';
    });
    assert.equal(page.url(), `${site}/index.htm?a=1#b`);
    assert.doesNotMatch(sent.join(), /sesame|guess/);

    // Only this tab knows the password.
    await page.context().clearCookies();
    await page.click('#toggle');
    await page.waitForSelector('#relay:text-is("1")');
    const tab = await page.context().newPage();
    await page.close();
    await tab.context().clearCookies();
    await assertRefused(tab, site);
    assert.deepEqual(page.errors, []);
  });

  test('a remembered browser signs in by itself, but not to obey another site', async (t) => {
    const { board, page, site } = await openSite(t);
    await board.set('Password=sesame');
    await page.goto(site);
    await signIn(page, 'sesame', { remember: true });
    await page.waitForSelector('#toggle');
    const tab = await page.context().newPage();
    await page.close();
    await tab.context().clearCookies();
    const followLink = async (target) => {
      await tab.goto(`${board.url}/_loggedout.htm`);
      await tab.evaluate((url) => globalThis.location.assign(url), `${site}/${target}`);
    };
    for (const target of ['index.htm', '_denied.htm']) {
      await followLink(target);
      await tab.waitForSelector('#toggle');
    }
    for (const command of ['_set.cgi?Relay=1', 'DSCRIPT%2Ecgi?Relay=1', 'dscript.cgi?Relay=2']) {
      await followLink(command);
      await tab.getByRole('button', { name: 'Send the command' }).waitFor();
    }
    assert.equal(await board.get('Relay'), 0);
    await tab.getByRole('button', { name: 'Send the command' }).click();
    await eventually(() => board.get('Relay'));

    await board.set('Password=changed');
    await tab.goto(site);
    await tab.getByText('The password has changed.').waitFor();
    await eventually(() => board.process.stderr.includes('nobody typed it'));
  });
});

// Passes connections on to the board. It breaks the first that carries a command, once the board has answered.
async function startBreakingProxy(t, board) {
  const proxy = net.createServer((browser) => {
    const upstream = net.connect(board.http, '127.0.0.1');
    let breaks = false;
    for (const socket of [browser, upstream]) socket.on('error', () => {}).on('close', () => [browser, upstream].forEach((each) => each.destroy()));
    browser.on('data', (data) => (breaks = data.includes('dscript.cgi') && ++proxy.commands === 1)).pipe(upstream);
    upstream.on('data', (data) => (breaks ? browser.resetAndDestroy() : browser.write(data)));
  });
  proxy.commands = 0;
  defer(t, () => proxy.close());
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return proxy;
}

describe('a board that is away', { concurrency: true }, () => {
  async function toggleAcrossStall(t, { board, page, site }) {
    await page.goto(`${site}/index.htm`);
    await page.waitForSelector('#relay:text-is("0")');
    const { pid } = board.process.child;
    const firmware = Number(fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));
    assert.ok(firmware > 0);
    let toggles = 0;
    page.on('request', (request) => (toggles += request.url().endsWith('V20944=2')));
    process.kill(firmware, 'SIGSTOP');
    try {
      await page.click('#toggle');
      await sleep(9000);
    } finally {
      process.kill(firmware, 'SIGCONT');
    }
    // Commands go in order, so once this one has arrived the toggle is over.
    await page.evaluate('burst(1)');
    await eventually(() => board.get('InOrder'));
    assert.deepEqual([toggles, await board.get('Relay')], [1, 1]);
  }

  test('one click toggles a relay once across a stall of 9 s', async (t) => {
    await toggleAcrossStall(t, await openSite(t));
  });

  test('the script also toggles once, and signs in, on the released firmware', needsRelease, async (t) => {
    const opened = await openSite(t, SITE, '--firmware', RELEASED_FIRMWARE);
    await opened.board.set('Password=sesame');
    await opened.page.goto(`${opened.site}/index.htm`);
    await signIn(opened.page, 'sesame');
    await opened.page.waitForSelector('#toggle');
    await toggleAcrossStall(t, opened);
  });

  test('a command that the browser repeats on a broken connection runs once', async (t) => {
    const { board, page } = await openSite(t);
    const proxy = await startBreakingProxy(t, board);
    await page.goto(`http://board.test:${proxy.address().port}/index.htm`);
    await page.waitForSelector('#relay:text-is("0")');
    // Chromium repeats a request only on a connection that it has used before.
    await page.evaluate('Promise.all([1, 2, 3].map((n) => fetch(`index.xml?${n}`).then((reply) => reply.text())))');
    await page.evaluate('toggle.click(); burst(1)');
    await eventually(() => board.get('InOrder'));
    assert.deepEqual([proxy.commands, await board.get('Relay')], [3, 1]);
  });

  test('a page says that it is stale or that a command failed, or is left to say so itself', async (t) => {
    const { board, page, site } = await openSite(t);
    const bar = page.locator('#dscript-notices');
    await page.goto(`${site}/index.htm`);
    await page.evaluate('newAJAXCommand("dscript.cgi?Private=1")');
    await bar.getByText('The board refused the command. Private is not a variable').waitFor();
    await bar.getByRole('button', { name: 'Close' }).click();

    await board.process.stop();
    await bar.getByText('The board is not answering, so this page may be out of date.').waitFor();
    assert.equal(await page.locator('html[data-dscript-stale]').count(), 1);
    await page.click('#toggle');
    await bar.getByText('A command is waiting').waitFor();
    await board.start();
    await page.waitForSelector('#relay:text-is("1")');
    assert.equal(await bar.textContent(), '');

    await page.evaluate('window.heard = []; addEventListener("dscript", (event) => { event.preventDefault(); heard.push(event.detail.kind); })');
    await page.route('**/dscript.cgi?Relay=2', (route) => route.abort());
    await page.evaluate('["Private=1", "Number=1&t=5", "Relay=2", "Number=2"].forEach((query) => newAJAXCommand("dscript.cgi?" + query))');
    await page.waitForFunction('heard.length >= 4');
    await board.process.stop();
    await page.waitForFunction('heard.length >= 5');
    assert.deepEqual(await page.evaluate('heard'), ['refused', 'remark', 'refused', 'unconfirmed', 'unreachable']);
    assert.deepEqual([await bar.textContent(), page.errors], ['', []]);
  });
});

test('a site that the first release packed still signs in and switches', needsRelease, async (t) => {
  const bundle = path.join(temporaryFolder(t), 'site.dsz');
  assert.equal((await launch(RELEASED_DSC, ['build', SITE, '-o', bundle]).done).status, 0);
  const { board, page, site } = await openSite(t, bundle, '--firmware', path.join(BUILD, 'firmware/posix.bin'));
  await board.set('Password=sesame', 'Setup=1');
  await assertRefused(page, site);
  await page.goto(`${site}/_pw.htm`);
  await page.goto(site);
  await page.click('#toggle');
  await page.waitForSelector('#relay:text-is("1")');
  assert.deepEqual(page.errors, []);
});
