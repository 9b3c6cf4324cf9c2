// Generates expressions that give text.
//
// The right side of an assignment must be complete before its target changes. Where nothing could
// tell the difference the text is built in the target itself, and otherwise in a temporary.
#include "codegen/generator.h"

enum { DECIMAL_WIDTH = 11, SPARE_SLOTS = 32 };

typedef VECTOR(Expr) Parts;

uint32_t text_bound(const Expr *text) {
    static const uint32_t widths[] = {[FORMAT_DECIMAL] = DECIMAL_WIDTH,
                                      [FORMAT_HEX] = 8,
                                      [FORMAT_BINARY] = 32,
                                      [FORMAT_BYTE] = 1};
    uint32_t bound = 0;
    if (text->type == TYPE_NUMBER)
        return DECIMAL_WIDTH;
    switch (text->kind) {
    case EXPR_STRING: return MIN(text->name->length, STRING_LIMIT + 1);
    case EXPR_FORMAT: return MAX(widths[text->op & ~FORMAT_ZEROS], (uint32_t)text->value);
    case EXPR_JOIN:
        for (const Expr *part = text->right; part; part = part->next)
            bound = MIN(bound + text_bound(part), STRING_LIMIT + 1);
        return bound;
    default: return text->symbol->size;
    }
}

// A parameter may refer to any string but the routine's own.
bool may_overlap(const Symbol *a, const Symbol *b) {
    if (a == b)
        return true;
    if (a->kind != SYMBOL_VARIABLE || a->type != VALUE_STRING || a->storage == STORAGE_AREA ||
        b->storage == STORAGE_AREA)
        return false;
    return a->storage == STORAGE_REFERENCE || b->storage == STORAGE_REFERENCE;
}

// Whether anything in the list of expressions from `expr` on can see what `string` holds.
static bool may_read(const Expr *expr, const Symbol *string) {
    for (; expr; expr = expr->next) {
        const bool has_symbol = expr->kind >= EXPR_VARIABLE && expr->symbol;
        // A clock reads its zone, and a client port its host. Each may be any global string.
        if (has_symbol &&
            (may_overlap(expr->symbol, string) || expr->symbol->owner == OWNER_CLOCK ||
             expr->symbol->owner == OWNER_CLIENT))
            return true;
        if (may_read(expr->left, string) || may_read(expr->right, string))
            return true;
    }
    return false;
}

static Scratch new_scratch(Generator *generator, uint32_t size) {
    const Scratch scratch = {generator->used.area, MAX(size, 1)};
    generator->used.area = MIN(generator->used.area + scratch.size, RAM_LIMIT + 1);
    generator->layout->area_size = MAX(generator->layout->area_size, generator->used.area);
    if (size > generator->largest_scratch) {
        generator->largest_scratch = size;
        generator->largest_scratch_line = generator->line;
    }
    emit(generator, OP_REF_LOCAL, (int32_t)scratch.offset, (int32_t)scratch.size);
    return scratch;
}

void emit_text_resume(Generator *generator, const Scratch *scratch, int32_t slot) {
    emit(generator, OP_REF_LOCAL, (int32_t)scratch->offset, (int32_t)scratch->size);
    emit(generator, OP_TEXT_RESUME, slot, 0);
}

// Constant parts gather in generator->text, and become one literal.
static void flush_literal(Generator *generator) {
    for (Bytes rest = buffer_bytes(&generator->text); rest.size;
         rest = bytes_after(rest, LITERAL_LIMIT)) {
        const uint32_t offset =
            pool_offset(generator, (Bytes){rest.data, MIN(rest.size, LITERAL_LIMIT)});
        emit(generator, offset <= UINT16_MAX ? OP_APPEND_LITERAL : OP_APPEND_FAR, (int32_t)offset,
             0);
    }
    generator->text.size = 0;
}

static bool gather_constant(Generator *generator, const Expr *part) {
    if (part->kind != EXPR_STRING && !generator->optimise)
        return false;
    if (part->kind == EXPR_STRING)
        buffer_add_bytes(&generator->text, name_bytes(part->name));
    else if (part->flags & IS_CONSTANT)
        buffer_add_decimal(&generator->text, part->value);
    else if (part->kind == EXPR_FORMAT && (part->op & ~FORMAT_ZEROS) == FORMAT_BYTE &&
             part->left->flags & IS_CONSTANT)
        buffer_add_byte(&generator->text, (uint8_t)part->left->value);
    else
        return false;
    return true;
}

// Emits `op` on the string, through the form that takes an entry of the array table if it has one.
static void emit_on_string(Generator *generator, const Symbol *string, Opcode op, Opcode op_at) {
    generate_reference(generator, string);
    Step *const last = &generator->steps.items[generator->steps.count - 1];
    if (last->op == OP_REF)
        last->op = (uint16_t)op_at;
    else
        emit(generator, op, 0, 0);
}

// A call inside the part may build text of its own, so the length so far waits in a slot.
static void append_computed(Generator *generator, const Expr *part, const Scratch *scratch) {
    const Temporaries before = generator->used;
    const bool interrupts = part->flags & BUILDS_TEXT;
    const int32_t length = interrupts ? new_slots(generator, 1) : 0;
    if (interrupts)
        emit(generator, OP_TEXT_SAVE, length, 0);
    if (part->kind == EXPR_BUILTIN && part->type == TYPE_TEXT) {
        generate_builtin(generator, part, interrupts ? scratch : NULL, length);
    } else {
        generate_number(generator, part->kind == EXPR_FORMAT ? part->left : part);
        if (interrupts)
            emit_text_resume(generator, scratch, length);
        emit(generator, part->kind == EXPR_FORMAT ? OP_APPEND_FORMAT : OP_APPEND_NUMBER, part->op,
             part->value);
    }
    generator->used = before;
}

static void append_parts(Generator *generator, const Expr *first, const Expr *end,
                         const Scratch *scratch) {
    for (const Expr *part = first; part != end; part = part->next) {
        if (part->kind == EXPR_JOIN) {
            append_parts(generator, part->right, NULL, scratch);
        } else if (!gather_constant(generator, part)) {
            flush_literal(generator);
            if (part->kind == EXPR_VARIABLE && part->type == TYPE_TEXT)
                emit_on_string(generator, part->symbol, OP_APPEND_REF, OP_APPEND_AT);
            else
                append_computed(generator, part, scratch);
        }
    }
    flush_literal(generator);
}

static void build_in_scratch(Generator *generator, const Expr *text, uint32_t limit, Opcode opening,
                             Scratch *scratch) {
    *scratch = new_scratch(generator, MIN(text_bound(text), limit));
    emit(generator, opening, 0, 0);
    append_parts(generator, text, text->next, scratch);
}

// `s = s ~ ...` appends. Its first new part may be `s` again, which has not changed by then.
static bool can_append_in_place(const Symbol *target, const Expr *text) {
    const Expr *const head = text->kind == EXPR_JOIN ? text->right : NULL;
    if (!head || head->kind != EXPR_VARIABLE || head->symbol != target)
        return false;
    return !may_read(head->next->kind == EXPR_VARIABLE ? head->next->next : head->next, target);
}

// Lists copies of the parts of a join, and of the joins among them, unlinked.
static void list_parts(const Generator *generator, const Expr *join, Parts *parts) {
    for (const Expr *part = join->right; part; part = part->next) {
        if (part->kind == EXPR_JOIN) {
            list_parts(generator, part, parts);
        } else {
            PUSH(generator->arena, *parts, *part);
            parts->items[parts->count - 1].next = NULL;
        }
    }
}

// Evaluates `part` now, and turns it into a read of the temporary that holds its value.
static void evaluate_early(Generator *generator, Expr *part) {
    Symbol *const temporary = NEW(generator->arena, Symbol);
    Expr *const read = NEW(generator->arena, Expr);
    *read = (Expr){.kind = EXPR_VARIABLE, .type = TYPE_NUMBER, .symbol = temporary};
    if (part->type == TYPE_TEXT && part->kind != EXPR_FORMAT) {
        Scratch copy;
        build_in_scratch(generator, part, STRING_LIMIT, OP_TEXT, &copy);
        *temporary = (Symbol){.type = VALUE_STRING,
                              .storage = STORAGE_AREA,
                              .address = copy.offset,
                              .size = copy.size};
        read->type = TYPE_TEXT;
    } else {
        generate_number(generator, part->kind == EXPR_FORMAT ? part->left : part);
        *temporary = (Symbol){.type = VALUE_INT32,
                              .storage = STORAGE_SLOT,
                              .address = (uint32_t)emit_spill(generator)};
    }
    if (part->kind == EXPR_FORMAT)
        *part = (Expr){.kind = EXPR_FORMAT,
                       .type = TYPE_TEXT,
                       .op = part->op,
                       .value = part->value,
                       .left = read};
    else
        *part = *read;
}

// Whether `part` of `text` gives the same if it is read after all the calls in `text`.
static bool can_wait(Generator *generator, const Expr *part, const Symbol *target,
                     const Expr *text) {
    return part->kind == EXPR_STRING || (part->kind == EXPR_VARIABLE && part->type == TYPE_TEXT &&
                                         survives_calls(generator, part->symbol, target, text));
}

// How many of the leading parts must be evaluated before the rest can go straight into `target`.
static size_t count_early_parts(Parts parts, const Symbol *target) {
    size_t count = parts.count;
    for (; count; count--) {
        const Expr *const part = &parts.items[count - 1];
        const bool is_head = count == 1 && part->kind == EXPR_VARIABLE && part->symbol == target;
        if (part->flags & BUILDS_TEXT || (!is_head && may_read(part, target)))
            break;
    }
    return count;
}

// Whether evaluating the first `early` parts lets `text` be built in `target`, with less memory.
static bool saves_memory(Generator *generator, const Symbol *target, const Expr *text, Parts parts,
                         size_t early) {
    if (!early || generator->used.slots + early + SPARE_SLOTS > FRAME_LIMIT)
        return false;
    uint64_t copied = 0;
    for (size_t i = 0; i < early; i++) {
        const Expr *const part = &parts.items[i];
        if (!can_wait(generator, part, target, text))
            copied += text_bound(part);
        else if (may_read(part, target) && (i > 0 || part->symbol != target))
            return false;
    }
    return copied < MIN(text_bound(text), target->size);
}

// `Log = Log ~ F()` would need a second copy of Log, so F is called first if that cannot change the
// result. Returns what is left to build.
static const Expr *make_calls_first(Generator *generator, const Symbol *target, const Expr *text) {
    Parts parts = {0};
    list_parts(generator, text, &parts);
    const size_t early = count_early_parts(parts, target);
    if (!saves_memory(generator, target, text, parts, early))
        return text;
    for (size_t i = 0; i < parts.count; i++) {
        if (i < early && !can_wait(generator, &parts.items[i], target, text))
            evaluate_early(generator, &parts.items[i]);
        parts.items[i].next = i + 1 < parts.count ? &parts.items[i + 1] : NULL;
    }
    Expr *const rest = NEW(generator->arena, Expr);
    *rest = (Expr){.kind = EXPR_JOIN, .type = TYPE_TEXT, .right = parts.items};
    return rest;
}

void generate_text_assignment(Generator *generator, const Symbol *target, const Expr *text) {
    const bool is_long = MIN(text_bound(text), target->size) >= LONG_STRING;
    if (is_long && text->kind == EXPR_JOIN)
        text = make_calls_first(generator, target, text);
    const bool is_undisturbed = (generator->optimise || is_long) && !(text->flags & BUILDS_TEXT);
    Scratch scratch = {0};
    if (is_undisturbed && can_append_in_place(target, text)) {
        emit_on_string(generator, target, OP_TEXT_MORE, OP_TEXT_MORE_AT);
        append_parts(generator, text->right->next, NULL, &scratch);
    } else if (is_undisturbed && !may_read(text, target)) {
        emit_on_string(generator, target, OP_TEXT, OP_TEXT_AT);
        append_parts(generator, text, NULL, &scratch);
    } else {
        build_in_scratch(generator, text, target->size, OP_TEXT, &scratch);
        generate_reference(generator, target);
        emit(generator, OP_TEXT_COPY, 0, 0);
    }
}

void generate_text_reference(Generator *generator, const Expr *text, uint32_t limit) {
    if (text->kind == EXPR_VARIABLE && text->type != TYPE_NUMBER) {
        generate_reference(generator, text->symbol);
        return;
    }
    Scratch scratch;
    build_in_scratch(generator, text, limit, OP_TEXT_BLANK, &scratch);
    emit(generator, OP_REF_LOCAL, (int32_t)scratch.offset, (int32_t)scratch.size);
}
