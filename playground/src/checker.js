// Asks dsc what is wrong with the project and what its names mean, while the user types.
import { messageOf, notify } from './dom.js';
import { Tool } from './tool.js';

/** @import { Project } from './project.js' */
/** @import { Place, Problem } from './worker/language.js' */

export class Checker {
  /** @type {Tool | undefined} */
  #tool;
  /** The project as it waits for the check that is under way to end. @type {Project | null} */
  #next = null;
  #isBusy = false;
  #found;

  /** @param {(problems: Problem[]) => void} found Never called for text that has changed since. */
  constructor(found) {
    this.#found = found;
  }

  /** @param {Project} project */
  async check(project) {
    this.#next = project;
    if (this.#isBusy) return;
    this.#isBusy = true;
    for (let current; (current = this.#next); ) {
      this.#next = null;
      const problems = await this.#working().do('check', current).catch(() => null);
      if (problems && !this.#next) this.#found(problems);
    }
    this.#isBusy = false;
  }

  /** @param {Project} project @param {Place} place */
  complete(project, place) {
    return this.#working().do('complete', project, place).catch(() => []);
  }

  /** @param {Project} project @param {Place} place */
  describe(project, place) {
    return this.#working().do('describe', project, place).catch(() => '');
  }

  #working() {
    if (!this.#tool || this.#tool.hasEnded) this.#tool = new Tool(() => {}, (error) => notify(messageOf(error)));
    return this.#tool;
  }
}
