// Checks and sets NAME=VALUE for any Remote, and implements the Remote that uses the link.
#include "dsc/uploader/remote.h"

#include "dsc/symbols/settings.h"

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

typedef struct {
    Remote remote;
    Connection *connection;
} LinkRemote;

static Connection *connection_of(Remote *remote) {
    return ((LinkRemote *)remote)->connection;
}

static bool find_over_link(Remote *remote, const char *name, bool writes, VariableInfo *found,
                           Error *error) {
    (void)writes;
    return variable_select(remote->arena, &remote->readable, name, found, error);
}

static bool read_over_link(Remote *remote, const VariableInfo *variable, Bytes *bytes,
                           Error *error) {
    return connection_get(connection_of(remote), variable, bytes, error);
}

static bool write_over_link(Remote *remote, const Changes *changes, Error *error) {
    Connection *const connection = connection_of(remote);
    EACH (const Change, change, *changes)
        if (!connection_can_set(connection, &change->variable, change->bytes, error))
            return false;
    EACH (const Change, change, *changes)
        if (!connection_set(connection, &change->variable, change->bytes, error))
            return change != changes->items &&
                   FAIL(error, error->status, "only the values before %s were set: %s",
                        change->variable.name, error->message);
    return connection_save(connection, error);
}

Remote *remote_over_link(Connection *connection, Error *error) {
    LinkRemote *const link = NEW(connection->arena, LinkRemote);
    DebugInfo info;
    if (!connection_read_symbols(connection, &info, error))
        return NULL;
    *link = (LinkRemote){{.arena = connection->arena,
                          .readable = info.globals,
                          .find = find_over_link,
                          .read = read_over_link,
                          .write = write_over_link},
                         connection};
    return &link->remote;
}
