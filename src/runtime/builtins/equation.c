// Evaluates the boolean equations that users type into a board's web pages, such as
// `(A1<500&!R2)|{D3}`.
//
// Braces are true once for each change of a term inside them. The changes that are still to be
// reported are kept in the string's watcher: see watchers.c.
#include "dsc/characters.h"
#include "dsc/opcodes.h"
#include "runtime/vm/core.h"

enum { DEEPEST = 16, SQUARE_WAVE_US = 1000000 };

typedef enum {
    PASS_CHECK,  // Checks the syntax, and touches no watcher.
    PASS_WATCH,  // Fills in a new watcher.
    PASS_ADOPT,  // The same for text that was there at boot, so changes since then count.
    PASS_REPORT, // Reports one of the watcher's changes.
} Pass;

typedef struct {
    Machine *machine;
    Bytes rest;
    Pass pass;
    Watcher *watcher;
    uint32_t watched;
    uint8_t changed_port;
    bool malformed, in_braces, change_found, change_in_group;
} Equation;

// The value of a term, or of a larger part of an equation.
typedef struct {
    bool value;
    uint8_t port; // The digital port that gave it this value, or 0.
} Term;

static uint8_t peek(Equation *equation) {
    while (equation->rest.size && is_space(equation->rest.data[0]))
        equation->rest = bytes_after(equation->rest, 1);
    return equation->rest.size ? to_upper(equation->rest.data[0]) : 0;
}

static bool accept(Equation *equation, uint8_t wanted) {
    if (peek(equation) != wanted)
        return false;
    equation->rest = bytes_after(equation->rest, 1);
    return true;
}

static void require(Equation *equation, bool condition) {
    equation->malformed |= !condition;
}

static int32_t read_number(Equation *equation) {
    require(equation, is_digit(peek(equation)));
    int64_t value = 0;
    for (; equation->rest.size && is_digit(equation->rest.data[0]);
         equation->rest = bytes_after(equation->rest, 1))
        value = MIN(value * 10 + equation->rest.data[0] - '0', INT32_MAX);
    return (int32_t)value;
}

static Term compare_with_number(Equation *equation, int32_t value) {
    const bool below = accept(equation, '<');
    require(equation, below || accept(equation, '>'));
    const int32_t limit = accept(equation, '-') ? -read_number(equation) : read_number(equation);
    return (Term){.value = below ? value < limit : value > limit};
}

static bool is_term(uint8_t letter, uint32_t n) {
    static const char letters[] = "RDASKTCP";
    static const uint8_t highest[] = {PORT_LAST_RELAY, 40, FLEX_LINES, 8, 12, 1, 8, 4};
    const size_t kind = bytes_find(bytes_of(letters), letter);
    if ((letter == 'D' || letter == 'A') && n >= PORT_FIRST_VIRTUAL)
        return n <= PORT_LAST;
    return kind < sizeof highest && n >= 1 && n <= highest[kind];
}

static Term read_term(Equation *equation) {
    Machine *const machine = equation->machine;
    const uint8_t letter = peek(equation);
    equation->rest = bytes_after(equation->rest, 1);
    const uint32_t n = (uint32_t)read_number(equation);
    require(equation, is_term(letter, n));
    if (equation->malformed)
        return (Term){0};
    const uint32_t port = letter == 'D' && n < PORT_FIRST_VIRTUAL ? PORT_FIRST_LINE + n - 1 : n;
    switch (letter) {
    case 'S': return (Term){.value = machine->ports.schedules >> (n - 1) & 1};
    case 'K': return (Term){.value = machine_setting_number(machine, KEY_K_OUTPUTS) >> (n - 1) & 1};
    case 'T': return (Term){.value = machine->now % SQUARE_WAVE_US >= SQUARE_WAVE_US / 2};
    case 'A': return compare_with_number(equation, machine_read_analog(machine, n));
    case 'C':
        return compare_with_number(equation, machine_setting_number(machine, KEY_COUNTERS + n - 1));
    case 'P':
        return compare_with_number(equation,
                                   machine_setting_number(machine, KEY_PING_TIMERS + n - 1));
    default: return (Term){ports_sample(machine, port), (uint8_t)port};
    }
}

// One evaluation reports one change, so that changes which come together each get their turn.
static void report_change(Equation *equation, Term term, uint32_t *state, uint32_t at_rest) {
    if (*state == at_rest || equation->change_found)
        return;
    *state = term.port ? *state - TERM_UNIT : at_rest;
    equation->change_found = equation->change_in_group = true;
    equation->changed_port = term.port;
}

static void watch(Equation *equation, Term term) {
    const uint32_t index = equation->watched++;
    if (equation->pass == PASS_CHECK)
        return;
    uint32_t *const state = &equation->watcher->terms[index];
    const uint32_t at_rest = term.port ? term.port : (term.value + 1U) * TERM_UNIT;
    if (equation->pass == PASS_REPORT && *state)
        report_change(equation, term, state, at_rest);
    else if (equation->pass == PASS_ADOPT && term.port &&
             ports_age(equation->machine, term.port) < PORT_LAST)
        *state = at_rest + TERM_UNIT;
    else
        *state = at_rest;
}

// A pair of brackets that is being read, or the whole equation.
typedef struct {
    Term so_far;
    uint8_t sign;   // The operator that joins the next operand, or 0 before the first.
    uint8_t closer; // The bracket that will close the group.
    bool is_negated;
} Group;

static bool read_negation(Equation *equation) {
    bool is_negated = false;
    while (accept(equation, '!'))
        is_negated = !is_negated;
    return is_negated;
}

// Takes an opening bracket and returns the one that will close it, or returns 0 if there is none.
static uint8_t open_group(Equation *equation) {
    if (accept(equation, '('))
        return ')';
    if (!accept(equation, '{'))
        return 0;
    require(equation, !equation->in_braces);
    equation->in_braces = true;
    equation->change_in_group = false;
    return '}';
}

static Term close_group(Equation *equation, const Group *group) {
    Term term = group->so_far;
    require(equation, accept(equation, group->closer));
    if (group->closer == '}') {
        equation->in_braces = false;
        term = (Term){.value = equation->change_in_group};
    }
    term.value ^= group->is_negated;
    return term;
}

static Term read_operand(Equation *equation, bool is_negated) {
    Term term = read_term(equation);
    if (equation->in_braces)
        watch(equation, term);
    term.value ^= is_negated;
    return term;
}

// Also finds the port for system.TriggerPort, which is that of the side that decides the result. If
// either side alone would do, it is the one that changed first. If it takes both, it is the one
// that changed last.
static Term combine(const Machine *machine, Term left, uint8_t sign, Term right) {
    const bool value = sign == '&'   ? left.value && right.value
                       : sign == '|' ? left.value || right.value
                                     : left.value != right.value;
    const bool one_decides = sign != '^' && value == (sign == '|');
    if (one_decides && left.value != right.value)
        return left.value == value ? left : right;
    if (!left.port || !right.port)
        return (Term){value, left.port | right.port};
    const size_t left_age = ports_age(machine, left.port);
    const size_t right_age = ports_age(machine, right.port);
    const bool is_left = one_decides ? left_age > right_age : left_age < right_age;
    return (Term){value, is_left ? left.port : right.port};
}

// Adds an operand to the group, and returns whether a sign follows, and so another operand.
static bool extend_group(Equation *equation, Group *group, Term term) {
    group->so_far =
        group->sign ? combine(equation->machine, group->so_far, group->sign, term) : term;
    group->sign = peek(equation);
    return is_one_of(group->sign, "&|^") && accept(equation, group->sign);
}

// Open brackets are kept in an array, since recursion would need most of a small chip's stack.
static Term read_chain(Equation *equation) {
    Group groups[DEEPEST + 1];
    Group *group = groups;
    *group = (Group){0};
    while (!equation->malformed) {
        const bool is_negated = read_negation(equation);
        const uint8_t closer = open_group(equation);
        if (closer && group == groups + DEEPEST) {
            equation->malformed = true;
        } else if (closer) {
            *++group = (Group){.closer = closer, .is_negated = is_negated};
        } else {
            for (Term term = read_operand(equation, is_negated);
                 !extend_group(equation, group, term); term = close_group(equation, group--))
                if (group == groups)
                    return group->so_far;
        }
    }
    return (Term){0};
}

static Term run_pass(Equation *equation, Machine *machine, Reference string, Pass pass,
                     Watcher *watcher) {
    *equation = (Equation){
        .machine = machine, .rest = reference_bytes(string), .pass = pass, .watcher = watcher};
    const Term result = read_chain(equation);
    require(equation, peek(equation) == 0);
    return equation->malformed ? (Term){0} : result;
}

static bool is_as_at_boot(const Machine *machine, Reference string) {
    const uint32_t address = machine_address_of(machine, string.data);
    return address < program_ram_start(&machine->program) &&
           !machine->has_written[address < EEPROM_LIMIT ? AREA_EEPROM : AREA_FLASH];
}

// Returns the watcher of a string that has been checked, if it has braces and there is room.
static Watcher *watcher_for(Equation *checked, Reference string) {
    Machine *const machine = checked->machine;
    const uint32_t term_count = checked->malformed ? 0 : checked->watched;
    Watcher *watcher = watcher_find(machine, string, term_count);
    if (watcher || !term_count)
        return watcher;
    watcher = watcher_add(machine, string, term_count);
    if (watcher)
        run_pass(checked, machine, string, is_as_at_boot(machine, string) ? PASS_ADOPT : PASS_WATCH,
                 watcher);
    else if (machine->fault.kind != FAULT_EQUATIONS)
        machine_report(machine, FAULT_EQUATIONS);
    return watcher;
}

int32_t builtin_equation_evaluate(Machine *machine, const Call *call) {
    const Reference string = machine->reference;
    Equation equation;
    equation_note_text(machine, (Reference){0});
    Term result = run_pass(&equation, machine, string, PASS_CHECK, NULL);
    Watcher *const watcher = watcher_for(&equation, string);
    if (call->id == BUILTIN_IS_BOOL)
        return !equation.malformed;
    if (watcher)
        result = run_pass(&equation, machine, string, PASS_REPORT, watcher);
    const uint8_t port = equation.changed_port ? equation.changed_port : result.port;
    if (result.value && port)
        machine->ports.trigger_port = port;
    return result.value;
}

int32_t builtin_equation_check(Machine *machine, const Call *call) {
    return builtin_equation_evaluate(machine, call);
}

void equation_note_text(Machine *machine, Reference string) {
    const Reference finished = machine->newest_text;
    machine->newest_text = (Reference){0};
    if (finished.size && finished.data != string.data) {
        Equation equation;
        run_pass(&equation, machine, finished, PASS_CHECK, NULL);
        // A local without braces must not drop the watcher at its address, which may belong to
        // another function's variable.
        if (equation.watched || machine_address_of(machine, finished.data) < machine->globals_end)
            watcher_for(&equation, finished);
    }
    machine->newest_text = string;
}

// Searches the bytes without decoding them. Operands may match by chance, which only costs time.
bool equations_are_used(const Program *program) {
    const Bytes code = program->code;
    for (size_t at = 1; at < code.size; at++)
        if (code.data[at - 1] == OP_BUILTIN && code.data[at] == BUILTIN_BOOLEAN_EVAL)
            return true;
    return false;
}
