// Simulates a test's network, which records what is sent and answers as scripted.
#include "dsc/base/addresses.h"
#include "dsc/symbols/faults.h"
#include "tools/testrun/rig.h"

enum { NETWORK_US = US_PER_MS, PING_LIMIT = 64 };

Bytes rig_keep(Rig *rig, Bytes bytes) {
    return (Bytes){(const uint8_t *)arena_copy(rig->arena, bytes.data, bytes.size), bytes.size};
}

// Records that the test has not taken are limited, so that a long test cannot fill memory.
void record_add(Rig *rig, Records *records, Record record) {
    if (records->all.count - records->taken >= RECORD_LIMIT)
        return;
    for (size_t i = 0; i < COUNT_OF(record.parts); i++)
        record.parts[i] = rig_keep(rig, record.parts[i]);
    PUSH(rig->arena, records->all, record);
}

Record record_take(Records *records) {
    return records->taken < records->all.count ? records->all.items[records->taken++] : (Record){0};
}

int32_t string_fill(Reference string, Bytes bytes) {
    const size_t size = MIN(bytes.size, string.size);
    if (size)
        memmove(string.data, bytes.data, size);
    if (size < string.size)
        string.data[size] = 0;
    return (int32_t)size;
}

size_t buffer_take(Buffer *buffer, uint8_t *to, size_t room) {
    const size_t size = MIN(buffer->size, room);
    if (size) {
        memcpy(to, buffer->data, size);
        memmove(buffer->data, buffer->data + size, buffer->size -= size);
    }
    return size;
}

static bool complete_later(Rig *rig, uint64_t us, Completion completion) {
    completion.due = rig->machine->now + us;
    PUSH(rig->arena, rig->completions, completion);
    rig_interrupt(rig);
    return true;
}

bool rig_complete_soon(Rig *rig, Ticket ticket, int32_t result) {
    return complete_later(rig, NETWORK_US, (Completion){.ticket = ticket, .result = result});
}

void record_request(Rig *rig, Records *records, const ClientRequest *request) {
    Arena arena = arena_like(rig->arena);
    record_add(rig, records,
               (Record){{bytes_of(arena_format(&arena, "%.*s:%u", (int)request->host.size,
                                               (const char *)request->host.data, request->port)),
                         request->data}});
    arena_free(&arena);
}

static bool on_client(void *context, Ticket ticket, const ClientRequest *request) {
    Rig *const rig = rig_of(context);
    const Bytes reply = record_take(&rig->replies).parts[0];
    record_request(rig, &rig->requests, request);
    return complete_later(rig, reply.size ? NETWORK_US : (uint64_t)request->timeout_ms * US_PER_MS,
                          (Completion){.ticket = ticket, .reply = reply});
}

static bool on_mail(void *context, Ticket ticket, const MailRequest *request) {
    Rig *const rig = rig_of(context);
    if (rig->mail_result == MAIL_SENT)
        record_add(rig, &rig->mails, (Record){{request->to, request->subject, request->body}});
    return rig_complete_soon(rig, ticket, rig->mail_result);
}

// If the test has given a host several addresses, the last one counts.
static bool on_resolve(void *context, Ticket ticket, Bytes host) {
    Rig *const rig = rig_of(context);
    HostPort place;
    uint32_t address = 0;
    if (host_port_set(&place, host, 0))
        address_parse(place.host, &address);
    EACH (const Neighbour, neighbour, rig->neighbours)
        if (neighbour->host && compare_any_case(neighbour->host, place.host) == 0)
            address = neighbour->address;
    return rig_complete_soon(rig, ticket, (int32_t)address);
}

static bool on_ping(void *context, Ticket ticket, uint32_t address) {
    Rig *const rig = rig_of(context);
    int32_t microseconds = 0;
    EACH (const Neighbour, neighbour, rig->neighbours)
        if (!neighbour->host && neighbour->address == address)
            microseconds = neighbour->microseconds;
    return microseconds > 0 && rig->completions.count < PING_LIMIT &&
           complete_later(rig, (uint64_t)microseconds,
                          (Completion){.ticket = ticket, .result = microseconds});
}

static size_t on_tcp_read(void *context, uint8_t *buffer, size_t room) {
    Rig *const rig = rig_of(context);
    const size_t size = MIN(room, rig->tcp_unread.size);
    if (size)
        memcpy(buffer, rig->tcp_unread.data, size);
    rig->tcp_unread = bytes_after(rig->tcp_unread, size);
    if (rig->tcp_unread.size)
        machine_tcp_arrived(rig->machine);
    return size;
}

static void on_tcp_write(void *context, Bytes bytes) {
    Rig *const rig = rig_of(context);
    Settling *const settling = &rig->settling;
    if (!settling->reply.size)
        return;
    settling->result += string_fill((Reference){settling->reply.data + settling->result,
                                                settling->reply.size - (uint32_t)settling->result},
                                    bytes);
    rig_interrupt(rig);
}

void rig_capture(Buffer *buffer, Bytes bytes) {
    if (buffer->size < CAPTURE_LIMIT)
        buffer_add_bytes(buffer, bytes);
}

static void on_console(void *context, Bytes text) {
    rig_capture(&rig_of(context)->console, text);
}

static void on_fault(void *context, Fault fault) {
    Rig *const rig = rig_of(context);
    rig_fail_in(rig, &rig->machine->memory.threads[fault.thread], fault_text(fault.kind));
}

void world_connect(Rig *rig) {
    Hal *const hal = &rig->board->hal;
    rig->console.arena = rig->arena;
    far_ends_connect(rig);
    hal->client = on_client;
    hal->mail = on_mail;
    hal->resolve = on_resolve;
    hal->ping = on_ping;
    hal->tcp_read = on_tcp_read;
    hal->tcp_write = on_tcp_write;
    hal->console = on_console;
    hal->fault = on_fault;
}
