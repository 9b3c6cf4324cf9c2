// Sends one part, with a window of frames in flight. The board takes bytes only in order and says
// how many it has, so after any loss the sender simply goes back to there.
#include "uploader/frames.h"

enum { SMALLEST_BLOCK_SHIFT = 8, LARGEST_BLOCK_SHIFT = 12, STALL_LIMIT_US = 30000000 };

typedef struct {
    Connection *connection;
    Bytes contents;
    Stretches stretches;
    size_t stretch; // The one that holds `next`.
    uint32_t next, confirmed;
    uint16_t first_tag; // Of the frames sent since the sender last went back.
    uint16_t answered_tag;
    uint64_t progressed_at;
} Sender;

// Each old block costs eight bytes to list, and each change a block or two to send. Blocks of about
// twice the square root of the size keep the sum low.
static uint32_t block_shift_for(uint32_t size) {
    uint32_t shift = SMALLEST_BLOCK_SHIFT;
    while (shift < LARGEST_BLOCK_SHIFT && UINT64_C(1) << 2 * shift < (uint64_t)size * 4)
        shift++;
    return shift;
}

static bool plan(Sender *sender, Part part, Error *error) {
    Connection *const connection = sender->connection;
    const uint32_t old_size = part == PART_SETTINGS ? 0 : connection->hello.parts[part].size;
    const uint32_t shift = block_shift_for(old_size);
    Bytes digests;
    if (!connection_read(connection, (SOURCE_DIGESTS + part) | shift << 8, 0,
                         (size_t)(old_size >> shift) * LINK_DIGEST_SIZE, &digests, error))
        return false;
    sender->stretches = find_stretches(connection->arena, sender->contents, digests, 1U << shift);
    return true;
}

static bool send_next(Sender *sender, Error *error) {
    const Stretch *const all = sender->stretches.items;
    while (sender->next < all[sender->stretch].start)
        sender->stretch--;
    while (sender->next >= all[sender->stretch].start + all[sender->stretch].size)
        sender->stretch++;
    const Stretch *const stretch = &all[sender->stretch];
    const uint32_t into = sender->next - stretch->start;
    const uint32_t size = MIN(stretch->size - into,
                              stretch->source < 0 ? sender->connection->chunk : LINK_COPY_LIMIT);
    const Bytes data = {sender->contents.data + sender->next, size};
    uint8_t head[12];
    put32(head, sender->next);
    put32(head + 4, (uint32_t)stretch->source + into);
    put32(head + 8, size);
    sender->next += size;
    sender->connection->tag++;
    if (stretch->source < 0)
        return frame_send(sender->connection, LINK_WRITE, (Bytes){head, 4}, data, error);
    return frame_send(sender->connection, LINK_COPY, (Bytes){head, sizeof head}, (Bytes){0}, error);
}

static void go_back(Sender *sender) {
    sender->next = sender->confirmed;
    sender->answered_tag = sender->connection->tag;
    sender->first_tag = (uint16_t)(sender->connection->tag + 1);
}

static bool hear(Sender *sender, const Reply *reply, Error *error) {
    Connection *const connection = sender->connection;
    if (reply->command != LINK_WRITE && reply->command != LINK_COPY)
        return true;
    // Frames that were in flight before the sender went back still report the gap that it is
    // mending.
    const bool is_current = (uint16_t)(reply->tag - sender->first_tag) <
                            (uint16_t)(connection->tag + 1 - sender->first_tag);
    if (reply->payload.size < 4)
        return !is_current ||
               check_result(connection, reply->result ? reply->result : LINK_MALFORMED, error);
    const uint32_t received = (uint32_t)MIN(get32(reply->payload.data), sender->contents.size);
    if (received > sender->confirmed)
        sender->progressed_at = os_monotonic_us();
    sender->confirmed = MAX(sender->confirmed, received);
    sender->next = MAX(sender->next, sender->confirmed);
    if (!is_current)
        return true;
    sender->answered_tag = reply->tag;
    note_delivery(connection, reply->result == LINK_OK);
    if (reply->result == LINK_GAP)
        go_back(sender);
    return true;
}

static bool send_and_listen(Sender *sender, Error *error) {
    Connection *const connection = sender->connection;
    while (sender->next < sender->contents.size &&
           (uint16_t)(connection->tag - sender->answered_tag) < MAX(connection->hello.window, 1))
        if (!send_next(sender, error))
            return false;
    Reply reply;
    const Wait wait = frame_await(connection, SILENCE_LIMIT_MS, &reply, error);
    if (wait == WAIT_TIMEOUT) {
        note_delivery(connection, false);
        go_back(sender);
    }
    if (wait == WAIT_FAILED || (wait == WAIT_REPLY && !hear(sender, &reply, error)))
        return false;
    return os_monotonic_us() - sender->progressed_at < STALL_LIMIT_US ||
           FAIL(error, STATUS_BOARD, "the link to %s is too noisy to carry data: try another cable",
                connection->path);
}

bool transfer_part(Connection *connection, Part part, Bytes contents, Transfer *transfer,
                   Error *error) {
    Sender sender = {.connection = connection, .contents = contents};
    uint8_t heading[1 + PART_ID_SIZE] = {(uint8_t)part};
    Reply reply;
    part_id_put(heading + 1, part_id_of(contents));
    if (!plan(&sender, part, error) ||
        !connection_request(connection, LINK_BEGIN, (Bytes){heading, sizeof heading}, &reply,
                            error))
        return false;
    sender.progressed_at = os_monotonic_us();
    for (go_back(&sender); sender.confirmed < contents.size;) {
        if (!send_and_listen(&sender, error))
            return false;
        if (transfer->report)
            transfer->report(transfer->context, part, sender.confirmed, contents.size);
    }
    EACH (const Stretch, stretch, sender.stretches)
        transfer->sent += stretch->source < 0 ? stretch->size : 0;
    // From here on, the board itself voids the settings if the hold runs out.
    return connection_request(connection, LINK_FINISH, (Bytes){0}, &reply, error) &&
           (part != PART_SETTINGS || hold_check(connection, error));
}
