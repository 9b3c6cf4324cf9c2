// The playground in Chromium, and the things that a user does with it.
import assert from 'node:assert/strict';
import path from 'node:path';
import { after, before } from 'node:test';
import { pathToFileURL } from 'node:url';
import { newProfile, startBrowser } from '../support/browser.mjs';
import { BUILD, defer, eventually, launch, temporaryFolder } from '../support/dsc.mjs';

export const PAGE = path.join(BUILD, 'playground/index.html');
export const PAGE_URL = pathToFileURL(PAGE).href;
export const IDLE = 'thread main(const)\nendthread\n';

let browser;
const closers = [];
before(async () => (browser = await startBrowser({ after: (close) => closers.push(close) })));
after(() => Promise.all(closers.map((close) => close())));

export const says = (locator, pattern) => eventually(async () => (assert.match(await locator.innerText(), pattern), true), `the text ${pattern}`);
export const button = (place, name) => place.getByRole('button', { name, exact: true });
export const site = (page) => page.frameLocator('iframe[title=Website]');
export const panel = (page) => page.frameLocator('iframe[title="Front panel"]');
export const isRunning = (page) => says(page.locator('#board-state'), /^Running$/);
export const relayIs = (page, number, isOn) => panel(page).locator(`#port${number}${isOn ? '.on' : ':not(.on)'}`).waitFor({ state: 'attached' });

// `prepare` gets the page before it has loaded.
export async function openPlayground(t, { url = PAGE_URL, prepare, ...options } = {}) {
  const page = await newProfile(browser, { viewport: { width: 1400, height: 900 }, ...options });
  defer(t, () => page.context().close());
  page.setDefaultTimeout(1000 * Number(process.env.PATIENCE_SECONDS ?? 60));
  await prepare?.(page);
  await page.goto(url);
  await isRunning(page);
  return page;
}

// Drags real files in, as a file manager does.
export async function drop(page, ...files) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop']) await session.send('Input.dispatchDragEvent', { type, x: 400, y: 20, data });
}

// Takes a folder that `project` has made.
export async function openProject(t, folder, options) {
  const page = await openPlayground(t, options);
  await drop(page, folder);
  await says(page.locator('#file-name'), /^app\.dsi$/);
  await isRunning(page);
  return page;
}

export async function visit(page, address) {
  await page.getByLabel('Address', { exact: true }).fill(address);
  await button(page, 'Go').click();
}

// Types at the end of the file that is shown, or in place of all of it.
export async function type(page, text, { replace = false } = {}) {
  await page.getByLabel('Editor').press(replace ? 'Control+a' : 'Control+End');
  await page.keyboard.insertText(text);
}

// Gives the zip that `press` downloads, and a folder with its contents.
export async function downloaded(t, page, press = () => button(page, 'Download').click()) {
  const folder = temporaryFolder(t);
  const zip = path.join(folder, 'project.zip');
  const [download] = await Promise.all([page.waitForEvent('download'), press()]);
  await download.saveAs(zip);
  const { status, stderr } = await launch('unzip', ['-q', zip, '-d', folder], { timeout: 60_000 }).done;
  assert.equal(status, 0, stderr);
  return { zip, folder };
}

// Each page gets a new frame, and a click can stay unconfirmed if its frame goes first. So this
// waits for the frame to go, and for the click only if it fails.
export async function follow(page, link) {
  const gone = page.waitForEvent('framedetached');
  await Promise.race([gone, link.click().then(() => gone)]);
}
