// Fetches a board's log. The website gives it as CSV; the link gives the ring, which is copied.
#include "dsc/uploader/board_log.h"
#include "dsc/log.h"
#include "uploader/frames.h"
#include "uploader/web_session.h"

enum { LARGEST_RING = 16 * 1024 * 1024 };

#define NO_LOG                                                                                  \
    "has firmware that keeps no log; `dsc upload` brings newer firmware, and on a Linux board " \
    "the log also needs dsc itself to be updated and restarted"

// Where the log stood when the copy began, and what has been copied since.
typedef struct {
    Connection *connection;
    Log log;
    uint8_t *ring;
} Copy;

static bool begin_copy(Copy *copy, Error *error) {
    Connection *const connection = copy->connection;
    Reply reply;
    if (!connection_exchange(connection, LINK_LOG, (Bytes){0}, &reply, error))
        return false;
    if (reply.result != LINK_OK && connection->hello.mode != MODE_BOOTLOADER)
        return FAIL(error, STATUS_BOARD, "the board on %s " NO_LOG, connection->path);
    if (!check_result(connection, reply.result, error))
        return false;
    const uint8_t *const at = reply.payload.data;
    if (reply.payload.size >= LINK_LOG_SIZE)
        copy->log = (Log){.size = get32(at), .end = get32(at + 4), .next_number = get32(at + 8)};
    if (!copy->log.end || copy->log.end > copy->log.size || copy->log.size % FLASH_SECTOR ||
        copy->log.size > LARGEST_RING)
        return FAIL(error, STATUS_BOARD, "the board on %s described its log wrongly",
                    connection->path);
    copy->ring = NEW_ARRAY(connection->arena, uint8_t, copy->log.size);
    return true;
}

static bool is_blank(Bytes bytes) {
    return (bytes.data[0] == FLASH_ERASED || bytes.data[0] == 0) &&
           memcmp(bytes.data, bytes.data + 1, bytes.size - 1) == 0;
}

// A sector that the program has reused since the copy began is left out, and sets `*is_reused`.
static bool copy_sector(const Copy *copy, uint32_t at, uint32_t size, bool *is_reused,
                        Error *error) {
    Bytes before;
    Bytes sector;
    Bytes after;
    LogLine first = {0};
    if (!connection_read(copy->connection, SOURCE_LOG, at, LOG_HEADER_SIZE, &before, error))
        return false;
    if (is_blank(before))
        return true;
    if (!connection_read(copy->connection, SOURCE_LOG, at, size, &sector, error) ||
        !connection_read(copy->connection, SOURCE_LOG, at, LOG_HEADER_SIZE, &after, error))
        return false;
    log_take_line(&(Bytes){sector.data, sector.size}, &first);
    *is_reused = !bytes_equal(before, after) || first.number >= copy->log.next_number;
    if (!*is_reused)
        memcpy(copy->ring + at, sector.data, size);
    return true;
}

// The newest sector comes first, so what a busy program overwrites meanwhile leaves no hole.
static bool copy_ring(const Copy *copy, Error *error) {
    const Log *const log = &copy->log;
    const uint32_t newest = (log->end - 1) / FLASH_SECTOR * FLASH_SECTOR;
    bool is_reused = false;
    if (!copy_sector(copy, newest, log->end - newest, &is_reused, error))
        return false;
    if (is_reused)
        return FAIL(error, STATUS_BOARD,
                    "the program is filling the log faster than it can be fetched; have it log "
                    "less often");
    for (uint32_t back = FLASH_SECTOR; back < log->size && !is_reused; back += FLASH_SECTOR)
        if (!copy_sector(copy, (newest + log->size - back) % log->size, FLASH_SECTOR, &is_reused,
                         error))
            return false;
    return true;
}

static void add_piece(void *csv, Bytes piece) {
    buffer_add_bytes(csv, piece);
}

bool board_log_over_link(Connection *connection, Buffer *csv, Error *error) {
    Copy copy = {.connection = connection};
    if (!begin_copy(&copy, error) || !copy_ring(&copy, error))
        return false;
    log_write_csv((Bytes){copy.ring, copy.log.size}, add_piece, csv);
    return true;
}

// The text is made printable again, since the address might not be a board's.
static void add_rows(Buffer *csv, Bytes body) {
    while (body.size) {
        const size_t size = bytes_find(body, '\r');
        buffer_add_printable(csv, (Bytes){body.data, size});
        buffer_add_text(csv, "\r\n");
        body = bytes_after(body, size + strlen("\r\n"));
    }
}

bool board_log_over_web(const char *url, const char *password_file, Buffer *csv, Error *error) {
    WebSession session;
    if (!web_session_open(&session, csv->arena, url, password_file, error) ||
        !web_session_get(&session, "/" LOG_FILE_NAME, error))
        return false;
    const Bytes body = bytes_of(session.body);
    if (session.status == REPLY_FORBIDDEN)
        return FAIL(error, STATUS_BOARD,
                    "only `_config` pages name the log, so the website gives it only while the "
                    "USB cable is plugged in");
    if (session.status != REPLY_DONE || !bytes_start_with(body, CSV_FILE_MARK))
        return FAIL(error, STATUS_BOARD,
                    "%s serves no log, since its program does not use `log.Write`; --port fetches "
                    "what an earlier program logged",
                    session.address.host);
    add_rows(csv, bytes_after(body, strlen(CSV_FILE_MARK)));
    return true;
}
