// The link to dsc, over the bootloader's pty or a real device.
#include "ports/posix/posix.h"

enum { REOPEN_US = 250000 };

static void on_readable(int descriptor, short what, void *context) {
    Posix *const board = context;
    uint8_t input[4096];
    (void)descriptor, (void)what;
    pace_catch_up(board);
    // The event goes first, because a read that finds the device gone closes it.
    require(event_del(board->usb_reader) == 0);
    link_server_receive(&board->link, (Bytes){input, usb_read(&board->usb, input, sizeof input)});
    if (board->link.wants_reset)
        end_firmware(board, FIRMWARE_RESET);
    if (board->usb.descriptor >= 0)
        require(event_add(board->usb_reader, NULL) == 0);
    else
        say("the USB cable was pulled from %s", board->usb.device);
}

static void listen_if_open(Posix *board) {
    if (!usb_reopen(&board->usb))
        return;
    if (board->usb_reader)
        event_free(board->usb_reader);
    board->usb_reader = watch_descriptor(board, board->usb.descriptor, on_readable, board);
}

static void on_reopen_due(int descriptor, short what, void *context) {
    Posix *const board = context;
    (void)descriptor, (void)what;
    if (board->usb.descriptor >= 0)
        return;
    listen_if_open(board);
    if (board->usb.descriptor >= 0)
        say("the USB cable is back on %s", board->usb.device);
}

void usb_port_start(Posix *board) {
    board->usb =
        (UsbLine){boot_argument(board, "usb-device", 0), (int)boot_number(board, "usb", -1)};
    listen_if_open(board);
    if (board->usb.device)
        repeat_every(board, REOPEN_US, on_reopen_due, board);
}

bool usb_port_is_attached(const Posix *board) {
    return !board->retained->usb_is_unplugged && usb_is_attached(&board->usb);
}
