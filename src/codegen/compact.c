// Rewrites a program of format 1 in format 2, with phrases for what it repeats.
//
// A use never reaches over the start of a statement or the target of a jump. So every position
// that a debugger, a coverage report or a jump names is still there, and belongs to one line.
#include "codegen/recode.h"

// What is the same for every instruction with an opcode.
typedef struct {
    uint8_t size, jump_size;
    bool ends_run, may_stay;
} Shape;

static Shape shape_of(Opcode op) {
    Shape shape = {.ends_run = opcode_transfers(op), .may_stay = !may_be_step(op, BUILTIN_COUNT)};
    for (const char *letter = opcode_operands[op]; *letter; letter++) {
        shape.size = (uint8_t)(shape.size + operand_size(*letter));
        shape.jump_size = operand_is_jump(*letter) ? (uint8_t)operand_size(*letter) : 0;
    }
    return shape;
}

static Item item_at(const uint8_t *code, uint32_t position, Shape shape) {
    const uint8_t *const operands = code + position + 1;
    Item item = {.position = position, .op = code[position], .size = shape.size};
    if (shape.jump_size) {
        const int32_t distance =
            get_signed(operands + shape.size - shape.jump_size, shape.jump_size);
        item.operands = position + 1 + shape.size + (uint32_t)distance;
        item.flags = ITEM_JUMPS | (item.op == OP_JUMP16 && distance >= 0 ? ITEM_IS_TAIL : 0);
        return item;
    }
    for (size_t i = shape.size; i--;)
        item.operands = item.operands << 8 | operands[i];
    if (shape.may_stay && !may_be_step(item.op, operands[0]))
        item.flags = ITEM_STAYS | ITEM_STARTS_RUN;
    return item;
}

static Instruction instruction_of(const Compaction *compaction, const Item *item) {
    Instruction instruction = {0};
    instruction_decode(bytes_after(compaction->program->code, item->position), &instruction);
    return instruction;
}

static void read_items(Compaction *compaction) {
    const Bytes code = compaction->program->code;
    Shape shapes[OP_COUNT];
    VECTOR(Item) items = {0};
    for (Opcode op = 0; op < OP_COUNT; op++)
        shapes[op] = shape_of(op);
    items.items = arena_grow(compaction->arena, NULL, &items.capacity, code.size / 2, sizeof(Item));
    bool starts_run = true;
    for (uint32_t at = 0; at < code.size;) {
        const Shape shape = shapes[code.data[at]];
        Item item = item_at(code.data, at, shape);
        item.flags |= starts_run ? ITEM_STARTS_RUN : 0;
        starts_run = shape.ends_run || item.flags & ITEM_STAYS;
        compaction->item_at[at] = (uint32_t)items.count;
        PUSH(compaction->arena, items, item);
        at += opcode_is_switch(item.op) ? instruction_of(compaction, &item).size : 1U + item.size;
    }
    compaction->item_at[code.size] = compaction->count = (uint32_t)items.count;
    PUSH(compaction->arena, items,
         (Item){.position = (uint32_t)code.size, .flags = ITEM_STARTS_RUN});
    compaction->items = items.items;
}

static void start_run_at(const Compaction *compaction, uint32_t position) {
    compaction->items[compaction->item_at[position]].flags |= ITEM_STARTS_RUN;
}

static void start_runs(const Compaction *compaction, const DebugInfo *debug) {
    EACH (const RoutineInfo, routine, debug->routines)
        EACH (const LineInfo, line, routine->lines)
            start_run_at(compaction, line->position);
    for (const Item *item = compaction->items; item != compaction->items + compaction->count;
         item++) {
        if (item->flags & ITEM_JUMPS)
            start_run_at(compaction, (uint32_t)item->operands);
        if (!opcode_is_switch(item->op))
            continue;
        const Instruction instruction = instruction_of(compaction, item);
        for (size_t i = 0; i < (size_t)instruction.operands[1]; i++)
            start_run_at(compaction, item[1].position + switch_entry(&instruction, i));
    }
}

static Phrase *phrase_at(const Compaction *compaction, const Item *item) {
    return item->phrase ? &compaction->phrases.items[item->phrase - 1] : NULL;
}

// Numbers go by first use, which an edit to the program seldom changes, so that the next upload
// has little to send. Gives the phrases in the order of their numbers.
static size_t number_phrases(const Compaction *compaction, Phrase *in_order) {
    bool is_numbered[PHRASE_LIMIT] = {0};
    size_t next_short = 0;
    size_t next_long = 0;
    EACH (const Phrase, phrase, compaction->phrases)
        next_long += phrase->uses && phrase->is_short;
    for (const Item *item = compaction->items; item != compaction->items + compaction->count;
         item++) {
        Phrase *const phrase = phrase_at(compaction, item);
        if (!phrase || is_numbered[item->phrase])
            continue;
        is_numbered[item->phrase] = true;
        phrase->number = (uint8_t)(phrase->is_short ? next_short++ : next_long++);
        in_order[phrase->number] = *phrase;
    }
    return next_long;
}

// Maps old positions to new ones, overwriting `item_at`. Positions inside a phrase are not mapped.
static const uint32_t *place_items(const Compaction *compaction) {
    uint32_t *const moved = compaction->item_at;
    uint32_t size = 0;
    for (const Item *item = compaction->items; item != compaction->items + compaction->count;) {
        const Phrase *const phrase = phrase_at(compaction, item);
        moved[item->position] = size;
        size += phrase ? use_size(phrase) : item[1].position - item->position;
        item += phrase ? phrase->length : 1;
    }
    moved[compaction->program->code.size] = size;
    return moved;
}

static void add_step(Recoding *recoding, const Phrase *phrase, const PhraseStep *step) {
    const bool is_last = step == &phrase->steps[phrase->length - 1];
    const bool is_tail = !step->is_given && step->op == OP_JUMP16;
    const bool leaves = step->is_given ? step->offset + step->size == phrase->given_size
                                       : opcode_transfers(step->op);
    const uint32_t own_size = step->is_given ? 0 : is_tail ? TAIL_SIZE : step->size;
    const uint64_t own = is_tail ? recoding->moved[step->operands] : step->operands;
    buffer_add_byte(&recoding->phrases,
                    (uint8_t)((step->is_given ? STEP_IS_GIVEN | step->offset : own_size) |
                              (is_last ? STEP_IS_LAST : 0) |
                              (is_last && leaves ? STEP_LEAVES : 0)));
    buffer_add_byte(&recoding->phrases, step->op);
    for (uint32_t i = 0; i < own_size; i++)
        buffer_add_byte(&recoding->phrases, (uint8_t)(own >> 8 * i));
}

static void add_phrases(Recoding *recoding, const Phrase *in_order, size_t count) {
    buffer_extend(&recoding->phrases, 2 * count);
    for (size_t number = 0; number < count; number++) {
        const Phrase *const phrase = &in_order[number];
        put16(recoding->phrases.data + 2 * number, (uint32_t)recoding->phrases.size);
        buffer_add_byte(&recoding->phrases, (uint8_t)phrase->given_size);
        for (uint32_t i = 0; i < phrase->length; i++)
            add_step(recoding, phrase, &phrase->steps[i]);
    }
}

static void add_use(Buffer *code, const uint8_t *old_code, const Phrase *phrase,
                    const Item *items) {
    uint8_t *const use = buffer_extend(code, use_size(phrase));
    use[0] = phrase->is_short ? (uint8_t)(FIRST_SHORT_USE + phrase->number) : LONG_USE;
    if (!phrase->is_short)
        use[1] = phrase->number;
    for (uint32_t i = 0; i < phrase->length; i++)
        if (phrase->steps[i].is_given)
            memcpy(use + use_header_size(use) + phrase->steps[i].offset,
                   old_code + items[i].position + 1, items[i].size);
}

// No use is larger than what it stands for, so every jump still reaches.
static bool add_code(Recoding *recoding, const Compaction *compaction) {
    const uint8_t *const old_code = compaction->program->code.data;
    bool reaches = true;
    for (const Item *item = compaction->items; item != compaction->items + compaction->count;
         item++) {
        const Phrase *const phrase = phrase_at(compaction, item);
        if (phrase) {
            add_use(&recoding->code, old_code, phrase, item);
            item += phrase->length - 1;
        } else {
            buffer_add(&recoding->code, old_code + item->position,
                       item[1].position - item->position);
        }
        const bool is_in_code = !phrase || phrase->steps[phrase->length - 1].is_given;
        if (is_in_code && (item->flags & ITEM_JUMPS || opcode_is_switch(item->op))) {
            const Instruction instruction = instruction_of(compaction, item);
            reaches &= recode_jumps(recoding, &instruction, item[1].position);
        }
    }
    return reaches;
}

Bytes program_compact(Arena *arena, Bytes image, DebugInfo *debug) {
    Program program;
    if (program_open(&program, image) || program_is_compact(image))
        return image;
    Compaction compaction = {.arena = arena,
                             .program = &program,
                             .item_at = NEW_ARRAY(arena, uint32_t, program.code.size + 1)};
    read_items(&compaction);
    start_runs(&compaction, debug);
    keep_hot_items(&compaction);
    find_phrases(&compaction);
    choose_uses(&compaction);
    Phrase *const in_order = NEW_ARRAY(arena, Phrase, compaction.phrases.count);
    const size_t count = number_phrases(&compaction, in_order);
    if (!count)
        return image;
    Recoding recoding = {place_items(&compaction), {.arena = arena}, {.arena = arena}};
    add_phrases(&recoding, in_order, count);
    return add_code(&recoding, &compaction) ? recode_image(&recoding, &program, image, debug)
                                            : image;
}
