// Makes an HTTP request on the main thread.
import { joinBytes } from '../memory.mjs';
import { loadModule } from './system.mjs';

/**
 * With no agent, there is no kept connection on which a request might be lost or sent again.
 * @param {import('../system.js').WebRequest} request
 * @returns {Promise<import('../system.js').WebReply>}
 */
export function webGet({ host, port, target, cookie, timeoutSeconds, limit }) {
  /** @type {typeof import('node:http')} */
  const http = loadModule('node:http');
  const options = {
    host: host.replace(/^\[|\]$/g, ''),
    port,
    path: target,
    headers: { Host: host, ...(cookie ? { Cookie: cookie } : {}) },
    agent: false,
    timeout: 1000 * timeoutSeconds,
    // The native build also takes lines that end with a bare line feed.
    insecureHTTPParser: true,
  };
  return new Promise((resolve, reject) => {
    const request = http.get(options, (reply) => {
      /** @type {Buffer[]} */
      const parts = [];
      let size = 0;
      reply.on('data', (part) => {
        parts.push(part);
        size += part.length;
        if (size > limit) request.destroy(new Error('the reply is too large'));
      });
      reply.on('error', reject).on('end', () => {
        const setCookie = reply.headers['set-cookie']?.[0];
        resolve({ status: Number(reply.statusCode), setCookie, body: joinBytes(parts) });
      });
    });
    request.on('error', reject).on('timeout', () => request.destroy(new Error('no reply came')));
  });
}
