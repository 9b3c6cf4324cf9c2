#include "cli/web_client.h"
#include "cli/web_session.h"
#include "dsc/characters.h"
#include <stdlib.h>
#include <strings.h>

enum {
    STATUS_DONE = 200,
    STATUS_BAD_VALUE = 400,
    STATUS_UNKNOWN_NAME = 404,
    LAST_CHARACTER = 0x10FFFF
};

const Flag url_flags[] = {
    {"--url", "URL", "Go through the board's website, in place of a serial port"},
    {"--password-file", "FILE", "The website's password, in place of DSC_PASSWORD"},
    {NULL, NULL, NULL},
};

// The firmware writes every special character as a numeric reference.
static Bytes read_content(Arena *arena, const char *at) {
    Buffer text = {.arena = arena};
    for (char *end = NULL; *at && *at != '<'; at++) {
        const unsigned long character =
            at[0] == '&' && at[1] == '#' ? strtoul(at + 2, &end, 10) : 0;
        const bool is_reference = character && character <= LAST_CHARACTER && *end == ';';
        if (is_reference)
            buffer_add_utf8(&text, (uint32_t)character);
        else
            buffer_add_byte(&text, (uint8_t)*at);
        at = is_reference ? end : at;
    }
    return buffer_bytes(&text);
}

// `line` is <Name>, <Name type="text"> or <Name type="list">, and then the value.
static WebValue read_value(Arena *arena, const char *line) {
    const size_t length = strcspn(line + 1, " >");
    const Bytes rest = bytes_of(line + 1 + length);
    WebValue value = {.name = arena_copy(arena, line + 1, length),
                      .is_list = bytes_start_with(rest, " type=\"list\"")};
    value.text =
        read_content(arena, (const char *)rest.data + MIN(bytes_find(rest, '>') + 1, rest.size));
    value.is_text = bytes_start_with(rest, " type=\"text\"") || !value.text.size;
    for (size_t i = 0; i < value.text.size; i++)
        value.is_text |= !is_one_of(value.text.data[i], "0123456789-,");
    return value;
}

bool web_read_values(Invocation *call, WebValues *values) {
    WebSession session;
    if (!web_session_open(&session, call) || !web_session_get(&session, "/_values.xml"))
        return false;
    if (session.status != STATUS_DONE || !bytes_start_with(bytes_of(session.body), "<response>"))
        return FAIL(&call->error, STATUS_BOARD,
                    "%s is not a board with dsc's firmware and a running program (HTTP status %d)",
                    session.host, session.status);
    for (const char *line = strstr(session.body, "\n<"); line && line[2] != '/';
         line = strstr(line + 1, "\n<"))
        PUSH(call->arena, *values, read_value(call->arena, line + 1));
    return true;
}

static bool send_command(WebSession *session, const char *name, const char *value) {
    Buffer target = {.arena = session->call->arena};
    buffer_format(&target, "/dscript.cgi?%s=", name);
    for (; *value; value++)
        buffer_format(&target, is_alphanumeric(*value) ? "%c" : "%%%02X", (uint8_t)*value);
    return web_session_get(session, buffer_text(&target));
}

static bool write_value(WebSession *session, const char *assignment) {
    Invocation *const call = session->call;
    size_t length = 0;
    while (is_name_character(assignment[length]))
        length++;
    if (assignment[length] != '=')
        return FAIL(&call->error, STATUS_USAGE, "with --url, give a plain NAME=VALUE, not \"%s\"",
                    assignment);
    const char *const name = arena_copy(call->arena, assignment, length);
    const char *const value = assignment + length + 1;
    const char *const level = strcasecmp(value, "on") == 0    ? "1"
                              : strcasecmp(value, "off") == 0 ? "0"
                                                              : NULL;
    if (!send_command(session, name, value) ||
        (session->status == STATUS_BAD_VALUE && level && !send_command(session, name, level)))
        return false;
    const bool is_users_fault =
        session->status == STATUS_BAD_VALUE || session->status == STATUS_UNKNOWN_NAME;
    return session->status == STATUS_DONE ||
           FAIL(&call->error, is_users_fault ? STATUS_PROJECT : STATUS_BOARD,
                "%s was not set: %.*s", name, (int)strcspn(session->body, "\n"), session->body);
}

bool web_write_values(Invocation *call, const Strings *assignments) {
    WebSession session;
    if (!web_session_open(&session, call))
        return false;
    EACH (const char *const, assignment, *assignments)
        if (!write_value(&session, *assignment))
            return false;
    return true;
}
