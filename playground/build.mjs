// Puts the playground together as one HTML file. Usage: node build.mjs DSC.WASM OUTPUT.HTML
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import * as esbuild from 'esbuild';
import { gzipSync, zipSync } from 'fflate';

const HERE = path.dirname(fileURLToPath(import.meta.url));
const ROOT = path.dirname(HERE);
const EXAMPLES = path.join(ROOT, 'examples');

/** The npm packages that went into the page. @type {Set<string>} */
const packages = new Set();

/** @param {string} file */
const read = (file) => fs.readFileSync(path.resolve(HERE, file), 'utf8');

/** @param {string} folder @returns {string[]} */
function filesUnder(folder) {
  return fs.readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'build')
    .flatMap((entry) => (entry.isDirectory() ? filesUnder(path.join(folder, entry.name)) : [path.join(folder, entry.name)]));
}

/** An example comes with the library files that it lists. @param {string} name */
function zipExample(name) {
  const folder = path.join(EXAMPLES, name);
  /** @type {{files: {file: string}[]}} */
  const project = JSON.parse(read(path.join(folder, `${name}.dsj`)));
  const files = [...filesUnder(folder), ...project.files.map(({ file }) => path.join(folder, file))].sort();
  const entries = files.map((file) => [path.relative(EXAMPLES, file), fs.readFileSync(file)]);
  return Buffer.from(zipSync(Object.fromEntries(entries), { level: 9, mtime: '2000-01-01T00:00' })).toString('base64');
}

/** What the page imports as "built:facts". @param {string} wasmFile */
function gatherFacts(wasmFile) {
  const names = fs.readdirSync(EXAMPLES).filter((name) => fs.existsSync(path.join(EXAMPLES, name, `${name}.dsj`)) && name !== 'lib');
  const boardTable = read(path.join(ROOT, 'include/dsc/boards.h'));
  return {
    wasm: Buffer.from(gzipSync(fs.readFileSync(wasmFile), { level: 9, mtime: 0 })).toString('base64'),
    examples: Object.fromEntries(names.sort().map((name) => [name, zipExample(name)])),
    boards: [...boardTable.matchAll(/^\s+X\("(\w+)"/gm)].map((match) => match[1]),
    defaultBoard: /DEFAULT_BOARD "(\w+)"/.exec(boardTable)?.[1],
  };
}

/** `import text from "bundle:./file.js"` gives the whole script of a worker or a frame. @param {object} facts @returns {esbuild.Plugin} */
function generatedModules(facts) {
  return {
    name: 'generated',
    setup(build) {
      build.onResolve({ filter: /^bundle:/ }, (found) => ({ namespace: 'bundle', path: path.join(found.resolveDir, found.path.slice('bundle:'.length)) }));
      build.onLoad({ filter: /./, namespace: 'bundle' }, async (found) => ({ loader: 'text', contents: await bundle(found.path, facts) }));
      build.onResolve({ filter: /^built:facts$/ }, () => ({ namespace: 'facts', path: 'facts' }));
      build.onLoad({ filter: /./, namespace: 'facts' }, () => ({ loader: 'json', contents: JSON.stringify(facts) }));
    },
  };
}

/** @param {string} entry @param {object} facts */
async function bundle(entry, facts) {
  const { outputFiles, metafile } = await esbuild.build({
    entryPoints: [entry],
    absWorkingDir: HERE,
    nodePaths: [path.join(ROOT, 'packaging/npm/node_modules')],
    bundle: true,
    minify: true,
    target: 'es2022',
    metafile: true,
    write: false,
    plugins: [generatedModules(facts)],
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0];
    if (folder) packages.add(path.resolve(HERE, folder));
  }
  // After "<!--" a browser may read past the tag that ends the script.
  return outputFiles[0].text.replaceAll('<!--', '\\x3C!--');
}

/** @param {string} folder */
function licenceOf(folder) {
  const files = fs.readdirSync(folder).filter((name) => /^licen[cs]e/i.test(name));
  if (!files.length) throw new Error(`${folder} has no licence file to go with its code`);
  return files.map((name) => read(path.join(folder, name))).join('\n');
}

function licences() {
  const others = [...packages].sort().map((folder) => `${folder.split('node_modules/').pop()}\n\n${licenceOf(folder)}`);
  return `<!--\n${[`dsc\n\n${licenceOf(ROOT)}`, ...others].join('\n\n').replace(/--!?>/g, '')}-->\n`;
}

const [wasmFile, output] = process.argv.slice(2);
if (!output) throw new Error('usage: node build.mjs DSC.WASM OUTPUT.HTML');
const script = await bundle(path.join(HERE, 'src/main.js'), gatherFacts(wasmFile));
const page = read('index.html').replace('/*STYLE*/', () => read('style.css')).replace('/*SCRIPT*/', () => script);
fs.writeFileSync(output, page + licences());
