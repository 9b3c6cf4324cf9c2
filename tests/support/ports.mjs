// Ports that stay a test's own while nothing listens on them: before a server starts, or between its runs.
import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import net from 'node:net';
import { defer, eventually } from './dsc.mjs';

// By default, Linux gives lower ones to connections and to whoever binds port 0.
const [FIRST, LAST] = [61000, 65535];

async function listening(...address) {
  const server = net.createServer().listen(...address).unref();
  await once(server, 'listening');
  return server;
}

// An abstract socket of the port's name keeps other tests off it, in any process.
export const reservePort = (t) => eventually(async () => {
  const port = randomInt(FIRST, LAST + 1);
  const claim = await listening(`\0dsc-test-port-${port}`);
  defer(t, () => claim.close());
  await once((await listening(port, '127.0.0.1')).close(), 'close');
  return port;
}, 'a free port');
