// The npm package picks the same USB devices by name as the native build does.
import assert from 'node:assert/strict';
import test from 'node:test';
import { namesDsc } from '../../../src/os/wasm/js/node/linux-ports.mjs';

test('a device called dsc is found with or without a serial number, and no other is', () => {
  const ours = ['usb-Maker_dsc_0042-if00', 'usb-dsc_board_1-if00', 'usb-Linux_6.1_with_dummy_udc_dsc-if00'];
  const others = ['usb-FTDI_FT232R_A1-if00-port0', 'usb-Maker_dscope_1-if00', 'usb-Maker_odsc-if00'];
  assert.deepEqual([...ours, ...others].filter((name) => namesDsc(`/dev/serial/by-id/${name}`)), ours);
});
