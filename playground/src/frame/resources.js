// Fetches a page's images, styles and scripts from the board, as data: URLs that the frame may load.
import { decodeBody } from '../charsets.js';
import { askFor, isOnBoard } from '../protocol.js';
import { askBoard, complain } from './channel.js';
import { adaptScript } from './scripts.js';

/** No element can load this, so each fires its error event as it would for a missing file. */
const UNLOADABLE = 'data:';
const STYLE_ADDRESS = /url\(\s*(?:"([^"]*)"|'([^']*)'|([^\s)]*))\s*\)|(@import\s*)(?:"([^"]*)"|'([^']*)')/gi;

/** Pages set an image's address at every poll. @type {Map<string, string>} */
const fetched = new Map();
let pageCharset = 'utf-8';

/** Scripts and styles that name no encoding have their page's. @param {string} charset */
export const setPageCharset = (charset) => void (pageCharset = charset);

/** Gives "" for what is not a file of the board. @param {string} address @param {string} base */
export function boardUrl(address, base) {
  const url = /^\s*(#|$)/.test(address) || !URL.canParse(address, base) ? '' : new URL(address, base).href;
  return isOnBoard(url) ? url : '';
}

/** @param {BlobPart} contents @param {string} type @returns {Promise<string>} */
function dataUrl(contents, type) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onloadend = () => resolve(String(reader.result ?? UNLOADABLE));
    reader.readAsDataURL(new Blob([contents], { type: type.replaceAll(' ', '') }));
  });
}

/** @param {import('../protocol.js').Arrival} file @param {string[]} importers */
async function embed({ url, headers, body }, importers) {
  const type = headers['content-type'] ?? '';
  const text = () => decodeBody(body, type, pageCharset).text;
  if (type.includes('javascript')) return dataUrl(adaptScript(text()), 'text/javascript;charset=utf-8');
  if (type.startsWith('text/css')) return dataUrl(await adaptStyle(text(), url, [...importers, url]), 'text/css;charset=utf-8');
  return dataUrl(body.slice(), type);
}

/** @param {string} url */
export const alreadyFetched = (url) => fetched.get(url);

/** @param {string} url @param {string[]} importers The style sheets that led here, which may form a circle. */
export async function fetchResource(url, importers = []) {
  const known = importers.includes(url) ? UNLOADABLE : fetched.get(url);
  if (known) return known;
  const file = await askBoard(askFor(url));
  if (!file) return UNLOADABLE;
  const { pathname, hash } = new URL(url);
  if (file.status !== 200) complain(`${pathname} could not be loaded: the board answered ${file.status}.`);
  const embedded = file.status === 200 ? (await embed(file, importers)) + hash : UNLOADABLE;
  if (file.status === 404 || !file.headers['cache-control']?.includes('no-store')) fetched.set(url, embedded);
  return embedded;
}

/** @param {string} style @param {string} base @param {string[]} [importers] @returns {Promise<string>} */
export async function adaptStyle(style, base, importers) {
  const replacements = await Promise.all([...style.matchAll(STYLE_ADDRESS)].map(async (match) => {
    const url = boardUrl(match[1] ?? match[2] ?? match[3] ?? match[5] ?? match[6], base);
    return url ? `${match[4] ?? ''}url("${await fetchResource(url, importers)}")` : match[0];
  }));
  return style.replace(STYLE_ADDRESS, () => replacements.shift() ?? '');
}
