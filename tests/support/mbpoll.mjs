// A real Modbus TCP client, built on libmodbus.
import { launch } from './dsc.mjs';

// Gives the values that were read, none after a write, or the text of an error.
export async function mbpoll(board, flags, ...written) {
  const args = ['-1', '-o', '10', '-p', `${board.tcp}`, ...flags.split(' '), '127.0.0.1', ...written.map(String)];
  const { status, stdout, stderr } = await launch('mbpoll', args, { input: '' }).done;
  return status ? stderr : [...stdout.matchAll(/^\[\d+\]:\s+(\d+)/gm)].map((match) => Number(match[1]));
}
