// What Linux says of serial ports in /proc, /dev and /etc, and the ptys that emulators announce.
import fs from 'node:fs';
import { ifPossible } from './files.mjs';
import { loadModule } from './system.mjs';

/** @param {string} path */
const textOf = (path) => ifPossible(() => fs.readFileSync(path, 'utf8')) ?? '';
/** @param {string} folder */
export const pathsIn = (folder) =>
  (ifPossible(() => fs.readdirSync(folder)) ?? []).sort().map((name) => `${folder}/${name}`);

/** Node.js has no flock, but the kernel lists every lock by device and inode. @param {string} path */
export function isLocked(path) {
  const status = ifPossible(() => fs.statSync(path, { bigint: true }));
  if (!status) return false;
  const { dev, ino } = status;
  const numbers = [(dev >> 8n) & 0xfffn, (dev & 0xffn) | ((dev >> 12n) & 0xfff00n)];
  const name = ` ${numbers.map((number) => number.toString(16).padStart(2, '0')).join(':')}:${ino} `;
  return textOf('/proc/locks')
    .split('\n')
    .some((line) => line.includes('FLOCK') && line.includes(name));
}

/** @param {string} path */
export function userOf(path) {
  const device = ifPossible(() => fs.realpathSync(path));
  if (!device?.startsWith('/dev/')) return undefined;
  const user = pathsIn('/proc').find((folder) => {
    if (!/\/\d+$/.test(folder) || folder === `/proc/${process.pid}`) return false;
    const held = pathsIn(`${folder}/fd`).map((link) => ifPossible(() => fs.readlinkSync(link)));
    // An emulator keeps its own pty open, and is the board rather than a rival for it.
    return held.includes(device) && !held.some((target) => target?.endsWith('/ptmx'));
  });
  return user && `${textOf(`${user}/comm`).trim()} (process ${user.slice('/proc/'.length)})`;
}

/**
 * Some programs take no lock. One that has the line open at another speed is not talking to dsc's
 * firmware, and would be cut off by the change.
 * @param {string} path @param {number} baudRate
 */
export function isTaken(path, baudRate) {
  if (isLocked(path)) return true;
  if (!userOf(path)) return false;
  const { stdout } = loadModule('node:child_process').spawnSync('stty', ['-F', path, 'speed']);
  return Number(stdout) !== baudRate;
}

/** @param {string} path */
export function groupOf(path) {
  const id = String(ifPossible(() => fs.statSync(path).gid));
  const groups = textOf('/etc/group').split('\n').map((line) => line.split(':'));
  return groups.find((fields) => fields[2] === id)?.[0] ?? 'dialout';
}

function registry() {
  const runtime = process.env.XDG_RUNTIME_DIR;
  const user = process.getuid?.();
  const folder = runtime && fs.existsSync(runtime) ? `${runtime}/dsc` : `/tmp/dsc-${user}`;
  const status = ifPossible(() => fs.lstatSync(folder));
  return status?.isDirectory() && status.uid === user && !(status.mode & 0o022) ? pathsIn(folder) : [];
}

/** udev's name is usb-MAKER_PRODUCT_SERIAL-ifNN, and a gadget may have no serial number. @param {string} path */
export const namesDsc = (path) => /([-_]dsc_|_dsc-if)[^/]*$/.test(path);

/** An emulator holds a lock on its entry for as long as it lives. */
export const boards = () => [
  ...registry().filter(isLocked).map(textOf).filter(Boolean),
  ...pathsIn('/dev/serial/by-id').filter(namesDsc),
];
