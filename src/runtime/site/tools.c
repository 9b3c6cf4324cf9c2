// Serves the two routes of `dsc get --url` and `dsc set --url`. _variables.cgi describes the
// variables, so that the host can check values as it does over the link. _set.cgi writes all of the
// values that it is given, or none.
#include "dsc/characters.h"
#include "runtime/site/web.h"
#include "runtime/vm/core.h"

static void send_number(const Exchange *exchange, const char *before, uint32_t number) {
    uint8_t room[NUMBER_TEXT_LIMIT];
    send_text(exchange, before);
    send_bytes(exchange, number_text(room, number, 10));
}

static const char *home_of(const Machine *machine, const WebVariable *variable) {
    if (is_port(variable))
        return variable->kind == WEB_PORT ? "port" : "analog";
    if (variable->address >= program_ram_start(&machine->program))
        return "ram";
    return variable->address < EEPROM_LIMIT ? "eeprom" : "flash";
}

static void send_dimensions(const Exchange *exchange, const WebVariable *variable, Bytes table) {
    send_text(exchange, ",\"dimensions\":[");
    if (!table.size && variable->kind == WEB_ARRAY)
        send_number(exchange, "", variable->size / value_width(variable->type));
    for (size_t at = 0; at < table.size; at += 4)
        send_number(exchange, at ? "," : "", get32(table.data + at));
    send_text(exchange, "]");
}

static void send_contents(const Exchange *exchange, const WebVariable *variable) {
    uint8_t room[4];
    Bytes stored = read_variable(exchange->site->machine, variable, room);
    send_text(exchange, ",\"bytes\":\"");
    for (uint8_t digits[64]; stored.size; stored = bytes_after(stored, sizeof digits / 2)) {
        const Bytes piece = {stored.data, MIN(stored.size, sizeof digits / 2)};
        put_hex(digits, piece);
        send_bytes(exchange, (Bytes){digits, 2 * piece.size});
    }
    send_text(exchange, "\"");
}

static void describe_variable(const Exchange *exchange, uint32_t index) {
    static const char *const types[] = {"int8", "int16", "int32", "string"};
    const WebVariable variable = web_image_variable(&exchange->site->web, index);
    const bool is_writable = variable.access & (MAY_WRITE | MAY_WRITE_WITH_USB);
    const bool is_readable =
        variable.access & (MAY_READ | (exchange->is_unlocked ? MAY_READ_WITH_USB : 0));
    if ((!is_readable && !is_writable) || bytes_start_with(variable.name, WEB_ARGUMENT_MARK)) {
        send_text(exchange, "null");
        return;
    }
    send_text(exchange, "{\"name\":\"");
    send_bytes(exchange, variable.name);
    send_text(exchange, "\",\"home\":\"");
    send_text(exchange, home_of(exchange->site->machine, &variable));
    send_text(exchange, "\",\"type\":\"");
    send_text(exchange, types[variable.type]);
    send_number(exchange, "\",\"address\":", variable.address);
    send_number(exchange, ",\"number\":", variable.number);
    send_dimensions(exchange, &variable, web_image_dimensions(&exchange->site->web, index));
    if (is_readable)
        send_contents(exchange, &variable);
    send_text(exchange, is_writable ? ",\"writable\":true}" : "}");
}

int describe_variables(const Exchange *exchange) {
    send_common_headers(exchange, bytes_of("application/json"), "no-store");
    send_text(exchange, "[");
    for (uint32_t i = 0; i < exchange->site->web.variable_count; i++) {
        send_text(exchange, i ? ",\n" : "");
        describe_variable(exchange, i);
    }
    send_text(exchange, "]\n");
    return HTTP_STATUS_OK;
}

bool is_set_request(const SiteRequest *request) {
    return is_named(target_path(request->target), "/_set.cgi");
}

// Finds `Name`, or `Name.5`, which is the numbers or bytes of Name from that index on.
static int find_target(const Exchange *exchange, Bytes name, WebVariable *target, Message *reason) {
    Bytes digits = name;
    const int status = find_writable(exchange, take_item(&digits, '.'), target, reason);
    if (status != HTTP_STATUS_OK || !digits.size)
        return status;
    const uint32_t index = (uint32_t)number_from_text(&digits);
    const uint32_t width = value_width(target->type);
    if (digits.size || target->kind != WEB_ARRAY || index >= target->size / width) {
        *reason = message_about(target->name, " has no such element.");
        return HTTP_STATUS_BAD_REQUEST;
    }
    target->address += index * width;
    target->size -= index * width;
    target->type = target->type == VALUE_STRING ? VALUE_INT8 : target->type;
    return HTTP_STATUS_OK;
}

static bool fits_exactly(const WebVariable *target, Encoded value) {
    const uint32_t width = value_width(target->type);
    uint32_t size = 0;
    if (target->type == VALUE_STRING)
        return decoded_size(value) <= target->size;
    do {
        int64_t number = 0;
        if (!take_number(&value, &number) || number != sign_extend((uint32_t)number, width) ||
            (target->kind == WEB_PORT && number != 0 && number != 1))
            return false;
        size += width;
    } while (value.rest.size);
    return size <= target->size;
}

// No thread runs within a request, so one that the variable triggers would see only its last value.
static bool loses_command(const Exchange *exchange, const WebVariable *target, Encoded value,
                          Fields rest) {
    int64_t number = 0;
    if (!is_trigger(exchange->site->machine, target) || !take_number(&value, &number) || !number)
        return false;
    for (Field field; take_field(&rest, &field);) {
        WebVariable later;
        Message unused;
        if (find_target(exchange, field.name, &later, &unused) == HTTP_STATUS_OK &&
            bytes_equal(later.name, target->name))
            return true;
    }
    return false;
}

static int check_fields(const Exchange *exchange, Message *reason) {
    Fields rest = {exchange->query, {0}};
    for (Field field; take_field(&rest, &field);) {
        WebVariable target;
        const int status = find_target(exchange, field.name, &target, reason);
        if (status != HTTP_STATUS_OK)
            return status;
        if (target.kind == WEB_PORT &&
            !machine_port_is_switch(exchange->site->machine, target.address)) {
            *reason = message_about(target.name, " is in use as an input, and can only be read.");
            return HTTP_STATUS_BAD_REQUEST;
        }
        if (!fits_exactly(&target, field.value)) {
            *reason = message_about(target.name, " cannot hold that value.");
            return HTTP_STATUS_BAD_REQUEST;
        }
        if (loses_command(exchange, &target, field.value, rest)) {
            *reason = message_about(target.name, ONE_AT_A_TIME);
            return HTTP_STATUS_BAD_REQUEST;
        }
    }
    return HTTP_STATUS_OK;
}

int run_set(const Exchange *exchange) {
    Machine *const machine = exchange->site->machine;
    Batch batch = {.exchange = exchange, .wipes_saved_text = true};
    Message reason = {0};
    Fields rest = {exchange->query, {0}};
    const int status = check_fields(exchange, &reason);
    if (status != HTTP_STATUS_OK)
        return refuse_command(exchange, status, message_bytes(&reason));
    answer_plainly(exchange, status, "");
    for (Field field; take_field(&rest, &field);) {
        WebVariable target;
        find_target(exchange, field.name, &target, &reason);
        batch_write(&batch, &target, field.value, false);
    }
    batch_log(&batch);
    const bool is_saved = machine_flush(machine);
    send_text(exchange, is_saved ? "" : "The values are in use, but could not be saved.\n");
    return is_saved ? HTTP_STATUS_OK : HTTP_STATUS_FAILED;
}
