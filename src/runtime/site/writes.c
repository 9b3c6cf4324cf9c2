// Finds and writes the variables that commands and forms name, and logs what was written.
#include "dsc/characters.h"
#include "runtime/site/web.h"
#include "runtime/vm/core.h"

enum { TOGGLE = 2, CHUNK = 64, FULL_SUMMARY = MESSAGE_LIMIT / 2 };

static bool is_number_of(Bytes name, uint32_t number) {
    uint8_t room[NUMBER_TEXT_LIMIT];
    Bytes digits = bytes_after(name, 1);
    while (digits.size > 1 && digits.data[0] == '0')
        digits = bytes_after(digits, 1);
    return bytes_start_with(name, "V") && bytes_equal(digits, number_text(room, number, 10));
}

bool is_name_of(Bytes name, const WebVariable *variable) {
    return bytes_equal(name, variable->name) || is_number_of(name, variable->number);
}

bool find_variable(const WebImage *web, Bytes name, uint32_t access, WebVariable *found) {
    const uint32_t count = web->variable_count;
    for (uint32_t i = 0; i < 2 * count; i++) {
        *found = web_image_variable(web, i < count ? i : i - count);
        const bool matches =
            i < count ? bytes_equal(name, found->name) : is_number_of(name, found->number);
        if (matches && found->access & access)
            return true;
    }
    return false;
}

int find_writable(const Exchange *exchange, Bytes name, WebVariable *found, Message *reason) {
    if (!find_variable(&exchange->site->web, name, MAY_WRITE | MAY_WRITE_WITH_USB, found)) {
        *reason =
            message_about(name, " is not a variable that this site may write. " HOW_TO_EXPOSE);
        return HTTP_STATUS_NOT_FOUND;
    }
    if (found->access & MAY_WRITE || exchange->is_unlocked)
        return HTTP_STATUS_OK;
    *reason = message_about(found->name, " can be changed only while the USB cable is plugged in.");
    return HTTP_STATUS_FORBIDDEN;
}

static bool is_password_or_key(const Machine *machine, const WebVariable *variable) {
    for (uint32_t i = 0; i < machine->program.binding_count; i++) {
        const Binding binding = program_binding(&machine->program, i);
        if (binding.kind == BOUND_STRING && binding.value == variable->address &&
            (binding.key == KEY_HTTP_PASSWORD || binding.key == KEY_MAIL_PASSWORD ||
             binding.key == KEY_AES))
            return true;
    }
    return false;
}

// Text that no open page shows counts too, since the program may copy it into its password.
bool is_confidential(const Site *site, const WebVariable *variable) {
    return variable->type == VALUE_STRING &&
           (!(variable->access & MAY_READ) || is_password_or_key(site->machine, variable));
}

static void write_port(Machine *machine, uint32_t port, int32_t value) {
    machine_write_port(machine, port,
                       value == TOGGLE ? !machine_look_at_port(machine, port) : value);
}

static void write_number(const Exchange *exchange, const WebVariable *variable, uint32_t offset,
                         int64_t number) {
    const uint32_t width = value_width(variable->type);
    const int32_t stored = sign_extend((uint32_t)number, width);
    uint8_t bytes[4];
    if (stored != number) {
        Message message = message_about(variable->name, " cannot hold ");
        message_add_number(&message, number);
        message_add(&message, ", and was set to ");
        message_add_number(&message, stored);
        message_add(&message, ".");
        remark(exchange, &message);
    }
    if (!offset && watch_trigger(exchange->site, variable, stored)) {
        const Message message = message_about(
            variable->name, " still held an earlier command, which its thread may have missed.");
        remark(exchange, &message);
    }
    put32(bytes, (uint32_t)stored);
    machine_poke(exchange->site->machine, variable->address + offset, (Bytes){bytes, width});
}

static bool starts_with_blank(Encoded list) {
    uint8_t byte = ' ';
    while (list.rest.size && byte == ' ')
        byte = take_byte(&list);
    return byte == ' ' || byte == ',';
}

static void write_numbers(const Exchange *exchange, const WebVariable *variable, Encoded list) {
    uint32_t offset = 0;
    do {
        int64_t number = 0;
        if (starts_with_blank(list)) {
            const Message message =
                message_about(variable->name, " was given an empty value, which counts as 0.");
            remark(exchange, &message);
        }
        take_number(&list, &number);
        if (variable->kind == WEB_PORT)
            write_port(exchange->site->machine, variable->address, (int32_t)(uint32_t)number);
        else
            write_number(exchange, variable, offset, number);
        offset += value_width(variable->type);
    } while (list.rest.size);
}

// The number of decoded bytes that fit without splitting a character.
static uint32_t fitting_size(Encoded text, uint32_t room) {
    uint32_t boundary = 0;
    for (uint32_t size = 0; size <= room; size++) {
        if (!text.rest.size)
            return size;
        if (!utf8_continues(take_byte(&text)))
            boundary = size;
    }
    return boundary;
}

// A secret is wiped to its end, so that a shorter one leaves none of the last in a backup.
static void write_text(const Batch *batch, const WebVariable *variable, Encoded text) {
    const Exchange *const exchange = batch->exchange;
    const Machine *const machine = exchange->site->machine;
    const bool wipes =
        is_password_or_key(machine, variable) ||
        (batch->wipes_saved_text && variable->address < program_ram_start(&machine->program));
    const uint32_t length = fitting_size(text, variable->size);
    const uint32_t end = wipes ? variable->size : MIN(length + 1, variable->size);
    for (uint32_t at = 0; at < end; at += CHUNK) {
        uint8_t chunk[CHUNK];
        const uint32_t size = MIN(end - at, CHUNK);
        for (uint32_t i = 0; i < size; i++)
            chunk[i] = at + i < length ? take_byte(&text) : 0;
        machine_poke(exchange->site->machine, variable->address + at, (Bytes){chunk, size});
    }
    if (text.rest.size) {
        Message message = message_about(variable->name, " was cut to ");
        message_add_number(&message, length);
        message_add(&message, " bytes.");
        remark(exchange, &message);
    }
}

static void summarise(Batch *batch, const WebVariable *variable, Encoded value, bool is_secret) {
    Message *const summary = &batch->summary;
    const char *const quote = variable->type == VALUE_STRING && !is_secret ? "\"" : "";
    if (summary->size > FULL_SUMMARY)
        batch_log(batch);
    message_add(summary, summary->size ? ", " : "set ");
    message_add_decoded(summary, (Encoded){variable->name, false});
    message_add(summary, "=");
    message_add(summary, quote);
    message_add_decoded(summary, is_secret ? (Encoded){bytes_of("(hidden)"), false} : value);
    message_add(summary, quote);
}

void batch_write(Batch *batch, const WebVariable *variable, Encoded value, bool is_secret) {
    const Site *const site = batch->exchange->site;
    const bool had_password = has_password(site);
    is_secret = is_secret || is_confidential(site, variable);
    summarise(batch, variable, value, is_secret);
    if (variable->type == VALUE_STRING)
        write_text(batch, variable, value);
    else
        write_numbers(batch->exchange, variable, value);
    if (had_password && !has_password(site)) {
        const Message message =
            message_about(variable->name, " is now empty, so the website is open to all.");
        remark(batch->exchange, &message);
    }
}

void batch_log(Batch *batch) {
    if (batch->summary.size)
        log_event(batch->exchange, message_bytes(&batch->summary));
    batch->summary.size = 0;
}
