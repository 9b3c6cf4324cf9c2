// Node.js loads this before each test file, so that the file gets skipping.mjs in place of node:test.
import { register } from 'node:module';

if (process.argv[1]?.endsWith('.test.mjs')) {
  // The dsc under test is a Node.js program too, and must start as it does for a user.
  delete process.env.NODE_OPTIONS;
  register('./redirect.mjs', import.meta.url);
}
