// `dsc disasm`: lists a program's instructions, and its website's files and variables.
#include "cli/compiling.h"
#include "dsc/webpack/webpack.h"

static bool disasm(Invocation *call) {
    Bundle bundle;
    Program program;
    WebImage web;
    const char *folder = NULL;
    if (!obtain_bundle(call, NULL, &bundle, &folder))
        return false;
    const char *fault = program_open(&program, bundle.program);
    if (!fault)
        fault = web_image_open(&web, bundle.web);
    if (fault)
        return FAIL(&call->error, STATUS_PROJECT, "cannot list the bundle: %s", fault);
    Buffer listing = {.arena = call->arena};
    disassemble(&program, &bundle.debug, &listing);
    if (bundle.web.size)
        web_image_list(&web, &listing);
    Buffer printable = {.arena = call->arena};
    buffer_add_printable(&printable, buffer_bytes(&listing));
    return print_result(call, &printable);
}

const Command disasm_command = {
    .name = "disasm",
    .operands = "[PROJECT or BUNDLE]",
    .summary = "List the bytecode, and the website's files and variables",
    .topic = TOPIC_PROJECT,
    .most_operands = 1,
    .flags = {compile_flags},
    .run = disasm,
};
