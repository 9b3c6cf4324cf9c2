// The host's side of the link: a conversation with one board. Failures have STATUS_BOARD.
#ifndef DSC_CONNECTION_H
#define DSC_CONNECTION_H

#include "dsc/link.h"
#include "dsc/symbols.h"

typedef struct Connection Connection;

typedef struct {
    LinkResult result;
    uint16_t tag;
    uint8_t command;
    Bytes payload; // Valid until the next reply is read.
} Reply;

// Answers a request without a serial line, for a board in the same process.
typedef void DirectBoard(void *context, LinkCommand command, Bytes payload, Reply *reply);

struct Connection {
    Arena *arena;
    const char *path;
    int descriptor;
    Hello hello;
    DirectBoard *direct;
    void *direct_context;
    bool is_gone; // The device has disappeared.

    FrameDecoder decoder;
    uint8_t input[4096];
    size_t input_at, input_size;
    uint16_t tag;
    uint32_t chunk; // Shrinks while frames are being lost.
    uint32_t timeout_ms, usual_wait_ms;
    uint64_t heard_at;
};

// Opens the port, takes it for this process alone, and greets the board.
bool connection_open(Connection *connection, Arena *arena, const char *path, Error *error);
// The same, but gives up sooner and so suits a search.
bool connection_probe(Connection *connection, Arena *arena, const char *path, Error *error);
void connection_close(Connection *connection);
// Updates `hello`.
bool connection_greet(Connection *connection, Error *error);

// Sends a request until it is answered. The first fails unless the result is LINK_OK.
bool connection_request(Connection *connection, LinkCommand command, Bytes payload, Reply *reply,
                        Error *error);
bool connection_exchange(Connection *connection, LinkCommand command, Bytes payload, Reply *reply,
                         Error *error);
// Reads `size` bytes of a LinkSource, whose second byte is any argument that it takes.
bool connection_read(Connection *connection, uint32_t source, uint32_t offset, size_t size,
                     Bytes *bytes, Error *error);

bool connection_read_symbols(Connection *connection, DebugInfo *info, Error *error);
// A global's or port's bytes, in the form of value_from_text.
bool connection_get(Connection *connection, const VariableInfo *variable, Bytes *bytes,
                    Error *error);
bool connection_set(Connection *connection, const VariableInfo *variable, Bytes bytes,
                    Error *error);

// Finds the one board that answers, among the ports that may safely be probed.
const char *find_board(Arena *arena, Error *error);
// The folder in which running emulators announce their ptys, or NULL if there is no safe one.
const char *emulator_registry(Arena *arena);

#endif
