// The programs that measure the VM, each with a twin in Lua that gives the same result.
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './harness.mjs';

/** Their time goes on the VM's own instructions. */
export const COMPUTING = ['crc', 'numbers', 'json', 'fixed', 'schedules', 'arrays', 'calls', 'checksum', 'filter', 'globals', 'sieve', 'states'];

/** Their time goes on built-ins and the scheduler. */
export const OTHERS = ['strings', 'threads'];

/** @param {string} name */
export const workloadFile = (name) => path.join(ROOT, 'bench/workloads', name);

/** The arguments of dsc that run a workload. One that uses the library or the controller has a project. @param {string} name */
export function runArguments(name) {
  const project = workloadFile(`${name}.dsj`);
  const source = fs.existsSync(project) ? [project, '-Wno-unstarted-thread'] : [workloadFile(`${name}.dsi`)];
  return ['run', ...source, '--board', 'dS2824', '--virtual', '--dump'];
}
