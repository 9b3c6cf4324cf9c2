// What every command is made of. Each file in commands/ defines NAME_command.
#ifndef DSC_CLI_CLI_H
#define DSC_CLI_CLI_H

#include "dsc/base/buffer.h"
#include "dsc/os/console.h"
#include "dsc/os/files.h"

// A list of flags ends with a NULL name.
typedef struct {
    const char *name;
    const char *value; // What the help calls its value, or NULL. Choices are joined by bars.
    const char *help;
} Flag;

typedef struct {
    const Flag *flag;
    const char *value;
} FlagUse;

typedef struct Command Command;

typedef struct {
    Arena *arena;
    const Command *command;
    Strings operands;
    VECTOR(FlagUse) flags;
    Error error;
} Invocation;

typedef enum { TOPIC_PROJECT, TOPIC_RUNNING, TOPIC_BOARD, TOPIC_EDITOR, TOPIC_COUNT } Topic;

enum { FLAG_LIST_LIMIT = 6, ANY_NUMBER = 1 << 20 };

struct Command {
    const char *name, *operands, *summary;
    Topic topic;
    size_t least_operands, most_operands;
    const Flag *flags[FLAG_LIST_LIMIT];
    // On failure it sets the invocation's error, with an empty message if all has been said.
    bool (*run)(Invocation *call);
};

// flags.c
bool invocation_parse(Invocation *call, int count, char *const *words);
bool flag_given(const Invocation *call, const char *name);
// The last value given, or NULL.
const char *flag_value(const Invocation *call, const char *name);
Strings flag_values(const Invocation *call, const char *name);
bool flag_is(const Invocation *call, const char *name, const char *value);
// Leaves `*number` as it is if the flag was not given.
bool flag_number(Invocation *call, const char *name, uint32_t most, uint32_t *number);
// NULL if there are not that many.
const char *operand(const Invocation *call, size_t index);

// help.c
void help_write_command(const Command *command, Buffer *out);
void help_write_overview(const Command *const *commands, size_t count, Buffer *out);

// output.c
bool print_result(Invocation *call, const Buffer *text);
// Whether the file that the user named for some output is standard output, as a dash is.
bool names_standard_output(const char *path);
// Replaces that file, or prints for a dash.
bool write_result(Invocation *call, const char *path, Bytes contents, FileAccess access);
// Fails with a status alone, for a command that has already said what is wrong.
static inline bool fail_quietly(Invocation *call, Status status) {
    call->error = (Error){.status = status};
    return false;
}

#endif
