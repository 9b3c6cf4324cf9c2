// `dsc get`: prints variables and ports.
#include "cli/connecting.h"
#include "cli/url.h"

// Named values are printed bare, for scripts. A list of all of them says which is which.
static void add_line(const Invocation *call, const VariableInfo *variable, Bytes stored,
                     Buffer *out) {
    Buffer json = {.arena = call->arena};
    variable_write_json(variable, stored, &json);
    if (!call->operands.count)
        buffer_add_printable(out, bytes_of(arena_format(call->arena, "%s=", variable->name)));
    buffer_add_printable(out, variable->type == VALUE_STRING
                                  ? (Bytes){stored.data, bytes_find(stored, 0)}
                              : variable->rank ? (Bytes){json.data + 1, json.size - 2}
                                               : buffer_bytes(&json));
    buffer_add_byte(out, '\n');
}

static bool add_value(Invocation *call, Remote *remote, const char *name,
                      const VariableInfo *variable, Buffer *out) {
    Bytes stored;
    if (!remote->read(remote, variable, &stored, &call->error))
        return false;
    if (!flag_is(call, "--format", "json")) {
        add_line(call, variable, stored, out);
        return true;
    }
    buffer_add_separator(out);
    buffer_add_json(out, bytes_of(name));
    buffer_add_byte(out, ':');
    variable_write_json(variable, stored, out);
    return true;
}

static bool print_values(Invocation *call, Remote *remote) {
    const bool is_json = flag_is(call, "--format", "json");
    Buffer out = {.arena = call->arena};
    if (!remote)
        return false;
    buffer_add_text(&out, is_json ? "{" : "");
    EACH (const VariableInfo, variable, remote->readable)
        if (!call->operands.count && !add_value(call, remote, variable->name, variable, &out))
            return false;
    EACH (const char *const, name, call->operands) {
        VariableInfo variable;
        if (!remote->find(remote, *name, false, &variable, &call->error) ||
            !add_value(call, remote, *name, &variable, &out))
            return false;
    }
    buffer_add_text(&out, is_json ? "}\n" : "");
    return print_result(call, &out);
}

static bool get_over_link(Invocation *call, Connection *connection) {
    return print_values(call, remote_over_link(connection, &call->error));
}

static bool get(Invocation *call) {
    return flag_given(call, "--url") ? print_values(call, remote_from_url_flags(call))
                                     : with_board(call, get_over_link);
}

static const Flag flags[] = {
    {"--format", "text|json", "How to write the values"},
    {NULL, NULL, NULL},
};

const Command get_command = {
    .name = "get",
    .operands = "[NAME...]",
    .summary = "Read variables and ports of a running program",
    .topic = TOPIC_BOARD,
    .most_operands = ANY_NUMBER,
    .flags = {port_flags, url_flags, flags},
    .run = get,
};
