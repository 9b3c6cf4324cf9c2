// Usage: tables FILE...
//
// Rewrites the text between `<!-- table: NAME -->` and `<!-- end -->` in Markdown files, from the
// same tables that drive the compiler and the VM.
#include "dsc/opcodes.h"
#include "dsc/os/console.h"
#include "dsc/sema/model.h"
#include <stdlib.h>

#define OPENING "<!-- table: "
#define CLOSING "<!-- end -->"

static const char *cell(Buffer *out, const char *text) {
    Buffer escaped = {.arena = out->arena};
    for (; *text; text++)
        buffer_format(&escaped, *text == '|' ? "\\%c" : "%c", *text);
    return buffer_text(&escaped);
}

static void write_opcodes(Buffer *out) {
    static const struct {
        const char *name, *operands, *meaning;
    } rows[] = {
#define X(name, operands, meaning) {#name, operands, meaning},
        DSC_OPCODES(X)
#undef X
    };
    buffer_add_text(out, "| Number | Name | Operands | Meaning |\n| --- | --- | --- | --- |\n");
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        buffer_format(out, "| %zu | `%s` | %s | %s |\n", i, rows[i].name, rows[i].operands,
                      cell(out, rows[i].meaning));
}

static void write_operands(Buffer *out) {
    static const struct {
        char letter;
        unsigned size;
        bool is_signed;
        const char *meaning;
    } rows[] = {
#define X(letter, size, is_signed, meaning) {letter, size, is_signed, meaning},
        DSC_OPERANDS(X)
#undef X
    };
    buffer_add_text(out, "| Letter | Bytes | Signed | Meaning |\n| --- | --- | --- | --- |\n");
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        buffer_format(out, "| `%c` | %u | %s | %s |\n", rows[i].letter, rows[i].size,
                      rows[i].is_signed ? "yes" : "no", rows[i].meaning);
}

static const char *spelling(Buffer *out, const BuiltinInfo *info) {
    const char *const form = info->form == FORM_CALL                       ? "%s(%s)"
                             : info->form == FORM_GET && *info->parameters ? "%s[%s]"
                                                                           : "%s%.0s";
    return arena_format(out->arena, form, builtin_full_name(out->arena, info), info->parameters);
}

static void write_builtin_numbers(Buffer *out) {
    buffer_add_text(out, "| Number | Built-in | Signature |\n| --- | --- | --- |\n");
    for (size_t i = 0; i < BUILTIN_COUNT; i++) {
        const BuiltinInfo *const info = &builtin_table[i];
        buffer_format(out, "| %zu | `%s`%s | %s |\n", i, spelling(out, info),
                      info->form == FORM_SET ? ", written" : "", info->signature);
    }
}

static void write_members(Buffer *out, bool of_tests) {
    buffer_add_text(out, "| Built-in | Meaning |\n| --- | --- |\n");
    for (const BuiltinInfo *info = builtin_table; info < builtin_table + BUILTIN_COUNT; info++)
        if (info->owner != OWNER_COMPILER && info->form != FORM_SET &&
            (info->owner == OWNER_TEST) == of_tests)
            buffer_format(out, "| `%s` | %s%s |\n", spelling(out, info),
                          cell(out, info->description),
                          info->flags & IS_EXTENSION ? " Only dsc has it." : "");
}

static void write_builtins(Buffer *out) {
    write_members(out, false);
}
static void write_test_object(Buffer *out) {
    write_members(out, true);
}

static void write_constants(Buffer *out) {
    for (const Predefined *constant = predefined_constants; constant->name; constant++)
        buffer_format(out, "`%s` %d%s\n", constant->name, constant->value,
                      constant[1].name ? "," : ".");
}

static void write_boards(Buffer *out) {
    buffer_add_text(out, "| Board | `system.ModuleID` | Relays | I/O lines | Flexports | Analogue "
                         "inputs |\n| --- | --- | --- | --- | --- | --- |\n");
    for (const Board *board = board_table; board < board_table + BOARD_COUNT; board++)
        buffer_format(
            out, "| %s | %u | %u | %u | %s | %u%s |\n", board->name, board->id, board->relays,
            board->lines, board->flex_modes ? "yes" : "no", board_analog_count(board),
            board_analog_count(board) ? arena_format(out->arena, ", of %u bits", board->analog_bits)
                                      : "");
}

static void write_diagnostics(Buffer *out) {
    buffer_add_text(out, "| Code | Is | Meaning |\n| --- | --- | --- |\n");
    for (const DiagnosticInfo *info = diagnostic_table; info < diagnostic_table + DIAG_COUNT;
         info++)
        buffer_format(out, "| `%s` | %s | %s |\n", info->code, severity_name(info->severity),
                      cell(out, info->explanation));
}

static bool write_table(const char *name, Buffer *out) {
    static const struct {
        const char *name;
        void (*write)(Buffer *out);
    } tables[] = {
        {"opcodes", write_opcodes},
        {"operands", write_operands},
        {"builtin-numbers", write_builtin_numbers},
        {"builtins", write_builtins},
        {"test-object", write_test_object},
        {"constants", write_constants},
        {"boards", write_boards},
        {"diagnostics", write_diagnostics},
    };
    size_t i = 0;
    while (i < COUNT_OF(tables) && strcmp(tables[i].name, name) != 0)
        i++;
    if (i < COUNT_OF(tables))
        tables[i].write(out);
    return i < COUNT_OF(tables);
}

static bool rewrite(Arena *arena, const char *path, Error *error) {
    Buffer out = {.arena = arena};
    Bytes old;
    if (!file_read(arena, path, &old, error))
        return false;
    const char *rest = (const char *)old.data;
    for (const char *opening = strstr(rest, "\n" OPENING); opening;
         opening = strstr(rest, "\n" OPENING)) {
        const char *const start = opening + strlen("\n" OPENING);
        const char *const name = arena_copy(arena, start, strcspn(start, " "));
        buffer_add(&out, rest, (size_t)(opening - rest));
        buffer_format(&out, "\n" OPENING "%s -->\n", name);
        rest = strstr(opening, CLOSING);
        if (!rest || !write_table(name, &out))
            return FAIL(error, STATUS_PROJECT, "%s: the table %s is unknown or has no end", path,
                        name);
    }
    buffer_add_text(&out, rest);
    return bytes_equal(old, buffer_bytes(&out)) ||
           file_replace(arena, path, buffer_bytes(&out), ACCESS_USUAL, error);
}

int main(int count, char **paths) {
    static jmp_buf exhausted;
    static Arena arena = {.on_exhausted = &exhausted};
    static Error error = {.message = "there is not enough memory"};
    static int done = 1;
    if (!setjmp(exhausted))
        while (done < count && rewrite(&arena, paths[done], &error))
            done++;
    if (done < count)
        say("%s", error.message);
    return done < count ? EXIT_FAILURE : EXIT_SUCCESS;
}
