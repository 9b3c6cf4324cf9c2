// Reads JSON text and files, and says where one is wrong.
#include "dsc/os/json.h"

#include "dsc/characters.h"
#include "dsc/os/encoding.h"
#include "dsc/os/os.h"

// Names the slips that people make by hand, given where parsing stopped.
static const char *likely_slip(Bytes text, size_t offset) {
    uint8_t before = 0;
    for (size_t i = 0; i < text.size && i <= offset; i++) {
        const uint8_t c = text.data[i];
        if (i + 1 >= offset && before == ',' && is_one_of(c, "]}"))
            return "; the last item takes no comma";
        if (i + 1 >= offset && is_one_of(c, "/#"))
            return "; JSON has no comments";
        before = is_space(c) ? before : c;
    }
    return before ? "" : "; it is empty";
}

static void report_syntax(const char *name, Bytes text, size_t offset, Error *error) {
    unsigned line = 1;
    unsigned column = 1;
    for (size_t i = 0; i < MIN(offset, text.size); i++) {
        column = text.data[i] == '\n' ? 1 : column + !utf8_continues(text.data[i]);
        line += text.data[i] == '\n';
    }
    error_set(error, STATUS_PROJECT, "%s is not valid JSON: see line %u, column %u%s", name, line,
              column, likely_slip(text, offset));
}

const Json *json_parse(Arena *arena, const char *name, Bytes text, Error *error) {
    size_t used = 0;
    const Json *const tree = os_json_parse(arena, text, &used);
    while (tree && used < text.size && is_space(text.data[used]))
        used++;
    if (tree && used == text.size)
        return tree;
    report_syntax(name, text, used, error);
    return NULL;
}

const Json *json_read_object(Arena *arena, const char *path, Error *error) {
    Bytes text;
    return text_read(arena, path, &text, error) ? json_parse_object(arena, path, text, error)
                                                : NULL;
}

const Json *json_parse_object(Arena *arena, const char *name, Bytes text, Error *error) {
    const Json *const tree = json_parse(arena, name, text, error);
    if (!tree || json_is(tree, JSON_OBJECT))
        return tree;
    error_set(error, STATUS_PROJECT, "%s must hold one JSON object, in braces", name);
    return NULL;
}
