// Looks up dScript's built-ins and predefined constants, which match in any letter case.
#include "dsc/sema/model.h"

const BuiltinInfo builtin_table[BUILTIN_COUNT] = {
#define X(id, handler, owner, name, form, signature, flags, parameters, description) \
    {OWNER_##owner, name, FORM_##form, signature, flags, parameters, description},
    DSC_BUILTINS(X)
#undef X
};

// The baud divisors are the vendor's, with its misspelt baud34800.
const Predefined predefined_constants[] = {
    {"on", 1},
    {"off", 0},
    {"active", 1},
    {"inactive", 0},
    {"digitalnopullup", FLEX_DIGITAL_NO_PULLUP},
    {"digitalpullup", FLEX_DIGITAL_PULLUP},
    {"analogref3", FLEX_ANALOG_REF3},
    {"analogref4", FLEX_ANALOG_REF4},
    {"analogref5", FLEX_ANALOG_REF5},
    {"counter", FLEX_COUNTER},
    {"counterpullup", FLEX_COUNTER_PULLUP},
    {"baud1200", 16666},
    {"baud2400", 8332},
    {"baud4800", 4166},
    {"baud9600", 2082},
    {"baud19200", 1040},
    {"baud31250", 639},
    {"baud34800", 520},
    {"baud38400", 520},
    {"baud57600", 346},
    {"baud115200", 173},
    {"baud250k", 79},
    {"baud500k", 39},
    {"baud1M", 19},
    {"baud2M", 9},
    {"baud4M", 4},
    {"baud5M", 3},
    {"baud10M", 1},
    {NULL, 0},
};

const Predefined *predefined_named(const char *name) {
    for (const Predefined *constant = predefined_constants; constant->name; constant++)
        if (compare_any_case(constant->name, name) == 0)
            return constant;
    return NULL;
}

static const char *const owner_names[] = {
    [OWNER_SYSTEM] = "system",   [OWNER_TCPIP] = "tcpip", [OWNER_AES] = "aes",
    [OWNER_CONSOLE] = "console", [OWNER_LOG] = "log",     [OWNER_UDP] = "udp",
    [OWNER_TEST] = "test",
};

const char *owner_name(Owner owner) {
    return owner < COUNT_OF(owner_names) ? owner_names[owner] : NULL;
}

Owner owner_named(const char *name) {
    for (Owner owner = 0; owner < COUNT_OF(owner_names); owner++)
        if (owner_names[owner] && compare_any_case(owner_names[owner], name) == 0)
            return owner;
    return OWNER_NONE;
}

Owner symbol_owner(const Symbol *symbol) {
    if (symbol->kind != SYMBOL_VARIABLE)
        return symbol->owner;
    return symbol->type == VALUE_STRING ? OWNER_STRING : symbol->rank ? OWNER_ARRAY : OWNER_NONE;
}

const char *builtin_full_name(Arena *arena, const BuiltinInfo *builtin) {
    static const char *const examples[OWNER_TEST] = {
        [OWNER_STRING] = "s",  [OWNER_SERIAL] = "serial", [OWNER_CLIENT] = "client",
        [OWNER_MAIL] = "mail", [OWNER_CLOCK] = "clock",   [OWNER_ARRAY] = "array"};
    const char *const owner =
        owner_name(builtin->owner) ? owner_name(builtin->owner) : examples[builtin->owner];
    return owner ? arena_format(arena, "%s.%s", owner, builtin->name) : builtin->name;
}

Builtin builtin_named(Owner owner, const char *name) {
    Builtin id = 0;
    while (id < BUILTIN_COUNT && (builtin_table[id].owner != owner ||
                                  compare_any_case(builtin_table[id].name, name) != 0))
        id++;
    return id;
}
