// Reads the address of an MQTT broker, and its password.
#include "dsc/base/broker.h"

enum { PLAIN_PORT = 1883, TLS_PORT = 8883 };

static const char *after_prefix(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

bool broker_parse(Arena *arena, const char *text, Broker *broker, Error *error) {
    const char *const secure = after_prefix(text, "mqtts://");
    const char *const rest = secure ? secure : after_prefix(text, "mqtt://");
    const char *const at = rest ? strrchr(rest, '@') : NULL;
    *broker = (Broker){.uses_tls = secure != NULL,
                       .user = at ? arena_copy(arena, rest, (size_t)(at - rest)) : NULL};
    if (broker->user && strchr(broker->user, ':'))
        return FAIL(error, STATUS_USAGE,
                    "--mqtt takes no password, since every user of this computer can read a "
                    "command line; put it in a file, and name that with --mqtt-password-file");
    return (rest && at != rest &&
            host_port_parse(bytes_of(at ? at + 1 : rest), secure ? TLS_PORT : PLAIN_PORT,
                            &broker->server)) ||
           FAIL(error, STATUS_USAGE,
                "--mqtt takes mqtt://[USER@]HOST[:PORT], or the same with mqtts://");
}

bool broker_take_password(Arena *arena, const char *path, Bytes contents, Broker *broker,
                          Error *error) {
    Bytes line = contents;
    while (line.size && (line.data[line.size - 1] == '\n' || line.data[line.size - 1] == '\r'))
        line.size--;
    if (!line.size || line.size > UINT16_MAX || bytes_find(line, '\n') < line.size ||
        bytes_find(line, 0) < line.size)
        return FAIL(error, STATUS_USAGE, "%s must hold the broker's password, as one line of text",
                    path);
    broker->password = arena_copy(arena, line.data, line.size);
    return true;
}
