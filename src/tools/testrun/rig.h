// What the parts of a rig share. A rig is a virtual board with the world that a test scripts.
#ifndef DSC_TOOLS_TESTRUN_RIG_H
#define DSC_TOOLS_TESTRUN_RIG_H

#include "dsc/calendar.h"
#include "dsc/ports/virtual.h"
#include "dsc/tools/testrun.h"

enum { RECORD_LIMIT = 10000, CAPTURE_LIMIT = 1 << 20 };

// Something that the program sent, or that the test has left for it, in up to three parts.
typedef struct {
    Bytes parts[3];
} Record;

typedef struct {
    VECTOR(Record) all;
    size_t taken;
} Records;

typedef struct {
    uint64_t due;
    Ticket ticket;
    int32_t result;
    Bytes reply;
} Completion;

typedef struct {
    const char *host; // NULL for an address that answers pings.
    uint32_t address;
    int32_t microseconds;
} Neighbour;

// The device at the other end of a serial line.
typedef struct {
    Buffer received, waiting; // From the program, and for it.
    int32_t errors[SERIAL_ERROR_KINDS];
    bool is_holding; // Its CTS says "wait".
} FarEnd;

// The far end of a client port's lasting connection.
typedef struct {
    uint32_t client;
    Ticket ticket; // Of its latest Open.
    bool is_open;
    Buffer unread, sent;
} Peer;

typedef struct {
    VECTOR(Datagram) all;
    size_t taken;
} Inbox;

// A request to the website, which may have to wait for its turn as on a board.
typedef struct {
    const char *target; // NULL once it is over.
    bool is_post;
    Bytes body;
    const char *changes, *form_id; // To submit a form of the page, or NULL.
    Reference reply;
    uint64_t since;
    int32_t status;
} Visit;

// The wait of a test that has acted on the board: first for any reply from the TCP server or the
// website, and then until the program is idle.
typedef struct {
    bool is_on, starts_test, wants_reply;
    uint64_t deadline;
    Ticket ticket;
    int32_t result;
    Reference reply;
    Visit visit;
} Settling;

struct Rig {
    Arena *arena;
    const Compilation *compilation;
    VirtualBoard *board;
    Machine *machine;
    Site site;
    Device device;
    size_t test;
    uint32_t thread;
    RigState state;
    TestFailure failure;
    uint64_t earlier_boots_us; // Less what test.Uptime has skipped, so it may wrap round.
    bool has_news, wants_power_cycle;
    Settling settling;
    uint8_t *saved_stack;

    VECTOR(Completion) completions;
    VECTOR(Neighbour) neighbours;
    Records replies, requests, mails;
    VECTOR(Peer) peers;
    bool refuses_connections;
    Records datagrams_sent;
    Inbox inboxes[UDP_SOCKETS];
    int32_t mail_result;
    Bytes tcp_unread;
    FarEnd far_ends[SERIAL_PORTS];
    Buffer console;
    uint32_t last_log_line; // The number of the last that the test has taken.
    const char *cookie;
    Buffer refusal; // The last thing that the website refused or ignored.
    bool is_unplugged;
    bool has_cut_a_save; // A power cut came while settings were waiting to be saved.
};

static inline Rig *rig_of(void *context) {
    return ((VirtualBoard *)context)->user;
}

// rig.c
// Makes machine_run return at the end of this slice, so that the rig can look at what has changed.
void rig_interrupt(Rig *rig);
// Suspends the test while the program reacts. The built-in then gives `result`.
void rig_settle(Rig *rig, int32_t result);
void rig_await_reply(Rig *rig, Reference reply);
void rig_visit(Rig *rig, Visit visit);
void rig_fail_in(Rig *rig, const Thread *thread, const char *message);

// world.c: the hooks of the HAL.
void world_connect(Rig *rig);
Bytes rig_keep(Rig *rig, Bytes bytes);
// Adds the bytes, unless the buffer already holds CAPTURE_LIMIT.
void rig_capture(Buffer *buffer, Bytes bytes);
void record_add(Rig *rig, Records *records, Record record);
// Gives an empty record if there is none.
Record record_take(Records *records);
// Writes as much as fits, with a terminator if there is room, and returns how much that was.
int32_t string_fill(Reference string, Bytes bytes);
// Moves as much as fits from the front of the buffer, and returns how much that was.
size_t buffer_take(Buffer *buffer, uint8_t *to, size_t room);
// Records the request's data with its host:port.
void record_request(Rig *rig, Records *records, const ClientRequest *request);
// Completes a request after the time that the network takes. Returns true, as its hook must.
bool rig_complete_soon(Rig *rig, Ticket ticket, int32_t result);

// peers.c: the hooks of lasting connections and of UDP.
// Call it at each boot, since connections do not outlast one.
void peers_connect(Rig *rig);
// The pointer lasts until the next call.
Peer *peer_of(Rig *rig, uint32_t client);

// serial_lines.c
void far_ends_connect(Rig *rig);
// Hands over the bytes that there is now room for. Returns the time at which to try again.
uint64_t far_ends_tend(Rig *rig);
void far_ends_forget_errors(Rig *rig);
void far_end_send(Rig *rig, uint32_t port, Bytes bytes);
void far_end_count(FarEnd *end, SerialError kind, int32_t more);
// As in "9600 7E1 RTS/CTS".
const char *serial_format_text(Arena *arena, SerialFormat format);

// web.c
// Returns false while the site would have the request wait.
bool visit_advance(Rig *rig, Visit *visit);
SiteLog rig_note_refusal;
// Returns the HTTP status.
int32_t rig_sign_in(Rig *rig, Bytes password);

// test_object.c
TestHook test_object;

#endif
