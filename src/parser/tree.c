// Builds the nodes of the syntax tree for the grammar.
#include "parser/parser.h"

void parser_report_too_deep(Parser *parser) {
    if (!parser->is_reported)
        diagnose(parser->diagnostics, DIAG_LIMIT, parser->tokens.items[parser->at].span,
                 "this is nested too deeply")
            ->help = arena_format(parser->arena,
                                  "the limits are %d levels of statements and %d operators on one "
                                  "path through an expression",
                                  NESTING_LIMIT, EXPRESSION_DEPTH_LIMIT);
    parser->failed = parser->is_reported = true;
}

Expr *tree_leaf(Parser *parser, const Token *token) {
    Expr *const leaf = NEW(parser->arena, Expr);
    leaf->span = token->span;
    leaf->kind = token->kind == TOKEN_NUMBER   ? EXPR_NUMBER
                 : token->kind == TOKEN_STRING ? EXPR_STRING
                                               : EXPR_NAME;
    if (token->kind == TOKEN_NUMBER)
        leaf->value = token->value;
    else
        leaf->name = token->name;
    return leaf;
}

Expr *tree_node(Parser *parser, ExprKind kind, Span span, Expr *left, Expr *right) {
    Expr *const node = NEW(parser->arena, Expr);
    *node = (Expr){.kind = (uint8_t)kind,
                   .span = span,
                   .left = left,
                   .right = right,
                   .depth = left ? left->depth : 0};
    for (const Expr *child = right; child; child = child->next)
        node->depth = MAX(node->depth, child->depth);
    if (++node->depth > EXPRESSION_DEPTH_LIMIT)
        parser_report_too_deep(parser);
    return node;
}

Expr *tree_binary(Parser *parser, ExprKind kind, Expr *left, const Token *op, Expr *right) {
    Expr *const node = tree_node(parser, kind, span_between(left->span, right->span), left, right);
    node->op = (uint8_t)op->value;
    node->flags = op->kind == TOKEN_EQUALS ? IS_SINGLE_EQUALS : 0;
    return node;
}

Expr *tree_group(const Token *opener, Expr *inner, const Token *closer) {
    inner->flags |= IS_GROUPED;
    // A name keeps its own span, which is what an editor renames.
    if (inner->kind < EXPR_NAME)
        inner->span = span_between(opener->span, closer->span);
    return inner;
}

Expr *tree_join(Parser *parser, ExprList parts) {
    return tree_node(parser, EXPR_JOIN, span_between(parts.first->span, parts.last->span), NULL,
                     parts.first);
}

// A time zone such as -3:30 is kept as text, which is also how a variable would hold it.
Expr *tree_zone(Parser *parser, const Token *first, const Token *last) {
    Expr *const zone =
        tree_node(parser, EXPR_STRING, span_between(first->span, last->span), NULL, NULL);
    Names own = {.arena = parser->arena};
    zone->name = names_intern(&own, sources_text(&parser->diagnostics->sources, zone->span));
    return zone;
}

Arm *tree_arm(Parser *parser, ArmKind kind, const Token *keyword, Expr *test, Statement *body) {
    Arm *const arm = NEW(parser->arena, Arm);
    *arm = (Arm){.kind = (uint8_t)kind, .span = keyword->span, .test = test, .body = body};
    return arm;
}

Statement *tree_statement(Parser *parser, StatementKind kind, Span span, Expr *target,
                          Expr *value) {
    Statement *const statement = NEW(parser->arena, Statement);
    *statement = (Statement){.kind = (uint8_t)kind, .span = span, .target = target, .value = value};
    return statement;
}

Statement *tree_branches(Parser *parser, StatementKind kind, const Token *keyword, Expr *value,
                         Arm *arms) {
    Statement *const statement = tree_statement(parser, kind, keyword->span, NULL, value);
    statement->arms = arms;
    return statement;
}

Statement *tree_local(Parser *parser, Declaration *declaration) {
    Statement *const statement =
        tree_statement(parser, STATEMENT_DECLARE, declaration->span, NULL, NULL);
    statement->declaration = declaration;
    return statement;
}

Statement *tree_loop(Parser *parser, const Token *opener, LoopTest first, Statement *body,
                     const Token *closer, LoopTest last) {
    if (first.keyword && last.keyword)
        diagnose(parser->diagnostics, DIAG_SYNTAX, last.keyword->span,
                 "this loop already has a condition at its `do`");
    const LoopTest test = first.keyword ? first : last;
    Statement *const loop =
        tree_statement(parser, STATEMENT_DO, opener->span, NULL, test.condition);
    loop->op = (test.keyword && test.keyword->kind == TOKEN_UNTIL ? LOOP_UNTIL : 0) |
               (first.keyword ? 0 : LOOP_TESTS_LAST);
    loop->body = body;
    loop->closer = closer->span.start;
    return loop;
}

Declaration *tree_declaration(Parser *parser, DeclarationKind kind, const Token *keyword,
                              const Token *name, Expr *values) {
    Declaration *const declaration = NEW(parser->arena, Declaration);
    *declaration = (Declaration){.kind = kind,
                                 .span = span_between(keyword->span, (name ? name : keyword)->span),
                                 .values = values};
    if (name) {
        declaration->name = name->name;
        declaration->name_span = name->span;
    }
    if (keyword->kind == TOKEN_OBJECT)
        declaration->object = (ObjectKind)keyword->value;
    if (keyword->kind == TOKEN_TYPE) {
        declaration->type = (ValueType)(keyword->value & 0xFF);
        declaration->storage = (Storage)(keyword->value >> 8);
    }
    return declaration;
}

void tree_finish_routine(Parser *parser, Statement *body, const Token *closer) {
    Declaration *const routine = parser->result;
    const bool is_thread = routine->kind == DECLARE_THREAD;
    routine->body = body;
    routine->span.end = closer->span.end;
    if (is_thread != (closer->kind == TOKEN_ENDTHREAD)) {
        const char *const expected = is_thread ? "endthread" : "endfunction";
        diagnose(parser->diagnostics, DIAG_SLIP, closer->span, "`%s` should end with `%s`",
                 routine->name->text, expected)
            ->replacement = expected;
    }
}
