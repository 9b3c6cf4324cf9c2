// Reads what the packer says of a website.
import path from 'node:path';
import { dscOk, project } from './dsc.mjs';

export const diagnosticsOf = async (folder) => JSON.parse((await dscOk(['check', folder, '--format', 'json'])).stdout).diagnostics;

// Each warning about a file of the site, as "file:line code".
export async function warningsOf(folder) {
  const found = (await diagnosticsOf(folder)).filter(({ file }) => !/\.ds[ij]$/.test(file));
  return found.map(({ file, line, code }) => `${path.basename(file)}:${line} ${code}`);
}

// From the output of `dsc disasm`: who may read and write each variable, such as "yes USB".
export const accessOf = ({ stdout }) =>
  Object.fromEntries([...stdout.matchAll(/^ {2}V\d+ +(\w+) +(\w+) +(\w+)$/gm)].map(([, read, write, name]) => [name, `${read} ${write}`]));

// From the same: the site's own files.
export const filesOf = ({ stdout }) => [...stdout.slice(stdout.indexOf('\nwebsite:')).matchAll(/^ +\d+ +\d+ .* ([^_\s]\S*)$/gm)].map((match) => match[1]);

export const PROGRAM = 'string S[80] string Room[80] int32 Heater int32 Low int32 High int32 Limit int32 t\nthread main(const) endthread\n';
export const latin1 = (text) => Buffer.from(text, 'latin1');
export const site = (t, files, source = PROGRAM) => project(t, source, Object.fromEntries(Object.entries(files).map(([name, text]) => [`web/${name}`, text])));
