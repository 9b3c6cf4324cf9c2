// `dsc info`: describes a board. The same facts go out as labelled lines or as one JSON object.
#include "cli/connecting.h"
#include "dsc/base/addresses.h"
#include "dsc/processor.h"
#include "dsc/symbols/faults.h"

typedef struct {
    Buffer out;
    bool is_json;
} Report;

// `text` is NULL for what the board does not have.
static void add_text(Report *report, const char *key, const char *label, const char *text) {
    if (report->is_json) {
        buffer_add_member(&report->out, key, text);
    } else {
        buffer_format(&report->out, "%-14s", label);
        buffer_add_printable(&report->out, bytes_of(text ? text : "none"));
        buffer_add_byte(&report->out, '\n');
    }
}

static void add_number(Report *report, const char *key, const char *label, uint32_t number,
                       const char *unit) {
    if (report->is_json)
        buffer_format(&report->out, ",\"%s\":%u", key, number);
    else
        buffer_format(&report->out, "%-14s%u%s\n", label, number, unit);
}

static void add_size(Report *report, const char *key, const char *label, uint32_t used,
                     uint32_t limit) {
    add_number(report, key, label, used, arena_format(report->out.arena, " of %u bytes", limit));
}

static void add_identity(Report *report, const Hello *hello) {
    static const char *const modes[] = {"bootloader", "running", "held", "paused"};
    const Board *const board = board_with_id(hello->board);
    add_text(report, "board", "Board", board ? board->name : "unknown");
    add_text(report, "platform", "Platform", hello->port);
    add_text(report, "processor", "Processor",
             *hello_processor(hello) ? hello_processor(hello)
             : report->is_json       ? NULL
                                     : "not named");
    add_text(report, "firmware", "Firmware",
             hello->mode == MODE_BOOTLOADER
                 ? NULL
                 : arena_format(report->out.arena, "%u.%u", hello->firmware_major,
                                hello->firmware_minor));
    add_text(report, "state", "State",
             hello->mode < COUNT_OF(modes) ? modes[hello->mode] : "unknown");
    add_text(report, "notice", "Notice",
             hello->flags & HELLO_SETTINGS_LOST
                 ? "the settings are damaged; restore them with `dsc config load`, or upload again"
             : hello->flags & HELLO_DAMAGED     ? "the flash is damaged; upload again"
             : hello->flags & HELLO_ROLLED_BACK ? "the last upload was rolled back"
                                                : NULL);
    add_number(report, "uptime", "Uptime", hello->uptime_seconds, " s");
    add_number(report, "uploads", "Uploads", hello->commits, "");
}

static void add_addresses(Report *report, const Hello *hello) {
    Arena *const arena = report->out.arena;
    const uint8_t *const mac = hello->mac;
    char address[ADDRESS_TEXT_SIZE];
    add_text(report, "mac", "MAC address",
             arena_format(arena, "%02x:%02x:%02x:%02x:%02x:%02x", mac[0], mac[1], mac[2], mac[3],
                          mac[4], mac[5]));
    add_text(report, "address", "IP address",
             hello->address ? address_text(hello->address, address) : NULL);
    add_number(report, "http", "HTTP port", hello->http_port, "");
    add_number(report, "tcp", "TCP port", hello->tcp_port, "");
}

static uint32_t size_of_globals(const DebugInfo *info, Home home) {
    uint32_t size = 0;
    EACH (const VariableInfo, variable, info->globals)
        size += variable->home == home ? variable_size(variable) : 0;
    return size;
}

static void add_program(Report *report, const Connection *connection, const DebugInfo *info) {
    const Hello *const hello = &connection->hello;
    const uint32_t *const limits = connection->limits;
    add_text(report, "program", "Program", info->project);
    add_size(report, "program_bytes", "Bytecode", hello->parts[PART_PROGRAM].size,
             limits[PART_PROGRAM]);
    add_size(report, "website_bytes", "Website", hello->parts[PART_WEB].size, limits[PART_WEB]);
    add_size(report, "ram_bytes", "RAM globals", size_of_globals(info, HOME_RAM),
             MIN(RAM_LIMIT, connection_ram_room(connection)));
    add_size(report, "eeprom_bytes", "EEPROM", size_of_globals(info, HOME_EEPROM), EEPROM_LIMIT);
    add_size(report, "flash_bytes", "Flash", size_of_globals(info, HOME_FLASH),
             limits[PART_SETTINGS] - EEPROM_LIMIT);
    add_text(report, "fault", "Last fault",
             hello->fault.kind ? fault_description(report->out.arena, info, hello->fault) : NULL);
}

static bool describe_board(Invocation *call, Connection *connection) {
    const Hello *const hello = &connection->hello;
    Report report = {{.arena = call->arena}, flag_is(call, "--format", "json")};
    DebugInfo info = {0};
    const bool has_names = hello->parts[PART_SYMBOLS].size && !(hello->flags & HELLO_DAMAGED);
    if (has_names && !connection_read_symbols(connection, &info, &call->error))
        return false;
    buffer_add_text(&report.out, report.is_json ? "{" : "");
    add_text(&report, "port", "Port", connection->path);
    add_identity(&report, hello);
    add_addresses(&report, hello);
    add_program(&report, connection, &info);
    buffer_add_text(&report.out, report.is_json ? "}\n" : "");
    return print_result(call, &report.out);
}

static bool info(Invocation *call) {
    return with_board(call, describe_board);
}

static const Flag flags[] = {
    {"--format", "text|json", "How to write the facts"},
    {NULL, NULL, NULL},
};

const Command info_command = {
    .name = "info",
    .operands = "",
    .summary = "Show a board's model, versions, addresses, program and last fault",
    .topic = TOPIC_BOARD,
    .flags = {port_flags, flags},
    .run = info,
};
