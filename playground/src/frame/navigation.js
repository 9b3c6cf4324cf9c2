// Hands the playground each way that a page has to leave: links, forms, `location` and a timed refresh.
import { askFor } from '../protocol.js';
import { tell } from './channel.js';
import { askOf } from './requests.js';
import { STAND_IN } from './scripts.js';

const ADDRESS_PARTS = /** @type {const} */ (['href', 'origin', 'protocol', 'host', 'hostname', 'port', 'pathname', 'search', 'hash']);

/** @type {URL} */
let here;

/** @param {URL} url */
const withoutHash = (url) => url.href.split('#')[0];

function scrollToHash() {
  const name = decodeURIComponent(here.hash.slice(1));
  if (name) (document.getElementById(name) ?? document.getElementsByName(name)[0])?.scrollIntoView();
}

/** @param {string | URL} address */
function go(address, replaces = false) {
  const [old, url] = [here, new URL(address, document.baseURI)];
  if (!url.href.includes('#') || withoutHash(url) !== withoutHash(old)) return tell({ kind: 'navigate', ask: askFor(url.href), replaces });
  here = url;
  scrollToHash();
  if (url.hash !== old.hash) dispatchEvent(new HashChangeEvent('hashchange', { oldURL: old.href, newURL: url.href }));
}

const reload = () => tell({ kind: 'navigate', ask: askFor(here.href), replaces: true });

function makeLocation() {
  const standIn = {
    assign: (/** @type {string} */ address) => go(address),
    replace: (/** @type {string} */ address) => go(address, true),
    reload,
    toString: () => here.href,
  };
  for (const part of ADDRESS_PARTS) {
    const set = (/** @type {string} */ value) => go(part === 'href' ? value : Object.assign(new URL(here), { [part]: value }));
    Object.defineProperty(standIn, part, { enumerable: true, get: () => here[part], set });
  }
  return standIn;
}

/** A page may name one of its own frames as the target, so as to send a command without leaving. @param {Request} request @param {string} target */
async function follow(request, target) {
  if (target && document.querySelector(`iframe[name="${CSS.escape(target)}"]`)) await fetch(request);
  else tell({ kind: 'navigate', ask: await askOf(request), replaces: false });
}

/** @param {MouseEvent} event */
function followLink(event) {
  const link = event.target instanceof Element && event.target.closest('a[href], area[href]');
  if (!(link instanceof HTMLAnchorElement || link instanceof HTMLAreaElement) || event.defaultPrevented || link.protocol === 'javascript:') return;
  event.preventDefault();
  if (link.target) follow(new Request(link.href), link.target);
  else go(link.href);
}

/** Attributes are read, since a field named "action" hides the form's property. @param {HTMLFormElement} form @param {HTMLElement | null} button */
function sendForm(form, button) {
  const setting = (/** @type {string} */ name) => button?.getAttribute(`form${name}`) ?? form.getAttribute(name) ?? '';
  const url = new URL(setting('action') || here, document.baseURI);
  const data = new FormData(form, button);
  const fields = new URLSearchParams([...data].map(([name, value]) => [name, typeof value === 'string' ? value.replace(/\r?\n/g, '\r\n') : value.name]));
  const isPosted = /^post$/i.test(setting('method'));
  if (!isPosted) url.search = fields.toString();
  const body = /^multipart/i.test(setting('enctype')) ? data : fields;
  follow(new Request(url, isPosted ? { method: 'POST', body } : {}), setting('target'));
}

/** @param {SubmitEvent} event */
function submit(event) {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (event.defaultPrevented || form.getAttribute('method') === 'dialog') return;
  event.preventDefault();
  sendForm(form, event.submitter);
}

function scheduleRefresh() {
  const content = document.querySelector('meta[http-equiv=dsc-refresh]')?.getAttribute('content') ?? '';
  const [, seconds, address] = /^\s*([\d.]+)[\s;,]*(?:url\s*=\s*)?['"]?([^'"]*)/i.exec(content) ?? [];
  if (seconds) setTimeout(() => (address ? go(address, true) : reload()), 1000 * Number(seconds));
}

/** Runs `listener` after the page's own, any of which may cancel the event. @param {string} type @param {(event: any) => void} listener */
function listenLast(type, listener) {
  addEventListener(type, (event) => {
    const over = new AbortController();
    const ifLast = (/** @type {Event} */ seen) => seen === event && (event.cancelBubble || event.currentTarget === window) && listener(event);
    for (const target of event.composedPath()) target.addEventListener(type, ifLast, { signal: over.signal });
    setTimeout(() => over.abort());
  }, true);
}

/** @param {string} url @param {string} referrer */
export function interceptNavigation(url, referrer) {
  const standIn = makeLocation();
  here = new URL(url);
  for (const owner of [window, document]) Object.defineProperty(owner, STAND_IN, { get: () => standIn, set: go, configurable: true });
  Object.defineProperties(document, { referrer: { value: referrer }, URL: { get: () => here.href } });
  Object.assign(window, { parent: window, open: (/** @type {string} */ address) => (go(address), null) });
  history.back = () => tell({ kind: 'back' });
  history.go = (steps) => (steps ? history.back() : reload());
  HTMLFormElement.prototype.submit = function () {
    sendForm(this, null);
  };
  listenLast('click', followLink);
  listenLast('submit', submit);
  addEventListener('load', () => (scrollToHash(), scheduleRefresh()));
}
