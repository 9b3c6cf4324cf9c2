// Interprets bytecode. It is one function, so that the VM's registers stay in the processor's.
//
// The verifier has vouched for every operand. What is checked here is what it cannot know:
// indexes, references and the depth of the stack.
#include "dsc/phrases.h"
#include "runtime/vm/core.h"
#include "runtime/vm/effects.h"

#if !defined(__GNUC__) || defined(DSC_SWITCH_DISPATCH)
#define DSC_USES_SWITCH
#elif defined(DSC_CHAINS)
#define DSC_USES_CHAINS
#include "runtime/vm/chains.h"
#endif

typedef int32_t Handler(Machine *machine, const Call *call);

#ifdef DSC_NO_NETWORK
#ifndef DSC_LACKED_NEEDS
#define DSC_LACKED_NEEDS 0
#endif
// A program that has one of these is refused for its Needs, unless they were forged.
static int32_t left_out(Machine *machine, const Call *call) {
    (void)machine, (void)call;
    return 0;
}
enum {
    LEFT_OUT =
        USES_NETWORK | USES_AES | (NEEDS_CONNECTIONS | NEEDS_UDP | (DSC_LACKED_NEEDS)) << NEED_SHIFT
};
#define HANDLER(handler, flags) (LEFT_OUT & (flags) ? left_out : (handler))
#else
#define HANDLER(handler, flags) handler
#endif

static Handler *const handlers[BUILTIN_COUNT] = {
#define X(id, handler, owner, name, form, signature, flags, ...) HANDLER(builtin_##handler, flags),
    DSC_BUILTINS(X)
#undef X
};

static inline Reference array_at(uint8_t *data, const uint8_t *arrays, uint8_t index) {
    const uint8_t *const record = arrays + (size_t)index * ARRAY_RECORD_SIZE;
    return (Reference){data + get16(record), get16(record + 2)};
}

static inline int32_t load(const uint8_t *at, ValueType type) {
    if (type == VALUE_STRING)
        return *at;
    return type == VALUE_INT32   ? (int32_t)get32(at)
           : type == VALUE_INT16 ? (int16_t)get16(at)
                                 : sign_extend(*at, 1);
}

static inline void store(uint8_t *at, ValueType type, int32_t value) {
    if (type == VALUE_INT32)
        put32(at, (uint32_t)value);
    else if (type == VALUE_INT16)
        put16(at, (uint32_t)value);
    else
        *at = (uint8_t)value;
}

static inline int32_t get_element(Reference array, ValueType type, int32_t index) {
    const size_t width = value_width(type);
    if (UNLIKELY((uint32_t)index >= array.size / width))
        return 0;
    return load(array.data + (uint32_t)index * width, type);
}

static inline bool put_element(Reference array, ValueType type, int32_t index, int32_t value) {
    const size_t width = value_width(type);
    if (UNLIKELY((uint32_t)index >= array.size / width))
        return false;
    store(array.data + (uint32_t)index * width, type, value);
    return true;
}

static inline int32_t flat_index(int32_t outer, uint32_t length, int32_t inner) {
    const uint64_t index = (uint64_t)(uint32_t)outer * length + (uint32_t)inner;
    return (uint32_t)inner < length && index <= INT32_MAX ? (int32_t)index : -1;
}

static inline void store_reference(const Machine *machine, int32_t *slots) {
    slots[0] = (int32_t)machine_address_of(machine, machine->reference.data);
    slots[1] = (int32_t)machine->reference.size;
}

static inline int32_t add(int32_t a, int32_t b) {
    return operator_apply(OPERATOR_ADD, a, b);
}

// A `for` loop keeps its end in bounds[0] and its step in bounds[1].
static inline bool loop_goes_on(int32_t value, const int32_t *bounds) {
    return LIKELY(bounds[1] > 0) ? value < bounds[0] : value > bounds[0];
}

// The clock lags behind within a slice, until something that reads it is about to run.
static inline void catch_up(Machine *machine, int32_t fuel) {
    machine->now += (uint64_t)(machine->fuel - fuel) * STEP_US;
    machine->fuel = fuel;
}

// The value of Thread.step while a last step runs that does not leave its phrase. The thread's
// position is then already the end of the use.
enum { PHRASE_ENDING = UINT16_MAX };

// Moves the thread on by one step of its phrase, and returns that step. `*pc` is set as if the
// step's opcode stood just before its operands.
static inline const uint8_t *take_step(const Program *program, Thread *thread, const uint8_t **pc) {
    const uint8_t *const phrases = program->phrases.data;
    const uint8_t *const step = phrases + thread->step;
    const uint8_t *const use = program->code.data + thread->position - 1;
    const uint32_t skipped = use_header_size(use) - 1;
    const uint32_t number = *step & STEP_NUMBER;
    const bool is_given = *step & STEP_IS_GIVEN;
    *pc = is_given ? use + skipped + number : step + 1;
    if (*step & STEP_IS_LAST) {
        thread->position += skipped + phrases[phrase_offset(phrases, use)];
        thread->step = *step & STEP_LEAVES ? 0 : PHRASE_ENDING;
    } else {
        thread->step = (uint16_t)(thread->step + STEP_HEADER_SIZE + (is_given ? 0 : number));
    }
    return step;
}

// clang-format off

// Jumping from each instruction straight to the next gives the processor a branch to predict for
// each. A debugger's trap costs nothing while unused, because it swaps the table. So does a
// phrase, to get control back after each of its steps.
#ifndef DSC_USES_SWITCH
#define INSTRUCTION(name) op_##name:
#define DISPATCH() do { fuel--; goto *dispatch[ROUTE]; } while (0)
#define EXECUTE(opcode) goto *instructions[opcode]
#define CHOOSE_TABLE() (dispatch = thread->step ? steps : machine->trap ? traps : instructions)
#else
#define INSTRUCTION(name) case OP_##name:
#define DISPATCH() goto next_instruction
#define EXECUTE(opcode) do { op = (opcode); goto execute; } while (0)
#define CHOOSE_TABLE() (void)0
#endif

#ifdef DSC_USES_CHAINS
#define ROUTE routes[pc - code]
#define LAST_ROUTE (FIRST_CHAIN + CHAIN_COUNT - 1)
#else
#define ROUTE *pc
#define LAST_ROUTE UINT8_MAX
#endif

#define RUN(effect) do { effect; DISPATCH(); } while (0)
#define NEXT(size) RUN(pc += (size))
#define BRANCH(size, condition) RUN(DO_BRANCH(size, condition))

// Brings the thread and the clock up to date, for code outside this function.
#define SAVE_STATE() do { \
        if (!RUNS_FORMAT_2 || !thread->step) thread->position = (uint32_t)(pc - code); \
        thread->frame = (uint32_t)((uint8_t *)frame - data); \
        thread->accumulator = acc; \
        catch_up(machine, fuel); \
    } while (0)

// Runs `action`, which may read the clock or take the thread off the processor.
#define CALL_OUT(size, action) do { \
        pc += (size); \
        SAVE_STATE(); \
        action; \
        if (machine->current != thread) return; \
        DISPATCH(); \
    } while (0)

#define RUN_BUILTIN(size, slots) do { \
        const Call call = {(Builtin)BYTE(1), slots, acc}; \
        CALL_OUT(size, thread->accumulator = acc = handlers[call.id](machine, &call)); \
    } while (0)

#define SAVE(type) do { \
        uint8_t *const at = ADDRESS(1); \
        store(at, type, acc); \
        CALL_OUT(3, storage_note_if_saved(machine, at)); \
    } while (0)

#define PUT_THROUGH_REFERENCE(type) do { \
        if (put_element(machine->reference, type, SLOT(1), acc) && UNLIKELY(storage_holds(machine, machine->reference.data))) { \
            catch_up(machine, fuel); \
            storage_note_if_saved(machine, machine->reference.data); \
        } \
        NEXT(2); \
    } while (0)

// The target may be a flash variable, whose save is timed from this instruction.
#define BEGIN_TEXT(target, length) (catch_up(machine, fuel), text_begin(machine, target, length))

#define FORM_INSTRUCTIONS(opcode, effect, name) \
    INSTRUCTION(opcode##_B) RUN(effect##_B(name)); \
    INSTRUCTION(opcode##_W) RUN(effect##_W(name)); \
    INSTRUCTION(opcode##_L) RUN(effect##_L(name)); \
    INSTRUCTION(opcode##_G) RUN(effect##_G(name)); \
    INSTRUCTION(opcode##_LB) RUN(effect##_LB(name)); \
    INSTRUCTION(opcode##_LL) RUN(effect##_LL(name));
#define COMPUTE_INSTRUCTIONS(unused, name, ...) FORM_INSTRUCTIONS(name, DO_COMPUTE, name)
#define BRANCH_INSTRUCTIONS(unused, name, ...) FORM_INSTRUCTIONS(J##name, DO_BRANCH, name)

#define GET_INSTRUCTIONS(name, type) \
    INSTRUCTION(name) RUN(DO_GET(type)); \
    INSTRUCTION(name##_L) RUN(DO_GET_L(type)); \
    INSTRUCTION(name##_R) RUN(DO_GET_R(type));

#define WIDTH_INSTRUCTIONS(bits) \
    GET_INSTRUCTIONS(GET##bits, VALUE_INT##bits) \
    INSTRUCTION(LOAD_G##bits) acc = load(ADDRESS(1), VALUE_INT##bits); NEXT(3); \
    INSTRUCTION(STORE_G##bits) store(ADDRESS(1), VALUE_INT##bits, acc); NEXT(3); \
    INSTRUCTION(SAVE_G##bits) SAVE(VALUE_INT##bits); \
    INSTRUCTION(PUT##bits) RUN(DO_PUT(VALUE_INT##bits)); \
    INSTRUCTION(PUT##bits##_R) PUT_THROUGH_REFERENCE(VALUE_INT##bits);

#define SLOT_INSTRUCTIONS(slot) \
    INSTRUCTION(LOAD_L##slot) acc = frame[slot]; NEXT(1); \
    INSTRUCTION(STORE_L##slot) frame[slot] = acc; NEXT(1);

// NOLINTNEXTLINE(readability-function-size)
void vm_run(Machine *machine) {
    Thread *const thread = machine->current;
    uint8_t *const data = machine->data;
    const uint8_t *const code = machine->program.code.data;
    const uint8_t *const functions = machine->program.routines + (size_t)machine->program.thread_count * ROUTINE_RECORD_SIZE;
    const uint8_t *pc = code + thread->position;
    int32_t *frame = machine->memory.data + thread->frame / 4;
    int32_t acc = thread->accumulator;
    int32_t fuel = machine->fuel;
#ifdef DSC_USES_CHAINS
    uint16_t *const routes = machine->routes + machine->program.phrases.size;
#endif

#ifdef DSC_USES_SWITCH
    uint8_t op = 0;
next_instruction:
    fuel--;
    if (RUNS_FORMAT_2 && thread->step) goto next_step;
    if (machine->trap) {
        fuel++;
        SAVE_STATE();
        if (machine->trap(machine, machine->trap_context)) goto pause;
        fuel--;
    }
    op = *pc;
execute:
    switch (op) {
    default: if (RUNS_FORMAT_2) goto use_phrase; return;
#else
    static const void *const instructions[] = {
#define X(name, ...) &&op_##name,
        DSC_OPCODES(X)
#undef X
        [FIRST_SHORT_USE ... LONG_USE] = &&use_phrase,
#ifdef DSC_USES_CHAINS
        [ROUTE_UNKNOWN] = &&find_route,
#define X(number, ...) &&chain_##number,
#include "chains.inc"
#undef X
#endif
    };
    static const void *const traps[] = {[0 ... LAST_ROUTE] = &&trapped};
    static const void *const steps[] = {[0 ... LAST_ROUTE] = &&next_step};
    const void *const *dispatch = NULL;
    CHOOSE_TABLE();
    DISPATCH();
trapped:
    fuel++;
    SAVE_STATE();
    if (machine->trap(machine, machine->trap_context)) goto pause;
    fuel--;
    goto *instructions[*pc];
#ifdef DSC_USES_CHAINS
find_route:
    ROUTE = route_at(&machine->program, (uint32_t)(pc - code));
    goto *instructions[ROUTE];
#define X(number, a, b, c, d, effects) chain_##number: RUN(effects);
#include "chains.inc"
#undef X
#endif
    {
#endif
    INSTRUCTION(END) pc++; SAVE_STATE(); scheduler_end(machine); return;
    INSTRUCTION(RETURN) RUN(DO_RETURN);
    INSTRUCTION(CALL) RUN(DO_CALL);
    INSTRUCTION(CALL_FAR) RUN(DO_CALL_OF(4, get16(pc + 1), pc + 4));
    INSTRUCTION(CLEAR) for (size_t i = 0; i < BYTE(2); i++) frame[BYTE(1) + i] = 0; NEXT(3);
    INSTRUCTION(ENTER) {
        const uint32_t size = get24(pc + 1);
        const size_t frame_end = (size_t)((uint8_t *)frame - data) + (size_t)BYTE(4) * 4;
        pc += 5;
        if (frame_end + size > thread->area) goto overflow;
        thread->area -= size;
        memset(data + thread->area, 0, size);
        DISPATCH();
    }
    INSTRUCTION(LEAVE)
        thread->area = MIN(thread->area + get24(pc + 1), thread->stack_end);
        // R and T may refer to the closed area, where a later call can put its return link.
        machine->reference.size = machine->text.size = machine->text_length = 0;
        NEXT(4);

    INSTRUCTION(JUMP) RUN(DO_JUMP);
    INSTRUCTION(JUMP16) JUMP(3, SHORT(1));
    INSTRUCTION(JUMP24) JUMP(4, sign_extend(get24(pc + 1), 3));
    INSTRUCTION(SWITCH8) RUN(DO_SWITCH(1U));
    INSTRUCTION(SWITCH16) RUN(DO_SWITCH(2U));
    INSTRUCTION(SWITCH24) RUN(DO_SWITCH(3U));
    INSTRUCTION(JZ) RUN(DO_JZ);
    INSTRUCTION(JNZ) RUN(DO_JNZ);
    INSTRUCTION(JZ_PORT) acc = machine_read_port(machine, BYTE(1)); BRANCH(3, acc == 0);
    INSTRUCTION(JNZ_PORT) acc = machine_read_port(machine, BYTE(1)); BRANCH(3, acc != 0);
    INSTRUCTION(JZ_AND) acc &= BYTE(1); BRANCH(3, acc == 0);
    INSTRUCTION(JNZ_AND) acc &= BYTE(1); BRANCH(3, acc != 0);
    DSC_COMPARISONS(BRANCH_INSTRUCTIONS, 0)
    INSTRUCTION(FOR) {
        int32_t *const bounds = &SLOT(1);
        bounds[0] = acc;
        acc = bounds[1];
        bounds[1] = acc <= bounds[0] ? 1 : -1;
        NEXT(2);
    }
    INSTRUCTION(NEXT_L) RUN(DO_NEXT_L);
    INSTRUCTION(NEXT_G)
        if (!loop_goes_on(GLOBAL(1), &SLOT(3))) NEXT(6);
        store(ADDRESS(1), VALUE_INT32, add(GLOBAL(1), (&SLOT(3))[1]));
        JUMP(6, SHORT(4));
    INSTRUCTION(STEP)
        if (!loop_goes_on(acc, &SLOT(1))) JUMP(4, SHORT(2));
        acc = add(acc, (&SLOT(1))[1]);
        NEXT(4);

    DSC_OPERATORS(COMPUTE_INSTRUCTIONS, 0)
    INSTRUCTION(NARROW8) acc = sign_extend((uint32_t)acc, 1); NEXT(1);
    INSTRUCTION(NARROW16) acc = sign_extend((uint32_t)acc, 2); NEXT(1);
    INSTRUCTION(ZERO) acc = 0; NEXT(1);
    INSTRUCTION(ONE) acc = 1; NEXT(1);
    INSTRUCTION(LOAD_B) RUN(DO_LOAD_B);
    INSTRUCTION(LOAD_H) acc = SHORT(1); NEXT(3);
    INSTRUCTION(LOAD_W) acc = WORD(1); NEXT(5);
    INSTRUCTION(LOAD_L) RUN(DO_LOAD_L);
    INSTRUCTION(STORE_L) RUN(DO_STORE_L);
    SLOT_INSTRUCTIONS(0) SLOT_INSTRUCTIONS(1) SLOT_INSTRUCTIONS(2) SLOT_INSTRUCTIONS(3)
    INSTRUCTION(SWAP_L) {
        const int32_t held = SLOT(1);
        SLOT(1) = acc;
        acc = held;
        NEXT(2);
    }
    INSTRUCTION(ADD_TO_L) RUN(DO_ADD_TO_L);
    INSTRUCTION(ADD_TO_G) store(ADDRESS(1), VALUE_INT32, add(GLOBAL(1), acc)); NEXT(3);
    INSTRUCTION(BUMP_L) RUN(DO_BUMP_L);
    INSTRUCTION(BUMP_G) store(ADDRESS(1), VALUE_INT32, add(GLOBAL(1), SIGNED_BYTE(3))); NEXT(4);

    WIDTH_INSTRUCTIONS(8) WIDTH_INSTRUCTIONS(16) WIDTH_INSTRUCTIONS(32)
    GET_INSTRUCTIONS(GETBYTE, VALUE_STRING)
    INSTRUCTION(LOAD_GBYTE) acc = *ADDRESS(1); NEXT(3);
    INSTRUCTION(ZERO_G8) store(ADDRESS(1), VALUE_INT8, acc = 0); NEXT(3);
    INSTRUCTION(ZERO_G32) store(ADDRESS(1), VALUE_INT32, acc = 0); NEXT(3);
    INSTRUCTION(SAVE_ZERO_G8) acc = 0; SAVE(VALUE_INT8);
    INSTRUCTION(SHR_GB) acc = operator_apply(OPERATOR_SHR, GLOBAL(1), BYTE(3)); NEXT(4);
    INSTRUCTION(AND_GB) acc = operator_apply(OPERATOR_AND, GLOBAL(1), BYTE(3)); NEXT(4);
    INSTRUCTION(INDEX) RUN(DO_INDEX);

    INSTRUCTION(REF) machine->reference = ARRAY(1); NEXT(2);
    INSTRUCTION(REF_SHORT) RUN(DO_REFER(4, get16(pc + 1), BYTE(3)));
    INSTRUCTION(REF_WIDE) RUN(DO_REFER(7, get24(pc + 1), get24(pc + 4)));
    INSTRUCTION(REF_LOCAL) RUN(DO_REFER(7, thread->area + get24(pc + 1), get24(pc + 4)));
    INSTRUCTION(REF_LOAD) RUN(DO_REF_LOAD);
    INSTRUCTION(REF_STORE) RUN(DO_REF_STORE);
    INSTRUCTION(PASS) machine->reference = ARRAY(1); store_reference(machine, &SLOT(2)); NEXT(3);

    INSTRUCTION(TEXT) BEGIN_TEXT(machine->reference, 0); NEXT(1);
    INSTRUCTION(TEXT_AT) BEGIN_TEXT(ARRAY(1), 0); NEXT(2);
    INSTRUCTION(TEXT_BLANK)
        memset(machine->reference.data, 0, machine->reference.size);
        BEGIN_TEXT(machine->reference, 0);
        NEXT(1);
    INSTRUCTION(TEXT_MORE) BEGIN_TEXT(machine->reference, (uint32_t)text_of(machine->reference).size); NEXT(1);
    INSTRUCTION(TEXT_MORE_AT) BEGIN_TEXT(ARRAY(1), (uint32_t)text_of(ARRAY(1)).size); NEXT(2);
    INSTRUCTION(TEXT_SAVE) SLOT(1) = (int32_t)machine->text_length; NEXT(2);
    INSTRUCTION(TEXT_RESUME) BEGIN_TEXT(machine->reference, MIN((uint32_t)SLOT(1), machine->reference.size)); NEXT(2);
    INSTRUCTION(TEXT_COPY) catch_up(machine, fuel); text_copy_to(machine, machine->reference); NEXT(1);
    INSTRUCTION(TEXT_SET)
        BEGIN_TEXT(machine->reference, 0);
        text_append(machine, LITERAL(get16(pc + 1)));
        NEXT(3);
    INSTRUCTION(TEXT_SET_AT)
        BEGIN_TEXT(ARRAY(1), 0);
        text_append(machine, LITERAL(get16(pc + 2)));
        NEXT(4);
    INSTRUCTION(TEXT_SHORT)
        machine->reference = machine_reference(machine, thread, get16(pc + 1), BYTE(3));
        BEGIN_TEXT(machine->reference, 0);
        NEXT(4);
    INSTRUCTION(APPEND_LITERAL) text_append(machine, LITERAL(get16(pc + 1))); NEXT(3);
    INSTRUCTION(APPEND_FAR) text_append(machine, LITERAL(get24(pc + 1))); NEXT(4);
    INSTRUCTION(APPEND_REF) text_append(machine, text_of(machine->reference)); NEXT(1);
    INSTRUCTION(APPEND_AT) text_append(machine, text_of(ARRAY(1))); NEXT(2);
    INSTRUCTION(APPEND_NUMBER) text_append_number(machine, acc, FORMAT_DECIMAL, 0); NEXT(1);
    INSTRUCTION(APPEND_FORMAT) text_append_number(machine, acc, BYTE(1), BYTE(2)); NEXT(3);
    INSTRUCTION(TEXT_IS) acc = bytes_equal(text_of(machine->reference), LITERAL(get24(pc + 1))); NEXT(4);

    INSTRUCTION(START) CALL_OUT(2, scheduler_start(machine, machine_thread(machine, pc[-1])));
    INSTRUCTION(START_FAR) CALL_OUT(3, scheduler_start(machine, machine_thread(machine, get16(pc - 2))));
    INSTRUCTION(POLL) scheduler_poll(machine, machine_thread(machine, get16(pc + 1))); NEXT(3);
    INSTRUCTION(SLEEP)
        CALL_OUT(1, scheduler_sleep_until(machine, acc > 0 ? machine_tick(machine) + (uint64_t)acc * US_PER_MS : 0));
    // TICK uses no fuel, so that a program measures the pace that it has without the counter.
    INSTRUCTION(TICK) machine->statements++; fuel++; NEXT(1);
    INSTRUCTION(PORT_READ) acc = machine_read_port(machine, BYTE(1)); NEXT(2);
    INSTRUCTION(PORT_WRITE) CALL_OUT(2, machine_write_port(machine, pc[-1], acc));
    INSTRUCTION(ANALOG_READ) acc = machine_read_analog(machine, BYTE(1)); NEXT(2);
    INSTRUCTION(PORT_OFF) acc = 0; CALL_OUT(2, machine_write_port(machine, pc[-1], acc));
    INSTRUCTION(PORT_ON) acc = 1; CALL_OUT(2, machine_write_port(machine, pc[-1], acc));
    INSTRUCTION(BUILTIN) RUN_BUILTIN(2, frame);
    INSTRUCTION(BUILTIN_L) RUN_BUILTIN(BUILTIN_L_SIZE, &SLOT(2));
    }

    // The fuel that the use took is that of its first step.
use_phrase:
    thread->position = (uint32_t)(pc - code) + 1;
    thread->step = (uint16_t)(phrase_offset(machine->program.phrases.data, pc) + 1);
    CHOOSE_TABLE();
    goto run_step;
next_step:
    fuel++;
    if (thread->step == PHRASE_ENDING) {
        thread->step = 0;
        pc = code + thread->position;
        CHOOSE_TABLE();
        DISPATCH();
    }
    if (machine->trap) {
        SAVE_STATE();
        if (machine->trap(machine, machine->trap_context)) goto pause;
    }
    fuel--;
run_step: {
    const uint8_t *const step = take_step(&machine->program, thread, &pc);
    if (!(*step & STEP_LEAVES)) EXECUTE(step[1]);
    CHOOSE_TABLE();
    if (*step & STEP_IS_GIVEN) EXECUTE(step[1]);
    if (step[1] == OP_CALL) RUN(DO_CALL_OF(3, BYTE(1), code + thread->position));
    pc = code + get24(pc + 1);
    DISPATCH();
}

give_way:
    SAVE_STATE();
    return;
pause:
    machine->paused = true;
    return;
overflow:
    SAVE_STATE();
    scheduler_fail(machine, FAULT_STACK);
}
// clang-format on
