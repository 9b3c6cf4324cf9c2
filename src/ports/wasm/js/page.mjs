// An emulated board that a web page or its worker hosts, with no sockets and its flash in memory.
//
//     const board = pageBoard();
//     const dsc = await load(wasmBytes, system, board.imports);
//     board.upload(bundleBytes); // Gives false if it fails. The program then runs by itself.
//     const reply = await board.request('panel', { target: '/state?console=0' });
//     await board.request('website', { method: 'POST', target: '/x', headers: { cookie }, body });
//     board.stop();
//
// A later upload keeps the settings, as on a real board. The program's console and the board's
// messages go to the system's standard error. `dsc.run` may be used while the board is running.
import { toBytes } from '../../../os/wasm/js/memory.mjs';
import { MAIL, NAME, newHandle, takeEvent } from './events.mjs';
import { boardImports } from './imports.mjs';

const PORTS = { website: 80, panel: 81 }; // As in page.c.
const NO_NETWORK = 'a board in a browser has no network; use `dsc run`';

/** @typedef {import('./carrier.js').BoardEvent} BoardEvent */
/** @typedef {{method?: string, target: string, headers?: Record<string, string>, body?: string | Uint8Array}} Request */
/** @typedef {{status: number, headers: [string, string][], body: Uint8Array}} Reply */
/** @typedef {{resolve: (reply: Reply) => void, reject: (error: Error) => void}} Waiting */

/**
 * @param {BoardEvent[]} queue
 * @param {Map<number, number>} listeners The handle for each port.
 * @param {Map<number, Waiting>} waiting By the handle of the exchange.
 * @returns {import('./carrier.js').Carrier}
 */
function pageCarrier(queue, listeners, waiting) {
  const nothingToDo = () => {};
  const noLines = () => {
    throw new Error('a board in a browser has no serial ports');
  };
  const noNetwork = () => {
    throw new Error(NO_NETWORK);
  };
  /** @param {number} handle */
  const close = (handle) => {
    waiting.get(handle)?.reject(new Error('the board stopped or restarted before it answered'));
    waiting.delete(handle);
  };
  return {
    nextEvent: (handle) => takeEvent(queue, handle),
    closeAll() {
      [...waiting.keys()].forEach(close);
      listeners.clear();
      queue.length = 0;
    },
    lock: () => true,
    openFlash: (file, path, memory) => memory.length,
    ownAddress: () => '127.0.0.1',
    ownMask: () => '255.0.0.0',
    listen: (handle, address, port) => (listeners.set(port, handle), port),
    connect: (handle) => void queue.push({ kind: 'writeFailed', handle, texts: [NO_NETWORK] }),
    close,
    respond(handle, status, list, body) {
      /** @type {[string, string][]} */
      const headers = [];
      for (let at = 0; at < list.length; at += 2) headers.push([list[at], list[at + 1]]);
      waiting.get(handle)?.resolve({ status, headers, body });
      waiting.delete(handle);
      queue.push({ kind: 'replied', handle });
    },
    lookUp: (handle) => void queue.push({ kind: 'name', handle, number: NAME.unanswered }),
    sendMail: (handle) => void queue.push({ kind: 'mail', handle, number: MAIL.failed, texts: ['', NO_NETWORK] }),
    openUdp: noNetwork,
    sendUdp: noNetwork,
    udpTaken: nothingToDo,
    openLine: noLines,
    setLineFormat: noLines,
    setLineBreak: noLines,
    open: nothingToDo,
    writeFlash: nothingToDo,
    syncFlash: nothingToDo,
    accept: nothingToDo,
    want: nothingToDo,
    write: nothingToDo,
    end: nothingToDo,
    serveHttp: nothingToDo,
  };
}

export function pageBoard() {
  /** @type {BoardEvent[]} */
  const queue = [];
  /** @type {Map<number, number>} */
  const listeners = new Map();
  /** @type {Map<number, Waiting>} */
  const waiting = new Map();
  /** @type {import('../../../os/wasm/js/dsc.mjs').Dsc} */
  let dsc;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;

  function turn() {
    clearTimeout(timer);
    const ms = dsc.exports.page_board_turn();
    if (ms >= 0) timer = setTimeout(turn, queue.length ? 0 : Math.ceil(ms));
  }

  return {
    /** @param {typeof dsc} loaded */
    imports: (loaded) => boardImports(pageCarrier(queue, listeners, waiting))((dsc = loaded)),

    /** @param {Uint8Array} bundle */
    upload(bundle) {
      const address = dsc.copyIn(bundle);
      const isRunning = Boolean(dsc.exports.page_board_upload(address, bundle.length));
      dsc.exports.free(address);
      turn();
      return isRunning;
    },

    /** @param {keyof typeof PORTS} server @param {Request} request @returns {Promise<Reply>} */
    request: (server, { method = 'GET', target, headers = {}, body = '' }) =>
      new Promise((resolve, reject) => {
        const handle = listeners.get(PORTS[server]);
        if (!handle) throw new Error('the board is switched off');
        const number = newHandle();
        const named = Object.entries(headers).filter(([name]) => name);
        const texts = [method, target, 'Host', '127.0.0.1', ...named.flat(), ''];
        if (texts.some((text) => text.includes('\0'))) throw new Error('the request has a zero byte in its head');
        waiting.set(number, { resolve, reject });
        queue.push({ kind: 'request', handle, number, address: '127.0.0.1', texts, bytes: toBytes(body) });
        turn();
      }),

    /** Switches it off, and forgets its flash. */
    stop() {
      clearTimeout(timer);
      dsc.exports.page_board_stop();
    },
  };
}
