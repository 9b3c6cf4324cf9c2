// The life of the board: boot what is stored, roll back what fails, and otherwise await an upload.
#include "emulator/bootloader.h"
#include "dsc/device.h"
#include "dsc/host.h"
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

enum { REOPEN_MS = 250, CRASH_LIMIT = 3, STEADY_US = 60000000 };
enum { WATCH_USB = SERVICE_COUNT, WATCH_SIGNALS, WATCH_COUNT };

static void turn_away(int listener, Service service) {
    static const char reply[] =
        "HTTP/1.0 503 Service Unavailable\r\nContent-Type: text/plain\r\n\r\n"
        "The board runs no program yet. Send one with `dsc upload`.\n";
    char request[4096];
    const int client = accept4(listener, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK);
    if (client < 0)
        return;
    // Closing with the request unread would reset the connection and lose the reply.
    if (service != SERVICE_TCP &&
        poll(&(struct pollfd){.fd = client, .events = POLLIN}, 1, 50) > 0 &&
        read(client, request, sizeof request) > 0)
        descriptor_write(client, bytes_of(reply));
    close(client);
}

// Returns false if the board is to be switched off.
static bool serve_once(Emulator *emulator, LinkServer *server) {
    struct pollfd watched[WATCH_COUNT];
    uint8_t input[4096];
    const int timeout_ms = usb_reopen(&emulator->usb) ? -1 : REOPEN_MS;
    for (size_t i = 0; i < WATCH_COUNT; i++)
        watched[i] = (struct pollfd){.fd = i == WATCH_USB       ? emulator->usb.descriptor
                                           : i == WATCH_SIGNALS ? emulator->signals
                                                                : emulator->listeners[i],
                                     .events = POLLIN};
    if (poll(watched, WATCH_COUNT, timeout_ms) <= 0)
        return true;
    for (Service service = 0; service < SERVICE_COUNT; service++)
        if (watched[service].revents)
            turn_away(watched[service].fd, service);
    link_server_receive(server, (Bytes){input, usb_read(&emulator->usb, input, sizeof input)});
    const int arrived = emulator_await_signal(emulator, 0);
    return !arrived || arrived == SIGCHLD;
}

static Ending await_upload(Emulator *emulator, Store *store, bool is_damaged) {
    LinkServer server = {.store = store,
                         .hello = posix_hello(emulator->board, emulator->mac),
                         .context = &emulator->usb,
                         .send = usb_send};
    server.hello.flags = is_damaged ? HELLO_DAMAGED : 0;
    server.hello.http_port = socket_port(emulator->listeners[SERVICE_HTTP]);
    server.hello.tcp_port = socket_port(emulator->listeners[SERVICE_TCP]);
    if (is_damaged)
        say("the flash in %s is damaged, so the program was not started; upload it again",
            emulator->options.state);
    while (!server.wants_reset)
        if (!serve_once(emulator, &server))
            return ENDED_BY_SIGNAL;
    return ENDED_BY_RESET;
}

// Firmware that crashes is started again, as by a watchdog, unless it keeps doing so.
static Ending boot(Emulator *emulator, Store *store, unsigned *crashes) {
    const uint64_t started = host_monotonic_us();
    const Ending ending = launch_firmware(emulator, store);
    if (ending == ENDED_BY_SIGNAL)
        return ending;
    if (store->state == BOOT_TRIED)
        say("the new version failed to start, so the board rolls back");
    if (!store_is_confirmed(store))
        return ENDED_BY_RESET;
    *crashes =
        ending != ENDED_BY_CRASH || host_monotonic_us() - started > STEADY_US ? 0 : *crashes + 1;
    return ending == ENDED_BY_REFUSAL || *crashes >= CRASH_LIMIT
               ? await_upload(emulator, store, store_find_damage(store))
               : ending;
}

bool emulator_run(Emulator *emulator, Error *error) {
    bool holds_reset = emulator->options.holds_reset;
    unsigned crashes = 0;
    for (Ending ending = ENDED_BY_RESET; ending != ENDED_BY_SIGNAL; holds_reset = false) {
        Store store;
        store_open(&store, &emulator->flash.flash);
        if (!(holds_reset ? store_abandon_trial(&store) : store_begin_boot(&store)))
            return FAIL(error, STATUS_BOARD,
                        "cannot write to the flash in %s: check that the disk is not full",
                        emulator->options.state);
        const bool is_damaged = store_find_damage(&store);
        const bool can_run = !holds_reset && !is_damaged && store.active.parts[PART_FIRMWARE].size;
        if (can_run)
            ending = boot(emulator, &store, &crashes);
        else if (store_is_confirmed(&store))
            ending = await_upload(emulator, &store, is_damaged);
    }
    return true;
}
