// Finds places in a project's own files, for diagnostics.
#include "dsc/base/project_info.h"

Span project_span(const Source *source, const char *text) {
    const size_t length = strlen(text);
    const uint8_t *const found =
        length ? find_bytes(source->text.data, source->text.size, text, length) : NULL;
    const uint32_t start = source->base + (found ? (uint32_t)(found - source->text.data) : 0);
    return (Span){start, start + (found ? (uint32_t)length : 0)};
}

void project_report(Diagnostics *diagnostics, const char *path, const char *message) {
    const Source *const source = sources_add(&diagnostics->sources, path, path, bytes_of(""));
    diagnose(diagnostics, DIAG_PROJECT, project_span(source, ""), "%s", message);
}
