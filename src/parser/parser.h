// What the parts of the parser share.
//
// The source is cut into declarations by their keywords, and the grammar sees one at a time. That
// is the whole of error recovery: a mistake spoils its own declaration and no other.
#ifndef DSC_PARSER_PARSER_H
#define DSC_PARSER_PARSER_H

#include "dsc/parser/syntax.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    const Source *source;
    Tokens tokens;       // Of the current declaration, and then the one token after it.
    size_t at;           // The token that the grammar is looking at.
    Declaration *result; // A routine is here as soon as its heading has parsed.
    bool failed, is_reported;
} Parser;

typedef struct {
    Expr *first, *last;
} ExprList;
typedef struct {
    Arm *first, *last;
} ArmList;
typedef struct {
    Statement *first, *last;
} StatementList;
typedef struct {
    Declaration *first, *last;
} DeclarationList;

#define APPEND(list, item) \
    ((list).last = *((list).last ? &(list).last->next : &(list).first) = (item))

// grammar.y: parses `tokens`.
void grammar_parse(Parser *parser);

// tree.c
Expr *tree_leaf(Parser *parser, const Token *token);
Expr *tree_node(Parser *parser, ExprKind kind, Span span, Expr *left, Expr *right);
Expr *tree_binary(Parser *parser, ExprKind kind, Expr *left, const Token *op, Expr *right);
Expr *tree_group(const Token *opener, Expr *inner, const Token *closer);
Expr *tree_join(Parser *parser, ExprList parts);
Expr *tree_zone(Parser *parser, const Token *first, const Token *last);
Arm *tree_arm(Parser *parser, ArmKind kind, const Token *keyword, Expr *test, Statement *body);
Statement *tree_statement(Parser *parser, StatementKind kind, Span span, Expr *target, Expr *value);
Statement *tree_branches(Parser *parser, StatementKind kind, const Token *keyword, Expr *value,
                         Arm *arms);
Statement *tree_local(Parser *parser, Declaration *declaration);
Declaration *tree_declaration(Parser *parser, DeclarationKind kind, const Token *keyword,
                              const Token *name, Expr *values);

typedef struct {
    const Token *keyword; // NULL if there is no test.
    Expr *condition;
} LoopTest;

Statement *tree_loop(Parser *parser, const Token *opener, LoopTest first, Statement *body,
                     const Token *closer, LoopTest last);
void tree_finish_routine(Parser *parser, Statement *body, const Token *closer);
void parser_report_too_deep(Parser *parser);

// layout.c

// Settles what the grammar cannot, because it depends on line ends or indentation.
void layout_routine(Parser *parser);

// habits.c: reports another language's way of writing at or just before `refused`, if there is one.
bool explain_habit(Parser *parser, const Token *refused);

// unfinished.c: returns the last token of the line before the refused token's, if the real mistake
// is that this earlier line stops in the middle of a statement.
const Token *unfinished_line_end(const Parser *parser);

// mistakes.c: says what is wrong at the token that the grammar refused.
void explain_syntax_error(Parser *parser);
void explain_floating_code(Parser *parser);

// blocks.c: reports a block or bracket that is the cause of the error, if there is one.
bool explain_unclosed_bracket(Parser *parser, const Token *refused);
bool explain_unbalanced_block(Parser *parser);

static inline const char *token_text(const Parser *parser, const Token *token) {
    const Bytes text = sources_text(&parser->diagnostics->sources, token->span);
    return arena_copy(parser->arena, text.data, MIN(text.size, 60));
}

#endif
