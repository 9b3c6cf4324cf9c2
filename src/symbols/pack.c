// Packs debug.json into the symbols that a board keeps, and unpacks them.
//
// The form is: | digest of the settings' layout | size of the JSON | the JSON, in zlib form |
#include "dsc/symbols/settings.h"

// The compressor starts afresh after about one line in this many, chosen by the line's own text.
// An edit then changes the packed bytes only nearby, and an upload sends only those.
enum { LINES_PER_RESTART = 32, HEADING_LIMIT = 16 * 1024 };

Bytes symbols_pack(Arena *arena, const DebugInfo *info, Bytes debug_json) {
    Buffer packed = {.arena = arena};
    const Digest layout = settings_layout(info);
    buffer_add_binary(&packed, 4, layout.crc);
    buffer_add_binary(&packed, 4, layout.rolling);
    buffer_add_binary(&packed, 4, (uint32_t)debug_json.size);
    VECTOR(size_t) restarts = {0};
    for (Bytes rest = debug_json; rest.size;) {
        const Bytes line = {rest.data, MIN(bytes_find(rest, '\n') + 1, rest.size)};
        rest = bytes_after(rest, line.size);
        if (checksum_crc(0, line) % LINES_PER_RESTART == 0)
            PUSH(arena, restarts, debug_json.size - rest.size);
    }
    os_deflate(WRAPPING_ZLIB, debug_json, restarts.items, restarts.count, &packed);
    return buffer_bytes(&packed);
}

bool symbols_unpack(Arena *arena, Bytes packed, DebugInfo *info, Error *error) {
    size_t size =
        packed.size > SYMBOLS_HEADER_SIZE ? MIN(get32(packed.data + 8), FILE_SIZE_LIMIT) : 0;
    uint8_t *const json = NEW_ARRAY(arena, uint8_t, size);
    if (!size || !os_inflate(WRAPPING_ZLIB, bytes_after(packed, SYMBOLS_HEADER_SIZE), json, &size))
        return FAIL(error, STATUS_BOARD, "the board's table of names is damaged");
    return debug_info_read(arena, (Bytes){json, size}, info, error) ||
           FAIL(error, STATUS_BOARD, "cannot read the board's table of names: %s", error->message);
}

const char *symbols_project(Arena *arena, Bytes start) {
    size_t size = HEADING_LIMIT;
    char *const json = NEW_ARRAY(arena, char, size + 1);
    // Only the start of the stream is at hand, so this fails, but gives the text up to there.
    (void)os_inflate(WRAPPING_ZLIB, bytes_after(start, SYMBOLS_HEADER_SIZE), (uint8_t *)json,
                     &size);
    char *const end = strstr(json, ",\"files\":");
    Error unreadable;
    if (!end)
        return NULL;
    *end = '}';
    const Bytes heading = {(const uint8_t *)json, (size_t)(end + 1 - json)};
    return json_text(json_parse(arena, "debug.json", heading, &unreadable), "project", NULL);
}
