// Reads and writes a program's variables through its website. runtime-spec/http.md has the
// requests.
#include "uploader/web_remote.h"

#include "dsc/characters.h"
#include "dsc/symbols/settings.h"

enum { TARGET_LIMIT = 8000 };

void web_remote_add(WebRemote *web, Exposed exposed) {
    PUSH(web->remote.arena, web->exposed, exposed);
    if (exposed.is_readable)
        PUSH(web->remote.arena, web->remote.readable, exposed.variable);
}

const Exposed *web_remote_named(const WebRemote *web, const char *name) {
    EACH (const Exposed, exposed, web->exposed)
        if (strcmp(exposed->variable.name, name) == 0)
            return exposed;
    EACH (const Exposed, exposed, web->exposed)
        if (exposed->is_writable &&
            strcmp(arena_format(web->remote.arena, "V%u", exposed->number), name) == 0)
            return exposed;
    return NULL;
}

// A board does not say which of its variables are secret, so only the name can tell.
static bool looks_secret(const char *name) {
    const char *const ending = name + strlen(name) - MIN(strlen(name), strlen("key"));
    return find_any_case(name, "password") || find_any_case(name, "secret") ||
           compare_any_case(ending, "key") == 0 || compare_any_case(ending, "pin") == 0;
}

static const char *way_to_reach(Arena *arena, const char *name, bool writes) {
    if (!looks_secret(name))
        return arena_format(arena, "%s, or put \"expose\": [\"%s\"] in dsc.json",
                            writes ? "write it from a page" : "show it on a page", name);
    return writes ? "if it is a secret, give it a password field in a form, or set it over USB "
                    "with --port"
                  : "if it is a secret, keep it that way, and read it over USB with --port";
}

static const char *cure_for(const WebRemote *web, const char *name, bool writes) {
    Arena *const arena = web->remote.arena;
    Suggestion nearest = {.word = name};
    EACH (const Exposed, exposed, web->exposed)
        suggestion_offer(&nearest, exposed->variable.name);
    const bool is_misspelt = nearest.best && !web_remote_named(web, name);
    return arena_format(arena, "%s%s",
                        is_misspelt ? arena_format(arena, "did you mean %s? If not, ", nearest.best)
                                    : "",
                        way_to_reach(arena, name, writes));
}

bool web_remote_find(Remote *remote, const char *name, bool writes, VariableInfo *found,
                     Error *error) {
    const size_t length = strcspn(name, "[");
    const char *const bare = arena_copy(remote->arena, name, length);
    const Exposed *const exposed = web_remote_named((WebRemote *)remote, bare);
    if (writes && !(exposed && exposed->is_writable))
        return FAIL(error, STATUS_PROJECT,
                    "%s was not set, since the website does not let it be written: %s", bare,
                    cure_for((WebRemote *)remote, bare, writes));
    if (!writes && !(exposed && exposed->is_readable))
        return FAIL(error, STATUS_PROJECT, "the website does not let %s be read: %s", bare,
                    cure_for((WebRemote *)remote, bare, writes));
    *found = exposed->variable;
    return variable_select_element(name + length, found, error);
}

static uint32_t offset_in_whole(const WebRemote *web, const VariableInfo *part) {
    return part->address - web_remote_named(web, part->name)->variable.address;
}

static bool read_over_web(Remote *remote, const VariableInfo *variable, Bytes *bytes,
                          Error *error) {
    const WebRemote *const web = (WebRemote *)remote;
    const Bytes known =
        bytes_after(web_remote_named(web, variable->name)->bytes, offset_in_whole(web, variable));
    uint8_t *const padded = NEW_ARRAY(remote->arena, uint8_t, variable_size(variable));
    (void)error;
    if (known.size)
        memcpy(padded, known.data, MIN(known.size, variable_size(variable)));
    *bytes = (Bytes){padded, variable_size(variable)};
    return true;
}

void add_percent_encoded(Bytes text, Buffer *target) {
    for (size_t i = 0; i < text.size; i++)
        buffer_format(target, is_alphanumeric(text.data[i]) ? "%c" : "%%%02X", text.data[i]);
}

void add_command_value(const Change *change, Buffer *target) {
    const size_t width = value_width(change->variable.type);
    if (change->variable.type == VALUE_STRING)
        add_percent_encoded(bytes_of(change->text), target);
    else if (variable_is_port(&change->variable))
        buffer_add_decimal(target, get32(change->bytes.data) != 0);
    else
        for (size_t at = 0; at < change->bytes.size; at += width)
            buffer_format(target, at ? ",%d" : "%d", get_signed(change->bytes.data + at, width));
}

// A 403 starts with the vendor's sentence, which names no cause. Any next line gives that.
static const char *reason_in_reply(const WebSession *session) {
    const char *const line_end = strchr(session->body, '\n');
    return session->status == REPLY_FORBIDDEN && line_end && line_end[1] ? line_end + 1
                                                                         : session->body;
}

bool fail_as_replied(const WebSession *session, const char *heading, Error *error) {
    const char *const reason = reason_in_reply(session);
    const bool is_users_fault =
        session->status == REPLY_BAD_VALUE || session->status == REPLY_NOT_FOUND;
    return FAIL(error, is_users_fault ? STATUS_PROJECT : STATUS_BOARD, "%s: %.*s", heading,
                (int)strcspn(reason, "\n"), reason);
}

static void add_command(const WebRemote *web, const Change *change, Buffer *target) {
    const VariableInfo *const variable = &change->variable;
    buffer_add_text(target, variable->name);
    if (variable->rank != web_remote_named(web, variable->name)->variable.rank)
        buffer_format(target, ".%u", offset_in_whole(web, variable) / value_width(variable->type));
    buffer_add_byte(target, '=');
    add_command_value(change, target);
}

static bool write_over_web(Remote *remote, const Changes *changes, Error *error) {
    WebRemote *const web = (WebRemote *)remote;
    Buffer target = {.arena = remote->arena};
    EACH (const Change, change, *changes) {
        buffer_add_text(&target, target.size ? "&" : "/_set.cgi?");
        add_command(web, change, &target);
    }
    if (target.size > TARGET_LIMIT)
        return FAIL(error, STATUS_PROJECT,
                    "nothing was set: the values take %zu bytes to send, and a website takes %d at "
                    "a time; set fewer at once, or use --port",
                    target.size, TARGET_LIMIT);
    if (!web_session_get(&web->session, buffer_text(&target), error))
        return FAIL(error, error->status, "%s; the values may or may not have been set",
                    error->message);
    if (web->session.status != REPLY_DONE)
        return fail_as_replied(&web->session, "the board refused", error);
    for (const char *line = web->session.body; *line; line += strspn(line, "\n")) {
        PUSH(remote->arena, remote->warnings, arena_copy(remote->arena, line, strcspn(line, "\n")));
        line += strcspn(line, "\n");
    }
    return true;
}

static bool read_description(WebRemote *web) {
    Arena *const arena = web->remote.arena;
    Error unreadable;
    const Json *const list = json_parse(arena, "", bytes_of(web->session.body), &unreadable);
    JSON_EACH (item, list) {
        Buffer bytes = {.arena = arena};
        Exposed exposed = {.number = (uint32_t)json_integer(item, "number", 0),
                           .is_readable = json_member(item, "bytes"),
                           .is_writable = json_member(item, "writable")};
        if (!json_member(item, "name"))
            continue;
        if (!variable_from_json(item, &exposed.variable) ||
            !hexadecimal_parse(json_text(item, "bytes", ""), &bytes))
            return false;
        exposed.bytes = buffer_bytes(&bytes);
        web_remote_add(web, exposed);
    }
    return json_is(list, JSON_LIST);
}

Remote *remote_over_web(Arena *arena, const char *url, const char *password_file, Error *error) {
    WebRemote *const web = NEW(arena, WebRemote);
    web->remote = (Remote){
        .arena = arena, .find = web_remote_find, .read = read_over_web, .write = write_over_web};
    if (!web_session_open(&web->session, arena, url, password_file, error) ||
        !web_session_get(&web->session, "/_variables.cgi", error))
        return NULL;
    if (web->session.status == REPLY_DONE && read_description(web))
        return &web->remote;
    return open_old_web_remote(web, error) ? &web->remote : NULL;
}
