// The syntax tree. The checker annotates it in place, and the code generator reads the result.
#ifndef DSC_PARSER_SYNTAX_H
#define DSC_PARSER_SYNTAX_H

#include "dsc/lexer/lexer.h"
#include "dsc/program.h"

// These bound the recursion of everything that walks the tree.
enum { EXPRESSION_DEPTH_LIMIT = 1000, NESTING_LIMIT = 200 };
// About four times the text that fills a board. It bounds the time and memory of every stage.
enum { SOURCES_LIMIT = 4 * 1024 * 1024 };

typedef enum {
    EXPR_NUMBER,     // value
    EXPR_STRING,     // name holds the text
    EXPR_NEGATE,     // left
    EXPR_ARITHMETIC, // left op right
    EXPR_COMPARE,    // left op right
    EXPR_AND,
    EXPR_OR,
    EXPR_JOIN,   // The parts are the list at right.
    EXPR_FORMAT, // left, with the style in op and the width in value
    // The checker replaces these four with the five after them, or with a number.
    EXPR_NAME,     // name
    EXPR_MEMBER,   // left.name
    EXPR_INDEX,    // left[right, ...]
    EXPR_CALL,     // left(right, ...)
    EXPR_VARIABLE, // symbol
    EXPR_ELEMENT,  // symbol[right, ...]
    EXPR_PORT,     // symbol
    EXPR_FUNCTION, // symbol(right, ...)
    EXPR_BUILTIN,  // The Builtin in op, with the arguments at right and any owner in symbol.
} ExprKind;

typedef enum {
    TYPE_ERROR, // Already reported, so it fits anywhere.
    TYPE_NUMBER,
    TYPE_TEXT,
    TYPE_ARRAY,
    TYPE_NOTHING,
} Type;

typedef enum {
    IS_CONSTANT = 1, // The result is in value.
    IS_GROUPED = 2,  // It stands in parentheses.
    IS_SINGLE_EQUALS = 4,
    CHANGES_STATE = 8, // It, or something in it, has an effect.
    BUILDS_TEXT = 16,  // It, or something in it, may use the machine's text register.
    IS_NAMED = 32,     // A number that was written as a constant's name.
    IS_CONDITION = 64, // It is tested or is part of an `and` or `or`, and so is no value.
} ExprFlag;

typedef struct Expr {
    uint8_t kind, op, type, flags;
    int32_t value;
    Span span;
    struct Expr *left, *right, *next;
    union {
        Name *name;
        Symbol *symbol;
    };
    uint32_t depth;
} Expr;

typedef struct Declaration Declaration;
typedef struct Statement Statement;

typedef enum { ARM_VALUE, ARM_RANGE, ARM_COMPARE, ARM_ELSE } ArmKind;

// A branch of an `if` or a `select`.
typedef struct Arm {
    uint8_t kind, comparison;
    Span span;
    Expr *test, *upper;
    Statement *body;
    struct Arm *next;
} Arm;

typedef enum {
    STATEMENT_ASSIGN,   // target = value
    STATEMENT_COMPOUND, // target op= value
    STATEMENT_CALL,     // value
    STATEMENT_IF,       // arms, with IF_GOVERNS_ONE in op if it has no `endif`
    STATEMENT_SELECT,   // value, arms
    STATEMENT_FOR,      // target = value to value->next, body
    STATEMENT_DO,       // body, with any condition in value and LoopFlags in op
    STATEMENT_RETURN,   // value, or none
    STATEMENT_START,    // target
    STATEMENT_SLEEP,    // value
    STATEMENT_SUSPEND,
    STATEMENT_DECLARE, // declaration
} StatementKind;

typedef enum { LOOP_UNTIL = 1, LOOP_TESTS_LAST = 2 } LoopFlag;

enum { IF_GOVERNS_ONE = 1 };

struct Statement {
    uint8_t kind, op;
    uint32_t closer; // Where a loop's `next` or `loop` is.
    Span span;       // Of its first token.
    Expr *target, *value;
    union {
        Statement *body;
        Arm *arms;
        Declaration *declaration;
    };
    Statement *next;
};

typedef enum {
    DECLARE_CONSTANT, // The value is in values.
    DECLARE_VARIABLE, // The dimensions are in values.
    DECLARE_OBJECT,   // Its name, if its kind has one, is the first of values.
    DECLARE_SETTING,  // name.member values
    DECLARE_FUNCTION,
    DECLARE_THREAD, // The trigger's expression, if it has one, is in values.
    // A name in text that did not parse, which may have been a declaration. It is empty if a
    // declaration has lost its name.
    DECLARE_DOUBTFUL,
} DeclarationKind;

struct Declaration {
    DeclarationKind kind;
    Name *name, *member;
    Span name_span, span;
    Expr *values;
    ValueType type;
    Storage storage;
    ObjectKind object;
    Trigger trigger; // TRIGGER_TIMER stands for any expression.
    bool has_result, is_broken;
    Expr *stack_size;
    Declaration *parameters, *next;
    Statement *body;
    Symbol *symbol; // Set by the checker.
};

typedef VECTOR(Declaration *) Declarations;

typedef VECTOR(Token) Tokens;

typedef enum { IF_WITH_THEN, IF_ON_ONE_LINE, IF_BLOCK_BY_LAYOUT, IF_SINGLE_BY_LAYOUT } IfForm;

// Says how the `if` at `at` is written, and which token comes after its condition. The last token
// in the list only marks its end.
IfForm layout_if_form(const Source *source, const Tokens *tokens, size_t at, size_t *after);

// Adds the declarations of the lexer's source. A routine with a syntax error is kept, marked as
// broken, with nothing in its body but its locals. Returns false if the source was not read to its
// end, because it is too large or a missing `#endif` hides the rest.
bool parse_source(Lexer *lexer, Declarations *declarations);

#endif
