// Text that the packer escapes is the same text once a browser has read it.
import assert from 'node:assert/strict';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { newProfile, startBrowser } from '../support/browser.mjs';
import { latin1, site, warningsOf } from '../support/packer.mjs';

// Each is a page, the text of S, and what `result` must then be.
const ESCAPES = {
  'a link adds no command': ['<a id=a href="dscript.cgi?Room=~S~&Low=1"></a><script>result = a.search.replace(/V\\d+/, "Room")</script>', 'Hall&Heater=1', '?Room=Hall%26Heater%3D1&Low=1'],
  'a whole address is no command': ['<a id=a href="~S~"></a><script>result = a.search</script>', 'dscript.cgi?Heater=1', ''],
  'a whole address keeps its query': ['<a id=a href=~S~></a><script>result = a.href</script>', 'http://cam.test:81/a?b=1&c=2#d', 'http://cam.test:81/a?b=1&c=2#d'],
  'a host keeps its port': ['<a id=a href="http://~S~/x"></a><script>result = a.href</script>', 'cam.test:81', 'http://cam.test:81/x'],
  'a division after a member named like a keyword': ['<script>o = {in: 4}; function f() { result = "ran" }\nx = o.in / 2, s = ~S~; window.result ??= s</script>', 'new f', 'new f'],
  'a comparison of innerHTML': ['<p id=p>.</p><script>if (p.innerHTML != "") result = "~S~"</script>', 'Tom & Jerry', 'Tom & Jerry'],
  'a template': ['<script id=a type="text/template"><b>~S~</b></script><script>result = a.text</script>', 'Living room', '<b>Living room</b>'],
  'a colour in a style': ['<p id=p style="color: ~S~"></p><script>result = p.style.color</script>', 'rgb(255,0,0)', 'rgb(255, 0, 0)'],
  'markup that a handler writes': ['<p id=p onclick="p.innerHTML = \'~S~\'"></p><script>p.click(); result = p.textContent</script>', "'+1+'<b>", "'+1+'<b>"],
  'markup over several writes': ['<script>document.write("<a id=a href=\'?r="); document.write("~S~\'></a>"); result = a.search</script>', 'a&b', '?r=a%26b'],
  'a frame\'s own markup': ['<iframe id=a srcdoc="<p>~S~" onload="result = a.contentDocument.body.textContent"></iframe>', '<b>&amp;', '<b>&amp;'],
  'letters after an ampersand': ['<p id=p>R&~S~</p><script>result = p.textContent</script>', 'lt;', 'R&lt;'],
  'declared Shift-JIS': [latin1('<meta charset="Shift_JIS"><script>x = "\x95\\"; result = "~S~"</script>'), 'two words', 'two words'],
  'Shift-JIS in a script of its own': ['<script charset="shift_jis" src="japanese.js"></script>', 'two words', 'two words'],
};

test('text stays itself', async (t) => {
  const cases = Object.entries(ESCAPES);
  const folder = site(t, {
    ...Object.fromEntries(cases.map(([, [page]], i) => [`${i}.htm`, page])),
    'japanese.js': latin1('x = "\x83\\"; result = "~S~"'),
  });
  const board = await startBoard(t, { project: folder });
  const page = await newProfile(await startBrowser(t));
  assert.deepEqual(await warningsOf(folder), []);
  for (const [i, [name, [, text, expected]]] of cases.entries()) {
    await t.test(name, async () => {
      await board.set(`S=${text}`);
      await page.goto(`${board.url}/${i}.htm`);
      assert.equal(await page.evaluate('window.result'), expected);
    });
  }
});
