// Compares and searches text.
#include "dsc/base/text.h"

#include "dsc/characters.h"

bool strings_contain(const Strings *list, const char *text) {
    EACH (const char *const, entry, *list)
        if (strcmp(*entry, text) == 0)
            return true;
    return false;
}

int compare_start_any_case(const char *a, const char *b, size_t size) {
    for (size_t i = 0; i < size; i++) {
        const int difference = to_lower((uint8_t)a[i]) - to_lower((uint8_t)b[i]);
        if (difference || !a[i])
            return difference;
    }
    return 0;
}

int compare_any_case(const char *a, const char *b) {
    return compare_start_any_case(a, b, SIZE_MAX);
}

const char *find_any_case(const char *text, const char *wanted) {
    for (const size_t size = strlen(wanted); compare_start_any_case(text, wanted, size); text++)
        if (!*text)
            return NULL;
    return text;
}

const void *find_bytes(const void *bytes, size_t size, const void *wanted, size_t wanted_size) {
    if (!wanted_size)
        return bytes;
    for (Bytes rest = {bytes, size}; rest.size >= wanted_size; rest = bytes_after(rest, 1)) {
        rest = bytes_after(rest, bytes_find(rest, *(const uint8_t *)wanted));
        if (rest.size >= wanted_size && memcmp(rest.data, wanted, wanted_size) == 0)
            return rest.data;
    }
    return NULL;
}

Bytes without_final_spaces(Bytes text) {
    while (text.size && is_space(text.data[text.size - 1]))
        text.size--;
    return text;
}
