// Makes a stream whose far end is the link server of a virtual board.
#include "dsc/ports/virtual.h"
#include "tools/debugger/core.h"

typedef struct {
    Stream stream;
    LinkServer server;
    uint8_t reply[FRAME_LIMIT_SIZE];
    Bytes unread;
} VirtualLine;

static void keep_reply(void *context, Bytes frame) {
    VirtualLine *const line = context;
    memcpy(line->reply, frame.data, frame.size);
    line->unread = (Bytes){line->reply, frame.size};
}

// The board answers at once, and the debugger reads each reply before its next request.
static long write_to_board(Stream *stream, Bytes bytes, int timeout_ms) {
    (void)timeout_ms;
    link_server_receive(&((VirtualLine *)stream)->server, bytes);
    return (long)bytes.size;
}

static long read_from_board(Stream *stream, uint8_t *buffer, size_t size, int timeout_ms) {
    VirtualLine *const line = (VirtualLine *)stream;
    const size_t taken = MIN(size, line->unread.size);
    (void)timeout_ms;
    if (!taken)
        return STREAM_ENDED;
    memcpy(buffer, line->unread.data, taken);
    line->unread = bytes_after(line->unread, taken);
    return (long)taken;
}

static Outcome close_line(Stream *stream) {
    (void)stream;
    return (Outcome){0};
}

static void set_input(void *context, uint32_t port, bool is_analog, int32_t value) {
    Machine *const machine = &((VirtualBoard *)context)->machine;
    if (is_analog)
        machine_set_analog(machine, port, value);
    else
        machine_set_input(machine, port, value != 0);
}

Stream *virtual_line_new(Arena *arena, Rig *rig) {
    VirtualLine *const line = NEW(arena, VirtualLine);
    Device *const device = rig_device(rig);
    line->stream = (Stream){read_from_board, write_to_board, close_line, {0}};
    line->server = (LinkServer){.store = device->machine->store,
                                .hello.board = device->machine->board->id,
                                .context = line,
                                .send = keep_reply,
                                .extension = device_handle,
                                .extension_context = device};
    device->server = &line->server;
    device->set_input = set_input;
    return &line->stream;
}
