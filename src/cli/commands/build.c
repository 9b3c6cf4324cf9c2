// `dsc build`: compiles a project into a bundle.
#include "cli/compiling.h"
#include "dsc/parts.h"

static void write_use(const char *what, size_t used, size_t limit, Buffer *out) {
    buffer_format(out, "  %-8s%8zu of %7zu bytes (%zu%%)\n", what, used, limit,
                  (used * 100 + limit - 1) / limit);
}

static bool print_memory_use(Invocation *call, const char *path, const Compilation *compilation) {
    const Generated *const generated = &compilation->generated;
    Buffer text = {.arena = call->arena};
    buffer_add_printable(&text, bytes_of(path));
    buffer_format(&text, ", for a %s:\n", compilation->model.board->name);
    write_use("program", generated->image.size, PROGRAM_LIMIT, &text);
    write_use("RAM", generated->memory.ram, RAM_LIMIT, &text);
    write_use("EEPROM", generated->memory.eeprom, EEPROM_LIMIT, &text);
    write_use("flash", generated->memory.flash, FLASH_LIMIT, &text);
    write_use("website", compilation->web.size, WEB_LIMIT, &text);
    return print_result(call, &text);
}

static bool choose_output(Invocation *call, const Project *project, const char **path) {
    *path = flag_value(call, "-o");
    if (!*path)
        *path = path_join(call->arena, project->folder,
                          arena_format(call->arena, "build/%s.dsz", project->name));
    return folder_create(call->arena, path_folder(call->arena, *path), &call->error);
}

static bool build(Invocation *call) {
    CompileOptions options;
    Compilation *compilation = NULL;
    if (!check_output_flag(call, "-o") || !options_from_flags(call, GOAL_BUILD, &options) ||
        !compile_and_report(call, &options, &compilation))
        return false;
    const Bundle bundle = bundle_of(call->arena, compilation);
    const char *path = NULL;
    Bytes zip;
    if (!choose_output(call, &compilation->project, &path) ||
        !bundle_pack(call->arena, &bundle, &zip, &call->error))
        return false;
    // The summary would otherwise end up inside the bundle.
    const bool is_piped = names_standard_output(path);
    return write_result(call, path, zip, ACCESS_USUAL) &&
           (is_piped || print_memory_use(call, path, compilation));
}

static const Flag flags[] = {
    {"-o", "FILE", "Write the bundle there, in place of build/NAME.dsz"},
    {NULL, NULL, NULL},
};

const Command build_command = {
    .name = "build",
    .operands = "[PROJECT]",
    .summary = "Compile a project and its website into a bundle",
    .topic = TOPIC_PROJECT,
    .most_operands = 1,
    .flags = {flags, compile_flags},
    .run = build,
};
