// Errors and warnings about a project, collected and then written for people or programs.
#ifndef DSC_BASE_DIAGNOSTICS_H
#define DSC_BASE_DIAGNOSTICS_H

#include "dsc/base/buffer.h"
#include "dsc/base/diagnostic_codes.h"
#include "dsc/base/source.h"

enum { DIAGNOSTICS_ERROR_LIMIT = 100, DIAGNOSTICS_WARNING_LIMIT = 1000 };

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING } Severity;

typedef enum {
#define X(id, severity, code, explanation) DIAG_##id,
    DSC_DIAGNOSTICS(X)
#undef X
        DIAG_COUNT
} DiagnosticKind;

typedef struct {
    Severity severity;
    const char *code, *explanation;
} DiagnosticInfo;

extern const DiagnosticInfo diagnostic_table[DIAG_COUNT];

typedef struct {
    DiagnosticKind kind;
    Severity severity;
    Span span;
    const char *message;
    const char *help;        // How to mend it, or NULL.
    const char *replacement; // Text that mends it when put in place of the span, or NULL.
    size_t order;
} Diagnostic;

typedef struct {
    bool silenced[DIAG_COUNT];
    bool are_errors;
} WarningPolicy;

typedef struct {
    Arena *arena;
    Sources sources;
    WarningPolicy warnings;
    VECTOR(Diagnostic) all;
    VECTOR(Span) dsc_only; // Text inside `#ifdef DSC`, in order.
    size_t errors;         // Includes errors past the limit, which are not kept.
    size_t warning_count;
    Diagnostic discarded;
} Diagnostics;

Diagnostics diagnostics_new(Arena *arena);

// Returns the new entry, for the caller to add help to before it reports anything else.
Diagnostic *diagnose(Diagnostics *diagnostics, DiagnosticKind kind, Span span, const char *format,
                     ...) PRINTF_LIKE(4, 5);
// Puts the entries in source order, and applies -Werror.
void diagnostics_finish(Diagnostics *diagnostics);
bool diagnostic_kind_named(const char *code, DiagnosticKind *kind);
const char *severity_name(Severity severity);

void diagnostics_write_text(const Diagnostics *diagnostics, bool colour, Buffer *out);
void diagnostics_write_json(const Diagnostics *diagnostics, Buffer *out);
void diagnostics_write_sarif(const Diagnostics *diagnostics, Buffer *out);
// The message with its help on a second line, for a format that has no field for help.
const char *diagnostic_with_help(Arena *arena, const Diagnostic *entry);

#endif
