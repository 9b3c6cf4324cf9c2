// Does for the elements that scripts make or change what markup.js does for the page's own text.
import { complain } from './channel.js';
import { GIVEN_ADDRESS, adaptCode, addressAttribute } from './markup.js';
import { adaptStyle, alreadyFetched, boardUrl, fetchResource } from './resources.js';

/** @param {Element} element */
const addressAttributeOf = (element) => addressAttribute(element.localName, element.getAttribute('rel') ?? '');

/** Elements whose file is on its way. @type {WeakSet<EventTarget>} */
const loading = new WeakSet();

/** @param {Element} element @param {string} name @param {string} address */
async function load(element, name, address) {
  const url = boardUrl(address, document.baseURI);
  element.setAttribute(GIVEN_ADDRESS, address);
  loading.add(element);
  const embedded = alreadyFetched(url) ?? (await fetchResource(url));
  if (element.getAttribute(GIVEN_ADDRESS) !== address) return;
  loading.delete(element);
  if (element.getAttribute(name) !== embedded) element.setAttribute(name, embedded);
}

/** A script element tries only once, so a copy takes the place of one that has failed. @param {Element} script */
function copyScript(script) {
  const copy = document.createElement('script');
  for (const { name, value } of script.attributes) if (name !== 'src') copy.setAttribute(name, value);
  script.replaceWith(copy);
  return copy;
}

/** @param {Element} element @param {string} name */
async function adaptAttribute(element, name) {
  const value = element.getAttribute(name);
  if (value === null) return;
  if (name === addressAttributeOf(element) && boardUrl(value, document.baseURI)) {
    return load(element.localName === 'script' ? copyScript(element) : element, name, value);
  }
  const adapted = name === 'style' && value.includes('url(') ? await adaptStyle(value, document.baseURI) : adaptCode(name, value);
  if (adapted !== value && element.getAttribute(name) === value) element.setAttribute(name, adapted);
}

/** @param {Element} element */
async function adaptElement(element) {
  for (const name of element.getAttributeNames()) adaptAttribute(element, name);
  if (element.matches('iframe[src], frame, object, embed')) complain(`The playground cannot fill a page's <${element.localName}>.`);
  if (element.localName !== 'style') return;
  const style = element.textContent ?? '';
  const adapted = await adaptStyle(style, document.baseURI);
  if (adapted !== style && element.textContent === style) element.textContent = adapted;
}

/** @param {MutationRecord[]} changes */
function adaptChanges(changes) {
  const added = new Set();
  for (const { target, attributeName, addedNodes } of changes) {
    if (attributeName) adaptAttribute(/** @type {Element} */ (target), attributeName);
    for (const node of addedNodes) {
      if (node instanceof Element) for (const element of [node, ...node.querySelectorAll('*')]) added.add(element);
    }
  }
  added.forEach(adaptElement);
}

/** Scripts read back the address that they gave. @param {object} prototype @param {string} name */
function interceptAddress(prototype, name) {
  const native = /** @type {Required<PropertyDescriptor>} */ (Object.getOwnPropertyDescriptor(prototype, name));
  Object.defineProperty(prototype, name, {
    /** @this {Element} */
    get() {
      const given = this.getAttribute(GIVEN_ADDRESS);
      return given === null ? native.get.call(this) : boardUrl(given, document.baseURI);
    },
    /** @this {Element} */
    set(address) {
      if (boardUrl(String(address), document.baseURI)) {
        load(this, name, String(address));
      } else {
        this.removeAttribute(GIVEN_ADDRESS);
        loading.delete(this);
        native.set.call(this, address);
      }
    },
  });
}

export function watchElements() {
  for (const type of [HTMLImageElement, HTMLScriptElement, HTMLMediaElement]) interceptAddress(type.prototype, 'src');
  interceptAddress(HTMLLinkElement.prototype, 'href');
  new MutationObserver(adaptChanges).observe(document, { subtree: true, childList: true, attributes: true });
  // The browser's own try at such an element's address is always refused, and is no fault of the page.
  addEventListener('error', (event) => event.target && loading.has(event.target) && event.stopImmediatePropagation(), true);
}
