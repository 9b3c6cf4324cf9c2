// Gives a page a `fetch` and an `XMLHttpRequest` that reach the board in the playground.
import { decodeBody } from '../charsets.js';
import { askBoard, complain } from './channel.js';

const WITHOUT_BODY = [204, 205, 304];

/** @param {Request} request @returns {Promise<import('../protocol.js').Ask>} */
export async function askOf(request) {
  const { method, url, headers } = request;
  return { method, url, headers: Object.fromEntries(headers), body: new Uint8Array(await request.arrayBuffer()) };
}

/** Reading a body takes a while, and no request may overtake another meanwhile. @type {Promise<unknown>} */
let lastRead = Promise.resolve();

/** @param {Request} request @returns {Promise<import('../protocol.js').Arrival>} */
function send(request) {
  const read = lastRead.then(() => askOf(request));
  lastRead = read.catch(() => {});
  return new Promise((resolve, reject) => {
    request.signal.throwIfAborted();
    request.signal.addEventListener('abort', () => reject(request.signal.reason));
    read.then(askBoard).then((arrival) => (arrival ? resolve(arrival) : reject(new TypeError('Failed to fetch'))), reject);
  });
}

/** @param {RequestInfo | URL} resource @param {RequestInit} [options] */
async function boardFetch(resource, options) {
  const { status, headers, body, url, redirected } = await send(new Request(resource, options));
  const response = new Response(WITHOUT_BODY.includes(status) ? null : body.slice(), { status, headers });
  return Object.defineProperties(response, { url: { value: url }, redirected: { value: redirected } });
}

class BoardRequest extends EventTarget {
  static DONE = 4;
  DONE = 4;
  readyState = 0;
  status = 0;
  statusText = '';
  timeout = 0;
  responseType = '';
  responseText = '';
  responseURL = '';
  /** @type {Document | null} */
  responseXML = null;
  #target = { method: 'GET', url: '', headers: new Headers() };
  /** @type {AbortController | null} */
  #underWay = null;
  /** @type {import('../protocol.js').Arrival | null} */
  #arrival = null;

  /** @param {string} method @param {string} url */
  open(method, url, isAsynchronous = true) {
    if (!isAsynchronous) complain(`The playground cannot wait for a synchronous XMLHttpRequest, so the answer to ${url} comes late.`);
    this.#underWay = this.#arrival = null;
    this.#target = { method: method.toUpperCase(), url, headers: new Headers() };
    Object.assign(this, { readyState: 1, status: 0, responseText: '', responseXML: null });
    this.#fire('readystatechange');
  }

  /** @param {BodyInit | null} body */
  send(body = null) {
    const { method, url, headers } = this.#target;
    const attempt = (this.#underWay = new AbortController());
    const request = new Request(url, { method, headers, body: ['GET', 'HEAD'].includes(method) ? null : body, signal: attempt.signal });
    if (this.timeout) setTimeout(() => this.#end(attempt, 'timeout'), this.timeout);
    send(request).then((arrival) => this.#end(attempt, 'load', arrival), () => this.#end(attempt, 'error'));
  }

  abort() {
    this.#end(this.#underWay, 'abort');
  }

  /** @param {string} name @param {string} value */
  setRequestHeader(name, value) {
    this.#target.headers.append(name, value);
  }

  /** @param {string} name */
  getResponseHeader(name) {
    return this.#arrival?.headers[name.toLowerCase()] ?? null;
  }

  getAllResponseHeaders() {
    return Object.entries(this.#arrival?.headers ?? {}).map(([name, value]) => `${name}: ${value}\r\n`).join('');
  }

  get response() {
    const bytes = this.#arrival?.body.slice();
    switch (this.responseType) {
      case 'json': return bytes ? JSON.parse(this.responseText) : null;
      case 'document': return this.responseXML;
      case 'arraybuffer': return bytes?.buffer ?? null;
      case 'blob': return bytes ? new Blob([bytes]) : null;
      default: return this.responseText;
    }
  }

  /** @param {AbortController | null} attempt @param {string} outcome @param {import('../protocol.js').Arrival} [arrival] */
  #end(attempt, outcome, arrival) {
    if (!attempt || attempt !== this.#underWay) return;
    attempt.abort();
    this.#underWay = null;
    if (arrival) this.#take(arrival);
    this.readyState = this.DONE;
    for (const type of ['readystatechange', outcome, 'loadend']) this.#fire(type);
  }

  /** @param {import('../protocol.js').Arrival} arrival */
  #take(arrival) {
    const type = arrival.headers['content-type'] ?? '';
    this.#arrival = arrival;
    this.status = arrival.status;
    this.responseURL = arrival.url;
    this.responseText = decodeBody(arrival.body, type, 'utf-8').text;
    if (type.includes('xml')) this.responseXML = new DOMParser().parseFromString(this.responseText, 'text/xml');
  }

  /** @param {string} type */
  #fire(type) {
    /** @type {any} */
    const handler = Reflect.get(this, `on${type}`);
    if (handler) this.addEventListener(type, handler, { once: true });
    this.dispatchEvent(new ProgressEvent(type));
  }
}

export function interceptRequests() {
  Object.assign(window, { fetch: boardFetch, XMLHttpRequest: BoardRequest });
  // No Content-Security-Policy holds WebRTC back.
  for (const name of ['RTCPeerConnection', 'webkitRTCPeerConnection']) Reflect.deleteProperty(window, name);
}
