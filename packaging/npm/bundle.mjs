// Usage: bundle.mjs FOLDER [EXTENSION...]
// Writes the package's one script as FOLDER/bin/dsc.cjs, and the licences of all that is inside it.
import { buildSync } from 'esbuild';
import { chmodSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

const [folder, ...extensions] = process.argv.slice(2);
const script = join(folder, 'bin/dsc.cjs');
const C_LIBRARY_LICENCE = '/usr/share/doc/emscripten/copyright';

const entry = [
  "import { main } from './src/os/wasm/js/node/main.mjs';",
  ...extensions.map((path, index) => `import * as e${index} from ${JSON.stringify(resolve(path))};`),
  `main([${extensions.map((_, index) => `e${index}`)}]);`,
];
const { metafile } = buildSync({
  stdin: { contents: entry.join('\n'), resolveDir: resolve('.') },
  outfile: script,
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['serialport'],
  nodePaths: ['packaging/npm/node_modules'],
  banner: { js: '#!/usr/bin/env node' },
  metafile: true,
  logLevel: 'warning',
});
chmodSync(script, 0o755);

/** @param {string} library Its folder. */
function licenceOf(library) {
  const file = readdirSync(library).find((name) => /^(licen[cs]e|copying)/i.test(name));
  if (!file) throw new Error(`${library} has no licence file`);
  return `== ${library.split('node_modules/').pop()}\n\n${readFileSync(join(library, file), 'utf8')}`;
}

const libraries = Object.keys(metafile.inputs).flatMap(
  (path) => path.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [],
);
const licences = [
  ...[...new Set(libraries)].sort().map(licenceOf),
  `== Emscripten, whose C library is in dsc.wasm\n\n${readFileSync(C_LIBRARY_LICENCE, 'utf8')}`,
];
writeFileSync(join(folder, 'THIRD-PARTY-LICENSES'), licences.join('\n'));
