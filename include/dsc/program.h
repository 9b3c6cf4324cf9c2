// The layout of program.dsb, which runtime-spec/bytecode.md specifies.
//
// A program sees one range of data addresses:
//   | EEPROM, 512 bytes | flash variables | RAM variables | serial FIFOs | thread stacks |
#ifndef DSC_PROGRAM_H
#define DSC_PROGRAM_H

#include "dsc/bytes.h"

#define PROGRAM_MAGIC "DSB\x1a"

enum {
    PROGRAM_FIRST_FORMAT = 1,
    PROGRAM_FORMAT = 2, // It adds the phrases of phrases.h.
    PROGRAM_HEADER_SIZE = 32,
    ROUTINE_RECORD_SIZE = 4,
    THREAD_RECORD_SIZE = 8,
    ARRAY_RECORD_SIZE = 4,
    BINDING_RECORD_SIZE = 8,

    EEPROM_LIMIT = 512,
    FLASH_LIMIT = 16 * 1024,
    RAM_LIMIT = 96 * 1024,
    PROGRAM_LIMIT = 256 * 1024,
    THREAD_LIMIT = 2048,
    ARRAY_TABLE_LIMIT = 256,
    STRING_LIMIT = 65535,
    LITERAL_LIMIT = 255, // Longer text is pooled in pieces.
    FRAME_MINIMUM = 4,   // So that the instructions for slots 0 to 3 need no check.
    FRAME_LIMIT = 255,
};

// The first three are also log2 of the width, and all four are in the order of the opcodes.
typedef enum { VALUE_INT8, VALUE_INT16, VALUE_INT32, VALUE_STRING } ValueType;

static inline uint32_t value_width(ValueType type) {
    return type == VALUE_STRING ? 1 : 1U << type;
}

// What a program may ask of firmware that not all firmware has. There are 16 bits, of which 0x80 is
// never a Need: see OFFERS_WEB_FORMAT_2.
typedef enum {
    NEEDS_NETWORK = 1,
    NEEDS_AES = 2,
    NEEDS_STATUS = 4, // system.Uptime and the values that came with it.
    NEEDS_CONNECTIONS = 8,
    NEEDS_UDP = 0x10,
    NEEDS_LOG = 0x20,
    NEEDS_SERIAL_OPTIONS = 0x40, // Configure, and the counts of errors.
    // No header has this, since the format says it. Firmware that is short of room leaves it out.
    NEEDS_FORMAT_2 = 0x8000,
} Need;

#ifdef DSC_FORMAT_1_ONLY
enum { RUNS_FORMAT_2 = false };
#else
enum { RUNS_FORMAT_2 = true };
#endif

enum {
    // These depend on the port alone, and so its bootloader knows them. The others also depend on
    // the age of the firmware.
    PORT_NEEDS = NEEDS_NETWORK | NEEDS_AES,
    // The core meets these with no help from the port.
    CORE_NEEDS = NEEDS_STATUS | (RUNS_FORMAT_2 ? NEEDS_FORMAT_2 : 0),
};

typedef enum {
    TRIGGER_CONST,
    TRIGGER_TIMER,
    TRIGGER_TCPIP,
    TRIGGER_ACTIVE,
    TRIGGER_INACTIVE,
    TRIGGER_CHANGE,
    TRIGGER_INT8,
    TRIGGER_INT16,
    TRIGGER_INT32,
    TRIGGER_COUNT
} Trigger;

// What a binding is for. An object's values are consecutive bindings with the key KEY_OBJECT.
typedef enum {
    KEY_OBJECT,
    KEY_HOSTNAME,
    KEY_IP,
    KEY_MASK,
    KEY_GATEWAY,
    KEY_DNS1,
    KEY_DNS2,
    KEY_DHCP,
    KEY_TCP_PORT,
    KEY_HTTP_PORT,
    KEY_HTTP_PASSWORD,
    KEY_HTTP_SETUP,
    KEY_MAIL_FROM,
    KEY_MAIL_SERVER,
    KEY_MAIL_PORT,
    KEY_MAIL_USERNAME,
    KEY_MAIL_PASSWORD,
    KEY_AES,
    KEY_K_OUTPUTS,
    KEY_DSX_INPUTS,
    KEY_COUNTERS,                          // Eight keys.
    KEY_PING_TIMERS = KEY_COUNTERS + 8,    // Four keys.
    KEY_FLEX_MODES = KEY_PING_TIMERS + 4,  // Eight keys.
    KEY_SERIAL_FIFOS = KEY_FLEX_MODES + 8, // Receive and transmit, for each of three ports.
    KEY_COUNT = KEY_SERIAL_FIFOS + 6
} BindingKey;

// The name of a declaration such as `tcpip.port`, or NULL if the key has none.
const char *setting_name(BindingKey key);

// The first four are variables, by ValueType.
typedef enum {
    BOUND_INT8,
    BOUND_INT16,
    BOUND_INT32,
    BOUND_STRING,
    BOUND_NUMBER,
    BOUND_LITERAL
} BindingKind;

// A value given in a declaration: a constant, or a variable to read when it is needed.
typedef struct {
    BindingKey key;
    BindingKind kind;
    uint32_t size;
    uint32_t value; // The number, data address or offset in the pool.
} Binding;

// The order of the bindings of each kind of object.
enum { CLIENT_HOST, CLIENT_PORT, CLIENT_TIMEOUT };
enum { MAIL_IS_EASY, MAIL_TO, MAIL_FROM };
enum { CLOCK_ZONE, CLOCK_DAYLIGHT };

typedef struct {
    Trigger trigger;
    uint32_t stack_size;
    uint32_t source; // The period, port or address.
} ThreadRecord;

// The sections of an image, which stays where it is. The threads are the first routines, and
// main is the first thread.
typedef struct {
    uint32_t board, needs;
    uint32_t eeprom_size, flash_size, ram_size;
    uint32_t thread_count, routine_count, array_count, binding_count;
    const uint8_t *routines, *threads, *arrays, *bindings;
    Bytes pool, code, phrases;
} Program;

// Finds the sections. Returns NULL, or what is wrong with the image.
const char *program_open(Program *program, Bytes image);
// Checks that no table or instruction can lead outside the program's memory, and returns NULL or
// the fault. `scratch` has a bit for each byte of code.
const char *program_verify(const Program *program, uint8_t *scratch);

static inline bool program_is_compact(Bytes image) {
    return image.size > 4 && image.data[4] > PROGRAM_FIRST_FORMAT;
}

// Where the bindings and the pool of literals start, for a caller that reads an image in pieces.
uint32_t program_bindings_offset(const uint8_t *header);
uint32_t program_pool_offset(const uint8_t *header);

ThreadRecord program_thread(const Program *program, uint32_t index);
Binding program_binding(const Program *program, uint32_t index);

static inline uint32_t program_routine_start(const Program *program, uint32_t index) {
    return index < program->routine_count
               ? get24(program->routines + (size_t)index * ROUTINE_RECORD_SIZE)
               : (uint32_t)program->code.size;
}

static inline uint32_t program_routine_slots(const Program *program, uint32_t index) {
    return program->routines[(size_t)index * ROUTINE_RECORD_SIZE + 3];
}

static inline uint32_t program_ram_start(const Program *program) {
    return EEPROM_LIMIT + program->flash_size;
}
static inline uint32_t program_globals_end(const Program *program) {
    return program_ram_start(program) + program->ram_size;
}

static inline Bytes program_literal(const Program *program, uint32_t offset) {
    return (Bytes){program->pool.data + offset + 1, program->pool.data[offset]};
}

#endif
