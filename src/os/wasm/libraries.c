// Compression, code pages and cryptography, which the host's libraries do.
#include "os/wasm/host.h"

enum { ZLIB_WINDOW = 15, GZIP_WINDOW = ZLIB_WINDOW + 16 };

static int window_bits(Wrapping wrapping) {
    return wrapping == WRAPPING_GZIP ? GZIP_WINDOW : ZLIB_WINDOW;
}

void os_deflate(Wrapping wrapping, Bytes plain, const size_t *restarts, size_t restart_count,
                Buffer *packed) {
    if (!host_answer(
            host_deflate(window_bits(wrapping), plain.data, plain.size, restarts, restart_count),
            packed))
        arena_exhausted(packed->arena);
}

bool os_inflate(Wrapping wrapping, Bytes packed, uint8_t *plain, size_t *size) {
    return host_inflate(window_bits(wrapping), packed.data, packed.size, plain, size) > 0;
}

bool os_decode_character(unsigned code_page, Bytes character, Buffer *decoded) {
    return host_answer(host_decode(code_page, character.data, character.size), decoded);
}

bool os_random(uint8_t *bytes, size_t size) {
    return host_random(bytes, size) >= 0;
}

bool os_aes(bool encrypt, const uint8_t *key, uint8_t *iv, uint8_t *data, size_t size) {
    return host_aes(encrypt, key, iv, data, size) >= 0;
}

bool os_hmac_sha256(Bytes key, Bytes message, uint8_t *result) {
    return host_hmac_sha256(key.data, key.size, message.data, message.size, result) >= 0;
}
