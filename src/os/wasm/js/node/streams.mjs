// Keeps Node.js streams under numbers on the main thread, and moves their bytes for the worker.
import { fail } from '../host.mjs';

/** Lower numbers are descriptors, which the worker uses by itself. */
export const FIRST_KEPT_STREAM = 1 << 20;
const FLUSH_LIMIT_MS = 1000;

/**
 * @typedef {object} Ends
 * @property {import('node:stream').Readable} input
 * @property {import('node:stream').Writable} [output]
 * @property {() => unknown} [onWrite]
 * @property {() => unknown} close It may be asynchronous, and may fail.
 */
/** @typedef {Ends & { hasEnded: boolean, unwritten: number, failure?: Error }} Entry */

export function streamTable() {
  /** @type {Map<number, Entry>} */
  const entries = new Map();
  /** @type {Set<(isInterrupted?: boolean) => void>} */
  const waiters = new Set();
  let nextHandle = FIRST_KEPT_STREAM;
  const wake = () => waiters.forEach((waiter) => waiter());

  /** @param {() => unknown} isReady @param {number} timeoutMs @returns {Promise<void>} */
  const until = (isReady, timeoutMs) =>
    new Promise((resolve) => {
      if (isReady() || timeoutMs === 0) return resolve();
      const timer = timeoutMs < 0 ? undefined : setTimeout(look, timeoutMs, true);
      function look(isOver = false) {
        if (!isOver && !isReady()) return;
        clearTimeout(timer);
        waiters.delete(look);
        resolve();
      }
      waiters.add(look);
    });

  /** @param {Ends} ends */
  function add(ends, handle = nextHandle++) {
    /** @type {Entry} */
    const entry = { ...ends, hasEnded: false, unwritten: 0 };
    const end = () => ((entry.hasEnded = true), wake());
    const noteFailure = (/** @type {Error} */ failure) => ((entry.failure ??= failure), wake());
    ends.input.on('readable', wake).on('end', end).on('close', end);
    ends.input.on('error', (failure) => (noteFailure(failure), end()));
    ends.output?.on('error', noteFailure);
    entries.set(handle, entry);
    return handle;
  }

  /** @param {number} handle */
  function find(handle) {
    if (handle === 0 && !entries.has(0)) add({ input: process.stdin, close() {} }, 0);
    return entries.get(handle) ?? fail('EBADF');
  }

  /** @param {Entry} entry */
  const flush = (entry) => until(() => !entry.unwritten || entry.failure, FLUSH_LIMIT_MS);

  return {
    /** Gives the number under which the module can use the stream. */
    add,
    isAnyOpen: () => [...entries.keys()].some((handle) => handle >= FIRST_KEPT_STREAM),
    interrupt: () => waiters.forEach((waiter) => waiter(true)),
    flushAll: () => Promise.all([...entries.values()].map(flush)),
    /** @param {number} handle @param {number} size @param {number} timeoutMs */
    async read(handle, size, timeoutMs) {
      const entry = find(handle);
      const { input } = entry;
      /** @type {Buffer | null} */
      let got = null;
      await until(() => (got ??= input.read(Math.min(size, input.readableLength) || undefined)) || entry.hasEnded, timeoutMs);
      if (!got && entry.hasEnded && entry.failure) throw entry.failure;
      // The copy leaves behind the pool that a Buffer is part of.
      return got || !entry.hasEnded ? new Uint8Array(got ?? []) : null;
    },
    /** @param {number} handle @param {Uint8Array} bytes @param {number} timeoutMs */
    async write(handle, bytes, timeoutMs) {
      const entry = find(handle);
      const output = entry.output ?? fail('EBADF');
      const hasRoom = () => entry.unwritten < output.writableHighWaterMark;
      await until(() => hasRoom() || entry.failure || entry.hasEnded, timeoutMs);
      if (entry.failure) throw entry.failure;
      if (entry.hasEnded) fail('EPIPE');
      if (!hasRoom()) return 0;
      entry.onWrite?.();
      entry.unwritten += bytes.length;
      output.write(bytes, () => ((entry.unwritten -= bytes.length), wake()));
      return bytes.length;
    },
    /** @param {number} handle */
    async close(handle) {
      const entry = find(handle);
      await flush(entry);
      entries.delete(handle);
      await entry.close();
    },
  };
}
