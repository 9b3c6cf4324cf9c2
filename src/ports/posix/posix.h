// The firmware of the emulator and of Linux boards: one libevent loop around the runtime core.
//
// A callback calls pace_catch_up before it tells the machine of an event, so that the event has the
// right time. That runs the program, so the hooks of the HAL never free what a callback may hold.
#ifndef DSC_PORTS_POSIX_POSIX_H
#define DSC_PORTS_POSIX_POSIX_H

#include "dsc/calendar.h"
#include "dsc/device.h"
#include "dsc/emulation.h"
#include "dsc/host.h"
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/event.h>

enum { SERIAL_LOG_SIZE = 256 };

typedef struct TcpServer TcpServer;
typedef struct Client Client;
typedef struct Network Network;
typedef struct Pinger Pinger;
typedef struct Mailer Mailer;
typedef struct RemoteIo RemoteIo;

typedef struct {
    uint8_t port, byte;
    bool is_sent;
} SerialNote;

typedef struct {
    struct bufferevent *line; // NULL if nothing is attached.
    uint64_t byte_us;         // 0 for a real device, whose bytes have already taken their time.
    uint64_t arrival;         // Of the first byte that is waiting, on the machine's clock.
} SerialWire;

typedef struct {
    Arena *arena;
    char *const *arguments;
    struct event_base *events;
    FirmwareExit exit;
    bool is_ending;

    Machine machine;
    Hal hal;
    FlashFile flash;
    Store store;
    Site site;
    LinkServer link;
    Device device;
    DebugInfo debug;
    Retained *retained;

    uint64_t epoch; // The host's monotonic time when the machine's was zero.
    uint64_t noted_at;
    int64_t clock_offset_us;
    struct event *alarm;

    UsbLine usb;
    struct event *usb_reader;
    SerialWire wires[SERIAL_PORTS];
    SerialNote serial_log[SERIAL_LOG_SIZE];
    uint32_t serial_logged;
    int trace;
    uint64_t trace_start;
    bool shows_console;

    TcpServer *tcp;
    Client *client;
    Network *network;
    Pinger *pinger;
    Mailer *mailer;
    RemoteIo *io;
} Posix;

static inline struct timeval interval_of(uint64_t us) {
    return (struct timeval){(time_t)(us / US_PER_SECOND), (suseconds_t)(us % US_PER_SECOND)};
}

// support.c
// The value of a `key=value` from the bootloader, or NULL. Keys may repeat, and `skipped` counts
// those.
const char *boot_argument(const Posix *board, const char *key, size_t skipped);
int64_t boot_number(const Posix *board, const char *key, int64_t fallback);
// For what can fail only when memory or descriptors have run out.
void require(bool succeeded);
void *required(void *made) __attribute__((returns_nonnull));
struct event *watch_descriptor(Posix *board, int descriptor, event_callback_fn callback,
                               void *context);
void repeat_every(Posix *board, uint64_t us, event_callback_fn callback, void *context);
void end_firmware(Posix *board, FirmwareExit exit);
// The socket that the bootloader lent under `key`, else one on the program's port, or -1.
int service_socket(Posix *board, const char *key, BindingKey setting, uint16_t default_port,
                   bool is_wanted);

// pace.c
void pace_catch_up(Posix *board);
// Runs the board until it ends.
void pace_run(Posix *board);

// world.c: ports, console, faults and chance.
void world_install(Posix *board);
void world_restore_inputs(Posix *board);
void world_set_input(Posix *board, uint32_t port, bool active);
void world_set_analog(Posix *board, uint32_t port, int32_t value);
// Ends the trace of this boot with every port at rest.
void world_finish(Posix *board);

// usb_port.c
void usb_port_start(Posix *board);
bool usb_port_is_attached(const Posix *board);

// serial.c
void serial_install(Posix *board);
// Hands over the bytes whose time has come, and returns when the next is due, or NEVER.
uint64_t serial_deliver(Posix *board);

// network.c: what the program may reach. An endpoint whose address is 0 stands for failure.
typedef void Located(Posix *board, Ticket ticket, void *context, Endpoint endpoint);

void network_install(Posix *board);
// Calls back later, exactly once, unless it returns false. Port 0 matches any route for the host.
bool network_locate(Posix *board, const HostPort *place, Ticket ticket, void *context,
                    Located *located);

// Each in the file of its name.
void client_install(Posix *board);
void ping_install(Posix *board);
void mail_install(Posix *board);
bool mail_is_in_flight(const Posix *board);
void tcp_server_start(Posix *board);
void web_server_start(Posix *board);
void panel_start(Posix *board);

// remote_io.c. Each does nothing without --io.
void remote_io_start(Posix *board);
void remote_io_output(Posix *board, uint32_t port, bool on);
void remote_io_finish(Posix *board);

#endif
