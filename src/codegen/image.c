// Generates every routine, and lays out program.dsb around them.
#include "codegen/generator.h"
#include "dsc/checksum.h"

static void add_binding(Generator *generator, const BoundValue *bound, Buffer *out) {
    Binding binding = {bound->key, BOUND_NUMBER, 0, (uint32_t)bound->number};
    if (bound->literal)
        binding = (Binding){bound->key, BOUND_LITERAL, bound->literal->length,
                            pool_offset(generator, name_bytes(bound->literal)) + 1};
    if (bound->variable)
        binding = (Binding){bound->key, (BindingKind)bound->variable->type,
                            MIN(bound->variable->size, UINT16_MAX), bound->variable->address};
    buffer_add_byte(out, (uint8_t)binding.key);
    buffer_add_byte(out, (uint8_t)binding.kind);
    buffer_add_binary(out, 2, binding.size);
    buffer_add_binary(out, 4, binding.value);
}

static void add_tables(Generator *generator, Buffer *out) {
    EACH (Routine *const, routine, generator->in_order) {
        buffer_add_binary(out, 3, layout_of(generator, *routine)->start);
        buffer_add_byte(out, (uint8_t)layout_of(generator, *routine)->slots);
    }
    for (size_t i = 0; i < generator->thread_count; i++) {
        const Routine *const thread = generator->in_order.items[i];
        buffer_add_byte(out, (uint8_t)thread->trigger);
        buffer_add_binary(out, 3, layout_of(generator, thread)->stack_size);
        buffer_add_binary(out, 4,
                          thread->trigger_variable ? thread->trigger_variable->address
                                                   : thread->period_or_port);
    }
    EACH (Symbol *const, array, generator->arrays) {
        buffer_add_binary(out, 2, (*array)->address);
        buffer_add_binary(out, 2, (*array)->size);
    }
    EACH (const BoundValue, bound, generator->model->bindings)
        add_binding(generator, bound, out);
}

static void put_header(const Generator *generator, uint8_t *header) {
    const Model *const model = generator->model;
    put32(header, get32((const uint8_t *)PROGRAM_MAGIC));
    header[4] = PROGRAM_FORMAT;
    header[5] = model->board->id;
    put16(header + 6, model->needs);
    put16(header + 8, model->sizes[STORAGE_EEPROM]);
    put16(header + 10, model->sizes[STORAGE_FLASH]);
    put32(header + 12, model->sizes[STORAGE_RAM]);
    put16(header + 16, generator->thread_count);
    put16(header + 18, (uint32_t)generator->in_order.count);
    put16(header + 20, (uint32_t)generator->arrays.count);
    put16(header + 22, (uint32_t)model->bindings.count);
    put32(header + 24, (uint32_t)generator->pool.size);
    put32(header + 28, (uint32_t)generator->code.size);
}

static Bytes build_image(Generator *generator) {
    Buffer image = {.arena = generator->arena};
    buffer_extend(&image, PROGRAM_HEADER_SIZE);
    add_tables(generator, &image);
    put_header(generator, image.data);
    buffer_add_bytes(&image, buffer_bytes(&generator->pool));
    buffer_add_bytes(&image, buffer_bytes(&generator->code));
    buffer_add_binary(&image, 4, checksum_crc(0, buffer_bytes(&image)));
    return buffer_bytes(&image);
}

static uint32_t check_ram(const Generator *generator) {
    const Model *const model = generator->model;
    const Routine *largest = model->main;
    uint32_t stacks = 0;
    for (size_t i = 0; i < generator->thread_count; i++) {
        const Routine *const thread = generator->in_order.items[i];
        stacks += layout_of(generator, thread)->stack_size;
        if (layout_of(generator, thread)->stack_size > layout_of(generator, largest)->stack_size)
            largest = thread;
    }
    const uint32_t total = model->sizes[STORAGE_RAM] + model->fifo_size + stacks;
    if (total > RAM_LIMIT)
        diagnose(generator->diagnostics, DIAG_LIMIT, largest->declaration->name_span,
                 "the program needs %u bytes of RAM, and the board has %d", total, RAM_LIMIT)
            ->help = arena_format(generator->arena,
                                  "variables take %u, serial FIFOs %u and stacks %u, of which this "
                                  "thread's is the largest",
                                  model->sizes[STORAGE_RAM], model->fifo_size, stacks);
    return total;
}

static Generator generate_routines(Model *model, Diagnostics *diagnostics, bool optimise,
                                   bool assembles) {
    Arena *const arena = diagnostics->arena;
    Generator generator = {.arena = arena,
                           .diagnostics = diagnostics,
                           .model = model,
                           .optimise = optimise,
                           .assembles = assembles,
                           .layouts = NEW_ARRAY(arena, Layout, model->routines.count),
                           .literals.arena = arena,
                           .pool.arena = arena,
                           .code.arena = arena,
                           .text.arena = arena};
    measure_opcodes(&generator);
    order_routines(&generator);
    bound_string_parameters(&generator);
    choose_arrays(&generator);
    EACH (Routine *const, routine, generator.in_order)
        generate_routine(&generator, *routine);
    size_stacks(&generator);
    return generator;
}

void codegen(Model *model, Diagnostics *diagnostics, bool optimise, Generated *generated) {
    Generator generator = generate_routines(model, diagnostics, optimise, true);
    generated->memory = (MemoryUse){model->sizes[STORAGE_EEPROM], model->sizes[STORAGE_FLASH],
                                    check_ram(&generator)};
    generated->image = build_image(&generator);
    if (generated->image.size > PROGRAM_LIMIT)
        diagnose(diagnostics, DIAG_LIMIT, model->main->declaration->name_span,
                 "the program takes %zu bytes of bytecode, and the board holds %d",
                 generated->image.size, PROGRAM_LIMIT);
    describe_program(&generator, &generated->debug);
}

// A program that would fit even with every jump in its longest form need not be assembled.
void codegen_check(Model *model, Diagnostics *diagnostics, bool optimise) {
    Generator generator = generate_routines(model, diagnostics, optimise, false);
    check_ram(&generator);
    if (!diagnostics->errors && build_image(&generator).size + generator.worst_size > PROGRAM_LIMIT)
        codegen(model, diagnostics, optimise, &(Generated){0});
}
