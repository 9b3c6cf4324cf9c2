// Random uploads, sets, backups, loads, killed commands, power cuts and damaged bytes, beside a model
// of what each setting should be. MODEL_SEED picks the first seed, and MODEL_SECONDS tries more seeds.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { isDeepStrictEqual } from 'node:util';
import { startBoard } from '../support/board.mjs';
import { DSC, assertNoSanitizerReport, dsc, dscOk, launch, temporaryFolder, writeFiles } from '../support/dsc.mjs';
import { tappedPort } from '../support/lines.mjs';
import * as model from './settings.mjs';

const STEPS = 60;
// A board ends a dead host's hold after 10 s, and may take a moment to notice.
const PATIENCE_MS = 10_500;
const SETTINGS_EXTENT = (8 + 2 * 92) * 1024; // The boot journal and both banks; see runtime-spec/storage.md.
const LINK = { READ: 2, BEGIN: 3, FINISH: 6, HOLD: 7, COMMIT: 9, POKE: 0x20 };

class Run {
  constructor(t, board, seed) {
    Object.assign(this, { t, board, dice: new model.Dice(seed), folder: temporaryFolder(t), backups: [], isDamaged: false });
  }

  // Each command below gives its words, the state that it should leave, and whether it should succeed.
  upload(program = model.editedProgram(this.dice, this.state?.program)) {
    const blank = { program, values: model.blankValues(program) };
    const after = this.state ? model.moved(this.state, blank, { skipsBlanks: true }) : { ...blank, lost: [] };
    const words = ['upload', writeFiles(this.folder, model.filesOf(program)), '-Wno-all'];
    return { words, after, succeeds: !after.lost.includes(this.state?.program.password) };
  }

  set() {
    const { program } = this.state;
    const values = { ...this.state.values };
    const chosen = [...new Set([0, 1, 2].map(() => this.dice.pick(program.variables)))];
    const words = ['set', ...chosen.map((variable) => model.randomAssignment(this.dice, variable, values))];
    const succeeds = !this.dice.oneIn(5);
    if (!succeeds) words.push(model.badAssignment(this.dice.pick(program.variables)));
    return { words, after: { program, values, lost: [] }, succeeds };
  }

  save() {
    return { words: ['config', 'save', path.join(this.folder, `backup-${this.backups.length}.json`)], after: { ...this.state, lost: [] }, succeeds: true };
  }

  load() {
    if (!this.backups.length) return this.save();
    const backup = this.dice.pick(this.backups.slice(-3));
    const after = model.moved(backup, this.state, { skipsBlanks: false });
    // A file may give an int8 as 128 to 255, and so on. That loads, with a warning.
    return { words: ['config', 'load', backup.file], after, succeeds: after.lost.length ? undefined : true };
  }

  keepBackup(file, state) {
    assert.deepEqual(model.valuesFromJson(state.program, JSON.parse(fs.readFileSync(file))), state.values, file);
    this.backups.push({ ...state, file });
  }

  // A value that could not go whole may be anything, provided that the command said so.
  accept(after, found, stderr) {
    for (const name of after.lost) {
      assert.match(stderr, new RegExp(`warning: .*\\b${name} (\\(|is an int)`));
      if (name in after.values) after.values[name] = found.values[name];
    }
    const backup = /are saved in (.*)/.exec(stderr)?.[1];
    if (backup) this.keepBackup(backup, this.state);
    assert.equal(Boolean(backup), after.lost.length > 0 && after.program !== this.state?.program, stderr);
    this.state = after;
  }

  async runWhole({ words, after, succeeds }, route = ['--port', this.board.port]) {
    const env = { DSC_PASSWORD: this.state?.values[this.state.program.password] ?? '' };
    const { status, stderr } = await dsc([...words, ...route], { env });
    assert.equal(status, (succeeds ?? !status) ? 0 : 1, `${words.join(' ')}\n${stderr}`);
    if (status) return;
    if (words[1] === 'save') this.keepBackup(words[2], this.state);
    this.accept(after, await this.observe([after.program]), stderr);
  }

  // Stops the command, or the board's power, just after a chosen request has gone to the board.
  async runCut({ words, after, succeeds }) {
    const request = this.dice.pick(words[0] === 'set' ? [LINK.READ, LINK.POKE] : Object.values(LINK).slice(0, -1));
    const ending = this.dice.pick(['SIGKILL', 'SIGKILL', 'SIGINT', 'power']);
    let cut;
    const line = await tappedPort(this.t, this.board.port, (pass) => (bytes) => {
      pass(bytes);
      if (cut || bytes[0] || bytes[2] !== request) return;
      cut = ending === 'power' ? this.board.process.stop('SIGKILL').then(() => command.stop('SIGKILL')) : command.stop(ending);
    });
    const command = launch(DSC, [...words, '--port', line.port]);
    const { status, stderr } = await command.done;
    assertNoSanitizerReport(stderr);
    await Promise.all([cut, line.unplug()]);
    if (cut && ending === 'power') await this.start();
    const found = await this.observe([this.state.program, after.program]);
    const isUnchanged = found.program === this.state.program && isDeepStrictEqual(found.values, this.state.values);
    if (succeeds === false || (status !== 0 && isUnchanged)) return;
    // A set that is killed may have made only its first assignments, but it has not claimed more.
    if (words[0] === 'set' && status !== 0) {
      for (const [name, value] of Object.entries(this.state.values)) if (isDeepStrictEqual(found.values[name], value)) after.values[name] = value;
      await dscOk(['config', 'save', '-', '--port', this.board.port]);
    }
    this.accept(after, found, stderr);
  }

  async start() {
    await this.board.start();
    this.isDamaged = false;
  }

  async cutPower() {
    await this.board.process.stop('SIGKILL');
    await this.start();
  }

  // Most of flash is blank, so this looks for a byte that is in use.
  damageByte(start, end) {
    const descriptor = fs.openSync(path.join(this.board.state, 'flash.bin'), 'r+');
    const cells = Buffer.alloc(end - start);
    fs.readSync(descriptor, cells, 0, cells.length, start);
    const used = [];
    for (let at = 0; at < cells.length; at++) if (cells[at] && cells[at] !== 0xff) used.push(at);
    const at = Math.min(this.dice.pick(used) + this.dice.below(3), cells.length - 1);
    fs.writeSync(descriptor, Buffer.from([cells[at] ^ (1 + this.dice.below(255))]), 0, 1, start + at);
    fs.closeSync(descriptor);
  }

  async damageSettings() {
    if (this.isDamaged) await this.cutPower();
    this.damageByte(this.dice.pick([0, 8192, 8192]), SETTINGS_EXTENT);
    this.isDamaged = true;
    if (this.dice.oneIn(2)) await this.cutPower();
  }

  // Damage to the names, website or program stops the board, which says so, until an upload.
  async damageProgram() {
    await this.board.process.stop('SIGKILL');
    this.damageByte(SETTINGS_EXTENT, SETTINGS_EXTENT + 6656 * 1024);
    await this.start();
    await this.assertClosed();
    const { state, notice } = await this.board.info();
    if (state === 'running') return;
    assert.match(notice, /damaged/);
    await this.runWhole(this.upload(this.state.program));
  }

  // Waits for one of these programs to be running, and gives it with its values.
  async observe(programs) {
    const deadline = Date.now() + PATIENCE_MS;
    for (let before; ; ) {
      const isLastTry = Date.now() > deadline && before;
      const { status, stdout, stderr } = await dsc(['get', '--format', 'json', '--port', this.board.port]);
      const json = status ? { Beats: before?.Beats } : JSON.parse(stdout);
      const program = programs.find(({ version }) => version === json.Version);
      if (program && before && json.Beats > before.Beats) return { program, values: model.valuesFromJson(program, json) };
      assert.ok(!isLastTry, `the program is not running: ${stdout}${stderr}`);
      before = json;
    }
  }

  async assertClosed() {
    const reply = await fetch(`${this.board.url}/index.htm`, { headers: { connection: 'close' } });
    const isOpen = (await reply.text()) === 'private';
    assert.ok(!isOpen || !this.state.values[this.state.program.password], 'the site is open');
  }

  async step() {
    const command = () => this[this.dice.pick(['upload', 'upload', 'set', 'save', 'load'])]();
    const steps = {
      upload: () => this.runWhole(this.upload()),
      'set by port': () => this.runWhole(this.set()),
      'set by URL': () => this.runWhole(this.set(), ['--url', this.board.url]),
      save: () => this.runWhole(this.save()),
      load: () => this.runWhole(this.load()),
      'cut command': () => this.runCut(command()),
      'power cut': () => this.cutPower(),
      'damaged settings': () => this.damageSettings(),
      'damaged program': () => this.damageProgram(),
    };
    this.doing = this.dice.pick([...Object.keys(steps), 'set by port', 'set by URL', 'cut command', 'upload']);
    await steps[this.doing]();
    assert.deepEqual((await this.observe([this.state.program])).values, this.state.values);
    await this.assertClosed();
  }
}

test('every setting is what the model says, or its loss was reported', async (outer) => {
  const end = Date.now() + 1000 * Number(process.env.MODEL_SECONDS ?? 0);
  let seed = Number(process.env.MODEL_SEED ?? 1);
  do {
    await outer.test(`seed ${seed}`, async (t) => {
      const run = new Run(t, await startBoard(t), seed);
      await run.runWhole(run.upload());
      for (let step = 1; step <= STEPS; step++) {
        await run.step().catch((cause) => Promise.reject(new Error(`step ${step}, ${run.doing}`, { cause })));
      }
    });
    seed++;
  } while (Date.now() < end);
});
