// Writes diagnostics as SARIF 2.1.0, which code-scanning services read.
#include "dsc/base/diagnostics.h"
#include "dsc/base/paths.h"
#include "dsc/version.h"

static void add_message(Buffer *out, const char *key, const char *text) {
    buffer_format(out, ",\"%s\":{", key);
    buffer_add_member(out, "text", text);
    buffer_add_byte(out, '}');
}

static const char *first_sentence(Arena *arena, const char *text) {
    const char *const stop = strstr(text, ". ");
    return stop ? arena_copy(arena, text, (size_t)(stop - text) + 1) : text;
}

// GitHub requires all three texts. SARIF wants the short one to be a single sentence.
static void write_rules(Buffer *out) {
    for (size_t i = 0; i < DIAG_COUNT; i++) {
        const DiagnosticInfo *const info = &diagnostic_table[i];
        buffer_add_separator(out);
        buffer_format(out, "{\"id\":\"%s\",\"defaultConfiguration\":{\"level\":\"%s\"}", info->code,
                      severity_name(info->severity));
        add_message(out, "shortDescription", first_sentence(out->arena, info->explanation));
        add_message(out, "fullDescription", info->explanation);
        add_message(out, "help",
                    info->severity == SEVERITY_ERROR
                        ? info->explanation
                        : arena_format(out->arena,
                                       "%s To allow it on one line, add `; dsc: allow %s`.",
                                       info->explanation, info->code));
        buffer_add_byte(out, '}');
    }
}

static const char *region_of(const Diagnostics *diagnostics, Span span) {
    const Location start = sources_locate(&diagnostics->sources, span.start);
    const Location end = sources_locate(&diagnostics->sources, span.end);
    return arena_format(diagnostics->arena,
                        "{\"startLine\":%u,\"startColumn\":%u,\"endLine\":%u,\"endColumn\":%u}",
                        start.line, start.column, end.line, end.column);
}

static void write_result(const Diagnostics *diagnostics, const Diagnostic *entry, Buffer *out) {
    const char *const uri =
        path_as_uri(out->arena, sources_find(&diagnostics->sources, entry->span.start)->path);
    const char *const region = region_of(diagnostics, entry->span);
    buffer_add_separator(out);
    buffer_format(out,
                  "{\"ruleId\":\"%s\",\"ruleIndex\":%u,\"level\":\"%s\",\"message\":{\"text\":",
                  diagnostic_table[entry->kind].code, entry->kind, severity_name(entry->severity));
    buffer_add_json(out, bytes_of(diagnostic_with_help(out->arena, entry)));
    buffer_format(out,
                  "},\"locations\":[{\"physicalLocation\":{\"artifactLocation\":{\"uri\":\"%s\"},"
                  "\"region\":%s}}]",
                  uri, region);
    if (entry->replacement) {
        buffer_format(out,
                      ",\"fixes\":[{\"artifactChanges\":[{\"artifactLocation\":{\"uri\":\"%s\"},"
                      "\"replacements\":[{\"deletedRegion\":%s,\"insertedContent\":{\"text\":",
                      uri, region);
        buffer_add_json(out, bytes_of(entry->replacement));
        buffer_add_text(out, "}}]}]}]");
    }
    buffer_add_byte(out, '}');
}

void diagnostics_write_sarif(const Diagnostics *diagnostics, Buffer *out) {
    buffer_add_text(
        out,
        "{\"$schema\":\"https://json.schemastore.org/"
        "sarif-2.1.0.json\",\"version\":\"2.1.0\",\"runs\":[{\"columnKind\":\"unicodeCodePoints\","
        "\"tool\":{\"driver\":{\"name\":\"dsc\",\"version\":\"" DSC_VERSION "\",\"rules\":[");
    write_rules(out);
    buffer_add_text(out, "]}},\"results\":[");
    EACH (const Diagnostic, entry, diagnostics->all)
        write_result(diagnostics, entry, out);
    buffer_add_text(out, "]}]}\n");
}
