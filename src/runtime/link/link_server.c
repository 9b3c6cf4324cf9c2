// Answers the link commands that a bootloader needs: reading the store, and replacing its parts.
//
// Each may arrive twice, when the host has missed the reply, and then does no harm.
#include "dsc/device.h"

enum { READ_SIZE = 8, SMALLEST_BLOCK_SHIFT = 6, LARGEST_BLOCK_SHIFT = 16 };

static LinkResult say_hello(const LinkServer *server, LinkRequest *request) {
    Hello hello = server->hello;
    hello.version = LINK_VERSION;
    hello.chunk = LINK_CHUNK;
    hello.flags |= server->store->state == BOOT_ROLLED_BACK ? HELLO_ROLLED_BACK : 0;
    hello.flags |= server->store->has_lost_settings ? HELLO_SETTINGS_LOST : 0;
    hello.firmware_limit = server->store->flash->firmware_limit;
    hello.commits = server->store->commits;
    memcpy(hello.parts, server->store->active.parts, sizeof hello.parts);
    hello_put(request->reply, &hello);
    request->reply[LINK_HELLO_SIZE] = (uint8_t)(hello.offers >> 8);
    put32(request->reply + LINK_HELLO_SIZES_AT, hello.data_size);
    for (Part part = PART_PROGRAM; part < PART_COUNT; part++)
        put32(request->reply + LINK_HELLO_SIZES_AT + (size_t)4 * part,
              store_part_limit(server->store, part));
    request->reply_size = LINK_HELLO_FULL_SIZE;
    return LINK_OK;
}

static void read_digests(Bytes part, uint32_t block_shift, uint32_t offset, LinkRequest *request,
                         size_t size) {
    for (uint64_t block = offset / LINK_DIGEST_SIZE;
         request->reply_size + LINK_DIGEST_SIZE <= size && (block + 1) << block_shift <= part.size;
         block++) {
        const Digest digest =
            checksum_digest((Bytes){part.data + (block << block_shift), (size_t)1 << block_shift});
        put32(request->reply + request->reply_size, digest.crc);
        put32(request->reply + request->reply_size + 4, digest.rolling);
        request->reply_size += LINK_DIGEST_SIZE;
    }
}

// A reply stops at the end of an area, and is zeros past what has been saved.
static void read_settings(const Store *store, uint32_t address, LinkRequest *request, size_t size) {
    const bool is_eeprom = address < EEPROM_LIMIT;
    const Bytes saved = bytes_after(store_area(store, is_eeprom ? AREA_EEPROM : AREA_FLASH),
                                    is_eeprom ? address : address - EEPROM_LIMIT);
    request->reply_size = is_eeprom ? MIN(size, EEPROM_LIMIT - address) : size;
    memset(request->reply, 0, request->reply_size);
    if (saved.size)
        memcpy(request->reply, saved.data, MIN(saved.size, request->reply_size));
}

static LinkResult read_source(const Store *store, LinkRequest *request) {
    if (request->payload.size < READ_SIZE)
        return LINK_MALFORMED;
    const uint8_t *const at = request->payload.data;
    const uint32_t source = at[0];
    const uint32_t offset = get32(at + 4);
    const size_t size = MIN(get16(at + 2), LINK_CHUNK);
    if (source < PART_COUNT) {
        const Bytes rest = bytes_after(store_part(store, (Part)source), offset);
        request->reply_size = MIN(size, rest.size);
        if (rest.size)
            memcpy(request->reply, rest.data, request->reply_size);
    } else if (source == SOURCE_SETTINGS) {
        read_settings(store, offset, request, size);
    } else if (source - SOURCE_DIGESTS < PART_COUNT && at[1] >= SMALLEST_BLOCK_SHIFT &&
               at[1] <= LARGEST_BLOCK_SHIFT) {
        read_digests(store_part(store, (Part)(source - SOURCE_DIGESTS)), at[1], offset, request,
                     size);
    } else {
        return source >= SOURCE_MEMORY && source <= SOURCE_LOG ? LINK_NO_PROGRAM : LINK_MALFORMED;
    }
    return LINK_OK;
}

static LinkResult begin_part(Store *store, Bytes payload) {
    if (payload.size < 1 + PART_ID_SIZE || payload.data[0] >= PART_COUNT)
        return LINK_MALFORMED;
    const Part part = (Part)payload.data[0];
    const PartId id = part_id_get(payload.data + 1);
    if (!store_is_confirmed(store) || id.size > store_part_limit(store, part))
        return LINK_REFUSED;
    return store_begin(store, part, id) ? LINK_OK : LINK_FLASH_FAILED;
}

static bool find_copied(const Store *store, Bytes payload, Bytes *bytes) {
    if (payload.size < 12)
        return false;
    const Bytes rest = bytes_after(store_part(store, store->receiving), get32(payload.data + 4));
    *bytes = (Bytes){rest.data, get32(payload.data + 8)};
    return bytes->size <= MIN(rest.size, LINK_COPY_LIMIT);
}

// Bytes are taken only in order. Every reply says how many have been received, so that the host
// knows where to go on from.
static LinkResult append_to_part(Store *store, LinkRequest *request) {
    Bytes bytes = bytes_after(request->payload, 4);
    if (store->receiving == PART_COUNT)
        return LINK_REFUSED;
    if (request->payload.size < 4 ||
        (request->command == LINK_COPY && !find_copied(store, request->payload, &bytes)))
        return LINK_MALFORMED;
    const uint32_t offset = get32(request->payload.data);
    if (offset <= store->received &&
        !store_append(store, bytes_after(bytes, store->received - offset)))
        return LINK_FLASH_FAILED;
    put32(request->reply, store->received);
    request->reply_size = 4;
    return offset > store->received ? LINK_GAP : LINK_OK;
}

static LinkResult commit(LinkServer *server, Bytes payload) {
    if (payload.size < 5)
        return LINK_MALFORMED;
    const uint32_t commits_before = get32(payload.data + 1);
    if (server->store->commits == commits_before + 1)
        return LINK_OK;
    if (server->store->commits != commits_before || payload.data[0] & ~server->store->staged_parts)
        return LINK_REFUSED;
    server->wants_reset = true;
    return store_commit(server->store, payload.data[0]) ? LINK_OK : LINK_FLASH_FAILED;
}

static LinkResult handle(LinkServer *server, LinkRequest *request) {
    switch (request->command) {
    case LINK_HELLO: return say_hello(server, request);
    case LINK_READ: return read_source(server->store, request);
    case LINK_BEGIN: return begin_part(server->store, request->payload);
    case LINK_WRITE:
    case LINK_COPY: return append_to_part(server->store, request);
    case LINK_FINISH: return store_finish(server->store) ? LINK_OK : LINK_REFUSED;
    case LINK_HOLD:
    case LINK_RELEASE: return LINK_OK;
    case LINK_COMMIT: return commit(server, request->payload);
    case LINK_RESET: server->wants_reset = true; return LINK_OK;
    default:
        return request->command >= LINK_POKE && request->command <= LINK_DEBUG_DETACH
                   ? LINK_NO_PROGRAM
                   : LINK_UNKNOWN;
    }
}

static void answer(LinkServer *server, Bytes message) {
    uint8_t reply[LINK_REPLY_HEADER + LINK_CHUNK];
    uint8_t frame[FRAME_LIMIT_SIZE];
    LinkRequest request = {(LinkCommand)message.data[0], bytes_after(message, LINK_REQUEST_HEADER),
                           get24(message.data) == server->last_request, reply + LINK_REPLY_HEADER,
                           0};
    server->last_request = get24(message.data);
    LinkResult result =
        server->extension ? server->extension(server->extension_context, &request) : LINK_UNKNOWN;
    if (result == LINK_UNKNOWN)
        result = handle(server, &request);
    put32(reply, server->last_request | LINK_REPLY | (uint32_t)result << 24);
    server->send(server->context,
                 (Bytes){frame, frame_encode((Bytes){reply, LINK_REPLY_HEADER + request.reply_size},
                                             frame)});
}

void link_server_receive(LinkServer *server, Bytes bytes) {
    for (size_t i = 0; i < bytes.size && !server->wants_reset; i++) {
        const Bytes message = frame_decode(&server->decoder, bytes.data[i]);
        // A line that echoes must not have the board answer itself.
        if (message.size && message.data[0] < LINK_REPLY)
            answer(server, message);
    }
}
