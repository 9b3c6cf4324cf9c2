// Boot arguments, and the small things that every service needs.
#include "dsc/os/console.h"
#include "ports/hosted/hosted.h"
#include <stdlib.h>

enum { FIRST_FREE_PORT = 1024, PORT_SHIFT = 8000 };

const char *boot_argument(const Hosted *board, const char *key, size_t skipped) {
    const size_t length = strlen(key);
    for (const char *const *argument = board->arguments; *argument; argument++)
        if (strncmp(*argument, key, length) == 0 && (*argument)[length] == '=' && skipped-- == 0)
            return *argument + length + 1;
    return NULL;
}

int64_t boot_number(const Hosted *board, const char *key, int64_t fallback) {
    const char *const text = boot_argument(board, key, 0);
    return text ? strtoll(text, NULL, 10) : fallback;
}

static _Noreturn void give_up(void) {
    say("the firmware has run out of memory or file descriptors");
    platform_abort();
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

void end_firmware(Hosted *board, FirmwareExit exit) {
    if (!board->is_ending || exit == FIRMWARE_STOPPED)
        board->exit = exit;
    board->is_ending = true;
    platform_interrupt(board);
}

void throttle_input(Channel *channel, size_t limit) {
    channel_set_reading(channel, channel_unread(channel) < limit);
}

uint32_t listening_address(const Hosted *board) {
    const char *const bind = boot_argument(board, "bind", 0);
    uint32_t address = 0;
    return bind && address_parse(bind, &address) ? address : LOOPBACK;
}

// A port that only root may use, such as 80, moves up to 8080; one that is taken, to any free one.
int service_socket(Hosted *board, const char *key, BindingKey setting, uint16_t default_port,
                   bool is_wanted) {
    const int lent = (int)boot_number(board, key, -1);
    if (lent >= 0 || !is_wanted)
        return lent;
    const uint16_t declared = (uint16_t)machine_setting_number(&board->machine, setting);
    const Endpoint endpoint = {listening_address(board), declared ? declared : default_port};
    const char *cause = NULL;
    const char *later_cause = NULL;
    int handle = listening_open(board, endpoint, &cause);
    if (handle >= 0)
        return handle;
    if (endpoint.port < FIRST_FREE_PORT)
        handle = listening_open(board, (Endpoint){endpoint.address, endpoint.port + PORT_SHIFT},
                                &later_cause);
    if (handle < 0)
        handle = listening_open(board, (Endpoint){endpoint.address, 0}, &later_cause);
    say("cannot listen on port %u (%s)%s; choose a port with --%s", endpoint.port, cause,
        handle < 0 ? "" : ", so another is used", key);
    return handle;
}
