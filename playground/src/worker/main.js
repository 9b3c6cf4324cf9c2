// A worker: takes dsc's module as its first message, and a job in each one after.
import { serve, upload } from './board.js';
import { dsc, mount, printAsItComes, startComputer, system } from './computer.js';
import { check, complete, describe } from './language.js';

/** @import { Project } from '../project.js' */

const BUNDLE = '/bundle.dsz';

/** @param {Project} project */
function test(project) {
  printAsItComes();
  return dsc.run(['test', mount(project)]);
}

/** The bundle is null if the project has errors. @param {Project} project */
function build(project) {
  const status = dsc.run(['build', '-o', BUNDLE, mount(project)]);
  const { stdout, stderr } = system.takeOutput();
  return { bundle: status === 0 ? system.readFile(BUNDLE) : null, report: stderr + stdout.replace(BUNDLE, 'Built') };
}

export const jobs = { check, complete, describe, test, build, serve, upload };

/** @param {MessageEvent<{id: number, job: keyof typeof jobs, parameters: unknown[]}>} event */
async function doJob({ data: { id, job, parameters } }) {
  try {
    postMessage({ id, result: await Reflect.apply(jobs[job], null, parameters) });
  } catch (error) {
    postMessage({ failure: String(error) });
  }
}

onmessage = ({ data }) => {
  startComputer(data);
  onmessage = doJob;
};
