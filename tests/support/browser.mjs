// Headless Chromium, found on PATH. The name board.test leads to this machine, and no other name resolves.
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

export async function startBrowser(t) {
  const executablePath = process.env.PATH.split(':').map((folder) => path.join(folder, 'chromium')).find(fs.existsSync);
  if (!executablePath) throw new Error('chromium is not on PATH');
  const browser = await chromium.launch({ executablePath, args: FLAGS });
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
