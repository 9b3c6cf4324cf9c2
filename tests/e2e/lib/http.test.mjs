// http.dsi against Node's HTTP server.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { defer, eventually } from '../../support/dsc.mjs';
import { projectWith } from '../../support/libraries.mjs';
import { literal } from '../../support/library_cases.mjs';

const [NO_REPLY, CUT_SHORT, REPLY_TOO_LONG, NOT_TEXT, BAD_REQUEST] = [-1, -3, -4, -5, -8];
const AWKWARD = 'a b&c=d+e%/?#"°€\r\nX-Added: 1';

// Each answer leaves in one piece, since a pause on a busy machine would end the reply.
const ROUTES = {
  '/json': (response) => response.setHeader('ETag', '"7"').end('{"price":0.25}'),
  '/chunks': (response) => ['one ', 'x'.repeat(26), ' two'].map((chunk) => response.write(chunk)) && response.end(),
  '/hints': (response) => response.writeEarlyHints({ link: '</a.css>; rel=preload' }) ?? response.end('after'),
  '/empty': (response) => response.writeHead(204).end(),
  '/moved': (response) => response.writeHead(302, { Location: '/json' }).end(),
  '/big': (response) => response.end('x'.repeat(5000)),
  '/binary': (response) => response.end(Buffer.of(1, 0, 2)),
  '/cut': (response) => response.socket.end('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf'),
  '/silent': (response) => response.socket.end(),
};

async function startServer(t, name = 'ok') {
  const requests = [];
  const server = http.createServer(async (request, response) => {
    const url = new URL(request.url, 'http://127.0.0.1');
    requests.push({ method: request.method, url, headers: request.headers, body: await text(request) });
    response.socket.cork();
    (ROUTES[url.pathname] ?? (() => response.end(name)))(response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  defer(t, () => server.close().closeAllConnections());
  return { requests, url: `http://127.0.0.1:${server.address().port}` };
}

// Runs each step on an emulated board, and gives the `Result` and `Reply` that it leaves.
async function runSteps(t, steps, more = '') {
  const project = projectWith(t, ['text', 'lock', 'json', 'http'], `
    int32 Done  int32 Result  string Reply[400]  string Request[400]  string Text[200]
    ${steps.map((_, i) => `int32 Result${i}  string Reply${i}[400]`).join('\n')}
    ${more}
    thread main(const)
        HttpTimeoutMs = 60000
        ${steps.map((step, i) => `${step}\nResult${i} = Result  Reply${i} = Reply`).join('\n')}
        Done = 1
    endthread`);
  const board = await startBoard(t, { project });
  await eventually(() => board.get('Done'));
  const values = await board.values(...steps.flatMap((_, i) => [`Result${i}`, `Reply${i}`]));
  return steps.map((_, i) => [values[`Result${i}`], values[`Reply${i}`]]);
}

test('each kind of reply is read whole or reported', async (t) => {
  const { url } = await startServer(t);
  const get = (path) => `Result = HttpGet("${url}${path}", Reply)`;
  const header = (method, path, name) => `HttpStart(Request, "${method}", "${url}${path}")  Result = HttpSend(Request, Request)  HttpHeader(Request, "${name}", Reply)`;
  const cases = [
    [`${get('/json')}  Reply = JsonDecimal(Reply, "price", 2, -1)`, 200, '25'],
    [get('/chunks'), 200, `one ${'x'.repeat(26)} two`],
    [header('GET', '/chunks', 'transfer-encoding'), 200, 'chunked'],
    [get('/hints'), 200, 'after'],
    [get('/empty'), 204, ''],
    [header('GET', '/moved', 'location'), 302, '/json'],
    [header('HEAD', '/json', 'etag'), 200, '"7"'],
    [get('/big'), REPLY_TOO_LONG, ''],
    [header('GET', '/big', 'Content-Length'), REPLY_TOO_LONG, '5000'],
    [get('/binary'), NOT_TEXT, ''],
    [get('/cut'), CUT_SHORT, ''],
    [get('/silent'), NO_REPLY, ''],
  ];
  assert.deepEqual(await runSteps(t, cases.map(([step]) => step)), cases.map(([, ...want]) => want));
});

test('the server gets a user\'s text as it was, and never as a header', async (t) => {
  const { url, requests } = await startServer(t);
  const passwords = ['', 'p', 'pw', 'pä:ss~?>'];
  const results = await runSteps(t, [
    `Text = "${url}/query"  HttpAddQuery(Text, "a", "1")  HttpAddQuery(Text, "b c", ${literal(AWKWARD)})  Result = HttpGet(Text, Reply)`,
    `Result = HttpGet(${literal(`${url}/a HTTP/1.1\r\nX-Added: 1\r\n\r\n`)}, Reply)`,
    `Text = ""  HttpAddField(Text, "a", "1")  HttpAddField(Text, "b", ${literal(AWKWARD)})
     Result = HttpPost("${url}", "application/x-www-form-urlencoded", Text, Reply)`,
    `JsonStartObject(Reply)  JsonAddText(Reply, "note", ${literal(AWKWARD)})  JsonFinish(Reply)
     Result = HttpPost("${url}", "application/json", Reply, Reply)`,
    ...passwords.map((password) => `
      HttpStart(Request, "DELETE", "${url}")  HttpAddLogin(Request, "me", "${password}")  HttpAddHeader(Request, "X-Key", "a: b")
      Result = HttpSend(Request, Reply)  HttpDropHead(Reply)`),
    `HttpStart(Request, "GET", "${url}")  HttpAddHeader(Request, "X-Key", ${literal(AWKWARD)})  Result = HttpSend(Request, Reply)`,
  ]);
  assert.deepEqual(results, [...Array(8).fill([200, 'ok']), [BAD_REQUEST, '']]);
  const [query, path, form, json, ...logins] = requests;
  assert.deepEqual([...query.url.searchParams], [['a', '1'], ['b c', AWKWARD]]);
  assert.equal(decodeURIComponent(path.url.pathname), '/a HTTP/1.1\r\nX-Added: 1\r\n\r\n');
  assert.deepEqual([form.method, ...new URLSearchParams(form.body)], ['POST', ['a', '1'], ['b', AWKWARD]]);
  assert.deepEqual([json.headers['content-type'], JSON.parse(json.body)], ['application/json', { note: AWKWARD }]);
  assert.deepEqual(logins.map(({ method, headers }) => [method, headers.authorization, headers['x-key']]),
    passwords.map((password) => ['DELETE', `Basic ${Buffer.from(`me:${password}`).toString('base64')}`, 'a: b']));
  assert.ok(requests.every(({ headers }) => !('x-added' in headers)));
});

test('threads that ask at once each reach their own server', async (t) => {
  const names = ['A', 'B', 'C'];
  const servers = await Promise.all(names.map((name) => startServer(t, name)));
  const threads = names.map((name, i) => `
    string Got${name}[9]
    thread Ask${name}(const)
        string reply[200]
        do HttpGet("${servers[i].url}", reply)  Got${name} = Got${name} ~ reply.Mid(0, 1) loop until Got${name}.Length == 3
    endthread`);
  const results = await runSteps(t, [`
    threadstart AskA  threadstart AskB  threadstart AskC
    do threadsleep 10  Reply = GotA ~ GotB ~ GotC loop until Reply.Length == 9`], threads.join('\n'));
  assert.equal(results[0][1], 'AAABBBCCC');
});
