// A plain client of `dsc lsp`.
import { spawn } from 'node:child_process';
import { EventEmitter, on } from 'node:events';
import { pathToFileURL } from 'node:url';
import { DSC } from './dsc.mjs';

const SILENCE_LIMIT_MS = 120_000;

export const uriOf = (file) => pathToFileURL(file).href;

export function startLanguageServer() {
  const child = spawn(DSC, ['lsp'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const messages = new EventEmitter();
  let [input, lastId] = [Buffer.alloc(0), 0];
  child.stdout.on('data', (bytes) => {
    input = Buffer.concat([input, bytes]);
    for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(input.toString('latin1', 0, 40))); ) {
      const end = header[0].length + Number(header[1]);
      if (input.length < end) break;
      messages.emit('message', JSON.parse(input.toString('utf8', header[0].length, end)));
      input = input.subarray(end);
    }
  });
  const exited = new Promise((resolve) => child.on('close', resolve));
  let failure;
  const fail = (why) => {
    failure ??= new Error(why);
    child.kill('SIGKILL');
    if (messages.listenerCount('error')) messages.emit('error', failure);
  };
  exited.then((status) => fail(`the server ended with ${status}`));
  child.stdin.on('error', () => {});

  const sendText = (text) => child.stdin.write(Buffer.concat([Buffer.from(`Content-Length: ${Buffer.byteLength(text)}\r\n\r\n`), Buffer.from(text)]));
  const notify = (method, params, id) => sendText(JSON.stringify({ jsonrpc: '2.0', id, method, params }));
  const next = async (matches) => {
    if (failure) throw failure;
    const limit = setTimeout(fail, SILENCE_LIMIT_MS, `the server never sent a message for ${matches}`);
    try {
      for await (const [message] of on(messages, 'message')) if (matches(message)) return message;
    } finally {
      clearTimeout(limit);
    }
  };
  const request = async (method, params, id = ++lastId) => {
    notify(method, params, id);
    const { result, error } = await next((message) => message.id === id);
    if (error) throw new Error(error.message);
    return result;
  };
  const diagnosticsOf = async (file) => (await next(({ params }) => params?.uri === uriOf(file))).params.diagnostics;

  return {
    child, sendText, next, notify, request, diagnosticsOf,
    open: (file, text) => notify('textDocument/didOpen', { textDocument: { uri: uriOf(file), text } }),
    change: (file, text) => notify('textDocument/didChange', { textDocument: { uri: uriOf(file) }, contentChanges: [{ text }] }),
    stop: () => request('shutdown').then(() => notify('exit')).then(() => exited),
  };
}
