// The symbols as a board keeps them: | layout digest | size of the JSON | the JSON, in zlib form |
#include "dsc/settings.h"
#define ZLIB_CONST
#include <zlib.h>

// The compressor starts afresh after about one line in this many, chosen by the line's own text.
// An edit then changes the packed bytes only nearby, and an upload sends only those.
enum { LINES_PER_RESTART = 32, OUTPUT_STEP = 16 * 1024 };

static void compress_into(z_stream *stream, Bytes input, int flush, Buffer *out) {
    stream->next_in = input.data;
    stream->avail_in = (uInt)input.size;
    do {
        stream->next_out = buffer_extend(out, OUTPUT_STEP);
        stream->avail_out = OUTPUT_STEP;
        deflate(stream, flush);
        out->size -= stream->avail_out;
    } while (stream->avail_out == 0);
}

Bytes symbols_pack(Arena *arena, const DebugInfo *info, Bytes debug_json) {
    Buffer packed = {.arena = arena};
    const Digest layout = settings_layout(info);
    buffer_add_binary(&packed, 4, layout.crc);
    buffer_add_binary(&packed, 4, layout.rolling);
    buffer_add_binary(&packed, 4, (uint32_t)debug_json.size);
    z_stream stream = {0};
    if (deflateInit(&stream, Z_DEFAULT_COMPRESSION) != Z_OK)
        arena_exhausted(arena);
    for (Bytes rest = debug_json; rest.size;) {
        const Bytes line = {rest.data, MIN(bytes_find(rest, '\n') + 1, rest.size)};
        compress_into(&stream, line,
                      checksum_crc(0, line) % LINES_PER_RESTART ? Z_NO_FLUSH : Z_FULL_FLUSH,
                      &packed);
        rest = bytes_after(rest, line.size);
    }
    compress_into(&stream, (Bytes){0}, Z_FINISH, &packed);
    deflateEnd(&stream);
    return buffer_bytes(&packed);
}

bool symbols_unpack(Arena *arena, Bytes packed, DebugInfo *info, Error *error) {
    uLongf size =
        packed.size > SYMBOLS_HEADER_SIZE ? MIN(get32(packed.data + 8), FILE_SIZE_LIMIT) : 0;
    uint8_t *const json = NEW_ARRAY(arena, uint8_t, size);
    if (!size || uncompress(json, &size, packed.data + SYMBOLS_HEADER_SIZE,
                            packed.size - SYMBOLS_HEADER_SIZE) != Z_OK)
        return FAIL(error, STATUS_BOARD, "the board's table of names is damaged");
    return debug_info_read(arena, (Bytes){json, size}, info, error) ||
           FAIL(error, STATUS_BOARD, "cannot read the board's table of names: %s", error->message);
}
