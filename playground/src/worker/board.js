// The emulated board in its worker: takes bundles and requests, and passes on what it prints.
import { BOARD_ORIGIN } from '../protocol.js';
import { board, print, system } from './computer.js';

/** @import { Answer, Ask } from '../protocol.js' */

/** Output goes in batches, since a program can print far faster than a page can draw. */
const PRINT_MS = 100;
/** The board says where it listens, but in a browser those addresses lead nowhere. */
const OWN_ADDRESS = /^(?:dsc: )?(?:website|front panel|TCP server): (?:http:\/\/)?127\.0\.0\.1:.*\n/gim;
const FIRST_PAGE = /website: http:\/\/127\.0\.0\.1:\d+\/(.*)/;

/** @type {ReturnType<typeof setInterval> | undefined} */
let printing;

function passOnOutput() {
  const { stdout, stderr } = system.takeOutput();
  const text = stderr + stdout;
  if (text) print(text.replace(OWN_ADDRESS, ''));
  return text;
}

/** `firstPage` is null if the project has no website. @param {Uint8Array} bundle */
export function upload(bundle) {
  printing ??= setInterval(passOnOutput, PRINT_MS);
  system.takeOutput(); // The earlier program's last words do not belong in the new one's console.
  const isRunning = board.upload(bundle);
  return { isRunning, firstPage: FIRST_PAGE.exec(passOnOutput())?.[1] ?? null };
}

/** Gives null if the board restarts before it answers. @param {'website' | 'panel'} server @param {Ask} ask @returns {Promise<Answer | null>} */
export async function serve(server, { method, url, headers, body }) {
  const target = url.slice(BOARD_ORIGIN.length).split('#')[0];
  const reply = await board.request(server, { method, target, headers, body }).catch((error) => {
    if (error instanceof WebAssembly.RuntimeError) throw error;
    return null;
  });
  return reply && { ...reply, headers: Object.fromEntries(reply.headers.map(([name, value]) => [name.toLowerCase(), value])) };
}
