// `dsc log`: fetches a board's log as CSV.
#include "dsc/log.h"
#include "cli/compiling.h"
#include "cli/connecting.h"
#include "cli/url.h"
#include "dsc/uploader/board_log.h"

static bool deliver(Invocation *call, const Buffer *csv) {
    const char *const path = flag_value(call, "-o");
    Buffer file = {.arena = call->arena};
    if (!path || strcmp(path, "-") == 0)
        return print_result(call, csv);
    buffer_add_text(&file, CSV_FILE_MARK);
    buffer_add_bytes(&file, buffer_bytes(csv));
    return file_replace(call->arena, path, buffer_bytes(&file), ACCESS_USUAL, &call->error);
}

static bool fetch_over_link(Invocation *call, Connection *connection) {
    Buffer csv = {.arena = call->arena};
    return board_log_over_link(connection, &csv, &call->error) && deliver(call, &csv);
}

static bool fetch_log(Invocation *call) {
    Buffer csv = {.arena = call->arena};
    if (!check_output_flag(call, "-o"))
        return false;
    if (!flag_given(call, "--url"))
        return with_board(call, fetch_over_link);
    return check_url_flags(call) &&
           board_log_over_web(flag_value(call, "--url"), flag_value(call, "--password-file"), &csv,
                              &call->error) &&
           deliver(call, &csv);
}

static const Flag flags[] = {
    {"-o", "FILE", "Write a file for a spreadsheet, in place of printing"},
    {NULL, NULL, NULL},
};

const Command log_command = {
    .name = "log",
    .operands = "",
    .summary = "Fetch the lines that a program has logged, as CSV",
    .topic = TOPIC_BOARD,
    .flags = {port_flags, url_flags, flags},
    .run = fetch_log,
};
