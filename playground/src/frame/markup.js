// Prepares a page's text before the browser reads it. Only the tags that need it are changed, because
// parsing and writing out the whole would move the pieces that `document.write` relies on.
import { Parser } from 'htmlparser2';
import { adaptStyle, boardUrl, fetchResource } from './resources.js';
import { adaptScript } from './scripts.js';

/** Holds the address that the page gave, once the real attribute holds the file itself. */
export const GIVEN_ADDRESS = 'data-dsc-address';

/** @typedef {{start: number, end: number, text: string | Promise<string>}} Edit */

/** The attribute by which an element loads a file, or "". @param {string} tag @param {string} relation Its `rel`. */
export function addressAttribute(tag, relation) {
  if (tag === 'link') return /stylesheet/i.test(relation) ? 'href' : '';
  if (['body', 'table', 'td'].includes(tag)) return 'background';
  return ['img', 'script', 'input', 'audio', 'video', 'source'].includes(tag) ? 'src' : '';
}

/** @param {string} name @param {string} value */
export function adaptCode(name, value) {
  const scheme = name === 'href' ? /^\s*javascript:/i.exec(value)?.[0] : undefined;
  if (scheme) return scheme + adaptScript(value.slice(scheme.length));
  return name.startsWith('on') ? adaptScript(value) : value;
}

/** Such links make a browser call a host early, which a Content-Security-Policy does not stop. @param {string} relation */
const isHint = (relation) => /preconnect|prefetch|prerender|preload|icon|manifest/i.test(relation);

/** @param {string} tag @param {Record<string, string>} given @param {string} base */
async function adaptAttributes(tag, given, base) {
  const adapted = Object.fromEntries(Object.entries(given).map(([name, value]) => [name, adaptCode(name, value)]));
  const name = addressAttribute(tag, given.rel ?? '');
  const url = name && boardUrl(given[name] ?? '', base);
  if (url) Object.assign(adapted, { [name]: await fetchResource(url), [GIVEN_ADDRESS]: given[name] });
  // A browser may call a frame's host before it asks the Content-Security-Policy.
  if (/^i?frame$/.test(tag) && given.src) adapted.src = 'about:blank';
  if (given.style) adapted.style = await adaptStyle(given.style, base);
  if (tag === 'meta' && /^refresh$/i.test(given['http-equiv'] ?? '')) adapted['http-equiv'] = 'dsc-refresh';
  return adapted;
}

/** @param {string} original @param {string} tag @param {Record<string, string>} given @param {string} base */
async function adaptTag(original, tag, given, base) {
  if (tag === 'link' && isHint(given.rel ?? '') && !addressAttribute(tag, given.rel)) return '';
  const adapted = Object.entries(await adaptAttributes(tag, given, base));
  if (adapted.every(([name, value]) => given[name] === value)) return original;
  const attributes = adapted.map(([name, value]) => ` ${name}="${value.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"`);
  return `<${tag}${attributes.join('')}${original.endsWith('/>') ? '/>' : '>'}`;
}

/** @param {string} html @param {string} base */
function findEdits(html, base) {
  /** @type {Edit[]} */
  const edits = [];
  let contentStart = 0;
  let isCode = false;
  const parser = new Parser({
    onopentag(tag, attributes, isImplied) {
      if (isImplied) return;
      contentStart = parser.endIndex + 1;
      isCode = /^$|script|module/i.test(attributes.type ?? '');
      edits.push({ start: parser.startIndex, end: contentStart, text: adaptTag(html.slice(parser.startIndex, contentStart), tag, attributes, base) });
    },
    onclosetag(tag, isImplied) {
      if (isImplied || !(tag === 'style' || (tag === 'script' && isCode))) return;
      const content = html.slice(contentStart, parser.startIndex);
      edits.push({ start: contentStart, end: parser.startIndex, text: tag === 'style' ? adaptStyle(content, base) : adaptScript(content) });
    },
  });
  parser.end(html);
  return edits;
}

/** @param {string} html @param {string} base */
export async function adaptMarkup(html, base) {
  let adapted = '';
  let done = 0;
  for (const { start, end, text } of findEdits(html, base)) {
    adapted += html.slice(done, start) + (await text);
    done = end;
  }
  return adapted + html.slice(done);
}
