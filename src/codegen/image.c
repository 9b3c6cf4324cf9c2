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

// It is taken from what was emitted, so that an unused function asks nothing of the firmware.
static uint32_t program_needs(const Generator *generator) {
    uint32_t needs = code_needs(buffer_bytes(&generator->code), (bool[BUILTIN_COUNT]){0});
    for (size_t i = 0; i < generator->thread_count; i++)
        if (generator->in_order.items[i]->trigger == TRIGGER_TCPIP)
            needs |= NEEDS_NETWORK;
    return needs;
}

static void put_header(const Generator *generator, uint8_t *header) {
    const Model *const model = generator->model;
    put32(header, get32((const uint8_t *)PROGRAM_MAGIC));
    header[4] = PROGRAM_FIRST_FORMAT;
    header[5] = model->board->id;
    put16(header + 6, program_needs(generator));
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

static uint32_t stacks_size(const Generator *generator) {
    uint32_t stacks = 0;
    for (size_t i = 0; i < generator->thread_count; i++)
        stacks += layout_of(generator, generator->in_order.items[i])->stack_size;
    return stacks;
}

static uint32_t ram_size(const Generator *generator) {
    return generator->model->sizes[STORAGE_RAM] + generator->model->fifo_size +
           stacks_size(generator);
}

static const Routine *hungriest_thread(const Generator *generator) {
    const Routine *largest = generator->model->main;
    for (size_t i = 0; i < generator->thread_count; i++) {
        const Routine *const thread = generator->in_order.items[i];
        if (layout_of(generator, thread)->stack_size > layout_of(generator, largest)->stack_size)
            largest = thread;
    }
    return largest;
}

// Where one statement's temporary is what does not fit, the error points at that statement.
static void report_ram(const Generator *generator) {
    const Model *const model = generator->model;
    const uint32_t total = ram_size(generator);
    const uint32_t line = generator->largest_scratch_line;
    const bool is_for_text = generator->largest_scratch >= MAX(total - RAM_LIMIT, LONG_STRING);
    diagnose(generator->diagnostics, DIAG_LIMIT,
             is_for_text ? (Span){line, line} : hungriest_thread(generator)->declaration->name_span,
             "the program needs %u bytes of RAM, and the board has %d", total, RAM_LIMIT)
        ->help =
        is_for_text
            ? arena_format(generator->arena,
                           "this statement builds its text in a copy of %u bytes; make "
                           "its calls beforehand, and only append to a long string",
                           generator->largest_scratch)
            : arena_format(generator->arena,
                           "variables take %u, serial FIFOs %u and stacks %u, of which "
                           "this thread's is the largest",
                           model->sizes[STORAGE_RAM], model->fifo_size, stacks_size(generator));
}

static void report_cut(Diagnostics *diagnostics, Cut cut) {
    if (cut.limit == STRING_LIMIT)
        diagnose(diagnostics, DIAG_TRUNCATION, cut.span,
                 "this text can be longer than any string, and is then cut at %u bytes", cut.limit);
    else
        diagnose(diagnostics, DIAG_TRUNCATION, cut.span,
                 "this text can grow each time round the recursion, and is cut at %u bytes",
                 cut.limit)
            ->help = "build it in a string variable of the size that it needs, and pass that";
}

static void report_problems(const Generator *generator) {
    Diagnostics *const diagnostics = generator->diagnostics;
    const uint32_t line = generator->crowded_line;
    EACH (const Cut, cut, generator->cuts)
        report_cut(diagnostics, *cut);
    if (generator->ran_out_of_slots)
        diagnose(diagnostics, DIAG_LIMIT, (Span){line, line},
                 "this statement needs more than the %d slots of a routine", FRAME_LIMIT)
            ->help = "split the expression, or move inner loops into a function";
    if (ram_size(generator) > RAM_LIMIT)
        report_ram(generator);
}

// How hard to optimise, from code that follows the source most closely to the smallest code.
typedef enum { EFFORT_NONE, EFFORT_KEEPING_UNUSED, EFFORT_FULL } Effort;

static Generator generate_routines(Model *model, Diagnostics *diagnostics, Effort effort,
                                   bool assembles) {
    Arena *const arena = diagnostics->arena;
    Generator generator = {.arena = arena,
                           .diagnostics = diagnostics,
                           .model = model,
                           .optimise = effort != EFFORT_NONE,
                           .keeps_unused = effort != EFFORT_FULL,
                           .assembles = assembles,
                           .layouts = NEW_ARRAY(arena, Layout, model->routines.count),
                           .literals.arena = arena,
                           .pool.arena = arena,
                           .code.arena = arena,
                           .text.arena = arena};
    measure_opcodes(&generator);
    survey_usage(&generator);
    order_routines(&generator);
    bound_string_parameters(&generator);
    choose_arrays(&generator);
    EACH (Routine *const, routine, generator.in_order)
        generate_routine(&generator, *routine);
    size_stacks(&generator);
    return generator;
}

static bool fits(const Generator *generator, size_t image_size) {
    return !generator->ran_out_of_slots && ram_size(generator) <= RAM_LIMIT &&
           image_size <= PROGRAM_LIMIT;
}

// Coverage and debugging ask for unoptimised code. If that does not fit, more effort is tried, so
// that they work for every program that fits at all. Returns whether it fits, fully optimised.
static bool generate_format_1(Model *model, Diagnostics *diagnostics, bool optimise,
                              Generated *generated) {
    Effort effort = optimise ? EFFORT_FULL : EFFORT_NONE;
    Generator generator;
    do {
        generator = generate_routines(model, diagnostics, effort, true);
        generated->image = build_image(&generator);
    } while (!fits(&generator, generated->image.size) && effort++ != EFFORT_FULL);
    generated->memory = (MemoryUse){model->sizes[STORAGE_EEPROM], model->sizes[STORAGE_FLASH],
                                    ram_size(&generator)};
    report_problems(&generator);
    if (generated->image.size > PROGRAM_LIMIT)
        diagnose(diagnostics, DIAG_LIMIT, model->main->declaration->name_span,
                 "the program takes %zu bytes of bytecode, and the board holds %d",
                 generated->image.size, PROGRAM_LIMIT);
    describe_program(&generator, &generated->debug);
    return effort == EFFORT_FULL && fits(&generator, generated->image.size);
}

// The limits are those of format 1, so that every program can also go to firmware that needs it.
void codegen(Model *model, Diagnostics *diagnostics, bool optimise, Generated *generated) {
    if (generate_format_1(model, diagnostics, optimise, generated))
        generated->image = program_compact(diagnostics->arena, generated->image, &generated->debug);
}

// A program that would fit even with every jump in its longest form need not be assembled.
void codegen_check(Model *model, Diagnostics *diagnostics, bool optimise) {
    Generator generator =
        generate_routines(model, diagnostics, optimise ? EFFORT_FULL : EFFORT_NONE, false);
    if (fits(&generator, build_image(&generator).size + generator.worst_size))
        report_problems(&generator);
    else
        generate_format_1(model, diagnostics, optimise, &(Generated){0});
}
