// The interpreter. It is one function, so that the machine's registers stay in the processor's.
//
// The verifier has vouched for every operand. What is checked here is what it cannot know:
// indexes, references and the depth of the stack.
#include "dsc/opcodes.h"
#include "runtime/core.h"

typedef int32_t Handler(Machine *machine, const Call *call);

static Handler *const handlers[BUILTIN_COUNT] = {
#define X(id, handler, ...) builtin_##handler,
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
    return (uint32_t)index < array.size / width ? load(array.data + (uint32_t)index * width, type)
                                                : 0;
}

static inline bool put_element(Reference array, ValueType type, int32_t index, int32_t value) {
    const size_t width = value_width(type);
    if ((uint32_t)index >= array.size / width)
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
    return bounds[1] > 0 ? value < bounds[0] : value > bounds[0];
}

// clang-format off

// `pc` is at the opcode of the running instruction; these read what follows it.
#define BYTE(at) pc[at]
#define SIGNED_BYTE(at) sign_extend(pc[at], 1)
#define SHORT(at) ((int16_t)get16(pc + (at)))
#define WORD(at) ((int32_t)get32(pc + (at)))
#define SLOT(at) frame[pc[at]]
#define ADDRESS(at) (data + get16(pc + (at)))
#define GLOBAL(at) load(ADDRESS(at), VALUE_INT32)
#define ARRAY(at) array_at(data, machine->program.arrays, pc[at])
#define LITERAL(offset) program_literal(&machine->program, offset)

// Jumping from each instruction straight to the next gives the processor a branch to predict for
// each. A debugger's trap costs nothing while unused, because it swaps the table.
#if defined(__GNUC__) && !defined(DSC_SWITCH_DISPATCH)
#define INSTRUCTION(name) op_##name:
#define DISPATCH() do { fuel--; goto *dispatch[*pc]; } while (0)
#else
#define DSC_USES_SWITCH
#define INSTRUCTION(name) case OP_##name:
#define DISPATCH() goto next_instruction
#endif

#define NEXT(size) do { pc += (size); DISPATCH(); } while (0)

// Only loops jump backwards, so that is where a thread that has used up its fuel gives way.
#define JUMP(size, offset) do { \
        const int32_t distance = (offset); \
        pc += (size) + distance; \
        if (__builtin_expect(fuel <= 0, 0) && distance < 0) goto give_way; \
        DISPATCH(); \
    } while (0)

#define BRANCH(size, condition) do { if (condition) JUMP(size, SIGNED_BYTE((size) - 1)); NEXT(size); } while (0)

// Brings the thread and the clock up to date, for code outside this function.
#define SAVE_STATE() do { \
        thread->position = (uint32_t)(pc - code); \
        thread->frame = (uint32_t)((uint8_t *)frame - data); \
        thread->accumulator = acc; \
        machine->now += (uint64_t)(machine->fuel - fuel) * STEP_US; \
        machine->fuel = fuel; \
    } while (0)

// Runs `action`, which may read the clock or take the thread off the processor.
#define CALL_OUT(size, action) do { \
        pc += (size); \
        SAVE_STATE(); \
        action; \
        if (machine->current != thread) return; \
        DISPATCH(); \
    } while (0)

// A link holds the position to return to, and the slot that it is in.
#define CALL(size, function) do { \
        const uint8_t *const record = functions + (size_t)(function) * ROUTINE_RECORD_SIZE; \
        const uint32_t link_slot = BYTE((size) - 1); \
        int32_t *const callee = frame + link_slot + 1; \
        pc += (size); \
        if ((size_t)((uint8_t *)callee - data) + (size_t)record[3] * 4 > thread->area) goto overflow; \
        callee[-1] = (int32_t)((uint32_t)(pc - code) << 8 | link_slot); \
        frame = callee; \
        pc = code + get24(record); \
        if (__builtin_expect(fuel <= 0, 0)) goto give_way; \
        DISPATCH(); \
    } while (0)

#define SWITCH(width) do { \
        const uint32_t index = (uint32_t)acc - (uint32_t)SHORT(1); \
        const uint32_t size = 4 + BYTE(3) * (width); \
        NEXT(size + (index < BYTE(3) ? get_unsigned(pc + 4 + (size_t)index * (width), width) : 0)); \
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
        if (put_element(machine->reference, type, SLOT(1), acc)) storage_note_if_saved(machine, machine->reference.data); \
        NEXT(2); \
    } while (0)

#define REFER(size, address, length) do { \
        machine->reference = machine_reference(machine, thread, address, length); \
        NEXT(size); \
    } while (0)

#define COMPUTE_INSTRUCTIONS(unused, name, spelling, result) \
    INSTRUCTION(name##_B) acc = operator_apply(OPERATOR_##name, acc, BYTE(1)); NEXT(2); \
    INSTRUCTION(name##_W) acc = operator_apply(OPERATOR_##name, acc, WORD(1)); NEXT(5); \
    INSTRUCTION(name##_L) acc = operator_apply(OPERATOR_##name, acc, SLOT(1)); NEXT(2); \
    INSTRUCTION(name##_G) acc = operator_apply(OPERATOR_##name, acc, GLOBAL(1)); NEXT(3); \
    INSTRUCTION(name##_LB) acc = operator_apply(OPERATOR_##name, SLOT(1), BYTE(2)); NEXT(3); \
    INSTRUCTION(name##_LL) acc = operator_apply(OPERATOR_##name, SLOT(1), SLOT(2)); NEXT(3);

#define BRANCH_INSTRUCTIONS(unused, name, spelling, result) \
    INSTRUCTION(J##name##_B) BRANCH(3, comparison_holds(COMPARE_##name, acc, BYTE(1))); \
    INSTRUCTION(J##name##_W) BRANCH(6, comparison_holds(COMPARE_##name, acc, WORD(1))); \
    INSTRUCTION(J##name##_L) BRANCH(3, comparison_holds(COMPARE_##name, acc, SLOT(1))); \
    INSTRUCTION(J##name##_G) BRANCH(4, comparison_holds(COMPARE_##name, acc, GLOBAL(1))); \
    INSTRUCTION(J##name##_LB) BRANCH(4, comparison_holds(COMPARE_##name, SLOT(1), BYTE(2))); \
    INSTRUCTION(J##name##_LL) BRANCH(4, comparison_holds(COMPARE_##name, SLOT(1), SLOT(2)));

#define GET_INSTRUCTIONS(name, type) \
    INSTRUCTION(name) acc = get_element(ARRAY(1), type, acc); NEXT(2); \
    INSTRUCTION(name##_L) acc = get_element(ARRAY(1), type, SLOT(2)); NEXT(3); \
    INSTRUCTION(name##_R) acc = get_element(machine->reference, type, acc); NEXT(1);

#define WIDTH_INSTRUCTIONS(bits) \
    GET_INSTRUCTIONS(GET##bits, VALUE_INT##bits) \
    INSTRUCTION(LOAD_G##bits) acc = load(ADDRESS(1), VALUE_INT##bits); NEXT(3); \
    INSTRUCTION(STORE_G##bits) store(ADDRESS(1), VALUE_INT##bits, acc); NEXT(3); \
    INSTRUCTION(SAVE_G##bits) SAVE(VALUE_INT##bits); \
    INSTRUCTION(PUT##bits) put_element(ARRAY(1), VALUE_INT##bits, SLOT(2), acc); NEXT(3); \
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

#ifdef DSC_USES_SWITCH
next_instruction:
    if (machine->trap) {
        SAVE_STATE();
        if (machine->trap(machine, machine->trap_context)) goto pause;
    }
    fuel--;
    switch (*pc) {
    default:
#else
#define X(name, ...) &&op_##name,
    static const void *const instructions[] = {DSC_OPCODES(X)};
#undef X
#define X(name, ...) &&trapped,
    static const void *const traps[] = {DSC_OPCODES(X)};
#undef X
    const void *const *const dispatch = machine->trap ? traps : instructions;
    DISPATCH();
trapped:
    fuel++;
    SAVE_STATE();
    if (machine->trap(machine, machine->trap_context)) goto pause;
    fuel--;
    goto *instructions[*pc];
    {
#endif
    INSTRUCTION(END) pc++; SAVE_STATE(); scheduler_end(machine); return;
    INSTRUCTION(RETURN) {
        const uint32_t link = (uint32_t)frame[-1];
        pc = code + (link >> 8);
        frame -= (link & 0xFF) + 1;
        DISPATCH();
    }
    INSTRUCTION(CALL) CALL(3, BYTE(1));
    INSTRUCTION(CALL_FAR) CALL(4, get16(pc + 1));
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
        // They may refer to the closed area, which a later call can use for its link.
        machine->reference.size = machine->text.size = machine->text_length = 0;
        NEXT(4);

    INSTRUCTION(JUMP) JUMP(2, SIGNED_BYTE(1));
    INSTRUCTION(JUMP16) JUMP(3, SHORT(1));
    INSTRUCTION(JUMP24) JUMP(4, sign_extend(get24(pc + 1), 3));
    INSTRUCTION(SWITCH8) SWITCH(1U);
    INSTRUCTION(SWITCH16) SWITCH(2U);
    INSTRUCTION(SWITCH24) SWITCH(3U);
    INSTRUCTION(JZ) BRANCH(2, acc == 0);
    INSTRUCTION(JNZ) BRANCH(2, acc != 0);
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
    INSTRUCTION(NEXT_L)
        if (!loop_goes_on(SLOT(1), &SLOT(2))) NEXT(5);
        SLOT(1) = add(SLOT(1), (&SLOT(2))[1]);
        JUMP(5, SHORT(3));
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
    INSTRUCTION(LOAD_B) acc = BYTE(1); NEXT(2);
    INSTRUCTION(LOAD_H) acc = SHORT(1); NEXT(3);
    INSTRUCTION(LOAD_W) acc = WORD(1); NEXT(5);
    INSTRUCTION(LOAD_L) acc = SLOT(1); NEXT(2);
    INSTRUCTION(STORE_L) SLOT(1) = acc; NEXT(2);
    SLOT_INSTRUCTIONS(0) SLOT_INSTRUCTIONS(1) SLOT_INSTRUCTIONS(2) SLOT_INSTRUCTIONS(3)
    INSTRUCTION(SWAP_L) {
        const int32_t held = SLOT(1);
        SLOT(1) = acc;
        acc = held;
        NEXT(2);
    }
    INSTRUCTION(ADD_TO_L) SLOT(1) = add(SLOT(1), acc); NEXT(2);
    INSTRUCTION(ADD_TO_G) store(ADDRESS(1), VALUE_INT32, add(GLOBAL(1), acc)); NEXT(3);
    INSTRUCTION(BUMP_L) SLOT(1) = add(SLOT(1), SIGNED_BYTE(2)); NEXT(3);
    INSTRUCTION(BUMP_G) store(ADDRESS(1), VALUE_INT32, add(GLOBAL(1), SIGNED_BYTE(3))); NEXT(4);

    WIDTH_INSTRUCTIONS(8) WIDTH_INSTRUCTIONS(16) WIDTH_INSTRUCTIONS(32)
    GET_INSTRUCTIONS(GETBYTE, VALUE_STRING)
    INSTRUCTION(LOAD_GBYTE) acc = *ADDRESS(1); NEXT(3);
    INSTRUCTION(ZERO_G8) store(ADDRESS(1), VALUE_INT8, acc = 0); NEXT(3);
    INSTRUCTION(ZERO_G32) store(ADDRESS(1), VALUE_INT32, acc = 0); NEXT(3);
    INSTRUCTION(SAVE_ZERO_G8) acc = 0; SAVE(VALUE_INT8);
    INSTRUCTION(SHR_GB) acc = operator_apply(OPERATOR_SHR, GLOBAL(1), BYTE(3)); NEXT(4);
    INSTRUCTION(AND_GB) acc = operator_apply(OPERATOR_AND, GLOBAL(1), BYTE(3)); NEXT(4);
    INSTRUCTION(INDEX) acc = flat_index(SLOT(1), get24(pc + 2), acc); NEXT(5);

    INSTRUCTION(REF) machine->reference = ARRAY(1); NEXT(2);
    INSTRUCTION(REF_SHORT) REFER(4, get16(pc + 1), BYTE(3));
    INSTRUCTION(REF_WIDE) REFER(7, get24(pc + 1), get24(pc + 4));
    INSTRUCTION(REF_LOCAL) REFER(7, thread->area + get24(pc + 1), get24(pc + 4));
    INSTRUCTION(REF_LOAD) REFER(2, (uint32_t)SLOT(1), (uint32_t)(&SLOT(1))[1]);
    INSTRUCTION(REF_STORE) store_reference(machine, &SLOT(1)); NEXT(2);
    INSTRUCTION(PASS) machine->reference = ARRAY(1); store_reference(machine, &SLOT(2)); NEXT(3);

    INSTRUCTION(TEXT) text_begin(machine, machine->reference, 0); NEXT(1);
    INSTRUCTION(TEXT_AT) text_begin(machine, ARRAY(1), 0); NEXT(2);
    INSTRUCTION(TEXT_BLANK)
        memset(machine->reference.data, 0, machine->reference.size);
        text_begin(machine, machine->reference, 0);
        NEXT(1);
    INSTRUCTION(TEXT_MORE) text_begin(machine, machine->reference, (uint32_t)text_of(machine->reference).size); NEXT(1);
    INSTRUCTION(TEXT_MORE_AT) text_begin(machine, ARRAY(1), (uint32_t)text_of(ARRAY(1)).size); NEXT(2);
    INSTRUCTION(TEXT_SAVE) SLOT(1) = (int32_t)machine->text_length; NEXT(2);
    INSTRUCTION(TEXT_RESUME) text_begin(machine, machine->reference, MIN((uint32_t)SLOT(1), machine->reference.size)); NEXT(2);
    INSTRUCTION(TEXT_COPY) text_copy_to(machine, machine->reference); NEXT(1);
    INSTRUCTION(TEXT_SET)
        text_begin(machine, machine->reference, 0);
        text_append(machine, LITERAL(get16(pc + 1)));
        NEXT(3);
    INSTRUCTION(TEXT_SET_AT)
        text_begin(machine, ARRAY(1), 0);
        text_append(machine, LITERAL(get16(pc + 2)));
        NEXT(4);
    INSTRUCTION(TEXT_SHORT)
        machine->reference = machine_reference(machine, thread, get16(pc + 1), BYTE(3));
        text_begin(machine, machine->reference, 0);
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
    // Counting is free, so that a program measures the pace that it has without the counter.
    INSTRUCTION(TICK) machine->statements++; fuel++; NEXT(1);
    INSTRUCTION(PORT_READ) acc = machine_read_port(machine, BYTE(1)); NEXT(2);
    INSTRUCTION(PORT_WRITE) CALL_OUT(2, machine_write_port(machine, pc[-1], acc));
    INSTRUCTION(ANALOG_READ) acc = machine_read_analog(machine, BYTE(1)); NEXT(2);
    INSTRUCTION(PORT_OFF) acc = 0; CALL_OUT(2, machine_write_port(machine, pc[-1], acc));
    INSTRUCTION(PORT_ON) acc = 1; CALL_OUT(2, machine_write_port(machine, pc[-1], acc));
    INSTRUCTION(BUILTIN) RUN_BUILTIN(2, frame);
    INSTRUCTION(BUILTIN_L) RUN_BUILTIN(BUILTIN_L_SIZE, &SLOT(2));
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
