// Makes one small slip at a time in the examples, and counts how often it is reported well.
//
// A slip is well reported if there is exactly one error, on the line of the slip. Nothing is
// excused: an error at the `if` of a dropped `endif` is a miss, and so is one at a use of a name
// whose declaration has the slip. A slip that still compiles has no error to judge, and is counted
// apart.
//
// Each of the four kinds is equally likely, and so is each place where that kind can be made.
// SLIP_SEED and SLIP_COUNT choose other slips, and then each miss is listed.
#include "../support.h"

#include "dsc/characters.h"
#include <stdio.h>
#include <stdlib.h>

enum { USUAL_SEED = 1, USUAL_COUNT = 400, WANTED_PERCENT = 95, MOST_SWAPS = 5 };

typedef enum { MISSPELT, DROPPED, DOUBLED, SWAPPED, SLIP_KINDS } SlipKind;

// A word of dScript, and what C, Arduino, Basic, Pascal or Python has for it.
static const char *const swaps[][1 + MOST_SWAPS] = {
    {"then", "{", ":", "begin"},
    {"elseif", "else if", "elif", "elsif"},
    {"else", "else:", "} else {", "default:", "case else"},
    {"endif", "}", "end if", "end", "fi"},
    {"for", "foreach"},
    {"to", "..", ","},
    {"next", "next i", "}", "end for", "endfor"},
    {"do", "repeat", "while 1", "do {"},
    {"loop", "wend", "}", "end while"},
    {"select", "switch", "select case", "match"},
    {"case", "when"},
    {"endselect", "end select", "}"},
    {"function", "void", "def", "sub"},
    {"endfunction", "}", "end sub", "end function"},
    {"thread", "void", "def", "sub"},
    {"endthread", "}", "end sub", "end thread"},
    {"return", "exit", "break"},
    {"threadsleep", "delay", "sleep", "pause"},
    {"threadstart", "call", "start"},
    {"const", "#define", "const int"},
    {"int32", "int", "long", "dim", "var", "unsigned long"},
    {"int16", "short", "int16_t"},
    {"int8", "byte", "bool", "uint8_t"},
    {"string", "char", "str"},
    {"on", "true", "HIGH"},
    {"off", "false", "LOW"},
    {"and", "&&", "andalso"},
    {"or", "||", "orelse"},
    {"=", ":="},
    {"==", "===", "is"},
    {"!=", "<>", "!=="},
    {"+=", "++"},
    {"//", "%", "mod"},
    {"^", "xor"},
    {"~", "+", "&"},
    {"[", "("},
    {"Length", "length()", "len"},
    {"#ifdef", "#if"},
};

typedef struct {
    const char *project;
    const Source *source;
    Bytes word; // A name, keyword, number, string or symbol, within the source's text.
} Place;

typedef VECTOR(Place) Places;

// SplitMix64.
static size_t random_below(uint64_t *state, size_t limit) {
    if (!limit)
        abort();
    uint64_t mixed = *state += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return (size_t)((mixed ^ mixed >> 31) % limit);
}

static const char *const *swaps_for(Bytes word) {
    for (size_t i = 0; i < COUNT_OF(swaps); i++)
        if (bytes_equal(word, bytes_of(swaps[i][0])))
            return swaps[i] + 1;
    return NULL;
}

static void add_places(Places places[SLIP_KINDS], const char *project, const Source *source) {
    Names names = {.arena = test_arena()};
    Lexer lexer = {.names = &names, .literals = &names, .is_quiet = true};
    lexer_start(&lexer, source);
    for (Token token = lexer_scan(&lexer); token.kind != TOKEN_END; token = lexer_scan(&lexer)) {
        Place place = {project,
                       source,
                       {source->text.data + (token.span.start - source->base),
                        token.span.end - token.span.start}};
        if (token.kind == TOKEN_DIRECTIVE)
            place.word.size = bytes_find(place.word, ' ');
        if (is_letter(place.word.data[0]) || token.kind == TOKEN_DIRECTIVE)
            PUSH(test_arena(), places[MISSPELT], place);
        PUSH(test_arena(), places[DROPPED], place);
        PUSH(test_arena(), places[DOUBLED], place);
        if (swaps_for(place.word))
            PUSH(test_arena(), places[SWAPPED], place);
    }
}

static void find_places(Places places[SLIP_KINDS]) {
    Arena *const arena = test_arena();
    Strings names = {0};
    Error error;
    cr_assert(folder_list(arena, "examples", &names, &error), "%s", error.message);
    EACH (const char *const, name, names) {
        const char *const project = arena_format(arena, "examples/%s/%s.dsj", *name, *name);
        if (!file_exists(project) || strcmp(*name, "lib") == 0)
            continue;
        Compilation *const example = NEW(arena, Compilation);
        cr_assert(compile_project(arena, project, &(CompileOptions){0}, example), "%s: %s", project,
                  example->diagnostics.all.items->message);
        EACH (Source *const, source, example->diagnostics.sources.all)
            if (path_has_extension((*source)->path, ".dsi") &&
                !library_at(&example->model, (Span){(*source)->base, (*source)->base}))
                add_places(places, project, *source);
    }
}

// Drops, doubles, replaces or swaps a letter, or changes its case.
static const char *misspelt(Arena *arena, uint64_t *random, const char *word) {
    char *const text = arena_format(arena, "%s ", word);
    const size_t length = strlen(word);
    const size_t at = random_below(random, length);
    const uint8_t letter = (uint8_t)word[at];
    switch (random_below(random, 5)) {
    case 0: return arena_format(arena, "%.*s%s", (int)at, word, word + at + 1);
    case 1: return arena_format(arena, "%.*s%s", (int)at + 1, word, word + at);
    case 2: text[at] = (char)('a' + random_below(random, 26)); break;
    case 3:
        text[at] = (char)(to_lower(letter) == letter ? to_upper(letter) : to_lower(letter));
        break;
    default: text[at] = word[(at + 1) % length]; text[(at + 1) % length] = word[at];
    }
    text[length] = '\0';
    return text;
}

static const char *slipped(Arena *arena, uint64_t *random, SlipKind kind, Bytes word) {
    const char *const text = arena_copy(arena, word.data, word.size);
    if (kind == MISSPELT)
        return misspelt(arena, random, text);
    if (kind != SWAPPED)
        return kind == DROPPED ? "" : arena_format(arena, "%s %s", text, text);
    const char *const *const choices = swaps_for(word);
    size_t count = 1;
    while (count < MOST_SWAPS && choices[count])
        count++;
    return choices[random_below(random, count)];
}

typedef enum { STILL_COMPILES, WELL_REPORTED, MISSED, OUTCOMES } SlipOutcome;

static void list_miss(const Diagnostics *diagnostics, Location slip, Bytes word, const char *text) {
    Buffer out = {.arena = diagnostics->arena};
    buffer_format(&out, "%s:%u: `%.*s` became `%s` in: %.*s\n", slip.source->path, slip.line,
                  (int)word.size, (const char *)word.data, text, (int)slip.line_text.size,
                  (const char *)slip.line_text.data);
    size_t listed = 0;
    EACH (const Diagnostic, entry, diagnostics->all)
        if (entry->severity == SEVERITY_ERROR && listed++ < 2)
            buffer_format(&out, "    %u, of %zu: %s\n",
                          sources_line(&diagnostics->sources, entry->span.start),
                          diagnostics->errors, entry->message);
    cr_assert_geq(fputs(buffer_text(&out), stderr), 0);
}

static SlipOutcome judge(Arena *arena, const Place *place, const char *text, bool lists_misses) {
    const Bytes original = place->source->text;
    const size_t offset = (size_t)(place->word.data - original.data);
    Buffer changed = {.arena = arena};
    buffer_add(&changed, original.data, offset);
    buffer_add_text(&changed, text);
    buffer_add_bytes(&changed, bytes_after(original, offset + place->word.size));
    CompileOptions options = {.goal = GOAL_MEANING};
    PUSH(arena, options.overlays,
         (Overlay){os_real_path(arena, place->source->path), bytes_of(buffer_text(&changed))});
    Compilation *const result = NEW(arena, Compilation);
    if (compile_project(arena, place->project, &options, result))
        return STILL_COMPILES;

    const Diagnostics *const diagnostics = &result->diagnostics;
    const Source *const source = compilation_source(result, place->source->name);
    const Location slip = sources_locate(&diagnostics->sources, source->base + (uint32_t)offset);
    EACH (const Diagnostic, entry, diagnostics->all) {
        const Location at = sources_locate(&diagnostics->sources, entry->span.start);
        if (diagnostics->errors == 1 && entry->severity == SEVERITY_ERROR && at.source == source &&
            at.line == slip.line)
            return WELL_REPORTED;
    }
    if (lists_misses)
        list_miss(diagnostics, slip, place->word, text);
    return MISSED;
}

static uint64_t chosen(const char *variable, uint64_t usual) {
    const char *const text = getenv(variable);
    return text ? strtoull(text, NULL, 10) : usual;
}

Test(slips, nearly_all_get_one_error_on_their_line) {
    uint64_t random = chosen("SLIP_SEED", USUAL_SEED);
    const uint64_t count = chosen("SLIP_COUNT", USUAL_COUNT);
    const bool lists_misses = getenv("SLIP_SEED") || getenv("SLIP_COUNT");
    Places places[SLIP_KINDS] = {0};
    size_t outcomes[OUTCOMES] = {0};
    find_places(places);
    for (uint64_t i = 0; i < count; i++) {
        const SlipKind kind = (SlipKind)(i % SLIP_KINDS);
        const Place *const place = &places[kind].items[random_below(&random, places[kind].count)];
        Arena arena = arena_like(test_arena());
        outcomes[judge(&arena, place, slipped(&arena, &random, kind, place->word), lists_misses)]++;
        arena_free(&arena);
    }
    const size_t refused = outcomes[WELL_REPORTED] + outcomes[MISSED];
    const char *const summary =
        arena_format(test_arena(), "%zu of %zu slips were well reported, and %zu more compile\n",
                     outcomes[WELL_REPORTED], refused, outcomes[STILL_COMPILES]);
    if (lists_misses)
        cr_assert_geq(fputs(summary, stderr), 0);
    cr_assert_gt(refused, count / 2, "%s", summary);
    cr_assert_geq(outcomes[WELL_REPORTED] * 100, refused * WANTED_PERCENT, "%s", summary);
}
