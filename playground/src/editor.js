// The editor. Each file keeps its own cursor and undo history while another is shown.
import { autocompletion } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { bracketMatching, indentUnit } from '@codemirror/language';
import { lintGutter, setDiagnostics } from '@codemirror/lint';
import { highlightSelectionMatches, searchKeymap } from '@codemirror/search';
import { EditorState } from '@codemirror/state';
import { oneDark } from '@codemirror/theme-one-dark';
import { EditorView, drawSelection, highlightActiveLine, highlightSpecialChars, hoverTooltip, keymap, lineNumbers } from '@codemirror/view';
import { make } from './dom.js';
import { languageOf } from './highlighting.js';
import { isSource } from './project.js';
import { TextFile } from './text_file.js';

/** @import { Place, Problem } from './worker/language.js' */

/**
 * @typedef {object} Listener
 * @property {(path: string, file: TextFile) => void} edited
 * @property {(place: Place) => Promise<{label: string, detail?: string, documentation?: string}[]>} complete
 * @property {(place: Place) => Promise<string>} describe
 */

const FOR_EVERY_FILE = [
  lineNumbers(),
  lintGutter(),
  history(),
  drawSelection(),
  bracketMatching(),
  highlightActiveLine(),
  highlightSpecialChars(),
  highlightSelectionMatches(),
  indentUnit.of('    '),
  oneDark,
  EditorView.lineWrapping,
  // Ctrl+Enter is left for the page, where it runs the project.
  keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap, ...searchKeymap, indentWithTab]),
  EditorView.contentAttributes.of({ 'aria-label': 'Editor' }),
  // A dropped file is a project to open, and not text to insert.
  EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
];

/** @param {import('@codemirror/state').Text} text @param {number} line @param {number} column In characters. Both count from 1. */
function offsetOf(text, line, column) {
  const found = text.line(Math.min(Math.max(line, 1), text.lines));
  return found.from + [...found.text].slice(0, Math.max(column - 1, 0)).join('').length;
}

export class Editor {
  /** @type {Map<string, {state: EditorState, file: TextFile}>} */
  #opened = new Map();
  #path = '';
  #view;
  #listener;

  /** @param {HTMLElement} parent @param {Listener} listener */
  constructor(parent, listener) {
    this.#view = new EditorView({ parent });
    this.#listener = listener;
  }

  /** Gives null if the file is not text. @param {string} path @param {Uint8Array} bytes */
  show(path, bytes) {
    const left = this.#opened.get(this.#path);
    if (left) left.state = this.#view.state;
    this.#path = path;
    const file = this.#opened.get(path)?.file ?? TextFile.from(bytes);
    if (!file) return null;
    const state = this.#opened.get(path)?.state ?? this.#newState(path, file);
    this.#opened.set(path, { state, file });
    this.#view.setState(state);
    this.#view.dispatch({ effects: EditorView.scrollIntoView(state.selection.main.head, { y: 'center' }) });
    return file;
  }

  /** For files that have changed by other means. @param {string} [path] Without it, all of them. */
  forget(path) {
    if (path) this.#opened.delete(path);
    else this.#opened.clear();
  }

  /** @param {Problem[]} problems */
  mark(problems) {
    const { state } = this.#view;
    const marks = problems.filter(({ path }) => path === this.#path).map((problem) => {
      const from = offsetOf(state.doc, problem.line, problem.column);
      const to = Math.max(from, offsetOf(state.doc, problem.endLine, problem.endColumn));
      return { from, to, severity: problem.severity, message: problem.message, source: problem.code };
    });
    this.#view.dispatch(setDiagnostics(state, marks));
  }

  /** @param {number} line @param {number} column */
  goTo(line, column) {
    const anchor = offsetOf(this.#view.state.doc, line, column);
    this.#view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: 'center' }) });
    this.#view.focus();
  }

  /** @param {string} path @param {TextFile} file */
  #newState(path, file) {
    const help = isSource(path)
      ? [autocompletion({ icons: false, override: [(context) => this.#complete(context)] }), hoverTooltip((_, offset) => this.#describe(offset))]
      : [];
    const watcher = EditorView.updateListener.of((update) => update.docChanged && this.#takeEdit(path, file, update));
    return EditorState.create({ doc: file.text, extensions: [FOR_EVERY_FILE, languageOf(path), help, watcher] });
  }

  /** @param {string} path @param {TextFile} file @param {import('@codemirror/view').ViewUpdate} update */
  #takeEdit(path, file, { changes, startState: { doc: before }, state: { doc: after } }) {
    changes.iterChanges((from, to, newFrom, _, inserted) => {
      file.replaceLineEnds(after.lineAt(newFrom).number - 1, before.lineAt(to).number - before.lineAt(from).number, inserted.lines - 1);
    });
    file.text = after.toString();
    this.#listener.edited(path, file);
  }

  /** @param {number} offset @returns {Place} */
  #placeAt(offset) {
    const { doc } = this.#view.state;
    const line = doc.lineAt(offset);
    return { path: this.#path, text: doc.toString(), position: { line: line.number - 1, character: offset - line.from } };
  }

  /** @param {import('@codemirror/autocomplete').CompletionContext} context */
  async #complete(context) {
    const word = context.matchBefore(/\w*/);
    const isWanted = context.explicit || context.matchBefore(/\w\.\w*|\b[a-z_]\w{2,}/i);
    if (!word || !isWanted || context.tokenBefore(['comment', 'string'])) return null;
    const items = await this.#listener.complete(this.#placeAt(context.pos));
    // With a word typed in full, Enter must start a new line, and not take a longer word.
    if (!context.explicit && items.some(({ label }) => label.toLowerCase() === word.text.toLowerCase())) return null;
    return { from: word.from, options: items.map(({ label, detail, documentation }) => ({ label, detail, info: documentation })) };
  }

  /** @param {number} offset */
  async #describe(offset) {
    const text = await this.#listener.describe(this.#placeAt(offset));
    return text ? { pos: offset, above: true, create: () => ({ dom: make('div', { className: 'description' }, text) }) } : null;
  }
}
