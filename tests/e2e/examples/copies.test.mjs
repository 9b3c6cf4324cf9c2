// The examples' own pages are true in the copies that `dsc new` makes.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { dscOk, temporaryFolder } from '../../support/dsc.mjs';

for (const template of ['greenhouse', 'relay-controller']) {
  test(`the pages of a copy of ${template} lead to its own files, and name each of its sources`, async (t) => {
    const folder = path.join(temporaryFolder(t), 'copy');
    await dscOk(['new', folder, '--template', template]);
    const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
    const files = fs.readdirSync(folder);
    const pages = files.filter((name) => name.endsWith('.md')).map(read).join('');
    const links = [...pages.matchAll(/\]\(([^)#]+)/g)].map(([, file]) => file);
    assert.deepEqual(links.filter((file) => !files.includes(file)), []);
    assert.doesNotMatch(pages, /examples\//);
    assert.match(pages, new RegExp(`^dsc new \\w+ --template ${template}`, 'm'));
    const sources = files.filter((name) => name.endsWith('.dsi') && !read(name).includes('; dsc: allow-file unused-function'));
    assert.ok(sources.includes('main.dsi'));
    assert.deepEqual(sources.filter((name) => !pages.includes(`\`${name}\``)), []);
  });
}
