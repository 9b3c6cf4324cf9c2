// Keeps the project in the browser's storage, and says truthfully whether its edits are safe there.
import { createStore, get, update } from 'idb-keyval';

/** @import { Project } from './project.js' */
/** @typedef {{project: Project, stamp: number}} Saved */

const KEY = 'project';

export class Keeper {
  /** Why the project is not kept, or "". */
  problem = '';
  #store = createStore('dsc-playground', 'kept');
  /** Tells this tab's last record from one that another tab has written since. @type {number | undefined} */
  #stamp;
  #writes = Promise.resolve();
  #unwritten = 0;
  #changed;

  /** @param {() => void} changed Called when `problem` or `isSafe` may have changed. */
  constructor(changed) {
    this.#changed = changed;
  }

  get isSafe() {
    return !this.#unwritten && !this.problem;
  }

  async load() {
    try {
      /** @type {Saved | undefined} */
      const saved = await get(KEY, this.#store);
      this.#stamp = saved?.stamp;
      return saved?.project;
    } catch {
      return undefined; // The first edit finds that storage is not to be had, and says so.
    }
  }

  /** Of the saves that wait for a write to end, only the last is written. @param {Project} project */
  save(project) {
    this.#unwritten++;
    this.#writes = this.#writes.then(async () => {
      if (this.#unwritten === 1) this.problem = await this.#write(project);
      this.#unwritten--;
      this.#changed();
    });
    this.#changed();
  }

  /** Gives the reason if it fails. @param {Project} project */
  async #write(project) {
    const stamp = Math.random();
    let isTaken = false;
    try {
      await update(KEY, (/** @type {Saved | undefined} */ saved) => {
        isTaken = Boolean(saved?.project.isEdited) && saved?.stamp !== this.#stamp;
        return saved && isTaken ? saved : { project, stamp };
      }, this.#store);
    } catch {
      return 'this browser has no storage for them';
    }
    if (isTaken) return 'another tab keeps its own here';
    this.#stamp = stamp;
    return '';
  }
}
