// The greenhouse's pages in Chromium, with libmodbus as its sensor, which reads 50.1 °C.
import assert from 'node:assert/strict';
import path from 'node:path';
import test from 'node:test';
import { newProfile, signIn, startBrowser } from '../support/browser.mjs';
import { ROOT, eventually } from '../support/dsc.mjs';
import { startBoardWithBus } from '../support/examples.mjs';

const UNKNOWN = -(2 ** 31);

async function openGreenhouse(t, file) {
  const board = await startBoardWithBus(t, path.join(ROOT, 'examples/greenhouse'));
  const page = await newProfile(await startBrowser(t), { viewport: { width: 360, height: 740 } });
  await page.goto(`http://board.test:${board.http}/${file}`);
  return { board, page };
}

// `SCREENSHOTS=FOLDER` keeps a picture of each.
async function assertFitsEveryScreen(page, name) {
  for (const [width, colorScheme] of [[1280, 'light'], [320, 'dark'], [360, 'light']]) {
    await page.setViewportSize({ width, height: 740 });
    await page.emulateMedia({ colorScheme });
    await page.waitForFunction('document.documentElement.scrollWidth <= innerWidth');
    if (!process.env.SCREENSHOTS) continue;
    for (let i = 0; i < 2; i++) await page.waitForResponse(/\.xml/);
    await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}-${width}.png`), fullPage: true });
  }
}

async function save(page, fields) {
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label).fill(value);
  await page.getByRole('button', { name: 'Save' }).click();
}

test('the page shows the sensor, charts a day with a gap, and says when the sensor fails', async (t) => {
  const { board, page } = await openGreenhouse(t, '');
  await page.waitForSelector('#temperature:text-is("50.1 °C")');
  await page.waitForSelector('#fan:text-is("On")');
  await page.getByText('too hot').waitFor();

  await eventually(() => board.get('ChartCount'));
  const day = Array.from({ length: 97 }, (_, i) => (i >= 20 && i < 26 ? UNKNOWN : Math.round(140 - 165 * Math.cos(Math.PI * i / 48))));
  await board.set(`Chart=${day}`, 'ChartCount=97');
  await page.getByRole('img', { name: 'From -2.5 °C to 30.5 °C' }).waitFor();
  const steps = [...(await page.locator('#chart path').getAttribute('d')).matchAll(/([ML])([\d.]+) ([\d.]+)/g)];
  const [xs, ys] = [2, 3].map((part) => steps.map((step) => Number(step[part])));
  assert.deepEqual([steps.length, steps.flatMap(([, kind], i) => (kind === 'M' ? [i] : []))], [91, [0, 20]]);
  assert.deepEqual(xs, xs.toSorted((a, b) => a - b));
  assert.equal(ys[48 - 6], Math.min(...ys), 'noon is at the top');
  await assertFitsEveryScreen(page, 'index');

  await board.device.stop();
  await page.getByText('The sensor has failed').waitFor();
  await page.waitForSelector('#fan:text-is("Off")');
  assert.deepEqual([await page.locator('#temperature').textContent(), page.errors], ['–', []]);
});

test('the settings start as the defaults, are checked, and take a password', async (t) => {
  const { board, page } = await openGreenhouse(t, 'settings.htm');
  await eventually(async () => (await page.getByLabel('Heat by day to').inputValue()) === '18');
  assert.equal(await page.getByLabel('Day ends').inputValue(), '19:00');

  const user = '<b>"é" & 1+1';
  await save(page, { 'Cold alarm': '-1.5', 'Heat by day to': '27.5', 'Day starts': '06:30', "Broker's user": user });
  await page.getByText('Nothing was saved. The fan must be').waitFor();
  assert.equal(await board.get('TooCold'), 30);
  await assertFitsEveryScreen(page, 'settings');
  await save(page, { 'Heat by day to': '21.3' });
  await page.getByText('Saved.', { exact: true }).waitFor();
  assert.deepEqual(await board.values('TooCold', 'DayTarget', 'DayStart', 'BrokerUser'), { TooCold: -15, DayTarget: 213, DayStart: 390, BrokerUser: user });

  await save(page, { 'New password': 'ripe & red' });
  await eventually(async () => (await board.get('Password')) === 'ripe & red');
  assert.equal((await fetch(`${board.url}/index.xml`)).status, 401);
  await page.getByLabel('Password', { exact: true }).waitFor();
  await signIn(page, 'ripe & red');
  await eventually(async () => (await page.getByLabel("Broker's user").inputValue()) === user);
  assert.deepEqual(page.errors, []);
});
