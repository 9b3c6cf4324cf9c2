// Formats a source: splits it into lines, spaces and indents them, and checks that its meaning has
// not changed.
#include "dsc/base/text.h"
#include "dsc/characters.h"
#include "dsc/os/encoding.h"
#include "tools/formatter/layout.h"
#include "tools/formatter/meaning.h"

static void read_line(Page *page, Lexer *lexer, Token *next, Bytes text) {
    const uint32_t start = page->source->base + (uint32_t)(text.data - page->source->text.data);
    Line line = {.text = text, .first = page->tokens.count};
    uint32_t code_end = start;
    for (; next->kind != TOKEN_END && next->span.start < start + text.size;
         *next = lexer_scan(lexer)) {
        code_end = next->span.end;
        if (next->kind == TOKEN_DIRECTIVE && next->starts_line)
            line.directive =
                without_final_spaces(sources_text(&lexer->diagnostics->sources, next->span));
        else
            PUSH(page->arena, page->tokens,
                 next->kind == TOKEN_DIRECTIVE ? (Token){.span = next->span, .kind = TOKEN_INVALID}
                                               : *next);
    }
    const Bytes rest = bytes_after(text, code_end - start);
    line.count = page->tokens.count - line.first;
    line.comment = without_final_spaces(bytes_after(rest, bytes_find(rest, ';')));
    line.comment_touches = line.comment.data == lexer->commented_code;
    PUSH(page->arena, page->lines, line);
}

static void read_page(Page *page, Lexer *lexer) {
    const Bytes text = page->source->text;
    lexer_start(lexer, page->source);
    lexer->is_quiet = true;
    Token next = lexer_scan(lexer);
    for (size_t at = 0; at <= text.size;
         at += page->lines.items[page->lines.count - 1].text.size + 1)
        read_line(page, lexer, &next,
                  (Bytes){text.data + at, bytes_find(bytes_after(text, at), '\n')});
    PUSH(page->arena, page->tokens, next);
    page->offsets = NEW_ARRAY(page->arena, uint32_t, page->tokens.count);
    lexer_start(lexer, page->source);
    for (Token live = lexer_next(lexer); live.kind != TOKEN_END; live = lexer_next(lexer))
        if (live.starts_line)
            page->lines.items[sources_line(&lexer->diagnostics->sources, live.span.start) - 1]
                .is_live = true;
}

static bool has_trailing_comment(const Line *line) {
    return line->code.size && line->comment.size && !line->comment_touches;
}

// The comments of neighbouring lines start in one column.
static uint32_t comment_column(const Page *page, const Line *line) {
    uint32_t column = 0;
    for (; line < page->lines.items + page->lines.count && has_trailing_comment(line); line++)
        column = MAX(column, line->column + text_width(line->code) + 1);
    return column;
}

static void add_spaces(Buffer *out, size_t count) {
    if (count)
        memset(buffer_extend(out, count), ' ', count);
}

// A comment at the very margin is usually code that was switched off, and stays there.
static void write_line(const Line *line, uint32_t comments_at, Buffer *out) {
    if (line->code.size || (line->comment.size && line->comment.data != line->text.data))
        add_spaces(out, line->column);
    buffer_add_bytes(out, line->code);
    if (has_trailing_comment(line))
        add_spaces(out, comments_at - line->column - text_width(line->code));
    buffer_add_bytes(out, line->comment);
}

// Copies the next line end of `*original`, whichever kind it is. A lone CR must not run together
// with the LF of a line that is now empty, since the two would read as one line end.
static void copy_line_end(Bytes *original, Buffer *out) {
    while (original->size && !is_one_of(original->data[0], "\r\n"))
        *original = bytes_after(*original, 1);
    const size_t size = bytes_start_with(*original, "\r\n") ? 2 : MIN(original->size, 1);
    if (bytes_start_with(*original, "\n") && out->size && out->data[out->size - 1] == '\r')
        buffer_add_byte(out, '\r');
    buffer_add(out, original->data, size);
    *original = bytes_after(*original, size);
}

static Bytes write_page(const Page *page, Bytes original) {
    Buffer out = {.arena = page->arena};
    uint32_t comments_at = 0;
    EACH (const Line, line, page->lines) {
        if (line == page->lines.items || !has_trailing_comment(line - 1))
            comments_at = comment_column(page, line);
        write_line(line, comments_at, &out);
        copy_line_end(&original, &out);
    }
    return (Bytes){(const uint8_t *)buffer_text(&out), out.size};
}

bool format_source(Diagnostics *diagnostics, const char *path, Bytes text, const Strings *defines,
                   Bytes *formatted) {
    Arena *const arena = diagnostics->arena;
    Lexer lexer = {.diagnostics = diagnostics,
                   .names = &(Names){.arena = arena},
                   .literals = &(Names){.arena = arena},
                   .defines = defines};
    const Bytes terminated = {(const uint8_t *)arena_copy(arena, text.data, text.size), text.size};
    Page page = {.arena = arena,
                 .source = sources_add(&diagnostics->sources, path, path,
                                       text_with_plain_line_ends(arena, terminated))};
    for (size_t i = 0; i < DIAG_COUNT; i++)
        diagnostics->warnings.silenced[i] = true;
    lexer_start(&lexer, page.source);
    parse_source(&lexer, &(Declarations){0});
    if (diagnostics->errors)
        return false;
    read_page(&page, &lexer);
    EACH (Line, line, page.lines) {
        space_line(&page, line);
        if (line->directive.size)
            line->code = line->directive;
    }
    indent_lines(&page);
    *formatted = write_page(&page, text);
    if (means_the_same(arena, page.source->text, text_with_plain_line_ends(arena, *formatted),
                       defines))
        return true;
    diagnose(diagnostics, DIAG_SYNTAX, (Span){page.source->base, page.source->base},
             "laying this file out would change what an `if` governs")
        ->help = "give each `if` that ends its line a `then` and an `endif`";
    return false;
}
