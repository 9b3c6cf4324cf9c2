// Checks a program once, so that the VM can trust every operand.
//
// Frames have a fixed size and there is no operand stack, so each instruction can be checked alone.
// A phrase is checked at each of its uses, as if its instructions stood there.
// What depends on run-time values (indexes, references, call depth) is left to the VM.
#include "dsc/boards.h"
#include "dsc/builtins.h"
#include "dsc/phrases.h"

typedef struct {
    const Program *program;
    uint8_t *starts; // A bit for each byte of code, set where an instruction starts.
    uint32_t start, end, slots;
    bool is_thread;
} RoutineCheck;

// The signatures are packed end to end, which takes a third of the room of a table.
static size_t builtin_slots(uint32_t id) {
#define X(id, handler, owner, name, form, signature, ...) signature "\0"
    const char *signature = DSC_BUILTINS(X);
#undef X
    while (id--)
        signature += strlen(signature) + 1;
    return signature_slots(signature);
}

static bool fits(uint32_t start, uint32_t size, size_t limit) {
    return start <= limit && size <= limit - start;
}

static bool is_global(const Program *program, uint32_t address, uint32_t size) {
    return fits(address, size, program_globals_end(program));
}

static bool is_target(const RoutineCheck *check, uint32_t at) {
    return at >= check->start && at < check->end && (check->starts[at / 8] >> at % 8 & 1);
}

static bool operand_is_sound(const RoutineCheck *check, char letter, uint32_t value,
                             uint32_t next) {
    const Program *const program = check->program;
    switch (letter) {
    case 'l': return value < check->slots;
    case 'p': return value + 1 < check->slots;
    case '1':
    case '2':
    case '4': return is_global(program, value, (uint32_t)(letter - '0'));
    case 'd': return value < program->array_count;
    case 's':
    case 'S':
        return value < program->pool.size &&
               fits(value + 1, program->pool.data[value], program->pool.size);
    case 'f':
    case 'F': return value < program->routine_count - program->thread_count;
    case 't':
    case 'T': return value < program->thread_count;
    case 'y': return value < BUILTIN_COUNT;
    default: return !operand_is_jump(letter) || is_target(check, next + value);
    }
}

static bool switch_is_sound(const RoutineCheck *check, const Instruction *instruction,
                            uint32_t next) {
    for (size_t i = 0; i < (size_t)instruction->operands[1]; i++)
        if (!is_target(check, next + switch_entry(instruction, i)))
            return false;
    return true;
}

static bool instruction_is_sound(const RoutineCheck *check, const Instruction *instruction,
                                 uint32_t next) {
    const char *const letters = opcode_operands[instruction->op];
    for (size_t i = 0; letters[i]; i++)
        if (!operand_is_sound(check, letters[i], (uint32_t)instruction->operands[i], next))
            return false;
    const uint32_t x = (uint32_t)instruction->operands[0];
    const uint32_t y = (uint32_t)instruction->operands[1];
    switch (instruction->op) {
    case OP_RETURN: return !check->is_thread;
    case OP_CLEAR: return x + y <= check->slots;
    case OP_ENTER: return y == check->slots;
    case OP_BUILTIN: return builtin_slots(x) == 0;
    case OP_BUILTIN_L: return builtin_slots(x) && y + builtin_slots(x) <= check->slots;
    default: return !opcode_is_switch(instruction->op) || switch_is_sound(check, instruction, next);
    }
}

static const char *verify_routine(const RoutineCheck *check) {
    CodeReader reader = code_reader(check->program, check->start, check->end);
    if (check->start >= check->end || check->end > check->program->code.size ||
        check->slots < FRAME_MINIMUM)
        return "its table of routines is malformed";
    while (code_has_more(&reader)) {
        if (!code_read(&reader))
            return "it holds an unknown or incomplete instruction";
        check->starts[reader.start / 8] |= (uint8_t)(1U << reader.start % 8);
    }
    if (opcode_falls_through(reader.instruction.op))
        return "a routine runs past its end";
    for (reader.end = check->start; code_has_more(&reader);)
        if (!code_read(&reader) || !instruction_is_sound(check, &reader.instruction, reader.end))
            return "an instruction reaches outside its routine or memory";
    return NULL;
}

static bool thread_is_sound(const Program *program, uint32_t index) {
    const ThreadRecord thread = program_thread(program, index);
    if (thread.trigger >= TRIGGER_COUNT || thread.stack_size % 4 ||
        thread.stack_size < 4 * program_routine_slots(program, index))
        return false;
    if (thread.trigger >= TRIGGER_INT8)
        return is_global(program, thread.source, 1U << (thread.trigger - TRIGGER_INT8));
    if (thread.trigger >= TRIGGER_ACTIVE)
        return thread.source <= PORT_LAST;
    return thread.trigger != TRIGGER_TIMER || thread.source > 0;
}

static bool binding_is_sound(const Program *program, Binding binding) {
    if (binding.key >= KEY_COUNT)
        return false;
    if (binding.kind == BOUND_LITERAL)
        return fits(binding.value, binding.size, program->pool.size);
    if (binding.kind > BOUND_STRING)
        return binding.kind == BOUND_NUMBER;
    return binding.size >= value_width((ValueType)binding.kind) &&
           is_global(program, binding.value, binding.size);
}

static const char *verify_tables(const Program *program) {
    uint64_t ram = program->ram_size;
    if (program->thread_count < 1 ||
        program->thread_count > MIN(program->routine_count, THREAD_LIMIT))
        return "its number of threads is wrong";
    for (uint32_t i = 0; i < program->thread_count; i++)
        ram += program_thread(program, i).stack_size;
    if (ram > RAM_LIMIT || program->eeprom_size > EEPROM_LIMIT || program->flash_size > FLASH_LIMIT)
        return "it needs more memory than the board has";
    for (uint32_t i = 0; i < program->thread_count; i++)
        if (!thread_is_sound(program, i))
            return "its table of threads is malformed";
    for (size_t i = 0; i < program->array_count; i++) {
        const uint8_t *const record = program->arrays + i * ARRAY_RECORD_SIZE;
        if (!is_global(program, get16(record), get16(record + 2)))
            return "an array lies outside memory";
    }
    for (uint32_t i = 0; i < program->binding_count; i++)
        if (!binding_is_sound(program, program_binding(program, i)))
            return "a declaration lies outside memory";
    return NULL;
}

const char *program_verify(const Program *program, uint8_t *scratch) {
    const char *fault = verify_tables(program);
    memset(scratch, 0, (program->code.size + 7) / 8);
    for (uint32_t i = 0; !fault && i < program->routine_count; i++) {
        const RoutineCheck check = {program,
                                    scratch,
                                    program_routine_start(program, i),
                                    program_routine_start(program, i + 1),
                                    program_routine_slots(program, i),
                                    i < program->thread_count};
        fault = verify_routine(&check);
    }
    return fault;
}
