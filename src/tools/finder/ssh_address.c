// Reads ssh://[USER@]HOST[:PORT]. ssh may put the names into a shell command of its configuration,
// so they are held to characters that mean nothing to a shell, and never start like an option.
#include "dsc/characters.h"
#include "tools/finder/ssh.h"
#include <stdlib.h>

bool port_is_remote(const char *path) {
    return bytes_start_with(bytes_of(path), SSH_SCHEME);
}

static bool is_plain(const char *name, const char *punctuation) {
    for (const char *at = name; *at; at++)
        if (!is_alphanumeric(*at) && !is_one_of(*at, punctuation))
            return false;
    return *name && *name != '-';
}

static bool is_port_number(const char *text) {
    const unsigned long number = strtoul(text, NULL, 10);
    return !text[strspn(text, "0123456789")] && number >= 1 && number <= UINT16_MAX;
}

// Returns what is wrong, or NULL. An IPv6 address stands in brackets, and may have a %ZONE.
static const char *take_apart(Arena *arena, const char *rest, SshAddress *address) {
    const char *const at_sign = strchr(rest, '@');
    if (at_sign) {
        address->user = arena_copy(arena, rest, (size_t)(at_sign - rest));
        rest = at_sign + 1;
    }
    const bool is_bracketed = *rest == '[' && strchr(rest, ']');
    const size_t length = strcspn(rest + is_bracketed, is_bracketed ? "]" : ":");
    address->host = arena_copy(arena, rest + is_bracketed, length);
    rest += length + (is_bracketed ? 2 : 0);
    address->port = *rest ? rest + 1 : NULL;
    if (address->user && !is_plain(address->user, "._-"))
        return "a user's name has only letters, digits, dots, hyphens and underscores, and no "
               "hyphen first";
    if (!is_plain(address->host, is_bracketed ? ":.%_-" : "._-"))
        return "a host's name has only letters, digits, dots, hyphens and underscores, and no "
               "hyphen first";
    if (*rest && (*rest != ':' || !is_port_number(address->port)))
        return "only a colon and a number from 1 to 65535 may follow the host";
    return NULL;
}

bool ssh_address_parse(Arena *arena, const char *url, SshAddress *address, Error *error) {
    *address = (SshAddress){0};
    const char *const mistake = take_apart(arena, url + strlen(SSH_SCHEME), address);
    return !mistake || FAIL(error, STATUS_USAGE,
                            "\"%s\" is not of the form ssh://[USER@]HOST[:PORT]: %s", url, mistake);
}

bool port_check_name(Arena *arena, const char *path, Error *error) {
    return !port_is_remote(path) || ssh_address_parse(arena, path, &(SshAddress){0}, error);
}
