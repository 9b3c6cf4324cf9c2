// The link to dsc, over the bootloader's pty or a real device.
#include "dsc/os/console.h"
#include "ports/posix/posix.h"

enum { REOPEN_US = 250000 };

static void on_readable(void *context) {
    Hosted *const board = context;
    uint8_t input[4096];
    pace_catch_up(board);
    // The event goes first, because a read that finds the device gone closes it.
    require(event_del(board->platform->usb_reader) == 0);
    link_server_receive(&board->link,
                        (Bytes){input, usb_read(&board->platform->usb, input, sizeof input)});
    if (board->link.wants_reset)
        end_firmware(board, FIRMWARE_RESET);
    if (board->platform->usb.descriptor >= 0)
        require(event_add(board->platform->usb_reader, NULL) == 0);
    else
        say("the USB cable was pulled from %s", board->platform->usb.device);
}

static void listen_if_open(Hosted *board) {
    if (!usb_reopen(&board->platform->usb))
        return;
    if (board->platform->usb_reader)
        event_free(board->platform->usb_reader);
    board->platform->usb_reader =
        watch_descriptor(board, board->platform->usb.descriptor, on_readable, board);
}

static void on_reopen_due(void *context) {
    Hosted *const board = context;
    if (board->platform->usb.descriptor >= 0)
        return;
    listen_if_open(board);
    if (board->platform->usb.descriptor >= 0)
        say("the USB cable is back on %s", board->platform->usb.device);
}

void usb_port_start(Hosted *board) {
    board->platform->usb =
        (UsbLine){boot_argument(board, "usb-device", 0), (int)boot_number(board, "usb", -1)};
    board->link.context = &board->platform->usb;
    board->link.send = usb_send;
    listen_if_open(board);
    if (board->platform->usb.device)
        repeat_every(board, REOPEN_US, on_reopen_due, board);
}

bool platform_has_usb_cable(const Hosted *board) {
    return usb_is_attached(&board->platform->usb);
}
