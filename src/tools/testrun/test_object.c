// Implements the built-ins of the `test` object. Their signatures in builtins.h say which slots
// hold what.
#include "dsc/base/addresses.h"
#include "dsc/base/times.h"
#include "tools/testrun/rig.h"

enum { LEFT_OUT = 65535, DSX_ACTIVE = 1023 };

typedef struct {
    Rig *rig;
    const int32_t *slots;
    int32_t last;
} Arguments;

static Reference string_at(const Arguments *given, size_t slot) {
    return machine_string_argument(given->rig->machine, given->slots + slot);
}

static Bytes text_at(const Arguments *given, size_t slot) {
    const Reference string = string_at(given, slot);
    return (Bytes){string.data, bytes_find((Bytes){string.data, string.size}, 0)};
}

static const char *word_at(const Arguments *given, size_t slot) {
    return (const char *)rig_keep(given->rig, text_at(given, slot)).data;
}

// As many bytes of the string as the last argument says, or its text if that was left out.
static Bytes data_at(const Arguments *given, size_t slot) {
    const Reference string = string_at(given, slot);
    return given->last == LEFT_OUT
               ? text_at(given, slot)
               : (Bytes){string.data, MIN((uint32_t)MAX(given->last, 0), string.size)};
}

static int32_t expect(const Arguments *given) {
    if (!given->last)
        rig_fail(given->rig, "the condition is false");
    return 0;
}

static int32_t equal(const Arguments *given) {
    if (given->slots[0] != given->last)
        rig_fail(given->rig, "got %d, want %d", given->slots[0], given->last);
    return 0;
}

static int32_t equal_text(const Arguments *given) {
    if (bytes_equal(text_at(given, 0), text_at(given, 2)))
        return 0;
    Buffer both = {.arena = given->rig->arena};
    buffer_add_json(&both, text_at(given, 0));
    buffer_add_text(&both, ", want ");
    buffer_add_json(&both, text_at(given, 2));
    rig_fail(given->rig, "got %s", buffer_text(&both));
    return 0;
}

static int32_t finish(const Arguments *given) {
    machine_suspend(given->rig->machine);
    given->rig->state = RIG_PASSED;
    rig_interrupt(given->rig);
    return 0;
}

static int32_t now(const Arguments *given) {
    return (int32_t)(uint32_t)(rig_now(given->rig) / US_PER_MS);
}

static bool set_dsx(Machine *machine, int32_t port, int32_t value) {
    if (port < PORT_FIRST_DSX || port > PORT_LAST || !machine->settings[KEY_DSX_INPUTS])
        return false;
    const Binding array =
        program_binding(&machine->program, machine->settings[KEY_DSX_INPUTS] - 1U);
    const uint32_t offset = 2 * (uint32_t)(port - PORT_FIRST_VIRTUAL);
    uint8_t bytes[2];
    put16(bytes, (uint32_t)value);
    return offset < array.size &&
           machine_poke(machine, array.value + offset, (Bytes){bytes, sizeof bytes});
}

// A flexport's name, and its status port's, stand for the number of its line.
static int32_t first_as_number(const Arguments *given) {
    const int32_t port = given->slots[0];
    return port > PORT_FLEX && port <= PORT_FLEX + 2 * FLEX_LINES
               ? (port - PORT_FLEX - 1) % FLEX_LINES + 1
               : port;
}

static int32_t input(const Arguments *given) {
    Machine *const machine = given->rig->machine;
    const int32_t number = first_as_number(given);
    const int32_t port =
        number >= 1 && number < PORT_FIRST_LINE ? number + PORT_FIRST_LINE - 1 : number;
    if (board_has_line_port(machine->board, port)) {
        machine_set_input(machine, (uint32_t)port, given->last);
    } else if (port < PORT_FIRST_VIRTUAL || port > PORT_LAST) {
        rig_fail(given->rig, "a %s has no input %d", machine->board->name, number);
        return 0;
    } else if (!set_dsx(machine, port, given->last ? DSX_ACTIVE : 0)) {
        machine_write_port(machine, (uint32_t)port, given->last);
    }
    rig_settle(given->rig, 0);
    return 0;
}

static int32_t analog(const Arguments *given) {
    Machine *const machine = given->rig->machine;
    const int32_t port = first_as_number(given);
    const bool is_on_board = (port >= 1 && (uint32_t)port <= board_analog_count(machine->board)) ||
                             port == ANALOG_TEMPERATURE || port == ANALOG_SUPPLY;
    if (is_on_board)
        machine_set_analog(machine, (uint32_t)port, given->last);
    if (is_on_board || set_dsx(machine, port, given->last))
        rig_settle(given->rig, 0);
    else
        rig_fail(given->rig, "a %s has no analogue input %d", machine->board->name, port);
    return 0;
}

static int32_t set_clock(const Arguments *given) {
    int64_t utc_us = 0;
    if (!text_at(given, 0).size)
        given->rig->machine->boot_utc_us = 0;
    else if (parse_utc(word_at(given, 0), &utc_us))
        given->rig->machine->boot_utc_us = utc_us - (int64_t)given->rig->machine->now;
    else
        rig_fail(given->rig, "\"%s\" is not a time such as 2025-03-30 00:59:50", word_at(given, 0));
    return 0;
}

// Moves only the uptime. The clock and the test's elapsed time stay as they were.
static int32_t set_uptime(const Arguments *given) {
    Machine *const machine = given->rig->machine;
    const int64_t jump = (int64_t)given->last * US_PER_SECOND - (int64_t)machine->now;
    if (jump < 0) {
        rig_fail(given->rig, "the uptime is already past %d s, and cannot go back", given->last);
        return 0;
    }
    machine_skip_to(machine, machine->now + (uint64_t)jump);
    machine->boot_utc_us -= machine->boot_utc_us ? jump : 0;
    given->rig->earlier_boots_us -= (uint64_t)jump;
    rig_settle(given->rig, 0);
    return 0;
}

static int32_t power_cycle(const Arguments *given) {
    given->rig->wants_power_cycle = true;
    rig_settle(given->rig, 0);
    return 0;
}

static int32_t tcp(const Arguments *given) {
    given->rig->tcp_unread = rig_keep(given->rig, data_at(given, 0));
    string_fill(string_at(given, 2), (Bytes){0});
    machine_tcp_arrived(given->rig->machine);
    rig_await_reply(given->rig, string_at(given, 2));
    return 0;
}

static int32_t web(const Arguments *given) {
    rig_visit(given->rig, (Visit){.target = word_at(given, 0), .reply = string_at(given, 2)});
    return 0;
}

static int32_t submit(const Arguments *given) {
    const char *const page = word_at(given, 0);
    const size_t length = strcspn(page, "#");
    rig_visit(given->rig,
              (Visit){.target = arena_format(given->rig->arena, "%s%.*s", *page == '/' ? "" : "/",
                                             (int)length, page),
                      .form_id = page + length + (page[length] == '#'),
                      .changes = word_at(given, 2)});
    return 0;
}

static int32_t sign_in(const Arguments *given) {
    return rig_sign_in(given->rig, text_at(given, 0));
}
static int32_t usb(const Arguments *given) {
    return given->rig->is_unplugged = !given->last;
}

static bool has_serial_port(const Arguments *given) {
    const bool exists = given->slots[0] >= 1 && given->slots[0] <= SERIAL_PORTS;
    if (!exists)
        rig_fail(given->rig, "there is no serial port %d", given->slots[0]);
    return exists;
}

static int32_t serial_in(const Arguments *given) {
    if (!has_serial_port(given))
        return 0;
    far_end_send(given->rig, (uint32_t)given->slots[0] - 1, data_at(given, 1));
    rig_settle(given->rig, 0);
    return 0;
}

static int32_t take_sent(Buffer *sent, Reference string) {
    const size_t count = buffer_take(sent, string.data, string.size);
    if (count < string.size)
        string.data[count] = 0;
    return (int32_t)count;
}

static int32_t serial_out(const Arguments *given) {
    return has_serial_port(given)
               ? take_sent(&given->rig->far_ends[given->slots[0] - 1].received, string_at(given, 1))
               : 0;
}

static int32_t serial_format(const Arguments *given) {
    if (!has_serial_port(given))
        return 0;
    const SerialFormat format = given->rig->machine->serial[given->slots[0] - 1].format;
    string_fill(string_at(given, 1), bytes_of(serial_format_text(given->rig->arena, format)));
    return 0;
}

static int32_t serial_cts(const Arguments *given) {
    if (has_serial_port(given))
        given->rig->far_ends[given->slots[0] - 1].is_holding = !given->last;
    return 0;
}

static int32_t serial_errors(const Arguments *given) {
    if (!has_serial_port(given))
        return 0;
    FarEnd *const end = &given->rig->far_ends[given->slots[0] - 1];
    far_end_count(end, SERIAL_PARITY_ERRORS, given->slots[1]);
    far_end_count(end, SERIAL_FRAMING_ERRORS, given->last);
    return 0;
}

static int32_t log_line(const Arguments *given) {
    Rig *const rig = given->rig;
    LogWalk walk = log_walk(log_ring(&rig->machine->log));
    LogLine line = {0};
    while (line.number <= rig->last_log_line && log_walk_on(&walk, &line))
        continue;
    const bool is_new = line.number > rig->last_log_line;
    rig->last_log_line = MAX(rig->last_log_line, line.number);
    string_fill(string_at(given, 0), is_new ? line.text : (Bytes){0});
    return is_new;
}

static int32_t reply(const Arguments *given) {
    record_add(given->rig, &given->rig->replies, (Record){{data_at(given, 0)}});
    return 0;
}

static int32_t take_addressed(const Arguments *given, Records *records) {
    const Record sent = record_take(records);
    string_fill(string_at(given, 0), sent.parts[0]);
    return string_fill(string_at(given, 2), sent.parts[1]);
}

static int32_t request(const Arguments *given) {
    return take_addressed(given, &given->rig->requests);
}

static int32_t set_accepting(const Arguments *given) {
    return given->rig->refuses_connections = !given->last;
}

// Fails the test, and returns NULL, if that client port is not connected.
static Peer *connected_peer(Rig *rig, int32_t client) {
    Peer *const peer = peer_of(rig, (uint32_t)client);
    if (!peer->is_open)
        rig_fail(rig, "that client port has no open connection");
    return peer->is_open ? peer : NULL;
}

static int32_t client_in(const Arguments *given) {
    Peer *const peer = connected_peer(given->rig, given->slots[0]);
    if (peer) {
        buffer_add_bytes(&peer->unread, data_at(given, 1));
        rig_settle(given->rig, 0);
    }
    return 0;
}

static int32_t client_out(const Arguments *given) {
    return take_sent(&peer_of(given->rig, (uint32_t)given->slots[0])->sent, string_at(given, 1));
}

static int32_t hang_up(const Arguments *given) {
    Peer *const peer = connected_peer(given->rig, given->last);
    if (peer) {
        peer->is_open = false;
        rig_settle(given->rig, 0);
    }
    return 0;
}

// If several were opened with port 0, the first counts. Returns UDP_SOCKETS if there is none.
static size_t socket_on(const Machine *machine, int32_t port) {
    size_t i = 0;
    while (i < UDP_SOCKETS && !(machine->udp[i].is_open && machine->udp[i].port == port))
        i++;
    return i;
}

static int32_t udp_in(const Arguments *given) {
    Rig *const rig = given->rig;
    const size_t socket = socket_on(rig->machine, given->slots[0]);
    HostPort sender;
    uint32_t address = 0;
    if (socket == UDP_SOCKETS) {
        rig_fail(rig, "no UDP socket is open on port %d", given->slots[0]);
    } else if (!host_port_parse(text_at(given, 1), 0, &sender) ||
               !address_parse(sender.host, &address)) {
        rig_fail(rig, "\"%s\" is not a sender such as 192.168.0.7:5000", word_at(given, 1));
    } else {
        PUSH(rig->arena, rig->inboxes[socket].all,
             (Datagram){address, sender.port, rig_keep(rig, data_at(given, 3))});
        rig_settle(rig, 0);
    }
    return 0;
}

static int32_t udp_out(const Arguments *given) {
    return take_addressed(given, &given->rig->datagrams_sent);
}

static bool address_at(const Arguments *given, size_t slot, uint32_t *address) {
    const char *const text = word_at(given, slot);
    const bool is_sound = address_parse(text, address);
    if (!is_sound)
        rig_fail(given->rig, "\"%s\" is not an address such as 192.168.0.1", text);
    return is_sound;
}

static int32_t set_network(const Arguments *given) {
    Machine *const machine = given->rig->machine;
    return address_at(given, 0, &machine->address) && address_at(given, 2, &machine->mask) &&
           address_at(given, 4, &machine->gateway);
}

static int32_t add_neighbour(const Arguments *given, size_t address_slot, Neighbour neighbour) {
    if (address_at(given, address_slot, &neighbour.address))
        PUSH(given->rig->arena, given->rig->neighbours, neighbour);
    return 0;
}

static int32_t ping(const Arguments *given) {
    return add_neighbour(given, 0, (Neighbour){.microseconds = given->last});
}
static int32_t resolve(const Arguments *given) {
    return add_neighbour(given, 2, (Neighbour){.host = word_at(given, 0)});
}

static int32_t mail(const Arguments *given) {
    const Record sent = record_take(&given->rig->mails);
    for (size_t i = 0; i < COUNT_OF(sent.parts); i++)
        string_fill(string_at(given, 2 * i), sent.parts[i]);
    return sent.parts[0].size > 0;
}

static int32_t mail_result(const Arguments *given) {
    return given->rig->mail_result = given->last;
}

int32_t test_object(Machine *machine, Builtin id, const int32_t *slots, int32_t accumulator) {
    static int32_t (*const handlers[BUILTIN_COUNT])(const Arguments *) = {
        [BUILTIN_TEST_EXPECT] = expect,
        [BUILTIN_TEST_EQUAL] = equal,
        [BUILTIN_TEST_EQUAL_TEXT] = equal_text,
        [BUILTIN_TEST_FINISH] = finish,
        [BUILTIN_TEST_NOW] = now,
        [BUILTIN_TEST_INPUT] = input,
        [BUILTIN_TEST_ANALOG] = analog,
        [BUILTIN_TEST_CLOCK] = set_clock,
        [BUILTIN_TEST_POWER_CYCLE] = power_cycle,
        [BUILTIN_TEST_TCP] = tcp,
        [BUILTIN_TEST_WEB] = web,
        [BUILTIN_TEST_SIGN_IN] = sign_in,
        [BUILTIN_TEST_USB] = usb,
        [BUILTIN_TEST_SERIAL_IN] = serial_in,
        [BUILTIN_TEST_SERIAL_OUT] = serial_out,
        [BUILTIN_TEST_SERIAL_FORMAT] = serial_format,
        [BUILTIN_TEST_SERIAL_CTS] = serial_cts,
        [BUILTIN_TEST_SERIAL_ERRORS] = serial_errors,
        [BUILTIN_TEST_LOG] = log_line,
        [BUILTIN_TEST_REPLY] = reply,
        [BUILTIN_TEST_REQUEST] = request,
        [BUILTIN_TEST_PING] = ping,
        [BUILTIN_TEST_RESOLVE] = resolve,
        [BUILTIN_TEST_MAIL] = mail,
        [BUILTIN_TEST_MAIL_RESULT] = mail_result,
        [BUILTIN_TEST_SUBMIT] = submit,
        [BUILTIN_TEST_UPTIME] = set_uptime,
        [BUILTIN_TEST_NETWORK] = set_network,
        [BUILTIN_TEST_ACCEPT] = set_accepting,
        [BUILTIN_TEST_CLIENT_IN] = client_in,
        [BUILTIN_TEST_CLIENT_OUT] = client_out,
        [BUILTIN_TEST_HANG_UP] = hang_up,
        [BUILTIN_TEST_UDP_IN] = udp_in,
        [BUILTIN_TEST_UDP_OUT] = udp_out,
    };
    return handlers[id](&(Arguments){rig_of(machine->hal->context), slots, accumulator});
}
