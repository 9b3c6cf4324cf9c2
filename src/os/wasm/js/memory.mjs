// Moves bytes and text between JavaScript and the module's memory.

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

/** @param {string | Uint8Array} data */
export const toBytes = (data) => (typeof data === 'string' ? encoder.encode(data) : data);
/** @param {Uint8Array} bytes */
export const toText = (bytes) => decoder.decode(bytes);

/** @param {Uint8Array[]} parts */
export function joinBytes(parts) {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((offset, part) => (whole.set(part, offset), offset + part.length), 0);
  return whole;
}

/** @param {import('./dsc.mjs').Exports} exports */
export function memoryAccess(exports) {
  const buffer = () => /** @type {WebAssembly.Memory} */ (/** @type {unknown} */ (exports.memory)).buffer;
  /**
   * The memory itself, which is good only until the next call into the module.
   * @param {number} address @param {number} size
   */
  const view = (address, size) => new Uint8Array(buffer(), address, size);
  return {
    view,
    /** For numbers, all of which are little-endian. It lasts as long as a view. */
    numbers: () => new DataView(buffer()),
    /** A copy. @param {number} address @param {number} size */
    bytes: (address, size) => view(address, size).slice(),
    /** An array of sizes or addresses. @param {number} address @param {number} count */
    sizes: (address, count) => [...new Uint32Array(buffer(), address, count)],
    /** Without a size, it ends at a zero byte. @param {number} address @param {number} [size] */
    text: (address, size) =>
      toText(view(address, size ?? new Uint8Array(buffer(), address).indexOf(0))),
    /**
     * Gives the address of a copy with a zero byte after it, for `exports.free` to take back.
     * @param {string | Uint8Array} data
     * @returns {number}
     */
    copyIn(data) {
      const bytes = toBytes(data);
      const address = exports.malloc(bytes.length + 1);
      if (!address) throw new RangeError('there is not enough memory');
      view(address, bytes.length + 1).fill(0, bytes.length).set(bytes);
      return address;
    },
  };
}
