// The inside of a rig.
#ifndef DSC_TESTRUN_RIG_H
#define DSC_TESTRUN_RIG_H

#include "dsc/calendar.h"
#include "dsc/testrun.h"
#include "dsc/virtual.h"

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

// The test waits, for any reply from the TCP server, and then until the program rests.
typedef struct {
    bool is_on, starts_test, wants_reply;
    uint64_t deadline;
    Ticket ticket;
    int32_t result;
    Reference reply;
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
    uint64_t earlier_boots_us;
    bool has_news, wants_power_cycle;
    Settling settling;
    uint8_t *saved_stack;

    VECTOR(Completion) completions;
    VECTOR(Neighbour) neighbours;
    Records replies, requests, mails;
    int32_t mail_result;
    Bytes tcp_unread;
    Buffer serial_sent[SERIAL_PORTS], console;
    const char *cookie;
    bool is_unplugged;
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
void rig_fail_in(Rig *rig, const Thread *thread, const char *message);

// world.c: the hooks of the HAL.
void world_connect(Rig *rig);
Bytes rig_keep(Rig *rig, Bytes bytes);
void record_add(Rig *rig, Records *records, Record record);
// Gives an empty record if there is none.
Record record_take(Records *records);
// Writes as much as fits, with a terminator if there is room, and returns how much that was.
int32_t string_fill(Reference string, Bytes bytes);

// web.c. Both return the HTTP status.
int32_t rig_browse(Rig *rig, Bytes target, Buffer *body);
int32_t rig_sign_in(Rig *rig, Bytes password);

// test_object.c
TestHook test_object;

#endif
