// The names and lines of a built program: debug.json in a bundle, and the symbols on a board.
#ifndef DSC_SYMBOLS_SYMBOLS_H
#define DSC_SYMBOLS_SYMBOLS_H

#include "dsc/base/buffer.h"
#include "dsc/base/names.h"
#include "dsc/boards.h"
#include "dsc/os/files.h"
#include "dsc/program.h"

// Where a variable lives. The first six match the compiler's Storage.
typedef enum {
    HOME_RAM,
    HOME_EEPROM,
    HOME_FLASH,
    HOME_SLOT,
    HOME_AREA,
    HOME_REFERENCE,
    HOME_PORT,
    HOME_ANALOG,
    HOME_COUNT
} Home;

typedef struct {
    const char *name;
    Home home;
    ValueType type;
    uint32_t address; // A data address, slot, offset in the local area or port, by its home.
    uint32_t rank, dimensions[4];
} VariableInfo;

typedef VECTOR(VariableInfo) VariableInfos;

// Where a statement starts.
typedef struct {
    uint32_t position, line;
} LineInfo;

typedef VECTOR(LineInfo) LineInfos;

typedef struct {
    const char *name;
    bool is_thread;
    uint32_t file, line;
    uint32_t start, end; // In the code.
    uint32_t area_size;
    VariableInfos locals;
    LineInfos lines;
} RoutineInfo;

// A scale is counted in millionths, so that values are written exactly.
enum { SCALE_ONE = 1000000, SCALE_LIMIT = 1000 * SCALE_ONE };

// What dsc.json says of a variable or port under "mqtt".
typedef struct {
    const char *name; // It may end with indexes, as in "Zone[2]".
    const char *unit; // Or NULL.
    int32_t scale;
    int32_t least, most; // What may be written to a number, before scaling.
    bool is_hidden, is_writable, is_binary;
} Publication;

typedef VECTOR(Publication) Publications;

typedef struct {
    const char *project;
    Strings files;
    VariableInfos globals;
    VECTOR(RoutineInfo) routines; // In the program's order.
    Publications publications;
} DebugInfo;

void debug_info_write(const DebugInfo *info, Buffer *out);
bool debug_info_read(Arena *arena, Bytes json, DebugInfo *info, Error *error);

// Both return NULL if there is no such thing.
const VariableInfo *variable_named(const VariableInfos *variables, const char *name);
const RoutineInfo *routine_at(const DebugInfo *info, uint32_t position);
// The statement that holds `position`, or the routine's heading before its first statement.
LineInfo statement_at(const RoutineInfo *routine, uint32_t position);
// Says where `position` is, as "file:line".
const char *position_text(Arena *arena, const DebugInfo *info, uint32_t position);

uint32_t variable_size(const VariableInfo *variable);
// The declared type, such as "eeint16[4,2]" or "port".
const char *variable_type_text(Arena *arena, const VariableInfo *variable);
// Writes stored bytes as JSON: a number, text up to its terminator, or a flat array.
void variable_write_json(const VariableInfo *variable, Bytes stored, Buffer *out);

// Writes `stored` times `scale`, with as many decimals as the scale has.
void scaled_write(int32_t stored, int32_t scale, Buffer *out);
// The reverse. It fails unless `shown` is a whole number of steps, and an int32 holds that number.
bool scaled_to_stored(double shown, int32_t scale, int32_t *stored);

static inline bool variable_is_port(const VariableInfo *variable) {
    return variable->home >= HOME_PORT;
}
static inline bool variable_is_saved(const VariableInfo *variable) {
    return variable->home == HOME_EEPROM || variable->home == HOME_FLASH;
}

#endif
