// Single frames, for the parts of the uploader that keep several in flight.
#ifndef DSC_UPLOADER_FRAMES_H
#define DSC_UPLOADER_FRAMES_H

#include "dsc/connection.h"

enum { SILENCE_LIMIT_MS = 5000, SMALLEST_CHUNK = 32 };

// Sends under `connection->tag`.
bool frame_send(Connection *connection, LinkCommand command, Bytes head, Bytes tail, Error *error);

typedef enum { WAIT_REPLY, WAIT_TIMEOUT, WAIT_FAILED } Wait;

// Waits as long as replies have lately taken. Fails if the board has been silent for `limit_ms`.
Wait frame_await(Connection *connection, unsigned limit_ms, Reply *reply, Error *error);
// Lets the size of frames follow the quality of the line.
void note_delivery(Connection *connection, bool arrived);
bool check_result(const Connection *connection, LinkResult result, Error *error);

// port.c: opens and locks a serial port, or explains why not and how to cure it.
int port_open(Arena *arena, const char *path, Error *error);
// Names another process that has the port open, or returns NULL.
const char *port_user(Arena *arena, const char *path);

// discovery.c
// The ports with the same name as `path` but for its number.
Strings sibling_ports(Arena *arena, const char *path);
// Finds a board that has just been reset, under its old name or one that was not there `before`.
bool reconnect(Connection *connection, const Strings *before, Error *error);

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
