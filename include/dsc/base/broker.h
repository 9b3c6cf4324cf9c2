// The MQTT broker that --mqtt names, as dsc and the native firmware both read it.
#ifndef DSC_BASE_BROKER_H
#define DSC_BASE_BROKER_H

#include "dsc/base/addresses.h"
#include "dsc/base/error.h"

// Firmware that can reach a broker holds this name, which is how a bootloader tells.
#define BROKER_LIBRARY "libmosquitto.so.1"

typedef struct {
    HostPort server;
    bool uses_tls;
    const char *user, *password; // Either may be NULL.
    const char *authority;       // A file of certificates to trust, or NULL for the computer's.
} Broker;

// Reads mqtt[s]://[USER@]HOST[:PORT]. Its errors never quote a password.
bool broker_parse(Arena *arena, const char *text, Broker *broker, Error *error);
// Takes the password from the contents of the file `path`, which must be one line.
bool broker_take_password(Arena *arena, const char *path, Bytes contents, Broker *broker,
                          Error *error);

#endif
