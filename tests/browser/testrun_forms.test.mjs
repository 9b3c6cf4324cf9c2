// `test.Submit` beside a real browser.
import assert from 'node:assert/strict';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { newProfile, startBrowser } from '../support/browser.mjs';
import { dscOk, eventually, project, writeFiles } from '../support/dsc.mjs';

test('a test sends what Chromium sends for awkward markup', async (t) => {
  const markup = `<!-- <form action="dscript.cgi"><input name=a value=comment></form> -->
    <script>const unused = '<form action="dscript.cgi">';</script>
    <input form=f name=a value='x > "y" &amp;lt; &#233;&#x20AC; &'>
    <FORM ID=f ACTION=dscript.cgi>
      <textarea name=b>\none <b>\ntwo &lt;</textarea>
      <select name=c><option disabled selected>no<option selected>  two \n words </select>
      <select name=d><optgroup disabled><option>no</optgroup><option>first<option>second</select>
      <input type=radio name=e value=1 checked><input type=RADIO name=e value=2 checked>
      <fieldset disabled><fieldset></fieldset><input name=f value=no></fieldset>
      <input type=range name=g min=10 max=50 step=15 value=90>
      <input name = h value = bare/path readonly>
      <input type=checkbox name=i value=yes checked>
      <button type=button name=f value=no></button><button id=go name=j value=first>Go</button><button name=j value=second></button>
    </FORM><input name=f value=outside>`;
  const names = [...'abcdefghij'];
  const folder = project(t, `${names.map((name) => `string ${name}[40]`).join('\n')}\nthread main(const) endthread`, { 'web/index.htm': markup });
  const board = await startBoard(t, { project: folder });
  const page = await newProfile(await startBrowser(t));
  await page.goto(board.url);
  await page.click('#go');
  const values = await eventually(async () => (await board.get('j')) && board.values(...names));
  assert.deepEqual([values.c, values.f, values.g], ['two words', '', '40']);
  const literal = (text) => ['""', ...[...Buffer.from(text)].map((byte) => `{c} ${byte}`)].join(' ~ ');
  writeFiles(folder, { 'tests/t.dsi': `function test_form()\ntest.Equal(test.Submit("index.htm", ""), 303)\n${names.map((name) => `test.Equal(${name}, ${literal(values[name])})`).join('\n')}\nendfunction\n` });
  await dscOk(['test', folder]);
});
