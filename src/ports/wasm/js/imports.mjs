// The imports of carrier.h. They turn addresses into values for a carrier, and its events back.
import { joinBytes, toBytes } from '../../../os/wasm/js/memory.mjs';
import { EVENT_KINDS } from './events.mjs';

const FAILED = -1;
const ZERO = new Uint8Array(1);
const PARITIES = /** @type {const} */ (['none', 'even', 'odd', 'mark', 'space']);

/** @typedef {import('./carrier.js').Carrier} Carrier */
/** @typedef {import('../../../os/wasm/js/dsc.mjs').Dsc} Dsc */
/** @typedef {Record<string, (...values: number[]) => unknown>} Calls */

/** @param {number} address */
const dotted = (address) => [0, 8, 16, 24].map((shift) => (address >>> shift) & 255).join('.');
/** @param {string} text */
const undotted = (text) => text.split('.').reduceRight((address, part) => (address << 8) | Number(part), 0);
/** @param {Uint8Array} list */
const textsOf = (list) => Array.from(list, (byte) => String.fromCharCode(byte)).join('').split('\0').slice(0, -1);

/** @param {Carrier} carrier @param {Dsc} dsc @returns {Calls} */
function eventCalls(carrier, { numbers, view }) {
  /** @type {Uint8Array} */
  let payload = ZERO;
  return {
    next_event(handle, timeoutMs, head) {
      const event = carrier.nextEvent(handle, timeoutMs);
      if (!event) return false;
      const { kind, number = 0, address = '0', texts = [], bytes } = event;
      payload = joinBytes([...texts.flatMap((text) => [toBytes(text), ZERO]), ...(bytes ? [bytes] : [])]);
      [EVENT_KINDS.indexOf(kind), event.handle, number, undotted(address), payload.length].forEach((field, index) =>
        numbers().setInt32(head + 4 * index, field, true),
      );
      return true;
    },
    take: (address) => view(address, payload.length).set(payload),
  };
}

/** @param {Carrier} carrier @param {Dsc} dsc @returns {Calls} */
function callsThatMayFail(carrier, { text, bytes, view }) {
  let failure = '';
  /** @type {Calls} */
  const calls = {
    open: () => carrier.open(),
    lock: (folder) => carrier.lock(text(folder)),
    flash_open: (file, path, memory, size) => carrier.openFlash(file, text(path), view(memory, size)),
    flash_write: (file, offset, data, size) => carrier.writeFlash(file, offset, view(data, size)),
    flash_sync: (file) => carrier.syncFlash(file),
    listen: (handle, address, port) => carrier.listen(handle, dotted(address), port),
    udp_open: (handle, address, port) => carrier.openUdp(handle, dotted(address), port),
    udp_send: (handle, address, port, data, size) => carrier.sendUdp(handle, dotted(address), port, bytes(data, size)),
    line_open: (handle, path) => carrier.openLine(handle, text(path)),
    line_format: (handle, baudRate, dataBits, parity, stopBits, hasHandshake) =>
      carrier.setLineFormat(handle, {
        baudRate,
        dataBits: /** @type {5 | 6 | 7 | 8} */ (dataBits),
        parity: PARITIES[parity],
        stopBits: stopBits === 2 ? 2 : 1,
        rtscts: Boolean(hasHandshake),
      }),
    line_break: (handle, active) => carrier.setLineBreak(handle, Boolean(active)),
  };
  for (const [name, call] of Object.entries(calls)) {
    calls[name] = (...values) => {
      try {
        return call(...values) ?? 0;
      } catch (error) {
        failure = /** @type {Error} */ (error).message;
        return FAILED;
      }
    };
  }
  return { ...calls, failure: (address, room) => view(address, room).fill(0).set(toBytes(failure).subarray(0, room - 1)) };
}

/** @param {Carrier} carrier @param {Dsc} dsc @returns {Calls} */
const otherCalls = (carrier, { text, bytes, view }) => ({
  close_all: () => carrier.closeAll(),
  own_address: () => undotted(carrier.ownAddress()),
  own_mask: (address) => undotted(carrier.ownMask(dotted(address))),
  accept: (handle, keepaliveSeconds) => carrier.accept(handle, keepaliveSeconds),
  connect: (handle, host, port, keepaliveSeconds) => carrier.connect(handle, text(host), port, keepaliveSeconds),
  udp_taken: (handle, count) => carrier.udpTaken(handle, count),
  want: (handle) => carrier.want(handle),
  write: (handle, data, size) => carrier.write(handle, bytes(data, size)),
  end: (handle) => carrier.end(handle),
  close: (handle) => carrier.close(handle),
  serve_http: (handle, rules) => carrier.serveHttp(handle, JSON.parse(text(rules))),
  respond: (handle, status, headers, headersSize, body, size) =>
    carrier.respond(handle, status, textsOf(view(headers, headersSize)), bytes(body, size)),
  look_up: (handle, question) => carrier.lookUp(handle, JSON.parse(text(question))),
  send_mail: (handle, envelope, data, size) => carrier.sendMail(handle, JSON.parse(text(envelope)), bytes(data, size)),
});

/** Gives what the loader takes as its extra imports. @param {Carrier} carrier */
export const boardImports = (carrier) => (/** @type {Dsc} */ dsc) => ({
  board: { ...eventCalls(carrier, dsc), ...callsThatMayFail(carrier, dsc), ...otherCalls(carrier, dsc) },
});
