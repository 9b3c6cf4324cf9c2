// The boolean equations that users type into a board's web pages, such as `(A1<500&!R2)|{D3}`.
//
// Braces report changes separately for each string variable, so each variable has a watcher in the
// memory that the program leaves free:
//   | the string's address + 1 | CRC of its text, or 0 without braces | a byte for each term |
// A term's byte trails the port's count of changes, or holds its last value if it is not a port.
#include "dsc/characters.h"
#include "runtime/core.h"

enum {
    DEEPEST = 16,
    SEEN_AT = 8,
    WATCHED_LIMIT = WATCHER_SIZE - SEEN_AT,
    SQUARE_WAVE_US = 1000000
};

typedef enum {
    PASS_CHECK,  // Touches no watcher.
    PASS_ADOPT,  // For a new watcher: changes since boot are still to be reported.
    PASS_FORGET, // For edited text: earlier changes are not.
    PASS_REPORT,
} Pass;

typedef struct {
    Machine *machine;
    Bytes rest;
    Pass pass;
    uint8_t *seen;
    uint32_t depth, watched;
    uint8_t true_port, changed_port;
    bool malformed, in_braces, change_found, change_in_group;
} Equation;

typedef struct {
    bool value;
    uint8_t port; // 0 unless the term is a digital port.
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
    const Machine *const machine = equation->machine;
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
    default: return (Term){ports_level(machine, port), (uint8_t)port};
    }
}

// One evaluation reports one change, so that changes which come together each get their turn.
static void watch(Equation *equation, Term term) {
    require(equation, equation->watched < WATCHED_LIMIT);
    if (equation->malformed)
        return;
    const uint32_t index = equation->watched++;
    if (equation->pass == PASS_CHECK)
        return;
    uint8_t *const seen = &equation->seen[index];
    const uint8_t count = term.port ? equation->machine->ports.changes[term.port] : term.value;
    if (equation->pass != PASS_REPORT) {
        *seen = term.port && equation->pass == PASS_ADOPT ? 0 : count;
    } else if (*seen != count && !equation->change_found) {
        *seen = term.port ? (uint8_t)(*seen + 1) : count;
        equation->change_found = equation->change_in_group = true;
        equation->changed_port = term.port;
    }
}

static bool read_chain(Equation *equation);

static bool read_group(Equation *equation, uint8_t closer) {
    require(equation, equation->depth < DEEPEST);
    if (equation->malformed)
        return false;
    equation->depth++;
    const bool value = read_chain(equation);
    equation->depth--;
    require(equation, accept(equation, closer));
    return value;
}

static bool read_braces(Equation *equation) {
    require(equation, !equation->in_braces);
    equation->in_braces = true;
    equation->change_in_group = false;
    read_group(equation, '}');
    equation->in_braces = false;
    return equation->change_in_group;
}

static bool read_operand(Equation *equation) {
    bool negated = false;
    while (accept(equation, '!'))
        negated = !negated;
    if (accept(equation, '('))
        return read_group(equation, ')') != negated;
    if (accept(equation, '{'))
        return read_braces(equation) != negated;
    const Term term = read_term(equation);
    if (equation->in_braces)
        watch(equation, term);
    else if (term.port && term.value != negated)
        equation->true_port = term.port;
    return term.value != negated;
}

static bool read_chain(Equation *equation) {
    bool value = read_operand(equation);
    while (!equation->malformed) {
        if (accept(equation, '&'))
            value &= read_operand(equation);
        else if (accept(equation, '|'))
            value |= read_operand(equation);
        else if (accept(equation, '^'))
            value ^= read_operand(equation);
        else
            break;
    }
    return value;
}

static bool run_pass(Equation *equation, Machine *machine, Pass pass, uint8_t *watcher) {
    *equation = (Equation){.machine = machine, .rest = text_of(machine->reference), .pass = pass};
    equation->seen = watcher ? watcher + SEEN_AT : NULL;
    const bool value = read_chain(equation);
    require(equation, peek(equation) == 0);
    return value && !equation->malformed;
}

// When the table is full, only text with braces takes over an entry, by choice one without.
static uint8_t *find_watcher(const Machine *machine, uint32_t key, bool has_braces) {
    const uint32_t count = (MACHINE_DATA_SIZE - machine->stacks_end) / WATCHER_SIZE;
    uint8_t *spare = NULL;
    for (uint32_t i = 0; i < count; i++) {
        uint8_t *const watcher =
            machine->data + machine->stacks_end + (size_t)((key + i) % count) * WATCHER_SIZE;
        if (get32(watcher) == key || get32(watcher) == 0)
            return watcher;
        if (i == 0 || !get32(watcher + 4))
            spare = watcher;
    }
    return has_braces ? spare : NULL;
}

// Checks the string in R and notes its text. Returns its watcher if it has braces to report on.
static uint8_t *prepare(Equation *checked, Machine *machine, bool *value) {
    *value = run_pass(checked, machine, PASS_CHECK, NULL);
    const bool has_braces = checked->watched && !checked->malformed;
    const uint32_t key = machine_address_of(machine, machine->reference.data) + 1;
    const uint32_t text = has_braces ? checksum_crc(0, text_of(machine->reference)) | 1 : 0;
    uint8_t *const watcher = find_watcher(machine, key, has_braces);
    if (!watcher)
        return NULL;
    if (has_braces)
        ports_sample_dsx(machine);
    if (has_braces && (get32(watcher) != key || get32(watcher + 4) != text))
        run_pass(checked, machine, get32(watcher) ? PASS_FORGET : PASS_ADOPT, watcher);
    put32(watcher, key);
    put32(watcher + 4, text);
    return has_braces ? watcher : NULL;
}

int32_t builtin_equation_check(Machine *machine, const Call *call) {
    (void)call;
    Equation equation;
    bool value = false;
    prepare(&equation, machine, &value);
    return !equation.malformed;
}

int32_t builtin_equation_evaluate(Machine *machine, const Call *call) {
    (void)call;
    Equation equation;
    bool value = false;
    uint8_t *const watcher = prepare(&equation, machine, &value);
    if (watcher)
        value = run_pass(&equation, machine, PASS_REPORT, watcher);
    const uint8_t port = equation.changed_port ? equation.changed_port : equation.true_port;
    if (value && port)
        machine->ports.trigger_port = port;
    return value;
}

void equation_forget_changes(Machine *machine) {
    ports_sample_dsx(machine);
    memset(machine->ports.changes, 0, sizeof machine->ports.changes);
    for (uint32_t at = machine->stacks_end; at + WATCHER_SIZE <= MACHINE_DATA_SIZE;
         at += WATCHER_SIZE)
        put32(machine->data + at, 0);
}
