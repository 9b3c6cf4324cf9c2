// Collects errors and warnings, leaving out the warnings that flags or comments silence.
#include "dsc/base/diagnostics.h"

#include "dsc/base/paths.h"
#include "dsc/base/text.h"
#include "dsc/characters.h"
#include <stdlib.h>

const DiagnosticInfo diagnostic_table[DIAG_COUNT] = {
#define X(id, severity, code, explanation) {SEVERITY_##severity, code, explanation},
    DSC_DIAGNOSTICS(X)
#undef X
};

Diagnostics diagnostics_new(Arena *arena) {
    return (Diagnostics){.arena = arena, .sources = {.arena = arena}};
}

const char *severity_name(Severity severity) {
    return severity == SEVERITY_ERROR ? "error" : "warning";
}

bool diagnostic_kind_named(const char *code, DiagnosticKind *kind) {
    for (*kind = 0; *kind < DIAG_COUNT; (*kind)++)
        if (strcmp(diagnostic_table[*kind].code, code) == 0)
            return true;
    return false;
}

// The line from its first comment on. Pages, scripts and styles have their own kinds of comment,
// and `;` counts in them too.
static Bytes comment_in(const Source *source, Bytes line) {
    static const char *const web_openers[] = {"//", "/*", "<!--"};
    size_t start = bytes_find(line, ';');
    for (size_t i = 0;
         i < COUNT_OF(web_openers) && start && !path_has_extension(source->path, ".dsi"); i++) {
        const uint8_t *const found =
            find_bytes(line.data, line.size, web_openers[i], strlen(web_openers[i]));
        start = found ? MIN(start, (size_t)(found - line.data)) : start;
    }
    return bytes_after(line, start);
}

static bool is_only_comment(const Source *source, Bytes line) {
    while (line.size && is_space(line.data[0]))
        line = bytes_after(line, 1);
    return comment_in(source, line).size == line.size;
}

// Whether the line has a comment with `marker`, and `code` among the words after it.
static bool line_allows(const Source *source, Bytes line, const char *marker, const char *code) {
    const Bytes comment = comment_in(source, line);
    const uint8_t *const found =
        comment.size ? find_bytes(comment.data, comment.size, marker, strlen(marker)) : NULL;
    if (!found)
        return false;
    for (Bytes rest = bytes_after(comment, (size_t)(found - comment.data) + strlen(marker));
         rest.size;) {
        size_t length = 0;
        while (length < rest.size && !bytes_start_with(bytes_after(rest, length), "-->") &&
               (is_letter(rest.data[length]) || rest.data[length] == '-'))
            length++;
        if (bytes_equal((Bytes){rest.data, length}, bytes_of(code)))
            return true;
        rest = bytes_after(rest, length + 1);
    }
    return false;
}

// `; dsc: allow-file NAME` counts among the comments with which a file begins.
static bool file_allows(const Source *source, const char *code) {
    for (Bytes text = source->text; text.size;) {
        const Bytes line = {text.data, bytes_find(text, '\n')};
        if (!is_only_comment(source, line))
            return false;
        if (line_allows(source, line, "dsc: allow-file ", code))
            return true;
        text = bytes_after(text, line.size + 1);
    }
    return false;
}

// A comment allows a warning on its own line or, if it stands alone, on the next.
static bool comment_allows(const Sources *sources, Span span, const char *code) {
    static const char marker[] = "dsc: allow ";
    const Location at = sources_locate(sources, span.start);
    if (line_allows(at.source, at.line_text, marker, code) || file_allows(at.source, code))
        return true;
    if (at.line == 1)
        return false;
    const Bytes above =
        sources_locate(sources, span.start - (uint32_t)at.offset_in_line - 1).line_text;
    return is_only_comment(at.source, above) && line_allows(at.source, above, marker, code);
}

static int compare_with_region(const void *offset, const void *region) {
    const uint32_t at = *(const uint32_t *)offset;
    const Span *const span = region;
    return at < span->start ? -1 : at >= span->end;
}

static bool is_silenced(const Diagnostics *diagnostics, DiagnosticKind kind, Span span) {
    if (diagnostics->warnings.silenced[kind] ||
        diagnostics->warning_count >= DIAGNOSTICS_WARNING_LIMIT)
        return true;
    if (kind == DIAG_PORTABILITY && diagnostics->dsc_only.count &&
        bsearch(&span.start, diagnostics->dsc_only.items, diagnostics->dsc_only.count, sizeof(Span),
                compare_with_region))
        return true;
    return comment_allows(&diagnostics->sources, span, diagnostic_table[kind].code);
}

Diagnostic *diagnose(Diagnostics *diagnostics, DiagnosticKind kind, Span span, const char *format,
                     ...) {
    const Severity severity = diagnostic_table[kind].severity;
    if (severity == SEVERITY_ERROR ? ++diagnostics->errors > DIAGNOSTICS_ERROR_LIMIT
                                   : is_silenced(diagnostics, kind, span))
        return &diagnostics->discarded;
    diagnostics->warning_count += severity == SEVERITY_WARNING;
    va_list arguments;
    va_start(arguments, format);
    const char *const message = arena_vformat(diagnostics->arena, format, arguments);
    va_end(arguments);
    PUSH(diagnostics->arena, diagnostics->all,
         (Diagnostic){.kind = kind,
                      .severity = severity,
                      .span = span,
                      .message = message,
                      .order = diagnostics->all.count});
    return &diagnostics->all.items[diagnostics->all.count - 1];
}

static int compare_positions(const void *left, const void *right) {
    const Diagnostic *const a = left;
    const Diagnostic *const b = right;
    if (a->span.start != b->span.start)
        return a->span.start < b->span.start ? -1 : 1;
    return (a->order > b->order) - (a->order < b->order);
}

void diagnostics_finish(Diagnostics *diagnostics) {
    if (diagnostics->all.count)
        qsort(diagnostics->all.items, diagnostics->all.count, sizeof(Diagnostic),
              compare_positions);
    EACH (Diagnostic, entry, diagnostics->all) {
        if (entry->severity == SEVERITY_WARNING && diagnostics->warnings.are_errors) {
            entry->severity = SEVERITY_ERROR;
            diagnostics->errors++;
        }
    }
}
