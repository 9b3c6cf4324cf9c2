// The built-ins of the `test` object. Their signatures in builtins.h say which slots hold what.
#include "dsc/emulation.h"
#include "dsc/host.h"
#include "testrun/rig.h"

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

// So many bytes of the string, or without a length, its text.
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
    if (parse_utc(word_at(given, 0), &utc_us))
        given->rig->machine->boot_utc_us = utc_us - (int64_t)given->rig->machine->now;
    else
        rig_fail(given->rig, "\"%s\" is not a time such as 2025-03-30 00:59:50", word_at(given, 0));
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
    Arena arena = arena_like(given->rig->arena);
    Buffer body = {.arena = &arena};
    const int32_t status = rig_browse(given->rig, rig_keep(given->rig, text_at(given, 0)), &body);
    string_fill(string_at(given, 2), buffer_bytes(&body));
    arena_free(&arena);
    rig_settle(given->rig, status);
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
    machine_serial_arrived(given->rig->machine, (uint32_t)given->slots[0] - 1, data_at(given, 1));
    rig_settle(given->rig, 0);
    return 0;
}

static int32_t serial_out(const Arguments *given) {
    if (!has_serial_port(given))
        return 0;
    Buffer *const sent = &given->rig->serial_sent[given->slots[0] - 1];
    const int32_t count = string_fill(string_at(given, 1), buffer_bytes(sent));
    if (count)
        memmove(sent->data, sent->data + count, sent->size -= (size_t)count);
    return count;
}

static int32_t reply(const Arguments *given) {
    record_add(given->rig, &given->rig->replies, (Record){{data_at(given, 0)}});
    return 0;
}

static int32_t request(const Arguments *given) {
    const Record sent = record_take(&given->rig->requests);
    string_fill(string_at(given, 0), sent.parts[0]);
    return string_fill(string_at(given, 2), sent.parts[1]);
}

static int32_t add_neighbour(const Arguments *given, const char *address, Neighbour neighbour) {
    if (address_parse(address, &neighbour.address))
        PUSH(given->rig->arena, given->rig->neighbours, neighbour);
    else
        rig_fail(given->rig, "\"%s\" is not an address such as 192.168.0.1", address);
    return 0;
}

static int32_t ping(const Arguments *given) {
    return add_neighbour(given, word_at(given, 0), (Neighbour){.microseconds = given->last});
}
static int32_t resolve(const Arguments *given) {
    return add_neighbour(given, word_at(given, 2), (Neighbour){.host = word_at(given, 0)});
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
        [BUILTIN_TEST_REPLY] = reply,
        [BUILTIN_TEST_REQUEST] = request,
        [BUILTIN_TEST_PING] = ping,
        [BUILTIN_TEST_RESOLVE] = resolve,
        [BUILTIN_TEST_MAIL] = mail,
        [BUILTIN_TEST_MAIL_RESULT] = mail_result,
    };
    return handlers[id](&(Arguments){rig_of(machine->hal->context), slots, accumulator});
}
