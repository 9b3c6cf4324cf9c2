// The service's two steps, run as its unit says but without systemd, and reached through sshd.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, defer, dscFails, dscOk, eventually, launch, project, temporaryFolder } from '../support/dsc.mjs';
import { IS_ROOT, LIMIT, asAccount, startServer } from './server.mjs';

const SERVICE = 47002;
const [UNIT, STEPS] = ['dsc-board.service', 'board-service'].map((name) => fs.readFileSync(path.join(ROOT, 'packaging', name), 'utf8'));
const setting = (name) => new RegExp(`^${name}=(.*)$`, 'm').exec(UNIT)[1];

function start(t, [program, ...args], env) {
  const running = launch(program, args, { env, ...LIMIT });
  defer(t, () => running.stop());
  return running;
}

test("only the service's group reaches its board", { skip: !IS_ROOT && 'only root can play several users' }, async (t) => {
  // A mount namespace gives the test a /run of its own, and a group file that has the service's.
  const work = temporaryFolder(t, { 'board-service': STEPS, group: `dsc-board:x:${SERVICE}:\n` });
  const space = start(t, ['unshare', '--mount', 'sh', '-ec', `mount -t tmpfs -o mode=755 none /run; mount --bind ${work}/group /etc/group; echo ready; exec sleep 170`]);
  await eventually(() => space.stdout.includes('ready') || assert.fail(space.stderr));
  const within = ['nsenter', '--mount', `--target=${space.child.pid}`];
  const member = await startServer(t, { pi: {} }, { within, groups: [SERVICE] });
  const stranger = await startServer(t, { pi: {} }, { within });
  await dscFails(['info', '--port', 'ssh://pi'], 3, /dsc-board is not running there.*DSC_USB=/, { env: member.env });

  const runtime = `/run/${setting('RuntimeDirectory')}`;
  assert.equal((await start(t, [...within, 'install', '-d', '-m', setting('RuntimeDirectoryMode'), '-o', `${SERVICE}`, '-g', `${SERVICE}`, runtime]).done).status, 0);
  fs.chownSync(work, SERVICE, SERVICE);
  const env = { DSC_BOARD: 'dS2824', DSC_USB: '', RUNTIME_DIRECTORY: runtime, STATE_DIRECTORY: path.join(work, 'state'), XDG_RUNTIME_DIR: work };
  const words = { '/usr/local/lib/dsc/board-service': ['sh', `${work}/board-service`], '/usr/local/bin/dsc': `${member.home}/bin/dsc`, $DSC_FLAGS: ['--http', '0'] };
  const step = (name) => [...within, ...asAccount(SERVICE, SERVICE), ...setting(name).split(' ').flatMap((word) => words[word] ?? word)];
  const service = start(t, step('ExecStart'), env);
  const shared = await start(t, step('ExecStartPost'), { ...env, MAINPID: `${service.child.pid}` }).done;
  assert.equal(shared.status, 0, shared.stderr + service.stderr);

  const site = project(t, 'int32 n\nthread main(const)\n n = 1\nendthread', { 'web/index.htm': '~n~', 'web/_config.htm': 'secret' });
  await dscFails(['upload', site, '--port', 'ssh://pi'], 3, /permission denied .* `sudo usermod -aG dsc-board \$USER`/, { env: stranger.env });
  const pty = fs.readlinkSync(`/proc/${space.child.pid}/root${runtime}/link`);
  await dscOk(['upload', site, '--port', 'ssh://pi'], { env: member.env });
  const { mode, gid } = fs.statSync(pty);
  assert.deepEqual([mode & 0o777, gid], [0o660, SERVICE]);
  const { http } = JSON.parse((await dscOk(['info', '--port', 'ssh://pi', '--format', 'json'], { env: member.env })).stdout);
  const statusOf = async (page) => (await fetch(`http://127.0.0.1:${http}/${page}`)).status;
  assert.deepEqual([await statusOf('index.htm'), await statusOf('_config.htm')], [200, 403]);
});

test('systemd accepts the unit, which loads the drivers of USB devices before it allows them', async (t) => {
  const folder = temporaryFolder(t, { 'dsc-board.service': UNIT.replaceAll('/usr/local/lib/dsc/board-service', '/bin/true') });
  const { status, stderr } = await start(t, ['systemd-analyze', 'verify', '--man=no', path.join(folder, 'dsc-board.service')]).done;
  assert.deepEqual([status, stderr], [0, '']);
  for (const driver of ['usbserial', 'cdc_acm', 'u_serial']) {
    for (const key of ['Wants', 'After']) assert.match(UNIT, new RegExp(`^${key}=.*modprobe@${driver}\\.service`, 'm'));
  }
});
