// A jar of cookies for one host. Paths are ignored, and a cookie lasts until it is withdrawn.

/** @import { Items } from './protocol.js' */

/** @param {Items} jar */
export const cookieHeader = (jar) => Object.entries(jar).map(([name, value]) => `${name}=${value}`).join('; ');

/** @param {Items} jar @param {string} line As in a Set-Cookie header. */
export function takeCookie(jar, line) {
  const [, name, value] = /^\s*([^=;]+)=([^;]*)/.exec(line) ?? [];
  const expiry = Date.parse(/;\s*expires=([^;]*)/i.exec(line)?.[1] ?? '');
  if (/;\s*max-age=(0|-)/i.test(line) || expiry < Date.now()) delete jar[name];
  else if (name) jar[name] = value;
}
