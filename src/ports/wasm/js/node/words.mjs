// Puts Node.js's failures into the words that a C library uses.
import { getSystemErrorMap } from 'node:util';

/** @type {Record<string, string>} */
const OTHER_WORDS = {
  ENOTFOUND: 'Name or service not known',
  EAI_AGAIN: 'Temporary failure in name resolution',
  ENOTTY: 'it is not a serial device',
  EBUSY: 'another program is using it',
};

/** @param {unknown} thrown */
export function wordsOf(thrown) {
  const { code = '', message } = /** @type {NodeJS.ErrnoException} */ (thrown);
  const words = [...getSystemErrorMap().values()].find(([name]) => name === code)?.[1];
  return OTHER_WORDS[code] ?? (words ? words[0].toUpperCase() + words.slice(1) : message);
}
