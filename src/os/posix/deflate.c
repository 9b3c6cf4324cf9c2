// Compresses and expands, with zlib.
#include "dsc/os/os.h"
#define ZLIB_CONST
#include <zlib.h>

enum { OUTPUT_STEP = 16 * 1024, GZIP_WINDOW = MAX_WBITS + 16, USUAL_MEMORY = 8 };

static int window_bits(Wrapping wrapping) {
    return wrapping == WRAPPING_GZIP ? GZIP_WINDOW : MAX_WBITS;
}

static void compress_into(z_stream *stream, Bytes input, int flush, Buffer *out) {
    stream->next_in = input.data;
    stream->avail_in = (uInt)input.size;
    do {
        // With room for all that a flush can give, zlib never writes its marker twice.
        const size_t room = deflateBound(stream, stream->avail_in) + OUTPUT_STEP;
        stream->next_out = buffer_extend(out, room);
        stream->avail_out = (uInt)room;
        deflate(stream, flush);
        out->size -= stream->avail_out;
    } while (stream->avail_out == 0);
}

void os_deflate(Wrapping wrapping, Bytes plain, const size_t *restarts, size_t restart_count,
                Buffer *packed) {
    z_stream stream = {0};
    size_t done = 0;
    if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, window_bits(wrapping),
                     USUAL_MEMORY, Z_DEFAULT_STRATEGY) != Z_OK)
        arena_exhausted(packed->arena);
    for (size_t i = 0; i < restart_count; done = restarts[i++])
        compress_into(&stream, (Bytes){plain.data + done, restarts[i] - done}, Z_FULL_FLUSH,
                      packed);
    compress_into(&stream, bytes_after(plain, done), Z_FINISH, packed);
    deflateEnd(&stream);
}

bool os_inflate(Wrapping wrapping, Bytes packed, uint8_t *plain, size_t *size) {
    z_stream stream = {
        .next_in = packed.data, .avail_in = (uInt)packed.size, .avail_out = (uInt)*size};
    stream.next_out = plain;
    *size = 0;
    if (inflateInit2(&stream, window_bits(wrapping)) != Z_OK)
        return false;
    const bool is_sound = inflate(&stream, Z_SYNC_FLUSH) == Z_STREAM_END;
    *size = stream.total_out;
    inflateEnd(&stream);
    return is_sound;
}
