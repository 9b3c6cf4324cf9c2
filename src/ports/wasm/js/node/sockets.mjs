// Listening sockets, TCP connections and serial lines, by their handles.
import { once } from 'node:events';
import { openSerial } from '../../../../os/wasm/js/node/serial.mjs';
import { loadModule } from '../../../../os/wasm/js/node/system.mjs';
import { newHandle } from '../events.mjs';
import { httpServer } from './http.mjs';
import { wordsOf } from './words.mjs';

/** @typedef {import('node:net').Socket} Socket */
/** @typedef {import('../carrier.js').LineFormat} LineFormat */
/** @typedef {import('serialport').SerialPort} SerialPort */
/**
 * @typedef {object} Handles
 * @property {import('./channel.mjs').Tell} tell
 * @property {(handle: number) => import('./channel.mjs').Channel} channel It is made when first named.
 * @property {Map<number, () => unknown>} closers
 */

/** @returns {typeof import('node:net')} */
const net = () => loadModule('node:net');

/** @param {Handles} handles */
export function serverCalls({ tell, channel, closers }) {
  /** @type {Map<number, { listener: number, socket: Socket }>} */
  const newcomers = new Map();
  /** @type {Map<number, ReturnType<typeof httpServer>>} */
  const websites = new Map();
  /** @type {import('./http.mjs').Responses} */
  const responses = new Map();

  /** @param {number} listener @param {Socket} socket */
  function onConnection(listener, socket) {
    socket.on('error', () => {}); // Whoever takes the socket hears of later ones.
    if (websites.has(listener)) return websites.get(listener)?.take(socket);
    const number = newHandle();
    newcomers.set(number, { listener, socket });
    closers.set(number, () => (newcomers.delete(number), socket.destroy()));
    tell({ kind: 'newcomer', handle: listener, number, address: socket.remoteAddress });
  }

  return {
    /** @param {number} handle @param {string} host @param {number} port */
    async listen(handle, host, port) {
      const server = net().createServer({ allowHalfOpen: true, pauseOnConnect: true }, (socket) => onConnection(handle, socket));
      await once(server.listen({ host, port }), 'listening');
      server.on('error', () => {}); // One connection could not be accepted, and the next may be.
      closers.set(handle, () => (server.close(), websites.get(handle)?.close(), websites.delete(handle)));
      return /** @type {import('node:net').AddressInfo} */ (server.address()).port;
    },
    /** @param {number} handle @param {number} keepaliveSeconds */
    accept(handle, keepaliveSeconds) {
      const socket = newcomers.get(handle)?.socket;
      newcomers.delete(handle);
      channel(handle).attach(socket?.setNoDelay().setKeepAlive(true, 1000 * keepaliveSeconds));
    },
    /** @param {number} handle @param {import('../carrier.js').HttpRules} rules */
    serveHttp(handle, rules) {
      if (!websites.has(handle)) websites.set(handle, httpServer(handle, rules, responses, tell));
      for (const [number, { listener, socket }] of newcomers) {
        if (listener !== handle) continue;
        newcomers.delete(number);
        closers.delete(number);
        onConnection(handle, socket);
      }
    },
    /** @param {number} handle @param {number} status @param {string[]} headers @param {Uint8Array} body */
    respond(handle, status, headers, body) {
      const response = responses.get(handle);
      const done = () => tell({ kind: 'replied', handle });
      if (response) response.on('close', done).writeHead(status, headers).end(body);
      else done();
    },
    /** @param {number} handle */
    dropExchange: (handle) => void responses.get(handle)?.destroy(),
  };
}

/** @param {Handles} handles */
export const clientCalls = ({ tell, channel, closers }) => ({
  /** @param {number} handle @param {string} host @param {number} port @param {number} keepaliveSeconds */
  connect(handle, host, port, keepaliveSeconds) {
    const probing = { keepAlive: true, keepAliveInitialDelay: 1000 * keepaliveSeconds };
    const socket = net().connect({ host, port, allowHalfOpen: true, noDelay: true, ...probing });
    const onFailure = (/** @type {Error} */ failure) => tell({ kind: 'writeFailed', handle, texts: [wordsOf(failure)] });
    closers.set(handle, () => socket.destroy());
    socket.on('error', onFailure).on('connect', () => {
      tell({ kind: 'connected', handle });
      channel(handle).attach(socket.off('error', onFailure));
    });
  },
});

const FRAMING = /** @type {const} */ (['dataBits', 'parity', 'stopBits', 'rtscts']);

/** Waits for a call of serialport. @param {(done: (failure?: Error | null) => void) => void} call @returns {Promise<void>} */
const settled = (call) => new Promise((resolve, reject) => call((failure) => (failure ? reject(failure) : resolve())));

/** @param {Handles} handles */
export function lineCalls({ channel, closers }) {
  /** @type {Map<number, { path: string, port: SerialPort, format: LineFormat }>} */
  const lines = new Map();
  const lineWith = (/** @type {number} */ handle) => /** @type {NonNullable<ReturnType<typeof lines.get>>} */ (lines.get(handle));

  /** @param {number} handle @param {string} path @param {LineFormat} format */
  async function openLine(handle, path, format = { baudRate: 115200, dataBits: 8, parity: 'none', stopBits: 1, rtscts: false }) {
    const { input, close } = await openSerial(path, format);
    const port = /** @type {SerialPort} */ (input);
    port.on('close', (failure) => failure && channel(handle).fail(failure));
    lines.set(handle, { path, port, format });
    closers.set(handle, close);
    channel(handle).attach(port);
  }

  return {
    openLine,
    /** serialport can change nothing but the rate of a port that is open. @param {number} handle @param {LineFormat} format */
    async setLineFormat(handle, format) {
      const line = lineWith(handle);
      const { path, port, format: old } = line;
      if (FRAMING.every((key) => format[key] === old[key])) {
        if (format.baudRate !== old.baudRate) await settled((done) => port.update(format, done));
        line.format = format;
        return;
      }
      channel(handle).attach(undefined);
      await settled((done) => port.drain(done));
      await settled((done) => port.close(done));
      try {
        await openLine(handle, path, format);
      } catch (thrown) {
        await openLine(handle, path, old).catch(channel(handle).fail);
        throw thrown;
      }
    },
    /** @param {number} handle @param {boolean} active */
    setLineBreak: (handle, active) => settled((done) => lineWith(handle).port.set({ brk: active }, done)),
  };
}
