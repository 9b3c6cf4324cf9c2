// Drives the language server by handing it messages, for hosts that cannot wait on an input.
import { toBytes, toText } from './memory.mjs';

const CARRIAGE_RETURN = 13;

/** Each message follows "Content-Length: N" and a blank line. @param {Uint8Array} framed */
function messagesIn(framed) {
  /** @type {any[]} */
  const messages = [];
  for (let at = 0; at < framed.length; ) {
    const lineEnd = framed.indexOf(CARRIAGE_RETURN, at);
    const start = lineEnd + '\r\n\r\n'.length;
    at = start + Number(toText(framed.subarray(at, lineEnd)).split(':')[1]);
    messages.push(JSON.parse(toText(framed.subarray(start, at))));
  }
  return messages;
}

/**
 * @param {import('./dsc.mjs').Exports} exports
 * @param {ReturnType<typeof import('./memory.mjs').memoryAccess>} memory
 */
export function languageServer(exports, memory) {
  let conversation = exports.conversation_new();
  if (!conversation) throw new RangeError('there is not enough memory');
  const span = memory.copyIn(new Uint8Array(8));

  function close() {
    if (!conversation) return;
    exports.conversation_free(conversation);
    exports.free(span);
    conversation = 0;
  }

  /** @param {boolean} rests */
  function collect(rests) {
    if (!conversation) return [];
    if (!exports.conversation_collect(conversation, rests, span)) {
      close();
      throw new RangeError('there is not enough memory');
    }
    const numbers = memory.numbers();
    return messagesIn(memory.view(numbers.getUint32(span, true), numbers.getUint32(span + 4, true)));
  }

  /** @param {object} message */
  function exchange(message) {
    if (!conversation) throw new Error('the language server has ended');
    const bytes = toBytes(JSON.stringify(message));
    const address = memory.copyIn(bytes);
    const goesOn = exports.conversation_send(conversation, address, bytes.length);
    exports.free(address);
    const answers = collect(false);
    if (!goesOn) close();
    return answers;
  }

  let hasStarted = false;

  return {
    /**
     * Takes one JSON-RPC message, and gives those that answer it. The caller may leave out `initialize`.
     * @param {object} message
     */
    send(message) {
      const isStart = 'method' in message && message.method === 'initialize';
      if (!hasStarted && !isStart) exchange({ id: 0, method: 'initialize', params: {} });
      hasStarted = true;
      return exchange(message);
    },
    /** Checks what has changed, and gives the notices. Call it once after a burst of messages. */
    rest: () => collect(true),
    close,
  };
}
