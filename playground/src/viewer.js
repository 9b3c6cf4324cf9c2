// A small browser: shows a server's pages in a sandboxed frame, and carries their requests to it.
// The server decides everything. This follows redirections, and keeps cookies, storage and history.
import frameScript from 'bundle:./frame/main.js';
import { cookieHeader, takeCookie } from './cookies.js';
import { BOARD_ORIGIN, askFor, isOnBoard } from './protocol.js';

/** @import { Answer, Arrival, Ask, FrameMessage, Opening, Stores } from './protocol.js' */

const MOST_REDIRECTIONS = 20;
const NO_CONTENT = 204;
// A frame with `srcdoc` is never in quirks mode, which pages without a doctype are laid out for.
const EMPTY_FRAME = `data:text/html;charset=utf-8,${encodeURIComponent(`<script>${frameScript}</script>`)}`;

/**
 * @typedef {object} Host
 * @property {(ask: Ask) => Promise<Answer | null>} serve
 * @property {(text: string) => void} complain
 * @property {(path: string) => void} [arrived]
 */

export class Viewer {
  /** @type {Stores} */
  #stores = { localStorage: {}, sessionStorage: {}, cookies: {} };
  /** The board's own cookies, which are not for scripts. @type {Record<string, string>} */
  #cookies = {};
  /** @type {string[]} */
  #history = [];
  /** @type {MessagePort | undefined} */
  #port;
  #journey = 0;
  #holder;
  #title;
  #host;

  /** @param {HTMLElement} holder @param {string} title @param {Host} host */
  constructor(holder, title, host) {
    this.#holder = holder;
    this.#title = title;
    this.#host = host;
  }

  /** @param {string} path */
  open(path) {
    return this.#navigate(askFor(`${BOARD_ORIGIN}/${path.replace(/^\//, '')}`), false, '');
  }

  back() {
    if (this.#history.length < 2) return;
    this.#history.pop();
    this.#navigate(askFor(this.#history[this.#history.length - 1]), true, '');
  }

  close() {
    this.#journey++;
    this.#port?.close();
    this.#holder.replaceChildren();
  }

  /** Leaves nothing of one project's site for the next. */
  forget() {
    this.close();
    this.#stores = { localStorage: {}, sessionStorage: {}, cookies: {} };
    this.#cookies = {};
    this.#history = [];
  }

  /** @param {Ask} ask @returns {Promise<Arrival | null>} */
  async #fetch(ask, redirections = 0) {
    if (!isOnBoard(ask.url)) {
      this.#host.complain(`${ask.url} was not opened: the playground has no network.`);
      return null;
    }
    const cookie = cookieHeader({ ...this.#stores.cookies, ...this.#cookies });
    const answer = await this.#host.serve({ ...ask, headers: { ...ask.headers, cookie } });
    if (!answer) return null;
    const { 'set-cookie': setCookie, ...headers } = answer.headers;
    if (setCookie) takeCookie(this.#cookies, setCookie);
    if (!headers.location || redirections === MOST_REDIRECTIONS) return { ...answer, headers, url: ask.url, redirected: redirections > 0 };
    return this.#fetch(askFor(new URL(headers.location, ask.url).href), redirections + 1);
  }

  /** @param {Ask} ask @param {boolean} replaces @param {string} referrer */
  async #navigate(ask, replaces, referrer) {
    const journey = ++this.#journey;
    const page = await this.#fetch(ask);
    if (journey !== this.#journey || !page || page.status === NO_CONTENT) return;
    if (replaces || page.url === this.#history.at(-1)) this.#history.pop();
    this.#history.push(page.url);
    this.#host.arrived?.(page.url.slice(BOARD_ORIGIN.length));
    this.#show({ page, referrer, stores: this.#stores });
  }

  /** @param {Opening} opening */
  #show(opening) {
    const frame = Object.assign(document.createElement('iframe'), { title: this.#title, src: EMPTY_FRAME });
    const { port1, port2 } = new MessageChannel();
    frame.sandbox.add('allow-scripts', 'allow-forms', 'allow-modals');
    frame.addEventListener('load', () => frame.contentWindow?.postMessage(opening, '*', [port2]), { once: true });
    port1.onmessage = ({ data }) => this.#obey(data, port1, opening.page.url);
    this.#port?.close();
    this.#port = port1;
    this.#holder.replaceChildren(frame);
  }

  /** @param {FrameMessage} message @param {MessagePort} port @param {string} sender The page's address. */
  async #obey(message, port, sender) {
    switch (message.kind) {
      case 'fetch': return port.postMessage({ id: message.id, arrival: await this.#fetch(message.ask) });
      case 'navigate': return this.#navigate(message.ask, message.replaces, sender);
      case 'back': return this.back();
      case 'filesDragged': return void dispatchEvent(new Event('files-over-frame'));
      case 'store': return void (this.#stores[message.name] = message.items);
      case 'complain': return this.#host.complain(String(message.text));
    }
  }
}
