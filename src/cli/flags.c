// Reading the command line. It does not use getopt_long, which accepts abbreviations: each of those
// would be a promise to scripts that a later flag could break.
#include "cli/cli.h"
#include "dsc/base/names.h"
#include "dsc/characters.h"
#include <stdlib.h>

// Returns what follows the flag's name in `word`, or NULL if `word` is not that flag.
static const char *after_name(const Flag *flag, const char *word) {
    if (!bytes_start_with(bytes_of(word), flag->name))
        return NULL;
    const char *const rest = word + strlen(flag->name);
    const bool is_short = flag->name[1] != '-';
    return !*rest || (is_short ? flag->value != NULL : *rest == '=') ? rest : NULL;
}

// Other web servers call their port --port, which here is always a board's USB port.
static bool is_known_as(const Flag *flag, const char *word) {
    return strcmp(flag->name, "--http") == 0 && strcmp(word, "--port") == 0;
}

static const Flag *find_flag(Invocation *call, const char *word) {
    Suggestion nearest = {.word = arena_copy(call->arena, word, strcspn(word, "="))};
    for (size_t list = 0; list < FLAG_LIST_LIMIT; list++) {
        for (const Flag *flag = call->command->flags[list]; flag && flag->name; flag++) {
            if (after_name(flag, word))
                return flag;
            suggestion_offer(&nearest, flag->name);
            if (is_known_as(flag, nearest.word))
                nearest = (Suggestion){nearest.word, flag->name, 0};
        }
    }
    error_set(&call->error, STATUS_USAGE, "`dsc %s` has no flag %s%s", call->command->name,
              nearest.word,
              nearest.best ? arena_format(call->arena, "; did you mean %s?", nearest.best) : "");
    return NULL;
}

static bool is_among(const char *choices, const char *value) {
    for (Bytes rest = bytes_of(choices); rest.size;
         rest = bytes_after(rest, bytes_find(rest, '|') + 1))
        if (bytes_equal((Bytes){rest.data, bytes_find(rest, '|')}, bytes_of(value)))
            return true;
    return false;
}

// Takes the flag at `words[*at]`, and moves `*at` on if its value is the next word.
static bool take_flag(Invocation *call, int count, char *const *words, int *at) {
    const Flag *const flag = find_flag(call, words[*at]);
    if (!flag)
        return false;
    const char *const rest = words[*at] + strlen(flag->name);
    if (!flag->value && *rest)
        return FAIL(&call->error, STATUS_USAGE, "%s takes no value", flag->name);
    const char *value = rest + (*rest == '=');
    if (flag->value && !*rest && *at + 1 < count)
        value = words[++*at];
    if (flag->value && !*value)
        return FAIL(&call->error, STATUS_USAGE, "%s needs a value: %s", flag->name, flag->value);
    if (flag->value && strchr(flag->value, '|') && !is_among(flag->value, value))
        return FAIL(&call->error, STATUS_USAGE, "%s takes %s, not \"%s\"", flag->name, flag->value,
                    value);
    if (flag->value && is_among("FILE|DIR|FOLDER", flag->value))
        value = path_from_user(call->arena, value);
    PUSH(call->arena, call->flags, (FlagUse){flag, value});
    return true;
}

bool invocation_parse(Invocation *call, int count, char *const *words) {
    const Command *const command = call->command;
    const bool takes_paths =
        strstr(command->operands, "PROJECT") || strstr(command->operands, "FILE");
    bool takes_flags = true;
    for (int at = 0; at < count; at++) {
        if (takes_flags && strcmp(words[at], "--") == 0)
            takes_flags = false;
        else if (!takes_flags || words[at][0] != '-' || !words[at][1])
            PUSH(call->arena, call->operands,
                 takes_paths ? path_from_user(call->arena, words[at]) : words[at]);
        else if (!take_flag(call, count, words, &at))
            return false;
    }
    if (call->operands.count > command->most_operands)
        return FAIL(&call->error, STATUS_USAGE, "`dsc %s` does not expect \"%s\"", command->name,
                    operand(call, command->most_operands));
    return call->operands.count >= command->least_operands ||
           FAIL(&call->error, STATUS_USAGE, "`dsc %s` needs %s", command->name, command->operands);
}

Strings flag_values(const Invocation *call, const char *name) {
    Strings values = {0};
    EACH (const FlagUse, use, call->flags)
        if (strcmp(use->flag->name, name) == 0)
            PUSH(call->arena, values, use->value);
    return values;
}

const char *flag_value(const Invocation *call, const char *name) {
    const Strings values = flag_values(call, name);
    return values.count ? values.items[values.count - 1] : NULL;
}

bool flag_given(const Invocation *call, const char *name) {
    return flag_value(call, name) != NULL;
}

bool flag_is(const Invocation *call, const char *name, const char *value) {
    const char *const given = flag_value(call, name);
    return given && strcmp(given, value) == 0;
}

bool flag_number(Invocation *call, const char *name, uint32_t most, uint32_t *number) {
    const char *const text = flag_value(call, name);
    if (!text)
        return true;
    char *end = NULL;
    const unsigned long long value = strtoull(text, &end, 10);
    if (!is_digit(*text) || *end || value > most)
        return FAIL(&call->error, STATUS_USAGE, "%s takes a number from 0 to %u, not \"%s\"", name,
                    most, text);
    *number = (uint32_t)value;
    return true;
}

const char *operand(const Invocation *call, size_t index) {
    return index < call->operands.count ? call->operands.items[index] : NULL;
}
