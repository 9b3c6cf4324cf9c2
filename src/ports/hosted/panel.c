// The front panel's server. It has no password, so it answers only pages of its own on this
// machine.
#include "ports/hosted/panel.h"
#include "dsc/base/assets.h"
#include "dsc/characters.h"
#include "dsc/os/console.h"
#include "dsc/ports/virtual.h"
#include "dsc/symbols/settings.h"
#include "ports/hosted/http.h"
#include <stdlib.h>

// Checking Host keeps out a site that points its own name at 127.0.0.1. Checking Origin keeps out
// requests that another site's page makes.
static bool is_own_page(Arena *arena, HttpExchange *request) {
    const char *const host = http_header(request, "Host");
    const char *const origin = http_header(request, "Origin");
    HostPort place;
    uint32_t address = 0;
    return host && host_port_parse(bytes_of(host), 80, &place) &&
           address_parse(place.host, &address) && address == LOOPBACK &&
           (!origin || strcmp(origin, arena_format(arena, "http://%s", host)) == 0);
}

// The analogue input that a variable reads, or 0 if it reads none.
static uint32_t analog_input_of(const Machine *machine, const VariableInfo *variable) {
    const uint32_t line = variable->address - PORT_FLEX - 1;
    if (!variable_is_port(variable))
        return 0;
    if (line < FLEX_LINES)
        return flex_mode_is_analog(machine->ports.flex_modes[line]) ? line + 1 : 0;
    return variable->home == HOME_ANALOG ? variable->address : 0;
}

static bool set_analog(Hosted *board, Arena *arena, const VariableInfo *variable, const char *text,
                       Error *error) {
    const uint32_t port = analog_input_of(&board->machine, variable);
    const int32_t highest = board_highest_reading(board->machine.board, port);
    GivenValue given;
    if (!highest)
        return FAIL(error, STATUS_PROJECT, "%s can only be read", variable->name);
    if (!board->device.set_input)
        return FAIL(error, STATUS_PROJECT,
                    "%s is an analogue input of the device that --io names, and can only be read",
                    variable->name);
    if (!value_parse(arena, variable, text, &given, error))
        return false;
    const int32_t value = get_signed(given.bytes.data, 4);
    if (value < 0 || value > highest)
        return FAIL(error, STATUS_PROJECT,
                    "%s is an analogue input that reads from 0 to %d, not %d", variable->name,
                    highest, value);
    world_set_analog(board, port, value);
    return true;
}

static bool set_variable(Hosted *board, Arena *arena, const Json *order, Error *error) {
    const char *const text = json_text(order, "value", "");
    VariableInfo variable;
    Bytes bytes;
    if (!variable_select(arena, &board->debug.globals, json_text(order, "name", ""), &variable,
                         error))
        return false;
    if (analog_input_of(&board->machine, &variable))
        return set_analog(board, arena, &variable, text, error);
    if (variable.home == HOME_PORT && !machine_port_is_switch(&board->machine, variable.address))
        return FAIL(error, STATUS_PROJECT, "%s can only be read", variable.name);
    if (!value_from_text(arena, &variable, text, &bytes, error))
        return false;
    if (board->device.is_held)
        return FAIL(error, STATUS_BOARD, "the board is being updated");
    machine_store_value(&board->machine, &variable, bytes);
    return true;
}

// Takes what follows a backslash from `*text`, and gives the byte that it stands for, or -1.
static int take_escape(const char **text) {
    const uint8_t *const at = (const uint8_t *)(*text)++;
    switch (at[0]) {
    case 'r': return '\r';
    case 'n': return '\n';
    case 't': return '\t';
    case '\\': return '\\';
    case 'x':
        if (hex_value(at[1]) < 0 || hex_value(at[2]) < 0)
            return -1;
        *text += 2;
        return hex_value(at[1]) * 16 + hex_value(at[2]);
    default: return -1;
    }
}

static bool send_serial(Hosted *board, Arena *arena, const Json *order, Error *error) {
    const int64_t port = json_integer(order, "port", 0);
    Buffer bytes = {.arena = arena};
    if (port < 1 || port > SERIAL_PORTS || !serial_can_receive(board, (uint32_t)port - 1))
        return FAIL(error, STATUS_PROJECT, "the program has no serial port %lld", (long long)port);
    for (const char *text = json_text(order, "text", ""); *text;) {
        const uint8_t first = (uint8_t)*text++;
        const int byte = first == '\\' ? take_escape(&text) : first;
        if (byte < 0)
            return FAIL(error, STATUS_PROJECT,
                        "nothing was sent: a backslash starts \\r, \\n, \\t, \\\\ or a byte such "
                        "as \\x1B");
        buffer_add_byte(&bytes, (uint8_t)byte);
    }
    if (!bytes.size)
        return FAIL(error, STATUS_PROJECT, "there is no text to send");
    if (board->device.is_held)
        return FAIL(error, STATUS_BOARD, "the board is being updated");
    return serial_type(board, (uint32_t)port - 1, buffer_bytes(&bytes), error);
}

// A reset waits for its reply to go. A browser that got none would send the order again.
static bool obey(Hosted *board, Arena *arena, HttpExchange *request, const Json *order,
                 Error *error) {
    const char *const action = http_target(request);
    const uint32_t port = (uint8_t)json_integer(order, "port", 0);
    const int32_t value = (int32_t)json_integer(order, "value", 0);
    if (strcmp(action, "/set") == 0)
        return set_variable(board, arena, order, error);
    if (strcmp(action, "/serial") == 0)
        return send_serial(board, arena, order, error);
    if (strcmp(action, "/input") == 0)
        world_set_input(board, port, value);
    else if (strcmp(action, "/analog") == 0)
        world_set_analog(board, port, value);
    else if (strcmp(action, "/usb") == 0)
        board->retained->usb_is_unplugged = !value;
    else if (strcmp(action, "/reset") == 0)
        http_flag_when_sent(request, &board->machine.wants_restart);
    else
        return FAIL(error, STATUS_USAGE, "there is no such action");
    return true;
}

static void take_order(Hosted *board, Arena *arena, HttpExchange *request) {
    const Bytes body = http_body(request);
    Error error;
    const Json *const order =
        json_parse(arena, "the request", bytes_of(arena_copy(arena, body.data, body.size)), &error);
    if (order && obey(board, arena, request, order, &error))
        http_refuse(request, 200, "OK");
    else
        http_refuse(request, 400, error.message);
}

static void show(Hosted *board, Arena *arena, HttpExchange *request) {
    static const char state_path[] = "/state?console=";
    const char *const path = http_target(request);
    if (bytes_start_with(bytes_of(path), state_path)) {
        Buffer state = {.arena = arena};
        panel_write_state(board, (uint32_t)strtoul(path + strlen(state_path), NULL, 10), &state);
        http_answer(request, 200, "application/json", buffer_bytes(&state));
        return;
    }
    const Bytes file = asset_named(panel_assets, *path && path[1] ? path + 1 : "panel.htm");
    const char *const type = path_has_extension(path, ".js")    ? "text/javascript"
                             : path_has_extension(path, ".css") ? "text/css"
                                                                : "text/html; charset=utf-8";
    http_add_header(request, "Content-Security-Policy",
                    "default-src 'self'; img-src data:; frame-ancestors 'none'");
    if (file.size)
        http_answer(request, 200, type, file);
    else
        http_refuse(request, 404, "There is no such page.");
}

static void respond(Hosted *board, HttpExchange *request) {
    Arena arena = arena_like(board->arena);
    if (!is_own_page(&arena, request))
        http_refuse(request, 403,
                    "The panel answers only its own page, at 127.0.0.1 or localhost.");
    else if (strcmp(http_method(request), "POST") == 0)
        take_order(board, &arena, request);
    else
        show(board, &arena, request);
    arena_free(&arena);
}

void panel_start(Hosted *board) {
    const int handle = (int)boot_number(board, "panel", -1);
    if (handle < 0)
        return;
    http_serve(board, handle, respond);
    say("front panel: http://127.0.0.1:%u/", listening_port(handle));
}
