// Reads a command of `dsc debug`, and carries out those that change something.
#include "dsc/characters.h"
#include "tools/debugger/prompt_views.h"
#include <stdlib.h>

static const char *trimmed(Prompt *prompt, const char *text, size_t length) {
    while (length && is_space(text[length - 1]))
        length--;
    for (; length && is_space(*text); length--)
        text++;
    return arena_copy(&prompt->debugger->scratch, text, length);
}

static bool read_number(const char *text, uint32_t *number, Error *error) {
    char *end = NULL;
    const unsigned long value = strtoul(text, &end, 10);
    *number = (uint32_t)MIN(value, UINT32_MAX);
    return (is_digit(*text) && !*end) ||
           FAIL(error, STATUS_USAGE, "a number is needed, not \"%s\"", text);
}

static const RoutineInfo *routine_named(const DebugInfo *info, const char *name) {
    EACH (const RoutineInfo, routine, info->routines)
        if (strcmp(routine->name, name) == 0)
            return routine;
    return NULL;
}

// A location is FILE:LINE, a routine, or a line of the selected frame's file.
static bool read_location(Prompt *prompt, const char *text, const char **file, uint32_t *line,
                          Error *error) {
    const DebugInfo *const info = &prompt->debugger->info;
    const char *const colon = strrchr(text, ':');
    Frame frame = {.routine = routine_named(info, text)};
    if (colon) {
        *file = trimmed(prompt, text, (size_t)(colon - text));
        return read_number(colon + 1, line, error);
    }
    if (frame.routine)
        *line = frame.routine->line;
    else if (!is_digit(*text))
        return FAIL(error, STATUS_USAGE,
                    "\"%s\" is not FILE:LINE, a line, or a routine that the program uses", text);
    else if (!read_number(text, line, error) || !selected_frame(prompt, &frame, error))
        return false;
    *file = info->files.items[frame.routine->file];
    return true;
}

static bool add_breakpoint(Prompt *prompt, const char *argument, Error *error) {
    const char *const condition = strstr(argument, " if ");
    const char *file = NULL;
    uint32_t line = 0;
    if (!read_location(prompt,
                       trimmed(prompt, argument,
                               condition ? (size_t)(condition - argument) : strlen(argument)),
                       &file, &line, error))
        return false;
    const Breakpoint *const made = debugger_break(
        prompt->debugger, file, line, condition ? condition + strlen(" if ") : "", error);
    if (made)
        buffer_format(&prompt->out, "Breakpoint %u at %s:%u\n", made->id,
                      prompt->debugger->info.files.items[made->file], made->line);
    return made;
}

static bool add_watchpoint(Prompt *prompt, const char *argument, Error *error) {
    Frame frame;
    const Watchpoint *const made = selected_frame(prompt, &frame, error)
                                       ? debugger_watch(prompt->debugger, &frame, argument, error)
                                       : NULL;
    if (made)
        buffer_format(&prompt->out, "Watchpoint %u on %s, which is %s\n", made->id, made->name,
                      made->value);
    return made;
}

static bool delete_points(Prompt *prompt, const char *argument, Error *error) {
    Debugger *const debugger = prompt->debugger;
    uint32_t id = 0;
    if (*argument)
        return read_number(argument, &id, error) && debugger_delete(debugger, id, error);
    while (debugger->breakpoint_count || debugger->watchpoint_count)
        if (!debugger_delete(debugger,
                             debugger->breakpoint_count ? debugger->breakpoints[0].id
                                                        : debugger->watchpoints[0].id,
                             error))
            return false;
    return true;
}

static bool print_value(Prompt *prompt, const char *argument, Error *error) {
    Frame frame;
    const char *value = NULL;
    if (!selected_frame(prompt, &frame, error) ||
        !debugger_evaluate(prompt->debugger, &frame, argument, &value, error))
        return false;
    buffer_format(&prompt->out, "%s = %s\n", argument, value);
    return true;
}

static bool set_value(Prompt *prompt, const char *argument, Error *error) {
    const char *const equals = strchr(argument, '=');
    if (!equals)
        return FAIL(error, STATUS_USAGE, "write `set NAME = VALUE`");
    const char *const name = trimmed(prompt, argument, (size_t)(equals - argument));
    Frame frame;
    DebugPlace place;
    return selected_frame(prompt, &frame, error) &&
           debugger_find(prompt->debugger, &frame, name, &place, error) &&
           debugger_assign(prompt->debugger, &frame, &place,
                           trimmed(prompt, equals + 1, strlen(equals + 1)), error) &&
           print_value(prompt, name, error);
}

// A choice that does not exist leaves the selection as it was.
static bool select_if_there(Prompt *prompt, uint32_t thread, uint32_t depth, Error *error) {
    Frame frame;
    if (!selected_frame(&(Prompt){.debugger = prompt->debugger, .thread = thread, .depth = depth},
                        &frame, error))
        return false;
    prompt->thread = thread;
    prompt->depth = depth;
    return show_frame(prompt, "", error);
}

static bool select_thread(Prompt *prompt, const char *argument, Error *error) {
    const DebugInfo *const info = &prompt->debugger->info;
    const RoutineInfo *const named = routine_named(info, argument);
    uint32_t number = named ? (uint32_t)(named - info->routines.items) + 1 : 0;
    return (named || read_number(argument, &number, error)) &&
           select_if_there(prompt, number - 1, 0, error);
}

static bool select_frame(Prompt *prompt, const char *argument, Error *error) {
    uint32_t depth = prompt->depth;
    return (!*argument || read_number(argument, &depth, error)) &&
           select_if_there(prompt, prompt->thread, depth, error);
}

static bool quit(Prompt *prompt, const char *argument, Error *error) {
    (void)argument, (void)error;
    return prompt->wants_quit = true;
}

static PromptCommand show_help;

// A command without a handler lets the program run, with its `motion`.
static const struct {
    const char *name, *alias, *argument, *help;
    PromptCommand *run;
    Motion motion;
} commands[] = {
    {"break", "b", "FILE:LINE [if CONDITION]",
     "Stop there; a routine's name or a line alone will do", add_breakpoint, 0},
    {"watch", "w", "NAME", "Stop when a variable or port changes", add_watchpoint, 0},
    {"delete", "d", "[NUMBER]", "Remove a breakpoint or watchpoint, or all", delete_points, 0},
    {"breakpoints", "", "", "List the breakpoints and watchpoints", show_points, 0},
    {"continue", "c", "", "Run; Ctrl-C pauses", NULL, MOTION_CONTINUE},
    {"run", "r", "", "The same", NULL, MOTION_CONTINUE},
    {"next", "n", "", "Run to the thread's next line", NULL, MOTION_NEXT},
    {"step", "s", "", "The same, but into calls", NULL, MOTION_STEP},
    {"finish", "fin", "", "Run until this function returns", NULL, MOTION_FINISH},
    {"backtrace", "bt", "", "Show the thread's calls", show_backtrace, 0},
    {"frame", "f", "[NUMBER]", "Select one of them", select_frame, 0},
    {"threads", "", "", "Show every thread", show_threads, 0},
    {"thread", "t", "NAME or NUMBER", "Select one of them", select_thread, 0},
    {"list", "l", "", "Show the source around here", show_source, 0},
    {"print", "p", "EXPRESSION", "Show a value", print_value, 0},
    {"set", "", "NAME = EXPRESSION", "Change a variable, element or port", set_value, 0},
    {"locals", "", "", "Show the routine's variables", show_locals, 0},
    {"globals", "", "", "Show the global variables", show_globals, 0},
    {"ports", "", "", "Show the ports", show_ports, 0},
    {"help", "h", "", "Show this list", show_help, 0},
    {"quit", "q", "", "Leave; a board on a port runs on", quit, 0},
};

static bool show_help(Prompt *prompt, const char *argument, Error *error) {
    (void)argument, (void)error;
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        buffer_format(&prompt->out, "%-12s%-4s%-26s%s\n", commands[i].name, commands[i].alias,
                      commands[i].argument, commands[i].help);
    return true;
}

bool prompt_execute(Prompt *prompt, const char *line, Error *error) {
    line = trimmed(prompt, line, strlen(line));
    // `info` is skipped, for those used to gdb's `info threads`.
    if (bytes_start_with(bytes_of(line), "info "))
        line += strlen("info ");
    const size_t length = strcspn(line, " \t");
    const char *const argument = trimmed(prompt, line + length, strlen(line + length));
    Suggestion nearest = {.word = trimmed(prompt, line, length)};
    if (!length || is_one_of(*line, "#;"))
        return true;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        suggestion_offer(&nearest, commands[i].name);
        if (strcmp(nearest.word, commands[i].name) != 0 &&
            strcmp(nearest.word, commands[i].alias) != 0)
            continue;
        if (*argument ? !*commands[i].argument : is_letter(*commands[i].argument))
            return FAIL(error, STATUS_USAGE, "%s takes %s", commands[i].name,
                        *argument ? "nothing after it" : commands[i].argument);
        return commands[i].run
                   ? commands[i].run(prompt, argument, error)
                   : debugger_resume(prompt->debugger, commands[i].motion, prompt->thread, error);
    }
    return FAIL(error, STATUS_USAGE, "there is no command \"%s\"; try `%s`", nearest.word,
                nearest.best ? nearest.best : "help");
}
