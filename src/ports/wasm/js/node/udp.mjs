// UDP sockets, by their handles.
import { once } from 'node:events';
import { loadModule } from '../../../../os/wasm/js/node/system.mjs';
import { DATAGRAM_FOLLOWS_LOSS } from '../events.mjs';

const AHEAD_LIMIT = 512; // Datagrams that the board has yet to deal with. A flood must not fill memory.

/** @typedef {{socket: import('node:dgram').Socket, ahead: number, hasLost: boolean}} Mailbox */

/** @param {import('./sockets.mjs').Handles} handles */
export function udpCalls({ tell, closers }) {
  /** @type {Map<number, Mailbox>} */
  const mailboxes = new Map();
  const mailboxWith = (/** @type {number} */ handle) => /** @type {Mailbox} */ (mailboxes.get(handle));

  /** @param {number} handle @param {Buffer} message @param {import('node:dgram').RemoteInfo} sender */
  function onMessage(handle, message, { address, port }) {
    const mailbox = mailboxWith(handle);
    const number = port + (mailbox.hasLost ? DATAGRAM_FOLLOWS_LOSS : 0);
    mailbox.hasLost = mailbox.ahead >= AHEAD_LIMIT;
    if (mailbox.hasLost) return;
    mailbox.ahead++;
    tell({ kind: 'datagram', handle, number, address, bytes: new Uint8Array(message) });
  }

  return {
    /** @param {number} handle @param {string} address @param {number} port */
    async openUdp(handle, address, port) {
      /** @type {typeof import('node:dgram')} */
      const dgram = loadModule('node:dgram');
      const socket = dgram.createSocket('udp4');
      try {
        await once(socket.bind(port, address), 'listening');
        socket.setBroadcast(true);
      } catch (thrown) {
        socket.close();
        throw thrown;
      }
      mailboxes.set(handle, { socket, ahead: 0, hasLost: false });
      closers.set(handle, () => (socket.close(), mailboxes.delete(handle)));
      socket.on('error', () => {}); // One datagram could not be read, and the next may be.
      socket.on('message', (message, sender) => onMessage(handle, message, sender));
    },
    /** @param {number} handle @param {string} address @param {number} port @param {Uint8Array} bytes @returns {Promise<void>} */
    sendUdp: (handle, address, port, bytes) =>
      new Promise((resolve, reject) => {
        mailboxWith(handle).socket.send(bytes, port, address, (failure) => (failure ? reject(failure) : resolve()));
      }),
    /** @param {number} handle @param {number} count */
    udpTaken: (handle, count) => void (mailboxWith(handle).ahead -= count),
  };
}
