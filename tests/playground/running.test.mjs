// The board, its front panel, the examples and the tests.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { ROOT, project } from '../support/dsc.mjs';
import { button, follow, isRunning, openPlayground, openProject, panel, relayIs, says, site, type } from './support.mjs';

test('every example opens without a problem, runs, and passes its tests', async (t) => {
  const page = await openPlayground(t);
  const names = fs.readdirSync(path.join(ROOT, 'examples')).filter((name) => name !== 'lib' && !name.includes('.'));
  assert.ok(names.includes('relay-controller'));
  for (const name of names) {
    await page.getByLabel('Examples').selectOption(name);
    await says(panel(page).locator('#project'), new RegExp(`^${name}$`));
    await button(page, 'Run tests').click();
    await says(page.locator('#tests'), /^[1-9]\d* passed, 0 failed$/m);
    assert.equal(await page.locator('#problems').textContent(), '');
  }
  assert.deepEqual(page.errors, []);
});

test("the relay controller's pages switch a relay and save a setting", async (t) => {
  const page = await openPlayground(t);
  await page.getByLabel('Examples').selectOption('relay-controller');
  await site(page).locator('#relays button').first().click();
  await relayIs(page, 1, true);
  await follow(page, site(page).getByRole('link', { name: 'Settings' }));
  await follow(page, site(page).getByRole('link', { name: 'Network' }));
  await says(site(page).locator('[aria-current]'), /Network/);
  await site(page).locator('[name=HostName]').fill('shed');
  await follow(page, site(page).getByRole('link', { name: 'Controls' }));
  await says(site(page).locator('header strong'), /^shed$/);
  assert.doesNotMatch(await page.locator('#console').textContent(), /website: warning/);
});

test('the panel drives inputs, and settings outlast a reset and a new build, but not Stop', async (t) => {
  const source = (more) => `${more}digitalport Lamp 1\ndigitalport Switch 41\neeint32 Starts\nstring Line[20]\nthread Follow(10)\n    Lamp = Switch\nendthread\n` +
    'thread main(const)\n    Starts += 1\n    Line = "start " ~ Starts\n    console.Write(Line)\n    threadstart Follow\nendthread\n';
  const page = await openProject(t, project(t, source('')));
  await panel(page).getByLabel('Input 1', { exact: true }).click();
  await relayIs(page, 1, true);
  await button(page, 'Console').click();
  await says(page.locator('#console'), /start 1/);
  await button(panel(page), 'Reset').click();
  await says(page.locator('#console'), /start 2/);
  await type(page, source('eeint32 Earlier\n'), { replace: true });
  await says(page.locator('#board-state'), /Press Run/);
  await page.keyboard.press('Control+Enter');
  await says(page.locator('#console'), /start 3/);
  await button(page, 'Stop').click();
  assert.equal(await page.locator('iframe').count(), 0);
  await button(page, 'Run').click();
  await says(page.locator('#console'), /start 1/);
});

test('a program that floods and spins, and a test that never ends, leave the page in use', async (t) => {
  const source = 'int32 Count\nstring Line[9]\nthread main(const)\n    Line = "busy" ~ {c} 10\n    for Count = 1 to 5000\n        console.Write(Line)\n    next\n    do\n        Count += 1\n    loop\nendthread\n';
  const tests = 'function test_a_fails()\n    test.Equal(1, 2)\nendfunction\nfunction test_b_is_long()\n    do\n        threadsleep 1\n    loop\nendfunction\n';
  const page = await openProject(t, project(t, source, { 'tests/long.dsi': tests }));
  await button(page, 'Run tests').click();
  await says(page.locator('#tests'), /FAIL .*a_fails/);
  await type(page, 'mistake');
  await says(page.locator('.cm-lintRange-error'), /mistake/);
  await says(panel(page).locator('#status'), /up [1-9]/);
  await button(page, 'Stop tests').click();
  await says(page.locator('#tests'), /stopped before their end/);
  await says(page.locator('#console'), /^Earlier lines are not shown/);
});

test('on a phone each view fits the screen', async (t) => {
  const page = await openPlayground(t, { viewport: { width: 360, height: 700 }, hasTouch: true });
  const tab = (name) => button(page.locator('#views'), name).tap();
  const fits = async () => assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
  await tab('Website');
  await button(site(page), 'Fan').tap();
  await fits();
  await tab('Front panel');
  await relayIs(page, 1, true);
  await fits();
  await tab('Files');
  await button(page, 'index.htm').tap();
  await page.getByLabel('Editor').waitFor();
  await fits();
  await isRunning(page);
});
