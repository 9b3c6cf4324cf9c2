// The first release, which `make released` builds, for the tests that old and new work together.
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './dsc.mjs';

const build = process.env.DSC_RELEASED ?? path.join(ROOT, 'build/released/build');

export const RELEASED_DSC = path.join(build, 'dsc');
export const RELEASED_FIRMWARE = path.join(build, 'firmware/posix.bin');

// The options of a test that needs it.
export const needsRelease = { skip: !fs.existsSync(RELEASED_DSC) && 'run `make released` in a clone with full history' };
