// Checks `array.Size`, and rewrites it in terms that all firmware has.
#include "sema/checker.h"

// Returns the dimension, counting from 1, or 0 after an error.
static uint32_t chosen_dimension(Checker *checker, const Expr *expr, const Expr *member,
                                 const Symbol *array) {
    Expr *const index = expr->right;
    if (!index && array->rank == 1)
        return 1;
    if (index && !check_constant(checker, index, "the number of a dimension"))
        return 0;
    if (index && !index->next && index->value >= 1 && (uint32_t)index->value <= array->rank)
        return (uint32_t)index->value;
    const char *const size = source_of(checker, member);
    REPORT(checker, ARGUMENTS, expr->span, "`%s` has %u %s", array->name->text, array->rank,
           array->rank == 1 ? "dimension" : "dimensions")
        ->help = array->rank == 1
                     ? arena_format(checker->arena, "write `%s`", size)
                     : arena_format(checker->arena, "choose one, from `%s[1]` to `%s[%u]`", size,
                                    size, array->rank);
    return 0;
}

static Expr number_at(Span span, uint32_t value) {
    return (Expr){.kind = EXPR_NUMBER,
                  .flags = IS_CONSTANT | IS_NAMED,
                  .type = TYPE_NUMBER,
                  .value = (int32_t)value,
                  .span = span};
}

// A parameter's reference has the size in bytes of the array that was passed.
static Expr passed_size(Arena *arena, Span span, Symbol *parameter) {
    Expr *const parts = NEW_ARRAY(arena, Expr, 2);
    uint64_t stride = value_width(parameter->type);
    for (uint32_t i = 1; i < parameter->rank; i++)
        stride = MIN(stride * parameter->dimensions[i], RAM_LIMIT);
    parts[0] = (Expr){.kind = EXPR_BUILTIN,
                      .op = BUILTIN_SIZE,
                      .type = TYPE_NUMBER,
                      .span = span,
                      .symbol = parameter};
    parts[1] = number_at(span, (uint32_t)stride);
    return (Expr){.kind = EXPR_ARITHMETIC,
                  .op = OPERATOR_DIV,
                  .flags = IS_GROUPED,
                  .span = span,
                  .left = &parts[0],
                  .right = &parts[1]};
}

Type check_array_size(Checker *checker, Expr *expr, const Expr *member, Symbol *array) {
    const uint32_t dimension = chosen_dimension(checker, expr, member, array);
    if (!dimension)
        return TYPE_ERROR;
    report_extension(checker, member);
    Expr size = dimension == 1 && array->storage == STORAGE_REFERENCE
                    ? passed_size(checker->arena, expr->span, array)
                    : number_at(expr->span, array->dimensions[dimension - 1]);
    size.next = expr->next;
    size.depth = expr->depth;
    *expr = size;
    return TYPE_NUMBER;
}
