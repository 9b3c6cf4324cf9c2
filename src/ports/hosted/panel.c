// The front panel's server. It has no password, so it answers only pages of its own on this
// machine.
#include "ports/posix/panel.h"
#include "dsc/assets.h"
#include "dsc/settings.h"
#include "dsc/virtual.h"
#include "ports/posix/http.h"
#include <stdlib.h>

// The Host defeats a foreign name that is pointed at loopback, and the Origin a foreign page.
static bool is_own_page(Arena *arena, struct evhttp_request *request) {
    const char *const host = http_header(request, "Host");
    const char *const origin = http_header(request, "Origin");
    HostPort place;
    uint32_t address = 0;
    return host && host_port_parse(bytes_of(host), 80, &place) &&
           address_parse(place.host, &address) && address == LOOPBACK &&
           (!origin || strcmp(origin, arena_format(arena, "http://%s", host)) == 0);
}

static bool set_variable(Posix *board, Arena *arena, const cJSON *order, Error *error) {
    VariableInfo variable;
    Bytes bytes;
    if (!variable_select(arena, &board->debug.globals, json_text(order, "name", ""), &variable,
                         error) ||
        !value_from_text(arena, &variable, json_text(order, "value", ""), &bytes, error))
        return false;
    if (board->device.is_held)
        return FAIL(error, STATUS_BOARD, "the board is being updated");
    machine_store_value(&board->machine, &variable, bytes);
    return true;
}

static bool obey(Posix *board, Arena *arena, const char *action, const cJSON *order, Error *error) {
    const uint32_t port = (uint8_t)json_integer(order, "port", 0);
    const int32_t value = (int32_t)json_integer(order, "value", 0);
    if (strcmp(action, "/set") == 0)
        return set_variable(board, arena, order, error);
    if (strcmp(action, "/input") == 0)
        world_set_input(board, port, value);
    else if (strcmp(action, "/analog") == 0)
        world_set_analog(board, port, value);
    else if (strcmp(action, "/usb") == 0)
        board->retained->usb_is_unplugged = !value;
    else if (strcmp(action, "/reset") == 0)
        board->machine.wants_restart = true;
    else
        return FAIL(error, STATUS_USAGE, "there is no such action");
    return true;
}

static void take_order(Posix *board, Arena *arena, struct evhttp_request *request) {
    struct evbuffer *const body = evhttp_request_get_input_buffer(request);
    const size_t size = evbuffer_get_length(body);
    Error error;
    const cJSON *const order = json_parse(
        arena, "the request", bytes_of(arena_copy(arena, evbuffer_pullup(body, -1), size)), &error);
    if (order && obey(board, arena, evhttp_request_get_uri(request), order, &error))
        http_refuse(request, HTTP_OK, "OK");
    else
        http_refuse(request, HTTP_BADREQUEST, error.message);
}

static void show(Posix *board, Arena *arena, struct evhttp_request *request) {
    static const char state_path[] = "/state?console=";
    const char *const path = evhttp_request_get_uri(request);
    if (bytes_start_with(bytes_of(path), state_path)) {
        Buffer state = {.arena = arena};
        panel_write_state(board, (uint32_t)strtoul(path + strlen(state_path), NULL, 10), &state);
        http_answer(request, HTTP_OK, "application/json", buffer_bytes(&state));
        return;
    }
    const Bytes file = asset_named(panel_assets, *path && path[1] ? path + 1 : "panel.htm");
    const char *const type = path_has_extension(path, ".js")    ? "text/javascript"
                             : path_has_extension(path, ".css") ? "text/css"
                                                                : "text/html; charset=utf-8";
    http_add_header(request, "Content-Security-Policy",
                    "default-src 'self'; img-src data:; frame-ancestors 'none'");
    if (file.size)
        http_answer(request, HTTP_OK, type, file);
    else
        http_refuse(request, HTTP_NOTFOUND, "There is no such page.");
}

static void respond(Posix *board, struct evhttp_request *request) {
    Arena arena = arena_like(board->arena);
    if (!is_own_page(&arena, request))
        http_refuse(request, 403,
                    "The panel answers only its own page, at 127.0.0.1 or localhost.");
    else if (evhttp_request_get_command(request) == EVHTTP_REQ_POST)
        take_order(board, &arena, request);
    else
        show(board, &arena, request);
    arena_free(&arena);
}

void panel_start(Posix *board) {
    const int descriptor = (int)boot_number(board, "panel", -1);
    if (descriptor < 0)
        return;
    http_serve(board, descriptor, respond);
    say("front panel: http://127.0.0.1:%u/", socket_port(descriptor));
}
