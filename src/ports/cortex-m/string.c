// Supplies the C library functions that bytes.h asks of a port. Newlib's memcpy makes unaligned
// accesses, which start.c forbids.
#include "dsc/bytes.h"

void *memcpy(void *to, const void *from, size_t size) {
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)to)[i] = ((const uint8_t *)from)[i];
    return to;
}

void *memmove(void *to, const void *from, size_t size) {
    const bool runs_forwards = (uintptr_t)to < (uintptr_t)from;
    for (size_t i = 0; i < size; i++) {
        const size_t at = runs_forwards ? i : size - 1 - i;
        ((uint8_t *)to)[at] = ((const uint8_t *)from)[at];
    }
    return to;
}

void *memset(void *to, int value, size_t size) {
    for (size_t i = 0; i < size; i++)
        ((uint8_t *)to)[i] = (uint8_t)value;
    return to;
}

void *memchr(const void *bytes, int value, size_t size) {
    for (const uint8_t *at = bytes; size; at++, size--)
        if (*at == (uint8_t)value)
            return (void *)at;
    return NULL;
}

int memcmp(const void *a, const void *b, size_t size) {
    for (const uint8_t *left = a, *right = b; size; left++, right++, size--)
        if (*left != *right)
            return *left - *right;
    return 0;
}

size_t strlen(const char *text) {
    size_t length = 0;
    while (text[length])
        length++;
    return length;
}
