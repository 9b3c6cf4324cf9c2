// `dsc run` from the npm package, against what a program reaches: servers, a serial device and relays.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test, { describe } from 'node:test';
import { NATIVE_DSC, ROOT, dscOk, eventually, project, temporaryFolder } from '../support/dsc.mjs';
import { modbusServer, serialDevice, tcpPeer } from '../support/lines.mjs';
import { MAILER, smtpServer } from '../support/mail.mjs';
import { nameServer } from '../support/name_server.mjs';
import { dsDevice, modbusTcpDevice } from '../support/relay_devices.mjs';
import { NPM_DSC, startRun } from '../support/running.mjs';

const start = (t, source, flags = [], env = {}) => startRun(t, project(t, source), { flags, env, program: NPM_DSC });

const CLIENT = `tcpip.dns1 "127.0.0.53"
  string host[40] int32 port int32 go int32 count string result[8]
  clientport Peer host port 30000
  thread Ask(go) result = "" Peer.Write("on", 2, result, count) go = 0 endthread
  thread main(const) threadstart Ask endthread`;

const HEATERS = `digitalport First 1\ndigitalport Second 2\nthread main(const) First = on Second = on endthread`;

describe('the peers of dsc run in the npm package', { concurrency: 3 }, () => {
  test('a client port follows names and routes, and nothing else is reached', async (t) => {
    const port = await tcpPeer(t, (socket) => socket.on('data', (request) => socket.end(`is ${request}`)));
    const names = await nameServer(t, { pump: [127, 0, 0, 1] });
    const board = await start(t, CLIENT, ['--route', `127.0.0.53:53=127.0.0.1:${names}`, '--route', `gate.test:1=127.0.0.1:${port}`]);
    assert.equal(await board.act({ host: 'pump.test', port }), 'is on');
    assert.equal(await board.act({ host: 'gate.test', port: 1 }), 'is on');
    assert.equal(await board.act({ host: 'nobody.test' }), '');
    await board.says('the request to nobody.test:1 failed: there is no such name');

    const withoutNames = await start(t, CLIENT.replace(/.*\n/, ''));
    assert.equal(await withoutNames.act({ host: 'pump.test', port }), '');
    await withoutNames.says(`blocked traffic to pump.test:${port}`);
  });

  test('mail goes with STARTTLS and a login, or to a file, and each failure has its code', async (t) => {
    const folder = temporaryFolder(t);
    const [certificate, key] = ['certificate.pem', 'key.pem'].map((name) => path.join(folder, name));
    execFileSync('openssl', ['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost', '-keyout', key, '-out', certificate], { stdio: 'ignore' });
    const server = await smtpServer(t, certificate, key);
    const state = path.join(folder, 'state');
    const board = await start(t, MAILER, ['--state', state], { SSL_CERT_FILE: certificate });

    assert.equal(await board.act({ port: server.port, user: 'board', password: 'secret', body: '.Too hot' }), 0, board.process.stderr);
    const { to, body, tls } = await server.mail(1);
    assert.deepEqual([to, body.trim(), tls], [['owner@example.test'], '.Too hot', true]);
    assert.equal(await board.act({ address: 'nobody@example.test' }), 3);
    await board.says('the server said: 550 No such user');
    assert.equal(await board.act({ password: 'wrong' }), 4);
    assert.equal(await board.act({ server: '127.0.0.1', password: 'secret' }), 1, 'the certificate is for another name');
    assert.equal(await board.act({ go: 2 }), 0);
    assert.equal(fs.readdirSync(path.join(state, 'mail')).length, 1);

    let heard = '';
    const answers = { EHLO: '250-mail.test\r\n250-STARTTLS\r\n250 AUTH PLAIN', STAR: '454 Not now' };
    const port = await tcpPeer(t, (socket) => {
      socket.write('220 mail.test\r\n');
      socket.on('data', (command) => ((heard += command), socket.write(`${answers[`${command}`.slice(0, 4)] ?? '550 No'}\r\n`)));
    });
    assert.equal(await board.act({ port }), 1);
    await board.says('TLS was offered but did not start, so the password was kept back; the server said: 454 Not now');
    assert.equal(heard, 'EHLO [127.0.0.1]\r\nSTARTTLS\r\n');
    assert.equal(await board.act({ user: '' }), 3, 'without a login it goes on unencrypted');
  });

  test('a serial device takes the program\'s format and carries bytes both ways', async (t) => {
    const device = await serialDevice(t);
    let heard = '';
    device.received.on('data', (text) => (heard += text));
    await start(t, `serialport Line 1 64 8\nstring text[64] int32 n
      thread main(const)
        Line.BaudRate = baud19200 Line.StopBits = 2 Line.Write("ready;", 0, 6)
        do n = Line.BytesToRead Line.Read(text, 0, n) Line.Write(text.ToUpper(0, n), 0, n) threadsleep 5 loop
      endthread`, ['--serial', `1=${device.port}`], { NODE_PATH: path.join(ROOT, 'packaging/npm/node_modules') });
    await eventually(() => heard === 'ready;');
    device.send('quiet');
    await eventually(() => heard === 'ready;QUIET');
    assert.match(execFileSync('stty', ['-a', '-F', device.port], { encoding: 'utf8' }), /speed 19200 [^]* cstopb/);
  });

  test('Configure reaches the device, and errors cannot be counted', async (t) => {
    const device = await serialDevice(t);
    const board = await start(t, `serialport Line 1 8 8\nint32 taken int32 errors
      thread main(const) taken = Line.Configure(300, "8N1", on) errors = Line.ParityErrors endthread`,
    ['--serial', `1=${device.port}`], { NODE_PATH: path.join(ROOT, 'packaging/npm/node_modules') });
    await eventually(async () => (await board.get('errors')) === -1);
    assert.equal(await board.get('taken'), 1);
    assert.match(execFileSync('stty', ['-a', '-F', device.port], { encoding: 'utf8' }), /speed 300 [^]* crtscts/);
  });

  test('the log outlasts a power cut, and the native build carries it on', async (t) => {
    const folder = project(t, 'int32 done thread main(const) done = log.Write("boot") endthread', { 'web/index.htm': '<a href="_log.csv">Log</a>' });
    for (const [index, program] of [NPM_DSC, NPM_DSC, NATIVE_DSC].entries()) {
      const board = await startRun(t, folder, { program });
      await eventually(() => board.get('done'));
      const { stdout } = await dscOk(['log', '--url', board.url], { program: NPM_DSC });
      assert.equal(stdout.match(/,boot\r\n/g).length, index + 1);
      await board.process.stop('SIGKILL');
    }
  });

  for (const [name, newDevice] of [['ds://', dsDevice], ['Modbus TCP', modbusTcpDevice]]) {
    test(`${name}: relays follow the program through a reset, and go off at Ctrl-C`, async (t) => {
      const device = await newDevice(t);
      const board = await start(t, HEATERS, ['--io', device.target]);
      await eventually(() => device.relays === 3);
      await board.set({ Second: 0 });
      await eventually(() => device.relays === 1);
      await board.order('reset');
      await eventually(() => device.relays === 3);
      assert.deepEqual([(await board.process.stop('SIGINT')).status, device.relays], [0, 0]);
    });

    test(`${name}: a relay that will not go off is named, with status 3`, async (t) => {
      const device = await newDevice(t);
      const board = await start(t, HEATERS, ['--io', device.target]);
      await eventually(() => device.relays === 3);
      device.mishap = ({ writes }) => writes === 1 && 'refused';
      const { status, stderr } = await board.process.stop();
      assert.deepEqual([status, device.relays], [3, 1]);
      assert.match(stderr, /error: .*but relay 1 may still be on/);
    });
  }

  test('the program runs on while its relay device is silent, and takes it back afterwards', async (t) => {
    const device = await dsDevice(t, { mishap: () => 'deaf' });
    const board = await start(t, HEATERS, ['--io', device.target]);
    await board.says('no link to ds://');
    assert.equal(await board.get('First'), 1);
    device.mishap = () => {};
    await eventually(() => device.relays === 3);
  });

  test('relays go off if the module crashes', async (t) => {
    // Once the file is there, one wait fails, and that ends the module's command as a trap would.
    const folder = temporaryFolder(t, {
      'crash.cjs': `const { wait } = Atomics;
        Atomics.wait = (...values) => {
          if (!require('fs').existsSync(__dirname + '/now') || !new Error().stack.includes('nextEvent')) return wait(...values);
          Atomics.wait = wait;
          throw new Error('a planned crash');
        };`,
    });
    const device = await dsDevice(t);
    const board = await start(t, HEATERS, ['--io', device.target], { NODE_OPTIONS: `--require ${folder}/crash.cjs` });
    await eventually(() => device.relays === 3);
    fs.writeFileSync(path.join(folder, 'now'), '');
    await board.says('a planned crash');
    assert.deepEqual([(await board.process.done).status, device.relays], [3, 0]);
  });

  test('libmodbus understands its Modbus TCP', async (t) => {
    const server = await modbusServer(t, 'tcp');
    const board = await start(t, HEATERS, ['--io', `modbus-tcp://127.0.0.1:${server.port}`]);
    await board.says('is connected, with');
    await eventually(() => server.coils().at(-1) === 3);
    assert.equal((await board.process.stop()).status, 0);
    await eventually(() => server.coils().at(-1) === 0);
  });
});
