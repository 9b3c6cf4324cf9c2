// Writes diagnostics as text for a terminal, or as JSON.
#include "dsc/base/diagnostics.h"
#include "dsc/characters.h"

// A minified page can be one enormous line, so only this much is shown either side of the caret.
enum { EXCERPT_REACH = 120 };

static size_t character_start(Bytes line, size_t at) {
    while (at > 0 && at < line.size && utf8_continues(line.data[at]))
        at--;
    return MIN(at, line.size);
}

// Adds as many copies of `filler` as `text` is wide when printed, keeping tabs to stay aligned.
static void add_same_width(Buffer *out, Bytes text, uint8_t filler) {
    Buffer shown = {.arena = out->arena};
    buffer_add_printable(&shown, text);
    for (size_t i = 0; i < shown.size; i++)
        if (!utf8_continues(shown.data[i]))
            buffer_add_byte(out, shown.data[i] == '\t' ? '\t' : filler);
}

static void write_excerpt(Location at, Span span, bool colour, Buffer *out) {
    const Bytes line = at.line_text;
    const size_t caret = at.offset_in_line;
    const size_t from = character_start(line, caret - MIN(caret, EXCERPT_REACH));
    const size_t to = character_start(line, caret + EXCERPT_REACH);
    buffer_add_printable(out, (Bytes){line.data + from, to - from});
    buffer_add_byte(out, '\n');
    add_same_width(out, (Bytes){line.data + from, caret - from}, ' ');
    buffer_add_text(out, colour ? "\033[1;32m" : "");
    const size_t mark = out->size;
    add_same_width(out, (Bytes){line.data + caret, MIN(span.end - span.start, to - caret)}, '~');
    if (out->size == mark)
        buffer_add_byte(out, '^');
    out->data[mark] = '^';
    buffer_add_text(out, colour ? "\033[0m\n" : "\n");
}

static void write_entry(const Sources *sources, const Diagnostic *entry, size_t times, bool colour,
                        Buffer *out) {
    const Location at = sources_locate(sources, entry->span.start);
    const char *const tint = entry->severity == SEVERITY_ERROR ? "\033[1;31m" : "\033[1;35m";
    buffer_add_printable(out, bytes_of(at.source->path));
    buffer_format(out, ":%u:%u: %s%s:%s ", at.line, at.column, colour ? tint : "",
                  severity_name(entry->severity), colour ? "\033[0m" : "");
    buffer_add_printable(out, bytes_of(entry->message));
    if (times > 1)
        buffer_format(out, " (%zu times)", times);
    buffer_format(out, " [%s]\n", diagnostic_table[entry->kind].code);
    if (at.source->text.size)
        write_excerpt(at, entry->span, colour, out);
    if (entry->help) {
        buffer_add_text(out, colour ? "\033[1;36mhelp:\033[0m " : "help: ");
        buffer_add_printable(out, bytes_of(entry->help));
        buffer_add_byte(out, '\n');
    }
}

static bool says_the_same(const Diagnostic *a, const Diagnostic *b) {
    return a->kind == b->kind && strcmp(a->message, b->message) == 0;
}

// One slip in a page is often copied to each of its rows. Returns how many entries this one stands
// for, which is 0 if an earlier one stands for it.
static size_t times_said(const Diagnostics *diagnostics, const Diagnostic *entry) {
    if (!bytes_start_with(bytes_of(diagnostic_table[entry->kind].code), "web-"))
        return 1;
    size_t times = 0;
    EACH (const Diagnostic, other, diagnostics->all) {
        if (!says_the_same(other, entry))
            continue;
        if (other < entry)
            return 0;
        times++;
    }
    return times;
}

// Names the other files that repeat `entry`. The entries of one file follow each other.
static void write_other_files(const Diagnostics *diagnostics, const Diagnostic *entry,
                              Buffer *out) {
    const Source *const own = sources_find(&diagnostics->sources, entry->span.start);
    const Source *last = own;
    EACH (const Diagnostic, other, diagnostics->all) {
        const Source *const source = sources_find(&diagnostics->sources, other->span.start);
        if (source == last || !says_the_same(other, entry))
            continue;
        buffer_add_text(out, last == own ? "note: it is also in " : ", ");
        buffer_add_printable(out, bytes_of(source->path));
        last = source;
    }
    buffer_add_text(out, last == own ? "" : "\n");
}

void diagnostics_write_text(const Diagnostics *diagnostics, bool colour, Buffer *out) {
    size_t errors_shown = 0;
    EACH (const Diagnostic, entry, diagnostics->all) {
        const size_t times = times_said(diagnostics, entry);
        if (times)
            write_entry(&diagnostics->sources, entry, times, colour, out);
        if (times > 1)
            write_other_files(diagnostics, entry, out);
        errors_shown += entry->severity == SEVERITY_ERROR;
    }
    if (diagnostics->errors > errors_shown)
        buffer_format(out, "%zu more errors are not shown\n", diagnostics->errors - errors_shown);
}

const char *diagnostic_with_help(Arena *arena, const Diagnostic *entry) {
    return entry->help ? arena_format(arena, "%s\n%s", entry->message, entry->help)
                       : entry->message;
}

void diagnostics_write_json(const Diagnostics *diagnostics, Buffer *out) {
    buffer_add_text(out, "{\"diagnostics\":[");
    EACH (const Diagnostic, entry, diagnostics->all) {
        const Location start = sources_locate(&diagnostics->sources, entry->span.start);
        const Location end = sources_locate(&diagnostics->sources, entry->span.end);
        buffer_add_separator(out);
        buffer_add_text(out, "{\"file\":");
        buffer_add_json(out, bytes_of(start.source->path));
        buffer_format(out,
                      ",\"line\":%u,\"column\":%u,\"end_line\":%u,\"end_column\":%u,\"severity\":"
                      "\"%s\",\"code\":\"%s\",\"message\":",
                      start.line, start.column, end.line, end.column,
                      severity_name(entry->severity), diagnostic_table[entry->kind].code);
        buffer_add_json(out, bytes_of(entry->message));
        buffer_add_text(out, ",\"help\":");
        if (entry->help)
            buffer_add_json(out, bytes_of(entry->help));
        else
            buffer_add_text(out, "null");
        buffer_add_byte(out, '}');
    }
    buffer_add_text(out, "]}\n");
}
