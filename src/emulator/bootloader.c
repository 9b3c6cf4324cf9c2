// The life of the board: boot what is stored, roll back what fails, and otherwise await an upload.
#include "emulator/bootloader.h"
#include "dsc/os/console.h"
#include "os/posix/descriptors.h"
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <unistd.h>

enum { REOPEN_MS = 250, CRASH_LIMIT = 3, STEADY_US = 60000000 };
enum { VISITOR_LIMIT = 8 };
enum {
    WATCH_USB = SERVICE_COUNT,
    WATCH_SIGNALS,
    WATCH_VISITORS,
    WATCH_COUNT = WATCH_VISITORS + VISITOR_LIMIT
};

// What the bootloader waits on. The visitors are web clients whose requests have yet to come.
typedef struct {
    struct pollfd watched[WATCH_COUNT];
    unsigned arrivals;
} Waiting;

static void dismiss(struct pollfd *visitor) {
    if (visitor->fd >= 0)
        close(visitor->fd);
    *visitor = (struct pollfd){.fd = -1, .events = POLLIN};
}

// A newcomer takes the place of the visitor who came longest ago.
static void admit(Waiting *waiting, Service service) {
    struct pollfd client = {
        .fd = accept4(waiting->watched[service].fd, NULL, NULL, SOCK_CLOEXEC | SOCK_NONBLOCK),
        .events = POLLIN};
    if (client.fd < 0 || service == SERVICE_TCP) {
        dismiss(&client);
        return;
    }
    struct pollfd *const place =
        &waiting->watched[WATCH_VISITORS + waiting->arrivals++ % VISITOR_LIMIT];
    dismiss(place);
    *place = client;
}

// Closing with the request unread would reset the connection and lose the reply.
static void turn_away(struct pollfd *visitor) {
    static const char reply[] =
        "HTTP/1.0 503 Service Unavailable\r\nContent-Type: text/plain\r\n\r\n" NO_PROGRAM_TEXT;
    char request[4096];
    if (read(visitor->fd, request, sizeof request) > 0)
        descriptor_write(visitor->fd, bytes_of(reply));
    dismiss(visitor);
}

// Returns false if the board is to be switched off.
static bool serve_once(Emulator *emulator, LinkServer *server, Waiting *waiting) {
    struct pollfd *const watched = waiting->watched;
    uint8_t input[4096];
    const int timeout_ms = usb_reopen(&emulator->usb) ? -1 : REOPEN_MS;
    watched[WATCH_USB].fd = emulator->usb.descriptor;
    if (poll(watched, WATCH_COUNT, timeout_ms) <= 0)
        return true;
    for (size_t i = WATCH_VISITORS; i < WATCH_COUNT; i++)
        if (watched[i].revents)
            turn_away(&watched[i]);
    for (Service service = 0; service < SERVICE_COUNT; service++)
        if (watched[service].revents)
            admit(waiting, service);
    link_server_receive(server, (Bytes){input, usb_read(&emulator->usb, input, sizeof input)});
    const int arrived = emulator_await_signal(emulator, 0);
    return !arrived || arrived == SIGCHLD;
}

static Ending serve(Emulator *emulator, LinkServer *server) {
    Waiting waiting = {0};
    bool goes_on = true;
    for (size_t i = 0; i < WATCH_COUNT; i++)
        waiting.watched[i] = (struct pollfd){.fd = i < SERVICE_COUNT ? emulator->listeners[i] : -1,
                                             .events = POLLIN};
    waiting.watched[WATCH_SIGNALS].fd = emulator->signals;
    while (goes_on && !server->wants_reset)
        goes_on = serve_once(emulator, server, &waiting);
    for (size_t i = WATCH_VISITORS; i < WATCH_COUNT; i++)
        dismiss(&waiting.watched[i]);
    return goes_on ? ENDED_BY_RESET : ENDED_BY_SIGNAL;
}

static Ending await_upload(Emulator *emulator, Store *store, bool is_damaged) {
    LinkServer server = boot_await_upload(emulator, store, is_damaged);
    server.context = &emulator->usb;
    server.send = usb_send;
    server.hello.http_port = socket_port(emulator->listeners[SERVICE_HTTP]);
    server.hello.tcp_port = socket_port(emulator->listeners[SERVICE_TCP]);
    return serve(emulator, &server);
}

// Firmware that crashes is started again, as by a watchdog, unless it keeps doing so.
static Ending boot(Emulator *emulator, Store *store, unsigned *crashes) {
    const uint64_t started = os_monotonic_us();
    const Ending ending = launch_firmware(emulator, store);
    if (ending == ENDED_BY_SIGNAL)
        return ending;
    if (store->state == BOOT_TRIED)
        say(ROLLING_BACK_TEXT);
    if (!store_is_confirmed(store))
        return ENDED_BY_RESET;
    *crashes =
        ending != ENDED_BY_CRASH || os_monotonic_us() - started > STEADY_US ? 0 : *crashes + 1;
    return ending == ENDED_BY_REFUSAL || *crashes >= CRASH_LIMIT
               ? await_upload(emulator, store, store_find_damage(store))
               : ending;
}

bool emulator_run(Emulator *emulator, Error *error) {
    bool holds_reset = emulator->options.holds_reset;
    unsigned crashes = 0;
    for (Ending ending = ENDED_BY_RESET; ending != ENDED_BY_SIGNAL; holds_reset = false) {
        Store store;
        if (!boot_open_store(emulator, &store, holds_reset, error))
            return false;
        const bool is_damaged = store_find_damage(&store);
        const bool can_run = !holds_reset && !is_damaged && store.active.parts[PART_FIRMWARE].size;
        if (can_run)
            ending = boot(emulator, &store, &crashes);
        else if (store_is_confirmed(&store))
            ending = await_upload(emulator, &store, is_damaged);
    }
    return true;
}
