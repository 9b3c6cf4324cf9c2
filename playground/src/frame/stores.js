// A sandboxed frame has no storage or cookies of its own, so the playground keeps them between pages.
import { cookieHeader, takeCookie } from '../cookies.js';
import { tell } from './channel.js';

/** @import { Items, Stores } from '../protocol.js' */

/** @param {keyof Stores} name @param {Items} given */
function makeStorage(name, given) {
  const items = new Map(Object.entries(given));
  const save = () => tell({ kind: 'store', name, items: Object.fromEntries(items) });
  const storage = {
    get length() {
      return items.size;
    },
    key: (/** @type {number} */ index) => [...items.keys()][index] ?? null,
    getItem: (/** @type {unknown} */ key) => items.get(String(key)) ?? null,
    setItem: (/** @type {unknown} */ key, /** @type {unknown} */ value) => (items.set(String(key), String(value)), save()),
    removeItem: (/** @type {unknown} */ key) => (items.delete(String(key)), save()),
    clear: () => (items.clear(), save()),
  };
  return new Proxy(storage, {
    get: (_, key) => Reflect.get(storage, key) ?? items.get(String(key)),
    set: (_, key, value) => (storage.setItem(key, value), true),
    deleteProperty: (_, key) => (storage.removeItem(key), true),
  });
}

/** @param {Items} cookies */
function interceptCookies(cookies) {
  Object.defineProperty(document, 'cookie', {
    get: () => cookieHeader(cookies),
    set(line) {
      takeCookie(cookies, String(line));
      tell({ kind: 'store', name: 'cookies', items: cookies });
    },
  });
}

/** @param {Stores} stores */
export function interceptStores(stores) {
  for (const name of /** @type {const} */ (['localStorage', 'sessionStorage'])) {
    Object.defineProperty(window, name, { value: makeStorage(name, stores[name]) });
  }
  interceptCookies(stores.cookies);
}
