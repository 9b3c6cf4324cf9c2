// The carrier of `dsc run` in Node.js. The board runs in the worker and keeps its flash there. The
// main thread has the sockets, and gathers events until the worker fetches them.
import { takeEvent } from '../events.mjs';
import { boardImports } from '../imports.mjs';
import { channelFor } from './channel.mjs';
import { serviceCalls } from './services.mjs';
import { clientCalls, lineCalls, serverCalls } from './sockets.mjs';
import { stateFolder } from './state-folder.mjs';
import { udpCalls } from './udp.mjs';
import { wordsOf } from './words.mjs';

const STATUS_BOARD = 3;

/** @typedef {import('../carrier.js').BoardEvent} BoardEvent */
/** @typedef {import('../carrier.js').Carrier} Carrier */
/** @typedef {import('../../../../os/wasm/js/node/main.mjs').Extension} Extension */

/** @param {() => void} wake @returns {Record<string, (...values: any[]) => unknown>} */
function mainCalls(wake) {
  const hasEvents = new Int32Array(new SharedArrayBuffer(4));
  /** @type {BoardEvent[]} */
  const events = [];
  /** @type {Map<number, import('./channel.mjs').Channel>} */
  const channels = new Map();
  /** @type {import('./sockets.mjs').Handles} */
  const handles = {
    closers: new Map(),
    tell(event) {
      events.push(event);
      Atomics.store(hasEvents, 0, 1);
      wake();
    },
    channel(handle) {
      const channel = channels.get(handle) ?? channelFor(handle, handles.tell);
      channels.set(handle, channel);
      return channel;
    },
  };
  const servers = serverCalls(handles);
  /** @param {number} handle */
  function close(handle) {
    handles.closers.get(handle)?.();
    servers.dropExchange(handle);
    handles.closers.delete(handle);
    channels.delete(handle);
  }
  return {
    ...servers,
    ...clientCalls(handles),
    ...udpCalls(handles),
    ...lineCalls(handles),
    ...serviceCalls(handles),
    open: () => hasEvents,
    takeEvents: () => (Atomics.store(hasEvents, 0, 0), events.splice(0)),
    want: (/** @type {number} */ handle) => handles.channel(handle).want(),
    write: (/** @type {number} */ handle, /** @type {Uint8Array} */ bytes) => handles.channel(handle).write(bytes),
    end: (/** @type {number} */ handle) => handles.channel(handle).end(),
    close,
    closeAll: () => [...handles.closers.keys()].forEach(close),
  };
}

/** @type {Extension['attend']} */
export const attend = ({ services, wake }) => {
  /** @type {Record<string, (...values: any[]) => unknown> | undefined} */
  let calls;
  services.board = (name, ...values) => {
    calls ??= mainCalls(wake);
    return calls[name](...values);
  };
};

/** @template {object} T @param {T} calls @returns {T} The same calls, which fail in plain words. */
function inPlainWords(calls) {
  const worded = Object.entries(calls).map(([name, call]) => [
    name,
    (/** @type {unknown[]} */ ...values) => {
      try {
        return call(...values);
      } catch (thrown) {
        throw new Error(wordsOf(thrown), { cause: thrown });
      }
    },
  ]);
  return Object.fromEntries(worded);
}

/** @param {import('../../../../os/wasm/js/node/worker.mjs').Line} line @returns {Carrier} */
function workerCarrier(line) {
  const onMain = (/** @type {string} */ name) => line.call.bind(null, 'board', name);
  const { close: closeState, ...state } = stateFolder();
  /** @type {BoardEvent[]} */
  const queue = [];
  let hasEvents = new Int32Array(1);
  return {
    ...state,
    open() {
      line.call('catchStops');
      hasEvents = onMain('open')();
    },
    closeAll() {
      onMain('closeAll')();
      closeState();
    },
    nextEvent(handle, timeoutMs) {
      for (const deadline = performance.now() + timeoutMs; ; ) {
        if (line.takeCtrlC()) return { kind: 'stop', handle: 0 };
        if (hasEvents[0]) queue.push(...onMain('takeEvents')());
        const event = takeEvent(queue, handle);
        if (event || !line.waitFor(() => Atomics.load(hasEvents, 0) || line.hadCtrlC(), deadline - performance.now())) return event;
      }
    },
    ownAddress: onMain('ownAddress'),
    ownMask: onMain('ownMask'),
    listen: onMain('listen'),
    accept: onMain('accept'),
    connect: onMain('connect'),
    want: onMain('want'),
    write: onMain('write'),
    end: onMain('end'),
    close: onMain('close'),
    openUdp: onMain('openUdp'),
    sendUdp: onMain('sendUdp'),
    udpTaken: onMain('udpTaken'),
    openLine: onMain('openLine'),
    setLineFormat: onMain('setLineFormat'),
    setLineBreak: onMain('setLineBreak'),
    serveHttp: onMain('serveHttp'),
    respond: onMain('respond'),
    lookUp: onMain('lookUp'),
    sendMail: onMain('sendMail'),
  };
}

/**
 * Has the module switch real relays off if a command ends without stopping its board.
 * @param {import('../../../../os/wasm/js/dsc.mjs').Dsc} dsc @param {import('../../../../os/wasm/js/system.js').System} system
 */
function guardRelays(dsc, system) {
  const { run } = dsc;
  dsc.run = (words) => {
    const stack = dsc.exports.stackSave();
    try {
      const status = run(words);
      return dsc.exports.board_rescue() ? status : STATUS_BOARD;
    } catch (thrown) {
      dsc.exports.stackRestore(stack);
      if (dsc.exports.board_rescue()) throw thrown;
      system.write(2, Buffer.from(`dsc: the firmware failed: ${thrown}\n`), -1);
      return STATUS_BOARD;
    }
  };
}

/** @type {Extension['imports']} */
export const imports = ({ dsc, system, line }) => {
  guardRelays(dsc, system);
  return boardImports(inPlainWords(workerCarrier(line)))(dsc);
};
