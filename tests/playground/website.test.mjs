// A project's own website in its frame, and the walls around that frame.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { test } from 'node:test';
import { signIn } from '../support/browser.mjs';
import { defer, eventually, project } from '../support/dsc.mjs';
import { IDLE, PAGE, button, follow, drop, openPlayground, openProject, panel, relayIs, says, site, visit } from './support.mjs';

const picture = (width) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="9"/>`;
const inSite = (page, code) => site(page).locator('html').evaluate((root, text) => root.ownerDocument.defaultView.eval(text), code);
const becomes = (page, code, value) => eventually(async () => (assert.deepEqual(await inSite(page, code), value), true), code);

async function serve(t, respond) {
  const server = http.createServer(respond).listen(0, '127.0.0.1');
  await once(server, 'listening');
  defer(t, () => server.close().closeAllConnections());
  return Object.assign(server, { url: `http://127.0.0.1:${server.address().port}` });
}

test('a page in the old style gets its values, scripts, styles, images and commands', async (t) => {
  const source = 'digitalport Lamp 1\nstring Name[40]\nthread main(const)\n    Name = "</script><b>x"\nendthread\n';
  const page = await openProject(t, project(t, source, {
    'web/index.htm': Buffer.from(`<link rel=stylesheet href="css/a.css"><script src="js/a.js"></script>
      <body onload="startAJAX()"><h1>~Name~ café</h1><img id=fixed src=off.svg><img id=lost src=lost.png onerror="this.alt='lost'">
      <script>document.write("<div id=written>~Name~<img id=lamp src='off.svg' onerror='failed = true' onclick='newAJAXCommand(\\"dscript.cgi?Lamp=2\\")'>")</script></div><p>after`, 'latin1'),
    'web/js/a.js': 'var failed = false; function ajaxUpdate() { lamp.src = getValue("Lamp") == 1 ? "on.svg" : "off.svg"; }',
    'web/css/a.css': '@import "b.css"; h1 { background: url(../on.svg) }',
    'web/css/b.css': '@import "a.css"; h1 { color: rgb(1, 2, 3) }',
    'web/on.svg': picture(20),
    'web/off.svg': picture(10),
  }));
  await says(site(page).locator('h1'), /^<\/script><b>x café$/);
  await says(site(page).locator('#written'), /^<\/script><b>x$/);
  await becomes(page, '[fixed.naturalWidth, lamp.naturalWidth, lost.alt, document.compatMode]', [10, 10, 'lost', 'BackCompat']);
  await becomes(page, 'getComputedStyle(document.querySelector("h1")).color', 'rgb(1, 2, 3)');
  assert.match(await inSite(page, 'getComputedStyle(document.querySelector("h1")).backgroundImage'), /^url\("data:image\/svg/);
  await site(page).locator('#lamp').click();
  await relayIs(page, 1, true);
  await becomes(page, '[lamp.naturalWidth, lamp.src.split("/").pop(), failed]', [20, 'on.svg', false]);
  await says(page.locator('#console'), /lost\.png could not be loaded: the board answered 404/);
});

test('links, location, a refresh and XMLHttpRequest all lead to the board', async (t) => {
  const page = await openProject(t, project(t, `digitalport Lamp 1\n${IDLE}`, {
    'web/index.htm': `<!doctype html><h1>Home</h1><a href="sub/b.htm?q=1" onclick="event.stopPropagation()">on</a> <a href="absent.htm" onclick="return false">held</a>
      <a href="#end">down</a><button onclick="top.location.href = 'wait.htm'">wait</button><p id=end>
      <script>
        const location_ = { location: "own" };
        function send() {
          const request = new XMLHttpRequest();
          request.onreadystatechange = () => { if (request.readyState == 4) end.textContent = request.status + location_.location + location.hash; };
          request.open("GET", "dscript.cgi?Lamp=1");
          request.send();
        }
      </script><button onclick="send()">send</button>`,
    'web/sub/b.htm': `<h1></h1><script>document.querySelector("h1").textContent = window.location.pathname + location.search;
      document.write("<button onclick=\\"location = '../'\\">home</button>")</script>`,
    'web/wait.htm': '<meta http-equiv="refresh" content="0; url=sub/b.htm">',
  }));
  const heading = site(page).locator('h1');
  for (const name of ['held', 'down']) await site(page).getByRole('link', { name }).click();
  await button(site(page), 'send').click();
  await says(site(page).locator('#end'), /^200own#end$/);
  await relayIs(page, 1, true);
  await follow(page, site(page).getByRole('link', { name: 'on', exact: true }));
  await says(heading, /^\/sub\/b\.htm\?q=1$/);
  await follow(page, button(site(page), 'home'));
  await follow(page, button(site(page), 'wait'));
  await says(heading, /^\/sub\/b\.htm$/);
  await button(page, 'Back').click();
  await says(heading, /^Home$/);
  await visit(page, 'absent.htm');
  await says(site(page).locator('body'), /There is no such page/);
});

test('a plain form saves, a password guards, and the USB cable locks', async (t) => {
  const source = `string Name[40]\nstring Password[20]\nint32 Setup\nhtml.password Password\nhtml.setup Setup\nthread main(const)\n    Password = "sesame"\nendthread\n`;
  const page = await openProject(t, project(t, source, {
    'web/index.htm': '<h1>Name: ~Name~</h1><form action="dscript.cgi" method="post"><input name="Name"><button>Save</button></form><a href="_loggedout.htm">Log out</a>',
    'web/_config.htm': '<h1>Settings</h1>',
  }));
  const body = site(page).locator('body');
  await signIn(site(page), 'wrong');
  await says(body, /The password is wrong/);
  await eventually(async () => {
    // As in `follow`, the frame may go before the click is confirmed.
    await Promise.race([signIn(site(page), 'sesame'), new Promise((gone) => page.once('framedetached', gone))]);
    await site(page).locator('h1').or(site(page).getByText('too soon')).waitFor();
    return site(page).locator('h1').count();
  });
  assert.equal(await inSite(page, 'document.cookie'), '');
  await site(page).locator('[name=Name]').fill('a & é+<b>');
  await follow(page, button(site(page), 'Save'));
  await says(site(page).locator('h1'), /^Name: a & é\+<b>$/);
  await visit(page, '_config.htm');
  await says(body, /Settings/);
  await panel(page).getByLabel('USB cable').click();
  await eventually(async () => (await visit(page, '_config.htm'), /do not have permission/.test(await body.innerText())));
  await visit(page, '/');
  await follow(page, site(page).getByRole('link', { name: 'Log out' }));
  await follow(page, site(page).getByRole('link', { name: 'Sign in' }));
  await site(page).getByLabel('Password', { exact: true }).waitFor();
});

test('from a static host it asks for nothing but itself', async (t) => {
  const asked = [];
  const host = await serve(t, (request, response) => {
    asked.push(request.url);
    response.writeHead(200, { 'Content-Type': 'text/html' }).end(fs.readFileSync(PAGE));
  });
  const seen = [];
  const watch = (page) => page.context().on('request', (request) => /^(data|blob):/.test(request.url()) || seen.push(request.url()));
  const page = await openPlayground(t, { url: `${host.url}/play/`, prepare: watch });
  await button(site(page), 'Fan').click();
  await relayIs(page, 1, true);
  await button(page, 'Run tests').click();
  await says(page.locator('#tests'), /0 failed/);
  await drop(page, project(t, IDLE, Object.fromEntries(Array.from({ length: 150 }, (_, i) => [`notes/${i}.txt`, '']))));
  await eventually(async () => (await page.locator('#files button').count()) === 153);
  assert.deepEqual(asked, ['/play/']);
  assert.deepEqual(seen, [`${host.url}/play/`]);
});

test("a project's page reaches neither another host nor the playground", async (t) => {
  const other = await serve(t, (_, response) => response.end());
  let connections = 0;
  other.on('connection', () => connections++);
  const { url } = other;
  const page = await openProject(t, project(t, IDLE, {
    'web/index.htm': `<link rel=preconnect href=${url}><link rel=stylesheet href=${url}/style><script src=${url}/script></script><img src=${url}/image>
      <style>@font-face { font-family: f; src: url(${url}/font) } body { font-family: f; background: url(${url}/background) }</style>
      <iframe src=${url}/frame></iframe><a href=${url}/link>link</a><form action=${url}/form><button>form</button></form>
      <script>fetch("${url}/fetch").catch(() => {}); navigator.sendBeacon("${url}/beacon"); new WebSocket("${url.replace('http', 'ws')}/socket");</script>`,
  }));
  await site(page).getByRole('link').click();
  await button(site(page), 'form').click();
  await button(page, 'Console').click();
  for (const name of ['style', 'script', 'image', 'font', 'background', 'link', 'form', 'fetch', 'beacon', 'socket']) {
    await says(page.locator('#console'), new RegExp(`/${name}\\?? was not \\w+: the playground has no network`));
  }
  assert.equal(await inSite(page, 'try { top.document.title } catch (error) { error.name }'), 'SecurityError');
  assert.equal(connections, 0);
});
