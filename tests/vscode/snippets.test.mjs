// Each snippet, as it stands when it is inserted, makes a program that dsc accepts.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { ROOT, dscOk, project } from '../support/dsc.mjs';

const SNIPPETS = JSON.parse(fs.readFileSync(path.join(ROOT, 'editors/vscode/snippets.json')));
const DECLARATION = /^(thread|function|digitalport|eestring) /m;

function inserted(body) {
  const defaults = {};
  return body.join('\n')
    .replace(/\$\{(\d+):([^}]*)\}/g, (_, number, text) => (defaults[number] = text))
    .replace(/\$(\d+)/g, (_, number) => defaults[number] ?? '');
}

function programAround(text) {
  if (text.startsWith('thread main')) return text;
  if (!DECLARATION.test(text)) return `thread main(const)\n${text}\nendthread\n`;
  const thread = /^thread (\w+)/m.exec(text)?.[1];
  return `${text}\nthread main(const)\n${thread ? `threadstart ${thread}` : ''}\nendthread\n`;
}

for (const [name, { body }] of Object.entries(SNIPPETS)) {
  test(`the snippet "${name}" compiles`, async (t) => {
    const text = inserted(body);
    const isTest = text.startsWith('function test_');
    const cwd = isTest ? project(t, programAround(''), { 'tests/one.dsi': text }) : project(t, programAround(text));
    const { stderr } = await dscOk([isTest ? 'test' : 'build'], { cwd });
    assert.doesNotMatch(stderr, /warning: (?!.*\[unused)/);
  });
}
