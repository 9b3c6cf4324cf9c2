// Lists the variables that a site may use, and gives each the number that stands for it in
// commands.
#include "dsc/checksum.h"
#include "webpack/packer.h"

enum { NUMBER_LIMIT = 1000000, FIRST_DERIVED_NUMBER = 100000 };

static bool take_number(const Packer *packer, uint32_t number) {
    const bool was_free = !(packer->taken_numbers[number / 8] >> number % 8 & 1);
    packer->taken_numbers[number / 8] |= (uint8_t)(1U << number % 8);
    return was_free;
}

// The number comes from the name, so that clients which have noted it survive other edits.
static uint32_t number_for(const Packer *packer, const Name *name) {
    EACH (const Alias, alias, packer->project->aliases)
        if (strcmp(alias->variable, name->text) == 0)
            return alias->number;
    for (uint32_t hash = checksum_crc(0, name_bytes(name));; hash++) {
        const uint32_t number = FIRST_DERIVED_NUMBER + hash % (NUMBER_LIMIT - FIRST_DERIVED_NUMBER);
        const char *const spelt = arena_format(packer->arena, "V%u", number);
        if (!names_find(packer->model->names, bytes_of(spelt)) && take_number(packer, number))
            return number;
    }
}

static WebVariable record_of(const Packer *packer, const Symbol *symbol) {
    WebVariable record = {name_bytes(symbol->name),
                          number_for(packer, symbol->name),
                          symbol->address,
                          symbol->size,
                          symbol->type,
                          symbol->rank ? WEB_ARRAY : WEB_SCALAR,
                          0};
    if (symbol->kind == SYMBOL_PORT)
        record = (WebVariable){record.name,
                               record.number,
                               (uint32_t)symbol->value,
                               4,
                               VALUE_INT32,
                               symbol->is_analog ? WEB_ANALOG : WEB_PORT,
                               0};
    return record;
}

int32_t site_variable(Packer *packer, Bytes text) {
    Name *const name = names_find(packer->model->names, text);
    const Symbol *const symbol = name ? name->global : NULL;
    if (!symbol || (symbol->kind != SYMBOL_VARIABLE && symbol->kind != SYMBOL_PORT))
        return -1;
    if (!name->tag && packer->variables.count <= WEB_VARIABLE_LIMIT) {
        PUSH(packer->arena, packer->variables,
             (SiteVariable){.symbol = symbol, .record = record_of(packer, symbol)});
        name->tag = (uint32_t)packer->variables.count;
    }
    return (int32_t)name->tag - 1;
}

int32_t variable_with_argument(Packer *packer, int32_t index, Bytes argument) {
    SiteVariable copy = packer->variables.items[index];
    Buffer name = {.arena = packer->arena};
    buffer_add_text(&name, WEB_ARGUMENT_MARK);
    buffer_add_bytes(&name, argument);
    copy.record.name = buffer_bytes(&name);
    copy.record.access = 0;
    memset(copy.uses, 0, sizeof copy.uses);
    PUSH(packer->arena, packer->variables, copy);
    return (int32_t)packer->variables.count - 1;
}

int32_t password_variable(Packer *packer) {
    PUSH(packer->arena, packer->variables,
         (SiteVariable){.record = {.kind = WEB_PASSWORD, .type = VALUE_STRING}});
    return (int32_t)packer->variables.count - 1;
}

void pin_aliases(Packer *packer) {
    packer->taken_numbers = NEW_ARRAY(packer->arena, uint8_t, NUMBER_LIMIT / 8);
    EACH (const Alias, alias, packer->project->aliases) {
        const Span span = project_span(packer->project->settings, alias->variable);
        if (!take_number(packer, alias->number))
            diagnose(packer->diagnostics, DIAG_PROJECT, span, "V%u is given twice", alias->number);
    }
}

// A second number for the same variable is a second record, which can only be written.
void add_extra_aliases(Packer *packer) {
    EACH (const Alias, alias, packer->project->aliases) {
        const int32_t index = site_variable(packer, bytes_of(alias->variable));
        SiteVariable variable = index >= 0 ? packer->variables.items[index] : (SiteVariable){0};
        variable.record.access &= MAY_WRITE | MAY_WRITE_WITH_USB;
        if (!variable.record.access) {
            diagnose(packer->diagnostics, DIAG_WEB_NAME,
                     project_span(packer->project->settings, alias->variable),
                     "the alias V%u does nothing, because no page writes `%s`", alias->number,
                     alias->variable)
                ->help = "check the name, or add it to \"expose\"";
        } else if (variable.record.number != alias->number) {
            variable.record.number = alias->number;
            PUSH(packer->arena, packer->variables, variable);
        }
    }
}

void expose_variables(Packer *packer) {
    EACH (const char *const, name, packer->project->exposed) {
        const Span span = project_span(packer->project->settings, *name);
        const int32_t index = site_variable(packer, bytes_of(*name));
        if (index < 0) {
            diagnose(packer->diagnostics, DIAG_WEB_NAME, span,
                     "`%s` is not a variable or port of the program", *name);
            continue;
        }
        SiteVariable *const variable = &packer->variables.items[index];
        variable->record.access |= MAY_READ | (variable->symbol->is_read_only ? 0 : MAY_WRITE);
        if (holds_secret(packer->model, variable->symbol))
            diagnose(packer->diagnostics, DIAG_WEB_SECRET, span,
                     "exposing `%s` shows a password or key without the USB cable", *name);
    }
}
