// Reads and writes variables through the website of firmware from the first release. That firmware
// gives no types or sizes and takes one command at a time, so a value that it has narrowed or cut
// is found only by reading it back.
#include "dsc/characters.h"
#include "dsc/symbols/settings.h"
#include "uploader/web_remote.h"
#include <stdlib.h>

enum { LAST_CHARACTER = 0x10FFFF };

// The firmware writes every special character as a numeric reference.
static const char *read_content(Arena *arena, const char *at) {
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
    return buffer_text(&text);
}

// `line` is <Name>, <Name type="text"> or <Name type="list">, and then the value.
static Exposed read_value(Arena *arena, const char *line) {
    const size_t length = strcspn(line + 1, " >");
    const Bytes rest = bytes_of(line + 1 + length);
    const char *const text =
        read_content(arena, (const char *)rest.data + MIN(bytes_find(rest, '>') + 1, rest.size));
    Exposed value = {
        {arena_copy(arena, line + 1, length), HOME_RAM, VALUE_INT32, 0, 1, {RAM_LIMIT}},
        .is_readable = true};
    GivenValue numbers;
    Error is_text;
    if (bytes_start_with(rest, " type=\"text\"") ||
        !value_parse(arena, &value.variable, text, &numbers, &is_text)) {
        value.variable.type = VALUE_STRING;
        value.variable.dimensions[0] = STRING_LIMIT;
        value.bytes = bytes_of(text);
        return value;
    }
    value.bytes = numbers.bytes;
    value.variable.rank = bytes_start_with(rest, " type=\"list\"");
    value.variable.dimensions[0] = (uint32_t)numbers.bytes.size / 4;
    return value;
}

static bool read_values(WebRemote *web, Error *error) {
    const WebSession *const session = &web->session;
    web->exposed.count = web->remote.readable.count = 0;
    if (!web_session_get(&web->session, "/_values.xml", error))
        return false;
    if (session->status != REPLY_DONE || !bytes_start_with(bytes_of(session->body), "<response>"))
        return FAIL(error, STATUS_BOARD,
                    "%s:%u is not a board with dsc's firmware and a running program (HTTP status "
                    "%d); --url takes the address of the board's website",
                    session->address.host, session->address.port, session->status);
    for (const char *line = strstr(session->body, "\n<"); line && line[2] != '/';
         line = strstr(line + 1, "\n<"))
        web_remote_add(web, read_value(web->remote.arena, line + 1));
    return true;
}

// A name that cannot be read may still be written, and its value is sent as it was given.
static bool find_in_old(Remote *remote, const char *name, bool writes, VariableInfo *found,
                        Error *error) {
    if (!writes)
        return web_remote_find(remote, name, false, found, error);
    for (const char *at = name; *at; at++)
        if (!is_name_character(*at))
            return FAIL(error, STATUS_USAGE,
                        "this board's firmware takes only a plain NAME=VALUE through its website; "
                        "upload again to update it, or set %s with --port",
                        name);
    const Exposed *const known = web_remote_named((WebRemote *)remote, name);
    *found = known ? known->variable
                   : (VariableInfo){name, HOME_RAM, VALUE_STRING, 0, 1, {STRING_LIMIT}};
    return true;
}

static bool send_change(WebSession *session, const Change *change, Error *error) {
    Buffer target = {.arena = session->arena};
    buffer_format(&target, "/dscript.cgi?%s=", change->variable.name);
    add_command_value(change, &target);
    if (!web_session_get(session, buffer_text(&target), error))
        return false;
    const bool is_on = compare_any_case(change->text, "on") == 0;
    if (session->status != REPLY_BAD_VALUE ||
        (!is_on && compare_any_case(change->text, "off") != 0))
        return true;
    return send_change(session, &(Change){change->variable, is_on ? "1" : "0", change->bytes},
                       error);
}

// The program may change a value at once, so a difference counts only if a variable that is too
// small explains it.
static bool was_cut(const Change *change, Bytes stored) {
    if (change->variable.type == VALUE_STRING)
        return stored.size && stored.size < strlen(change->text) &&
               memcmp(stored.data, change->text, stored.size) == 0;
    for (size_t at = 0; at < MIN(stored.size, change->bytes.size); at += 4) {
        const int32_t given = get_signed(change->bytes.data + at, 4);
        const int32_t found = get_signed(stored.data + at, 4);
        if (found != given && ((found == sign_extend((uint32_t)given, 1) && given >> 8) ||
                               (found == sign_extend((uint32_t)given, 2) && given >> 16)))
            return true;
    }
    return false;
}

static bool write_to_old(Remote *remote, const Changes *changes, Error *error) {
    WebRemote *const web = (WebRemote *)remote;
    EACH (const Change, change, *changes) {
        if (!send_change(&web->session, change, error))
            return false;
        if (web->session.status != REPLY_DONE)
            return fail_as_replied(
                &web->session,
                arena_format(remote->arena, "%s was not set%s", change->variable.name,
                             change == changes->items ? "" : ", though those before it were"),
                error);
    }
    PUSH(remote->arena, remote->warnings,
         "this board's firmware cannot check that values fit; upload again to update it");
    Error unread; // Reading back may fail, since a change may be a new password or a restart.
    if (!read_values(web, &unread))
        return true;
    EACH (const Change, change, *changes) {
        const Exposed *const now = web_remote_named(web, change->variable.name);
        if (now && was_cut(change, now->bytes))
            return FAIL(error, STATUS_PROJECT, "%s cannot hold \"%s\", and now has only part of it",
                        change->variable.name, change->text);
    }
    return true;
}

bool open_old_web_remote(WebRemote *web, Error *error) {
    web->remote.find = find_in_old;
    web->remote.write = write_to_old;
    return read_values(web, error);
}
