// The module hook that preload.mjs registers.
const END_TO_END = new URL('../e2e/', import.meta.url).href;
const SKIPPING = new URL('skipping.mjs', import.meta.url).href;

export function resolve(specifier, context, next) {
  return next(specifier === 'node:test' && context.parentURL?.startsWith(END_TO_END) ? SKIPPING : specifier, context);
}
