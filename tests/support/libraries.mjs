// The files of lib/, and projects that list them.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, dscOk, project } from './dsc.mjs';

export const LIBRARIES = fs.readdirSync(path.join(ROOT, 'lib')).filter((file) => file.endsWith('.dsi') && file !== 'main.dsi').map((file) => path.basename(file, '.dsi')).sort();
export const libraryText = (name) => fs.readFileSync(path.join(ROOT, `lib/${name}.dsi`), 'utf8');

// A project of app.dsi after copies of the libraries. `files` may give other texts for those.
export function projectWith(t, names, source, files = {}) {
  const listed = [...names, 'app'].map((name) => ({ file: `${name}.dsi`, compile: true }));
  const web = Object.keys(files).some((name) => name.startsWith('web/')) ? '/web' : '';
  const copies = Object.fromEntries(names.map((name) => [`${name}.dsi`, libraryText(name)]));
  return project(t, source, { 'app.dsj': JSON.stringify({ name: 'app', web, files: listed }), ...copies, ...files });
}

// Builds the project, and gives the bytecode and the names from its bundle.
export async function partsOf(folder, flags = [], options = {}) {
  const bundle = path.join(folder, 'out.dsz');
  await dscOk(['build', folder, '-o', bundle, ...flags], options);
  const parts = Object.fromEntries(['program.dsb', 'debug.json'].map((name) => [name, execFileSync('unzip', ['-p', bundle, name])]));
  return { program: parts['program.dsb'], debug: JSON.parse(parts['debug.json']) };
}

// The released library as {name: text}. It comes from git's history, as the released dsc does.
export function releasedLibrary() {
  const [, commit] = /^RELEASED_COMMIT = (\w+)/m.exec(fs.readFileSync(path.join(ROOT, 'mk/released.mk'), 'utf8'));
  const git = (...args) => execFileSync('git', ['-C', ROOT, ...args], { encoding: 'utf8' });
  const files = git('ls-tree', '--name-only', `${commit}:examples/lib`).split('\n').filter((file) => file.endsWith('.dsi') && file !== 'main.dsi');
  return Object.fromEntries(files.map((file) => [path.basename(file, '.dsi'), git('show', `${commit}:examples/lib/${file}`)]));
}
