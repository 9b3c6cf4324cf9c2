// The values of a program's EEPROM and flash variables, apart from the program.
//
// An image is SETTINGS_LIMIT bytes, each at its data address. runtime-spec/storage.md gives the
// JSON form, and the form in which a board keeps its symbols.
#ifndef DSC_SYMBOLS_SETTINGS_H
#define DSC_SYMBOLS_SETTINGS_H

#include "dsc/os/json.h"
#include "dsc/parts.h"
#include "dsc/symbols/symbols.h"

// A role is a declaration such as `html.password`, which can name a variable. These are their keys.
enum { ROLE_COUNT = KEY_AES + 1 };

typedef struct {
    const char *project;
    VariableInfos variables; // The saved ones.
    uint8_t *image;
    Binding roles[ROLE_COUNT]; // Where each key gets its value. Unbound ones have KEY_OBJECT.
    Bytes unsaved_password;    // The website's, if it is a literal or is in RAM.
} Settings;

// What the user must be told after settings have been moved, as a line for each thing.
typedef struct {
    Strings losses, warnings;
    Strings additions; // The names of new variables, if the same project had settings before.
} SettingsReport;

// Equal for two programs exactly when their settings have the same names, types and places.
Digest settings_layout(const DebugInfo *info);
// A program's settings, all zero. `program` needs only its bindings and the password's literal.
Settings settings_of_program(Arena *arena, const DebugInfo *info, const Program *program);
// The bytes of the image that the program uses.
uint32_t settings_size(const Settings *settings);
// The saved variable that a declaration such as `html.password` names, or NULL.
const VariableInfo *settings_in_role(const Settings *settings, BindingKey key);
// A variable's bytes. A password stops at its terminator, since the rest may be of an older one.
Bytes settings_value(const Settings *settings, const VariableInfo *variable);
Bytes settings_password(const Settings *settings);

// Carries each value to the variable of the same name in `to`, which starts as zeros. The variable
// of a role may also be renamed. Fails if the website's password cannot follow.
bool settings_carry(Arena *arena, const Settings *from, const Settings *to, SettingsReport *report,
                    Error *error);
// Lists every value as lost.
void settings_erase(Arena *arena, const Settings *from, SettingsReport *report);

void settings_write_json(const Settings *settings, Buffer *out);
// Puts the file's values into `settings` by the rules of settings_carry, but fails where that would
// lose a value. The error names every fault, and the image must then be discarded.
bool settings_read_json(Arena *arena, const Json *root, const Settings *settings, Strings *warnings,
                        Error *error);

// A value that a user gave, as the bytes to store from a variable's start.
typedef struct {
    Bytes bytes;         // Four for a port.
    const char *warning; // NULL unless the program will read a number other than the one given.
} GivenValue;

// These fail if the value does not fit. Text is taken as it is; numbers may be hexadecimal, `on` or
// `off`.
bool value_parse(Arena *arena, const VariableInfo *variable, const char *text, GivenValue *value,
                 Error *error);
bool value_from_text(Arena *arena, const VariableInfo *variable, const char *text, Bytes *bytes,
                     Error *error);
bool value_from_json(Arena *arena, const VariableInfo *variable, const Json *item,
                     GivenValue *value, Error *error);
// Finds `Name`, or `Name[1,2]` as a variable of its own.
bool variable_select(Arena *arena, const VariableInfos *variables, const char *text,
                     VariableInfo *selected, Error *error);

// Narrows a variable to the element that `indexes`, such as "[1,2]", names. "" is all of it.
bool variable_select_element(const char *indexes, VariableInfo *variable, Error *error);
// Reads a variable as debug.json describes it.
bool variable_from_json(const Json *item, VariableInfo *variable);
// Adds the bytes that pairs of digits stand for, and fails if there is anything else.
bool hexadecimal_parse(const char *digits, Buffer *bytes);

enum { SYMBOLS_HEADER_SIZE = 12 };

Bytes symbols_pack(Arena *arena, const DebugInfo *info, Bytes debug_json);
bool symbols_unpack(Arena *arena, Bytes packed, DebugInfo *info, Error *error);

// The project's name from the first bytes of packed symbols, or NULL if they do not hold it.
const char *symbols_project(Arena *arena, Bytes start);

static inline Digest symbols_layout(const uint8_t *header) {
    return (Digest){get32(header), get32(header + 4)};
}

#endif
