// A board that runs the released relay controller takes this one, and loses nothing.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, test } from 'node:test';
import { FIRMWARE_FLAGS, ask, startBoard } from '../../support/board.mjs';
import { ROOT, dscOk, eventually, temporaryFolder } from '../../support/dsc.mjs';
import { CONTROLLER, relaysOn } from '../../support/examples.mjs';
import { RELEASED_DSC, RELEASED_FIRMWARE, needsRelease } from '../../support/released.mjs';

const EQUATION = /^(Relay|Counter|Peer|Mail)\d+[A-Z]|^NotifyTrigger$/;

// The settings that are put to work below, and those that will not take just any value.
const CHOSEN = {
  Relay1Follow: '', Relay2Follow: '!R1', Relay3Follow: 'K2', Relay4Follow: '', Relay4Set: '!D3', Relay5Follow: '3600000', Relay6Follow: '',
  SavedRelays: 0b100000, RelayRestore: Array(32).fill(0).with(5, 1), LineRelay: [0, 0, 0, 6, 0, 0, 0, 0],
  StepKind: Array(120).fill(0).with(119, 'H'.charCodeAt(0)), StepOutputs: Array(120).fill(0b10),
  RelayNames: 'Gate\nYard & <lights>', Line1Mode: 0, Line2Mode: 0, Line3Mode: 0, Line4Mode: 0, Line5Mode: 0, Line6Mode: 0, Line7Mode: 0, Line8Mode: 0,
  HasDefaults: 1, UseDhcp: 0, Password: '', CommandSet: 1, AesKey: '0123456789abcdef0123456789abcdef', TimeZone: '-3:30', BusBaud: 19200,
  ModuleUnit: Array(16).fill(0).with(15, 9), BusTimeout: 20, ScheduleRelay: Array(8).fill(0), PeerAction: Array(8).fill(2), PingDelay: Array(4).fill(86400),
};

function releasedController(t) {
  const [, commit] = /^RELEASED_COMMIT = (\w+)/m.exec(fs.readFileSync(path.join(ROOT, 'mk/released.mk'), 'utf8'));
  const folder = temporaryFolder(t);
  execFileSync('tar', ['-x', '-C', folder], { input: execFileSync('git', ['-C', ROOT, 'archive', `${commit}:examples`, 'relay-controller', 'lib']) });
  return path.join(folder, 'relay-controller');
}

// A value that is not the default. Equations are never true, and addresses stay on this machine.
function changed([name, value], index) {
  if (name in CHOSEN) return [name, CHOSEN[name]];
  if (EQUATION.test(name)) return [name, `C8>${index}`];
  if (Array.isArray(value)) return [name, value.map((element, at) => element + 1 + (at % 2))];
  return [name, typeof value === 'string' ? `127.0.0.${index % 200 + 2}` : value + 1];
}

async function fetchText(board, address) {
  const reply = await fetch(`${board.url}/${address}`);
  assert.equal(reply.status, 200, address);
  return reply.text();
}

// Every file of the site, every name in index.xml, and every command's number.
async function offersOf(board, files) {
  const texts = await Promise.all(files.map((file) => fetchText(board, file)));
  const names = (await fetchText(board, 'index.xml')).match(/<\w+>/g);
  return { names, commands: [...new Set(texts.join().match(/dscript\.cgi\?V\d+=/g))] };
}

async function assertSameBehaviour(board) {
  const relaysBecome = (wanted) => eventually(async () => (await relaysOn(board)).join() === wanted, `relays ${wanted}`);
  await relaysBecome('2,3,6');
  await eventually(() => board.get('IO4'));
  await fetchText(board, 'dscript.cgi?PressedRelay=1');
  await relaysBecome('1,3,6');
  assert.deepEqual([...await ask(board.tcp, Buffer.from([0x33, 1]))], [1, 0, 0, 0, 0b100101]);
  assert.match(await fetchText(board, 'index.htm'), /Gate&#10;Yard &#38; &#60;lights&#62;/);
}

describe('the released controller', { ...needsRelease, concurrency: 3 }, () => {
  for (const model of ['dS2824', 'dS378', 'dS3484']) {
    test(`leaves its settings and addresses to this one on a ${model}`, async (t) => {
      const [old, board] = [releasedController(t), await startBoard(t, { model })];
      const file = path.join(old, 'settings.json');
      const onBoard = (program, ...args) => dscOk([...args, '--port', board.port], { program });
      const save = async (program) => {
        await onBoard(program, 'config', 'save', file);
        return Object.entries(JSON.parse(fs.readFileSync(file, 'utf8'))).filter(([name]) => !name.startsWith('$'));
      };
      await onBoard(RELEASED_DSC, 'upload', old, '--firmware', RELEASED_FIRMWARE);
      await eventually(() => board.get('HasDefaults'));
      const settings = Object.fromEntries((await save(RELEASED_DSC)).map(changed));
      fs.writeFileSync(file, JSON.stringify({ $format: 1, ...settings }));
      await onBoard(RELEASED_DSC, 'config', 'load', file);
      await assertSameBehaviour(board);
      const files = fs.readdirSync(path.join(old, 'webpage'));
      const before = await offersOf(board, files);

      const { stderr } = await onBoard(undefined, 'upload', CONTROLLER, ...FIRMWARE_FLAGS);
      assert.doesNotMatch(stderr, /warning/);
      await assertSameBehaviour(board);
      assert.deepEqual(Object.fromEntries(await save()), { ...settings, StatusPeriod: 0, RelayCatchUp: Array(32).fill(0) });
      const after = await offersOf(board, files);
      assert.deepEqual(before.names.filter((name) => !after.names.includes(name)), []);
      assert.equal(before.commands.length, 5);
      for (const command of before.commands) await fetchText(board, `${command}0`);
    });
  }
});
