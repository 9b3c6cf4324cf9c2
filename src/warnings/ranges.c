// Warns of numbers that are outside what an array, a clock or a serial port has.
#include "dsc/hal.h"
#include "warnings/reviewer.h"

enum { SCHEDULE_FLAGS = 8 };

typedef struct {
    int64_t lowest, highest;
} Interval;

// Finds the values of an index such as `i` or `i + 1`, if every pass of a counted loop uses it.
static bool values_in_loop(const Reviewer *reviewer, const Expr *index, Interval *values) {
    int64_t offset = 0;
    if (index->kind == EXPR_ARITHMETIC && is_constant(index->right) &&
        (index->op == OPERATOR_ADD || index->op == OPERATOR_SUB)) {
        offset = index->op == OPERATOR_ADD ? index->right->value : -(int64_t)index->right->value;
        index = index->left;
    }
    for (const CountedLoop *loop = reviewer->counted_loop;
         loop && loop->branch_depth == reviewer->branch_depth; loop = loop->outer) {
        if (index->kind == EXPR_VARIABLE && index->symbol == loop->counter) {
            *values = (Interval){loop->lowest + offset, loop->highest + offset};
            return true;
        }
    }
    return false;
}

static void review_reach(Reviewer *reviewer, const Expr *index, Interval values, Interval allowed,
                         const char *name) {
    if (values.lowest >= allowed.lowest && values.highest <= allowed.highest)
        return;
    WARN(reviewer, INDEX_RANGE, index->span, "%sindex %lld is outside `%s`",
         is_constant(index) ? "" : "as the loop counts, ",
         (long long)(values.lowest < allowed.lowest ? values.lowest : values.highest), name)
        ->help = arena_format(reviewer->arena, "this index runs from %lld to %lld%s",
                              (long long)allowed.lowest, (long long)allowed.highest,
                              is_constant(index) ? "" : ", and `for` includes both of its ends");
}

void review_indexes(Reviewer *reviewer, const Expr *element) {
    const Symbol *const array = element->symbol;
    const uint32_t *size = array->dimensions;
    Interval values;
    for (const Expr *index = element->right; index && reviewer->counted_loop;
         index = index->next, size++) {
        const bool size_is_known = array->storage != STORAGE_REFERENCE || index != element->right;
        if (size_is_known && values_in_loop(reviewer, index, &values))
            review_reach(reviewer, index, values, (Interval){0, (int64_t)*size - 1},
                         array->name->text);
    }
}

void review_flag_number(Reviewer *reviewer, const Expr *builtin) {
    const bool is_relay = builtin->op == BUILTIN_RELAYS;
    if (!is_relay && builtin->op != BUILTIN_SCHEDULES)
        return;
    const Expr *const index = builtin->right;
    Interval values = {index->value, index->value};
    if (is_constant(index) || values_in_loop(reviewer, index, &values))
        review_reach(reviewer, index, values,
                     (Interval){1, is_relay ? PORT_LAST_RELAY : SCHEDULE_FLAGS},
                     is_relay ? "system.Relays" : "system.Schedules");
}

typedef struct {
    int32_t lowest, highest;
    const char *help;
} ClockField;

static const ClockField clock_fields[] = {
    {0, 99, "the year 2030 is 30"},
    {0, 11, "January is 0, and December is 11"},
    {0, 31, "the first day of a month is 1, and 0 means that the clock is not set"},
    {0, 6, "Sunday is 0, and Saturday is 6"},
    {0, 23, "the hour after midnight is 0"},
    {0, 59, "a new hour starts at minute 0"},
    {0, 59, "a new minute starts at second 0"},
};

_Static_assert(COUNT_OF(clock_fields) == BUILTIN_SECOND - BUILTIN_YEAR + 1,
               "the fields are in the order of their built-ins");

// `Hour < 24` and `Hour > -1` are always true too, but they are natural ways to write a bound.
void review_clock_test(Reviewer *reviewer, const Expr *field, Comparison comparison,
                       const Expr *value) {
    if (field->kind != EXPR_BUILTIN || field->op < BUILTIN_YEAR || field->op > BUILTIN_SECOND ||
        !is_constant(value))
        return;
    const ClockField *const range = &clock_fields[field->op - BUILTIN_YEAR];
    const int32_t n = value->value;
    const bool is_bound = comparison == COMPARE_LT && n == range->highest + 1;
    const bool is_floor = comparison == COMPARE_GT && n == range->lowest - 1;
    if ((n < range->lowest || n > range->highest) && !is_bound && !is_floor)
        WARN(reviewer, CLOCK_RANGE, value->span, "`%s` runs from %d to %d, so it is never %d",
             builtin_table[field->op].name, range->lowest, range->highest, n)
            ->help = range->help;
}

// Returns the predefined name of a code for BaudRate, or else its digits.
static const char *baud_code(Arena *arena, int32_t rate) {
    const char *const plain = arena_format(arena, "baud%d", rate);
    const int32_t code = (SERIAL_CLOCK + rate / 2) / rate - 1;
    const char *name = arena_format(arena, "%d", code);
    for (const Predefined *constant = predefined_constants; constant->name; constant++)
        if (strcmp(constant->name, plain) == 0 ||
            (constant->value == code && bytes_start_with(bytes_of(constant->name), "baud")))
            name = constant->name;
    return name;
}

void review_baud_rate(Reviewer *reviewer, const Expr *value) {
    static const int32_t rates[] = {600,    1200,   2400,   4800,   9600,   14400,
                                    19200,  28800,  31250,  38400,  57600,  76800,
                                    115200, 230400, 250000, 460800, 500000, 1000000};
    for (size_t i = 0; i < COUNT_OF(rates) && is_constant(value); i++) {
        if (rates[i] != value->value)
            continue;
        const char *const code = baud_code(reviewer->arena, rates[i]);
        Diagnostic *const warning =
            WARN(reviewer, BAUD_RATE, value->span,
                 "`BaudRate` takes a code, so this does not set %d baud", rates[i]);
        warning->help = arena_format(reviewer->arena, "write `%s`", code);
        warning->replacement = code;
    }
}
