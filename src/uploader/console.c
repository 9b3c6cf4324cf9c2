// Turns what a board reports of its console, faults and restarts into text.
#include "dsc/uploader/console.h"
#include "dsc/calendar.h"
#include "dsc/symbols/faults.h"

enum { TEXT_AT = 8 };

static void add_notice(Console *console, const char *notice, Buffer *text) {
    buffer_format(text, "%s[%s]\n", console->is_mid_line ? "\n" : "", notice);
    console->is_mid_line = false;
}

// The names are fetched only when they are needed, into memory that is given back.
static bool add_fault(Console *console, Connection *connection, Buffer *text, Error *error) {
    Arena *const lasting = connection->arena;
    Arena arena = arena_like(lasting);
    DebugInfo info = {0};
    connection->arena = &arena;
    const bool is_known =
        connection_greet(connection, error) &&
        (!connection->limits[PART_SYMBOLS] || connection_read_symbols(connection, &info, error));
    if (is_known)
        add_notice(console, fault_description(&arena, &info, connection->hello.fault), text);
    connection->arena = lasting;
    arena_free(&arena);
    return is_known;
}

static void start_afresh(Console *console, Buffer *text) {
    add_notice(console, "the board restarted", text);
    *console = (Console){0};
}

static bool has_restarted(const Hello *before, const Hello *now) {
    return now->uptime_seconds < before->uptime_seconds || now->commits != before->commits ||
           memcmp(now->mac, before->mac, MAC_SIZE) != 0;
}

void console_rejoin(Console *console, const Hello *before, const Hello *now, uint64_t away_us,
                    Buffer *text) {
    if (has_restarted(before, now) || now->uptime_seconds <= away_us / US_PER_SECOND)
        start_afresh(console, text);
}

static bool notice_restart(Console *console, Connection *connection, Buffer *text, Error *error) {
    const Hello before = connection->hello;
    if (!connection_greet(connection, error))
        return false;
    if (has_restarted(&before, &connection->hello))
        start_afresh(console, text);
    return true;
}

bool console_poll(Console *console, Connection *connection, Buffer *text, Error *error) {
    uint8_t request[4];
    Reply reply;
    if (!notice_restart(console, connection, text, error))
        return false;
    put32(request, console->position);
    if (!connection_exchange(connection, LINK_CONSOLE, (Bytes){request, sizeof request}, &reply,
                             error))
        return false;
    if (reply.result != LINK_OK || reply.payload.size < TEXT_AT)
        return true;
    const Bytes fresh = bytes_after(reply.payload, TEXT_AT);
    const uint32_t faults = get32(reply.payload.data);
    const uint32_t start = get32(reply.payload.data + 4);
    if (console->position && start > console->position)
        add_notice(console, "some text is missing here, because the board could not keep it all",
                   text);
    console->position = start + (uint32_t)fresh.size;
    buffer_add_bytes(text, fresh);
    if (fresh.size)
        console->is_mid_line = fresh.data[fresh.size - 1] != '\n';
    // A fault comes after all that was printed before it.
    if (fresh.size || faults == console->faults)
        return true;
    console->faults = faults;
    return !faults || add_fault(console, connection, text, error);
}
