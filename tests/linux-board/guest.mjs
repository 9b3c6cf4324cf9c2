// Debian's kernel in QEMU, with dsc inside and no network card. See make-guest and guest/init.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { BUILD, DSC, defer, eventually, launch, temporaryFolder, writeFiles } from '../support/dsc.mjs';
import { RELEASED_FIRMWARE } from '../support/released.mjs';

const SYSTEM = path.join(BUILD, 'linux-board');
const COMMAND_LIMIT_MS = 300_000;
const LIFE_LIMIT_MS = 850_000;
const PINS = '/sys/module/test_pins/parameters';

// The system, and after it a second archive with the programs under test, their libraries and `files`.
function packRamDisk(folder, files) {
  const root = writeFiles(path.join(folder, 'root'), files);
  const programs = { 'opt/dsc/dsc': DSC, 'opt/dsc/firmware/posix.bin': path.join(BUILD, 'firmware/posix.bin') };
  if (fs.existsSync(RELEASED_FIRMWARE)) programs['opt/released.bin'] = RELEASED_FIRMWARE;
  const libraries = execFileSync('ldd', [...Object.values(programs), path.join(BUILD, 'generated/on-demand')], { encoding: 'utf8' }).match(/\/\S+(?= \(0x)/g);
  for (const [place, source] of [...Object.entries(programs), ...libraries.map((library) => [library, library])]) {
    fs.mkdirSync(path.dirname(path.join(root, place)), { recursive: true });
    fs.copyFileSync(source, path.join(root, place));
  }
  const disk = path.join(folder, 'disk.cpio');
  fs.copyFileSync(path.join(SYSTEM, 'system.cpio'), disk);
  execFileSync('sh', ['-c', 'find . | cpio --quiet -o -H newc >>"$0"', disk], { cwd: root, timeout: COMMAND_LIMIT_MS });
  return disk;
}

// The guest's clock counts its instructions, so however busy this computer is, no time limit in
// the guest runs out early.
function startQemu(folder, files) {
  return launch('qemu-system-x86_64', [
    '-nodefaults', '-nic', 'none', '-display', 'none', '-no-reboot', '-m', '512', '-icount', 'shift=0',
    '-kernel', path.join(SYSTEM, 'vmlinuz'), '-initrd', packRamDisk(folder, files),
    '-append', 'console=ttyS0 quiet panic=-1 mitigations=off cryptomgr.notests',
    '-serial', `file:${path.join(folder, 'console')}`, '-serial', 'stdio', '-serial', 'null',
  ], { timeout: LIFE_LIMIT_MS, killSignal: 'SIGKILL' });
}

export async function bootGuest(t, files) {
  const folder = temporaryFolder(t);
  const qemu = startQemu(folder, files);
  defer(t, () => qemu.stop('SIGKILL'));

  async function answer(command) {
    const ending = /@@ (\d+)\n$/;
    const hasEnded = () => qemu.child.exitCode !== null || qemu.child.signalCode !== null;
    await eventually(() => ending.test(qemu.stdout) || hasEnded(), `an answer to: ${command}`, COMMAND_LIMIT_MS);
    if (hasEnded()) assert.fail(`the guest ended\n${qemu.stderr}${fs.readFileSync(path.join(folder, 'console'), 'utf8')}`);
    const { 1: status, index } = ending.exec(qemu.stdout);
    const output = qemu.stdout.slice(0, index);
    qemu.stdout = '';
    return { status: Number(status), output };
  }

  // Runs one line of shell. Its output includes standard error.
  function attempt(command) {
    qemu.child.stdin.write(`${command}\n`);
    return answer(command);
  }

  async function run(command) {
    const { status, output } = await attempt(command);
    assert.equal(status, 0, `${command}\n${output}`);
    return output;
  }

  const pins = async () => (await run(`cat ${PINS}/history`)).split('\n').map((line) => line.split(' '));
  await answer('booting');
  return {
    attempt,
    run,
    drive: (pin, level) => run(`echo ${pin} ${level} >${PINS}/drive`),
    pulse: (pin, level, us, count = 1) => run(`echo ${pin} ${level} ${us} ${count} >${PINS}/drive`),
    stick: (pin) => run(`echo ${pin} >${PINS}/stuck`),
    forgetHistories: () => run(`echo >${PINS}/history`),
    // For each pin, the states that it has been put in: 0, 1, or z for released.
    histories: async () => (await pins()).map(([, history]) => history),
    pulls: async () => (await pins()).map(([pull]) => pull),
  };
}
