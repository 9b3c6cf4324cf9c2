// A copy of dsc in a worker, where nothing that it does can hold up the page, and where it can be stopped.
import { wasm } from 'built:facts';
import workerScript from 'bundle:./worker/main.js';
import { gunzipSync } from 'fflate';

/** @typedef {typeof import('./worker/main.js').jobs} Jobs */

/** @param {string} base64 */
export const bytesOfBase64 = (base64) => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));

const workerUrl = URL.createObjectURL(new Blob([workerScript], { type: 'text/javascript' }));
const wasmBytes = gunzipSync(bytesOfBase64(wasm));

/** What a job ends with when its tool is stopped on purpose. */
export class Stopped extends Error {}

export class Tool {
  #worker = new Worker(workerUrl);
  /** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
  #waiting = new Map();
  #lastId = 0;
  /** @type {Error | null} */
  #end = null;

  /** @param {(text: string) => void} print @param {(error: Error) => void} [failed] Called if dsc itself breaks. */
  constructor(print, failed) {
    const fail = (/** @type {string} */ reason) => {
      const error = new Error(`dsc stopped unexpectedly: ${reason}`);
      this.stop(error);
      failed?.(error);
    };
    this.#worker.onerror = (event) => (event.preventDefault(), fail(event.message ?? 'this browser cannot run it'));
    this.#worker.onmessage = ({ data: { id, result, failure, printed } }) => {
      if (this.#end) return;
      if (failure) return fail(failure);
      if (printed) print(printed);
      this.#waiting.get(id)?.resolve(result);
      this.#waiting.delete(id);
    };
    this.#worker.postMessage(wasmBytes);
  }

  get hasEnded() {
    return Boolean(this.#end);
  }

  /**
   * @template {keyof Jobs} Name
   * @param {Name} job @param {Parameters<Jobs[Name]>} parameters @returns {Promise<Awaited<ReturnType<Jobs[Name]>>>}
   */
  do(job, ...parameters) {
    return new Promise((resolve, reject) => {
      if (this.#end) return reject(this.#end);
      this.#waiting.set(++this.#lastId, { resolve, reject });
      this.#worker.postMessage({ id: this.#lastId, job, parameters });
    });
  }

  stop(reason = new Stopped()) {
    this.#end ??= reason;
    this.#worker.terminate();
    for (const { reject } of this.#waiting.values()) reject(reason);
    this.#waiting.clear();
  }
}
