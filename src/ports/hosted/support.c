// Boot arguments, and the small things that every service needs.
#include "ports/posix/posix.h"
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum { FIRST_FREE_PORT = 1024, PORT_SHIFT = 8000 };

const char *boot_argument(const Posix *board, const char *key, size_t skipped) {
    const size_t length = strlen(key);
    for (char *const *argument = board->arguments; *argument; argument++)
        if (strncmp(*argument, key, length) == 0 && (*argument)[length] == '=' && skipped-- == 0)
            return *argument + length + 1;
    return NULL;
}

int64_t boot_number(const Posix *board, const char *key, int64_t fallback) {
    const char *const text = boot_argument(board, key, 0);
    return text ? strtoll(text, NULL, 10) : fallback;
}

static _Noreturn void give_up(void) {
    say("the firmware has run out of memory or file descriptors");
    _exit(EXIT_FAILURE);
}

void require(bool succeeded) {
    if (!succeeded)
        give_up();
}

void *required(void *made) {
    if (!made)
        give_up();
    return made;
}

struct event *watch_descriptor(Posix *board, int descriptor, event_callback_fn callback,
                               void *context) {
    struct event *const event =
        required(event_new(board->events, descriptor, EV_READ | EV_PERSIST, callback, context));
    require(event_add(event, NULL) == 0);
    return event;
}

void repeat_every(Posix *board, uint64_t us, event_callback_fn callback, void *context) {
    const struct timeval period = interval_of(us);
    require(event_add(required(event_new(board->events, -1, EV_PERSIST, callback, context)),
                      &period) == 0);
}

void end_firmware(Posix *board, FirmwareExit exit) {
    if (!board->is_ending || exit == FIRMWARE_STOPPED)
        board->exit = exit;
    board->is_ending = true;
    event_base_loopbreak(board->events);
}

// A port that only root may use, such as 80, moves up to 8080; one that is taken, to any free one.
int service_socket(Posix *board, const char *key, BindingKey setting, uint16_t default_port,
                   bool is_wanted) {
    const int lent = (int)boot_number(board, key, -1);
    if (lent >= 0 || !is_wanted)
        return lent;
    const uint16_t declared = (uint16_t)machine_setting_number(&board->machine, setting);
    Endpoint endpoint = {LOOPBACK, declared ? declared : default_port};
    const char *const bind = boot_argument(board, "bind", 0);
    if (bind)
        address_parse(bind, &endpoint.address);
    int descriptor = endpoint_listen(endpoint);
    if (descriptor >= 0)
        return descriptor;
    const int cause = errno;
    if (endpoint.port < FIRST_FREE_PORT)
        descriptor = endpoint_listen((Endpoint){endpoint.address, endpoint.port + PORT_SHIFT});
    if (descriptor < 0)
        descriptor = endpoint_listen((Endpoint){endpoint.address, 0});
    say("cannot listen on port %u (%s)%s; choose a port with --%s", endpoint.port, strerror(cause),
        descriptor < 0 ? "" : ", so another is used", key);
    return descriptor;
}
