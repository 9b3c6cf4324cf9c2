// The imports of host.h. They turn addresses into values for a system, and its results back.
import { decodeCharacter } from './code-pages.mjs';
import * as libraries from './libraries.mjs';
import { joinBytes, toBytes } from './memory.mjs';

const FAILED = -1;
const NOTHING = -2;
const AES_KEY_SIZE = 32;
const AES_BLOCK = 16;
// In the order of FileKind and FileAccess.
const KINDS = ['absent', 'plain', 'folder', 'other'];
const ACCESSES = /** @type {const} */ (['usual', 'private', 'kept']);

/** @typedef {import('./system.js').System} System */
/** @typedef {import('./dsc.mjs').Dsc} Dsc */
/** @typedef {string | Uint8Array} Data */
/** @typedef {Record<string, (...values: number[]) => number | boolean | Data | Data[] | null | void>} Calls */

/** @param {string} code @returns {never} */
export function fail(code) {
  throw Object.assign(new Error(code), { code });
}

/** @param {System} system @param {Dsc} dsc @returns {Calls} */
const processCalls = (system, { text, bytes, view, sizes }) => ({
  environment: (name) => system.environment?.(text(name)) ?? null,
  program_path: () => system.programPath ?? null,
  process_id: () => system.processId,
  is_terminal: (handle) => system.isTerminal?.(handle),
  output_has_reader: () => system.outputHasReader?.() ?? true,
  put_off_stop: (putsOff) => system.putOffStop?.(Boolean(putsOff)),
  catch_ctrl_c: () => system.catchCtrlC?.(),
  take_ctrl_c: () => system.takeCtrlC?.(),
  sleep: (ms) => system.sleep?.(ms),
  monotonic_ms: () => system.monotonicMs(),
  utc_ms: () => system.utcMs(),
  read(handle, buffer, size, timeoutMs) {
    const got = system.read(handle, size, timeoutMs);
    if (got) view(buffer, size).set(got);
    return got && got.length;
  },
  write: (handle, data, size, timeoutMs) => system.write(handle, bytes(data, size), timeoutMs),
  close: (handle) => system.close(handle),
  child_start: (words, count) =>
    system.startChild?.(sizes(words, count).map((word) => text(word))) ?? fail('ENOTSUP'),
});

/** @param {System} system @param {Dsc} dsc @returns {Calls} */
const fileCalls = (system, { text, bytes, numbers }) => ({
  file_info(path, facts) {
    const { kind, isLink = false, size = 0, stamps = [] } = system.fileInfo(text(path));
    [KINDS.indexOf(kind), isLink, size, stamps[0], stamps[1], stamps[2]].forEach((fact, index) =>
      numbers().setBigInt64(facts + 8 * index, BigInt(fact ?? 0), true),
    );
  },
  file_read: (path, limit) => system.readFile(text(path), limit),
  file_draft: (path, data, size, access, model) =>
    system.writeDraft(text(path), bytes(data, size), ACCESSES[access], text(model)),
  file_append: (path, data, size) =>
    system.appendToDevice ? system.appendToDevice(text(path), bytes(data, size)) : fail('ENOTSUP'),
  file_rename: (from, to) => system.rename(text(from), text(to)),
  file_create: (path) => system.createFile(text(path)),
  file_remove: (path) => system.remove(text(path)),
  is_standard_output: (path) => system.isStandardOutput?.(text(path)),
  folder_create: (path) => system.createFolder(text(path)),
  folder_list: (path) => system.listFolder(text(path)),
  real_path: (path) => system.realPath(text(path)),
});

/** @param {System} system @param {Dsc} dsc @returns {Calls} */
const boardCalls = (system, { text }) => ({
  serial_open: (path) => system.openSerial?.(text(path)) ?? fail('ENOTSUP'),
  serial_user: (path) => system.serialUser?.(text(path)) ?? null,
  serial_group: (path) => system.serialGroup?.(text(path)) ?? null,
  serial_boards: () => system.serialBoards?.() ?? [],
  serial_devices: () => system.serialDevices?.() ?? [],
  serial_siblings: (path) => system.serialSiblings?.(text(path)) ?? [],
  // URL alone would mend such slips as a missing slash, and so might reach another host.
  web_address(address) {
    if (!/^http:\/\/[^/@\s\\]+([/?#]\S*)?$/.test(text(address))) return null;
    const { hostname, port } = new URL(text(address));
    return [hostname, port || '80'];
  },
  web_get(host, port, target, cookie, timeoutSeconds, limit) {
    const request = { host: text(host), port, target: text(target), timeoutSeconds, limit };
    const reply = system.webGet?.({ ...request, cookie: cookie ? text(cookie) : undefined });
    return reply ? [String(reply.status), reply.setCookie ?? '', reply.body] : fail('ENOTSUP');
  },
});

/** @param {Dsc} dsc @returns {Calls} */
const libraryCalls = ({ bytes, view, numbers, sizes }) => ({
  deflate: (windowBits, plain, size, restarts, count) =>
    libraries.deflate(windowBits, view(plain, size), sizes(restarts, count)),
  inflate(windowBits, packed, packedSize, plain, sizeAt) {
    const room = view(plain, numbers().getUint32(sizeAt, true));
    const { isSound, size } = libraries.inflate(windowBits, view(packed, packedSize), room);
    numbers().setUint32(sizeAt, size, true);
    return isSound;
  },
  decode: (codePage, data, size) => decodeCharacter(codePage, bytes(data, size)),
  random: (data, size) => libraries.fillAtRandom(view(data, size)),
  aes: (encrypts, key, iv, data, size) =>
    view(data, size).set(
      libraries.aes(Boolean(encrypts), bytes(key, AES_KEY_SIZE), bytes(iv, AES_BLOCK), bytes(data, size)),
    ),
  hmac_sha256(key, keySize, message, size, result) {
    const digest = libraries.hmacSha256(view(key, keySize), view(message, size));
    view(result, digest.length).set(digest);
  },
});

/** @param {System} system @param {Dsc} dsc */
export function hostImports(system, dsc) {
  /** @type {Uint8Array} */
  let answer = new Uint8Array();
  let failure = '';

  /** @param {ReturnType<Calls[string]>} result */
  function asNumber(result) {
    if (result === null) return NOTHING;
    if (typeof result !== 'object' && typeof result !== 'string') return Number(result ?? 0);
    answer = Array.isArray(result)
      ? joinBytes(result.flatMap((item) => [toBytes(item), Uint8Array.of(0)]))
      : toBytes(result);
    return answer.length;
  }

  /** @param {Calls[string]} call @returns {(...values: number[]) => number} */
  const guarded =
    (call) =>
    (...values) => {
      try {
        return asNumber(call(...values));
      } catch (thrown) {
        const { code, message } = /** @type {Error & { code?: unknown }} */ (thrown);
        failure = typeof code === 'string' && /^E[A-Z0-9]+$/.test(code) ? code : String(message);
        return FAILED;
      }
    };

  system.onStop?.(() => dsc.exports.last_words());
  /** @type {Calls} */
  const calls = {
    ...processCalls(system, dsc),
    ...fileCalls(system, dsc),
    ...boardCalls(system, dsc),
    ...libraryCalls(dsc),
    failure: () => failure,
    take_answer: (address) => dsc.view(address, answer.length).set(answer),
  };
  return Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, guarded(call)]));
}
