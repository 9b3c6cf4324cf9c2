// The running board: builds the project, starts it, and shows its website and its front panel.
import { byId, messageOf, showState } from './dom.js';
import { addToLog, clearLog, showOutput, showView } from './panes.js';
import { Stopped, Tool } from './tool.js';
import { Viewer } from './viewer.js';

/** @import { Project } from './project.js' */

/** @param {string} text */
const print = (text) => addToLog('console', text);

export class Bench {
  /** @type {Tool | null} */
  #builder = null;
  /** @type {Tool | null} */
  #board = null;
  #isBehind = false;
  /** The website's page that was last shown, or "". */
  #path = '';
  #complaints = new Set();
  #panel = new Viewer(byId('panel'), 'Front panel', { serve: (ask) => this.#serve('panel', ask), complain: (text) => this.#complain('front panel', text) });
  #site = new Viewer(byId('site'), 'Website', {
    serve: (ask) => this.#serve('website', ask),
    complain: (text) => this.#complain('website', text),
    arrived: (path) => {
      byId('address').value = this.#path = path;
      this.#complaints.clear();
    },
  });

  constructor() {
    byId('back').onclick = () => this.#site.back();
    byId('address-form').onsubmit = (event) => (event.preventDefault(), this.#site.open(byId('address').value));
  }

  /** A project with errors leaves the board running what it has. @param {Project} project */
  async run(project) {
    this.#builder?.stop();
    const builder = (this.#builder = new Tool(print));
    this.#isBehind = false;
    clearLog('console');
    this.#draw('Building');
    try {
      const { bundle, report } = await builder.do('build', project);
      builder.stop();
      print(report);
      if (bundle) await this.#start(bundle);
      else this.#refuse();
    } catch (error) {
      if (!(error instanceof Stopped)) this.#fail(error);
    }
  }

  stop() {
    this.#builder?.stop();
    this.#board?.stop();
    this.#board = null;
    this.#site.close();
    this.#panel.close();
    this.#draw('Stopped');
  }

  /** Leaves nothing of one project for the next. */
  forget() {
    this.stop();
    this.#site.forget();
    byId('address').value = this.#path = '';
  }

  noteEdit() {
    this.#isBehind = true;
    if (this.#board) this.#drawRunning();
  }

  /** A board that is running takes the bundle as an upload, and so keeps its settings. @param {Uint8Array} bundle */
  async #start(bundle) {
    this.#site.close();
    this.#panel.close();
    this.#board ??= new Tool(print, (error) => this.#fail(error));
    const { isRunning, firstPage } = await this.#board.do('upload', bundle);
    if (!isRunning) throw new Error('the board did not take the program');
    document.body.classList.toggle('no-site', firstPage === null);
    if (firstPage === null && document.body.dataset.view === 'site') showView('panel');
    this.#panel.open('');
    // The last page is opened again unless that would send its command again.
    if (firstPage !== null) this.#site.open(/^[^?]*\.html?$/i.test(this.#path) ? this.#path : firstPage);
    this.#drawRunning();
  }

  #refuse() {
    this.#isBehind = true;
    showView('code');
    showOutput('console');
    this.#draw(this.#board ? 'The build failed; running the earlier code' : 'The build failed', 'error');
  }

  /** @param {unknown} error */
  #fail(error) {
    this.stop();
    print(`error: ${messageOf(error)}\n`);
    showOutput('console');
    this.#draw('Stopped by an error', 'error');
  }

  /** @param {'website' | 'panel'} server @param {import('./protocol.js').Ask} ask */
  async #serve(server, ask) {
    return (await this.#board?.do('serve', server, ask).catch(() => null)) ?? null;
  }

  /** A page that polls makes the same mistake many times a second. @param {string} source @param {string} text */
  #complain(source, text) {
    if (!this.#complaints.has(text)) print(`${source}: warning: ${text}\n`);
    this.#complaints.add(text);
  }

  #drawRunning() {
    if (this.#isBehind) this.#draw('Press Run to try your edits', 'warning');
    else this.#draw('Running', 'good');
  }

  /** @param {string} text @param {Parameters<typeof showState>[2]} [look] */
  #draw(text, look) {
    showState('board-state', text, look);
    byId('stop').disabled = !this.#board && Boolean(this.#builder?.hasEnded ?? true);
  }
}
