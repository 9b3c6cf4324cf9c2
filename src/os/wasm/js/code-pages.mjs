// Reads a character of a Windows code page, mending where TextDecoder differs from the native build.

const KOREAN = 949;
/** @type {Record<number, string>} */
const LABELS = { 932: 'shift_jis', 936: 'gbk', [KOREAN]: 'euc-kr', 950: 'big5' };
/** @type {Record<string, string | undefined>} By code page and bytes. Empty text is no character. */
const EXCEPTIONS = { '1253:170': '', '949:162,230': '€', '949:162,231': '®' };

/** @param {number} first @param {number} last */
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** @type {Map<string, string> | undefined} */
let addedSyllables;

// Node.js knows only EUC-KR. Windows gives the other Hangul syllables, in order, the pairs below those.
function listAddedSyllables() {
  const rows = range(0xb0, 0xc8).flatMap((lead) => range(0xa1, 0xfe).flatMap((trail) => [lead, trail]));
  const known = new Set(new TextDecoder(LABELS[KOREAN]).decode(Uint8Array.from(rows)));
  const trails = [...range(0x41, 0x5a), ...range(0x61, 0x7a), ...range(0x81, 0xfe)];
  const pairs = range(0x81, 0xc6).flatMap((lead) =>
    trails.filter((trail) => lead <= 0xa0 || trail <= 0xa0).map((trail) => `${lead},${trail}`),
  );
  const syllables = range(0xac00, 0xd7a3).map((code) => String.fromCharCode(code));
  return new Map(syllables.filter((each) => !known.has(each)).map((each, index) => [pairs[index], each]));
}

/** Throws, or gives empty text, if there is no such character. @param {number} codePage @param {Uint8Array} bytes */
export function decodeCharacter(codePage, bytes) {
  const added = codePage === KOREAN ? (addedSyllables ??= listAddedSyllables()).get(bytes.join()) : undefined;
  return (
    added ??
    EXCEPTIONS[`${codePage}:${bytes.join()}`] ??
    new TextDecoder(LABELS[codePage] ?? `windows-${codePage}`, { fatal: true }).decode(bytes)
  );
}
