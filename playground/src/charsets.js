// Turns what a server sent into text, by the rules that a browser would use for it.

/** Browsers look this far into a file for a declaration of its encoding. */
const DECLARATION_REACH = 1024;

/** @param {string | undefined} label */
function decoderFor(label) {
  try {
    return label ? new TextDecoder(label) : null;
  } catch {
    return null;
  }
}

/**
 * Uses the header's charset, or else the one that the text declares, or else `fallback`.
 * @param {Uint8Array} body @param {string} contentType @param {string} fallback
 */
export function decodeBody(body, contentType, fallback) {
  const opening = new TextDecoder('windows-1252').decode(body.subarray(0, DECLARATION_REACH));
  const decoder =
    decoderFor(/charset=([\w-]+)/i.exec(contentType)?.[1]) ??
    decoderFor(/(?:<meta[^>]+charset\s*=|^@charset)\s*["']?([\w-]+)/i.exec(opening)?.[1]) ??
    new TextDecoder(fallback);
  return { text: decoder.decode(body), charset: decoder.encoding };
}
