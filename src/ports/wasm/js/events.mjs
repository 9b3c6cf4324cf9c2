// The numbers in events that carrier.h and its neighbours define, and a queue of events.

/** In the order of EventKind. */
export const EVENT_KINDS = [
  'stop', 'newcomer', 'connected', 'bytes', 'sent', 'ended', 'readFailed', 'writeFailed',
  'request', 'replied', 'dismissed', 'name', 'mail', 'datagram',
];
export const NAME = { found: 0, unknown: 1, unanswered: 2 };
export const MAIL = { delivered: 0, loginFailed: 1, tlsFailed: 2, failed: 3, hadTls: 16, confided: 32 };
export const DATAGRAM_FOLLOWS_LOSS = 0x10000;

let latestHandle = -1;
/** The carrier's handles are below -1, so that they cannot meet those that C makes. */
export const newHandle = () => (latestHandle = latestHandle > -(2 ** 31) ? latestHandle - 1 : -2);

/**
 * Removes the first event that `nextEvent` may give for `handle`.
 * @param {import('./carrier.js').BoardEvent[]} queue @param {number} handle
 */
export function takeEvent(queue, handle) {
  const at = queue.findIndex((event) => !handle || event.handle === handle || event.kind === 'stop');
  return at < 0 ? undefined : queue.splice(at, 1)[0];
}
