// Compression and cryptography that return at once, in a browser as in Node.js.
import { cbc } from '@noble/ciphers/aes';
import { hmac } from '@noble/hashes/hmac';
import { sha256 } from '@noble/hashes/sha2';
import * as pako from 'pako';
import { joinBytes } from './memory.mjs';

const USUAL_LEVEL = 6;
const DEFLATED = 8;
const USUAL_MEMORY = 8;
const RANDOM_STEP = 65536;

/** @param {pako.ZStream} stream @param {Uint8Array} input @param {Uint8Array} output */
function aim(stream, input, output) {
  Object.assign(stream, { input, next_in: 0, avail_in: input.length });
  Object.assign(stream, { output, next_out: 0, avail_out: output.length });
}

/**
 * Node.js has a zlib that gives other bytes, and so has pako without its legacy hash.
 * @param {number} windowBits @param {Uint8Array} plain @param {number[]} restarts
 */
export function deflate(windowBits, plain, restarts) {
  const stream = new pako.ZStream();
  pako.zlibDeflateInit2(stream, USUAL_LEVEL, DEFLATED, windowBits, USUAL_MEMORY, pako.Z_DEFAULT_STRATEGY, true);
  const parts = [...restarts, plain.length].map((end, index) => {
    const input = plain.subarray(restarts[index - 1] ?? 0, end);
    // This is more than the worst case, so one call does it all.
    const output = new Uint8Array(input.length + (input.length >> 2) + 128);
    aim(stream, input, output);
    pako.zlibDeflate(stream, index < restarts.length ? pako.Z_FULL_FLUSH : pako.Z_FINISH);
    if (!stream.avail_out) throw new RangeError('the compressed bytes did not fit');
    return output.subarray(0, stream.next_out);
  });
  return joinBytes(parts);
}

/** @param {number} windowBits @param {Uint8Array} packed @param {Uint8Array} plain */
export function inflate(windowBits, packed, plain) {
  const stream = new pako.ZStream();
  pako.zlibInflateInit2(stream, windowBits);
  aim(stream, packed, plain);
  const isSound = pako.zlibInflate(stream, pako.Z_SYNC_FLUSH) === pako.Z_STREAM_END;
  return { isSound, size: stream.next_out };
}

/** @param {Uint8Array<ArrayBuffer>} bytes */
export function fillAtRandom(bytes) {
  for (let at = 0; at < bytes.length; at += RANDOM_STEP)
    crypto.getRandomValues(bytes.subarray(at, at + RANDOM_STEP));
}

/** @param {boolean} encrypts @param {Uint8Array} key @param {Uint8Array} iv @param {Uint8Array} data */
export function aes(encrypts, key, iv, data) {
  const cipher = cbc(key, iv, { disablePadding: true });
  return encrypts ? cipher.encrypt(data) : cipher.decrypt(data);
}

/** @param {Uint8Array} key @param {Uint8Array} message */
export const hmacSha256 = (key, message) => hmac(sha256, key, message);
