// dScript's operators, defined once so that the compiler folds exactly what the VM computes.
#ifndef DSC_ARITHMETIC_H
#define DSC_ARITHMETIC_H

#include <stdbool.h>
#include <stdint.h>

// clang-format off
// X(..., name, spelling, result for a and b)
#define DSC_OPERATORS(X, ...) \
    X(__VA_ARGS__, ADD, "+",  (int32_t)((uint32_t)a + (uint32_t)b)) \
    X(__VA_ARGS__, SUB, "-",  (int32_t)((uint32_t)a - (uint32_t)b)) \
    X(__VA_ARGS__, MUL, "*",  (int32_t)((uint32_t)a * (uint32_t)b)) \
    X(__VA_ARGS__, DIV, "/",  b == 0 ? 0 : b == -1 ? (int32_t)(0U - (uint32_t)a) : a / b) \
    X(__VA_ARGS__, MOD, "//", b == 0 || b == -1 ? 0 : a % b) \
    X(__VA_ARGS__, SHL, "<<", (int32_t)((uint32_t)a << (b & 31))) \
    X(__VA_ARGS__, SHR, ">>", a >> (b & 31)) \
    X(__VA_ARGS__, AND, "&",  a & b) \
    X(__VA_ARGS__, OR,  "|",  a | b) \
    X(__VA_ARGS__, XOR, "^",  a ^ b)

// Opposites are neighbours, so flipping the lowest bit negates a comparison.
#define DSC_COMPARISONS(X, ...) \
    X(__VA_ARGS__, EQ, "==", a == b) \
    X(__VA_ARGS__, NE, "!=", a != b) \
    X(__VA_ARGS__, LT, "<",  a < b) \
    X(__VA_ARGS__, GE, ">=", a >= b) \
    X(__VA_ARGS__, GT, ">",  a > b) \
    X(__VA_ARGS__, LE, "<=", a <= b)

#define DSC_AS_ENUM(prefix, name, spelling, result) prefix##name,
#define DSC_AS_CASE(prefix, name, spelling, result) case prefix##name: return result;

typedef enum { DSC_OPERATORS(DSC_AS_ENUM, OPERATOR_) } Operator;
typedef enum { DSC_COMPARISONS(DSC_AS_ENUM, COMPARE_) } Comparison;

static inline int32_t operator_apply(Operator op, int32_t a, int32_t b) {
    switch (op) { DSC_OPERATORS(DSC_AS_CASE, OPERATOR_) }
    return 0;
}

static inline bool comparison_holds(Comparison comparison, int32_t a, int32_t b) {
    switch (comparison) { DSC_COMPARISONS(DSC_AS_CASE, COMPARE_) }
    return false;
}
// clang-format on

// The comparison that says the same once its two sides have changed places.
static inline Comparison comparison_mirrored(Comparison comparison) {
    switch (comparison) {
    case COMPARE_LT: return COMPARE_GT;
    case COMPARE_GT: return COMPARE_LT;
    case COMPARE_LE: return COMPARE_GE;
    case COMPARE_GE: return COMPARE_LE;
    default: return comparison;
    }
}

// C leaves these two to the implementation; every compiler that dsc supports agrees on them.
_Static_assert(-8 >> 1 == -4, "right shifts must extend the sign");
_Static_assert((int32_t)0xFFFFFFFEU == -2, "conversions to signed must wrap");

#endif
