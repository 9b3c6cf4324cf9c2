// What the parts of the uploader share: single frames, holds, and sending a part.
#ifndef DSC_UPLOADER_FRAMES_H
#define DSC_UPLOADER_FRAMES_H

#include "dsc/uploader/connection.h"

enum { SMALLEST_CHUNK = 32 };

// Sends `head` and `tail` as one request, whose tag is `connection->tag`.
bool frame_send(Connection *connection, LinkCommand command, Bytes head, Bytes tail, Error *error);

typedef enum { WAIT_REPLY, WAIT_TIMEOUT, WAIT_FAILED } Wait;

// Waits as long as replies have lately taken. Fails if the board has been silent for `limit_ms`.
Wait frame_await(Connection *connection, unsigned limit_ms, Reply *reply, Error *error);
// Lets the size of frames follow the quality of the line.
void note_delivery(Connection *connection, bool arrived);
bool check_result(const Connection *connection, LinkResult result, Error *error);

// connection.c: connection_exchange, with another limit on the board's silence.
bool exchange_within(Connection *connection, LinkCommand command, Bytes payload, unsigned limit_ms,
                     Reply *reply, Error *error);

// holding.c
// These two see every exchange, and so know whether this connection may have stopped the program.
void hold_note_request(Connection *connection, LinkCommand command);
void hold_note_reply(Connection *connection, LinkCommand command, LinkResult result);
// Fails if this connection's hold has run out, which makes the settings that it read stale.
bool hold_check(Connection *connection, Error *error);
void hold_end(Connection *connection);

// transfer.c
typedef struct {
    void (*report)(void *context, Part part, size_t done, size_t total);
    void *context;
    size_t sent; // Bytes of contents that crossed the link.
} Transfer;

bool transfer_part(Connection *connection, Part part, Bytes contents, Transfer *transfer,
                   Error *error);

// delta.c
// A stretch of the new contents, and where the board already has it, or -1.
typedef struct {
    uint32_t start, size;
    int64_t source;
} Stretch;

typedef VECTOR(Stretch) Stretches;

// `digests` are those of the old contents' blocks.
Stretches find_stretches(Arena *arena, Bytes contents, Bytes digests, uint32_t block_size);

#endif
