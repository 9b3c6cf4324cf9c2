// VS Code's server with the .vsix installed, and its window in Chromium.
import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { newProfile, startBrowser } from '../support/browser.mjs';
import { BUILD, ROOT, defer, eventually, launch, temporaryFolder, writeFiles } from '../support/dsc.mjs';

const SERVER = path.join(ROOT, 'tests/vscode/node_modules/code-server/out/node/entry.js');
const LIMIT_MS = 900_000;
const ATTEMPT_MS = 15_000;
export const START_MS = 300_000;
const SETTINGS = {
  'telemetry.telemetryLevel': 'off',
  'update.mode': 'none',
  'extensions.autoCheckUpdates': false,
  'extensions.autoUpdate': false,
  'extensions.ignoreRecommendations': true,
  'workbench.enableExperiments': false,
  'json.schemaDownload.enable': false,
  'remote.autoForwardPorts': false,
  'debug.openDebug': 'openOnSessionStart',
  'workbench.startupEditor': 'none',
  'workbench.reduceMotion': 'on',
  'files.autoSave': 'off',
  'editor.minimap.enabled': false,
  'editor.cursorBlinking': 'solid',
  'editor.quickSuggestions': { other: 'off' },
  // This puts a terminal's text in the page, where a test can read it.
  'terminal.integrated.gpuAcceleration': 'off',
};

// The server's PATH has neither Node.js nor a dsc. It holds only flock, which dsc needs on Linux.
async function startServer(t, home, password) {
  const programs = temporaryFolder(t);
  fs.symlinkSync('/usr/bin/flock', path.join(programs, 'flock'));
  const env = {
    HOME: home, XDG_CONFIG_HOME: home, XDG_DATA_HOME: home, XDG_CACHE_HOME: home, PATH: programs,
    PASSWORD: password, EXTENSIONS_GALLERY: '{}', VSCODE_CLI: '1',
  };
  const run = (...args) => launch(process.execPath, [SERVER, '--disable-telemetry', '--disable-update-check', ...args], { env, timeout: LIMIT_MS });
  const installed = await run('--install-extension', path.join(BUILD, 'dscript.vsix')).done;
  assert.match(installed.stdout, /successfully installed/, installed.stderr);
  const server = run('--bind-addr', '127.0.0.1:0', '--disable-workspace-trust', '--disable-proxy');
  defer(t, () => server.stop());
  return eventually(() => /listening on (http:\/\/127\.0\.0\.1:\d+)/.exec(server.stdout)?.[1], 'the server listening');
}

const plain = (text) => text.replaceAll('\u00a0', ' ');

class Editor {
  constructor(page, home) {
    this.page = page;
    this.home = home;
  }

  configure(settings) {
    writeFiles(this.home, { 'code-server/Machine/settings.json': JSON.stringify(settings) });
  }

  async press(...keys) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  // Types into the box at the top of the window, and takes the entry with that label.
  async choose(text, label = text) {
    await this.page.locator('.quick-input-box input:visible').fill(text, { timeout: ATTEMPT_MS });
    const entry = this.page.locator('.quick-input-list .label-name').getByText(label, { exact: true }).first();
    await entry.waitFor({ timeout: ATTEMPT_MS });
    await entry.click();
    // The pointer would otherwise rest on the text, and raise hints there.
    await this.page.mouse.move(0, 0);
  }

  // A click opens the box wherever the focus is. Anything that takes the focus closes it again.
  #search(text, label, tookEffect = async () => {}) {
    return eventually(async () => {
      if (await this.page.locator('.quick-input-widget').isVisible()) await this.press('Escape');
      await this.page.locator('.command-center-quick-pick').click();
      await this.choose(text, label);
      await tookEffect();
      return true;
    }, `choosing ${label}`);
  }

  command(title) {
    return this.#search(`>${title}`, title);
  }

  // The box lists recent files before it has read the text. A click on one of those leaves the cursor
  // where it was, so the search is repeated until the cursor has moved.
  async open(file, line = 1, column = 1) {
    const place = this.page.locator('.statusbar').getByText(`Ln ${line}, Col ${column}`, { exact: true });
    await this.#search(`${file}:${line}:${column}`, path.basename(file), () => place.waitFor({ timeout: ATTEMPT_MS }));
    await this.sees('.editor-group-container.active .tab.active', path.basename(file));
  }

  // Waits until the editor shows a test's failure with that text beside that line. It replaces its
  // rows whenever it redraws, so they are all measured in one step.
  seesFailure(text, line) {
    const linesBeside = (failure) => {
      const { y, height } = failure.getBoundingClientRect();
      const isLevel = (box) => box.y <= y + height / 2 && y + height / 2 < box.bottom;
      const numbers = [...failure.ownerDocument.querySelectorAll('.editor-group-container.active .line-numbers')];
      return numbers.filter((number) => isLevel(number.getBoundingClientRect())).map((number) => Number(number.innerText));
    };
    return eventually(async () => {
      assert.deepEqual(await this.page.locator('.test-error-content-widget').getByText(text).evaluate(linesBeside), [line]);
      return true;
    }, `${text} beside line ${line}`);
  }

  async textOf(selector) {
    return plain((await this.page.locator(`${selector}:visible`).allInnerTexts()).join('\n'));
  }

  // Waits until that part of the window shows the text.
  sees(selector, expected) {
    return eventually(async () => {
      const text = await this.textOf(selector);
      assert.ok(expected instanceof RegExp ? expected.test(text) : text.includes(expected), `it shows: ${text}`);
      return text;
    }, `${selector} showing ${expected}`);
  }

  // The row of the Test Explorer whose description for screen readers matches.
  testRow(description) {
    return this.page.locator('.test-explorer').getByRole('treeitem', { name: description });
  }

  async clickOnTest(name, button) {
    await this.testRow(name).hover();
    await this.testRow(name).getByLabel(button).click();
  }

  get panel() {
    return this.page.frameLocator('iframe.webview').frameLocator('#active-frame');
  }

  async screenshot(name) {
    fs.mkdirSync(path.join(BUILD, 'screenshots'), { recursive: true });
    await this.page.screenshot({ path: path.join(BUILD, 'screenshots', `${name.replace(/\W+/g, '-')}.png`) });
  }
}

export async function openEditor(t, folder) {
  const home = temporaryFolder(t, { 'code-server/User/settings.json': JSON.stringify(SETTINGS) });
  const password = randomUUID();
  const [address, browser] = await Promise.all([startServer(t, home, password), startBrowser(t)]);
  // Compressing its scripts would take the server longer than all else that it does.
  const page = await newProfile(browser, { viewport: { width: 1600, height: 1000 }, extraHTTPHeaders: { 'Accept-Encoding': 'identity' } });
  await page.request.post(`${address}/login`, { form: { password } });
  await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`, { timeout: START_MS });
  await page.locator('.explorer-folders-view').waitFor({ timeout: START_MS });
  return new Editor(page, home);
}
