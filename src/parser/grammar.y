// Parses one declaration into a syntax tree. lemon turns this into C, and fails on any conflict.

%include {
#include "dsc/arithmetic.h"
#include "parser/parser.h"
#include <assert.h>
#include <stddef.h>

// A declaration is given up at its first error.
#define YYNOERRORRECOVERY

#define NEW_NODE(kind, first, last, left, right) \
    tree_node(parser, EXPR_##kind, span_between((first)->span, (last)->span), left, right)
}

%name lemon
%token_prefix G_
%token_type {const Token *}
%default_type {Expr *}
%extra_context {Parser *parser}
%stack_size 2048
%syntax_error { parser->failed = true; }
%stack_overflow { parser_report_too_deep(parser); }
%token INVALID BANG.

%type data {Declaration *}
%type object {Declaration *}
%type parameter {Declaration *}
%type trigger {Declaration *}
%type parameters {DeclarationList}
%type parameter_list {DeclarationList}
%type result {const Token *}
%type statement {Statement *}
%type block {StatementList}
%type if_arms {ArmList}
%type cases {ArmList}
%type case {Arm *}
%type otherwise {Arm *}
%type loop_test {LoopTest}
%type first_loop_test {LoopTest}
%type list {ExprList}
%type parts {ExprList}
%type values {ExprList}

item ::= data(D). { parser->result = D; }
item ::= object(D). { parser->result = D; }
item ::= NAME(N) DOT NAME(M) values(V) END_OF_LINE. {
    parser->result = tree_declaration(parser, DECLARE_SETTING, N, N, V.first);
    parser->result->member = M->name;
    parser->result->name_span.end = M->span.end;
}
item ::= heading block(B) ENDTHREAD|ENDFUNCTION(E). { tree_finish_routine(parser, B.first, E); }

// Constants and variables.

data(D) ::= CONST(K) NAME(N) expression(E). { D = tree_declaration(parser, DECLARE_CONSTANT, K, N, E); }
data(D) ::= TYPE(K) NAME(N) dimensions(S). { D = tree_declaration(parser, DECLARE_VARIABLE, K, N, S); }

dimensions(S) ::= . { S = NULL; }
dimensions(S) ::= LEFT_BRACKET list(L) RIGHT_BRACKET. { S = L.first; }

// Ports and other objects. Only spaces separate their values, so a value is not a full expression.

object(D) ::= OBJECT(K) NAME(N) values(V) END_OF_LINE. {
    Expr *const name = tree_leaf(parser, N);
    name->next = V.first;
    D = tree_declaration(parser, DECLARE_OBJECT, K, N, name);
}

values(V) ::= . { V = (ExprList){0}; }
values(V) ::= signed_value(E). { V = (ExprList){E, E}; }
values(V) ::= values(V) comma value(E). { APPEND(V, E); }
comma ::= .
comma ::= COMMA.

signed_value(E) ::= MINUS(S) term(T). { E = NEW_NODE(NEGATE, S, T, T, NULL); }
signed_value(E) ::= MINUS(S) NUMBER COLON NUMBER(M). { E = tree_zone(parser, S, M); }
signed_value(E) ::= OPERATOR(S) NUMBER COLON NUMBER(M). { E = tree_zone(parser, S, M); }
signed_value(E) ::= OPERATOR(S) NUMBER(H). { E = tree_zone(parser, S, H); }
value(E) ::= NUMBER(H) COLON NUMBER(M). { E = tree_zone(parser, H, M); }
value(E) ::= terms(E).
terms(E) ::= term(E).
terms(E) ::= terms(E) MINUS|OPERATOR(O) term(R). { E = tree_binary(parser, EXPR_ARITHMETIC, E, O, R); }
term(E) ::= NAME(T). { E = tree_leaf(parser, T); }
term(E) ::= atom(E).

// The headings of routines.

heading ::= FUNCTION(K) result(T) NAME(N) LEFT_PAREN parameters(P) RIGHT_PAREN. {
    parser->result = tree_declaration(parser, DECLARE_FUNCTION, T ? T : K, N, NULL);
    parser->result->span.start = K->span.start;
    parser->result->has_result = T != NULL;
    parser->result->parameters = P.first;
}
heading ::= THREAD(K) NAME(N) LEFT_PAREN trigger(D) stack_size(S) RIGHT_PAREN. {
    D->name = N->name;
    D->name_span = N->span;
    D->span.start = K->span.start;
    D->stack_size = S;
    parser->result = D;
}

result(T) ::= . { T = NULL; }
result(T) ::= TYPE(T).

parameters(P) ::= . { P = (DeclarationList){0}; }
parameters(P) ::= parameter_list(P).
parameter_list(P) ::= parameter(D). { P = (DeclarationList){D, D}; }
parameter_list(P) ::= parameter_list(P) COMMA parameter(D). { APPEND(P, D); }
parameter(D) ::= TYPE(K) NAME(N) dimensions(S). { D = tree_declaration(parser, DECLARE_VARIABLE, K, N, S); }

trigger(D) ::= CONST(K). { D = tree_declaration(parser, DECLARE_THREAD, K, NULL, NULL); }
trigger(D) ::= expression(E). {
    D = tree_declaration(parser, DECLARE_THREAD, parser->tokens.items, NULL, E);
    D->trigger = TRIGGER_TIMER;
}
trigger(D) ::= INPUT(K) expression(E). {
    D = tree_declaration(parser, DECLARE_THREAD, K, NULL, E);
    D->trigger = (Trigger)K->value;
}

stack_size(S) ::= . { S = NULL; }
stack_size(S) ::= COMMA expression(E). { S = E; }

// Statements.

block(B) ::= . { B = (StatementList){0}; }
block(B) ::= block(B) statement(S). { APPEND(B, S); }

statement(S) ::= data(D). { S = tree_local(parser, D); }
statement(S) ::= object(D). { S = tree_local(parser, D); }
statement(S) ::= call(C). { S = tree_statement(parser, STATEMENT_CALL, C->span, NULL, C); }
statement(S) ::= place(T) EQUALS expression(V). { S = tree_statement(parser, STATEMENT_ASSIGN, T->span, T, V); }
statement(S) ::= place(T) COMPOUND(O) expression(V). {
    S = tree_statement(parser, STATEMENT_COMPOUND, T->span, T, V);
    S->op = (uint8_t)O->value;
}
statement(S) ::= RETURN(K). { S = tree_statement(parser, STATEMENT_RETURN, K->span, NULL, NULL); }
statement(S) ::= RETURN_VALUE(K) expression(V). { S = tree_statement(parser, STATEMENT_RETURN, K->span, NULL, V); }
statement(S) ::= THREADSTART(K) term(T). { S = tree_statement(parser, STATEMENT_START, K->span, T, NULL); }
statement(S) ::= THREADSLEEP(K) expression(V). { S = tree_statement(parser, STATEMENT_SLEEP, K->span, NULL, V); }
statement(S) ::= THREADSUSPEND(K). { S = tree_statement(parser, STATEMENT_SUSPEND, K->span, NULL, NULL); }

statement(S) ::= IF(K) expression(C) statement(B). {
    S = tree_branches(parser, STATEMENT_IF, K, NULL, tree_arm(parser, ARM_VALUE, K, C, B));
    S->op = IF_GOVERNS_ONE;
}
statement(S) ::= IF_BLOCK(K) expression(C) then block(B) if_arms(A) otherwise(E) ENDIF. {
    APPEND(A, E);
    S = tree_branches(parser, STATEMENT_IF, K, NULL, tree_arm(parser, ARM_VALUE, K, C, B.first));
    S->arms->next = A.first;
}
if_arms(A) ::= . { A = (ArmList){0}; }
if_arms(A) ::= if_arms(A) ELSEIF(K) expression(C) then block(B). { APPEND(A, tree_arm(parser, ARM_VALUE, K, C, B.first)); }
otherwise(A) ::= . { A = NULL; }
otherwise(A) ::= ELSE(K) block(B). { A = tree_arm(parser, ARM_ELSE, K, NULL, B.first); }
then ::= .
then ::= THEN.

statement(S) ::= SELECT(K) expression(V) cases(A) otherwise(E) ENDSELECT. {
    APPEND(A, E);
    S = tree_branches(parser, STATEMENT_SELECT, K, V, A.first);
}
cases(A) ::= . { A = (ArmList){0}; }
cases(A) ::= cases(A) case(C). { APPEND(A, C); }
case(A) ::= CASE(K) text(V) block(B). { A = tree_arm(parser, ARM_VALUE, K, V, B.first); }
case(A) ::= CASE(K) text(V) TO text(U) block(B). {
    A = tree_arm(parser, ARM_RANGE, K, V, B.first);
    A->upper = U;
}
case(A) ::= CASE(K) IS COMPARISON|EQUALS(O) text(V) block(B). {
    A = tree_arm(parser, ARM_COMPARE, K, V, B.first);
    A->comparison = (uint8_t)O->value;
}

statement(S) ::= FOR(K) place(T) EQUALS expression(V) TO expression(U) block(B) NEXT(E). {
    S = tree_statement(parser, STATEMENT_FOR, K->span, T, V);
    V->next = U;
    S->body = B.first;
    S->closer = E->span.start;
}
statement(S) ::= DO(K) first_loop_test(F) block(B) LOOP(E) loop_test(L). { S = tree_loop(parser, K, F, B.first, E, L); }
loop_test(T) ::= . { T = (LoopTest){0}; }
loop_test(T) ::= WHILE|UNTIL(K) expression(C). { T = (LoopTest){K, C}; }
first_loop_test(T) ::= loop_test(T).
first_loop_test(T) ::= WHILE|UNTIL(K) expression(C) THEN(E). {
    T = (LoopTest){K, C};
    diagnose(parser->diagnostics, DIAG_SLIP, E->span, "`then` does not belong after the condition of a loop")->replacement = "";
}

// Expressions: four levels, loosest first, each strictly left to right.

// The first rules of a level repeat those of the next, which saves a reduction for most operands.
expression(E) ::= text(E).
expression(E) ::= text(E) COMPARISON|EQUALS(O) text(R). { E = tree_binary(parser, EXPR_COMPARE, E, O, R); }
expression(E) ::= expression(E) AND(O) comparison(R). { E = tree_binary(parser, EXPR_AND, E, O, R); }
expression(E) ::= expression(E) OR(O) comparison(R). { E = tree_binary(parser, EXPR_OR, E, O, R); }

comparison(E) ::= text(E).
comparison(E) ::= text(E) COMPARISON|EQUALS(O) text(R). { E = tree_binary(parser, EXPR_COMPARE, E, O, R); }

text(E) ::= arithmetic(E).
text(E) ::= formatted(E).
text(E) ::= parts(P). { E = tree_join(parser, P); }
parts(P) ::= part(L) TILDE part(R). { P = (ExprList){L, R}; L->next = R; }
parts(P) ::= parts(P) TILDE part(R). { APPEND(P, R); }
part(E) ::= arithmetic(E).
part(E) ::= formatted(E).
formatted(E) ::= FORMAT(F) arithmetic(V). {
    E = NEW_NODE(FORMAT, F, V, V, NULL);
    E->op = (uint8_t)F->value;
    E->value = F->value >> 8;
}

arithmetic(E) ::= operand(E).
arithmetic(E) ::= arithmetic(E) MINUS|OPERATOR(O) operand(R). { E = tree_binary(parser, EXPR_ARITHMETIC, E, O, R); }

operand(E) ::= atom(E).
operand(E) ::= place(E).
operand(E) ::= call(E).
operand(E) ::= MINUS(S) operand(V). { E = NEW_NODE(NEGATE, S, V, V, NULL); }

atom(E) ::= NUMBER(T). { E = tree_leaf(parser, T); }
atom(E) ::= STRING(T). { E = tree_leaf(parser, T); }
atom(E) ::= LEFT_PAREN(L) expression(V) RIGHT_PAREN(R). { E = tree_group(L, V, R); }

path(E) ::= NAME(T). { E = tree_leaf(parser, T); }
path(E) ::= NAME(O) DOT NAME(M). {
    E = NEW_NODE(MEMBER, O, M, tree_leaf(parser, O), NULL);
    E->name = M->name;
}
place(E) ::= path(E).
place(E) ::= path(E) LEFT_BRACKET list(L) RIGHT_BRACKET(R). { E = NEW_NODE(INDEX, E, R, E, L.first); }
call(E) ::= path(E) LEFT_PAREN RIGHT_PAREN(R). { E = NEW_NODE(CALL, E, R, E, NULL); }
call(E) ::= path(E) LEFT_PAREN list(L) RIGHT_PAREN(R). { E = NEW_NODE(CALL, E, R, E, L.first); }

list(L) ::= expression(E). { L = (ExprList){E, E}; }
list(L) ::= list(L) COMMA expression(E). { APPEND(L, E); }

%code {
void grammar_parse(Parser *parser) {
#define X(name) G_##name,
    static const uint8_t numbers[] = {DSC_TOKENS(X)};
#undef X
    yyParser automaton;
    lemonInit(&automaton, parser);
    for (parser->at = 0; parser->at + 1 < parser->tokens.count; parser->at++) {
        const Token *const token = &parser->tokens.items[parser->at];
        if (token->kind != TOKEN_DROPPED) lemon(&automaton, numbers[token->kind], token);
        if (parser->failed) return;
    }
    lemon(&automaton, 0, NULL);
}
}
