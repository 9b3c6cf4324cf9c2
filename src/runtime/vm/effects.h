// What the most frequent instructions do, as statements of vm_run, which uses each one both alone
// and in chains. An effect leaves `pc` at the instruction that follows it, unless it is a branch
// that is taken, which dispatches by itself.
#ifndef DSC_RUNTIME_VM_EFFECTS_H
#define DSC_RUNTIME_VM_EFFECTS_H

// clang-format off

#define LIKELY(condition) __builtin_expect(condition, 1)
#define UNLIKELY(condition) __builtin_expect(condition, 0)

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

#define EFFECT(size, statement) do { statement; pc += (size); } while (0)

#define DO_LOAD_BIT EFFECT(1, acc = BYTE(0) - OP_ZERO)
#define DO_LOAD_B EFFECT(2, acc = BYTE(1))
#define DO_LOAD_NEAR EFFECT(1, acc = frame[BYTE(0) - OP_LOAD_L0])
#define DO_LOAD_L EFFECT(2, acc = SLOT(1))
#define DO_LOAD_G32 EFFECT(3, acc = GLOBAL(1))
#define DO_STORE_NEAR EFFECT(1, frame[BYTE(0) - OP_STORE_L0] = acc)
#define DO_STORE_L EFFECT(2, SLOT(1) = acc)
#define DO_STORE_G32 EFFECT(3, store(ADDRESS(1), VALUE_INT32, acc))
#define DO_ADD_TO_L EFFECT(2, SLOT(1) = add(SLOT(1), acc))
#define DO_BUMP_L EFFECT(3, SLOT(1) = add(SLOT(1), SIGNED_BYTE(2)))

#define DO_INDEX EFFECT(5, acc = flat_index(SLOT(1), get24(pc + 2), acc))
#define DO_GET(type) EFFECT(2, acc = get_element(ARRAY(1), type, acc))
#define DO_GET_L(type) EFFECT(3, acc = get_element(ARRAY(1), type, SLOT(2)))
#define DO_GET_R(type) EFFECT(1, acc = get_element(machine->reference, type, acc))
#define DO_PUT(type) EFFECT(3, put_element(ARRAY(1), type, SLOT(2), acc))
#define DO_GET32 DO_GET(VALUE_INT32)
#define DO_GET8_L DO_GET_L(VALUE_INT8)
#define DO_GET32_L DO_GET_L(VALUE_INT32)
#define DO_GET32_R DO_GET_R(VALUE_INT32)
#define DO_GETBYTE_R DO_GET_R(VALUE_STRING)
#define DO_PUT8 DO_PUT(VALUE_INT8)
#define DO_PUT32 DO_PUT(VALUE_INT32)

#define DO_REFER(size, address, length) EFFECT(size, machine->reference = machine_reference(machine, thread, address, length))
#define DO_REF_LOAD DO_REFER(2, (uint32_t)SLOT(1), (uint32_t)(&SLOT(1))[1])
#define DO_REF_STORE EFFECT(2, store_reference(machine, &SLOT(1)))

#define DO_COMPUTE(size, name, a, b) EFFECT(size, acc = operator_apply(OPERATOR_##name, a, b))
#define DO_COMPUTE_B(name) DO_COMPUTE(2, name, acc, BYTE(1))
#define DO_COMPUTE_W(name) DO_COMPUTE(5, name, acc, WORD(1))
#define DO_COMPUTE_L(name) DO_COMPUTE(2, name, acc, SLOT(1))
#define DO_COMPUTE_G(name) DO_COMPUTE(3, name, acc, GLOBAL(1))
#define DO_COMPUTE_LB(name) DO_COMPUTE(3, name, SLOT(1), BYTE(2))
#define DO_COMPUTE_LL(name) DO_COMPUTE(3, name, SLOT(1), SLOT(2))

// Only loops jump backwards, so that is where a thread that has used up its fuel gives way.
#define DO_JUMP_BY(size, offset) do { \
        const ptrdiff_t distance = (offset); \
        pc += (size) + distance; \
        if (UNLIKELY(fuel <= 0) && distance < 0) goto give_way; \
    } while (0)
#define DO_JUMP DO_JUMP_BY(2, SIGNED_BYTE(1))
#define JUMP(size, offset) do { DO_JUMP_BY(size, offset); DISPATCH(); } while (0)

#define DO_BRANCH(size, condition) EFFECT(size, if (condition) JUMP(size, SIGNED_BYTE((size) - 1)))
#define DO_COMPARE(size, name, a, b) DO_BRANCH(size, comparison_holds(COMPARE_##name, a, b))
#define DO_JZ DO_BRANCH(2, acc == 0)
#define DO_JNZ DO_BRANCH(2, acc != 0)
#define DO_BRANCH_B(name) DO_COMPARE(3, name, acc, BYTE(1))
#define DO_BRANCH_W(name) DO_COMPARE(6, name, acc, WORD(1))
#define DO_BRANCH_L(name) DO_COMPARE(3, name, acc, SLOT(1))
#define DO_BRANCH_G(name) DO_COMPARE(4, name, acc, GLOBAL(1))
#define DO_BRANCH_LB(name) DO_COMPARE(4, name, SLOT(1), BYTE(2))
#define DO_BRANCH_LL(name) DO_COMPARE(4, name, SLOT(1), SLOT(2))

#define DO_NEXT_L do { \
        if (LIKELY(loop_goes_on(SLOT(1), &SLOT(2)))) { \
            SLOT(1) = add(SLOT(1), (&SLOT(2))[1]); \
            JUMP(5, SHORT(3)); \
        } \
        pc += 5; \
    } while (0)

#define DO_SWITCH(width) do { \
        const uint32_t index = (uint32_t)acc - (uint32_t)SHORT(1); \
        const uint32_t size = 4 + BYTE(3) * (width); \
        pc += size + (index < BYTE(3) ? get_unsigned(pc + 4 + (size_t)index * (width), width) : 0); \
    } while (0)
#define DO_SWITCH8 DO_SWITCH(1U)

// A call's return link holds the position to return to, above the number of the link's own slot.
#define DO_CALL_OF(size, function, return_to) do { \
        const uint32_t record = get32(functions + (size_t)(function) * ROUTINE_RECORD_SIZE); \
        const uint32_t link_slot = BYTE((size) - 1); \
        int32_t *const callee = frame + link_slot + 1; \
        pc = (return_to); \
        if ((size_t)((uint8_t *)callee - data) + (size_t)(record >> 24) * 4 > thread->area) goto overflow; \
        callee[-1] = (int32_t)((uint32_t)(pc - code) << 8 | link_slot); \
        frame = callee; \
        pc = code + (record & 0xFFFFFF); \
        if (UNLIKELY(fuel <= 0)) goto give_way; \
    } while (0)
#define DO_CALL DO_CALL_OF(3, BYTE(1), pc + 3)

#define DO_RETURN do { \
        const uint32_t link = (uint32_t)frame[-1]; \
        pc = code + (link >> 8); \
        frame -= (link & 0xFF) + 1; \
    } while (0)

// clang-format on

#endif
