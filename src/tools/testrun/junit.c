// Writes the results of tests as JUnit XML.
#include "dsc/characters.h"
#include "dsc/tools/testrun.h"

// XML cannot hold most control characters even as references.
static void add_escaped(Buffer *out, const char *text) {
    uint32_t character = 0;
    for (Bytes rest = bytes_of(text); rest.size;) {
        rest = bytes_after(rest, utf8_decode(rest, &character));
        const bool is_illegal = (character < ' ' && !is_one_of((int)character, "\t\n")) ||
                                character == 0xFFFE || character == 0xFFFF;
        if (is_one_of((int)character, "<>&\"'"))
            buffer_format(out, "&#%u;", character);
        else
            buffer_add_utf8(out, is_illegal ? REPLACEMENT_CHARACTER : character);
    }
}

static void add_attribute(Buffer *out, const char *name, const char *value) {
    buffer_format(out, " %s=\"", name);
    add_escaped(out, value);
    buffer_add_byte(out, '"');
}

static void write_case(const TestResult *result, Buffer *out) {
    buffer_add_text(out, "    <testcase");
    add_attribute(out, "name", result->name);
    add_attribute(out, "classname", path_stem(out->arena, result->file));
    add_attribute(out, "file", result->file);
    buffer_format(out, " time=\"%.6f\"%s", (double)result->real_us / 1e6,
                  result->report ? ">\n      <failure" : "/>\n");
    if (!result->report)
        return;
    add_attribute(out, "message", result->summary);
    buffer_add_byte(out, '>');
    add_escaped(out, result->report);
    buffer_add_text(out, "</failure>\n    </testcase>\n");
}

void junit_write(const char *project, const TestResults *results, Buffer *out) {
    size_t failures = 0;
    EACH (const TestResult, result, *results)
        failures += result->report != NULL;
    buffer_add_text(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite");
    add_attribute(out, "name", project);
    buffer_format(out, " tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n", results->count, failures);
    EACH (const TestResult, result, *results)
        write_case(result, out);
    buffer_add_text(out, "  </testsuite>\n</testsuites>\n");
}
