// The names and lines of a built program: debug.json in a bundle, and the symbols on a board.
#ifndef DSC_SYMBOLS_H
#define DSC_SYMBOLS_H

#include "dsc/boards.h"
#include "dsc/buffer.h"
#include "dsc/files.h"
#include "dsc/names.h"
#include "dsc/program.h"

// The first six are the compiler's kinds of Storage.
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

typedef struct {
    const char *project;
    Strings files;
    VariableInfos globals;
    VECTOR(RoutineInfo) routines; // In the program's order.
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

static inline bool variable_is_port(const VariableInfo *variable) {
    return variable->home >= HOME_PORT;
}
static inline bool variable_is_saved(const VariableInfo *variable) {
    return variable->home == HOME_EEPROM || variable->home == HOME_FLASH;
}

#endif
