// A real sshd on loopback, with an account, keys and a client's configuration that are all its own.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { BUILD, DSC, defer, eventually, launch, temporaryFolder, writeFiles } from '../support/dsc.mjs';
import { tcpPeer } from '../support/lines.mjs';
import { reservePort } from '../support/ports.mjs';

const SSHD = process.env.DSC_SSHD ?? path.join(BUILD, 'sshd/usr/sbin/sshd');
export const IS_ROOT = process.getuid() === 0;
export const LIMIT = { timeout: 170_000, killSignal: 'SIGKILL' };
// As root sshd would want the system's accounts, so it runs as one that no file of the system knows.
const [UID, GID] = IS_ROOT ? [47001, 47001] : [process.getuid(), process.getgid()];

export const asAccount = (uid, gid, groups = []) => ['setpriv', `--reuid=${uid}`, `--regid=${gid}`, groups.length ? `--groups=${groups}` : '--clear-groups'];

async function makeKey(file, passphrase = '') {
  assert.equal((await launch('ssh-keygen', ['-q', '-t', 'ed25519', '-a', '1', '-N', passphrase, '-f', file], LIMIT).done).status, 0);
  return fs.readFileSync(`${file}.pub`, 'utf8');
}

// Carries connections to `port`. `cut` resets them, and after `lose` they carry nothing, not even their end.
async function network(t, port) {
  const pairs = [];
  const entry = await tcpPeer(t, (near) => {
    const far = net.connect(port, '127.0.0.1').on('error', () => near.destroy());
    near.pipe(far).pipe(near);
    pairs.push([near, far]);
  });
  const cut = () => pairs.splice(0).flat().forEach((socket) => socket.destroy());
  defer(t, cut);
  return { entry, cut, lose: () => pairs.forEach(([near, far]) => [near.unpipe(far), far.unpipe(near)]) };
}

// Each of `hosts` is a name for the client, with a key of its own. The key leads to the board on
// `port`, or to `command`, or else to whatever dsc asks for. `within` is a command that runs sshd.
export async function startServer(t, hosts, { within = [], groups } = {}) {
  const home = temporaryFolder(t, { 'bin/dsc': fs.readFileSync(DSC), sshd: fs.readFileSync(SSHD) });
  const at = (name) => path.join(home, name);
  const port = await reservePort(t);
  const route = await network(t, port);
  let [authorized, client] = ['', ''];
  for (const [name, host] of Object.entries(hosts)) {
    const key = await makeKey(at(name), host.passphrase);
    const command = host.port ? `dsc link --port ${fs.realpathSync(host.port)}` : host.command;
    if (host.port && IS_ROOT) fs.chownSync(host.port, UID, GID);
    if (!host.isUnknown) authorized += `${command ? `command="${command}" ` : ''}${key}`;
    client += `Host ${name}\n IdentityFile ${at(name)}\n${host.config ?? ''}\n`;
  }
  writeFiles(home, {
    passwd: `pi:x:${UID}:${GID}::${home}:/bin/sh\n`,
    group: `pi:x:${GID}:\ndsc-board:x:47002:\n`,
    authorized,
    known: `board ${await makeKey(at('host'))}`,
    server: `ListenAddress 127.0.0.1:${port}\nHostKey ${at('host')}\nAuthorizedKeysFile ${at('authorized')}\nPidFile none\nStrictModes no
      PasswordAuthentication no\nKbdInteractiveAuthentication no\nSetEnv PATH=${at('bin')}\n`,
    client: `${client}Host *\n HostName 127.0.0.1\n Port ${route.entry}\n User pi\n HostKeyAlias board\n IdentitiesOnly yes\n IdentityAgent none
      IdentityFile ${at('host')}\n UserKnownHostsFile ${at('known')}\n GlobalKnownHostsFile /dev/null\n StrictHostKeyChecking yes\n`,
    ssh: `#!/bin/sh\nexec ssh -F ${at('client')} "$@"\n`,
  });
  for (const name of ['.', 'bin/dsc', 'sshd', 'ssh']) fs.chmodSync(at(name), 0o755);
  if (IS_ROOT) fs.chownSync(at('host'), UID, GID);

  const accounts = ['env', 'LD_PRELOAD=libnss_wrapper.so', `NSS_WRAPPER_PASSWD=${at('passwd')}`, `NSS_WRAPPER_GROUP=${at('group')}`];
  const [program, ...args] = [...within, ...(IS_ROOT ? asAccount(UID, GID, groups) : []), ...accounts, at('sshd'), '-D', '-e', '-f', at('server')];
  const sshd = launch(program, args, LIMIT);
  // A session that is still open would keep sshd's messages from ending.
  defer(t, () => Promise.all([route.cut(), sshd.stop()]));
  await eventually(() => sshd.stderr.includes('Server listening') || assert.fail(sshd.stderr));
  return { home, port, ...route, env: { DSC_SSH: at('ssh') } };
}
