// The relay controller's website, in Chromium.
import assert from 'node:assert/strict';
import test from 'node:test';
import { ask, startBoard } from '../support/board.mjs';
import { newProfile, signIn, startBrowser } from '../support/browser.mjs';
import { eventually } from '../support/dsc.mjs';
import { CONTROLLER, configure, relaysOn, startController } from '../support/examples.mjs';

const PHONE = { viewport: { width: 360, height: 740 } };

// Values that the board takes, for the controls that will not take just any text.
const EXAMPLES = {
  Rule: 'D1&!R9', Step: 'R22, 16', TimeZone: '-3:30', Password: '', AesKey: '0123456789abcdef0123456789abcdef',
  IpAddress: '10.0.0.2', SubnetMask: '255.0.0.0', Gateway: '10.0.0.1', PrimaryDns: '10.0.0.3', SecondaryDns: '10.0.0.4',
  BusBaud: '19200', ModuleCoilCount: '1', ModuleInputCount: '3', HostName: 'barn', ScheduleTime: '16:30:05',
  PingHost: '127.0.0.1', PeerHost: '127.0.0.1', NotifyHost: '127.0.0.1',
  CommandPort: '502', MailSender: 'board@example.com', MailRecipient: 'owner@example.com',
};

async function open(t, name, ...assignments) {
  const board = await startController(t, ...assignments);
  const browser = await startBrowser(t);
  const page = await newProfile(browser, PHONE);
  await page.goto(`${board.url}/${name}`);
  return { board, browser, page };
}

const answered = (page) => page.locator('#state', { hasText: /pending|saved/i }).waitFor();
const scrollsSideways = (page) => page.locator('html').evaluate((root) => root.scrollWidth > root.clientWidth);

async function enter(control, text) {
  await control.fill(text);
  await control.blur();
}

async function change(control) {
  const [name, type] = await control.evaluate((element) => [element.name, element.type]);
  if (type === 'fieldset') await control.locator('input').nth(6).check();
  else if (type === 'checkbox') await control.click();
  else if (type === 'select-one') await control.selectOption({ index: name === 'CommandSet' ? 3 : 2 });
  else await enter(control, EXAMPLES[name] ?? (type === 'number' ? '123' : 'a "b" & <c> 50%+é'));
}

function readControls(page) {
  return page.locator('main input, main select').evaluateAll((all) => all.map((each) => (each.type === 'checkbox' ? each.checked : each.value)));
}

test('the application page switches relays and shows what others switch', async (t) => {
  const { board, page } = await open(t, 'index.htm', 'RelayNames=\n"><b>Gate</b>', 'Captures[0]=7');
  await page.getByRole('button', { name: '"><b>Gate</b>' }).click();
  await page.getByRole('button', { name: 'Relay 32' }).click();
  await page.getByRole('button', { name: 'I/O 3' }).click();
  await page.getByRole('button', { name: 'I/O 3 Output on' }).waitFor();
  assert.deepEqual(await relaysOn(board), [2, 32]);
  await ask(board.tcp, 'SR 7 on');
  await page.getByRole('button', { name: 'Relay 7', pressed: true }).waitFor();
  await page.getByText('0, captured 7').waitFor();
  assert.equal(await scrollsSideways(page), false);

  await board.process.stop();
  await page.getByText('not answering').waitFor();
  assert.deepEqual(page.errors, []);
});

test('every control of every configuration page fits a phone, and keeps what it is given', async (t) => {
  const { page } = await open(t, '_config.htm');
  await page.getByText('12.0 V').waitFor();
  const pages = await page.locator('nav a').evaluateAll((links) => links.map((link) => link.href));
  assert.equal(pages.length, 13);
  for (const url of pages.slice(1)) {
    await page.goto(url);
    const before = await readControls(page);
    // Of the repeated parts, the last is the likeliest to be numbered wrongly.
    for (const summary of await page.locator('[data-repeat]:last-of-type > summary').all()) await summary.click();
    for (const control of await page.locator('main > .fields [name], [data-repeat]:last-of-type [name]').all()) await change(control);
    await answered(page);
    assert.deepEqual(await page.locator('.problem').allTextContents(), [], url);
    assert.equal(await scrollsSideways(page), false, url);
    const given = await readControls(page);
    assert.notDeepEqual(given, before, url);
    await page.reload();
    assert.deepEqual(await readControls(page), given, url);
  }
  assert.deepEqual(page.errors, []);
});

test('a bad equation is explained, and a good one is saved even as the page is left', async (t) => {
  const { board, page } = await open(t, '_config_relays.htm');
  await page.getByText('Relay 2', { exact: true }).click();
  const follow = page.getByLabel('Pulse (ms) or follow').nth(1);
  await enter(follow, '!R');
  await page.getByText('Not saved. This is not an equation').waitFor();
  assert.equal(await board.get('Relay2Follow'), '');
  await follow.fill('!R1');
  await page.getByRole('link', { name: 'Controls' }).click();
  await page.getByRole('button', { name: 'Relay 2 On' }).waitFor();
});

test('a password locks out every browser that was not given it', async (t) => {
  const { board, browser, page } = await open(t, '_config_network.htm');
  await enter(page.getByLabel('Password, or empty for none'), 'a&b=c #1');
  await answered(page);
  const other = await newProfile(browser, PHONE);
  await other.goto(`${board.url}/index.htm`);
  await other.getByText('You do not have permission').waitFor();

  await signIn(other, 'a&b=c #1');
  await other.getByRole('button', { name: 'Relay 4' }).click();
  await eventually(() => board.get('Rly4'));
});

test('a new line mode asks for a restart, and then shows a reading', async (t) => {
  const { board, page } = await open(t, '_config_io.htm');
  await page.getByText('I/O 1').click();
  await page.getByLabel('Mode').first().selectOption({ label: 'Analogue, 5 V' });
  page.on('dialog', (dialog) => dialog.accept());
  await page.getByRole('button', { name: 'Restart now' }).click();
  await page.getByRole('button', { name: 'Restart now' }).waitFor({ state: 'hidden' });
  await eventually(async () => (await board.get('LineIsAnalog'))[0]);
  await page.getByRole('link', { name: 'Controls' }).click();
  await page.locator('div.tile', { hasText: 'I/O 1' }).getByText('0', { exact: true }).waitFor();
});

test('the sequencer page is short on a phone, and numbers its steps across its cards', async (t) => {
  const { board, page } = await open(t, '_config_sequencer.htm');
  assert.ok(await page.locator('html').evaluate((root) => root.scrollHeight) < 4 * PHONE.viewport.height);
  await page.getByText('Steps 41–50').click();
  const step = page.locator('.step', { has: page.getByText('43', { exact: true }) });
  await enter(step.getByRole('textbox'), 'H2');
  await step.getByLabel('K12').check();
  await page.locator('summary', { hasText: 'Steps 41–50' }).getByText('▶ 43').waitFor();
  await eventually(async () => (await board.get('StepOutputs'))[42] === 0x800);
  assert.equal(await page.locator('summary', { hasText: 'Steps 41–50' }).locator('small').textContent(), 'H2');
});

test('the legend is on the first screen of each page that takes an equation', async (t) => {
  const { board, page } = await open(t, '_config.htm');
  for (const name of ['relays', 'counters', 'notifications', 'peers', 'email']) {
    await page.goto(`${board.url}/_config_${name}.htm`);
    const { y, height } = await page.getByText('How to write an equation').boundingBox();
    assert.ok(y + height < PHONE.viewport.height, name);
  }
});

test('the pages show what each model has', async (t) => {
  const page = await newProfile(await startBrowser(t), PHONE);
  const count = (selector) => page.locator(selector).count();
  for (const [model, relays, lines, analog, modes] of [['dS1242', 2, 4, 2, 0], ['dS2408', 8, 40, 0, 0], ['TCP184', 4, 8, 0, 6]]) {
    const board = await configure(await startBoard(t, { project: CONTROLLER, model }));
    await page.goto(`${board.url}/index.htm`);
    assert.deepEqual([await count('#relays button'), await count('#lines button'), await count('#lines div.tile')], [relays, lines, analog]);
    await page.getByRole('button', { name: `I/O ${lines} Inactive` }).click();
    await page.getByRole('button', { name: `I/O ${lines} Output on` }).waitFor();
    await page.goto(`${board.url}/_config_io.htm`);
    assert.deepEqual([await count('[name=LineName]'), await count('[name=LineMode] option')], [lines, lines * modes]);
    await page.goto(`${board.url}/_config_relays.htm`);
    assert.equal(await count('.virtual:visible'), 32 - relays);
    assert.match(await page.locator('#legend').textContent(), new RegExp(`up to D${lines},`));
  }
  assert.deepEqual(page.errors, []);
});
