// What the packer makes of a site: its warnings, its commands, its locks, and what it leaves out.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { gzipSync } from 'node:zlib';
import { startBoard } from '../../support/board.mjs';
import { ROOT, dsc, dscOk, launch, project, writeFiles } from '../../support/dsc.mjs';
import { PROGRAM, accessOf, diagnosticsOf, filesOf, site, warningsOf } from '../../support/packer.mjs';
import { RELEASED_DSC, RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

const access = async (folder) => accessOf(await dscOk(['disasm', folder]));

test('text in a place that cannot be told draws a warning, and a number does not', async (t) => {
  const lines = ['<~S~>', '<p on~S~="f()">', '<script src="~S~"></script>', '<script>x = {} / 2, s = "~S~"</script>', '<script>h = "<b>~S~</b>"</script>', '<xmp>~S~</xmp>', '<a href="?a=%~S~">'];
  assert.deepEqual(await warningsOf(site(t, { 'index.htm': lines.join('\n') })), lines.map((_, i) => `index.htm:${i + 1} web-context`));
  assert.deepEqual(await warningsOf(site(t, { 'index.htm': lines.join('\n').replaceAll('~S~', '~Low~') })), []);
});

for (const [how, script] of Object.entries({
  'joined': "newAJAXCommand('dscript.cgi?Low=' + a + '&High=' + f(b, '&Limit=') + '&_=' + n + '&r=' + Math.random())",
  'in a template': 'fetch(`dscript.cgi?Low=${a}&High=${b}`)',
  'over several statements': "let url = 'dscript.cgi?'; url += 'Low=' + a; if (b) url += '&High=' + b; fetch(url); other = '?x=' + a + '&Limit=1'",
  'in written markup': 'p.innerHTML = "<a href=\'dscript.cgi?Low=" + a + "&amp;High=" + b + "\'>"',
})) {
  test(`each name of a command is writable when it is ${how}`, async (t) => {
    const folder = site(t, { 'index.htm': `<script>${script}</script>` });
    assert.deepEqual([await access(folder), await warningsOf(folder)], [{ Low: 'no yes', High: 'no yes' }, []]);
  });
}

test('a name that cannot be known draws a warning that mentions expose, until something is exposed', async (t) => {
  const lines = ["fetch('dscript.cgi?' + el.name + '=' + v)", "fetch('dscript.cgi?Rly' + n + '=2')", 'fetch(`dscript.cgi?Low=1&${name}=2`)', "fetch('dscript.cgi', { method: 'POST', body })"];
  const folder = site(t, { 'a.js': [...lines, "fetch('dscript.cgi?Low=' + a + '&Hihg=' + b)"].join('\n') });
  assert.deepEqual(await warningsOf(folder), [...lines.map((_, i) => `a.js:${i + 1} web-unknown-name`), 'a.js:5 web-name']);
  assert.match((await diagnosticsOf(folder))[0].help, /"expose"/);
  writeFiles(folder, { 'dsc.json': '{"board": "dS2824", "expose": ["Limit"]}' });
  assert.deepEqual(await warningsOf(folder), ['a.js:5 web-name']);
});

const LOCKED_SITE = {
  'index.htm': '<script src="shared.js"></script><a href="_config.htm"></a><a href="more.htm"></a>',
  'more.htm': '~t~',
  '_config.htm': '<script type="module" src="js/main.js"></script><script src="shared.js"></script><iframe src="part.htm"></iframe><a href="more.htm">~t~</a>',
  'shared.js': 'fetch("dscript.cgi?Heater=1")',
  'js/main.js': 'import "./save.js"; fetch("data.json"); startAJAX(); function ajaxUpdate() {}',
  'js/save.js': 'import "./main.js"; fetch("dscript.cgi?Limit=" + getValue("Low"))',
  'data.json': '{"room": ~Room~}',
  'part.htm': '~High~',
};

test('what only a locked page imports, fetches or frames is locked', async (t) => {
  const folder = site(t, LOCKED_SITE);
  assert.deepEqual(await access(folder), { Heater: 'no yes', t: 'yes no', Limit: 'no USB', Low: 'USB no', Room: 'USB no', High: 'USB no' });
  assert.match((await dscOk(['disasm', folder])).stdout, / 1 +USB +_config\.htm\n[^]*USB +data\.json\n/);
  assert.deepEqual(await warningsOf(folder), []);
});

test('a leftover file that lifts the lock is named', async (t) => {
  for (const [name, text] of [['old.htm', '<script src="js/save.js"></script><script>startAJAX(ajaxUpdate)</script>'], ['save copy.js', 'fetch("dscript.cgi?Limit=1")']]) {
    const found = (await diagnosticsOf(site(t, { ...LOCKED_SITE, [name]: text }))).filter(({ code }) => code === 'web-lock');
    assert.ok(found.some(({ message }) => message.startsWith(`\`Limit\` can be written without the USB cable only because of ${name},`)), JSON.stringify(found));
  }
});

test('no backup of settings and no copy of a source is packed', async (t) => {
  const saved = JSON.parse(fs.readFileSync(path.join(ROOT, 'tests/fixtures/format-1/settings.json'), 'utf8'));
  const reordered = JSON.stringify({ '#': 'x'.repeat(5000), ...Object.fromEntries(Object.entries(saved).sort()) }, null, 2);
  const folder = project(t, PROGRAM, {
    'app.dsj': '{"web": "/.", "files": [{"file": "app.dsi"}]}',
    'index.htm': '<pre>\nendthread\n</pre>',
    'names.json': '{"$format": 1}',
    'sorted.json': reordered,
    'wide.txt': Buffer.from(`\ufeff${JSON.stringify(saved)}`, 'utf16le'),
    'packed.gz': gzipSync(reordered),
    'bundle.zip': fs.readFileSync(path.join(ROOT, 'tests/fixtures/format-1/kept.dsz')),
    'app.dsi.bak': 'x', 'app.DSI~': 'x', 'dsc.json.old': 'x', 'tests/more.dsi': 'int32 x', 'build/kept': 'x',
    'copy.js': PROGRAM.replaceAll('\n', '\r\n'),
    'older.txt': 'thread main(const)\n  Password = "sesame"\nendthread\n',
  });
  fs.symlinkSync('tests/more.dsi', path.join(folder, 'source.txt'));
  fs.symlinkSync('build/kept', path.join(folder, 'built.txt'));
  assert.deepEqual(filesOf(await dscOk(['disasm', folder])), ['index.htm', 'names.json']);
});

test("an office document is packed, though it is an archive with settings of its own", async (t) => {
  const archive = (name) => Buffer.concat([Buffer.from('PK\x03\x04'), Buffer.alloc(22), Buffer.from([name.length, 0, 0, 0]), Buffer.from(name)]);
  const parts = { 'a.docx': 'word/settings.xml', 'b.xlsx': 'xl/printerSettings/printerSettings1.bin', 'c.odt': 'settings.xml', 'd.zip': 'settings.json' };
  const folder = site(t, Object.fromEntries(Object.entries(parts).map(([file, part]) => [file, archive(part)])));
  assert.deepEqual(filesOf(await dscOk(['disasm', folder])), ['a.docx', 'b.xlsx', 'c.odt']);
});

test('a page that reads values but never starts to poll draws a warning', async (t) => {
  const files = { 'a.htm': '\n<script>getValue("Low")</script>', 'b.htm': '<script src="b.js"></script>', 'b.js': 'function ajaxUpdate() { getValue("Low") }', 'c.htm': '<body onload="startAJAX()"><script src="b.js"></script>' };
  assert.deepEqual((await warningsOf(site(t, files))).sort(), ['a.htm:2 web-callback', 'b.htm:1 web-callback']);
});

test('a web path that is a lone slash is the project\'s folder', async (t) => {
  for (const web of ['/', '\\']) {
    const cwd = project(t, PROGRAM, { 'app.dsj': JSON.stringify({ web, files: ['app.dsi'] }), 'index.htm': 'Hello' });
    assert.deepEqual(filesOf(await dscOk(['disasm'], { cwd })), ['index.htm']);
  }
});

test('the released firmware serves a site that it can escape, and refuses any other', needsRelease, async (t) => {
  const text = '<p title="~S~">~S~ <a href="dscript.cgi?Low=~Low~"></a><script>x = "~S~"; p.innerHTML = "~S~"</script>';
  const board = await startBoard(t);
  const served = async () => (await fetch(`${board.url}/index.htm`)).text();
  await board.upload(site(t, { 'index.htm': text }), '--firmware', RELEASED_FIRMWARE);
  await board.set('S=a&b');
  assert.match(await served(), /^<p title="a&#38;b">a&#38;b <a href="dscript.cgi\?V\d+=0"><\/a><script>x = "a\\u0026b"; p.innerHTML = "a&#38;b"/);
  for (const newer of ['<a href="dscript.cgi?Room=~S~">', '<form action="dscript.cgi">']) {
    const { status, stderr } = await dsc(['upload', site(t, { 'index.htm': newer }), '--no-firmware', '--port', board.port]);
    assert.match(stderr, /website needs newer firmware/);
    assert.notEqual(status, 0);
    assert.match(await served(), /^<p title=/);
  }
});

test('a site that the release packed is served as the release served it', needsRelease, async (t) => {
  const folder = site(t, { 'index.htm': '~S~<a href="~S~" title=~S~ ~S~ style="color:~S~" onclick="f(~S~)"><script>f(~S~, "~S~", ~Low~); document.write("~S~")</script>' });
  const bundle = path.join(folder, 'old.dsz');
  await launch(RELEASED_DSC, ['build', folder, '-o', bundle]).done;
  const board = await startBoard(t);
  const pages = [];
  for (const flags of [['--firmware', RELEASED_FIRMWARE], []]) {
    await board.upload(bundle, ...flags);
    await board.set('S=x:y rgb(1,2) "é😀" <&>?%', 'Low=-3');
    pages.push(await (await fetch(`${board.url}/index.htm`)).text());
  }
  assert.match(pages[0], /^x:y rgb/);
  assert.equal(pages[1], pages[0]);
});

test('a lifted lock is reported once for a select, however many options it has', async (t) => {
  const form = '<form action="dscript.cgi"><select name="Limit"><option>1<option>2<option>3</select></form>';
  const found = await diagnosticsOf(site(t, { 'index.htm': 'home', '_config.htm': form, 'old.htm': form }));
  const messages = found.filter(({ code }) => code === 'web-lock').map(({ message }) => message);
  assert.ok(messages.length > 0);
  assert.deepEqual(messages, [...new Set(messages)]);
});

test('a page that shows port 0 does not make an equation forget a change', async (t) => {
  const source = 'digitalport Forget 0\ndigitalport Pump 1\nstring Rule[8] int32 Seen\nthread main(const) Rule = "{R1}" Seen = Rule.BooleanEval() endthread';
  const check = 'function test_seen() string page[20] Pump = on test.Web("index.htm", page) test.Equal(Rule.BooleanEval(), 1) endfunction';
  await dscOk(['test', project(t, source, { 'web/index.htm': '~Forget~', 'tests/t.dsi': check })]);
});
