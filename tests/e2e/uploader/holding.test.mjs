// A program stays stopped only while whoever stopped it is alive, with old and new tools and firmware.
import assert from 'node:assert/strict';
import path from 'node:path';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { startBoard } from '../../support/board.mjs';
import { DSC, defer, dscOk, eventually, launch, project, writeFiles } from '../../support/dsc.mjs';
import { LINK, MODE, bareHost, watchedPort } from '../../support/link.mjs';
import { RELEASED_DSC, RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

const SETTINGS_SOURCES = [8, 9];
const SETTINGS_PART = 4;
const ticker = (more = '') => `${more} eeint32 Limit int32 ticks\nthread main(const)\n do\n  ticks += 1\n  threadsleep 10\n loop\nendthread`;
const readsSettings = (message) => message[0] === LINK.READ && SETTINGS_SOURCES.includes(message[3]);
const released = (args, input = '') => launch(RELEASED_DSC, args, { input }).done;

async function tickingBoard(t, ...flags) {
  const folder = project(t, ticker());
  const board = await startBoard(t);
  await board.upload(folder, ...flags);
  return { board, folder };
}

async function abandon(t, board, command) {
  const host = await bareHost(t, board.port);
  await host.ask(command);
  await host.die();
}

// A board runs on by itself after 10 s, so a try that a busy machine has made that slow proves nothing.
async function assertReported(t, board, command, message, run) {
  for (let tries = 1; ; tries++) {
    const started = Date.now();
    await abandon(t, board, command);
    const { stderr } = await run();
    if (message.test(stderr) || Date.now() - started < 9000 || tries === 5) return assert.match(stderr, message);
  }
}

function start(t, program, args) {
  const running = launch(program, args);
  defer(t, () => running.stop('SIGKILL'));
  return running;
}

// Asks for the mode by hand, because a command of dsc would let a stopped program run on.
async function modeOf(t, board) {
  const host = await bareHost(t, board.port);
  const mode = await host.mode();
  await host.die();
  return mode;
}

describe('a stopped program', { concurrency: 6 }, () => {
  for (const [name, command] of [['hold', LINK.HOLD], ['pause', LINK.DEBUG_PAUSE]]) {
    test(`runs on after a dead host's ${name}, however often the first release polls`, needsRelease, async (t) => {
      const { board } = await tickingBoard(t);
      await abandon(t, board, command);
      const ticks = async () => JSON.parse((await released(['get', 'ticks', '--port', board.port])).stdout);
      const frozen = await ticks();
      await eventually(async () => (await sleep(1000).then(ticks)) > frozen, 'a tick', 40_000);
    });
  }

  for (const [name, flags, options] of [['current', [], {}], ['released', ['--firmware', RELEASED_FIRMWARE], needsRelease]]) {
    test(`is reported and let go by get, set and monitor, on ${name} firmware`, options, async (t) => {
      const { board } = await tickingBoard(t, ...flags);
      await assertReported(t, board, LINK.HOLD, /was stopped, held by a command .* now runs again/, () => dscOk(['get', 'ticks', '--port', board.port]));
      assert.equal(await modeOf(t, board), MODE.RUNNING);
      await assertReported(t, board, LINK.DEBUG_PAUSE, /was stopped, paused by a debugger/, () => board.set('Limit=1'));
      assert.equal(await modeOf(t, board), MODE.RUNNING);
      await assertReported(t, board, LINK.HOLD, /was stopped/, async () => {
        const monitor = start(t, DSC, ['monitor', '--port', board.port]);
        await eventually(() => monitor.stderr.includes('listening'));
        return monitor.stop();
      });
    });
  }

  test('is let go when a signal or an error ends the command that holds it', async (t) => {
    const { board, folder } = await tickingBoard(t);
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP', null]) {
      let isHeld = false;
      let isReleased = false;
      const line = await watchedPort(t, board.port, (message) => {
        isReleased ||= message[0] === LINK.RELEASE;
        isHeld ||= readsSettings(message);
        return !readsSettings(message);
      });
      const saving = start(t, DSC, ['config', 'save', path.join(folder, 'saved.json'), '--port', line.port]);
      await eventually(() => isHeld);
      const ended = await (signal ? saving.stop(signal) : saving.done);
      assert.deepEqual([ended.signal, ended.status], [signal, signal ? null : 3]);
      await eventually(() => isReleased, `a release after ${signal}`, 20_000);
      await line.unplug();
      assert.equal(await modeOf(t, board), MODE.RUNNING);
    }
  });

  test('is let go at once when Ctrl-C ends the upload that holds it', async (t) => {
    const { board, folder } = await tickingBoard(t);
    const seen = [];
    let interrupted;
    const line = await watchedPort(t, board.port, (message) => {
      seen.push(message[0]);
      if (!seen.includes(LINK.HOLD) || !readsSettings(message)) return true;
      interrupted ??= uploading.stop('SIGINT');
      return false;
    });
    const uploading = start(t, DSC, ['upload', writeFiles(folder, { 'app.dsi': ticker('eeint8 Added') }), '--no-firmware', '--port', line.port]);
    const { signal, stderr } = await uploading.done;
    assert.equal(signal, 'SIGINT', stderr);
    await eventually(() => seen.at(-1) === LINK.RELEASE, 'a release');
    await line.unplug();
    assert.equal(await modeOf(t, board), MODE.RUNNING);
    assert.deepEqual(Object.keys(await board.values()), ['Limit', 'ticks']);
  });

  test('is let go when its debugger is terminated or loses its output', async (t) => {
    const { board, folder } = await tickingBoard(t);
    const endings = [(child) => child.kill('SIGTERM'), (child) => child.kill('SIGHUP'), (child) => child.stdout.destroy()];
    for (const end of endings) {
      const debugging = start(t, DSC, ['debug', folder, '--port', board.port]);
      await eventually(() => /^(Idle|Paused) at/m.test(debugging.stdout));
      end(debugging.child);
      await eventually(() => debugging.child.exitCode !== null || debugging.child.signalCode);
      assert.equal(await modeOf(t, board), MODE.RUNNING);
    }
  });

  const pairings = [['dsc on released firmware', DSC, RELEASED_FIRMWARE, /ran on while its settings were being copied/], ['the first release on current firmware', RELEASED_DSC, null, /refused/]];
  for (const [name, program, firmware, message] of pairings) {
    test(`that ran on is not given stale settings by ${name}`, needsRelease, async (t) => {
      const counting = (more) => ticker(more).replace('ticks += 1', 'Limit += 1');
      const folder = project(t, counting(''));
      const board = await startBoard(t);
      await board.upload(folder, ...(firmware ? ['--firmware', firmware] : []));
      let wakesAt;
      // Stopping the host stands for a slow disk. It is not a timed check: any longer will do too.
      const line = await watchedPort(t, board.port, (request) => {
        if (wakesAt || request[0] !== LINK.BEGIN || request[3] !== SETTINGS_PART) return true;
        wakesAt = setTimeout(() => uploading.child.kill('SIGCONT'), 12_000);
        return uploading.child.kill('SIGSTOP');
      });
      const uploading = start(t, program, ['upload', writeFiles(folder, { 'app.dsi': counting('eeint8 Added') }), '--no-firmware', '--port', line.port]);
      const { status, stderr } = await uploading.done;
      assert.match(stderr, message);
      assert.equal(status, 3);
      await line.unplug();
      assert.deepEqual(Object.keys(await board.values()), ['Limit', 'ticks']);
    });
  }

  test('stays stopped for a debugger of the first release, whose upload and backup work too', needsRelease, async (t) => {
    const { board, folder } = await tickingBoard(t);
    await board.set('Limit=7');
    writeFiles(folder, { 'app.dsi': ticker('eeint8 Added') });
    for (const args of [['upload', folder, '--no-firmware'], ['config', 'save', path.join(folder, 'saved.json')]]) {
      assert.equal((await released([...args, '--port', board.port])).status, 0);
    }
    const debugging = start(t, RELEASED_DSC, ['debug', '--port', board.port]);
    debugging.child.stdin.write('print ticks\n');
    await eventually(() => debugging.stdout.includes('ticks ='));
    await sleep(11_000);
    debugging.child.stdin.end('print ticks\nprint Limit\n');
    assert.match((await debugging.done).stdout, /^ticks = (\d+)\nticks = \1\nLimit = 7\n/m);
  });

  test('keeps its breakpoints when its debugger was suspended for too long', async (t) => {
    const { board, folder } = await tickingBoard(t);
    const debugging = start(t, DSC, ['debug', folder, '--port', board.port]);
    debugging.child.stdin.write('break 4 if Limit == 5\ncontinue\n');
    await eventually(() => debugging.stdout.includes('Breakpoint 1'));
    debugging.child.kill('SIGSTOP');
    await sleep(11_000);
    const host = await bareHost(t, board.port);
    await host.ask(LINK.POKE, [0, 0, 0, 0, 5]);
    await host.die();
    debugging.child.kill('SIGCONT');
    await eventually(() => /Breakpoint 1[^]*Breakpoint 1/.test(debugging.stdout), 'the breakpoint');
  });
});
