// `dsc config`: saves a board's settings in a file, or loads them from one.
#include "cli/compiling.h"
#include "cli/connecting.h"
#include "dsc/os/encoding.h"
#include "dsc/uploader/uploader.h"

static bool save(Invocation *call, Connection *connection) {
    Buffer json = {.arena = call->arena};
    return settings_save(connection, &json, &call->error) &&
           write_result(call, operand(call, 1), buffer_bytes(&json), ACCESS_PRIVATE);
}

// A dash is standard input, unless a file has that name, as a backup by the first release may. The
// encoding is that of the project in which the file is, or else of the one in this folder.
static bool read_settings(Invocation *call, const char *path, DecodedText *decoded) {
    const CodePage own = code_page_near(call->arena, path);
    SavedText file = {.path = path, .declared = own ? own : code_page_near(call->arena, "-")};
    const bool is_dash = strcmp(path, "-") == 0;
    if (is_dash && file_exists(path))
        say("note: loading the file named -; rename it if you mean standard input");
    return (is_dash && !file_exists(path)
                ? input_read(call->arena, &file.saved, &call->error)
                : file_read(call->arena, path, &file.saved, &call->error)) &&
           text_decode(call->arena, &file, decoded, &call->error);
}

static bool load_into(Invocation *call, Connection *connection, const DecodedText *decoded) {
    const char *const path = operand(call, 1);
    Strings warnings = {0};
    if (!settings_load(connection, path, text_with_plain_line_ends(call->arena, decoded->text),
                       &warnings, &call->error))
        return false;
    if (decoded->guess)
        say("warning: dsc guessed that %s is in %s, and the text on line %u depends on that; if "
            "that is wrong, %s, and load it again",
            path, decoded->guess, decoded->guess_line, decoded->cure);
    EACH (const char *const, warning, warnings)
        say("warning: %s", *warning);
    return true;
}

// The input is read first, since it may be piped from a `config save` that needs the same port.
static bool load(Invocation *call) {
    DecodedText decoded;
    Connection connection;
    return read_settings(call, operand(call, 1), &decoded) && connect_to_board(call, &connection) &&
           leave_board(call, &connection, load_into(call, &connection, &decoded));
}

static bool config(Invocation *call) {
    const char *const action = operand(call, 0);
    if (strcmp(action, "load") == 0)
        return load(call);
    if (strcmp(action, "save") != 0)
        return FAIL(&call->error, STATUS_USAGE, "`dsc config` can save or load, not \"%s\"",
                    action);
    return check_output_path(call, "`dsc config save`", operand(call, 1)) && with_board(call, save);
}

const Command config_command = {
    .name = "config",
    .operands = "save|load FILE",
    .summary = "Keep a board's EEPROM and flash variables as JSON, or put them back",
    .topic = TOPIC_BOARD,
    .least_operands = 2,
    .most_operands = 2,
    .flags = {port_flags},
    .run = config,
};
