// Runs an upload as the flags ask, and words its outcome as text or JSON.
#include "cli/uploading.h"
#include <stdio.h>

enum { BAR_WIDTH = 30 };

const Flag upload_flags[] = {
    {"--firmware", "FILE", "Send this firmware, in place of the one installed with dsc"},
    {"--no-firmware", NULL, "Keep the firmware that the board has"},
    {"--erase", NULL, "Clear the EEPROM and flash variables"},
    {"--backup", "FOLDER", "Where to save settings before any are lost"},
    {NULL, NULL, NULL},
};

typedef struct {
    const char *port;
    size_t last_drawn; // The percentage on the progress bar.
} Display;

static void report_settings(void *context, const UploadResult *result) {
    const char *const port = ((const Display *)context)->port;
    EACH (const char *const, loss, result->settings.losses)
        say("warning: %s: %s", port, *loss);
    EACH (const char *const, warning, result->settings.warnings)
        say("warning: %s: %s", port, *warning);
    const Strings *const added = &result->settings.additions;
    if (added->count == 1)
        say("note: %s: %s is a new setting, and starts as 0 or empty", port, added->items[0]);
    else if (added->count)
        say("note: %s: %s and %zu more are new settings, and start as 0 or empty", port,
            added->items[0], added->count - 1);
    if (result->backup)
        say("note: %s: the settings as they were are saved in %s", port, result->backup);
}

static void draw_progress(void *context, Part part, size_t done, size_t total) {
    size_t *const last_drawn = &((Display *)context)->last_drawn;
    const size_t percent = done * 100 / total;
    if (*last_drawn == percent && done < total)
        return;
    *last_drawn = percent;
    char bar[BAR_WIDTH + 1] = {0};
    memset(bar, '#', done * BAR_WIDTH / total);
    char line[BAR_WIDTH + 32];
    snprintf(line, sizeof line, "\r%-9s[%-*s] %3zu%%%s", part_name(part), BAR_WIDTH, bar, percent,
             done == total ? "\r\033[K" : "");
    print_bytes(STANDARD_ERROR, bytes_of(line));
}

UploadOutcome upload_as_asked(const Invocation *call, Connection *connection, const Bundle *bundle,
                              const char *folder, bool shows_progress) {
    Display display = {connection->path, SIZE_MAX};
    const UploadOptions options = {
        .firmware_path = flag_value(call, "--firmware"),
        .keeps_firmware = flag_given(call, "--no-firmware"),
        .erases_settings = flag_given(call, "--erase"),
        .backup_folder = flag_given(call, "--backup") ? flag_value(call, "--backup") : folder,
        .progress = shows_progress && os_is_terminal(STANDARD_ERROR) ? draw_progress : NULL,
        .settings_moved = report_settings,
        .context = &display,
    };
    UploadOutcome outcome = {.port = connection->path};
    if (upload(connection, bundle, &options, &outcome.result, &outcome.error))
        outcome.error = (Error){0};
    else if (display.last_drawn < 100)
        print_bytes(STANDARD_ERROR, bytes_of("\n"));
    if (outcome.result.firmware_note)
        say("note: %s: %s", connection->path, outcome.result.firmware_note);
    outcome.port = connection->path;
    outcome.hello = connection->hello;
    return outcome;
}

void outcome_write_text(const UploadOutcome *outcome, Buffer *out) {
    const Hello *const hello = &outcome->hello;
    buffer_add_printable(out, bytes_of(outcome->port));
    if (outcome->error.status) {
        buffer_add_text(out, ": failed\n");
        return;
    }
    const char *separator = ": updated the ";
    for (Part part = 0; part < PART_COUNT; part++) {
        if (!(outcome->result.changed >> part & 1))
            continue;
        buffer_format(out, "%s%s", separator, part_name(part));
        separator =
            outcome->result.changed >> (part + 1) & ((outcome->result.changed >> (part + 1)) - 1)
                ? ", "
                : " and ";
    }
    if (outcome->result.changed)
        buffer_format(out, " (%zu bytes sent)", outcome->result.sent);
    else
        buffer_add_text(out, ": already up to date");
    buffer_format(out, "; running on firmware %u.%u\n", hello->firmware_major,
                  hello->firmware_minor);
}

static void add_list(const char *key, const Strings *lines, Buffer *out) {
    buffer_format(out, ",\"%s\":[", key);
    EACH (const char *const, line, *lines) {
        buffer_add_separator(out);
        buffer_add_json(out, bytes_of(*line));
    }
    buffer_add_byte(out, ']');
}

void outcome_write_json(const UploadOutcome *outcome, Buffer *out) {
    const Hello *const hello = &outcome->hello;
    const bool succeeded = outcome->error.status == STATUS_OK;
    const Board *const board = board_with_id(hello->board);
    buffer_format(out, "{\"ok\":%s", succeeded ? "true" : "false");
    buffer_add_member(out, "port", outcome->port);
    buffer_add_member(out, "error",
                      succeeded                 ? NULL
                      : *outcome->error.message ? outcome->error.message
                                                : "the project has errors");
    buffer_add_member(out, "board", board ? board->name : NULL);
    buffer_add_member(
        out, "firmware",
        succeeded ? arena_format(out->arena, "%u.%u", hello->firmware_major, hello->firmware_minor)
                  : NULL);
    buffer_add_member(out, "backup", outcome->result.backup);
    buffer_add_member(out, "firmware_note", outcome->result.firmware_note);
    buffer_format(out, ",\"sent\":%zu,\"changed\":[", outcome->result.sent);
    for (Part part = 0; succeeded && part < PART_COUNT; part++) {
        if (!(outcome->result.changed >> part & 1))
            continue;
        buffer_add_separator(out);
        buffer_add_json(out, bytes_of(part_name(part)));
    }
    buffer_add_byte(out, ']');
    add_list("lost", &outcome->result.settings.losses, out);
    add_list("warnings", &outcome->result.settings.warnings, out);
    buffer_add_byte(out, '}');
}
