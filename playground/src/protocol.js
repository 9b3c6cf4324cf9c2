// What the playground and a page in one of its frames say to each other.

/** The address that a framed page believes it has. No name under .invalid can ever resolve. */
export const BOARD_ORIGIN = 'http://board.invalid';

/**
 * @typedef {{method: string, url: string, headers: Record<string, string>, body: Uint8Array}} Ask
 * @typedef {{status: number, headers: Record<string, string>, body: Uint8Array}} Answer Header names are in lower case.
 * @typedef {Answer & {url: string, redirected: boolean}} Arrival The answer at the end of any redirections.
 * @typedef {Record<string, string>} Items
 * @typedef {{localStorage: Items, sessionStorage: Items, cookies: Items}} Stores
 * @typedef {{page: Arrival, referrer: string, stores: Stores}} Opening The first message that a frame gets.
 * @typedef {{id: number, arrival: Arrival | null}} Reply It holds null if the board did not answer.
 * @typedef {{kind: 'fetch', id: number, ask: Ask}
 *   | {kind: 'navigate', ask: Ask, replaces: boolean}
 *   | {kind: 'back' | 'filesDragged'}
 *   | {kind: 'store', name: keyof Stores, items: Items}
 *   | {kind: 'complain', text: string}} FrameMessage
 */

/** @param {string} url @returns {Ask} */
export const askFor = (url) => ({ method: 'GET', url, headers: {}, body: new Uint8Array() });

/** @param {string} url */
export const isOnBoard = (url) => url.startsWith(`${BOARD_ORIGIN}/`);
