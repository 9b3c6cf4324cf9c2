// Gives each line its column. An `if` without `then` means what its layout says, so each is laid
// out to mean what it did: the `else` and `endif` of a block go right under it, and nothing else
// does.
#include "dsc/characters.h"
#include "tools/formatter/layout.h"

// Blocks are never changed once opened, so the nesting at an `#ifdef` can simply be kept.
typedef struct Block {
    TokenKind opener;
    uint32_t column;
    const struct Block *outer;
} Block;

typedef struct {
    const Block *before, *after_live;
    bool has_live_branch;
} Branching;

typedef struct {
    Page *page;
    const Block *block;
    VECTOR(Branching) branchings;
    bool was_live;
    size_t governed; // The token that a one-statement `if` governs.
    uint32_t governed_column, statement_column;
} Indenter;

static uint32_t body_column(const Block *block) {
    return block ? block->column + (block->opener == TOKEN_SELECT ? 2U : 1U) * INDENT : 0;
}

static bool closes(const Block *block, TokenKind kind) {
    static const uint8_t openers[] = {
        [TOKEN_ELSEIF] = TOKEN_IF, [TOKEN_ELSE] = TOKEN_IF, [TOKEN_ENDIF] = TOKEN_IF,
        [TOKEN_NEXT] = TOKEN_FOR,  [TOKEN_LOOP] = TOKEN_DO, [TOKEN_ENDSELECT] = TOKEN_SELECT};
    return block && kind < COUNT_OF(openers) && openers[kind] == block->opener;
}

static bool continues_statement(const Page *page, const Token *first) {
    if (first == page->tokens.items)
        return false;
    const TokenKind before = first[-1].kind;
    const bool is_unfinished =
        (token_fits_expression(before) && !token_ends_operand(before) && before != TOKEN_INVALID) ||
        before == TOKEN_TO;
    return is_unfinished || (first->kind != TOKEN_NAME && first->kind < TOKEN_INVALID) ||
           first->kind == TOKEN_TO;
}

static uint32_t column_for(const Indenter *indenter, const Line *line) {
    const Token *const first = &indenter->page->tokens.items[line->first];
    const Block *const block = indenter->block;
    if (first->kind >= TOKEN_THREAD || first->kind == TOKEN_ENDTHREAD ||
        first->kind == TOKEN_ENDFUNCTION)
        return 0;
    if (line->first == indenter->governed)
        return indenter->governed_column;
    if (closes(block, first->kind) || (block && first->kind == TOKEN_THEN))
        return block->column;
    // A surplus `endif` must not line up with an `if` that it never closed.
    if (block && first->kind == TOKEN_ENDIF)
        return body_column(block) - INDENT;
    if (block && (first->kind == TOKEN_CASE || first->kind == TOKEN_ELSE))
        return block->column + INDENT;
    return continues_statement(indenter->page, first)
               ? MAX(indenter->statement_column, body_column(block)) + INDENT
               : body_column(block);
}

static void open_block(Indenter *indenter, TokenKind opener, uint32_t column) {
    Block *const block = NEW(indenter->page->arena, Block);
    *block = (Block){opener, MIN(column, NESTING_LIMIT * 4 * INDENT), indenter->block};
    indenter->block = block;
}

static void note_if(Indenter *indenter, const Line *line, size_t at) {
    const Page *const page = indenter->page;
    size_t after = 0;
    const IfForm form = layout_if_form(page->source, &page->tokens, at, &after);
    if (form == IF_WITH_THEN || form == IF_BLOCK_BY_LAYOUT)
        open_block(indenter, TOKEN_IF,
                   line->column + (form == IF_WITH_THEN ? 0 : page->offsets[at]));
    if (form != IF_SINGLE_BY_LAYOUT)
        return;
    indenter->governed = after;
    indenter->governed_column = MAX(line->column + INDENT, body_column(indenter->block));
}

static void note_token(Indenter *indenter, const Line *line, size_t at) {
    const TokenKind kind = indenter->page->tokens.items[at].kind;
    if (kind >= TOKEN_THREAD || kind == TOKEN_ENDTHREAD || kind == TOKEN_ENDFUNCTION)
        indenter->block = NULL;
    if (kind >= TOKEN_THREAD || (kind >= TOKEN_FOR && kind <= TOKEN_SELECT))
        open_block(indenter, kind, line->column);
    else if (kind == TOKEN_IF)
        note_if(indenter, line, at);
    else if (kind >= TOKEN_ENDIF && closes(indenter->block, kind))
        indenter->block = indenter->block->outer;
}

// Each branch starts from the nesting at its `#ifdef`, and the branch that is compiled decides the
// nesting after `#endif`.
static void note_directive(Indenter *indenter, Bytes directive) {
    while (directive.size && !is_letter(directive.data[0]))
        directive = bytes_after(directive, 1);
    // The second letter tells `ifdef`, `else` and `endif` apart.
    const uint8_t second = directive.size > 1 ? to_lower(directive.data[1]) : 0;
    Branching *const open = indenter->branchings.count
                                ? &indenter->branchings.items[indenter->branchings.count - 1]
                                : NULL;
    if (second == 'f')
        PUSH(indenter->page->arena, indenter->branchings, (Branching){.before = indenter->block});
    if (second != 'f' && open) {
        if (!indenter->was_live)
            indenter->governed = SIZE_MAX;
        if (indenter->was_live)
            *open = (Branching){open->before, indenter->block, true};
        indenter->block = second == 'n' && open->has_live_branch ? open->after_live : open->before;
        indenter->branchings.count -= second == 'n';
    }
    indenter->was_live = second == 'n' && open && open->has_live_branch;
}

// A comment goes with the code after it, unless that closes the block which the comment is in.
static void indent_comments(Line *line, const Line *first, uint32_t column) {
    while (line-- > first && !line->count && !line->directive.size)
        line->column = column;
}

void indent_lines(Page *page) {
    Indenter indenter = {.page = page, .governed = SIZE_MAX};
    EACH (Line, line, page->lines) {
        if (line->directive.size)
            note_directive(&indenter, line->directive);
        line->column = line->directive.size ? 0
                       : line->count        ? column_for(&indenter, line)
                                            : body_column(indenter.block);
        if (!line->count)
            continue;
        const Token *const first = &page->tokens.items[line->first];
        if (!token_closes_block(first->kind) || first->kind == TOKEN_CASE)
            indent_comments(line, page->lines.items, line->column);
        if (!continues_statement(page, first))
            indenter.statement_column = line->column;
        indenter.was_live |= line->is_live;
        for (size_t at = line->first; at < line->first + line->count; at++)
            note_token(&indenter, line, at);
    }
}
