// `dsc add`: adds libraries or the user's own files to a project, or lists the libraries.
#include "cli/compiling.h"
#include "dsc/project/adding.h"
#include "dsc/project/preface.h"
#include "dsc/project/project.h"
#include "dsc/sema/libraries.h"

static void write_library_json(const char *name, const Preface *preface, Buffer *out) {
    buffer_add_separator(out);
    buffer_add_byte(out, '{');
    buffer_add_member(out, "name", name);
    buffer_add_member(out, "summary", preface->summary);
    buffer_add_text(out, ",\"needs\":[");
    EACH (const char *const, need, preface->needs) {
        buffer_add_separator(out);
        buffer_add_json(out, bytes_of(path_stem(out->arena, *need)));
    }
    buffer_add_text(out, "]}");
}

static bool list_libraries(Invocation *call) {
    const bool is_json = flag_is(call, "--format", "json");
    Buffer out = {.arena = call->arena};
    buffer_add_text(&out, is_json ? "{\"libraries\":[" : "");
    for (const Asset *library = library_assets; library->name; library++) {
        const char *const name = path_stem(call->arena, library->name);
        const Preface preface = preface_of(call->arena, library_text(library));
        if (is_json)
            write_library_json(name, &preface, &out);
        else
            buffer_format(&out, "%-14s %s\n", name, preface.summary);
    }
    buffer_add_text(&out, is_json ? "]}\n" : "");
    return print_result(call, &out);
}

static const char *const hows[] = {[ADDED_UNCHANGED] = "unchanged",
                                   [ADDED_LISTED] = "listed",
                                   [ADDED_COPIED] = "added",
                                   [ADDED_UPDATED] = "updated"};

static void write_additions_json(const Additions *additions, Buffer *out) {
    buffer_add_text(out, "{\"files\":[");
    EACH (const AddedFile, file, additions->files) {
        buffer_add_separator(out);
        buffer_add_byte(out, '{');
        buffer_add_member(out, "file", file->name);
        buffer_add_member(out, "result", hows[file->how]);
        buffer_add_byte(out, '}');
    }
    buffer_add_text(out, "],\"warnings\":[");
    EACH (const char *const, warning, additions->warnings) {
        buffer_add_separator(out);
        buffer_add_json(out, bytes_of(*warning));
    }
    buffer_add_text(out, "]}\n");
}

static bool add_to_project(Invocation *call) {
    const char *const dsj =
        project_locate(call->arena, flag_value(call, "--project"), &call->error);
    Buffer out = {.arena = call->arena};
    Additions additions;
    if (!dsj && !flag_given(call, "--project") && call->error.status == STATUS_USAGE)
        return FAIL(&call->error, STATUS_USAGE,
                    "this folder holds several projects: name one with --project");
    if (!dsj)
        return false;
    note_project_above(flag_value(call, "--project"), dsj);
    if (!project_add(call->arena, dsj, &call->operands, &additions, &call->error))
        return false;
    EACH (const char *const, warning, additions.warnings)
        say("warning: %s", *warning);
    if (flag_is(call, "--format", "json"))
        write_additions_json(&additions, &out);
    else
        EACH (const AddedFile, file, additions.files)
            buffer_add_printable(
                &out, bytes_of(arena_format(call->arena, "%s %s\n", hows[file->how], file->name)));
    return print_result(call, &out);
}

static bool add(Invocation *call) {
    if (flag_given(call, "--list"))
        return call->operands.count
                   ? FAIL(&call->error, STATUS_USAGE, "--list adds nothing, so it takes no \"%s\"",
                          operand(call, 0))
                   : list_libraries(call);
    if (!call->operands.count)
        return FAIL(&call->error, STATUS_USAGE,
                    "`dsc add` needs a library or a file; `dsc add --list` names the libraries");
    return add_to_project(call);
}

static const Flag flags[] = {
    {"--list", NULL, "Describe the libraries, and add nothing"},
    {"--project", "PROJECT", "Add to this project, in place of the current folder's"},
    {"--format", "text|json", "How to write the result"},
    {NULL, NULL, NULL},
};

const Command add_command = {
    .name = "add",
    .operands = "NAME or FILE...",
    .summary = "Add a library, or a file of your own, to the project",
    .topic = TOPIC_PROJECT,
    .most_operands = ANY_NUMBER,
    .flags = {flags},
    .run = add,
};
