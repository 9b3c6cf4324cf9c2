// Converts text between encodings, with iconv.
#include "dsc/os/os.h"
#include <iconv.h>
#include <stdio.h>

bool os_convert_text(const char *from, const char *to, Bytes text, Buffer *converted) {
    size_t room = 4 * text.size;
    char *out = (char *)buffer_extend(converted, room);
    char *in = (char *)text.data; // iconv only reads it, though its prototype lacks const.
    iconv_t converter = iconv_open(to, from);
    const bool is_open = (intptr_t)converter != -1;
    // The second call gives up a letter that was held back in case an accent followed.
    const bool is_whole =
        is_open && (!text.size || (iconv(converter, &in, &text.size, &out, &room) != (size_t)-1 &&
                                   iconv(converter, NULL, NULL, &out, &room) != (size_t)-1));
    if (is_open)
        iconv_close(converter);
    converted->size -= room;
    return is_whole;
}

bool os_decode_character(unsigned code_page, Bytes character, Buffer *decoded) {
    char name[sizeof "CP4294967295"];
    snprintf(name, sizeof name, "CP%u", code_page);
    return os_convert_text(name, "UTF-8", character, decoded);
}
