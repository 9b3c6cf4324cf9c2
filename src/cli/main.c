// Finds the command, runs it, and turns the outcome into an exit status.
#include "cli/cli.h"
#include "dsc/base/names.h"
#include "dsc/uploader/connection.h"
#include "dsc/version.h"

#define X(name) extern const Command name##_command;
#include "commands.inc"
#undef X

static const Command *const commands[] = {
#define X(name) &name##_command,
#include "commands.inc"
#undef X
};

// The command that does what other tools call `word`, or NULL.
static const char *command_known_as(const char *word) {
    static const struct {
        const char *word, *command;
    } habits[] = {
        {"flash", "upload"},      {"program", "upload"},     {"burn", "upload"},
        {"deploy", "upload"},     {"download", "upload"},    {"load", "upload"},
        {"init", "new"},          {"create", "new"},         {"compile", "build"},
        {"make", "build"},        {"verify", "check"},       {"lint", "check"},
        {"format", "fmt"},        {"start", "run"},          {"simulate", "run"},
        {"serve", "run"},         {"emulate", "run"},        {"watch", "run --watch"},
        {"install", "add"},       {"console", "monitor"},    {"serial", "monitor"},
        {"status", "info"},       {"backup", "config save"}, {"restore", "config load"},
        {"version", "--version"}, {"-v", "--version"},
    };
    for (size_t i = 0; i < COUNT_OF(habits); i++)
        if (compare_any_case(habits[i].word, word) == 0)
            return habits[i].command;
    return NULL;
}

static bool find_command(Invocation *call, const char *name) {
    Suggestion nearest = {.word = name};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(commands[i]->name, name) == 0)
            call->command = commands[i];
        suggestion_offer(&nearest, commands[i]->name);
    }
    const char *const meant = command_known_as(name) ? command_known_as(name) : nearest.best;
    return call->command || FAIL(&call->error, STATUS_USAGE, "there is no command \"%s\"; %s", name,
                                 meant ? arena_format(call->arena, "did you mean `dsc %s`?", meant)
                                       : "`dsc --help` lists them");
}

static bool is_help_flag(const char *word) {
    return strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static bool asks_for_help(int count, char *const *words) {
    for (int i = 0; i < count && strcmp(words[i], "--") != 0; i++)
        if (is_help_flag(words[i]))
            return true;
    return false;
}

static bool print_help(Invocation *call) {
    Buffer text = {.arena = call->arena};
    if (call->command)
        help_write_command(call->command, &text);
    else
        help_write_overview(commands, COUNT_OF(commands), &text);
    return print_result(call, &text);
}

static bool print_version(Invocation *call) {
    Buffer text = {.arena = call->arena};
    buffer_format(&text, "dsc %s (firmware %d.%d)\n", DSC_VERSION, FIRMWARE_MAJOR, FIRMWARE_MINOR);
    return print_result(call, &text);
}

static bool dispatch(Invocation *call, int count, char *const *words) {
    if (count < 1)
        return FAIL(&call->error, STATUS_USAGE, "name a command; `dsc --help` lists them");
    if (strcmp(words[0], "--version") == 0)
        return print_version(call);
    if (strcmp(words[0], "help") == 0 || is_help_flag(words[0]))
        return (count < 2 || is_help_flag(words[1]) || find_command(call, words[1])) &&
               print_help(call);
    if (!find_command(call, words[0]))
        return false;
    if (asks_for_help(count, words))
        return print_help(call);
    return invocation_parse(call, count - 1, words + 1) && call->command->run(call);
}

static Status run(Arena *arena, int count, char *const *words) {
    Invocation call = {.arena = arena};
    if (dispatch(&call, count, words))
        return STATUS_OK;
    if (*call.error.message)
        say("error: %s", call.error.message);
    return call.error.status;
}

int main(int count, char **words) {
    // Static, so that its contents are still defined after the jump.
    static Arena arena;
    static jmp_buf exhausted;
    if (!os_on_stop(connections_abandon))
        return STATUS_PROJECT;
    arena.on_exhausted = &exhausted;
    if (setjmp(exhausted)) {
        connections_abandon();
        arena_free(&arena);
        say("error: there is not enough memory");
        return STATUS_PROJECT;
    }
    const Status status = run(&arena, count - 1, words + 1);
    arena_free(&arena);
    return (int)status;
}
