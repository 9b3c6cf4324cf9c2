// --port ssh://HOST, through a real ssh and sshd.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { startBoard } from '../support/board.mjs';
import { DSC, defer, dscFails, dscOk, eventually, launch, project, temporaryFolder } from '../support/dsc.mjs';
import { LINK, watchedPort } from '../support/link.mjs';
import { reservePort } from '../support/ports.mjs';
import { LIMIT, startServer } from './server.mjs';

const SETTINGS_SOURCES = [8, 9];
const TICKER = 'eeint32 Limit int32 ticks\nthread main(const)\n do\n  ticks += 1\n  threadsleep 10\n loop\nendthread';

function start(t, program, args, options) {
  const running = launch(program, args, { ...LIMIT, ...options });
  defer(t, () => running.stop('SIGKILL'));
  return running;
}

function script(t, text) {
  const file = path.join(temporaryFolder(t, { script: `#!/bin/sh\n${text}\n` }), 'script');
  fs.chmodSync(file, 0o755);
  return file;
}

describe('a link through ssh', { concurrency: 4 }, () => {
  test('has monitor wait and go on, whether the connection is reset or just goes dead', async (t) => {
    const board = await startBoard(t, { project: project(t, TICKER) });
    const { env, cut, lose } = await startServer(t, { gate: board });
    const monitor = start(t, DSC, ['monitor', '--port', 'ssh://gate'], { env });
    const returns = () => monitor.stderr.match(/lost the board on ssh:\/\/gate[^]*?listening to ssh:\/\/gate again/g)?.length;
    await eventually(() => monitor.stderr.includes('listening'));
    await dscFails(['info', '--port', board.port], 3, /is busy/);
    await dscFails(['info', '--port', 'ssh://gate'], 3, /cannot reach the board on ssh:\/\/gate: .* is busy/, { env });
    cut();
    await eventually(() => returns() === 1);
    lose();
    await eventually(() => returns() === 2, 'the far end gives up the port', 120_000);
  });

  test('updates three boards in one command, and serves the other commands', async (t) => {
    const boards = { gate: await startBoard(t), sauna: await startBoard(t, { model: 'dS3484' }), pump: await startBoard(t) };
    const { env, port } = await startServer(t, boards);
    const folder = project(t, TICKER, { 'dsc.json': '{}' });
    const ports = ['ssh://gate', 'ssh://pi@sauna', `ssh://pi@pump:${port}`];
    const { stdout } = await dscOk(['upload', folder, '--format', 'json', ...ports.flatMap((name) => ['--port', name])], { env });
    assert.deepEqual(JSON.parse(stdout).boards.map(({ port, ok, board, changed }) => [port, ok, board, changed[0]]),
      [[ports[0], true, 'dS2824', 'firmware'], [ports[1], true, 'dS3484', 'firmware'], [ports[2], true, 'dS2824', 'firmware']]);

    const remote = async (args, options) => (await dscOk([...args, '--port', ports[1]], { env, ...options })).stdout;
    const backup = path.join(folder, 'backup.json');
    await remote(['set', 'Limit=45']);
    await remote(['config', 'save', backup]);
    await remote(['set', 'Limit=1']);
    await remote(['config', 'load', backup]);
    assert.deepEqual(await Promise.all(Object.values(boards).map((board) => board.get('Limit'))), [0, 45, 0]);
    assert.equal(await remote(['get', 'Limit']), '45\n');
    assert.match(await remote(['info']), /Board +dS3484/);
    assert.match(await remote(['debug', folder], { input: 'print Limit\n' }), /\b45\b/);
  });

  test('lets a held program go when the connection drops, or dsc is stopped', async (t) => {
    const board = await startBoard(t, { project: project(t, TICKER) });
    const seen = [];
    const line = await watchedPort(t, board.port, ([command, , , source]) => {
      seen.push(command);
      return !(command === LINK.READ && SETTINGS_SOURCES.includes(source));
    });
    const { env, cut } = await startServer(t, { gate: line });
    for (const signal of [null, 'SIGINT', 'SIGKILL']) {
      seen.length = 0;
      const saving = start(t, DSC, ['config', 'save', '-', '--port', 'ssh://gate'], { env, detached: true });
      await eventually(() => seen.includes(LINK.HOLD) && seen.at(-1) === LINK.READ);
      if (signal) process.kill(-saving.child.pid, signal);
      else cut();
      const { status, stdout, stderr } = await saving.done;
      assert.deepEqual([status, stdout], [signal ? null : 3, '']);
      if (!signal) assert.match(stderr, /the connection to ssh:\/\/gate was lost/);
      await eventually(() => seen.includes(LINK.RELEASE));
      const after = await eventually(() => dscOk(['info', '--port', line.port]));
      assert.match(after.stdout, /State +running/);
    }
  });

  test('waits out slow passphrases, which a terminal is asked for one at a time', async (t) => {
    const [gate, pump] = [await startBoard(t), await startBoard(t)];
    const { env } = await startServer(t, { gate: { ...gate, passphrase: 'sesame' }, pump: { ...pump, passphrase: 'sesame' } });
    const folder = project(t, TICKER);
    const ask = script(t, `echo asked >>${folder}/log; sleep 6; echo answered >>${folder}/log; echo sesame`);
    const upload = `${DSC} upload ${folder} --port ssh://gate --port ssh://pump`;
    const { status, stdout } = await start(t, 'script', ['-qec', upload, '/dev/null'], { env: { ...env, SSH_ASKPASS: ask, SSH_ASKPASS_REQUIRE: 'force' } }).done;
    assert.match(stdout, /gate: updated[^]*pump: updated/);
    assert.equal(status, 0);
    assert.equal(fs.readFileSync(path.join(folder, 'log'), 'utf8'), 'asked\nanswered\nasked\nanswered\n');
  });

  test("outlives the Ctrl-C that pauses a debugger, and ends with one that comes during the login", async (t) => {
    const folder = project(t, TICKER);
    const { env } = await startServer(t, { gate: await startBoard(t, { project: folder }) });
    const session = start(t, DSC, ['debug', folder, '--port', 'ssh://gate'], { env, detached: true });
    session.child.stdin.write('print 1233 + 1\ncontinue\nprint 4320 + 1\n');
    await eventually(() => session.stdout.includes('1234'));
    await eventually(() => session.stdout.includes('4321') || !process.kill(-session.child.pid, 'SIGINT'));
    session.child.stdin.end();
    assert.equal((await session.done).status, 0, session.stderr);

    const waiting = start(t, DSC, ['info', '--port', 'ssh://gate'], { env: { DSC_SSH: script(t, 'echo "visit $$" >&2; exec sleep 160') }, detached: true });
    const [, ssh] = await eventually(() => /ssh:\/\/gate: visit (\d+)/.exec(waiting.stderr));
    process.kill(-waiting.child.pid, 'SIGINT');
    await eventually(() => !fs.existsSync(`/proc/${ssh}`) || /\) Z/.test(fs.readFileSync(`/proc/${ssh}/stat`, 'utf8')));
  });

  test("shows ssh's own errors with a cure, and no control codes from afar", async (t) => {
    const board = await startBoard(t);
    const { env } = await startServer(t, {
      stranger: { isUnknown: true },
      impostor: { config: 'HostKeyAlias other' },
      bare: { command: 'PATH=/nowhere dsc link' },
      old: { command: 'dsc lunk' },
      rude: { command: "printf '\\033[2Jgo away' >&2" },
      gate: board,
      chatty: { command: `echo Welcome; echo Notice >&2; dsc link --port ${fs.realpathSync(board.port)}`, config: 'RequestTTY force\nRemoteCommand true' },
    });
    const fails = (host, message, options = { env }) => dscFails(['info', '--port', `ssh://${host}`], 3, message, options);
    await fails('stranger', /Permission denied \(publickey\)[^]*ssh-copy-id/);
    await fails('impostor', /Host key verification failed[^]*log in once with ssh itself/);
    await fails(`gate:${await reservePort(t)}`, /Connection refused[^]*ssh is enabled/);
    await fails('bare', /not found[^]*install dsc on that computer/);
    await fails('old', /there is no command[^]*install a newer dsc/);
    assert.ok(!(await fails('rude', /go away/)).stderr.includes('\x1b'));
    await fails('gate', /cannot run no-such-ssh .* DSC_SSH/, { env: { DSC_SSH: 'no-such-ssh' } });
    assert.match((await dscOk(['info', '--port', 'ssh://chatty'], { env })).stderr, /^dsc: ssh:\/\/chatty: Notice\n$/);

    const { stdout } = await dscFails(['upload', project(t, TICKER), '--port', 'ssh://stranger', '--port', 'ssh://gate', '--format', 'json'], 3, /denied/, { env });
    assert.deepEqual(JSON.parse(stdout).boards.map(({ ok, error }) => [ok, /ssh-copy-id/.test(error)]), [[false, true], [true, false]]);
  });

  test('never makes an option or a shell word of a name', async (t) => {
    const folder = project(t, TICKER);
    const log = path.join(folder, 'arguments');
    const env = { DSC_SSH: script(t, `printf '%s\\n' "$@" >${log}`) };
    const hostile = ['', '-oProxyCommand=id', '-v', '-l@gate', 'pi@-v', '[-v]', 'a b', 'a;id', '$(id)', '`id`@gate', "a'b", 'a\nb', 'a%h', 'a*', 'a@b@c', '@gate', 'pi@',
      'pi:secret@gate', 'gate:', 'gate:0', 'gate:65536', 'gate:-1', 'gate:+22', 'gate:22x', 'gate/path', '[::1', '[::1]22', '[]', '::1', 'gäte'];
    for (const name of hostile) await dscFails(['info', '--port', `ssh://${name}`], 2, /is not of the form ssh:/, { env });
    await dscFails(['upload', folder, '--port', 'ssh://gate', '--port', 'ssh://-v'], 2, /is not of the form ssh:/, { env });
    assert.ok(!fs.existsSync(log));

    for (const [name, expected] of [['a-1.test', ['--', 'a-1.test']], ['j.doe_@[::1]:2222', ['-p', '2222', '-l', 'j.doe_', '--', '::1']]]) {
      await dscFails(['info', '--port', `ssh://${name}`], 3, /ssh ended without a word/, { env });
      assert.deepEqual(fs.readFileSync(log, 'utf8').split('\n'), ['-T', '-o', 'RemoteCommand=none', '-o', 'ClearAllForwardings=yes', ...expected, 'dsc link', '']);
    }
  });
});
