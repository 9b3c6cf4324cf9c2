// The values of a program's EEPROM and flash variables, apart from the program.
//
// An image is SETTINGS_LIMIT bytes, each at its data address. runtime-spec/storage.md gives the
// JSON form, and the form in which a board keeps its symbols.
#ifndef DSC_SETTINGS_H
#define DSC_SETTINGS_H

#include "dsc/checksum.h"
#include "dsc/json.h"
#include "dsc/symbols.h"

// Equal for two programs exactly when their settings have the same names, types and places.
Digest settings_layout(const DebugInfo *info);
// The bytes of an image that the program uses.
uint32_t settings_size(const DebugInfo *info);

// Carries each value to the variable of the same name in `image`, which starts as zeros.
// Returns a line for each value that is dropped or cut.
Strings settings_carry(Arena *arena, const DebugInfo *from, const uint8_t *old_image,
                       const DebugInfo *to, uint8_t *image);

void settings_write_json(const DebugInfo *info, const uint8_t *image, Buffer *out);
// Whether a file begins as that JSON does.
bool is_settings_file(Bytes contents);
// Puts the file's values into `image`. After a failure, which names every fault, discard it.
bool settings_read_json(Arena *arena, const cJSON *root, const DebugInfo *info, uint8_t *image,
                        Error *error);

// These give the bytes to store from the variable's start, or fail if the value does not fit.
// A port's value is four bytes. Text is taken as it is; numbers may be hexadecimal, `on` or `off`.
bool value_from_text(Arena *arena, const VariableInfo *variable, const char *text, Bytes *bytes,
                     Error *error);
bool value_from_json(Arena *arena, const VariableInfo *variable, const cJSON *item, Bytes *bytes,
                     Error *error);
// Finds `Name`, or `Name[1,2]` as a variable of its own.
bool variable_select(Arena *arena, const VariableInfos *variables, const char *text,
                     VariableInfo *selected, Error *error);

enum { SYMBOLS_HEADER_SIZE = 12 };

Bytes symbols_pack(Arena *arena, const DebugInfo *info, Bytes debug_json);
bool symbols_unpack(Arena *arena, Bytes packed, DebugInfo *info, Error *error);

static inline Digest symbols_layout(const uint8_t *header) {
    return (Digest){get32(header), get32(header + 4)};
}

#endif
