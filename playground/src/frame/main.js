// Runs inside a sandboxed frame: takes a page that the board has served, and becomes that page.
import { decodeBody } from '../charsets.js';
import { isOnBoard } from '../protocol.js';
import { complain, connect, tell } from './channel.js';
import { watchElements } from './elements.js';
import { adaptMarkup } from './markup.js';
import { interceptNavigation } from './navigation.js';
import { interceptRequests } from './requests.js';
import { setPageCharset } from './resources.js';
import { interceptStores } from './stores.js';

const DOCTYPE = /^(?:\s|<!--[^]*?-->)*<!doctype[^>]*>|^/i;

/** @param {string} text */
const escaped = (text) => text.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** @param {import('../protocol.js').Arrival} page */
function markupOf({ url, headers, body }) {
  const type = headers['content-type'] ?? '';
  if (type.startsWith('image/')) return `<img src="${escaped(url)}" alt="">`;
  const { text, charset } = decodeBody(body, type, 'windows-1252');
  setPageCharset(charset);
  return type.startsWith('text/html') ? text : `<pre style="white-space: pre-wrap">${escaped(text)}</pre>`;
}

function reportFaults() {
  addEventListener('error', ({ message }) => complain(message));
  addEventListener('unhandledrejection', ({ reason }) => complain(`Uncaught ${reason}`));
  addEventListener('securitypolicyviolation', ({ blockedURI }) => {
    if (/^(http|ws)/.test(blockedURI) && !isOnBoard(`${blockedURI}/`)) complain(`${blockedURI} was not loaded: the playground has no network.`);
  });
}

/** @param {MessageEvent<import('../protocol.js').Opening>} event */
async function becomePage({ data: { page, referrer, stores }, ports }) {
  connect(ports[0]);
  const html = await adaptMarkup(markupOf(page), page.url);
  // Opening the document forgets every listener, so it comes before they are added.
  document.open();
  interceptStores(stores);
  interceptRequests();
  interceptNavigation(page.url, referrer);
  watchElements();
  reportFaults();
  addEventListener('dragenter', (event) => event.dataTransfer?.types.includes('Files') && tell({ kind: 'filesDragged' }));
  document.write(html.replace(DOCTYPE, (doctype) => `${doctype}<base href="${escaped(page.url)}">`));
  document.close();
}

addEventListener('message', becomePage, { once: true });
