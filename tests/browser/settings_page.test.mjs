// The example of docs/websites.md in Chromium, under a name that is no secure context.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { newProfile, signIn, startBrowser } from '../support/browser.mjs';
import { ROOT, dscOk, eventually, temporaryFolder, writeFiles } from '../support/dsc.mjs';

const GUIDE = fs.readFileSync(path.join(ROOT, 'docs/websites.md'), 'utf8');
const block = (kind) => new RegExp(`^\`\`\`${kind}\n([^]*?)^\`\`\``, 'm').exec(GUIDE)[1];

async function openExample(t) {
  const cwd = temporaryFolder(t);
  await dscOk(['new', 'frost'], { cwd });
  const project = path.join(cwd, 'frost');
  assert.ok(fs.existsSync(path.join(project, 'frost.dsi')));
  fs.rmSync(path.join(project, 'tests/lamp.dsi'));
  writeFiles(project, { 'frost.dsi': block('dscript'), 'webpage/index.htm': block('html') });
  const board = await startBoard(t, { project });
  const page = await newProfile(await startBrowser(t));
  await page.goto(`http://board.test:${board.http}/`);
  return { board, page };
}

async function save(page, fields) {
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label).fill(value);
  await Promise.all([page.waitForEvent('load'), page.getByRole('button', { name: 'Save' }).click()]);
}

const limitsOn = (page) => Promise.all(['On below', 'Off above'].map((label) => page.getByLabel(label).inputValue()));

test('the page starts with defaults, saves two values in one click, and checks their range', async (t) => {
  const { board, page } = await openExample(t);
  assert.deepEqual([await limitsOn(page), await page.getByLabel('Automatic').isChecked()], [['4', '8'], true]);
  await page.getByLabel('Automatic').uncheck();
  await save(page, { 'On below': '5', 'Off above': '9' });
  await page.getByText('Saved.').waitFor();
  assert.equal(new URL(page.url()).pathname, '/index.htm');
  assert.deepEqual(await board.values('Low', 'High', 'Automatic'), { Low: 5, High: 9, Automatic: 0 });

  await save(page, { 'On below': '9', 'Off above': '5' });
  await page.getByText('the first must be the lower').waitFor();
  await save(page, { 'Off above': '31' });
  await page.getByText('from 1 to 30').waitFor();
  await save(page, { 'On below': '6', 'New password': 'x'.repeat(41) });
  await page.getByText('Password is too long').waitFor();
  await page.getByRole('button', { name: 'Back to the form' }).click();
  await page.getByLabel('On below').waitFor();

  await board.process.stop();
  await board.start();
  await page.goto(page.url());
  assert.deepEqual([await limitsOn(page), await page.getByLabel('Automatic').isChecked()], [['5', '9'], false]);
  await board.set('Low=6');
  await page.reload();
  assert.deepEqual(await limitsOn(page), ['6', '9']);
  await page.getByRole('button', { name: 'Switch the heater' }).click();
  await page.waitForSelector('#heater:text-is("on")');
  assert.deepEqual(page.errors, []);
});

test('a password set in the form is asked for, and a form outlives its session', async (t) => {
  const { board, page } = await openExample(t);
  const addresses = [];
  page.on('request', (request) => addresses.push(request.url()));
  await save(page, { 'New password': 'sésame & 1+1' });
  await signIn(page, 'sésame & 1+1');
  await page.getByLabel('On below').waitFor();
  assert.doesNotMatch(await page.content() + addresses.join(), /same/);

  await page.route('**/index.xml', (route) => route.abort());
  await page.context().clearCookies();
  await page.evaluate('dscriptSession.forget()');
  await save(page, { 'Off above': '12' });
  await page.getByText('You do not have permission').waitFor();
  assert.equal(await board.get('High'), 8);
  await signIn(page, 'sésame & 1+1');
  await page.getByText('Saved.').waitFor();
  await eventually(async () => (await board.get('High')) === 12);
  assert.deepEqual([await board.get('Password'), page.errors], ['sésame & 1+1', []]);
});
