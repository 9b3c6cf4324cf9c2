// Runs many small cases of the dScript library in one program, and makes seeded random ones.
import assert from 'node:assert/strict';
import { dscOk } from './dsc.mjs';
import { projectWith } from './libraries.mjs';

// A dScript expression for any text or bytes.
export function literal(text) {
  const parts = Buffer.from(text).toString('latin1').match(/[ !#-~]+|[^]/g) ?? [''];
  return parts.map((part) => (/^[ !#-~]*$/.test(part) ? `"${part}"` : `{c} ${part.charCodeAt(0)}`)).join(' ~ ');
}

const PRINTING = `
  function Say(string text)
      int32 i
      i = 0
      do while text[i]
          console.Write({h02} text[i])
          i += 1
      loop
      console.Write(",")
  endfunction`;

// Runs each case's statements on a virtual board. Gives, for each, the texts that it passed to Say.
export async function runCases(t, names, declarations, cases) {
  const routines = cases.map((code, i) => `function Case${i}()\n${code}\nconsole.Write({c} 10)\nendfunction`);
  const main = ['thread main(const)', ...cases.map((_, i) => `Case${i}()`), 'endthread'];
  const folder = projectWith(t, names, [PRINTING, declarations, ...routines, ...main].join('\n'));
  const { stderr } = await dscOk(['run', folder, '--virtual', '--for', '1h', '-Wno-all']);
  const lines = stderr.split('\n').slice(0, -1);
  assert.equal(lines.length, cases.length, stderr.slice(-500));
  return lines.map((line) => line.split(',').slice(0, -1).map((hex) => Buffer.from(hex, 'hex').toString()));
}

// LIBRARY_SEED tries other cases than the usual ones.
export function seeded(seed = Number(process.env.LIBRARY_SEED ?? 1)) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  const bits = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    return (state ^= state << 5);
  };
  const below = (limit) => (bits() >>> 0) % limit;
  return {
    below,
    integer: () => bits() >> below(32),
    pick: (choices) => choices[below(choices.length)],
    list: (most, make) => Array.from({ length: below(most + 1) }, make),
  };
}
