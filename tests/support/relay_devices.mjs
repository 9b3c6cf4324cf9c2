// Relay devices for --io that a test can make misbehave. Each has `target`, `relays` (their bits)
// and `history`. `mishap(request)` may return 'deaf', 'garbled' or 'refused' to spoil one request.
import { serialDevice, tcpPeer } from './lines.mjs';

const IO_TIMEOUT_MS = 1000;

function newDevice(settings) {
  const device = { relays: 0, history: [], rounds: 0, mishap: () => {}, ...settings };
  device.switch = (index, on) => {
    const next = on ? device.relays | (1 << index) : device.relays & ~(1 << index);
    if (next !== device.relays) device.history.push((device.relays = next));
  };
  return device;
}

function withCrc(bytes) {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >> 1) ^ 0xa001 : crc >> 1;
  }
  return Buffer.from([...bytes, crc & 0xff, crc >> 8]);
}

// It has 8 coils, inputs and input registers. Returns the mishap, and the reply from its unit on.
function answerModbus(device, frame) {
  const [unit, code, address, value] = [frame[0], frame[1], frame.readUInt16BE(2), frame.readUInt16BE(4)];
  const mishap = device.mishap({ code, unit, writes: code === 5 && address + 1 });
  if (mishap) return [mishap, [unit, code | 0x80, 4]];
  if (code === 5) device.switch(address, value);
  if (code === 5) return [mishap, [...frame.subarray(0, 6)]];
  if (address + value > 8) return [mishap, [unit, code | 0x80, 2]];
  if (code === 1) device.rounds++;
  const data = code === 4 ? Array(2 * value).fill(0) : [code === 1 ? device.relays & (2 ** value - 1) : 0];
  return [mishap, [unit, code, data.length, ...data]];
}

// `gaps` holds the milliseconds from each reply to the next request. A board that has timed out
// asks again without a reply, so none are kept for a while after an exchange that took that long.
export async function rtuDevice(t, settings) {
  const line = await serialDevice(t);
  const device = newDevice({ target: `modbus-rtu:${line.port}`, port: line.port, gaps: [], ...settings });
  let [pending, replyTimes, inStepAt] = [Buffer.alloc(0), [], 0];
  line.received.on('data', (text) => {
    for (pending = Buffer.concat([pending, Buffer.from(text, 'latin1')]); pending.length >= 8; pending = pending.subarray(8)) {
      const now = performance.now();
      if (now - replyTimes[1] >= IO_TIMEOUT_MS) inStepAt = now + IO_TIMEOUT_MS;
      if (replyTimes.length === 2 && now >= inStepAt) device.gaps.push(now - replyTimes[0]);
      const [mishap, reply] = answerModbus(device, pending);
      replyTimes = [performance.now(), ...replyTimes].slice(0, 2);
      if (mishap !== 'deaf') line.send(mishap === 'garbled' ? Buffer.from([...reply, 0, 0, 0xff]) : withCrc(reply));
    }
  });
  return device;
}

export async function modbusTcpDevice(t, settings) {
  const device = newDevice(settings);
  const port = await tcpPeer(t, (socket) =>
    socket.on('data', (request) => {
      const [mishap, reply] = answerModbus(device, request.subarray(6));
      if (mishap === 'garbled') socket.destroy();
      else if (mishap !== 'deaf') socket.write(Buffer.from([...request.subarray(0, 5), reply.length, ...reply]));
    }),
  );
  return Object.assign(device, { target: `modbus-tcp://127.0.0.1:${port}` });
}

// A dS2824 with the binary command set. `outputs` lists the I/O lines that have been written.
export async function dsDevice(t, settings) {
  const device = newDevice({ outputs: new Set(), ...settings });
  const answer = ([code, number, on]) => {
    if (code === 0x30) return [34, 4, 0, 4, 0, 120, 0, 250];
    if (code === 0x31) device.switch(number - 1, on);
    if (code === 0x32) device.outputs.add(number);
    if (code === 0x33) device.rounds++;
    if (code === 0x33) return [0, ...[24, 16, 8, 0].map((shift) => (device.relays >> shift) & 0xff)];
    return Array({ 0x34: 2, 0x35: 16 }[code] ?? 1).fill(0);
  };
  const port = await tcpPeer(t, (socket) =>
    socket.on('data', (request) => {
      const mishap = device.mishap({ code: request[0], writes: request[0] === 0x31 && request[1] });
      if (mishap === 'garbled') socket.destroy();
      else if (mishap !== 'deaf') socket.write(Buffer.from(mishap ? [1] : answer(request)));
    }),
  );
  return Object.assign(device, { target: `ds://127.0.0.1:${port}` });
}
