// The functions of libmosquitto, which is loaded only for --mqtt. Firmware is uploaded to boards
// that may not have the library, and it must still start there.
#ifndef DSC_PORTS_POSIX_MQTT_LIBRARY_H
#define DSC_PORTS_POSIX_MQTT_LIBRARY_H

#include "dsc/base/error.h"
#include <mosquitto.h>

// clang-format off
#define MOSQUITTO_FUNCTIONS(X) \
    X(lib_init) X(new) X(destroy) X(connect) X(loop) X(want_write) X(publish) X(subscribe) \
    X(will_set) X(username_pw_set) X(tls_set) X(int_option) X(strerror) X(connack_string) \
    X(connect_callback_set) X(subscribe_callback_set) X(message_callback_set) X(log_callback_set)
// clang-format on

typedef struct {
#define X(name) __typeof__(mosquitto_##name) *(name);
    MOSQUITTO_FUNCTIONS(X)
#undef X
} MosquittoLibrary;

bool mqtt_library_load(MosquittoLibrary *library, Error *error);

#endif
