// Implements the built-ins of the TCP server, client ports, mail, DNS and ping.
//
// A ticket holds 2 bits for its kind, 14 for the thread's count of requests, and 16 for the thread
// or binding.
#include "runtime/builtins/network.h"
#include "dsc/characters.h"

typedef enum { TICKET_PLAIN, TICKET_CLIENT, TICKET_PING } TicketKind;

enum {
    KIND_SHIFT = 30,
    COUNT_SHIFT = 16,
    COUNT_MASK = 0x3FFF,
    DEFAULT_TIMEOUT_MS = 5000,
    REPLY_SLOT = 4
};

static Ticket new_ticket(Machine *machine, TicketKind kind) {
    Thread *const thread = machine->current;
    thread->requests = (thread->requests + 1) & COUNT_MASK;
    return (uint32_t)kind << KIND_SHIFT | (uint32_t)thread->requests << COUNT_SHIFT |
           machine_thread_index(machine, thread);
}

Ticket network_ticket(Machine *machine) {
    return new_ticket(machine, TICKET_PLAIN);
}

Ticket machine_suspend(Machine *machine) {
    const Ticket ticket = network_ticket(machine);
    scheduler_wait(machine);
    return ticket;
}

static Binding object_value(const Machine *machine, const Call *call, uint32_t field) {
    return program_binding(&machine->program, (uint32_t)call->slots[0] + field);
}

// An int16 holds a port above 32767 as a negative number.
static uint16_t bound_port(const Machine *machine, Binding binding) {
    const int32_t value = binding_number(machine, binding);
    return binding.kind == BOUND_INT16 ? (uint16_t)value : port_number(value);
}

ClientRequest network_client_request(const Machine *machine, const Call *call) {
    const int32_t timeout = binding_number(machine, object_value(machine, call, CLIENT_TIMEOUT));
    return (ClientRequest){.host = binding_text(machine, object_value(machine, call, CLIENT_HOST)),
                           .port = bound_port(machine, object_value(machine, call, CLIENT_PORT)),
                           .timeout_ms = timeout > 0 ? (uint32_t)timeout : DEFAULT_TIMEOUT_MS};
}

void network_finish_received(Machine *machine, Reference buffer, size_t size) {
    if (size < buffer.size)
        buffer.data[size] = 0;
    storage_note_if_saved(machine, buffer.data);
}

void machine_tcp_arrived(Machine *machine) {
    for (uint32_t i = 0; i < machine->program.thread_count; i++) {
        Thread *const thread = machine_thread(machine, i);
        if (thread->trigger != TRIGGER_TCPIP)
            continue;
        thread->has_message = true;
        scheduler_trigger(machine, thread);
    }
}

int32_t builtin_tcp_read(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const Reference buffer = call_reference(machine, call, 0);
    // If this read leaves data behind, the port calls machine_tcp_arrived again.
    machine->current->has_message = false;
    const size_t size = hal->tcp_read ? hal->tcp_read(hal->context, buffer.data, buffer.size) : 0;
    if (size)
        network_finish_received(machine, buffer, size);
    return (int32_t)size;
}

int32_t builtin_tcp_write(Machine *machine, const Call *call) {
    const Reference data = reference_slice(call_reference(machine, call, 0), 0, call->accumulator);
    if (machine->hal->tcp_write)
        machine->hal->tcp_write(machine->hal->context, reference_bytes(data));
    return 0;
}

int32_t builtin_mac_address(Machine *machine, const Call *call) {
    const Reference room = reference_slice(call_reference(machine, call, 0), 0, MAC_SIZE);
    memcpy(room.data, machine->mac, room.size);
    storage_note_if_saved(machine, room.data);
    return 0;
}

int32_t builtin_ping(Machine *machine, const Call *call) {
    const Ticket ticket = (uint32_t)TICKET_PING << KIND_SHIFT | (uint16_t)call->accumulator;
    if (machine->hal->ping && call->slots[0])
        machine->hal->ping(machine->hal->context, ticket, (uint32_t)call->slots[0]);
    return 0;
}

int32_t builtin_resolve(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    const Bytes host = text_of(call_reference(machine, call, 0));
    if (hal->resolve && host.size && hal->resolve(hal->context, network_ticket(machine), host))
        scheduler_wait(machine);
    return 0;
}

int32_t builtin_client_write(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    if (machine->client_busy) {
        machine->current->position -= BUILTIN_L_SIZE;
        scheduler_queue_for_client(machine);
        return 0;
    }
    ClientRequest request = network_client_request(machine, call);
    request.data =
        reference_bytes(reference_slice(call_reference(machine, call, 1), 0, call->slots[3]));
    request.reply_limit = call_reference(machine, call, REPLY_SLOT).size;
    machine->client_busy = hal->client && request.host.size && request.port &&
                           hal->client(hal->context, new_ticket(machine, TICKET_CLIENT), &request);
    if (machine->client_busy)
        scheduler_wait(machine);
    return 0;
}

// The ring holds when each of the last hundred mails stops counting, in seconds since boot.
static bool easymail_allowed(Machine *machine) {
    const uint32_t second = (uint32_t)(machine->now / US_PER_SECOND);
    uint32_t *const oldest = &machine->easymail_expiry[machine->easymail_next];
    if (*oldest > second)
        return false;
    *oldest = second + 3600;
    machine->easymail_next = (machine->easymail_next + 1) % EASYMAIL_PER_HOUR;
    return true;
}

static void add_account(const Machine *machine, MailRequest *request) {
    const uint16_t port = bound_port(machine, machine_setting(machine, KEY_MAIL_PORT));
    request->port = port ? port : SMTP_PORT;
    request->server = machine_setting_text(machine, KEY_MAIL_SERVER);
    request->username = machine_setting_text(machine, KEY_MAIL_USERNAME);
    request->password = machine_setting_text(machine, KEY_MAIL_PASSWORD);
    request->from = machine_setting_text(machine, KEY_MAIL_FROM);
}

// A blank, control character or one of these signs could start another header or SMTP command, or
// name a second recipient.
static bool is_plain_address(Bytes address) {
    for (size_t i = 0; i < address.size; i++)
        if (address.data[i] <= ' ' || is_one_of(address.data[i], "<>,;\"\x7F"))
            return false;
    return true;
}

int32_t builtin_mail_send(Machine *machine, const Call *call) {
    const Hal *const hal = machine->hal;
    MailRequest request = {
        .is_easymail = binding_number(machine, object_value(machine, call, MAIL_IS_EASY)) != 0,
        .to = binding_text(machine, object_value(machine, call, MAIL_TO)),
        .from = binding_text(machine, object_value(machine, call, MAIL_FROM)),
        .subject = text_of(call_reference(machine, call, 1)),
        .body = text_of(call_reference(machine, call, 3)),
    };
    if (!request.is_easymail)
        add_account(machine, &request);
    if (!request.to.size || !is_plain_address(request.to) || !is_plain_address(request.from))
        return MAIL_BAD_ADDRESS;
    if (request.is_easymail && !easymail_allowed(machine))
        return MAIL_OVER_LIMIT;
    if (hal->mail && hal->mail(hal->context, network_ticket(machine), &request))
        scheduler_wait(machine);
    return MAIL_NO_CONNECTION;
}

static void finish_ping(Machine *machine, uint32_t binding, int32_t microseconds) {
    const Binding time = program_binding(&machine->program, binding);
    if (microseconds <= 0 || time.kind >= BOUND_STRING)
        return;
    uint8_t value[4];
    put32(value, (uint32_t)microseconds);
    machine_poke(machine, time.value, (Bytes){value, value_width((ValueType)time.kind)});
}

// The waiting thread's slots still hold its arguments, and its last operand says which they are.
static int32_t deliver_reply(Machine *machine, const Thread *thread, Bytes reply) {
    const int32_t *const slots =
        machine->memory.data + thread->frame / 4 + machine->program.code.data[thread->position - 1];
    const Reference buffer = machine_reference(machine, thread, (uint32_t)slots[REPLY_SLOT],
                                               (uint32_t)slots[REPLY_SLOT + 1]);
    const size_t size = MIN(reply.size, buffer.size);
    if (!size)
        return 0;
    memcpy(buffer.data, reply.data, size);
    network_finish_received(machine, buffer, size);
    return (int32_t)size;
}

void machine_complete(Machine *machine, Ticket ticket, int32_t result, Bytes reply) {
    const TicketKind kind = (TicketKind)(ticket >> KIND_SHIFT);
    if (kind == TICKET_PING) {
        finish_ping(machine, (uint16_t)ticket, result);
        return;
    }
    if (kind == TICKET_CLIENT)
        scheduler_release_client(machine);
    Thread *const thread = machine_thread(machine, (uint16_t)ticket);
    if (thread->state != THREAD_WAITING ||
        thread->requests != (ticket >> COUNT_SHIFT & COUNT_MASK) || machine->wants_restart)
        return;
    thread->accumulator = kind == TICKET_CLIENT ? deliver_reply(machine, thread, reply) : result;
    scheduler_wake(machine, thread);
}
