// The link protocol by hand, for a host that dies or misbehaves at a chosen request.
import fs from 'node:fs';
import zlib from 'node:zlib';
import { boardOn } from './board.mjs';
import { defer, eventually } from './dsc.mjs';
import { socat, tappedPort } from './lines.mjs';

export const LINK = { HELLO: 1, READ: 2, BEGIN: 3, FINISH: 6, HOLD: 7, RELEASE: 8, COMMIT: 9, POKE: 0x20, DEBUG_PAUSE: 0x31 };
export const MODE = { RUNNING: 1, HELD: 2, PAUSED: 3 };

// Frames a message, which must be too short to fill a block of COBS. Its CRC-32 is taken from the
// end of a gzip stream.
function encode(message) {
  const blocks = Buffer.concat([message, zlib.gzipSync(message).subarray(-8, -4)]).toString('latin1').split('\0');
  return Buffer.from(`\0${blocks.map((block) => String.fromCharCode(block.length + 1) + block).join('')}\0`, 'latin1');
}

function decode(frame) {
  let message = '';
  for (let at = 0, size; at < frame.length; at += size) {
    size = frame.charCodeAt(at);
    message += frame.slice(at + 1, at + size) + (size < 255 && at + size < frame.length ? '\0' : '');
  }
  return Buffer.from(message, 'latin1').subarray(0, -4);
}

// Gives a function that takes a stream's bytes, and calls `onFrame(message, frame)` for each frame.
function splitter(onFrame) {
  let rest = '';
  return (bytes) => {
    const frames = (rest + bytes.toString('latin1')).split('\0');
    rest = frames.pop();
    for (const frame of frames.filter(Boolean)) onFrame(decode(frame), Buffer.from(`\0${frame}\0`, 'latin1'));
  };
}

// A host that takes no lock and tidies nothing up. `ask` gives the result and then the payload.
export async function bareHost(t, port) {
  const { child, stop } = await socat(t, [`${fs.realpathSync(port)},raw,echo=0`, 'stdio']);
  const replies = [];
  let tag = 0;
  child.stdout.setEncoding('latin1').on('data', splitter((message) => replies.push(message)));
  const ask = async (command, payload = [], { isRepeat = false } = {}) => {
    if (!isRepeat) tag++;
    replies.length = 0;
    child.stdin.write(encode(Buffer.from([command, tag & 255, tag >> 8, ...payload])));
    return (await eventually(() => replies.find((reply) => reply[0] === command + 0x80))).subarray(3);
  };
  return { ask, mode: async () => (await ask(LINK.HELLO))[3], die: stop };
}

// A port that leads to `port`. `onRequest(message)` sees each request, and returns false to drop it.
export async function watchedPort(t, port, onRequest) {
  let directions = 0;
  const line = await tappedPort(t, port, (pass) => {
    const isToBoard = directions++ === 0;
    return isToBoard ? splitter((message, frame) => onRequest(message) === false || pass(frame)) : pass;
  });
  defer(t, line.unplug);
  // On a busy machine, the line may take longer to come up than dsc waits for a greeting.
  await eventually(boardOn(line.port).info);
  return line;
}
