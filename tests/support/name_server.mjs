// A DNS server on loopback.
import dgram from 'node:dgram';
import { once } from 'node:events';
import { defer } from './dsc.mjs';

// `addresses` gives the four bytes for the first label of each name that it knows. Returns its port.
export async function nameServer(t, addresses, { host = '127.0.0.1', port = 0 } = {}) {
  const server = dgram.createSocket('udp4').on('message', (query, peer) => {
    const address = addresses[query.toString('latin1', 13, 13 + query[12]).toLowerCase()];
    const reply = Buffer.concat([query, Buffer.from(address ? [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, ...address] : [])]);
    reply.writeUInt16BE(address ? 0x8180 : 0x8183, 2);
    reply.writeUInt16BE(address ? 1 : 0, 6);
    server.send(reply, peer.port, peer.address);
  });
  await once(server.bind(port, host), 'listening');
  defer(t, () => server.close());
  return server.address().port;
}
