// A file's bytes as text for the editor, and back. An edit keeps the encoding and each line's own end.

/** @typedef {'UTF-8' | 'UTF-16LE' | 'UTF-16BE' | 'UTF-32LE' | 'UTF-32BE' | 'Windows-1252'} Charset */

/** The UTF-32 marks go first, because one of them starts like a UTF-16 mark. @type {Charset[]} */
const MARKED = ['UTF-32LE', 'UTF-32BE', 'UTF-16LE', 'UTF-16BE', 'UTF-8'];
const MARK = '\uFEFF';
const LINE_END = /\r\n|\r|\n/g;
/** @type {Record<string, string>} */
const END_NAMES = { '\r\n': 'CRLF', '\r': 'CR', '\n': 'LF' };
/** The character for each byte. No two are alike, so any bytes read this way are written back unchanged. */
const WINDOWS_1252 = new TextDecoder('windows-1252').decode(Uint8Array.from({ length: 256 }, (_, byte) => byte));

/** Gives null if the charset lacks one of the characters. @param {string} text @param {Charset} charset */
function encode(text, charset) {
  if (charset === 'UTF-8') return new TextEncoder().encode(text);
  if (charset === 'Windows-1252') {
    const bytes = text.split('').map((character) => WINDOWS_1252.indexOf(character));
    return bytes.includes(-1) ? null : Uint8Array.from(bytes);
  }
  const isWide = charset.startsWith('UTF-32');
  const units = isWide ? [...text] : text.split('');
  const size = isWide ? 4 : 2;
  const view = new DataView(new ArrayBuffer(units.length * size));
  units.forEach((unit, i) => view[isWide ? 'setUint32' : 'setUint16'](i * size, unit.codePointAt(0) ?? 0, charset.endsWith('LE')));
  return new Uint8Array(view.buffer);
}

/** Gives null if the bytes are not in the charset. @param {Uint8Array} bytes @param {Charset} charset */
function decode(bytes, charset) {
  try {
    if (!charset.startsWith('UTF-32')) return new TextDecoder(charset, { fatal: true, ignoreBOM: true }).decode(bytes);
    const view = new DataView(bytes.slice().buffer);
    return Array.from({ length: Math.ceil(bytes.length / 4) }, (_, i) => String.fromCodePoint(view.getUint32(4 * i, charset.endsWith('LE')))).join('');
  } catch {
    return null;
  }
}

/** The charsets to try, by the rules of dsc's own `encoding_detect`. @param {Uint8Array} bytes @returns {Charset[]} */
function likelyCharsets(bytes) {
  const marked = MARKED.find((charset) => encode(MARK, charset)?.every((byte, i) => bytes[i] === byte));
  if (marked && marked !== 'UTF-8') return [marked];
  if (bytes.length >= 2 && !bytes[0] !== !bytes[1]) return [bytes[0] ? 'UTF-16LE' : 'UTF-16BE'];
  return ['UTF-8', 'Windows-1252'];
}

export class TextFile {
  #mark;
  #ends;
  #usualEnd;

  /** Gives null for what is not text. @param {Uint8Array} bytes */
  static from(bytes) {
    for (const charset of likelyCharsets(bytes)) {
      const saved = decode(bytes, charset);
      if (saved !== null) return saved.includes('\0') ? null : new TextFile(saved, charset);
    }
    return null;
  }

  /** @param {string} saved @param {Charset} charset */
  constructor(saved, charset) {
    this.charset = charset;
    this.#mark = saved.startsWith(MARK) ? MARK : '';
    this.#ends = [...(saved.match(LINE_END) ?? [])];
    this.#usualEnd = this.#ends[0] ?? '\n';
    /** With every line ending in LF. */
    this.text = saved.slice(this.#mark.length).replace(LINE_END, '\n');
  }

  get format() {
    return `${this.charset}, ${new Set(this.#ends).size > 1 ? 'mixed line ends' : END_NAMES[this.#usualEnd]}`;
  }

  /** @param {number} line From 0. @param {number} removed @param {number} added */
  replaceLineEnds(line, removed, added) {
    this.#ends = this.#ends.slice(0, line).concat(Array(added).fill(this.#usualEnd), this.#ends.slice(line + removed));
  }

  /** The file becomes UTF-8 if its own charset cannot hold the text. */
  toBytes() {
    // An empty line that ends in LF would otherwise join a CR before it, and be lost.
    const endAfter = (/** @type {string} */ line, /** @type {number} */ i) =>
      !line && this.#ends[i - 1] === '\r' && this.#ends[i] === '\n' ? '\r\n' : (this.#ends[i] ?? '');
    const saved = this.#mark + this.text.split('\n').map((line, i) => line + endAfter(line, i)).join('');
    const bytes = encode(saved, this.charset);
    if (!bytes) this.charset = 'UTF-8';
    return bytes ?? new TextEncoder().encode(saved);
  }
}
