// Declares constants, variables and parameters, and chooses where each is stored.
#include "sema/checker.h"

// Slots beyond these are left for temporaries and arguments; further locals go in memory.
enum { LOCAL_SLOT_LIMIT = 128 };

void declare_constant(Checker *checker, Declaration *declaration) {
    const bool known = check_constant(checker, declaration->values, "the value of a constant");
    declare(checker, declaration, known ? SYMBOL_CONSTANT : SYMBOL_BROKEN)->value =
        declaration->values->value;
}

// Claims bytes of RAM, EEPROM or flash, reporting the first claim that does not fit.
static uint32_t claim_storage(Checker *checker, Storage storage, uint64_t size,
                              const Declaration *claimant) {
    static const char *const names[] = {"RAM", "EEPROM", "flash"};
    static const uint32_t limits[] = {RAM_LIMIT, EEPROM_LIMIT, FLASH_LIMIT};
    const uint32_t offset = checker->model->sizes[storage];
    if (offset + size <= limits[storage]) {
        checker->model->sizes[storage] += (uint32_t)size;
    } else if (!checker->area_is_full[storage]) {
        checker->area_is_full[storage] = true;
        REPORT(checker, LIMIT, claimant->name_span,
               "`%s` does not fit in %s: it needs %s%u bytes, and %u of the %u are left",
               claimant->name->text, names[storage], size > UINT32_MAX ? "over " : "",
               (uint32_t)MIN(size, UINT32_MAX), limits[storage] - offset, limits[storage]);
    }
    return offset;
}

typedef struct {
    uint32_t rank, dimensions[DIMENSION_LIMIT];
    uint64_t size;
} Shape;

static bool check_dimension(Checker *checker, const Declaration *declaration, Expr *dimension) {
    if (!check_constant(checker, dimension, "a size"))
        return false;
    const bool is_string = declaration->type == VALUE_STRING;
    if (dimension->value >= 1 && (!is_string || dimension->value <= STRING_LIMIT))
        return true;
    REPORT(checker, DECLARATION, dimension->span,
           is_string ? "a string holds 1 to 65535 characters, not %d"
                     : "an array needs at least 1 element, not %d",
           dimension->value);
    return false;
}

static bool check_shape(Checker *checker, const Declaration *declaration, bool is_parameter,
                        Shape *shape) {
    const size_t rank = list_length(declaration->values);
    *shape = (Shape){.size = value_width(declaration->type)};
    if (declaration->type == VALUE_STRING && (rank > 1 || (rank == 0 && !is_parameter))) {
        REPORT(checker, DECLARATION, declaration->name_span,
               "a string has one size, as in `string %s[20]`", declaration->name->text);
        return false;
    }
    if (rank > DIMENSION_LIMIT) {
        REPORT(checker, DECLARATION, declaration->name_span, "an array has at most %d dimensions",
               DIMENSION_LIMIT);
        return false;
    }
    for (Expr *dimension = declaration->values; dimension; dimension = dimension->next) {
        if (!check_dimension(checker, declaration, dimension))
            return false;
        shape->dimensions[shape->rank++] = (uint32_t)dimension->value;
        shape->size = MIN(shape->size * (uint32_t)dimension->value, (uint64_t)UINT32_MAX + 1);
    }
    if (declaration->type == VALUE_STRING)
        shape->rank = 1;
    return true;
}

static Symbol *declare_shaped(Checker *checker, Declaration *declaration, bool is_parameter,
                              Shape *shape) {
    // A broken routine's locals are kept without their sizes.
    const bool is_salvaged =
        checker->routine && checker->routine->declaration->is_broken && !is_parameter;
    bool sound = is_salvaged || check_shape(checker, declaration, is_parameter, shape);
    if (sound && !is_salvaged && checker->routine && declaration->storage != STORAGE_RAM) {
        REPORT(checker, DECLARATION, declaration->span,
               "EEPROM and flash variables are declared outside routines")
            ->help = is_parameter ? "a plain `string` or array parameter can refer to one" : NULL;
        sound = false;
    }
    Symbol *const symbol = declare(checker, declaration, sound ? SYMBOL_VARIABLE : SYMBOL_BROKEN);
    symbol->type = declaration->type;
    symbol->rank = shape->rank;
    symbol->size = (uint32_t)MIN(shape->size, RAM_LIMIT + 1);
    memcpy(symbol->dimensions, shape->dimensions, sizeof symbol->dimensions);
    return sound ? symbol : NULL;
}

static void place_statically(Checker *checker, Symbol *symbol, uint64_t size) {
    const Model *const model = checker->model;
    symbol->storage = symbol->declaration->storage;
    symbol->address = claim_storage(checker, symbol->storage, size, symbol->declaration);
    // The start of RAM is known only once every global has been declared.
    if (checker->routine)
        symbol->address += EEPROM_LIMIT + model->sizes[STORAGE_FLASH];
    PUSH(checker->arena, checker->model->statics, symbol);
}

static void place_in_area(Checker *checker, Symbol *symbol) {
    Routine *const routine = checker->routine;
    symbol->storage = STORAGE_AREA;
    symbol->address = routine->area_size;
    if (routine->area_size > RAM_LIMIT)
        return;
    routine->area_size += symbol->size;
    if (routine->area_size > RAM_LIMIT)
        REPORT(checker, LIMIT, symbol->declaration->name_span,
               "`%s` does not fit in the %d bytes of RAM", symbol->name->text, RAM_LIMIT);
}

// A thread has one set of locals for ever, so its strings and arrays are stored like globals.
void declare_variable(Checker *checker, Declaration *declaration) {
    Routine *const routine = checker->routine;
    Shape shape = {0};
    Symbol *const symbol = declare_shaped(checker, declaration, false, &shape);
    if (!symbol)
        return;
    if (routine && !shape.rank && routine->slot_count < LOCAL_SLOT_LIMIT) {
        symbol->storage = STORAGE_SLOT;
        symbol->address = routine->slot_count++;
    } else if (routine && !routine_is_thread(routine)) {
        place_in_area(checker, symbol);
    } else {
        place_statically(checker, symbol, shape.size);
    }
}

void declare_parameter(Checker *checker, Declaration *declaration) {
    Routine *const routine = checker->routine;
    Shape shape = {0};
    Symbol *const symbol = declare_shaped(checker, declaration, true, &shape);
    routine->parameter_count++;
    if (!symbol)
        return;
    symbol->storage = shape.rank ? STORAGE_REFERENCE : STORAGE_SLOT;
    symbol->address = routine->slot_count;
    if (symbol->type == VALUE_STRING)
        symbol->size = 1;
    routine->parameter_slots = routine->slot_count += shape.rank ? 2 : 1;
}
