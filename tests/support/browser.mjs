// Headless Chromium, found on PATH or named by CHROMIUM.
// The name board.test leads to this machine, and no other name resolves.
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { defer } from './dsc.mjs';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--no-proxy-server',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP board.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const WRAPPER_SIZE_LIMIT = 16384;

// Ubuntu's Chromium is a snap, or a script that starts one. A snap cannot see the tests' files in /tmp.
function isSnap(file) {
  if (path.basename(fs.realpathSync(file)) === 'snap') return true;
  return fs.statSync(file).size < WRAPPER_SIZE_LIMIT && fs.readFileSync(file, 'latin1').includes('/snap/bin/chromium');
}

export function findBrowser({ CHROMIUM, PATH } = process.env) {
  if (CHROMIUM) return CHROMIUM;
  const found = NAMES.flatMap((name) => PATH.split(':').map((folder) => path.join(folder, name))).filter(fs.existsSync);
  const usable = found.find((file) => !isSnap(file));
  if (usable) return usable;
  const cause = found.length ? `${found[0]} is a snap, which cannot read the tests' files` : 'chromium is not on PATH';
  throw new Error(`${cause}; install Chromium or Chrome from a .deb, or set CHROMIUM to the path of one`);
}

export async function startBrowser(t) {
  const browser = await chromium.launch({ executablePath: findBrowser(), args: FLAGS });
  defer(t, () => browser.close());
  return browser;
}

// A page in a profile of its own. Its script errors collect in `page.errors`.
export async function newProfile(browser, options) {
  const page = await (await browser.newContext(options)).newPage();
  page.setDefaultTimeout(60_000);
  page.errors = [];
  page.on('pageerror', (error) => page.errors.push(error.message));
  return page;
}

// Fills in and sends the form of the page that refuses a stranger.
export async function signIn(page, password, { remember = false } = {}) {
  await page.getByLabel('Password', { exact: true }).fill(password);
  await page.getByLabel('Remember this browser').setChecked(remember);
  await page.getByRole('button', { name: 'Sign in', exact: true }).click();
}
