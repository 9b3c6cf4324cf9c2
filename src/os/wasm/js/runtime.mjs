// What compiled C itself needs of its host, which is mostly a way to unwind the stack for longjmp.

const LONG_JUMP = Symbol('longjmp');

/**
 * A function that uses setjmp makes its calls through an `invoke_` import, which catches the jump.
 * @param {WebAssembly.Module} module
 * @param {import('./dsc.mjs').Exports} exports
 */
export function runtimeImports(module, exports) {
  let secondResult = 0;
  /** @param {string} name @returns {(index: number, ...values: unknown[]) => unknown} */
  const invoker =
    (name) =>
    (index, ...values) => {
      const table = /** @type {WebAssembly.Table} */ (/** @type {unknown} */ (exports.__indirect_function_table));
      const stack = exports.stackSave();
      try {
        return table.get(index)(...values);
      } catch (thrown) {
        exports.stackRestore(stack);
        if (thrown !== LONG_JUMP) throw thrown;
        exports.setThrew(1, 0);
        return name.startsWith('invoke_j') ? 0n : 0;
      }
    };
  const invokers = WebAssembly.Module.imports(module)
    .filter(({ name }) => name.startsWith('invoke_'))
    .map(({ name }) => [name, invoker(name)]);
  return {
    ...Object.fromEntries(invokers),
    _emscripten_throw_longjmp() {
      throw LONG_JUMP;
    },
    getTempRet0: () => secondResult,
    setTempRet0: (/** @type {number} */ value) => (secondResult = value),
    // No view of the memory is kept, so there is none to renew.
    emscripten_notify_memory_growth() {},
  };
}
