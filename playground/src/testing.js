// Runs the project's tests, with a button that stops them.
import { byId, messageOf } from './dom.js';
import { addToLog, clearLog, showOutput, showView } from './panes.js';
import { Stopped, Tool } from './tool.js';

/** @type {Tool | null} */
let running = null;

export const stopTests = () => running?.stop();

/** @param {import('./project.js').Project} project */
export async function startOrStopTests(project) {
  if (running) return stopTests();
  running = new Tool((text) => addToLog('tests', text));
  byId('test').textContent = 'Stop tests';
  clearLog('tests');
  addToLog('tests', 'Running the tests.\n');
  showView('code');
  showOutput('tests');
  try {
    await running.do('test', project);
  } catch (error) {
    addToLog('tests', error instanceof Stopped ? 'The tests were stopped before their end.\n' : `error: ${messageOf(error)}\n`);
  }
  running.stop();
  running = null;
  byId('test').textContent = 'Run tests';
}
