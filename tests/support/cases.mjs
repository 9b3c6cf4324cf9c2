// The programs under tests/language, each of which states its result in comments:
//   ; board: NAME            the board to build for, if not a dS2824
//   ; for: DURATION          how long to run, if not until no thread can run again
//   ; expect NAME = JSON     the value of a global or port at the end
//   CODE  ; error: TEXT      an error on this line holds TEXT, and there is none on unmarked lines
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './dsc.mjs';

function readCase(file) {
  const text = fs.readFileSync(file, 'utf8');
  const heading = (key) => new RegExp(`^; ${key}: (\\S+)`, 'm').exec(text)?.[1];
  const expected = [...text.matchAll(/^; expect (\w+) = (.*)/gm)].map(([, name, json]) => [name, JSON.parse(json)]);
  const errors = text.split('\n').map((line, index) => ({ line: index + 1, text: /; error: (.*)/.exec(line)?.[1].trim() }));
  return {
    file,
    name: path.basename(file, '.dsi'),
    board: heading('board') ?? 'dS2824',
    duration: heading('for'),
    expected: Object.fromEntries(expected),
    errors: errors.filter((error) => error.text),
  };
}

// `kind` is 'run' or 'reject'.
export function languageCases(kind) {
  const folder = path.join(ROOT, 'tests/language', kind);
  return fs.readdirSync(folder).filter((name) => name.endsWith('.dsi')).sort().map((name) => readCase(path.join(folder, name)));
}
