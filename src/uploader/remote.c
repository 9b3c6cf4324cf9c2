// Checks and sets NAME=VALUE, for any Remote.
#include "dsc/uploader/remote.h"

#include "dsc/symbols/settings.h"

// What the user may not expect of a value that is accepted, or NULL.
static const char *surprise_in(Arena *arena, const Change *change) {
    const VariableInfo *const variable = &change->variable;
    const size_t width = value_width(variable->type);
    if (variable->home == HOME_PORT && variable->address <= PORT_LAST &&
        get32(change->bytes.data) > 1)
        return arena_format(arena, "%s is a digital port, so %s switches it on, as 1 does",
                            variable->name, change->text);
    if (variable->rank && variable->type != VALUE_STRING &&
        change->bytes.size < variable_size(variable))
        return arena_format(arena, "only the first %zu of the %zu numbers of %s were given",
                            change->bytes.size / width, variable_size(variable) / width,
                            variable->name);
    return NULL;
}

static bool read_change(Remote *remote, const char *assignment, Change *change, Error *error) {
    const size_t length = strcspn(assignment, "=");
    GivenValue value;
    change->text = assignment + length + 1;
    if (!remote->find(remote, arena_copy(remote->arena, assignment, length), true,
                      &change->variable, error) ||
        !value_parse(remote->arena, &change->variable, change->text, &value, error))
        return false;
    change->bytes = value.bytes;
    if (value.warning)
        PUSH(remote->arena, remote->warnings, value.warning);
    const char *const surprise = surprise_in(remote->arena, change);
    if (surprise)
        PUSH(remote->arena, remote->warnings, surprise);
    return true;
}

bool remote_set(Remote *remote, const Strings *assignments, Error *error) {
    Changes changes = {0};
    EACH (const char *const, assignment, *assignments) {
        Change change;
        if (!read_change(remote, *assignment, &change, error))
            return false;
        PUSH(remote->arena, changes, change);
    }
    return remote->write(remote, &changes, error);
}
