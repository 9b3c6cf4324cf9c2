// The modules that build.mjs makes.

declare module 'bundle:*' {
  const script: string;
  export default script;
}

declare module 'built:facts' {
  /** dsc.wasm, gzipped and in base 64. */
  export const wasm: string;
  /** A zip in base 64 for each name. */
  export const examples: Record<string, string>;
  export const boards: string[];
  export const defaultBoard: string;
}
