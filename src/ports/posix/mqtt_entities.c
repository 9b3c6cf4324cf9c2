// Lists what a board shows to MQTT, and turns its values into payloads and back.
#include "ports/posix/mqtt_entities.h"
#include "dsc/characters.h"
#include "dsc/link.h"
#include "dsc/os/console.h"
#include "dsc/ports/virtual.h"
#include "dsc/symbols/settings.h"
#include "ports/posix/mqtt_client.h"

// The port whose level the variable is, or 0. A flexport's mode is settled at boot.
static uint32_t digital_port(const Machine *machine, const VariableInfo *variable) {
    const uint32_t line = variable->address - PORT_FLEX - 1;
    if (variable->home != HOME_PORT)
        return 0;
    if (line < FLEX_LINES && machine->ports.flex_modes[line] <= FLEX_DIGITAL_PULLUP)
        return PORT_FIRST_LINE + line;
    return variable->address <= PORT_LAST ? variable->address : 0;
}

static bool is_relay(const Board *model, const VariableInfo *variable) {
    return variable->home == HOME_PORT && variable->address >= 1 &&
           variable->address <= model->relays;
}

static bool is_input(const Board *model, const VariableInfo *variable) {
    if (variable->home == HOME_ANALOG)
        return variable->address < ANALOG_TEMPERATURE;
    return variable->home == HOME_PORT && (board_has_line_port(model, (int32_t)variable->address) ||
                                           variable->address - PORT_FLEX - 1 < FLEX_LINES);
}

// A second name for a relay must not undo what dsc.json says of the first.
static bool is_chosen_by_any_name(const DebugInfo *debug, const VariableInfo *port) {
    EACH (const Publication, choice, debug->publications) {
        const VariableInfo *const chosen = variable_named(&debug->globals, choice->name);
        if (chosen && chosen->home == port->home && chosen->address == port->address)
            return true;
    }
    return false;
}

// Grid[1,2] becomes Grid-1-2, which no other name can be.
static const char *id_of(Arena *arena, const char *name) {
    char *const id = arena_copy(arena, name, strcspn(name, "]"));
    for (char *at = id; *at; at++)
        if (!is_name_character(*at))
            *at = '-';
    return id;
}

static void add_entity(Hosted *board, Entities *entities, Publication choice,
                       VariableInfo variable) {
    Arena *const arena = board->arena;
    const uint32_t port = digital_port(&board->machine, &variable);
    const bool is_binary = choice.is_binary || (port && !choice.unit && choice.scale == SCALE_ONE);
    Entity entity = {.choice = choice,
                     .variable = variable,
                     .kind = variable.type == VALUE_STRING ? ENTITY_TEXT
                             : is_binary                   ? ENTITY_BINARY
                                                           : ENTITY_NUMBER,
                     .port = is_binary ? port : 0,
                     .id = id_of(arena, choice.name),
                     .state.arena = arena};
    if (choice.is_writable && variable_is_port(&variable) && !port) {
        say("warning: %s is not in a digital mode, so MQTT cannot write it", choice.name);
        entity.choice.is_writable = false;
        entity.kind = ENTITY_NUMBER;
    }
    entity.state_topic = arena_format(arena, "%s/%s/state", entities->root, entity.id);
    entity.command_topic = arena_format(arena, "%s/%s/set", entities->root, entity.id);
    entity.config_topic = discovery_topic(arena, entities, &entity);
    PUSH(arena, entities->all, entity);
}

static void add_relays_and_inputs(Hosted *board, Entities *entities) {
    const Board *const model = board->machine.board;
    EACH (const VariableInfo, variable, board->debug.globals) {
        const Publication usual = {
            .name = variable->name, .scale = SCALE_ONE, .is_writable = is_relay(model, variable)};
        if ((is_relay(model, variable) || is_input(model, variable)) &&
            !is_chosen_by_any_name(&board->debug, variable))
            add_entity(board, entities, usual, *variable);
    }
}

static void add_choices(Hosted *board, Entities *entities) {
    EACH (const Publication, choice, board->debug.publications) {
        VariableInfo variable;
        Error error;
        if (!variable_select(board->arena, &board->debug.globals, choice->name, &variable, &error))
            say("warning: %s is not published: %s", choice->name, error.message);
        else if (!choice->is_hidden)
            add_entity(board, entities, *choice, variable);
    }
}

Entities entities_of(Hosted *board) {
    Buffer mac = {.arena = board->arena};
    for (size_t i = 0; i < MAC_SIZE; i++)
        buffer_format(&mac, "%02x", board->machine.mac[i]);
    Entities entities = {.id = arena_format(board->arena, "dsc_%s", buffer_text(&mac)),
                         .root = arena_format(board->arena, "dsc/%s", buffer_text(&mac))};
    entities.status_topic = arena_format(board->arena, "%s/status", entities.root);
    add_relays_and_inputs(board, &entities);
    add_choices(board, &entities);
    return entities;
}

static int32_t number_in(Machine *machine, const VariableInfo *variable) {
    if (variable->home == HOME_ANALOG)
        return machine_read_analog(machine, variable->address);
    if (variable->home == HOME_PORT)
        return machine_read_port(machine, variable->address);
    const Bytes stored = machine_peek(machine, variable->address, value_width(variable->type));
    return stored.size ? get_signed(stored.data, stored.size) : 0;
}

// Home Assistant drops a payload that is not UTF-8, and a program's text may be Latin-1.
static void write_text(const Machine *machine, const VariableInfo *variable, Buffer *out) {
    Bytes text = machine_peek(machine, variable->address, variable_size(variable));
    for (uint32_t character = 0; text.size && text.data[0]; buffer_add_utf8(out, character))
        text = bytes_after(text, utf8_decode(text, &character));
}

void entity_write_state(const Entity *entity, Machine *machine, Buffer *out) {
    if (entity->kind == ENTITY_TEXT)
        write_text(machine, &entity->variable, out);
    else if (entity->kind == ENTITY_BINARY)
        buffer_add_text(out, number_in(machine, &entity->variable) ? "ON" : "OFF");
    else
        scaled_write(number_in(machine, &entity->variable), entity->choice.scale, out);
}

static bool read_binary(const char *text, int32_t *value, Error *error) {
    *value = compare_any_case(text, "on") == 0 || strcmp(text, "1") == 0;
    return *value || compare_any_case(text, "off") == 0 || strcmp(text, "0") == 0 ||
           FAIL(error, STATUS_USAGE, "it takes ON or OFF, not \"%s\"", text);
}

static bool read_number(const Publication *choice, Arena *arena, const char *text, int32_t *value,
                        Error *error) {
    const Json *const given = json_parse(arena, "the command", bytes_of(text), error);
    if (json_is(given, JSON_NUMBER) && scaled_to_stored(given->number, choice->scale, value) &&
        *value >= choice->least && *value <= choice->most)
        return true;
    Buffer range = {.arena = arena};
    scaled_write(choice->least, choice->scale, &range);
    buffer_add_text(&range, " to ");
    scaled_write(choice->most, choice->scale, &range);
    buffer_add_text(&range, " in steps of ");
    scaled_write(1, choice->scale, &range);
    return FAIL(error, STATUS_USAGE, "it takes %s, not \"%s\"", buffer_text(&range), text);
}

bool entity_obey(const Entity *entity, Machine *machine, Arena *arena, Bytes command,
                 Error *error) {
    if (!entity->choice.is_writable)
        return FAIL(error, STATUS_USAGE, "it can only be read");
    if (command.size > MQTT_PAYLOAD_LIMIT || bytes_find(command, 0) < command.size)
        return FAIL(error, STATUS_USAGE, "a command is text of up to %d bytes", MQTT_PAYLOAD_LIMIT);
    const char *text = arena_copy(arena, command.data, command.size);
    if (entity->kind != ENTITY_TEXT) {
        int32_t number = 0;
        if (!(entity->kind == ENTITY_BINARY
                  ? read_binary(text, &number, error)
                  : read_number(&entity->choice, arena, text, &number, error)))
            return false;
        text = arena_format(arena, "%d", number);
    }
    Bytes stored;
    if (!value_from_text(arena, &entity->variable, text, &stored, error))
        return false;
    machine_store_value(machine, &entity->variable, stored);
    return true;
}
