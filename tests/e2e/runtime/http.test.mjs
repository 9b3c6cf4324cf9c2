// The website as scripts and rough clients see it.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { ask, startBoard } from '../../support/board.mjs';
import { ROOT, defer, dscFails, dscOk, eventually, launch, project, temporaryFolder } from '../../support/dsc.mjs';

const SITE = path.join(ROOT, 'tests/fixtures/site');
const statusOf = async (board, request) => Number(/^HTTP\/1\.\d (\d+)/.exec(await ask(board.http, request))?.[1]);

test('pages, values and commands have the forms that clients of real boards expect', async (t) => {
  const board = await startBoard(t, { project: SITE, flags: ['--no-usb'] });
  const text = async (target) => (await fetch(`${board.url}/${target}`)).text();
  assert.match(await text('INDEX.HTM'), /dscript\.cgi\?V20944=2[^]*dscript\.cgi\?V\d{6}='/);
  await text('dscript.cgi?V20944=1&Table=4,-5,6&Label=a%3Cb+c');
  assert.match(await text('index.xml'), /^<response>\s*<Relay>1<\/Relay>\s*<Ticks>\d+<\/Ticks>\s*<Label>a&#60;b\+c<\/Label>\s*<Table>4,-5,6<\/Table>\s*<\/response>\s*$/);
  await text(`dscript.cgi?Label=${'x'.repeat(199)}é`);
  assert.equal(await board.get('Label'), 'x'.repeat(199));
  assert.equal((await fetch(`${board.url}/_config.htm`)).status, 403);
});

test('static files have a type, a tag, and gzip for those who take it', async (t) => {
  const board = await startBoard(t, { project: SITE });
  const get = (headers, method) => fetch(`${board.url}/style.css`, { headers, method });
  const [plain, packed] = [await get({ 'Accept-Encoding': 'gzip;q=0' }), await get({ 'Accept-Encoding': 'br, gzip' })];
  const css = fs.readFileSync(path.join(SITE, 'web/style.css'), 'utf8');
  assert.deepEqual([await plain.text(), await packed.text()], [css, css]);
  assert.deepEqual([plain, packed].map(({ headers }) => headers.get('content-encoding')), [null, 'gzip']);
  assert.equal(plain.headers.get('content-type'), 'text/css; charset=utf-8');
  assert.equal((await get({ 'Accept-Encoding': 'gzip', 'If-None-Match': packed.headers.get('etag') })).status, 304);
  assert.equal((await get({ 'Accept-Encoding': 'identity' }, 'HEAD')).headers.get('content-length'), `${css.length}`);
});

test('a fragment with no head gets the script, and its own script\'s values', async (t) => {
  const files = { 'web/Part.htm': '<p>é\r\n<script src="part.js"></script>\r', 'web/part.js': 'function ajaxUpdate() { getValue("n"); } startAJAX();' };
  const board = await startBoard(t, { project: project(t, 'int32 n thread main(const) n = 4 endthread', files) });
  const page = await (await fetch(`${board.url}/part.htm`)).text();
  assert.equal(page.replace('<script src="_dscript.js"></script>', ''), files['web/Part.htm']);
  assert.match(page, /_dscript\.js[^]*part\.js/);
  assert.match(await (await fetch(`${board.url}/part.xml`)).text(), /<n>4<\/n>/);
});

test('get and set work over --url, with the password from the environment or a file', async (t) => {
  const board = await startBoard(t, { project: SITE });
  const url = ['--url', board.url];
  const file = path.join(temporaryFolder(t, { password: '\ufeffsésame\r\n' }), 'password');
  await board.set('Password=sésame');
  await dscFails(['get', 'Relay', ...url], 3, /set DSC_PASSWORD/, { env: { DSC_PASSWORD: '' } });
  await dscFails(['get', 'Relay', ...url], 3, /refused the password/, { env: { DSC_PASSWORD: 'guess' } });
  await dscOk(['set', 'Relay=on', 'Label=12 <é> &Relay=0', 'Table=1,2,3', ...url], { env: { DSC_PASSWORD: 'sésame' } });
  const { stdout } = await dscOk(['get', 'Relay', 'Label', 'Table', '--format', 'json', ...url, '--password-file', file]);
  assert.deepEqual(JSON.parse(stdout), { Relay: 1, Label: '12 <é> &Relay=0', Table: [1, 2, 3] });
  await dscFails(['get', 'Private', ...url, '--password-file', file], 1, /does not let Private be read/);
  await dscFails(['set', 'Private=1', ...url, '--password-file', file], 1, /Private was not set/);
  await board.process.stop();
  await dscFails(['get', ...url], 3, /no website answers/);
});

test('the documented exchange signs curl in', async (t) => {
  const board = await startBoard(t, { project: SITE });
  await board.set('Password=sesame');
  const [, script] = /```sh\n(challenge=[^]*?)```/.exec(fs.readFileSync(path.join(ROOT, 'docs/security.md'), 'utf8'));
  const { stdout } = await launch('sh', ['-ec', script], { cwd: temporaryFolder(t), env: { BOARD: board.url, DSC_PASSWORD: 'sesame', no_proxy: '*' } }).done;
  assert.match(stdout, /<Relay>0<\/Relay>/);
});

test('each limit on a request has its refusal', async (t) => {
  const board = await startBoard(t, { project: SITE });
  const get = (target, headers = '') => statusOf(board, `GET ${target} HTTP/1.1\r\nHost: x\r\n${headers}\r\n`);
  assert.equal(await get(`/index.htm?${'x'.repeat(8000)}`), 200);
  assert.equal(await get(`/index.htm?${'x'.repeat(9000)}`), 414);
  assert.equal(await get('/index.htm', `X: ${'x'.repeat(9000)}\r\n`), 431);
  assert.equal(await get('/index.htm', `X: ${'x'.repeat(40_000)}\r\n`), 400);
  assert.equal(await get('/index.htm', 'Content-Length: 17000\r\n'), 413);
  assert.equal(await statusOf(board, 'POST /dscript.cgi?Relay=1 HTTP/1.1\r\nHost: x\r\nContent-Length: 0\r\n\r\n'), 405);
  assert.equal(await statusOf(board, '\x16\x03\x01 nonsense\r\n\r\n'), 400);
  assert.equal(await board.get('Relay'), 0);
});

test('targets and headers are read as the HTTP specifications say', async (t) => {
  const board = await startBoard(t, { project: SITE });
  const get = async (target, ...headers) => String(await ask(board.http, [`GET ${target} HTTP/1.1`, 'Host: x', ...headers, '', ''].join('\r\n')));
  assert.match(await get('http://board.test:80/index.xml'), /^HTTP\/1\.1 200/);
  assert.match(await get('HTTP://board.test/dscript.cgi?Label=http://a/b'), /^HTTP\/1\.1 200/);
  assert.equal(await board.get('Label'), 'http://a/b');
  for (const target of ['/style.css', '/index.htm', '/index.xml']) assert.match(await get(target, 'If-None-Match: *'), /^HTTP\/1\.1 304/, target);
  assert.match(await get('/absent.htm', 'If-None-Match: *'), /^HTTP\/1\.1 404/);
  const codings = { 'gzip;Q=0': false, 'gzip ; q=0.000, br;q=1': false, 'not-gzip': false, '*, gzip;q=0': false, '*;q=0': false, GZIP: true, 'x-gzip': true, 'br, *': true, 'gzip;q=0.001': true };
  for (const [coding, isGzipped] of Object.entries(codings)) {
    assert.equal((await get('/style.css', `Accept-Encoding: ${coding}`)).includes('Content-Encoding: gzip'), isGzipped, coding);
  }
  const [, tag] = /ETag: (.*)/.exec(await get('/style.css'));
  assert.match(await get('/style.css', 'If-None-Match: "other"', `if-none-match: W/${tag}`), /^HTTP\/1\.1 304/);
  assert.match(String(await ask(board.http, 'GET /index.xml HTTP/1.0\r\n\r\n')), /Content-Length: \d+/);
});

test('a folder leads to its index page, where it has one', async (t) => {
  const files = { 'web/Index.htm': 'top', 'web/a/index.html': 'inner', 'web/b/other.htm': 'other' };
  const board = await startBoard(t, { project: project(t, 'thread main(const) endthread', files) });
  const replies = await Promise.all(['/', '/a/', '/b/'].map((folder) => fetch(board.url + folder)));
  assert.deepEqual(replies.map(({ url, status }) => [new URL(url).pathname, status]), [['/index.htm', 200], ['/a/index.html', 200], ['/b/', 404]]);
  assert.equal(await statusOf(board, 'GET http://board.test HTTP/1.1\r\nHost: x\r\n\r\n'), 302);
});

describe('slow clients', { concurrency: true }, () => {
  // The page is larger than the host's socket buffers, which would hide a connection that was dropped.
  async function startLargeSite(t) {
    const files = { 'web/large.bin': randomBytes(1_900_000), 'web/long.txt': '~Text~'.repeat(400) };
    const source = 'string Text[30000] thread main(const) int32 i for i = 1 to 3000 Text = Text ~ "0123456789" next endthread';
    const board = await startBoard(t, { project: project(t, source, files) });
    await eventually(async () => (await board.get('Text')).length === 30_000);
    return { board, bodies: { 'large.bin': files['web/large.bin'], 'long.txt': Buffer.from('0123456789'.repeat(3000 * 400)) } };
  }

  async function assertWhole(socket, body) {
    const reply = Buffer.concat(await socket.toArray());
    const received = reply.subarray(reply.indexOf('\r\n\r\n') + 4);
    assert.equal(received.length, body.length);
    assert.ok(received.equals(body));
  }

  test('a client that closes its own half gets the whole reply', async (t) => {
    const { board, bodies } = await startLargeSite(t);
    for (const [name, body] of Object.entries(bodies)) {
      await assertWhole(net.connect(board.http, '127.0.0.1').end(`GET /${name} HTTP/1.1\r\nHost: x\r\n\r\n`), body);
    }
  });

  test('a reply that takes longer than the idle limit arrives whole', async (t) => {
    const { board, bodies } = await startLargeSite(t);
    await Promise.all(Object.entries(bodies).map(async ([name, body]) => {
      const socket = net.connect(board.http, '127.0.0.1');
      socket.write(`GET /${name} HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n`);
      await sleep(12_500);
      await assertWhole(socket, body);
    }));
  });

  test('silent and trickling clients are turned away, and keep nobody out', async (t) => {
    const board = await startBoard(t, { project: SITE });
    const connect = async () => {
      const socket = net.connect(board.http, '127.0.0.1').on('error', () => {});
      defer(t, () => socket.destroy());
      await once(socket, 'connect');
      return { socket, answer: new Promise((resolve) => socket.once('data', resolve).once('close', resolve)).then(String) };
    };
    const silent = [];
    for (let i = 0; i < 140; i++) silent.push(await connect());
    assert.match(await silent[0].answer, /^HTTP\/1\.1 503/);
    assert.equal((await fetch(`${board.url}/index.xml`)).status, 200);
    const trickler = await connect();
    trickler.socket.write('GET /index.htm HTTP/1.1\r\n');
    const drip = setInterval(() => trickler.socket.write('X: y\r\n'), 700);
    defer(t, () => clearInterval(drip));
    assert.match(await trickler.answer, /^HTTP\/1\.1 408/);
    assert.match(await silent.at(-1).answer, /^HTTP\/1\.1 408/);
    const { uptime } = await board.info();
    assert.ok((await board.get('Ticks')) >= 50 * uptime - 1);
  });
});
