// Checks that a version fits the sizes that a board has given.
#include "uploader/fitting.h"
#include "dsc/machine.h"

// In a program's header: the bytes of EEPROM and of flash variables, in two bytes each.
enum { SETTINGS_SIZES_AT = 8 };

static bool check_size(const char *what, uint64_t size, uint32_t limit, Error *error) {
    return size <= limit ||
           FAIL(error, STATUS_BOARD,
                "%s %llu bytes, and this board has room for %u; nothing was written", what,
                (unsigned long long)size, limit);
}

static uint64_t ram_in_use(const Program *program) {
    uint64_t size = (uint64_t)program->flash_size + program->ram_size;
    for (uint32_t i = 0; i < program->thread_count; i++)
        size += program_thread(program, i).stack_size;
    for (uint32_t i = 0; i < program->binding_count; i++) {
        const Binding binding = program_binding(program, i);
        if (binding.key >= KEY_SERIAL_FIFOS && binding.key < KEY_SERIAL_FIFOS + 2 * SERIAL_PORTS)
            size += binding.value;
    }
    return size;
}

static uint32_t data_size_of(const Connection *connection) {
    return connection->hello.data_size ? connection->hello.data_size : MACHINE_DATA_SIZE;
}

// EEPROM is kept in RAM too, and equations need a little.
uint32_t connection_ram_room(const Connection *connection) {
    const uint32_t fixed = EEPROM_LIMIT + LEAST_WATCHER_ROOM;
    return MAX(data_size_of(connection), fixed) - fixed;
}

static bool check_memory(const Connection *connection, const Program *program, Error *error) {
    return check_size("the flash variables take", program->flash_size,
                      connection->limits[PART_SETTINGS] - EEPROM_LIMIT, error) &&
           check_size("in RAM, the variables, serial FIFOs and stacks take", ram_in_use(program),
                      connection_ram_room(connection), error) &&
           check_size("in RAM, checking the bytecode takes", program->code.size / 8 + 1,
                      data_size_of(connection), error);
}

bool check_version_fits(const Connection *connection, const Bytes parts[PART_COUNT], Error *error) {
    const uint32_t *const limits = connection->limits;
    Program program;
    const bool is_open = !program_open(&program, parts[PART_PROGRAM]);
    const char *const bytecode =
        !is_open || program_is_compact(parts[PART_PROGRAM])
            ? "the bytecode takes"
            : "in the larger form that this board gets, the bytecode takes";
    return check_size(bytecode, parts[PART_PROGRAM].size, limits[PART_PROGRAM], error) &&
           check_size("the website takes", parts[PART_WEB].size, limits[PART_WEB], error) &&
           check_size("the program's names take", parts[PART_SYMBOLS].size, limits[PART_SYMBOLS],
                      error) &&
           (!is_open || check_memory(connection, &program, error));
}

bool check_nameless_settings(Connection *connection, Bytes program, Error *error) {
    const PartId held = connection->hello.parts[PART_PROGRAM];
    Bytes header;
    if (held.size < PROGRAM_HEADER_SIZE || part_id_equal(held, part_id_of(program)))
        return true;
    if (!connection_read(connection, PART_PROGRAM, 0, PROGRAM_HEADER_SIZE, &header, error))
        return false;
    return !get32(header.data + SETTINGS_SIZES_AT) ||
           FAIL(error, STATUS_BOARD,
                "the board keeps no names, so its settings cannot be carried over to a changed "
                "program; --erase clears them; nothing was written");
}
