// Mail, against a real SMTP server and against scripted ones that misbehave.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import readline from 'node:readline';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { eventually, project, temporaryFolder } from '../../support/dsc.mjs';
import { tcpPeer } from '../../support/lines.mjs';
import { MAILER, smtpServer } from '../../support/mail.mjs';

// A server that agrees to everything but what `answers` gives for a command, or for the "." that
// ends a mail. `heard` has each line that it was sent.
async function scriptedServer(t, answers) {
  const usual = { EHLO: '250-mail.test\r\n250 AUTH PLAIN', AUTH: '235 Welcome', DATA: '354 Go on', QUIT: '221 Bye' };
  const heard = [];
  const port = await tcpPeer(t, (socket) => {
    let isInMail = false;
    socket.write('220 mail.test\r\n');
    readline.createInterface({ input: socket, crlfDelay: Infinity }).on('error', () => {}).on('line', (line) => {
      heard.push(line);
      if (isInMail && line !== '.') return;
      const [command] = line.split(' ');
      isInMail = command === 'DATA';
      socket.write(`${line === 'AUTH PLAIN' ? '334 ' : answers[command] ?? usual[command] ?? (heard.at(-2) === 'AUTH PLAIN' ? usual.AUTH : '250 OK')}\r\n`);
    });
  });
  return { port, heard };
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
  assert.doesNotMatch(board.process.stderr, /provides no TLS/);
});

test('a server that offers TLS and then refuses it gets no login', async (t) => {
  const server = await scriptedServer(t, { EHLO: '250-mail.test\r\n250-STARTTLS\r\n250 AUTH PLAIN', STARTTLS: '454 4.7.0 TLS is down' });
  const board = await startBoard(t, { project: project(t, MAILER) });
  const result = await send(board, `port=${server.port}`, 'user=board', 'password=secret', 'go=1');
  assert.deepEqual([server.heard.filter((line) => !/^(EHLO|QUIT)/.test(line)), result], [['STARTTLS'], 1]);
  await eventually(() => /password was kept back; the server said: 454 4\.7\.0 TLS is down/.test(board.process.stderr));
  assert.equal(await send(board, 'user=', 'go=1'), 0, 'a mail that needs no login still goes');
});

test('a server that never offers TLS gets the login and the mail, with one warning', async (t) => {
  const [server, old] = [await scriptedServer(t, {}), await scriptedServer(t, { EHLO: '502 What?' })];
  const board = await startBoard(t, { project: project(t, MAILER) });
  for (const { port } of [server, server, old]) assert.equal(await send(board, `port=${port}`, 'user=board', 'password=secret', 'go=1'), 0);
  assert.deepEqual(['AUTH PLAIN', 'Too hot'].map((wanted) => server.heard.filter((line) => line === wanted).length), [2, 2]);
  assert.equal((await board.process.stop()).stderr.match(/the mail server localhost provides no TLS/g)?.length, 1);
});

test('the board greets with its address, and logs why a mail failed in the server\'s words', async (t) => {
  const server = await scriptedServer(t, { '.': '554-5.7.1 looks like spam\r\n554 5.7.1 ask the postmaster' });
  const board = await startBoard(t, { project: project(t, MAILER) });
  assert.equal(await send(board, `port=${server.port}`, 'go=1'), 3);
  assert.equal(server.heard[0], 'EHLO [127.0.0.1]');
  assert.equal(await send(board, `port=${(await scriptedServer(t, { RCPT: '550 No such user' })).port}`, 'go=1'), 3);
  assert.equal(await send(board, 'server=smtp://localhost', 'go=1'), 1);
  assert.deepEqual((await board.process.stop()).stderr.match(/(?<=mail to owner@example\.test failed: ).*/g), [
    'the server said: 554-5.7.1 looks like spam 5.7.1 ask the postmaster',
    'the server said: 550 No such user',
    'email.server is not a host\'s name or address',
  ]);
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
