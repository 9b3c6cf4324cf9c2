// Chooses a file's colours. dScript's come from the grammar that VS Code uses, so the two cannot differ.
import { css } from '@codemirror/lang-css';
import { html } from '@codemirror/lang-html';
import { javascript } from '@codemirror/lang-javascript';
import { StreamLanguage } from '@codemirror/language';
import grammar from '../../editors/vscode/dscript.tmLanguage.json';
import { isSource } from './project.js';

/** CodeMirror's tag for each start of a TextMate scope. The first that fits is taken. */
const TAGS = Object.entries({
  comment: 'comment',
  string: 'string',
  'constant.numeric': 'number',
  constant: 'atom',
  'keyword.operator.word': 'keyword',
  'keyword.operator': 'operator',
  keyword: 'keyword',
  'storage.type.function': 'keyword',
  storage: 'propertyName',
  support: 'className',
  entity: 'variableName.function',
});

const rules = grammar.patterns.map(({ name, match }) => ({
  pattern: new RegExp(match.replace('(?i)', ''), match.startsWith('(?i)') ? 'iy' : 'y'),
  tag: TAGS.find(([scope]) => name.startsWith(scope))?.[1] ?? null,
}));

const dscript = StreamLanguage.define({
  name: 'dscript',
  languageData: { commentTokens: { line: ';' } },
  token(stream) {
    for (const { pattern, tag } of rules) {
      pattern.lastIndex = stream.pos;
      if (!pattern.test(stream.string)) continue;
      stream.pos = pattern.lastIndex;
      return tag;
    }
    if (!stream.eatWhile(/\w/)) stream.next();
    return null;
  },
});

/** @param {string} path */
export function languageOf(path) {
  if (isSource(path)) return dscript;
  if (/\.(html?|svg|xml)$/i.test(path)) return html();
  if (/\.css$/i.test(path)) return css();
  return /\.(js|json|dsj)$/i.test(path) ? javascript() : [];
}
