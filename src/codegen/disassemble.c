// Lists a verified program as text.
#include "dsc/codegen/codegen.h"
#include "dsc/phrases.h"

static const char *const opcode_names[] = {
#define X(name, operands, meaning) #name,
    DSC_OPCODES(X)
#undef X
};

typedef struct {
    const Program *program;
    const DebugInfo *debug;
    const RoutineInfo *routine;
    const VariableInfo **by_address; // The global that covers each address an operand can hold.
    Buffer *out;
} Listing;

static void write_routine_name(const Listing *listing, uint32_t index) {
    if (listing->debug && index < listing->debug->routines.count)
        buffer_add_text(listing->out, listing->debug->routines.items[index].name);
    else
        buffer_format(listing->out, "routine%u", index);
}

static void write_address(const Listing *listing, uint32_t address) {
    const VariableInfo *const variable = listing->by_address[address];
    if (!variable)
        buffer_format(listing->out, "@%u", address);
    else if (variable->address == address)
        buffer_add_text(listing->out, variable->name);
    else
        buffer_format(listing->out, "%s+%u", variable->name, address - variable->address);
}

static void write_slot(const Listing *listing, uint32_t slot) {
    const char *name = NULL;
    if (listing->routine)
        EACH (const VariableInfo, local, listing->routine->locals)
            if ((local->home == HOME_SLOT || local->home == HOME_REFERENCE) &&
                local->address == slot)
                name = local->name;
    if (name)
        buffer_add_text(listing->out, name);
    else
        buffer_format(listing->out, "$%u", slot);
}

static void write_operand(const Listing *listing, char letter, int32_t value, uint32_t next) {
    const Program *const program = listing->program;
    const uint32_t number = (uint32_t)value;
    switch (letter) {
    case 'l':
    case 'p': write_slot(listing, number); break;
    case '1':
    case '2':
    case '4': write_address(listing, number); break;
    case 'd':
        write_address(listing, get16(program->arrays + (size_t)number * ARRAY_RECORD_SIZE));
        break;
    case 's':
    case 'S': buffer_add_json(listing->out, program_literal(program, number)); break;
    case 'f':
    case 'F': write_routine_name(listing, program->thread_count + number); break;
    case 't':
    case 'T': write_routine_name(listing, number); break;
    case 'y': buffer_add_text(listing->out, builtin_table[number].name); break;
    case 'j':
    case 'J':
    case 'K': buffer_format(listing->out, "-> %u", next + number); break;
    default: buffer_add_decimal(listing->out, value);
    }
}

// The steps of a phrase all have the position of its use.
static void write_instruction(const Listing *listing, const CodeReader *reader) {
    const Instruction *const instruction = &reader->instruction;
    const char *const letters = opcode_operands[instruction->op];
    const uint32_t next = reader->end;
    buffer_format(listing->out, "%8u  %s", reader->start, opcode_names[instruction->op]);
    for (size_t i = 0; letters[i]; i++) {
        buffer_add_text(listing->out, i ? ", " : " ");
        if ((instruction->op == OP_REF_SHORT || instruction->op == OP_TEXT_SHORT) && i == 0)
            write_address(listing, (uint32_t)instruction->operands[0]);
        else
            write_operand(listing, letters[i], instruction->operands[i], next);
    }
    for (size_t i = 0; opcode_is_switch(instruction->op) && i < (size_t)instruction->operands[1];
         i++)
        buffer_format(listing->out, "%s %u", i ? "" : " ->", next + switch_entry(instruction, i));
    if (reader->steps)
        buffer_format(listing->out, "  (phrase %zu)",
                      use_number(listing->program->code.data + reader->start));
    buffer_add_byte(listing->out, '\n');
}

static void write_heading(const Listing *listing, uint32_t index) {
    static const char *const triggers[] = {"const",  "every",   "tcpip",    "input",   "!input",
                                           "^input", "int8 at", "int16 at", "int32 at"};
    const Program *const program = listing->program;
    buffer_add_text(listing->out, index < program->thread_count ? "\nthread " : "\nfunction ");
    write_routine_name(listing, index);
    buffer_format(listing->out, ": %u slots", program_routine_slots(program, index));
    if (index < program->thread_count) {
        const ThreadRecord thread = program_thread(program, index);
        buffer_format(listing->out, ", %u bytes of stack, %s", thread.stack_size,
                      triggers[thread.trigger]);
        if (thread.trigger != TRIGGER_CONST && thread.trigger != TRIGGER_TCPIP)
            buffer_format(listing->out, " %u", thread.source);
    }
    buffer_add_byte(listing->out, '\n');
}

static void write_routine(Listing *listing, uint32_t index) {
    const Program *const program = listing->program;
    const RoutineInfo *const routine = listing->routine =
        listing->debug && index < listing->debug->routines.count
            ? &listing->debug->routines.items[index]
            : NULL;
    write_heading(listing, index);
    size_t line = 0;
    CodeReader reader = code_reader(program, program_routine_start(program, index),
                                    program_routine_start(program, index + 1));
    while (code_has_more(&reader) && code_read(&reader)) {
        if (routine && line < routine->lines.count &&
            routine->lines.items[line].position == reader.start)
            buffer_format(listing->out, "  ; %s:%u\n", listing->debug->files.items[routine->file],
                          routine->lines.items[line++].line);
        write_instruction(listing, &reader);
    }
}

void disassemble(const Program *program, const DebugInfo *debug, Buffer *out) {
    Listing listing = {.program = program,
                       .debug = debug,
                       .out = out,
                       .by_address = NEW_ARRAY(out->arena, const VariableInfo *, UINT16_MAX + 1)};
    if (debug)
        EACH (const VariableInfo, variable, debug->globals)
            for (uint64_t at = variable->address;
                 !variable_is_port(variable) && at <= UINT16_MAX &&
                 at < (uint64_t)variable->address + variable_size(variable);
                 at++)
                listing.by_address[at] = variable;
    buffer_format(out,
                  "program: %zu bytes of code, %zu of literals; %u of EEPROM, %u of flash, %u of "
                  "RAM variables\n",
                  program->code.size + program->phrases.size, program->pool.size,
                  program->eeprom_size, program->flash_size, program->ram_size);
    for (uint32_t i = 0; i < program->routine_count; i++)
        write_routine(&listing, i);
}
