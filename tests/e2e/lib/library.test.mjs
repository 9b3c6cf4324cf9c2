// The dScript library against libmodbus, and its floating-point conversions against JavaScript's.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import test from 'node:test';
import { startBoard } from '../../support/board.mjs';
import { ROOT, dscOk, eventually, project, writeFiles } from '../../support/dsc.mjs';
import { LIBRARY, startBoardWithBus} from '../../support/examples.mjs';
import { modbusServer } from '../../support/lines.mjs';

const TIMED_OUT = -1;
const LARGEST = 2 ** 31 - 1;

function withLibrary(t, names, source) {
  const files = names.map((name) => fs.readFileSync(path.join(LIBRARY, `${name}.dsi`), 'utf8'));
  return project(t, ['serialport ModbusSerial 3 256 256', ...files, source].join('\n'));
}

// A master that makes each kind of request, and notes the results and what it read.
function master(t, transport, open) {
  return withLibrary(t, ['bytes', 'lock', 'modbus', 'modbus_rtu', 'modbus_tcp'], `
    int32 Go  int32 Done  int32 Results[11]
    int32 Written[3]  int32 Coils[8]  int32 Inputs[3]  int32 Holding[5]  int32 Readings[2]
    thread main(const)
        do threadsleep 10 loop until Go
        ${open('30000')}
        Written[0] = 65535  Written[1] = 0  Written[2] = 258
        Results[0] = ${transport}(1, ModbusWriteCoil, 7, 1, Written)
        Results[1] = ${transport}(1, ModbusWriteCoils, 1, 3, Written)
        Results[2] = ${transport}(1, ModbusWriteRegister, 0, 1, Written)
        Results[3] = ${transport}(1, ModbusWriteRegisters, 2, 3, Written)
        Results[4] = ${transport}(1, ModbusReadCoils, 0, 8, Coils)
        Results[5] = ${transport}(1, ModbusReadInputs, 1, 3, Inputs)
        Results[6] = ${transport}(1, ModbusReadHoldingRegisters, 0, 5, Holding)
        Results[7] = ${transport}(1, ModbusReadInputRegisters, 2, 2, Readings)
        Results[8] = ${transport}(1, ModbusReadHoldingRegisters, 15, 2, Holding)
        Results[9] = ${transport}(1, ModbusWriteCoil, 8, 1, Written)
        Done = 1
        do threadsleep 10 loop until Go == 2
        ${open('200')}
        Results[10] = ${transport}(1, ModbusReadCoils, 0, 8, Coils)
        Done = 2
    endthread`);
}

async function checkMaster(board, device) {
  device.setInputs(0b1010);
  await board.set('Go=1');
  await eventually(() => board.get('Done'));
  assert.deepEqual(device.coils().slice(-2), [128, 138]);
  device.signal('SIGSTOP');
  try {
    await board.set('Go=2');
    await eventually(async () => (await board.get('Done')) === 2);
  } finally {
    device.signal('SIGCONT');
  }
  assert.deepEqual(await board.values('Results', 'Coils', 'Inputs', 'Holding', 'Readings'), {
    Results: [0, 0, 0, 0, 0, 0, 0, 0, 2, 2, TIMED_OUT],
    Coils: [0, 1, 0, 1, 0, 0, 0, 1],
    Inputs: [1, 0, 1],
    Holding: [65535, 1001, 65535, 0, 258],
    Readings: [502, 503],
  });
}

test('the RTU master talks to libmodbus', async (t) => {
  const board = await startBoardWithBus(t, master(t, 'ModbusRtu', (ms) => `ModbusRtuOpen(9600, 0, ${ms})`));
  await checkMaster(board, board.device);
});

test('the TCP master talks to libmodbus', async (t) => {
  const device = await modbusServer(t, 'tcp');
  const board = await startBoard(t, { project: master(t, 'ModbusTcp', (ms) => `ModbusTcpOpen("127.0.0.1", ${device.port}, ${ms})`) });
  await checkMaster(board, device);
});

const floatOf = (bits) => new Float32Array(Int32Array.of(bits).buffer)[0];

// A float is a whole number of 2^-149, so this is exact.
const exactly = (bits) => BigInt(floatOf(bits) * 2 ** 149);
const magnitude = (big) => (big < 0n ? -big : big);

function fixedOf(bits, scale) {
  const rounded = (magnitude(exactly(bits)) * BigInt(scale) + 2n ** 148n) >> 149n;
  return (Math.sign(floatOf(bits)) * Math.min(Number(rounded), LARGEST)) | 0;
}

function isNearest(bits, value, scale) {
  const error = (candidate) => magnitude(exactly(candidate) * BigInt(scale) - (BigInt(value) << 149n));
  return [bits - 1, bits + 1].every((other) => error(bits) < error(other) || (error(bits) === error(other) && bits % 2 === 0));
}

test('floats are rounded correctly in both directions', async (t) => {
  const folder = withLibrary(t, ['bytes', 'float'], `
    int32 Cases[4000, 5]
    thread main(const)
        int32 i
        for i = 0 to 3999
            Cases[i, 0] = ((system.Random & 0x7FFFFFFF) >> (system.Random & 31)) | 1
            if i & 1 Cases[i, 0] = 1 << (i // 31)
            Cases[i, 1] = (system.Random & 0x807FFFFF) | ((i // 80 + 85) << 23)
            Cases[i, 2] = FloatToFixed(Cases[i, 1], Cases[i, 0])
            Cases[i, 3] = (system.Random >> (system.Random & 15)) | 2
            Cases[i, 4] = FixedToFloat(Cases[i, 3], Cases[i, 0])
        next
    endthread`);
  const { Cases } = JSON.parse((await dscOk(['run', folder, '--virtual', '--dump'])).stdout);
  assert.equal(Cases.length, 20000);
  for (let at = 0; at < Cases.length; at += 5) {
    const [scale, bits, fixed, value, float] = Cases.slice(at, at + 5);
    assert.equal(fixed, fixedOf(bits, scale), `${floatOf(bits)} at a scale of ${scale}`);
    assert.ok(isNearest(float, value, scale), `${value} / ${scale} gave ${floatOf(float)}`);
  }
});

test('a project that names the library as examples/lib builds to the same program', async (t) => {
  const folder = project(t, 'thread main(const) endthread');
  const builtWith = async (library) => {
    const files = [path.relative(folder, path.join(ROOT, library, 'text.dsi')), 'app.dsi'].map((file) => ({ file, compile: true }));
    writeFiles(folder, { 'app.dsj': JSON.stringify({ name: 'app', files }) });
    await dscOk(['build', folder]);
    return execFileSync('unzip', ['-p', path.join(folder, 'build/app.dsz'), 'program.dsb']);
  };
  assert.deepEqual(await builtWith('examples/lib'), await builtWith('lib'));
});
