#include "cli/connecting.h"
#include "dsc/settings.h"
#include "dsc/uploader.h"

static bool save(Invocation *call, Connection *connection) {
    Buffer json = {.arena = call->arena};
    DebugInfo info;
    uint8_t *image = NULL;
    if (!connection_read_symbols(connection, &info, &call->error) ||
        !settings_fetch(connection, &info, &image, &call->error) ||
        !settings_release(connection, &call->error))
        return false;
    settings_write_json(&info, image, &json);
    return file_replace(call->arena, operand(call, 1), buffer_bytes(&json), 0600, &call->error);
}

// The file is tried on a blank image first, so that a bad one does not even pause the program.
// Settings that it leaves out keep their values.
static bool load(Invocation *call, Connection *connection) {
    const char *const path = operand(call, 1);
    const cJSON *const root = json_read_object(call->arena, path, &call->error);
    uint8_t *image = NEW_ARRAY(call->arena, uint8_t, SETTINGS_LIMIT);
    DebugInfo info;
    if (!root || !connection_read_symbols(connection, &info, &call->error))
        return false;
    if (!settings_read_json(call->arena, root, &info, image, &call->error))
        return FAIL(&call->error, STATUS_PROJECT, "nothing was loaded from %s: %s", path,
                    call->error.message);
    return settings_fetch(connection, &info, &image, &call->error) &&
           settings_read_json(call->arena, root, &info, image, &call->error) &&
           settings_replace(connection, (Bytes){image, settings_size(&info)}, &call->error);
}

static bool config(Invocation *call) {
    const char *const action = operand(call, 0);
    if (strcmp(action, "save") != 0 && strcmp(action, "load") != 0)
        return FAIL(&call->error, STATUS_USAGE, "`dsc config` can save or load, not \"%s\"",
                    action);
    return with_board(call, strcmp(action, "save") == 0 ? save : load);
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
