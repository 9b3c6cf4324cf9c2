// Turns a socket or a serial port into events, and hands bytes over only as the board asks for them.
import { wordsOf } from './words.mjs';

const HELD_LIMIT = 8; // Chunks that are read ahead, so that a reset does not lose what came before it.

/** @typedef {import('../carrier.js').BoardEvent} BoardEvent */
/** @typedef {(event: BoardEvent) => void} Tell */
/** @typedef {ReturnType<typeof channelFor>} Channel */

/** @param {number} handle @param {Tell} tell */
export function channelFor(handle, tell) {
  /** @type {import('node:stream').Duplex | undefined} */
  let stream;
  /** @type {BoardEvent[]} */
  const arrived = [];
  /** @type {Uint8Array[]} */
  const unsent = [];
  let isWanted = false;

  function handOver() {
    while (isWanted && arrived.length) {
      const event = /** @type {BoardEvent} */ (arrived.shift());
      isWanted = event.kind !== 'bytes';
      tell(event);
    }
    stream?.[arrived.length < HELD_LIMIT ? 'resume' : 'pause']();
  }

  /** @param {Omit<BoardEvent, 'handle'>} event */
  function arrive(event) {
    arrived.push({ ...event, handle });
    handOver();
  }

  /** @param {Uint8Array} bytes */
  function write(bytes) {
    if (!stream) return void unsent.push(bytes);
    stream.write(bytes, (failure) =>
      tell(failure ? { kind: 'writeFailed', handle, texts: [wordsOf(failure)] } : { kind: 'sent', handle, number: bytes.length }),
    );
  }

  /** @param {unknown} failure */
  const fail = (failure) => arrive({ kind: 'readFailed', texts: [wordsOf(failure)] });

  return {
    write,
    fail,
    end: () => void stream?.end(),
    want() {
      isWanted = true;
      handOver();
    },
    /** Until this, and after it is given nothing, writes are kept. @param {import('node:stream').Duplex | undefined} given */
    attach(given) {
      stream = given;
      // A copy, since a Buffer may be part of a larger block, all of which a message would carry.
      stream?.on('data', (chunk) => arrive({ kind: 'bytes', bytes: new Uint8Array(chunk) }));
      stream?.on('end', () => arrive({ kind: 'ended' })).on('error', fail);
      unsent.splice(0).forEach(write);
    },
  };
}
