// Has node:http parse the requests on a listener's connections, within the limits that C gives.
import { loadModule } from '../../../../os/wasm/js/node/system.mjs';
import { newHandle } from '../events.mjs';

const SWEEP_MS = 250;

/** @typedef {import('node:net').Socket} Socket */
/** @typedef {{ activeAt: number, exchanges: Set<number>, bytesServed: number }} Visitor */
/** @typedef {Map<number, import('node:http').ServerResponse>} Responses */

/** @param {import('../carrier.js').HttpRules} rules @param {import('./channel.mjs').Tell} tell */
function visitorTable(rules, tell) {
  /** @type {Map<Socket, Visitor>} */
  const visitors = new Map();

  /** A connection that is merely being kept alive is closed without a word. @param {Socket} socket @param {string} reply */
  function dismiss(socket, reply) {
    const { exchanges, bytesServed } = /** @type {Visitor} */ (visitors.get(socket));
    visitors.delete(socket);
    for (const handle of exchanges) tell({ kind: 'dismissed', handle });
    if (!exchanges.size && (!bytesServed || socket.bytesRead > bytesServed)) socket.write(reply);
    socket.destroy();
  }

  const sweeper = setInterval(() => {
    for (const [socket, { exchanges, activeAt }] of visitors)
      if (!exchanges.size && performance.now() - activeAt > 1000 * rules.idleSeconds) dismiss(socket, rules.tooSlow);
  }, SWEEP_MS);

  return {
    visitors,
    /** @param {Socket} socket */
    admit(socket) {
      if (visitors.size >= rules.connections) {
        const [[idlest]] = [...visitors].sort(
          ([, a], [, b]) => Math.sign(a.exchanges.size) - Math.sign(b.exchanges.size) || a.activeAt - b.activeAt,
        );
        dismiss(idlest, rules.tooMany);
      }
      visitors.set(socket, { activeAt: performance.now(), exchanges: new Set(), bytesServed: 0 });
      socket.on('close', () => visitors.delete(socket));
    },
    close() {
      clearInterval(sweeper);
      for (const socket of visitors.keys()) socket.destroySoon();
    },
  };
}

/** @param {import('node:http').IncomingMessage} request @param {number} limit @returns {Promise<Uint8Array | null>} Null if it is too long. */
const bodyOf = (request, limit) =>
  new Promise((resolve) => {
    let body = Buffer.alloc(0);
    if (Number(request.headers['content-length']) > limit) return resolve(null);
    request.on('data', (chunk) => {
      if (body.length <= limit) body = Buffer.concat([body, chunk]);
      if (body.length > limit) resolve(null);
    });
    request.on('end', () => resolve(new Uint8Array(body)));
  });

/**
 * @param {number} listener @param {import('../carrier.js').HttpRules} rules
 * @param {Responses} responses @param {import('./channel.mjs').Tell} tell
 */
export function httpServer(listener, rules, responses, tell) {
  const table = visitorTable(rules, tell);
  /** @type {import('node:http').Server} */
  const server = loadModule('node:http').createServer({
    maxHeaderSize: rules.headSize,
    requireHostHeader: false,
    keepAliveTimeout: 0,
  });
  // Without this, a client that closes its own half of the connection gets no reply.
  Object.assign(server, { httpAllowHalfOpen: true, maxHeadersCount: 0, timeout: 1000 * rules.stalledSeconds });

  server.on('request', async (request, response) => {
    const { socket, method = '', url = '', rawHeaders } = request;
    const bytes = await bodyOf(request, rules.bodySize);
    const visitor = table.visitors.get(socket);
    if (!bytes || !visitor) return void response.writeHead(413, { Connection: 'close' }).end();
    const handle = newHandle();
    visitor.exchanges.add(handle);
    visitor.bytesServed = socket.bytesRead;
    responses.set(handle, response);
    response.on('close', () => {
      responses.delete(handle);
      visitor.exchanges.delete(handle);
      visitor.activeAt = performance.now();
    });
    const texts = [method, url, ...rawHeaders, ''].map((text) => Uint8Array.from(text, (one) => one.charCodeAt(0)));
    tell({ kind: 'request', handle: listener, number: handle, address: socket.remoteAddress, texts, bytes });
  });

  return {
    /** @param {Socket} socket */
    take(socket) {
      table.admit(socket);
      server.emit('connection', socket.setNoDelay());
      socket.resume();
    },
    close: table.close,
  };
}
