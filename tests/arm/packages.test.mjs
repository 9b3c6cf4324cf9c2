// The packages for arm boards: their dsc and firmware run under qemu-user, and the native dsc uploads.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { boardOn } from '../support/board.mjs';
import { BUILD, DSC, defer, dscFails, dscOk, eventually, launch, project, temporaryFolder, writeFiles } from '../support/dsc.mjs';

const QEMU = { arm64: 'qemu-aarch64', armhf: 'qemu-arm' };
const LIMIT = { timeout: 170_000, killSignal: 'SIGKILL' };
const NATIVE_FIRMWARE = path.join(BUILD, 'firmware/posix.bin');
const SITE = { 'web/index.htm': '<p>~Answer~</p>' };
const program = (factor) => `eeint32 Limit\nint32 Answer\nthread main(const)\n Answer = Limit * ${factor} - 7\nendthread`;

async function run(name, args, env) {
  const { status, stdout, stderr } = await launch(name, args, { input: '', env, ...LIMIT }).done;
  assert.equal(status, 0, `${name} ${args.join(' ')}\n${stdout}${stderr}`);
  return stdout;
}

for (const arch of (process.env.DSC_ARCHES ?? 'arm64 armhf').split(' ')) {
  const sysroot = path.join(BUILD, arch, 'sysroot');
  const env = { QEMU_LD_PREFIX: sysroot, DSC_QEMU: QEMU[arch] };
  const debOf = async (name, processor) => path.join(BUILD, `${name}_${(await dscOk(['--version'])).stdout.split(' ')[1]}_${processor}.deb`);

  async function unpack(t, name, processor) {
    const root = temporaryFolder(t);
    await run('dpkg-deb', ['--raw-extract', await debOf(name, processor), root]);
    return root;
  }

  describe(`the ${arch} package`, { concurrency: true }, () => {
    test('depends on its libraries, and makes the user and group of its service', async (t) => {
      const root = await unpack(t, 'dsc', arch);
      const control = fs.readFileSync(path.join(root, 'DEBIAN/control'), 'utf8');
      assert.match(control, new RegExp(`^Architecture: ${arch}$`, 'm'));
      for (const library of ['libc6 \\(>= ', 'libcjson1', 'libcurl4', 'libevent', 'libmbedcrypto', 'libmodbus5', 'libzip']) assert.match(control, new RegExp(`^Depends: .*${library}`, 'm'));
      fs.mkdirSync(path.join(root, 'etc'));
      await run(path.join(root, 'DEBIAN/postinst'), ['configure'], { DPKG_ROOT: root });
      for (const file of ['passwd', 'group']) assert.match(fs.readFileSync(path.join(root, 'etc', file), 'utf8'), /^dsc-board:/m);
      assert.match(fs.readFileSync(path.join(root, 'usr/lib/systemd/system/dsc-board.service'), 'utf8'), /^ExecStart="\/usr\/lib\/dsc\/board-service" run "\/usr\/bin\/dsc"/m);
    });

    test('compiles to the same bytes as the native dsc', async (t) => {
      const [root, folder] = [await unpack(t, 'dsc', arch), project(t, program(3), SITE)];
      const [native, arm] = ['native.dsz', 'arm.dsz'].map((name) => path.join(folder, name));
      await dscOk(['build', folder, '-o', native]);
      await run(QEMU[arch], [path.join(root, 'usr/bin/dsc'), 'build', folder, '-o', arm], env);
      assert.ok(fs.readFileSync(arm).equals(fs.readFileSync(native)));
    });

    test('is a board that gets its own firmware from the native dsc, or keeps it', async (t) => {
      const [root, computer] = [await unpack(t, 'dsc', arch), await unpack(t, `dsc-firmware-${arch}`, 'all')];
      const folder = project(t, program(3), SITE);
      const board = boardOn(path.join(folder, 'usb'));
      const preload = ['-E', `LD_PRELOAD=${path.join(BUILD, arch, 'tests/exec-in-qemu.so')}`];
      const place = ['--state', path.join(folder, 'state'), '--pty', board.port, '--http', '0'];
      const emulator = launch(QEMU[arch], [...preload, path.join(root, 'usr/bin/dsc'), 'emu', '--board', 'dS2824', ...place], { env, ...LIMIT });
      defer(t, () => emulator.stop());
      await eventually(() => fs.existsSync(board.port) || assert.fail(emulator.stderr));
      assert.equal((await eventually(board.info)).processor, arch);

      await dscFails(['upload', folder, '--port', board.port], 3, new RegExp(`no firmware yet, so install the package dsc-firmware-${arch}`));
      await dscFails(['upload', folder, '--port', board.port, '--firmware', NATIVE_FIRMWARE], 3, new RegExp(`but the board's is ${arch}; nothing was written`));

      writeFiles(computer, { 'usr/bin/dsc': fs.readFileSync(DSC), 'usr/lib/dsc/firmware/posix.bin': fs.readFileSync(NATIVE_FIRMWARE) });
      fs.chmodSync(path.join(computer, 'usr/bin/dsc'), 0o755);
      assert.match(await run(path.join(computer, 'usr/bin/dsc'), ['upload', folder, '--port', board.port]), /updated the firmware, program, website/);
      await eventually(async () => (await board.get('Answer')) === -7);

      await board.set('Limit=1000');
      const kept = await board.upload(writeFiles(folder, { 'app.dsi': `eeint8 Added\n${program(-5)}` }));
      assert.match(kept.firmware_note, new RegExp(`keeps its own firmware, since this dsc has none for ${arch}`));
      assert.ok(kept.changed.includes('settings') && !kept.changed.includes('firmware'));
      const { http, processor } = await board.info();
      assert.equal(processor, arch);
      await eventually(async () => (await (await fetch(`http://127.0.0.1:${http}/index.htm`)).text()).includes('<p>-5007</p>'));
      assert.equal((await emulator.stop()).status, 0, emulator.stderr);
    });
  });
}
