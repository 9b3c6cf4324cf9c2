// Reads the opening comment of a library, which is the only record of what it is and needs.
#include "dsc/project/preface.h"

#include "dsc/base/buffer.h"
#include "dsc/base/paths.h"
#include "dsc/characters.h"

static const char code_mark[] = ";   ";

// Takes the next line from `text`, with its line end.
static Bytes take_line(Bytes *text) {
    const Bytes line = {text->data, MIN(bytes_find(*text, '\n') + 1, text->size)};
    *text = bytes_after(*text, line.size);
    return line;
}

// Takes the comment up to any indented line, as words with one space after each.
static const char *take_prose(Arena *arena, Bytes *text) {
    Buffer prose = {.arena = arena};
    while (bytes_start_with(*text, ";") && !bytes_start_with(*text, code_mark)) {
        const Bytes line = take_line(text);
        for (size_t i = 1; i <= line.size; i++) {
            if (i < line.size && !is_space(line.data[i]))
                buffer_add_byte(&prose, line.data[i]);
            else if (prose.size && prose.data[prose.size - 1] != ' ')
                buffer_add_byte(&prose, ' ');
        }
    }
    return buffer_text(&prose);
}

static const char *take_code(Arena *arena, Bytes *text) {
    Buffer code = {.arena = arena};
    while (bytes_start_with(*text, code_mark))
        buffer_add_bytes(&code, bytes_after(take_line(text), strlen(code_mark)));
    return buffer_text(&code);
}

static const char *first_sentence(Arena *arena, const char *prose) {
    const char *const stop = strstr(prose, ". ");
    return arena_copy(arena, prose, stop ? (size_t)(stop - prose) + 1 : MAX(strlen(prose), 1) - 1);
}

static Strings files_named_in(Arena *arena, const char *sentence) {
    Strings files = {0};
    while (*sentence) {
        const size_t size = strcspn(sentence, " ,:;");
        const char *const word =
            arena_copy(arena, sentence, size - (size && sentence[size - 1] == '.'));
        if (path_has_extension(word, ".dsi"))
            PUSH(arena, files, word);
        sentence += MAX(size, 1);
    }
    return files;
}

Preface preface_of(Arena *arena, Bytes text) {
    const char *const prose = take_prose(arena, &text);
    const char *const found = strstr(prose, "Needs ");
    const char *const needs = first_sentence(arena, found ? found : "");
    const bool leads_to_code = *needs && needs[strlen(needs) - 1] == ':';
    return (Preface){first_sentence(arena, prose), files_named_in(arena, needs),
                     leads_to_code ? take_code(arena, &text) : ""};
}
