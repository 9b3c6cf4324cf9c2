// The host's own name servers and hosts file. This file runs itself again in namespaces that have
// only loopback, where two files of its own stand in for those in /etc.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { fileURLToPath } from 'node:url';
import { startBoard } from '../../support/board.mjs';
import { eventually, launch, project, temporaryFolder } from '../../support/dsc.mjs';
import { nameServer } from '../../support/name_server.mjs';

const ISOLATE = `ip -o address show lo | grep -q 127.0.0.1 || ip link set lo up
  mount --bind "$DSC_TEST_ETC/resolv.conf" /etc/resolv.conf
  mount --bind "$DSC_TEST_ETC/hosts" /etc/hosts
  exec "$@"`;

async function runIsolated(t) {
  const env = { DSC_TEST_ETC: temporaryFolder(t, { 'resolv.conf': '', hosts: '' }), NODE_TEST_CONTEXT: undefined, PATH: `${process.env.PATH}:/usr/sbin:/sbin` };
  const isolated = (...command) => launch('unshare', ['--map-root-user', '--mount', '--net', 'sh', '-ec', ISOLATE, 'sh', ...command], { env, input: '' }).done;
  const trial = await isolated('true');
  if (trial.status !== 0) return t.skip(`private namespaces are not permitted here: ${trial.stderr.trim()}`);
  const { status, stdout, stderr } = await isolated(process.execPath, fileURLToPath(import.meta.url));
  return assert.equal(status, 0, stdout + stderr);
}

async function changeFiles(t, etc) {
  await nameServer(t, {}, { port: 53 }); // Where an empty resolv.conf leads.
  await nameServer(t, { pump: [127, 0, 0, 9] }, { host: '127.0.0.2', port: 53 });
  const board = await startBoard(t, { flags: ['--allow-net'], project: project(t, `int32 go int32 address
    thread Look(go) DNSResolve("pump.test", address) go = 0 endthread
    thread main(const) threadstart Look endthread`) });
  const lookUp = async () => {
    await board.set('go=1');
    await eventually(async () => (await board.get('go')) === 0);
    return board.get('address');
  };
  assert.equal(await lookUp(), 0);
  fs.writeFileSync(path.join(etc, 'resolv.conf'), 'nameserver 127.0.0.2\n');
  assert.equal(await lookUp(), 0x0900007f);
  fs.writeFileSync(path.join(etc, 'hosts'), '127.0.0.7 pump.test\n');
  assert.equal(await lookUp(), 0x0700007f);
}

test('resolv.conf and hosts are read again when they change', (t) => (process.env.DSC_TEST_ETC ? changeFiles(t, process.env.DSC_TEST_ETC) : runIsolated(t)));
