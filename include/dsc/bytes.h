// Small helpers for every format: little-endian numbers at any alignment, and spans of bytes.
#ifndef DSC_BYTES_H
#define DSC_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if __STDC_HOSTED__
#include <string.h>
#else
// A freestanding port supplies these, as compilers already require of it.
void *memcpy(void *to, const void *from, size_t size);
void *memmove(void *to, const void *from, size_t size);
void *memset(void *to, int value, size_t size);
void *memchr(const void *bytes, int value, size_t size);
int memcmp(const void *a, const void *b, size_t size);
size_t strlen(const char *text);
#endif

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))

typedef struct {
    const uint8_t *data;
    size_t size;
} Bytes;

static inline Bytes bytes_of(const char *text) {
    return (Bytes){(const uint8_t *)text, text ? strlen(text) : 0};
}

static inline Bytes bytes_after(Bytes bytes, size_t skipped) {
    return skipped < bytes.size ? (Bytes){bytes.data + skipped, bytes.size - skipped} : (Bytes){0};
}

static inline bool bytes_equal(Bytes a, Bytes b) {
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

static inline bool bytes_start_with(Bytes bytes, const char *prefix) {
    const Bytes wanted = bytes_of(prefix);
    return bytes_equal((Bytes){bytes.data, MIN(bytes.size, wanted.size)}, wanted);
}

// Returns the position of the first `byte`, or the size if there is none.
static inline size_t bytes_find(Bytes bytes, uint8_t byte) {
    const uint8_t *const found = bytes.size ? memchr(bytes.data, byte, bytes.size) : NULL;
    return found ? (size_t)(found - bytes.data) : bytes.size;
}

static inline uint32_t get16(const uint8_t *at) {
    return (uint32_t)at[0] | (uint32_t)at[1] << 8;
}

static inline uint32_t get24(const uint8_t *at) {
    return get16(at) | (uint32_t)at[2] << 16;
}

static inline uint32_t get32(const uint8_t *at) {
    return (uint32_t)at[0] | (uint32_t)at[1] << 8 | (uint32_t)at[2] << 16 | (uint32_t)at[3] << 24;
}

static inline uint32_t get_unsigned(const uint8_t *at, size_t width) {
    uint32_t value = 0;
    while (width--)
        value = value << 8 | at[width];
    return value;
}

// Reads the low `width` bytes of `value` as a two's-complement number.
static inline int32_t sign_extend(uint32_t value, size_t width) {
    const unsigned unused = width >= 1 && width <= 4 ? 32 - 8 * (unsigned)width : 0;
    return (int32_t)(value << unused) >> unused;
}

static inline int32_t get_signed(const uint8_t *at, size_t width) {
    return sign_extend(get_unsigned(at, width), width);
}

static inline void put16(uint8_t *at, uint32_t value) {
    at[0] = (uint8_t)value;
    at[1] = (uint8_t)(value >> 8);
}

static inline void put32(uint8_t *at, uint32_t value) {
    put16(at, value);
    put16(at + 2, value >> 16);
}

static inline void put_unsigned(uint8_t *at, size_t width, uint32_t value) {
    for (size_t i = 0; i < width; i++, value >>= 8)
        at[i] = (uint8_t)value;
}

#endif
