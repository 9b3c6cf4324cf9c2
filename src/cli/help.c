// Writes the text of --help from the commands' own descriptions.
#include "cli/cli.h"

enum { HELP_COLUMN = 26 };

static void write_flag(const Flag *flag, Buffer *out) {
    const size_t start = out->size;
    buffer_format(out, "  %s%s%s", flag->name, flag->value ? " " : "",
                  flag->value ? flag->value : "");
    const int width = (int)(out->size - start);
    const bool fits = width + 2 <= HELP_COLUMN;
    buffer_format(out, "%s%*s%s\n", fits ? "" : "\n", HELP_COLUMN - (fits ? width : 0), "",
                  flag->help);
}

void help_write_command(const Command *command, Buffer *out) {
    buffer_format(out, "Usage: dsc %s [FLAG...]%s%s\n\n%s.\n\nFlags:\n", command->name,
                  *command->operands ? " " : "", command->operands, command->summary);
    for (size_t list = 0; list < FLAG_LIST_LIMIT; list++)
        for (const Flag *flag = command->flags[list]; flag && flag->name; flag++)
            write_flag(flag, out);
    write_flag(&(Flag){"--help", NULL, "Show this text"}, out);
    buffer_add_text(out, "\nThe manual is `man dsc`.\n");
}

void help_write_overview(const Command *const *commands, size_t count, Buffer *out) {
    static const char *const topics[TOPIC_COUNT] = {"Projects", "Running without hardware",
                                                    "Boards that run dsc's firmware", "Editors"};
    buffer_add_text(
        out,
        "Usage: dsc COMMAND [FLAG...]\n\nBuilds, checks, runs and uploads dScript programs.\n");
    for (Topic topic = 0; topic < TOPIC_COUNT; topic++) {
        buffer_format(out, "\n%s:\n", topics[topic]);
        for (size_t i = 0; i < count; i++)
            if (commands[i]->topic == topic)
                buffer_format(out, "  %-9s%s\n", commands[i]->name, commands[i]->summary);
    }
    buffer_add_text(out, "\nFlags:\n");
    write_flag(&(Flag){"--help", NULL, "Show this text, or after a command, its flags"}, out);
    write_flag(&(Flag){"--version", NULL, "Show the versions of dsc and its firmware"}, out);
}
