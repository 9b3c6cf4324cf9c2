// Serial ports that are busy, shared or come and go.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { DSC, NATIVE_DSC, defer, dscFails, eventually, launch, project, temporaryFolder } from '../../support/dsc.mjs';
import { PTY, serialDevice, socat } from '../../support/lines.mjs';

const IDLE = 'thread main(const) endthread';
const stty = async (port, ...args) => (await launch('stty', ['-F', port, ...args]).done).stdout.trim();

// Boards that announce themselves in a folder of their own, where a search finds only them.
const ownRegistry = (t) => ({ env: { XDG_RUNTIME_DIR: temporaryFolder(t) } });

// Has `sleep` or `cat` keep the port open, after the shell commands in `first`.
async function occupy(t, port, first, program) {
  const user = launch('sh', ['-c', `exec 3<"$0"; ${first} echo ready; exec ${program} <&3 >/dev/null`, port]);
  defer(t, () => user.stop());
  await eventually(() => user.stdout && fs.readFileSync(`/proc/${user.child.pid}/comm`, 'utf8') !== 'sh\n');
  return user.child.pid;
}

function monitor(t, args, options) {
  const running = launch(DSC, ['monitor', ...args], options);
  defer(t, () => running.stop());
  running.shows = (stream, pattern) => eventually(() => pattern.test(running[stream]) || running.child.exitCode !== null).then(() => assert.match(running[stream], pattern));
  return running;
}

// A search gives a board only 1.5 s to answer, which a busy machine can miss.
const listeningMonitor = (t, args, options) => eventually(async () => {
  const running = monitor(t, args, options);
  await running.shows('stderr', /listening/);
  return running;
});

describe('a port', { concurrency: true }, () => {
  for (const [how, first] of [['has locked', 'flock 3;'], ['has open', '']]) {
    test(`that another program ${how} at 9600 baud is refused untouched`, async (t) => {
      const { port } = await serialDevice(t);
      await stty(port, '9600');
      const holder = await occupy(t, port, first, 'sleep 600');
      const before = await stty(port, '-g');
      await dscFails(['info', '--port', port], 3, new RegExp(`is busy: sleep \\(process ${holder}\\)`));
      assert.equal(await stty(port, '-g'), before);
      const [emulate, refusal] = DSC === NATIVE_DSC ? [['emu'], /busy/] : [['run', project(t, IDLE)], /another program is using it/];
      if (first) await dscFails([...emulate, '--board', 'dS2824', '--state', temporaryFolder(t), '--http', '0', '--tcp', '0', '--serial', `1=${port}`], 3, refusal);
      assert.equal(await stty(port, '-g'), before);
    });
  }

  test('whose replies another program takes is blamed on that program', async (t) => {
    const { port } = await serialDevice(t);
    await stty(port, '115200');
    const holder = await occupy(t, port, '', 'cat');
    const { stderr } = await dscFails(['info', '--port', port], 3, new RegExp(`cat \\(process ${holder}\\) also has it open.*close that`));
    assert.doesNotMatch(stderr, /IDE/);
  });

  test('that a search finds busy names its holder, and several boards are told apart', async (t) => {
    const options = ownRegistry(t);
    const named = (name) => project(t, IDLE, { 'app.dsj': JSON.stringify({ name, files: [{ file: 'app.dsi', compile: true }] }) });
    await startBoard(t, { project: named('sauna'), ...options });
    const listening = await listeningMonitor(t, [], options);
    await dscFails(['info'], 3, new RegExp(`^dsc: error: \\S+ is busy: dsc \\(process ${listening.child.pid}\\).*close that`), options);
    await listening.stop();
    await startBoard(t, { project: named('gate'), ...options });
    await startBoard(t, options);
    const { stderr } = await eventually(() => dscFails(['info'], 3, /several boards(.*\n.*dS2824 with .*, HTTP){3}/, options));
    assert.deepEqual([...stderr.matchAll(/dS2824 with (.*), HTTP/g)].map(([, what]) => what).sort(), ['no program', 'the program gate', 'the program sauna']);
  });

  test('is given up by a monitor whose reader has gone, though the board is quiet', async (t) => {
    const board = await startBoard(t, { project: project(t, IDLE) });
    const listening = monitor(t, ['--port', board.port]);
    await listening.shows('stderr', /listening/);
    listening.child.stdout.destroy();
    await eventually(() => listening.child.exitCode === 1, 'the end of the monitor');
  });

  for (const how of ['named', 'found']) {
    test(`that the monitor was ${how === 'named' ? 'given' : 'left to find'} is followed through a power cut`, async (t) => {
      const options = ownRegistry(t);
      const source = 'eeint32 boots thread main(const) boots += 1 console.Write("boot " ~ boots) endthread';
      const board = await startBoard(t, { project: project(t, source), ...options });
      const listening = await listeningMonitor(t, how === 'named' ? ['--port', board.port] : [], options);
      await listening.shows('stdout', /^boot 1$/);
      await board.process.stop();
      await listening.shows('stderr', /waiting for it to come back/);
      const again = launch(NATIVE_DSC, ['emu', '--state', board.state, '--pty', board.port, '--http', '0', '--tcp', '0'], options);
      defer(t, () => again.stop());
      await listening.shows('stdout', /^boot 1\n\[the board restarted\]\nboot 2$/);
    });
  }

  test('that is unplugged and plugged in again repeats nothing in the monitor', async (t) => {
    const source = 'int32 n thread main(const) threadsleep 5000 console.Write("one") do threadsleep 10 loop while n == 0 console.Write(" two") endthread';
    const board = await startBoard(t, { project: project(t, source) });
    const port = path.join(temporaryFolder(t), 'tty');
    const plugIn = () => socat(t, [PTY(port), `${board.port},raw,echo=0`], port);
    const cable = await plugIn();
    const listening = monitor(t, ['--port', port]);
    await listening.shows('stdout', /one/);
    await cable.stop();
    await board.set('n=1');
    await plugIn();
    await listening.shows('stdout', /^one two$/);
  });
});
