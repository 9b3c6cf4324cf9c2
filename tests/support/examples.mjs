// The example projects, and the real Modbus device that they talk to.
import path from 'node:path';
import { startBoard } from './board.mjs';
import { ROOT, eventually, temporaryFolder } from './dsc.mjs';
import { modbusServer } from './lines.mjs';

export const CONTROLLER = path.join(ROOT, 'examples/relay-controller');
export const LIBRARY = path.join(ROOT, 'lib');

// A board with a libmodbus server on its RS485 port, as `board.device`.
export async function startBoardWithBus(t, project) {
  const bus = path.join(temporaryFolder(t), 'bus');
  const board = await startBoard(t, { project, flags: ['--serial', `3=pty:${bus}`] });
  board.device = await modbusServer(t, 'rtu', bus);
  return board;
}

// The controller writes its defaults as it first starts, and settings must come after them.
export async function configure(board, ...assignments) {
  await eventually(() => board.get('HasDefaults'));
  if (assignments.length) await board.set(...assignments);
  return board;
}

export async function startController(t, ...assignments) {
  return configure(await startBoard(t, { project: CONTROLLER }), ...assignments);
}

// The numbers of the relays that are on, as a home-automation client sees them.
export async function relaysOn(board) {
  const xml = await (await fetch(`${board.url}/index.xml`)).text();
  return [...xml.matchAll(/<Rly(\d+)>1</g)].map((match) => Number(match[1]));
}
