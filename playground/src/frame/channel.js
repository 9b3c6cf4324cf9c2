// The frame's only way out: a message port to the playground.

/** @import { Arrival, Ask, FrameMessage, Reply } from '../protocol.js' */

/** @type {MessagePort} */
let port;
/** @type {Map<number, (arrival: Arrival | null) => void>} */
const waiting = new Map();
let lastId = 0;

/** @param {MessagePort} given */
export function connect(given) {
  port = given;
  port.onmessage = (/** @type {MessageEvent<Reply>} */ { data }) => {
    waiting.get(data.id)?.(data.arrival);
    waiting.delete(data.id);
  };
}

/** @param {FrameMessage} message */
export const tell = (message) => port.postMessage(message);

/** Puts a line in the playground's console. @param {string} text */
export const complain = (text) => tell({ kind: 'complain', text });

/** Gives null if there is no answer. @param {Ask} ask @returns {Promise<Arrival | null>} */
export function askBoard(ask) {
  return new Promise((resolve) => {
    waiting.set(++lastId, resolve);
    tell({ kind: 'fetch', id: lastId, ask });
  });
}
