// Carries out dscript.cgi?Name=value. Every command of a request is checked before any is run.
#include "dsc/characters.h"
#include "runtime/site/web.h"

enum {
    ANY_ACCESS = MAY_READ | MAY_READ_WITH_USB | MAY_WRITE | MAY_WRITE_WITH_USB,
    MOST_NAMES_REPORTED = 8
};

typedef struct {
    Bytes name;
    Encoded value;
    WebVariable variable;
    int status;
    Message reason; // Unless the status is 200.
} Command;

// The name in `name=value`, or nothing if `item` is not of that form.
static Bytes name_in(Bytes item) {
    size_t size = 0;
    while (size < item.size && is_name_character(item.data[size]))
        size++;
    return size < item.size && item.data[size] == '=' ? (Bytes){item.data, size} : (Bytes){0};
}

// Clients add `_=123`, or just a number, to defeat caches.
static bool is_cache_buster(Bytes item) {
    item = bytes_after(item, bytes_start_with(item, "_=") ? 2 : 0);
    for (size_t i = 0; i < item.size; i++)
        if (!is_one_of(item.data[i], "0123456789."))
            return false;
    return true;
}

static bool ends_text(const WebImage *web, Bytes item) {
    const Bytes name = name_in(item);
    WebVariable variable;
    return name.size && (is_cache_buster(item) || find_variable(web, name, ANY_ACCESS, &variable));
}

// Pages send equations such as `D1&R2` unescaped, so `&` ends text only before another command.
static void extend_text(const WebImage *web, Bytes *rest, Bytes *item) {
    for (Bytes after = *rest; after.size; *rest = after) {
        const Bytes next = take_item(&after, '&');
        if (ends_text(web, next))
            return;
        item->size += 1 + next.size;
    }
}

static bool take_command(const Exchange *exchange, Bytes *rest, Command *command) {
    Bytes item = {0};
    while (rest->size && is_cache_buster(item))
        item = take_item(rest, '&');
    if (is_cache_buster(item))
        return false;
    *command = (Command){.name = {item.data, bytes_find(item, '=')}};
    command->status = find_writable(exchange, command->name, &command->variable, &command->reason);
    if (command->name.size == item.size) {
        // It is not quoted, since it may be the rest of a password sent under a misspelt name.
        const Bytes what = command->status == HTTP_STATUS_NOT_FOUND
                               ? bytes_of("A part of the address")
                               : command->name;
        command->reason = message_about(what, " has no \"=\" after it.");
        command->status = HTTP_STATUS_NOT_FOUND;
    }
    if (command->status == HTTP_STATUS_OK && command->variable.type == VALUE_STRING) {
        extend_text(&exchange->site->web, rest, &item);
        if (!rest->size) // A last `&` is text too.
            item.size = (size_t)(exchange->query.data + exchange->query.size - item.data);
    }
    command->value.rest = bytes_after(item, command->name.size + 1);
    return true;
}

static int check_numbers(Command *command) {
    const WebVariable *const variable = &command->variable;
    Encoded list = command->value;
    uint32_t size = 0;
    do {
        int64_t number = 0;
        const bool is_full = size >= variable->size;
        if (is_full || !take_number(&list, &number)) {
            command->reason =
                message_about(variable->name, is_full ? " was given too many numbers."
                                                      : ": the value is not a whole number.");
            return HTTP_STATUS_BAD_REQUEST;
        }
        size += value_width(variable->type);
    } while (list.rest.size);
    return HTTP_STATUS_OK;
}

// Signed or not, since clients send 255 for the bits of an int8.
static bool fits_width(int64_t number, uint32_t width) {
    const int64_t count = (int64_t)1 << (8 * width);
    return number >= -count / 2 && number < count;
}

static bool is_written_in(const Exchange *exchange, Bytes rest, const WebVariable *variable) {
    for (Command later; take_command(exchange, &rest, &later);)
        if (later.status == HTTP_STATUS_OK && bytes_equal(later.variable.name, variable->name))
            return true;
    return false;
}

// A number too wide for a port or a thread's trigger is refused, since cutting it would give
// another command. No thread runs within a request, so one would see only the last of two numbers.
static int check_order(const Exchange *exchange, Command *command, Bytes rest) {
    const WebVariable *const variable = &command->variable;
    const bool wakes_thread = is_trigger(exchange->site->machine, variable);
    const uint32_t width = is_port(variable) ? sizeof(int32_t) : value_width(variable->type);
    Encoded value = command->value;
    int64_t number = 0;
    take_number(&value, &number);
    if ((wakes_thread || is_port(variable)) && !fits_width(number, width)) {
        command->reason = message_about(variable->name, " cannot hold ");
        message_add_number(&command->reason, number);
        message_add(&command->reason, ". Nothing was written.");
        return HTTP_STATUS_BAD_REQUEST;
    }
    if (wakes_thread && number && is_written_in(exchange, rest, variable)) {
        command->reason = message_about(variable->name, ONE_AT_A_TIME);
        return HTTP_STATUS_BAD_REQUEST;
    }
    return HTTP_STATUS_OK;
}

// `rest` holds the commands after this one.
static int check_command(const Exchange *exchange, Command *command, Bytes rest) {
    if (command->status != HTTP_STATUS_OK || command->variable.type == VALUE_STRING)
        return command->status;
    const int status = check_numbers(command);
    return status == HTTP_STATUS_OK ? check_order(exchange, command, rest) : status;
}

// Clients add parameters of their own, so unknown names refuse a request only if none is known.
static int check_commands(const Exchange *exchange, Message *reason) {
    bool writes = false;
    Command command;
    for (Bytes rest = exchange->query; take_command(exchange, &rest, &command);) {
        command.status = check_command(exchange, &command, rest);
        const bool is_unknown = command.status == HTTP_STATUS_NOT_FOUND;
        if (!is_unknown || !reason->size)
            *reason = command.reason;
        if (!is_unknown && command.status != HTTP_STATUS_OK)
            return command.status;
        writes |= !is_unknown;
    }
    if (!reason->size)
        message_add(reason, "The request names no variable to write.");
    return writes || !exchange->query.size ? HTTP_STATUS_OK : HTTP_STATUS_NOT_FOUND;
}

// After a string's value, a misspelt `&Name=` is taken as more of the text, so the sender is told.
static void remark_on_swallowed_name(const Exchange *exchange, const Command *command) {
    Bytes rest = command->value.rest;
    Bytes name = {0};
    for (take_item(&rest, '&'); rest.size && !name.size;)
        name = name_in(take_item(&rest, '&'));
    if (!name.size || is_confidential(exchange->site, &command->variable))
        return;
    Message message = message_about(command->variable.name, " took \"&");
    message_add_decoded(&message, (Encoded){name, false});
    message_add(&message, "=\" as text, since that names no variable of this site.");
    remark(exchange, &message);
}

static void remark_on_unknown_name(const Exchange *exchange, const Command *command) {
    log_failure(exchange, "Ignored: ", message_bytes(&command->reason));
    send_text(exchange, "Ignored: ");
    send_bytes(exchange, message_bytes(&command->reason));
    send_text(exchange, "\n");
}

static int run_plain_commands(const Exchange *exchange) {
    Batch batch = {.exchange = exchange};
    Message reason = {0};
    Command command;
    size_t unknown = 0;
    const int status = check_commands(exchange, &reason);
    if (status != HTTP_STATUS_OK)
        return refuse_command(exchange, status, message_bytes(&reason));
    answer_plainly(exchange, status, "OK\n");
    for (Bytes rest = exchange->query; take_command(exchange, &rest, &command);) {
        if (command.status == HTTP_STATUS_OK) {
            batch_write(&batch, &command.variable, command.value, false);
            remark_on_swallowed_name(exchange, &command);
        } else if (++unknown <= MOST_NAMES_REPORTED) {
            remark_on_unknown_name(exchange, &command);
        }
    }
    send_text(exchange, unknown > MOST_NAMES_REPORTED ? "Ignored: more names besides.\n" : "");
    batch_log(&batch);
    return status;
}

// A browser sends a request again by itself if the connection breaks before the reply.
static bool was_carried_out(const Site *site, Digest id) {
    for (size_t i = 0; i < MIN(site->command_count, COMMAND_ID_LIMIT); i++)
        if (digest_equal(id, site->command_ids[i]))
            return true;
    return false;
}

static int run_once(const Exchange *exchange) {
    Site *const site = exchange->site;
    const Bytes id = exchange->request->command_id;
    if (id.size && was_carried_out(site, checksum_digest(id)))
        return answer_plainly(exchange, HTTP_STATUS_OK, "OK\n");
    const int status = run_plain_commands(exchange);
    if (id.size && status == HTTP_STATUS_OK)
        site->command_ids[site->command_count++ % COMMAND_ID_LIMIT] = checksum_digest(id);
    return status;
}

int run_commands(const Exchange *exchange) {
    Site *const site = exchange->site;
    const Thread *const last_ready = site->machine->ready.last;
    if (is_named(exchange->request->method, "HEAD")) {
        send_header(exchange, "Allow", "GET, POST");
        return answer_plainly(exchange, HTTP_STATUS_BAD_METHOD, "Commands need GET.\n");
    }
    if (site->is_read_only || site->machine->wants_restart)
        return refuse_command(exchange, HTTP_STATUS_UNAVAILABLE,
                              bytes_of(site->is_read_only ? "The board is being updated."
                                                          : "The board is restarting."));
    const int status = is_set_request(exchange->request) ? run_set(exchange)
                       : is_form(exchange->request)      ? run_form(exchange)
                                                         : run_once(exchange);
    if (site->machine->ready.last != last_ready) {
        site->woken = site->machine->ready.last;
        site->woken_at = site->machine->now;
    }
    return status;
}
