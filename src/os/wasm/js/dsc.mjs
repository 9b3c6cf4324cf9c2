// Loads dsc's WebAssembly module, in Node.js or in a browser. `make wasm` bundles this file and its
// libraries as build/wasm/dsc.mjs, beside dsc.wasm.
//
//     const system = memorySystem({ '/p/main.dsi': 'thread main(const)\nendthread\n' });
//     const dsc = await load(wasmBytes, system);
//     const status = dsc.run(['check', '/p/main.dsi']);
//     console.log(system.takeOutput().stderr);
//
//     const server = dsc.languageServer();
//     server.send({ jsonrpc: '2.0', id: 1, method: 'initialize', params: {} }); // Gives the answers.
//     server.rest(); // Gives the diagnostics.
//
// system.d.ts says what a system is. C adds an export with WASM_EXPORT(name), and an import with
// WASM_IMPORT(module, name), both from host.h. An import that nobody gave throws when it is called.
import { hostImports } from './host.mjs';
import { languageServer } from './language-server.mjs';
import { memoryAccess } from './memory.mjs';
import { runtimeImports } from './runtime.mjs';

export { memorySystem } from './memory-system.mjs';

/** @typedef {Record<string, Record<string, Function>>} Imports */
/** @typedef {Record<string, (...values: any[]) => any>} Exports */
/** @typedef {ReturnType<typeof handleOf>} Dsc */
/** @typedef {Imports | ((dsc: Dsc) => Imports)} MoreImports */

/** @param {Exports} exports It is filled in once there is an instance. */
function handleOf(exports) {
  const memory = memoryAccess(exports);
  return {
    exports,
    ...memory,
    languageServer: () => languageServer(exports, memory),
    /** Runs `dsc WORDS...` to its end, and gives the exit status. @param {string[]} words */
    run(words) {
      const texts = ['dsc', ...words].map(memory.copyIn);
      const list = memory.copyIn(new Uint8Array(Uint32Array.of(...texts, 0).buffer));
      try {
        return /** @type {number} */ (exports.run(texts.length, list));
      } finally {
        for (const address of [...texts, list]) exports.free(address);
      }
    },
  };
}

/** @param {WebAssembly.Module} module @param {Imports} given */
function withEveryImport(module, given) {
  /** @type {Imports} */
  const all = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (all[from] ??= {})[name] =
      given[from]?.[name] ??
      (() => {
        throw new Error(`dsc called ${from}.${name}, which this host does not have`);
      });
  }
  return all;
}

/**
 * @param {WebAssembly.Module} module
 * @param {import('./system.js').System} system
 * @param {MoreImports} more
 */
function prepare(module, system, more) {
  const dsc = handleOf({});
  const imports = withEveryImport(module, {
    ...(typeof more === 'function' ? more(dsc) : more),
    env: runtimeImports(module, dsc.exports),
    os: hostImports(system, dsc),
  });
  /** @param {WebAssembly.Instance} instance */
  const start = (instance) => {
    Object.assign(dsc.exports, instance.exports).__wasm_call_ctors();
    return dsc;
  };
  return { imports, start };
}

/**
 * Makes an instance with a memory of its own. One compiled module can serve many.
 * @param {BufferSource | WebAssembly.Module} wasm
 * @param {import('./system.js').System} system
 * @param {MoreImports} [more] Imports by module and name, or a function that makes them.
 */
export async function load(wasm, system, more = {}) {
  const module = wasm instanceof WebAssembly.Module ? wasm : await WebAssembly.compile(wasm);
  const { imports, start } = prepare(module, system, more);
  return start(await WebAssembly.instantiate(module, imports));
}

/**
 * The same without waiting, which a browser may refuse outside a worker.
 * @param {BufferSource | WebAssembly.Module} wasm
 * @param {import('./system.js').System} system
 * @param {MoreImports} [more]
 */
export function loadNow(wasm, system, more = {}) {
  const module = wasm instanceof WebAssembly.Module ? wasm : new WebAssembly.Module(wasm);
  const { imports, start } = prepare(module, system, more);
  return start(new WebAssembly.Instance(module, imports));
}
