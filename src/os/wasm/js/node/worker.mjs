// The system of a module that runs in a worker, where it may wait while the main thread works.
import { BELL, HAD_CTRL_C, IS_PUTTING_OFF, STOP_REQUESTS } from './stopping.mjs';
import { FIRST_KEPT_STREAM } from './streams.mjs';
import { directSystem, isConsole, loadModule } from './system.mjs';

/** @typedef {import('../system.js').System} System */
/** @typedef {ReturnType<typeof lineTo>} Line */

/** @param {import('node:worker_threads').MessagePort} port @param {Int32Array} shared */
export function lineTo(port, shared) {
  /** @type {typeof import('node:worker_threads')} */
  const { receiveMessageOnPort } = loadModule('node:worker_threads');
  /** @type {Set<string>} */
  const reasonsToPutOff = new Set();
  let lastWords = () => {};
  let isStopping = false;
  let lastId = 0;

  // One request to stop can be put off, but not a second.
  function heedStop() {
    if (isStopping || Atomics.load(shared, STOP_REQUESTS) <= (reasonsToPutOff.size ? 1 : 0)) return;
    isStopping = true;
    lastWords();
    call('die');
  }

  /**
   * Waits until `look` gives something, or the time has passed. It looks whenever it is woken.
   * @template T @param {() => T} look @returns {T}
   */
  function waitFor(look, timeoutMs = Infinity) {
    for (const deadline = performance.now() + timeoutMs; ; ) {
      const bell = Atomics.load(shared, BELL);
      heedStop();
      const found = look();
      const left = deadline - performance.now();
      if (found || left <= 0) return found;
      Atomics.wait(shared, BELL, bell, left);
    }
  }

  /** Runs a service on the main thread. @param {string} name @param {unknown[]} values @returns {any} */
  function call(name, ...values) {
    heedStop();
    const id = ++lastId;
    port.postMessage({ id, name, values });
    // Last words interrupt a call, whose answer may then come first.
    const { result, failure } = waitFor(() => {
      for (let received; (received = receiveMessageOnPort(port)); )
        if (received.message.id === id) return received.message;
    });
    if (failure) throw Object.assign(new Error(), failure);
    return result;
  }

  return {
    call,
    waitFor,
    hadCtrlC: () => Atomics.load(shared, HAD_CTRL_C) !== 0,
    takeCtrlC: () => Atomics.exchange(shared, HAD_CTRL_C, 0) !== 0,
    onStop: (/** @type {() => void} */ action) => void (lastWords = action),
    /** @param {string} reason @param {boolean} putsOff */
    putOffStop(reason, putsOff) {
      if (putsOff) Atomics.store(shared, IS_PUTTING_OFF, 1);
      heedStop();
      reasonsToPutOff[putsOff ? 'add' : 'delete'](reason);
      Atomics.store(shared, IS_PUTTING_OFF, reasonsToPutOff.size);
      heedStop();
    },
  };
}

/** A request to stop waits for a draft to be renamed or removed. @param {System} direct @param {Line} line @returns {Partial<System>} */
const leavingNoDraft = (direct, line) => ({
  writeDraft(path, ...rest) {
    line.putOffStop(path, true);
    direct.writeDraft(path, ...rest);
  },
  rename(from, to) {
    direct.rename(from, to);
    line.putOffStop(from, false);
  },
  remove(path) {
    try {
      direct.remove(path);
    } finally {
      line.putOffStop(path, false);
    }
  },
});

/** @param {Line} line @returns {System} */
export function workerSystem(line) {
  const { call } = line;
  const direct = directSystem();
  const asked = (/** @type {string} */ name) => call.bind(null, name);
  return {
    ...direct,
    ...leavingNoDraft(direct, line),
    sleep: (ms) => void line.waitFor(line.hadCtrlC, ms),
    onStop: line.onStop,
    putOffStop: (putsOff) => line.putOffStop('', putsOff),
    catchCtrlC: asked('catchCtrlC'),
    takeCtrlC: line.takeCtrlC,
    read: asked('read'),
    write(handle, bytes, timeoutMs) {
      if (handle >= FIRST_KEPT_STREAM) return call('write', handle, bytes, timeoutMs);
      return isConsole(handle) ? call('writeToConsole', handle, bytes) : direct.write(handle, bytes, timeoutMs);
    },
    close: (handle) => (handle >= FIRST_KEPT_STREAM ? call('close', handle) : direct.close(handle)),
    startChild: asked('startChild'),
    openSerial: asked('openSerial'),
    serialUser: asked('serialUser'),
    serialGroup: asked('serialGroup'),
    serialBoards: asked('serialBoards'),
    serialDevices: asked('serialDevices'),
    serialSiblings: asked('serialSiblings'),
    webGet: asked('webGet'),
  };
}
