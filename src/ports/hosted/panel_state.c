// Describes the running board as JSON, for the front panel to draw.
#include "dsc/ports/virtual.h"
#include "dsc/symbols/faults.h"
#include "ports/hosted/panel.h"

static void write_ports(const uint8_t *bitmap, const char *key, Buffer *out) {
    buffer_format(out, ",\"%s\":[", key);
    for (uint32_t port = 1; port <= PORT_LAST; port++) {
        if (!port_bit(bitmap, port))
            continue;
        buffer_add_separator(out);
        buffer_add_decimal(out, port);
    }
    buffer_add_byte(out, ']');
}

static void write_analog(const Machine *machine, Buffer *out) {
    const uint32_t channels = board_analog_count(machine->board);
    buffer_add_text(out, ",\"analog\":[");
    for (uint32_t i = 1; i <= channels + 2; i++) {
        const uint32_t port = i <= channels ? i : ANALOG_TEMPERATURE + i - channels - 1;
        buffer_add_separator(out);
        buffer_format(out, "{\"port\":%u,\"value\":%d,\"most\":%d}", port,
                      machine_read_analog(machine, port),
                      board_highest_reading(machine->board, port));
    }
    buffer_add_byte(out, ']');
}

static void write_threads(const Hosted *board, Buffer *out) {
    const Machine *const machine = &board->machine;
    buffer_add_text(out, ",\"threads\":[");
    for (uint32_t i = 0; i < machine->program.thread_count && i < board->debug.routines.count;
         i++) {
        const Thread *const thread = &machine->memory.threads[i];
        buffer_add_separator(out);
        buffer_add_text(out, "{\"name\":");
        buffer_add_json(out, bytes_of(board->debug.routines.items[i].name));
        buffer_format(out, ",\"state\":\"%s\",\"at\":", thread_state_text(thread->state));
        buffer_add_json(
            out, bytes_of(thread->state > THREAD_IDLE
                              ? position_text(out->arena, &board->debug,
                                              thread->position - (thread->state > THREAD_RUNNING))
                              : ""));
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, ']');
}

static void write_variables(Hosted *board, Buffer *out) {
    buffer_add_text(out, ",\"variables\":[");
    EACH (const VariableInfo, variable, board->debug.globals) {
        buffer_add_separator(out);
        buffer_add_text(out, "{\"name\":");
        buffer_add_json(out, bytes_of(variable->name));
        buffer_format(out, ",\"type\":\"%s\",\"home\":\"%s\",\"address\":%u,\"value\":",
                      variable_type_text(out->arena, variable),
                      variable->home == HOME_PORT     ? "port"
                      : variable->home == HOME_ANALOG ? "analog"
                                                      : "memory",
                      variable->address);
        machine_write_value(&board->machine, variable, out);
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, ']');
}

static void write_console(const Machine *machine, uint32_t position, Buffer *out) {
    Buffer text = {.arena = out->arena};
    for (Bytes piece = machine_console(machine, &position); piece.size;
         piece = machine_console(machine, &position)) {
        buffer_add_bytes(&text, piece);
        position += (uint32_t)piece.size;
    }
    buffer_format(out, ",\"consoleEnd\":%u,\"console\":", position);
    buffer_add_json(out, buffer_bytes(&text));
}

static void write_serial(const Hosted *board, Buffer *out) {
    buffer_add_text(out, ",\"serial\":[");
    for (uint32_t i = board->serial_logged - MIN(board->serial_logged, SERIAL_LOG_SIZE);
         i != board->serial_logged; i++) {
        const SerialNote note = board->serial_log[i % SERIAL_LOG_SIZE];
        buffer_add_separator(out);
        buffer_format(out, "[%u,%d,%u]", note.port + 1U, note.is_sent, note.byte);
    }
    buffer_add_byte(out, ']');
}

static void write_serial_ports(const Hosted *board, Buffer *out) {
    buffer_add_text(out, ",\"serialPorts\":[");
    for (uint32_t port = 0; port < SERIAL_PORTS; port++) {
        if (!serial_can_receive(board, port))
            continue;
        buffer_add_separator(out);
        buffer_add_decimal(out, port + 1);
    }
    buffer_add_byte(out, ']');
}

static void write_clock(const Machine *machine, Buffer *out) {
    buffer_add_text(out, ",\"clock\":");
    if (machine->boot_utc_us)
        buffer_add_decimal(out, (machine->boot_utc_us + (int64_t)machine->now) / US_PER_MS);
    else
        buffer_add_text(out, "null");
}

// Times are given on the board's clock. The host's time also tells entries of different boots
// apart.
static void write_activity(const Hosted *board, Buffer *out) {
    static const char *const kinds[] = {
        [ACTIVITY_WEB] = "web", [ACTIVITY_CONNECTION] = "connection", [ACTIVITY_MAIL] = "mail"};
    const ActivityLog *const log = &board->activity;
    buffer_add_text(out, ",\"activity\":[");
    for (uint32_t i = log->count - MIN(log->count, ACTIVITY_LIMIT); i != log->count; i++) {
        const Activity *const entry = &log->entries[i % ACTIVITY_LIMIT];
        buffer_add_separator(out);
        buffer_format(out, "{\"number\":%u,\"id\":\"%u@%lld\",\"time\":%lld,\"failed\":%s", i, i,
                      (long long)entry->host_utc_us,
                      (long long)((entry->host_utc_us + board->clock_offset_us) / US_PER_MS),
                      entry->is_failure ? "true" : "false");
        buffer_add_member(out, "kind", kinds[entry->kind]);
        buffer_add_member(out, "text", entry->text);
        buffer_add_byte(out, '}');
    }
    buffer_add_byte(out, ']');
}

void panel_write_state(Hosted *board, uint32_t console_from, Buffer *out) {
    const Machine *const machine = &board->machine;
    buffer_format(out,
                  "{\"board\":\"%s\",\"relays\":%u,\"lines\":%u,\"usb\":%s,\"paused\":%s,\"http\":%"
                  "u,\"uptime\":%llu,\"project\":",
                  machine->board->name, machine->board->relays, machine->board->lines,
                  world_has_usb_cable(board) ? "true" : "false", machine->paused ? "true" : "false",
                  board->link.hello.http_port, (unsigned long long)(machine->now / US_PER_MS));
    buffer_add_json(out, bytes_of(board->debug.project));
    buffer_add_text(out, ",\"fault\":");
    buffer_add_json(out, bytes_of(machine->fault.kind
                                      ? fault_description(out->arena, &board->debug, machine->fault)
                                      : ""));
    write_ports(machine->ports.outputs, "outputs", out);
    write_ports(machine->ports.inputs, "inputs", out);
    write_analog(machine, out);
    write_threads(board, out);
    write_variables(board, out);
    write_console(machine, console_from, out);
    write_serial(board, out);
    write_serial_ports(board, out);
    write_clock(machine, out);
    write_activity(board, out);
    buffer_add_byte(out, '}');
}
