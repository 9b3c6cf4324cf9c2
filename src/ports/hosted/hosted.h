// A board that a computer hosts: the runtime core, and the servers and clients around it. It is the
// same in the native firmware and in WebAssembly, and platform.h lists what those two supply.
//
// A callback calls pace_catch_up before it tells the machine of an event, so that the event has the
// right time. That runs the program, so the hooks of the HAL never free what a callback may hold.
#ifndef DSC_PORTS_HOSTED_HOSTED_H
#define DSC_PORTS_HOSTED_HOSTED_H

#include "dsc/calendar.h"
#include "dsc/device.h"
#include "dsc/emulator/emulation.h"
#include "dsc/symbols/symbols.h"
#include "ports/hosted/activity.h"
#include "ports/hosted/platform.h"

enum { SERIAL_LOG_SIZE = 256, SERIAL_TYPED_LIMIT = 1024 };

typedef struct TcpServer TcpServer;
typedef struct Client Client;
typedef struct Connections Connections;
typedef struct Udp Udp;
typedef struct Network Network;
typedef struct Mailer Mailer;
typedef struct RemoteIo RemoteIo;

typedef struct {
    uint8_t port, byte;
    bool is_sent;
} SerialNote;

// Bytes from the front panel that are still on their way to the program.
typedef struct {
    uint8_t bytes[SERIAL_TYPED_LIMIT];
    size_t count;
    uint64_t arrival; // Of the first, on the machine's clock.
} TypedBytes;

typedef struct {
    TypedBytes typed;
    Channel *line; // NULL if nothing is attached.
    uint64_t byte_us;
    uint64_t arrival; // Of the first byte that is waiting, on the machine's clock.
    uint32_t errors_at_boot[SERIAL_ERROR_KINDS]; // The driver's counts.
    uint32_t lost_input;                         // The bytes that found the FIFO full.
    bool has_gone, has_lost_output, has_been_refused;
} SerialWire;

struct Hosted {
    Arena *arena;
    const char *const *arguments; // The `key=value` list of runtime-spec/posix-boot.md.
    Platform *platform;
    FirmwareExit exit;
    bool is_ending;

    Machine machine;
    Hal hal;
    Store store;
    Site site;
    LinkServer link;
    Device device;
    DebugInfo debug;
    Retained *retained;
    const Flash *log_flash;

    // These three are on the host's monotonic clock.
    uint64_t epoch; // When the machine's time was zero.
    uint64_t booted_at;
    uint64_t noted_at; // Up to when the link has been told of passing time.
    int64_t clock_offset_us;

    SerialWire wires[SERIAL_PORTS];
    SerialNote serial_log[SERIAL_LOG_SIZE];
    uint32_t serial_logged;
    int trace;
    uint64_t trace_start;
    bool shows_console;
    ActivityLog activity;
    Log synced_log; // As it was when it was last made durable.

    TcpServer *tcp;
    Client *client;
    Connections *connections;
    Udp *udp;
    Network *network;
    Mailer *mailer;
    RemoteIo *io;
    // Does for inputs on GPIO lines what serial_deliver does for bytes. NULL if there are none.
    uint64_t (*deliver_edges)(Hosted *board);
};

// boot.c, in the order of use. The caller has set `arena`, `arguments`, `platform`, `retained`
// and, if there is one, `log_flash`.
// The first fails if the arguments do not describe a board.
bool hosted_assemble(Hosted *board, const Board *model, const Flash *flash);
// Starts the stored program and its servers, or says why it cannot.
bool hosted_boot(Hosted *board);
// Follows a boot that succeeded. It saves the settings, and leaves the outputs as `exit` asks.
void hosted_shut_down(Hosted *board);
// Gives up what is still under way, for a platform whose process outlives the board.
void hosted_release(Hosted *board);

// support.c
// The value of a `key=value` from the bootloader, or NULL. A key may come several times, and the
// first `skipped` of them are passed over.
const char *boot_argument(const Hosted *board, const char *key, size_t skipped);
int64_t boot_number(const Hosted *board, const char *key, int64_t fallback);
// For what can fail only when memory or descriptors have run out.
void require(bool succeeded);
void *required(void *made) __attribute__((returns_nonnull));
void end_firmware(Hosted *board, FirmwareExit exit);
// Reads from a channel only while fewer than `limit` bytes wait. Call it whenever that count
// changes.
void throttle_input(Channel *channel, size_t limit);
// Where the program's servers listen: the address of --bind, or else loopback.
uint32_t listening_address(const Hosted *board);
// The socket that the bootloader lent under `key`, else one on the program's port, or -1.
int service_socket(Hosted *board, const char *key, BindingKey setting, uint16_t default_port,
                   bool is_wanted);

// pace.c
void pace_start(Hosted *board);
// Runs the program up to the present moment.
void pace_catch_up(Hosted *board);
// Until the board is ending, its event loop calls the first, waits for an event but no longer than
// the microseconds that it returned, and calls the second.
uint64_t pace_before_wait(Hosted *board);
void pace_after_wait(Hosted *board);

// world.c: ports, console, faults and random numbers.
void world_install(Hosted *board);
void world_restore_inputs(Hosted *board);
void world_set_input(Hosted *board, uint32_t port, bool active);
void world_set_analog(Hosted *board, uint32_t port, int32_t value);
bool world_has_usb_cable(const Hosted *board);
// Ends the trace of this boot with every port at rest.
void world_finish(Hosted *board);

// log.c. Neither does anything without `log_flash`.
void log_install(Hosted *board);
void log_sync(Hosted *board);

// serial.c
void serial_install(Hosted *board);
// Hands over the bytes whose time has come, and returns when the next is due, or NEVER.
uint64_t serial_deliver(Hosted *board);
// Whether the program has declared the port, which counts from 0 here.
bool serial_can_receive(const Hosted *board, uint32_t port);
// Has the bytes arrive at the baud rate, as if a device had sent them. It takes all or none.
bool serial_type(Hosted *board, uint32_t port, Bytes bytes, Error *error);

// network.c: what the program may reach.
typedef struct {
    Endpoint endpoint;
    const char *failure; // NULL if the place was found and may be used. Else the address is 0.
    bool is_blocked;     // That failure has already been said on stderr.
} Location;

typedef void Located(Hosted *board, Ticket ticket, void *context, Location location);

void network_install(Hosted *board);
// Whether --allow-net was given.
bool network_is_open(const Hosted *board);
// Fails, and logs that the `thing` failed, unless the request's host could be a name or an address.
bool network_name_place(Hosted *board, const char *thing, const ClientRequest *request,
                        HostPort *place);
// Calls back later, exactly once, unless it logs why it cannot and returns false. Port 0 matches
// any route for the host.
bool network_locate(Hosted *board, const HostPort *place, Ticket ticket, void *context,
                    Located *located);

typedef struct {
    Endpoint own[2]; // The program's, as far as it may use them.
    size_t count;
    bool uses_system; // It has none, and may use the computer's.
} NameServers;

NameServers network_name_servers(Hosted *board);

// Each of these is in the file that its name starts with.
void own_addresses_find(Hosted *board);
void client_install(Hosted *board);
void connections_install(Hosted *board);
// Says which connections are ending with bytes unsent.
void connections_finish(Hosted *board);
void udp_install(Hosted *board);
void mail_install(Hosted *board);
bool mail_is_in_flight(const Hosted *board);
void mail_release(Hosted *board);
void tcp_server_start(Hosted *board);
void web_server_start(Hosted *board);
void web_server_release(Hosted *board);
void panel_start(Hosted *board);

// remote_io.c. Each does nothing without --io.
void remote_io_start(Hosted *board);
void remote_io_output(Hosted *board, uint32_t port, bool on);
// Starts what remote_io_finish waits for. It need not be called, and may be called again.
void remote_io_begin_finish(Hosted *board);
void remote_io_finish(Hosted *board);

#endif
