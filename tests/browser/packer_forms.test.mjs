// What the packer makes of a plain HTML form.
import assert from 'node:assert/strict';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { newProfile, startBrowser } from '../support/browser.mjs';
import { dscOk, project } from '../support/dsc.mjs';
import { accessOf, warningsOf } from '../support/packer.mjs';

const PROGRAM = `digitalport Pump 1
analogport Sensor 100
int32 Limit int32 Mode int32 Speed int32 Eco int32 Held int32 Go int32 Other int32 Far
string Room[30] string Note[30] string Secret[30] string Day[30]
thread main(const) endthread`;

const FORM = `<!doctype html><form id="f" action="../dscript.cgi" method="post">
  <input name="Limit" type="number"><input name=Room><input name="Secret" type="password">
  <input type="checkbox" name="Pump"><input type="checkbox" name="Eco" value="4">
  <fieldset disabled><input type="checkbox" name="Held"><input name="Sensor"></fieldset>
  <select name="Mode"><option value="1">Low<option value="-2">Off</select>
  <select name="Day"><option>Monday<option> Sat  &amp; Sun </option></select>
  <input type="radio" name="Speed" value="1"><input type="radio" name="Speed" value="2">
  <textarea name="Note"></textarea><button name="Go" value="1">Save</button>
</form><input name="Far" form="f" value="7"><form action="search.htm"><input name="Other"></form>`;

test('a form shows its variables without script, and names its page, checkboxes and passwords', async (t) => {
  const board = await startBoard(t, { project: project(t, PROGRAM, { 'web/sub/Set up.htm': FORM }) });
  const page = await newProfile(await startBrowser(t), { javaScriptEnabled: false });
  await board.set('Limit=-5', 'Room="><b> é', 'Secret=sesame', 'Pump=1', 'Mode=-2', 'Day=Sat & Sun', 'Speed=2', 'Note=\n</textarea>');
  assert.doesNotMatch(await (await page.goto(`${board.url}/sub/set%20up.htm`)).text(), /sesame/);
  assert.deepEqual(await page.evaluate('[...new FormData(document.forms.f)]'), [
    ['_form', '/sub/set%20up.htm'], ['_optional', 'Secret'], ['_unchecked', 'Pump'], ['_unchecked', 'Eco'],
    ['Limit', '-5'], ['Room', '"><b> é'], ['Secret', ''], ['Pump', '1'], ['Mode', '-2'], ['Day', 'Sat & Sun'],
    ['Speed', '2'], ['Note', '\n</textarea>'], ['Far', '7'],
  ]);
  assert.equal(await page.locator('option').count(), 4);
  await board.set('Mode=7', 'Day="> x');
  await page.reload();
  assert.deepEqual(await page.evaluate('[document.forms.f.Mode.value, document.forms.f.Day.value]'), ['7', '"> x'], 'values that no option has');
});

test('the fields of a form are writable with the access of its page', async (t) => {
  const folder = project(t, PROGRAM, { 'web/index.htm': FORM, 'web/_config.htm': '<form action=dscript.cgi><input type=hidden name=Other value=1>' });
  const access = accessOf(await dscOk(['disasm', folder]));
  assert.deepEqual([access.Limit, access.Secret, access.Go, access.Far, access.Sensor, access.Other], ['yes yes', 'no yes', 'no yes', 'no yes', 'yes no', 'no USB']);
});

test('a form warns of portability, unknown fields, and parts that cannot work', async (t) => {
  const lines = [
    '<form action="dscript.cgi?Go=1">',
    '<input name="Limt">',
    '<input name="Sensor">',
    '<select name="Day"><option>M&auml;rz</select></form>',
    '<form action="dscript.cgi" method="post" enctype="multipart/form-data"></form>',
    '<form action="http://other.test/dscript.cgi"><input name="Theirs"></form>',
  ];
  assert.deepEqual(await warningsOf(project(t, PROGRAM, { 'web/index.htm': lines.join('\n') })), [
    'index.htm:1 portability', 'index.htm:1 web-form', 'index.htm:2 web-name', 'index.htm:3 web-name', 'index.htm:4 web-form',
    'index.htm:5 portability', 'index.htm:5 web-form',
  ]);
});
