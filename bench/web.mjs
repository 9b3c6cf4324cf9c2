// A website under load from wrk, beside a 20 ms timer; and what a spinning program costs the host.
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { launch, project, startBoard } from './support/harness.mjs';
import { printTable, residentMemory, withCleanUp } from './support/measure.mjs';

const SECONDS = 30;
const PROGRAM = 'int32 ticks int32 spins thread Tick(20) ticks += 1 endthread thread main(const) threadstart Tick do spins += 1 loop endthread';

/** @param {number} pid */
const cpuMs = (pid) => Number(fs.readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ')[0]) / 1e6;

await withCleanUp(async (context) => {
  const board = await startBoard(context, { project: project(context, PROGRAM, { 'web/index.htm': '<script>getValue("ticks"); getValue("spins")</script>' }) });
  const { pid } = board.process.child;
  const firmware = Number(fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8'));
  const load = async (/** @type {number} */ seconds) => (await launch('wrk', ['-t1', '-c100', `-d${seconds}s`, `${board.url}/index.xml`]).done).stdout;

  /** The ticks that the board lags the host's clock by, from the quickest of a few requests. */
  async function lag() {
    const samples = [];
    for (let i = 0; i < 50; i++) {
      const ticks = Number(/<ticks>(\d+)/.exec(await (await fetch(`${board.url}/index.xml`)).text())?.[1]);
      samples.push(performance.now() / 20 - ticks);
    }
    return Math.min(...samples);
  }

  const idleFrom = cpuMs(firmware);
  await sleep(5000);
  const idleShare = (cpuMs(firmware) - idleFrom) / 5000;
  await load(3);
  const [memory, lagBefore] = [residentMemory(firmware), await lag()];
  const report = await load(SECONDS);
  printTable(`100 connections for ${SECONDS} s`, ['What', 'Result'], [
    ['Requests a second', Math.round(Number(/Requests\/sec: +([\d.]+)/.exec(report)?.[1]))],
    ['Errors', /Socket errors.*|Non-2xx.*/.exec(report)?.[0] ?? 0],
    ['Memory afterwards / before', residentMemory(firmware) / memory],
    ['Ticks that the 20 ms timer missed', Math.abs(Math.round((await lag()) - lagBefore))],
    ['Without load, % of a core for a program that never sleeps', idleShare * 100],
  ]);
});
