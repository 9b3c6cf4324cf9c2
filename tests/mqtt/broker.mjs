// A real mosquitto on loopback for one test, and its own clients as the other party.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { ROOT, defer, eventually, launch, temporaryFolder } from '../support/dsc.mjs';
import { reservePort } from '../support/ports.mjs';

const UNPACKED = path.join(ROOT, 'build/mosquitto/usr');
const LIMITS = { timeout: 600_000, killSignal: 'SIGKILL' };

export const USER = 'board@home';
export const PASSWORD = 'correct horse';

async function run(program, args, options) {
  const result = await launch(program, args, { input: '', ...LIMITS, ...options }).done;
  assert.equal(result.status, 0, result.stderr);
}

// Makes NAME.crt, which signs itself and is for `subject`, and NAME.key. Returns the first.
export async function makeCertificate(folder, name, subject) {
  const key = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes', '-keyout', `${name}.key`];
  const names = ['-subj', `/CN=${name}`, '-addext', `subjectAltName=${subject}`];
  await run('openssl', ['req', '-x509', ...key, ...names, '-days', '2', '-out', `${name}.crt`], { cwd: folder });
  return path.join(folder, `${name}.crt`);
}

// `history(topic)` lists the payloads that have come, and `sees` waits until the last is this one.
async function listen(t, broker, client) {
  const subscriber = launch('mosquitto_sub', [...client, '-t', '#', '-F', '%t %p'], LIMITS);
  defer(t, subscriber.stop);
  const history = (topic) =>
    subscriber.stdout.split('\n').slice(0, -1).filter((line) => line.startsWith(`${topic} `)).map((line) => line.slice(topic.length + 1));
  const topics = () => [...new Set(subscriber.stdout.split('\n').slice(0, -1).map((line) => line.split(' ')[0]))];
  await eventually(() => broker.publish('probe', 'heard').then(() => history('probe').length));
  return {
    history,
    topics,
    sees: (topic, payload) => eventually(() => history(topic).at(-1) === payload, `${topic} is "${payload}"`),
  };
}

// It has a plain and a TLS port, needs a password on both, and forgets everything when it stops.
export async function startBroker(t, { subject = 'IP:127.0.0.1' } = {}) {
  const folder = temporaryFolder(t, { password: `${PASSWORD}\n` });
  const [port, tlsPort] = [await reservePort(t), await reservePort(t)];
  const certificate = await makeCertificate(folder, 'broker', subject);
  await run(path.join(UNPACKED, 'bin/mosquitto_passwd'), ['-c', '-b', 'users', USER, PASSWORD], { cwd: folder });
  const settings = [`user ${os.userInfo().username}`, 'password_file users', `listener ${port} 127.0.0.1`];
  settings.push(`listener ${tlsPort} 127.0.0.1`, 'certfile broker.crt', 'keyfile broker.key', '');
  fs.writeFileSync(path.join(folder, 'broker.conf'), settings.join('\n'));

  const client = ['-h', '127.0.0.1', '-p', `${port}`, '-u', USER, '-P', PASSWORD];
  const signIn = ['--mqtt-password-file', path.join(folder, 'password')];
  const broker = {
    folder,
    certificate,
    plain: ['--mqtt', `mqtt://${USER}@127.0.0.1:${port}`, ...signIn],
    tls: ['--mqtt', `mqtts://${USER}@127.0.0.1:${tlsPort}`, ...signIn],
    publish: (topic, payload, ...flags) => run('mosquitto_pub', [...client, '-q', '1', '-t', topic, '-m', payload, ...flags]),
    listen: () => listen(t, broker, client),
    start: async () => {
      const running = launch(path.join(UNPACKED, 'sbin/mosquitto'), ['-c', 'broker.conf'], { cwd: folder, ...LIMITS });
      broker.process = running;
      defer(t, () => running.stop('SIGKILL'));
      await eventually(() => / running/.test(running.stderr) || running.child.exitCode !== null);
      assert.equal(running.child.exitCode, null, running.stderr);
    },
  };
  await broker.start();
  return broker;
}
