#include "cli/connecting.h"
#include "cli/web_client.h"
#include "dsc/settings.h"

// Named values are printed bare, for scripts. A list of all of them says which is which.
static void add_value(const Invocation *call, const WebValue *value, Buffer *out) {
    if (flag_is(call, "--format", "json")) {
        buffer_add_text(out, out->size ? "," : "");
        buffer_add_json(out, bytes_of(value->name));
        buffer_add_byte(out, ':');
        if (value->is_text)
            buffer_add_json(out, value->text);
        else
            buffer_format(out, value->is_list ? "[%.*s]" : "%.*s", (int)value->text.size,
                          (const char *)value->text.data);
        return;
    }
    if (!call->operands.count)
        buffer_add_printable(out, bytes_of(arena_format(call->arena, "%s=", value->name)));
    buffer_add_printable(out, value->text);
    buffer_add_byte(out, '\n');
}

static bool print_values(Invocation *call, const WebValues *values) {
    Buffer members = {.arena = call->arena};
    Buffer out = {.arena = call->arena};
    EACH (const WebValue, value, *values)
        add_value(call, value, &members);
    buffer_format(&out, flag_is(call, "--format", "json") ? "{%s}\n" : "%s", buffer_text(&members));
    return print_result(call, &out);
}

static bool read_variable(Invocation *call, Connection *connection, const char *name,
                          const VariableInfo *variable, WebValues *values) {
    WebValue value = {
        .name = name, .is_text = variable->type == VALUE_STRING, .is_list = variable->rank > 0};
    Buffer json = {.arena = call->arena};
    Bytes stored;
    if (!connection_get(connection, variable, &stored, &call->error))
        return false;
    variable_write_json(variable, stored, &json);
    value.text = value.is_text   ? (Bytes){stored.data, bytes_find(stored, 0)}
                 : value.is_list ? (Bytes){json.data + 1, json.size - 2}
                                 : buffer_bytes(&json);
    PUSH(call->arena, *values, value);
    return true;
}

static bool get_over_link(Invocation *call, Connection *connection) {
    DebugInfo info;
    WebValues values = {0};
    if (!connection_read_symbols(connection, &info, &call->error))
        return false;
    for (size_t i = 0; !call->operands.count && i < info.globals.count; i++)
        if (!read_variable(call, connection, info.globals.items[i].name, &info.globals.items[i],
                           &values))
            return false;
    EACH (const char *const, name, call->operands) {
        VariableInfo variable;
        if (!variable_select(call->arena, &info.globals, *name, &variable, &call->error) ||
            !read_variable(call, connection, *name, &variable, &values))
            return false;
    }
    return print_values(call, &values);
}

static bool get_over_web(Invocation *call) {
    WebValues all = {0};
    WebValues chosen = {0};
    if (!web_read_values(call, &all))
        return false;
    EACH (const char *const, name, call->operands) {
        size_t at = 0;
        while (at < all.count && strcmp(all.items[at].name, *name) != 0)
            at++;
        if (at == all.count)
            return FAIL(&call->error, STATUS_PROJECT,
                        "the website does not let %s be read: show it on a page, or add it to "
                        "\"expose\" in dsc.json",
                        *name);
        PUSH(call->arena, chosen, all.items[at]);
    }
    return print_values(call, call->operands.count ? &chosen : &all);
}

static bool get(Invocation *call) {
    return flag_given(call, "--url") ? get_over_web(call) : with_board(call, get_over_link);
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
