import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../support/board.mjs';
import { ROOT, defer, eventually, launch, project, temporaryFolder } from '../support/dsc.mjs';
import { tcpPeer } from '../support/lines.mjs';

// Setting `go` to 1 sends by the account, and to 2 by easymail.
const MAILER = `string server[40] int32 port string user[10] string password[10] string address[60]
  string subject[200] string body[200] int32 go int32 result
  email.from "board@example.test"
  email.server server
  email.port port
  email.username user
  email.password password
  emailport Owner address
  easymail Easy address
  thread Send(go)
    if go == 1 then Owner.Send(subject, body, result) else Easy.Send(subject, body, result) endif
    go = 0
  endthread
  thread main(const) address = "owner@example.test" server = "localhost" subject = "Alarm" body = "Too hot" threadstart Send endthread`;

async function smtpServer(t, ...certificate) {
  const server = launch('/usr/bin/python3', [path.join(ROOT, 'tests/support/smtp_server.py'), ...certificate]);
  defer(t, () => server.stop());
  await eventually(() => server.stdout.includes('\n'));
  const lines = () => server.stdout.trim().split('\n').map((line) => JSON.parse(line));
  return { port: lines()[0], mail: (number) => eventually(() => lines()[number]) };
}

async function send(board, ...settings) {
  await board.set(...settings);
  await eventually(async () => (await board.get('go')) === 0);
  return board.get('result');
}

test('mail arrives with STARTTLS and a login, and each failure has its code', async (t) => {
  const folder = temporaryFolder(t);
  const [certificate, key] = ['cert.pem', 'key.pem'].map((name) => path.join(folder, name));
  execFileSync('openssl', ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-subj', '/CN=localhost', '-keyout', key, '-out', certificate], { stdio: 'ignore' });
  const server = await smtpServer(t, certificate, key);
  const board = await startBoard(t, { project: project(t, MAILER), env: { SSL_CERT_FILE: certificate } });
  assert.equal(await send(board, `port=${server.port}`, 'user=board', 'password=secret', 'go=1'), 0);
  const { from, to, subject, body, tls } = await server.mail(1);
  assert.deepEqual([from, to, subject, body, tls], ['board@example.test', ['owner@example.test'], 'Alarm', 'Too hot\r\n', true]);
  assert.equal(await send(board, 'address=nobody@example.test', 'go=1'), 3);
  assert.equal(await send(board, 'password=wrong', 'go=1'), 4);
  assert.equal(await send(board, 'server=127.0.0.1', 'go=1'), 1, 'the certificate is for another name');
  assert.equal(await send(board, `port=${await tcpPeer(t, (socket) => socket.end('nonsense\r\n'))}`, 'go=1'), 1);
  assert.equal(await send(board, 'server=mail.invalid', 'go=1'), 1);
  assert.match(board.process.stderr, /blocked traffic to mail\.invalid/);
});

test('no line break adds a header, and any text arrives as it was', async (t) => {
  const server = await smtpServer(t);
  const board = await startBoard(t, { project: project(t, MAILER), flags: ['--smtp', `127.0.0.1:${server.port}`] });
  assert.equal(await send(board, 'subject=Hot\r\nBcc: thief@example.test', 'body=one\n.\nQUIT', 'go=2'), 0);
  const first = await server.mail(1);
  assert.deepEqual([first.subject, first.body, first.headers.includes('Bcc')], ['Hot Bcc: thief@example.test', 'one\r\n.\r\nQUIT\r\n', false]);
  const subject = 'Chaudière à 95 °C '.repeat(4).trim();
  assert.equal(await send(board, `subject=${subject}`, 'body=Grüße', 'go=2'), 0);
  assert.deepEqual([(await server.mail(2)).subject, (await server.mail(2)).body], [subject, 'Grüße']);
  assert.equal(await send(board, 'address=a@example.test\r\nBcc: thief@example.test', 'go=2'), 2);
});

test('a server that stalls holds up neither other threads nor switching off', async (t) => {
  let hasConnected = false;
  const board = await startBoard(t, { project: project(t, MAILER) });
  await board.set(`port=${await tcpPeer(t, () => (hasConnected = true))}`, 'go=1');
  await eventually(() => hasConnected);
  assert.equal(await board.get('go'), 1);
  assert.equal((await board.process.stop()).status, 0);
});

test('without --smtp easymail is saved, 100 an hour', async (t) => {
  const board = await startBoard(t, { project: project(t, `easymail Easy "owner@example.test"\nint32 sent int32 result
    thread main(const) do Easy.Send("Number " ~ sent, "text", result) sent += 1 loop until result endthread`) });
  await eventually(async () => (await board.get('result')) === 11);
  const names = fs.readdirSync(path.join(board.state, 'mail')).sort();
  assert.equal(names.length, 100);
  assert.match(fs.readFileSync(path.join(board.state, 'mail', names[99]), 'utf8'), /^To: <owner@example\.test>\r\n[^]*^Subject: Number 99\r\n[^]*\r\n\r\ntext\r\n$/m);
});
