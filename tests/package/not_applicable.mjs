// The end-to-end tests that do not apply to the npm package, and why. All others run against it.
// A rule covers its whole file, or `only` some tests, or all `except` some. A part of a name will do.
// What the package lacks is in the table of docs/installing.md, and tests/npm tests its own board.
const NATIVE_BOARD = 'it tests the board of the native dsc emu';
const NO_DSC = 'it does not run dsc';
const NO_FIRMWARE = 'the package holds no firmware';

export const NOT_APPLICABLE = [
  { file: 'emulator/emulator.test.mjs', why: NATIVE_BOARD, except: ['--watch'] },
  { file: 'emulator/emulator.test.mjs', why: 'the package makes no pty', only: ['while another program had the port'] },
  { file: 'emulator/gpio_map.test.mjs', why: NATIVE_BOARD },
  { file: 'emulator/signals.test.mjs', why: NATIVE_BOARD },
  { file: 'ports/io.test.mjs', why: NATIVE_BOARD },
  { file: 'ports/io_safety.test.mjs', why: NATIVE_BOARD, except: ['dsc run names the relays'] },
  { file: 'ports/io_safety.test.mjs', why: 'the package refuses --io modbus-rtu', only: ['dsc run names the relays'] },
  { file: 'ports/lost_time.test.mjs', why: NATIVE_BOARD },
  { file: 'ports/mail.test.mjs', why: NATIVE_BOARD },
  { file: 'ports/name_lookup.test.mjs', why: NATIVE_BOARD },
  { file: 'ports/network.test.mjs', why: NATIVE_BOARD },
  { file: 'ports/serial.test.mjs', why: NATIVE_BOARD },
  { file: 'runtime/http.test.mjs', why: NATIVE_BOARD, except: ['get and set work over --url'] },
  { file: 'runtime/web_commands.test.mjs', why: NATIVE_BOARD },
  { file: 'scripts/layers.test.mjs', why: NO_DSC },
  { file: 'scripts/needs.test.mjs', why: NO_DSC },
  { file: 'scripts/runner.test.mjs', why: NO_DSC },
  { file: 'uploader/processor.test.mjs', why: NO_FIRMWARE, except: ['does not disturb the released dsc'] },
  { file: 'uploader/upload.test.mjs', why: NO_FIRMWARE, only: ['firmware follows the one that is installed'] },
];
