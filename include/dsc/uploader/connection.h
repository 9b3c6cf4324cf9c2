// The host's side of the link: a conversation with one board. Failures have STATUS_BOARD.
#ifndef DSC_UPLOADER_CONNECTION_H
#define DSC_UPLOADER_CONNECTION_H

#include "dsc/base/stream.h"
#include "dsc/link.h"
#include "dsc/symbols/symbols.h"

typedef struct Connection Connection;

typedef struct {
    LinkResult result;
    uint16_t tag;
    uint8_t command;
    Bytes payload; // Valid until the next reply is read.
} Reply;

enum { SILENCE_LIMIT_MS = 5000 };

// Hooks that the opener of a stream supplies if it is a device that can vanish, such as a USB port.
typedef struct {
    // Names another process that may be taking the board's replies, or returns NULL.
    const char *(*find_rival)(Arena *arena, const char *path);
    // The devices that might be mistaken for this one after a reset.
    Strings (*list_siblings)(Arena *arena, const char *path);
    // Finds a board that was just reset, under its old name or one that was not there `before`.
    bool (*reconnect)(Connection *connection, const Strings *before, Error *error);
} LineKeeper;

// Whoever opens the stream fills in the first five fields.
struct Connection {
    Arena *arena;
    const char *path;         // What messages call the stream.
    Stream *stream;           // NULL once it is closed.
    const LineKeeper *keeper; // May be NULL.
    bool is_remote;           // The stream crosses a network, so no cable is to blame.

    Hello hello;
    uint32_t limits[PART_COUNT]; // The most that the board holds of each part.
    bool is_gone;                // The device has disappeared.
    bool is_silent;              // The last request was given up for want of an answer.
    // The mode at the first greeting, before any program was resumed.
    BoardMode found_mode;
    // The program was found paused, and not by dsc, so it was left so.
    bool is_paused;
    bool is_holding, is_debugging; // What closing has to undo.
    bool has_unsaved;              // An EEPROM or flash variable has been set.

    FrameDecoder decoder;
    uint8_t input[4096];
    size_t input_at, input_size;
    uint16_t tag;
    uint32_t chunk; // Shrinks while frames are being lost.
    uint32_t timeout_ms, usual_wait_ms;
    uint64_t heard_at;
};

// Greets the board, which has `limit_ms` to answer, and closes the stream if it does not. A program
// that an earlier command left stopped runs on, with a note on stderr.
bool connection_start(Connection *connection, unsigned limit_ms, Error *error);
// Closes the stream, after ending any hold or debugging, so callers need not end those.
void connection_close(Connection *connection);
// Ends the hold or debugging of every open connection, without waiting for replies, for a process
// that is about to die. It is safe in a signal handler.
void connections_abandon(void);
// Lets the program run on if `hello` shows it stopped by a command that has since ended.
bool connection_free_program(Connection *connection, Error *error);
// Greets the board again, to update `hello`.
bool connection_greet(Connection *connection, Error *error);

// The RAM that the board has for flash and RAM variables, serial FIFOs and stacks together.
uint32_t connection_ram_room(const Connection *connection);

// Both send a request until it is answered. connection_request also fails unless the result is
// LINK_OK.
bool connection_request(Connection *connection, LinkCommand command, Bytes payload, Reply *reply,
                        Error *error);
bool connection_exchange(Connection *connection, LinkCommand command, Bytes payload, Reply *reply,
                         Error *error);
// Reads `size` bytes from a LinkSource. The second byte of `source` is its argument, if it has one.
bool connection_read(Connection *connection, uint32_t source, uint32_t offset, size_t size,
                     Bytes *bytes, Error *error);

bool connection_read_symbols(Connection *connection, DebugInfo *info, Error *error);
// A global's or port's bytes, in the form of value_from_text.
bool connection_get(Connection *connection, const VariableInfo *variable, Bytes *bytes,
                    Error *error);
// Checks, without writing, that the board can take the value. Analogue inputs can be set only where
// they are emulated. A refusal names the variable, and has STATUS_PROJECT.
bool connection_can_set(Connection *connection, const VariableInfo *variable, Bytes bytes,
                        Error *error);
// Makes the same check, and writes. The program never sees part of a value.
bool connection_set(Connection *connection, const VariableInfo *variable, Bytes bytes,
                    Error *error);
// Makes the EEPROM and flash variables that were set outlast a power cut. It ends any hold.
bool connection_save(Connection *connection, Error *error);

#endif
