// A program that sends mail, and a real SMTP server to take it.
import path from 'node:path';
import { ROOT, defer, eventually, launch } from './dsc.mjs';

// Setting `go` to 1 sends by the account, and to 2 by easymail.
export const MAILER = `string server[40] int32 port string user[10] string password[10] string address[60]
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

// Starts smtp_server.py, with STARTTLS if a certificate and its key are given. `mail(number)` waits
// for that mail, counting from 1.
export async function smtpServer(t, ...certificate) {
  const server = launch('/usr/bin/python3', [path.join(ROOT, 'tests/support/smtp_server.py'), ...certificate]);
  defer(t, () => server.stop());
  await eventually(() => server.stdout.includes('\n'));
  const lines = () => server.stdout.trim().split('\n').map((line) => JSON.parse(line));
  return { port: lines()[0], mail: (number) => eventually(() => lines()[number]) };
}
