// The packed extension in one window of a real VS Code, used as a newcomer would. Each step leaves
// a picture in build/screenshots.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { DSC, eventually, project, temporaryFolder, writeFiles } from '../support/dsc.mjs';
import { dsDevice } from '../support/relay_devices.mjs';
import { START_MS, openEditor } from './editor.mjs';

const NAME = 'Café gate';
const SOURCE = 'program.dsi';
const CODE = '.editor-group-container.active .editor-instance .view-lines';
const NOTICES = '.notification-list-item-message';
const TERMINAL = '.terminal-wrapper.active .xterm-rows';

// Ticks keeps putting off the saving of flash, so Boots is kept only by a stop in good order.
const PROGRAM = `digitalport Lamp 1
digitalport Button 41
flint32 Boots
flint32 Ticks
int32 Wanted
thread OnPress(input 41)
    Lamp = on
endthread

thread Tick(500)
    Ticks += 1
    if Wanted Lamp = on
endthread

thread main(const)
    Boots += 1
    console.Write("<b>boot</b> " ~ Boots)
    threadstart OnPress
    threadstart Tick
endthread
`;

const TESTS = `function test_lamp()
    test.Input(Button, on)
    test.Equal(Lamp, on)
endfunction

function test_lamp_at_boot()
    Check(7)
endfunction

function Check(int32 wanted)
    test.Equal(Lamp, wanted)
endfunction
`;

const FILES = {
  'gate.dsj': JSON.stringify({ name: 'gate', web: '/web', files: [{ file: SOURCE, compile: true }] }),
  'dsc.json': '{"board":"dS2824"}',
  'web/page.htm': '<p>~Lamp~</p>\n',
  'tests/checks.dsi': TESTS,
  [SOURCE]: PROGRAM,
};

test('the extension in VS Code', async (t) => {
  const workspace = path.join(temporaryFolder(t), 'My projects é');
  const folder = writeFiles(path.join(workspace, 'gate'), FILES);
  const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
  const editor = await openEditor(t, workspace);
  const { page, panel } = editor;
  const open = (name, ...place) => editor.open(path.join(folder, name), ...place);
  const device = await dsDevice(t);
  const settings = { 'dscript.runFlags': ['--http', '0', '--tcp', '0', '--io', device.target] };
  editor.configure(settings);
  // The program draws warnings, which show that the extension has started.
  await page.locator('.explorer-folders-view').getByText('gate', { exact: true }).click();
  await page.locator('.explorer-folders-view').getByText(SOURCE).dblclick();
  await page.locator('.squiggly-warning').first().waitFor({ timeout: START_MS });

  const step = (name, body) => t.test(name, async () => {
    try {
      await body();
    } finally {
      await editor.screenshot(name);
    }
  });

  async function revert() {
    await editor.command('File: Revert File');
    await eventually(async () => !(await page.locator('.tab.active.dirty').count()));
  }

  await step('a mistake is marked as it is typed', async () => {
    await open(SOURCE, 7, 14);
    await page.keyboard.type(' + missing');
    await editor.command('Problems: Focus on Problems View');
    await editor.sees('.markers-panel', /`missing` is not declared[^]*Ln 7, Col 17/);
    await open(SOURCE);
    await revert();
    await editor.sees('.markers-panel', /^(?![^]*missing)[^]*portability/);
  });

  await step('definitions, hover, completion and snippets', async () => {
    await open(SOURCE, 11, 6);
    await page.locator(CODE).getByText('Boots', { exact: true }).last().hover();
    await editor.sees('.monaco-hover-content', 'flint32 Boots');
    await editor.command('Go to Definition');
    await editor.sees('.statusbar', 'Ln 4, Col 9');
    await open(SOURCE, 7, 14);
    await page.keyboard.type('\nsystem.Mod');
    await editor.press('Control+Space');
    await editor.sees('.suggest-widget', 'ModuleID');
    await open(SOURCE, 10, 1);
    await page.keyboard.type('oncomm');
    await editor.press('Control+Space');
    await editor.sees('.suggest-widget', 'oncommand');
    await editor.press('Enter');
    await editor.sees(CODE, 'thread OnSave(Save)');
    await revert();
  });

  await step('formatting, and a rename that reaches a test and an unsaved page', async () => {
    await open('web/page.htm');
    await page.keyboard.type('Unsaved ');
    await open(SOURCE, 7, 1);
    await page.keyboard.type('   ');
    await editor.command('Format Document');
    await editor.sees(CODE, /^ {4}Lamp = on/m);
    for (const name of ['Light', 'Lamp']) {
      await open(SOURCE, 1, 14);
      await editor.press('F2');
      await page.locator('.rename-input:visible').fill(name);
      await editor.press('Enter');
      await eventually(() => read('web/page.htm') === `Unsaved <p>~${name}~</p>\n`, `the page naming ${name}`);
      await eventually(() => read('tests/checks.dsi') === TESTS.replaceAll('Lamp', name) && read(SOURCE) === PROGRAM.replaceAll('Lamp', name));
    }
  });

  await step('the Test Explorer runs one test, then all, and shows a failure at its line', async () => {
    await editor.command('Testing: Focus on Test Explorer View');
    for (const name of [/^gate /, /^checks\.dsi /]) await editor.testRow(name).locator('.monaco-tl-twistie.collapsed').click();
    await editor.clickOnTest(/^test_lamp /, /^Run Test/);
    await editor.testRow(/^test_lamp \(Passed/).waitFor();
    await editor.testRow(/^test_lamp_at_boot \(Not yet run/).waitFor();
    assert.equal(await editor.testRow(/Check/).count(), 0);
    await editor.command('Test: Run All Tests');
    await editor.testRow(/^test_lamp_at_boot \(Failed/).waitFor();
    await open('tests/checks.dsi');
    await editor.seesFailure('got 0, want 7', 11);
  });

  await step('a new test is listed, and a program that does not build fails it with the cause', async () => {
    writeFiles(folder, { 'tests/more.dsi': 'function test_more()\n    nothing = 1\nendfunction\n' });
    await editor.clickOnTest(/^more\.dsi /, /^Run Test/);
    await editor.testRow(/^more\.dsi \(Errored/).waitFor();
    await open('tests/more.dsi');
    await editor.seesFailure('`nothing` is not declared', 2);
    await editor.command('View: Close All Editors');
    fs.rmSync(path.join(folder, 'tests/more.dsi'));
    await editor.testRow(/^more\.dsi /).waitFor({ state: 'detached' });
    await editor.sees('[id="status.problems"]', /^\s*0\s/);
  });

  await step('one test is debugged, with a breakpoint in the program', async () => {
    await open(SOURCE, 7);
    await editor.press('F9');
    await editor.clickOnTest(/^test_lamp /, /^Debug Test/);
    await editor.sees('.debug-call-stack', /OnPress[^]*program\.dsi\s+7:/);
    await editor.screenshot('stopped in a test');
    await editor.command('Debug: Continue');
    await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await editor.command('Testing: Focus on Test Explorer View');
    await editor.testRow(/^test_lamp \(Passed/).waitFor();
    await editor.command('Remove All Breakpoints');
  });

  await step('F5 debugs the open project without a launch.json', async () => {
    await open(SOURCE, 16);
    await editor.press('F9', 'F5');
    await editor.sees('.debug-call-stack', /main[^]*program\.dsi\s+16:/);
    await editor.press('F10');
    await editor.sees('.debug-call-stack', /program\.dsi\s+17:/);
    await editor.command('Debug Console: Focus on Debug Console View');
    await page.keyboard.type('Boots + 41\n');
    await editor.sees('.repl', /^42$/m);
    await editor.command('Debug: Stop');
    await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await editor.command('Remove All Breakpoints');
  });

  await step('Build lists the mistakes of a file that is not open', async () => {
    writeFiles(folder, { 'gate.dsj': FILES['gate.dsj'].replace('"files":[', '"files":[{"file":"extra.dsi","compile":true},'), 'extra.dsi': '\nconst LIMIT unknown\n' });
    await editor.command('View: Close All Editors');
    await editor.command('dScript: Build');
    await editor.sees(TERMINAL, /exit code: 1/);
    await editor.command('Problems: Focus on Problems View');
    // The language server's copy of this has "dsc" before its code.
    await editor.sees('.markers-panel', /extra\.dsi[^]*`unknown` is not declared\s*\(?undeclared\)?\s*\[Ln 2, Col 13/);
  });
  writeFiles(folder, { 'gate.dsj': FILES['gate.dsj'] });

  await step('a task uploads to a board on a serial port', async () => {
    // The extension carries no firmware for this kind of board, so the board starts with some.
    const board = await startBoard(t, { project: project(t, 'thread main(const)\nendthread\n') });
    writeFiles(workspace, { '.vscode/tasks.json': JSON.stringify({ version: '2.0.0', tasks: [{ label: 'load', type: 'dsc', command: 'upload', project: 'gate', args: ['--port', board.port], problemMatcher: [] }] }) });
    // The list is made when it opens, which may be before VS Code has noticed the new file.
    await eventually(async () => (await editor.command('Tasks: Run Task'), await editor.choose('load'), true), 'the task being listed');
    await editor.sees(TERMINAL, /dsc upload[^]*Terminal will be reused/);
    await eventually(async () => (await board.get('Boots')) === 1);
  });

  let boots = 0;
  async function runAndSwitchOn() {
    await open(SOURCE);
    await page.locator('.editor-actions').getByLabel(/^Run/).first().click();
    await panel.locator('#console').getByText(`<b>boot</b> ${++boots}`).waitFor();
    await panel.locator('#value-Wanted').fill('1');
    await panel.locator('#value-Wanted').press('Enter');
    await panel.locator('#port1.on').waitFor();
    await eventually(() => device.relays === 1);
  }

  await step('Run shows the front panel in a tab, which switches a relay', async () => {
    await runAndSwitchOn();
    await editor.sees('.tabs-container', 'Front panel: gate');
  });

  await step('Stop switches the relay off', async () => {
    await page.locator('.statusbar').getByText('Stop gate').click();
    await editor.sees(TERMINAL, 'dsc has ended');
    assert.equal(device.relays, 0);
    await panel.getByText('No answer from the board').waitFor();
  });

  await step('the settings were saved, and closing the terminal also stops in good order', async () => {
    await runAndSwitchOn();
    await editor.command('Terminal: Kill All Terminals');
    await page.locator('.statusbar').getByText('Stop gate').waitFor({ state: 'hidden' });
    assert.equal(device.relays, 0);
  });

  await step('so does reloading the window', async () => {
    await runAndSwitchOn();
    await Promise.all([page.waitForEvent('load'), editor.command('Developer: Reload Window')]);
    await eventually(() => device.relays === 0);
  });

  await step('a relay that could not be switched off is reported', async () => {
    await runAndSwitchOn();
    device.mishap = () => 'garbled';
    await editor.command('dScript: Stop');
    await editor.sees(NOTICES, /^gate: .*may still be on/m);
    Object.assign(device, { mishap: () => {}, relays: 0 });
  });

  await step('a dsc that the setting names wrongly is reported', async () => {
    editor.configure({ ...settings, 'dscript.path': path.join(workspace, 'no-dsc') });
    await editor.command('Notifications: Show Notifications');
    await editor.sees(NOTICES, /no-dsc did not start\. Clear the setting dscript\.path/);
    await editor.command('Notifications: Clear All Notifications');
  });

  await step('a native dsc that the setting names takes over', async () => {
    const [native, log] = [path.join(editor.home, 'native dsc'), path.join(editor.home, 'commands')];
    fs.writeFileSync(native, `#!/bin/sh\necho "$1" >>'${log}'\nexec '${DSC}' "$@"\n`, { mode: 0o755 });
    fs.rmSync(path.join(folder, 'build'), { recursive: true });
    boots = 0;
    editor.configure({ ...settings, 'dscript.path': native });
    await eventually(() => fs.readFileSync(log, 'utf8') === 'lsp\n');
    await runAndSwitchOn();
    await editor.command('dScript: Stop');
    await editor.sees(TERMINAL, 'dsc has ended');
    assert.equal(device.relays, 0);
    assert.equal(fs.readFileSync(log, 'utf8'), 'lsp\nrun\n');
    editor.configure(settings);
  });

  await step('New Project makes one whose tests pass', async () => {
    await editor.command('dScript: New Project');
    await editor.sees('.quick-input-title', "The project's name");
    await page.keyboard.type(`${NAME}\n`);
    await editor.sees('.quick-input-title', 'The board');
    await editor.choose('dS378');
    await editor.sees('.tab.active', `${NAME}.dsi`);
    assert.equal(JSON.parse(fs.readFileSync(path.join(workspace, NAME, 'dsc.json'))).board, 'dS378');
    await editor.command('Testing: Focus on Test Explorer View');
    await editor.clickOnTest(new RegExp(`^${NAME} `), /^Run Test/);
    await editor.testRow(new RegExp(`^${NAME} \\(Passed`)).waitFor();
  });
});
