// What the parts of the code generator share.
//
// A routine is generated as a list of steps, which are instructions with labels in place of
// offsets. The list is tidied, then assembled with the shortest jumps that reach.
#ifndef DSC_CODEGEN_GENERATOR_H
#define DSC_CODEGEN_GENERATOR_H

#include "dsc/codegen/codegen.h"
#include "dsc/opcodes.h"

typedef uint32_t Label;

enum { STEP_LABEL = OP_COUNT, STEP_LINE, STEP_REMOVED };

typedef struct {
    uint16_t op;   // An Opcode or one of the three above.
    uint8_t reach; // How many bytes its jump takes beyond the shortest form.
    int32_t x, y;  // A line's x is its source offset.
    Label label;   // For a switch, where its labels start in Generator.tables.
} Step;

typedef struct {
    uint32_t callee, link_slot;
} CallUse;

// A string of this size is worth some analysis to save a copy of it. Fewer than 63 fit in a board.
enum { LONG_STRING = 2048 };

// What running a routine, or part of one, may do to the global strings.
typedef struct {
    uint64_t writes; // A bit for each long string, and one for all the others.
    bool waits;      // Other threads may then do their work in the middle of it.
} Effects;

// What the generator works out about a routine.
typedef struct {
    bool is_used;
    uint32_t index; // Among the threads, or among the functions.
    uint32_t group; // Routines that can call each other in a circle share a group.
    uint32_t start, end, slots, area_size;
    VECTOR(CallUse) calls;
    LineInfos lines; // Each `line` is a source offset until describe_program.
    uint32_t stack_size;
    Effects effects; // Including those of all that it calls.
} Layout;

// The temporaries in use, which are released in the opposite order to their allocation.
typedef struct {
    uint32_t slots, area;
} Temporaries;

// Text that may be cut short, because the temporary that it is built in has a limit.
typedef struct {
    Span span;
    uint32_t limit;
} Cut;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    Model *model;
    bool optimise, keeps_unused;
    bool assembles;                  // Without it, only `worst_size` says how large the code is.
    Layout *layouts;                 // By Routine.order.
    VECTOR(Routine *) callees_first; // The used routines, with each group together.
    VECTOR(Routine *) in_order;      // The used routines as the image lists them.
    uint32_t thread_count;
    bool counts_statements;
    Symbols arrays; // A symbol's mark is its place here, plus one.
    Names literals; // A literal's tag is its offset in the pool, plus one.
    Buffer pool, code, text;
    uint8_t sizes[STEP_REMOVED + 1]; // Of each kind of step, in its shortest form.
    uint8_t worst_sizes[OP_COUNT];

    bool knows_effects;                 // Effects are worked out only when first needed.
    Symbols long_strings;               // The globals, in the order of their bits in Effects.
    uint64_t any_writes, shared_writes; // By any thread, and by more than one.

    const Routine *routine;
    Layout *layout;
    VECTOR(Step) steps;
    VECTOR(Label) tables;
    VECTOR(uint32_t) labels; // The step of each label, and later its offset.
    VECTOR(uint32_t) pending;
    size_t worst_size; // Of the steps so far.
    Temporaries used;
    uint32_t line; // The source offset of the current statement.

    // For reports, which wait until it is known that this attempt is the one to keep.
    bool ran_out_of_slots;
    uint32_t crowded_line; // The source offset of the first statement that ran out.
    uint32_t largest_scratch, largest_scratch_line;
    VECTOR(Cut) cuts;
} Generator;

static inline Layout *layout_of(const Generator *generator, const Routine *routine) {
    return &generator->layouts[routine->order];
}

static inline bool is_folded(const Generator *generator, const Expr *expr) {
    return expr->kind == EXPR_NUMBER || (generator->optimise && expr->flags & IS_CONSTANT);
}

// emit.c
void emit(Generator *generator, Opcode op, int32_t x, int32_t y);
void emit_jump(Generator *generator, Opcode op, int32_t x, int32_t y, Label target);
Label new_label(Generator *generator);
void place_label(Generator *generator, Label label);
// Starts a statement: marks its line and, if the program asks, counts it.
void emit_statement_start(Generator *generator, uint32_t offset, bool is_counted);
void emit_constant(Generator *generator, int32_t value);
void emit_load_slot(Generator *generator, int32_t slot);
void emit_store_slot(Generator *generator, int32_t slot);
void emit_narrow(Generator *generator, ValueType type);
int32_t new_slots(Generator *generator, uint32_t count);
// Stores A in a new slot.
int32_t emit_spill(Generator *generator);
uint32_t pool_offset(Generator *generator, Bytes literal);

// places.c
typedef struct {
    const Expr *target;
    int32_t index; // The slot that holds an element's index, if it needs one.
} Place;

// Evaluates the target's indexes. `later` is what will be evaluated before the store, or NULL.
Place place_prepare(Generator *generator, const Expr *target, const Expr *later);
void place_load(Generator *generator, Place place);
void place_store(Generator *generator, Place place);
void generate_read(Generator *generator, const Expr *source);
// Points R at a string or array.
void generate_reference(Generator *generator, const Symbol *variable);
// Whether `expr` is a variable or element at an address that fits an operand.
bool has_short_address(const Generator *generator, const Expr *expr, int32_t *address);
void choose_arrays(Generator *generator);

static inline bool is_in_slot(const Expr *expr) {
    return expr->kind == EXPR_VARIABLE && expr->symbol->storage == STORAGE_SLOT;
}

// numbers.c
// The kinds of operand, in the order of the opcodes that take them.
typedef enum { OPERAND_BYTE, OPERAND_WORD, OPERAND_SLOT, OPERAND_GLOBAL, OPERAND_NONE } OperandKind;

typedef struct {
    OperandKind kind;
    int32_t value;
} Operand;

Operand constant_operand(int32_t value);
Operand operand_of(const Generator *generator, const Expr *expr);
void generate_number(Generator *generator, const Expr *expr);
// Gives A = A op right.
void generate_operation(Generator *generator, Operator op, const Expr *right);
void generate_branch(Generator *generator, const Expr *condition, bool when, Label target);
void emit_compare(Generator *generator, Comparison comparison, Operand right, Label target);
// Jumps if `A comparison right` holds. A is kept if `right` fits in an Operand.
void generate_compare(Generator *generator, Comparison comparison, const Expr *right, Label target);

// texts.c
// A string in the routine's local area that text is being built in.
typedef struct {
    uint32_t offset, size;
} Scratch;

// The most bytes that the text can have, or STRING_LIMIT + 1 if no string could hold them.
uint32_t text_bound(const Expr *text);
bool may_overlap(const Symbol *a, const Symbol *b);
void generate_text_assignment(Generator *generator, const Symbol *target, const Expr *text);
// Points R at the string variable, or at a new temporary of at most `limit` bytes with the text.
void generate_text_reference(Generator *generator, const Expr *text, uint32_t limit);
void emit_text_resume(Generator *generator, const Scratch *scratch, int32_t slot);

// effects.c
// Whether `string` surely has the same text after the calls in `target = text` as before them.
// `target` is NULL if the text is not assigned.
bool survives_calls(Generator *generator, const Symbol *string, const Symbol *target,
                    const Expr *text);

// calls.c
void generate_call(Generator *generator, const Expr *call);
// If `scratch` is set, text building resumes there, from the length in `slot`, before the call.
void generate_builtin(Generator *generator, const Expr *call, const Scratch *scratch, int32_t slot);
void emit_builtin(Generator *generator, Builtin id, int32_t first_slot);

// statements.c and select.c
void generate_routine(Generator *generator, const Routine *routine);
void generate_block(Generator *generator, const Statement *first);
void generate_select(Generator *generator, const Statement *statement);

// tidy.c, fuse.c and assemble.c
void tidy_steps(Generator *generator);
void fuse_steps(Generator *generator);
void measure_opcodes(Generator *generator);
void assemble_steps(Generator *generator);

static inline bool step_jumps(const Step *step) {
    return step->op < OP_COUNT &&
           (step->op == OP_JUMP || (step->op >= OP_JZ && step->op < OP_ADD_B) ||
            (step->op >= OP_NEXT_L && step->op <= OP_STEP));
}

// call_graph.c
typedef struct {
    Routine *const *members;
    size_t count;
    uint32_t id;
} Group;

// The group that holds entry `index` of `callees_first`.
Group group_at(const Generator *generator, size_t index);
void order_routines(Generator *generator);
void bound_string_parameters(Generator *generator);
void size_stacks(Generator *generator);

// usage.c
static inline bool is_dropped(const Symbol *symbol) {
    return symbol->is_dispensable && !symbol->is_reached;
}

// Unless the generator keeps unused functions, this also takes out of the model what only they use.
void survey_usage(Generator *generator);

// describe.c
void describe_program(const Generator *generator, DebugInfo *info);

#endif
