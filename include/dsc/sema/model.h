// What a program means: its names, their types and places in memory, and its checked routines.
#ifndef DSC_SEMA_MODEL_H
#define DSC_SEMA_MODEL_H

#include "dsc/boards.h"
#include "dsc/builtins.h"
#include "dsc/parser/syntax.h"
#include "dsc/sema/libraries.h"

enum { DIMENSION_LIMIT = 4, PARAMETER_LIMIT = 32, ROUTINE_LIMIT = 30000 };

typedef enum {
    SYMBOL_BROKEN, // Its declaration had an error, so its uses report none.
    SYMBOL_CONSTANT,
    SYMBOL_VARIABLE,
    SYMBOL_PORT,
    SYMBOL_OBJECT,
    SYMBOL_FUNCTION,
    SYMBOL_THREAD,
} SymbolKind;

typedef struct Routine Routine;
typedef VECTOR(Symbol *) Symbols;

struct Symbol {
    SymbolKind kind;
    const Name *name;
    const Declaration *declaration;
    Routine *routine;             // The routine that it names, or that it is local to.
    int32_t value;                // A constant's value, a port's number or an object's handle.
    Owner owner;                  // Which built-in members an object has.
    bool is_analog, is_read_only; // Of a port.

    ValueType type;
    Storage storage;
    uint32_t address; // In the data, in the routine's local area, or a slot, by its storage.
    uint32_t size;    // In bytes. For a string parameter, the most that can be passed.
    uint32_t rank, dimensions[DIMENSION_LIMIT]; // A string has rank 1.
    Routine *first_triggered;                   // The threads that this variable triggers.

    Symbol *hidden; // A library's global of the same name, which only libraries see.
    // A dispensable global is left out of the program, unless code that is kept reaches it.
    bool is_dispensable, is_reached;

    uint32_t uses;
    uint32_t reference_weight; // How much an entry in the array table would save.
    uint32_t mark;             // Scratch for one pass at a time.
};

typedef struct {
    Routine *callee;
    const Expr *call;
} CallSite;

struct Routine {
    Symbol *symbol;
    const Declaration *declaration;
    uint32_t order; // Its position in Model.routines.
    Symbols locals; // The parameters come first.
    uint32_t parameter_count, parameter_slots;
    uint32_t slot_count, area_size; // For its locals alone.
    VECTOR(CallSite) calls;

    Trigger trigger;
    uint32_t period_or_port, stack_size;
    const Symbol *trigger_variable;
    Routine *next_triggered;
};

// A Binding before addresses and the pool are settled. The value is `number` unless `literal` or
// `variable` is set.
typedef struct {
    BindingKey key;
    int32_t number;
    const Name *literal;
    const Symbol *variable;
} BoundValue;

// A file of the project that is some version of one of dsc's libraries.
typedef struct {
    const Source *source;
    const Asset *library;
} ListedLibrary;

// A name that is not declared, and the library that `dsc add` would bring it with.
typedef struct {
    Span span;
    const Asset *library;
    const char *spelling; // The library's, which may differ in letter case.
} MissingName;

typedef struct {
    const Board *board;
    Names *names;
    Span start; // Where to report what is wrong with the program as a whole.
    VECTOR(ListedLibrary) libraries;
    Symbols globals; // In the order of declaration.
    Symbols statics; // Every variable with a data address, the arrays of threads included.
    VECTOR(Routine *) routines;
    Routine *main;
    VECTOR(BoundValue) bindings;
    size_t global_binding_count; // The bindings after these come from the bodies of routines.
    uint32_t sizes[STORAGE_FLASH + 1], fifo_size;
    bool uses_log; // In code that is kept, once that has been generated.
    VECTOR(MissingName) missing_names;
} Model;

// Fills in `model`, whose `board`, `names`, `start` and `libraries` are set. After errors it is fit
// only for looking up.
void model_check(Model *model, const Declarations *declarations, Diagnostics *diagnostics);
// Returns NULL if `span` is in the program's own text.
const ListedLibrary *library_at(const Model *model, Span span);
// Whether a setting names the variable as the website's password, the mail password or the AES key.
bool holds_secret(const Model *model, const Symbol *variable);

typedef struct {
    Owner owner;
    const char *name;
    Form form;
    const char *signature;
    unsigned flags;
    const char *parameters, *description;
} BuiltinInfo;

extern const BuiltinInfo builtin_table[BUILTIN_COUNT];

typedef struct {
    const char *name;
    int32_t value;
} Predefined;

// The table ends with a NULL name.
extern const Predefined predefined_constants[];
// Letter case does not matter. Returns NULL if there is none.
const Predefined *predefined_named(const char *name);

// The word before the dot in an owner's members, such as "system". It is NULL if they are reached
// through a name that the program declares.
const char *owner_name(Owner owner);
// Both return OWNER_NONE for something that has no members.
Owner owner_named(const char *name);
Owner symbol_owner(const Symbol *symbol);
// How the manual writes a built-in's name, such as "system.Random" or "serial.Read".
const char *builtin_full_name(Arena *arena, const BuiltinInfo *builtin);
// Finds a member in any letter case, or returns BUILTIN_COUNT.
Builtin builtin_named(Owner owner, const char *name);

static inline bool symbol_is_static(const Symbol *symbol) {
    return symbol->storage <= STORAGE_FLASH;
}
static inline bool symbol_is_saved(const Symbol *symbol) {
    return symbol->storage == STORAGE_EEPROM || symbol->storage == STORAGE_FLASH;
}
static inline bool routine_is_thread(const Routine *routine) {
    return routine->declaration->kind == DECLARE_THREAD;
}

#endif
