// Warns of repeated writes that wear out EEPROM or flash, where it can tell how often they happen.
#include "dsc/arithmetic.h"
#include "dsc/calendar.h"
#include "warnings/reviewer.h"

// The vendor's figures for its chips, and the pace at which the runtime saves to them.
enum {
    EEPROM_WRITES = 1000000,
    FLASH_WRITES = 100000,
    EEPROM_REST_MS = 320,
    FLASH_DELAY_MS = 5000
};
enum { LONG_ENOUGH_DAYS = 5 * 365, STEP_LIMIT = 1000, CALL_LIMIT = 4 };

typedef struct {
    const Statement *write;
    uint64_t sleep_ms;
    bool is_irregular; // It may end early, or sleep for a time that is not known.
    unsigned steps, calls;
} Pass;

static bool keeps_changing(const Expr *expr, const Symbol *target) {
    if ((expr->kind == EXPR_VARIABLE || expr->kind == EXPR_ELEMENT) && expr->symbol == target)
        return true;
    if ((expr->kind == EXPR_PORT && expr->symbol->is_analog) ||
        (expr->kind == EXPR_BUILTIN &&
         (expr->op == BUILTIN_RANDOM || expr->op == BUILTIN_UPTIME || expr->op == BUILTIN_TICKS)))
        return true;
    return expr->kind == EXPR_ARITHMETIC &&
           (keeps_changing(expr->left, target) || keeps_changing(expr->right, target));
}

static bool wears(const Statement *statement) {
    const Expr *const target = statement->target;
    if ((target->kind != EXPR_VARIABLE && target->kind != EXPR_ELEMENT) ||
        !symbol_is_saved(target->symbol))
        return false;
    // Setting or clearing the same bits again changes nothing.
    const bool is_mask = statement->op == OPERATOR_AND || statement->op == OPERATOR_OR;
    return statement->kind == STATEMENT_COMPOUND ? !is_mask
                                                 : keeps_changing(statement->value, target->symbol);
}

static void follow(Pass *pass, const Statement *block, bool always_runs);

static void follow_statement(Pass *pass, const Statement *statement, bool always_runs) {
    const StatementKind kind = statement->kind;
    if (kind == STATEMENT_ASSIGN || kind == STATEMENT_COMPOUND) {
        if (always_runs && !pass->write && wears(statement))
            pass->write = statement;
    } else if (kind == STATEMENT_SLEEP && always_runs && is_constant(statement->value)) {
        pass->sleep_ms += (uint32_t)MAX(statement->value->value, 0);
    } else if (kind == STATEMENT_IF || kind == STATEMENT_SELECT) {
        for (const Arm *arm = statement->arms; arm; arm = arm->next)
            follow(pass, arm->body, false);
    } else if (kind == STATEMENT_FOR) {
        follow(pass, statement->body, false);
    } else if (kind == STATEMENT_CALL && statement->value->kind == EXPR_FUNCTION &&
               pass->calls < CALL_LIMIT) {
        pass->calls++;
        follow(pass, statement->value->symbol->declaration->body, always_runs);
        pass->calls--;
    } else if (kind == STATEMENT_SLEEP || kind == STATEMENT_DO || kind == STATEMENT_SUSPEND ||
               (kind == STATEMENT_RETURN && !always_runs)) {
        pass->is_irregular = true;
    }
}

static void follow(Pass *pass, const Statement *block, bool always_runs) {
    for (; block && !pass->is_irregular; block = block->next) {
        pass->is_irregular = ++pass->steps > STEP_LIMIT;
        follow_statement(pass, block, always_runs);
    }
}

void review_wear(Reviewer *reviewer, const Statement *block, uint32_t period_ms) {
    Pass pass = {0};
    follow(&pass, block, true);
    if (!pass.write || pass.is_irregular)
        return;
    const Symbol *const variable = pass.write->target->symbol;
    const bool is_flash = variable->storage == STORAGE_FLASH;
    const uint64_t pass_ms = MAX(pass.sleep_ms, period_ms);
    const uint64_t days = MAX(pass_ms, EEPROM_REST_MS) * (is_flash ? FLASH_WRITES : EEPROM_WRITES) /
                          1000 / SECONDS_PER_DAY;
    if (days >= LONG_ENOUGH_DAYS)
        return;
    const char *const outcome =
        is_flash && pass_ms < FLASH_DELAY_MS
            ? "so flash never rests for 5 s, and nothing in it is ever saved"
            : arena_format(reviewer->arena, "which wears out the %s in about %u days",
                           is_flash ? "flash" : "EEPROM", (unsigned)days);
    const char *const pace =
        pass_ms ? arena_format(reviewer->arena, "every %llu ms", (unsigned long long)pass_ms)
                : "on every pass";
    WARN(reviewer, WEAR, pass.write->target->span, "`%s` changes %s, %s", variable->name->text,
         pace, outcome)
        ->help = "count in RAM, and copy the value now and then";
}
