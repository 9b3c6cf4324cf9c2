// Drives a stock Devantech board, through the binary command set of its factory application.
#include "ports/hosted/io_driver.h"

enum { GET_STATUS = 0x30, SET_RELAY, SET_OUTPUT, GET_RELAYS, GET_INPUTS, GET_ANALOG };
enum { REPLY_ROOM = 64, STATUS_SIZE = 8, RELAYS_SIZE = 5, INPUTS_SIZE = 2, DOCUMENTED_LINES = 8 };

// Some models send more than the manual lists. The surplus is dropped, so that it is not taken for
// the next reply.
static bool exchange(IoDevice *device, Bytes command, uint8_t reply[REPLY_ROOM], size_t size) {
    if (!io_socket_send(device, command))
        return false;
    for (size_t have = 0; have < size;) {
        const size_t got = io_socket_receive(device, reply + have, REPLY_ROOM - have);
        if (!got)
            return false;
        have += got;
    }
    return true;
}

static bool open_device(IoDevice *device) {
    uint8_t status[REPLY_ROOM] = {0};
    if (!io_socket_open(device))
        return false;
    device->real_board = exchange(device, (Bytes){&(uint8_t){GET_STATUS}, 1}, status, STATUS_SIZE)
                             ? board_with_id(status[0])
                             : NULL;
    return device->real_board ||
           FAIL(&device->error, STATUS_BOARD,
                "it does not answer as a board does: choose the binary command set on its "
                "configuration page");
}

static bool count_points(IoDevice *device, IoPoint kind, uint32_t *count) {
    *count = MIN(*count, io_model_count(device->real_board, kind));
    if (kind == IO_INPUTS)
        *count = MIN(*count, DOCUMENTED_LINES);
    return true;
}

static bool read_points(IoDevice *device, IoPoint kind, uint32_t count, IoLevels *levels) {
    static const uint8_t codes[] = {
        [IO_RELAYS] = GET_RELAYS, [IO_INPUTS] = GET_INPUTS, [IO_ANALOG] = GET_ANALOG};
    const uint8_t command[] = {codes[kind], 1};
    const size_t sizes[] = {[IO_RELAYS] = RELAYS_SIZE,
                            [IO_INPUTS] = INPUTS_SIZE,
                            [IO_ANALOG] = 2 * (size_t)board_analog_count(device->real_board)};
    uint8_t reply[REPLY_ROOM] = {0};
    if (!exchange(device, (Bytes){command, kind == IO_ANALOG ? 1 : 2}, reply, sizes[kind]))
        return false;
    if (kind == IO_RELAYS)
        levels->relays = __builtin_bswap32(get32(reply + 1));
    if (kind == IO_INPUTS)
        levels->lines = reply[1];
    for (size_t i = 0; kind == IO_ANALOG && i < count; i++)
        levels->analog[i] = (uint16_t)(reply[2 * i] << 8 | reply[2 * i + 1]);
    return true;
}

static bool write_output(IoDevice *device, uint32_t port, bool on) {
    const bool is_relay = port <= PORT_LAST_RELAY;
    // A relay's command goes on with four bytes of pulse time.
    const uint8_t command[7] = {is_relay ? SET_RELAY : SET_OUTPUT,
                                (uint8_t)(is_relay ? port : port - PORT_FIRST_LINE + 1), on};
    uint8_t reply[REPLY_ROOM] = {0};
    return exchange(device, (Bytes){command, is_relay ? sizeof command : 3}, reply, 1) &&
           (reply[0] == 0 || FAIL(&device->error, STATUS_BOARD, "it refuses to switch %s %u",
                                  is_relay ? "relay" : "output", command[1]));
}

const IoDriver ds_driver = {.has_line_outputs = true,
                            .open = open_device,
                            .close = io_close_descriptor,
                            .count = count_points,
                            .read = read_points,
                            .write = write_output};
