// Reads and writes a program's variables by name, over the link.
#include "dsc/uploader/remote.h"
#include "uploader/board_settings.h"

typedef struct {
    Remote remote;
    Connection *connection;
    DebugInfo info;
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

static bool warn_if_site_opens(LinkRemote *link, const Change *change, Error *error) {
    Settings settings;
    Bytes old;
    if (change->variable.type != VALUE_STRING || *change->text)
        return true;
    if (!settings_describe(link->connection, &link->info, &settings, error))
        return false;
    const Binding password = settings.roles[KEY_HTTP_PASSWORD];
    if (password.kind != BOUND_STRING || password.value != change->variable.address)
        return true;
    if (!connection_get(link->connection, &change->variable, &old, error))
        return false;
    if (bytes_find(old, 0))
        PUSH(link->remote.arena, link->remote.warnings,
             arena_format(link->remote.arena, "%s is now empty, so the website is open to all.",
                          change->variable.name));
    return true;
}

// As through the website, no thread runs between the values. Saving ends the hold.
static bool write_over_link(Remote *remote, const Changes *changes, Error *error) {
    Connection *const connection = connection_of(remote);
    EACH (const Change, change, *changes)
        if (!connection_can_set(connection, &change->variable, change->bytes, error) ||
            !warn_if_site_opens((LinkRemote *)remote, change, error))
            return false;
    if (changes->count > 1 && !connection->is_paused &&
        !connection_request(connection, LINK_HOLD, (Bytes){0}, &(Reply){0}, error))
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
                         connection,
                         info};
    return &link->remote;
}
