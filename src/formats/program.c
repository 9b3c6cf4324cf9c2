// Checks the header of program.dsb, and reads its tables.
#include "dsc/program.h"

#include "dsc/checksum.h"
#include "dsc/phrases.h"

enum { CHECKSUM_SIZE = 4 };

static void read_counts(Program *program, const uint8_t *header) {
    *program = (Program){
        .board = header[5],
        .needs = get16(header + 6),
        .eeprom_size = get16(header + 8),
        .flash_size = get16(header + 10),
        .ram_size = get32(header + 12),
        .thread_count = get16(header + 16),
        .routine_count = get16(header + 18),
        .array_count = get16(header + 20),
        .binding_count = get16(header + 22),
        .pool.size = get32(header + 24),
        .code.size = get32(header + 28),
    };
}

uint32_t program_bindings_offset(const uint8_t *header) {
    return PROGRAM_HEADER_SIZE + get16(header + 18) * ROUTINE_RECORD_SIZE +
           get16(header + 16) * THREAD_RECORD_SIZE + get16(header + 20) * ARRAY_RECORD_SIZE;
}

uint32_t program_pool_offset(const uint8_t *header) {
    return program_bindings_offset(header) + get16(header + 22) * BINDING_RECORD_SIZE;
}

static bool place_sections(Program *program, Bytes image) {
    const uint32_t threads = PROGRAM_HEADER_SIZE + program->routine_count * ROUTINE_RECORD_SIZE;
    const uint32_t arrays = threads + program->thread_count * THREAD_RECORD_SIZE;
    const uint32_t bindings = program_bindings_offset(image.data);
    const uint32_t pool = program_pool_offset(image.data);
    // The phrases are what the other sections leave. A size that is negative wraps, and is refused.
    const uint64_t rest =
        (uint64_t)image.size - CHECKSUM_SIZE - pool - program->pool.size - program->code.size;
    if (rest > (RUNS_FORMAT_2 && program_is_compact(image) ? PHRASES_SIZE_LIMIT : 0))
        return false;
    program->routines = image.data + PROGRAM_HEADER_SIZE;
    program->threads = image.data + threads;
    program->arrays = image.data + arrays;
    program->bindings = image.data + bindings;
    program->pool.data = image.data + pool;
    program->phrases = (Bytes){program->pool.data + program->pool.size, (size_t)rest};
    program->code.data = program->phrases.data + rest;
    return true;
}

const char *program_open(Program *program, Bytes image) {
    if (image.size < PROGRAM_HEADER_SIZE + CHECKSUM_SIZE || !bytes_start_with(image, PROGRAM_MAGIC))
        return "it is not dsc bytecode";
    if (image.data[4] != PROGRAM_FIRST_FORMAT &&
        (!RUNS_FORMAT_2 || image.data[4] != PROGRAM_FORMAT))
        return "its bytecode format is from a newer version of dsc";
    const Bytes covered = {image.data, image.size - CHECKSUM_SIZE};
    if (checksum_crc(0, covered) != get32(image.data + covered.size))
        return "its checksum is wrong";
    read_counts(program, image.data);
    if (image.size > PROGRAM_LIMIT || !place_sections(program, image))
        return "its size is wrong";
    return NULL;
}

ThreadRecord program_thread(const Program *program, uint32_t index) {
    const uint8_t *const record = program->threads + (size_t)index * THREAD_RECORD_SIZE;
    return (ThreadRecord){(Trigger)record[0], get24(record + 1), get32(record + 4)};
}

Binding program_binding(const Program *program, uint32_t index) {
    if (index >= program->binding_count)
        return (Binding){.kind = BOUND_NUMBER};
    const uint8_t *const record = program->bindings + (size_t)index * BINDING_RECORD_SIZE;
    return (Binding){(BindingKey)record[0], (BindingKind)record[1], get16(record + 2),
                     get32(record + 4)};
}

const char *setting_name(BindingKey key) {
    static const char *const names[] = {
        [KEY_HOSTNAME] = "tcpip.hostname",
        [KEY_IP] = "tcpip.ip",
        [KEY_MASK] = "tcpip.mask",
        [KEY_GATEWAY] = "tcpip.gateway",
        [KEY_DNS1] = "tcpip.dns1",
        [KEY_DNS2] = "tcpip.dns2",
        [KEY_DHCP] = "tcpip.dhcp",
        [KEY_TCP_PORT] = "tcpip.port",
        [KEY_HTTP_PORT] = "html.port",
        [KEY_HTTP_PASSWORD] = "html.password",
        [KEY_HTTP_SETUP] = "html.setup",
        [KEY_MAIL_FROM] = "email.from",
        [KEY_MAIL_SERVER] = "email.server",
        [KEY_MAIL_PORT] = "email.port",
        [KEY_MAIL_USERNAME] = "email.username",
        [KEY_MAIL_PASSWORD] = "email.password",
        [KEY_AES] = "aes.key",
    };
    return key < COUNT_OF(names) ? names[key] : NULL;
}
