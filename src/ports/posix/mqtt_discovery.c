// Describes an entity in the terms of Home Assistant's MQTT discovery.
#include "ports/posix/mqtt_client.h"
#include "ports/posix/mqtt_entities.h"

const char *discovery_topic(Arena *arena, const Entities *entities, const Entity *entity) {
    static const char *const components[][2] = {[ENTITY_BINARY] = {"binary_sensor", "switch"},
                                                [ENTITY_NUMBER] = {"sensor", "number"},
                                                [ENTITY_TEXT] = {"sensor", "text"}};
    return arena_format(arena, DISCOVERY_PREFIX "/%s/%s/%s/config",
                        components[entity->kind][entity->choice.is_writable], entities->id,
                        entity->id);
}

static void write_scaled(const char *key, int32_t stored, int32_t scale, Buffer *out) {
    buffer_format(out, ",\"%s\":", key);
    scaled_write(stored, scale, out);
}

static void write_number(const Publication *choice, Buffer *out) {
    if (choice->unit)
        buffer_add_member(out, "unit_of_measurement", choice->unit);
    if (!choice->is_writable) {
        buffer_add_member(out, "state_class", "measurement");
        return;
    }
    write_scaled("min", choice->least, choice->scale, out);
    write_scaled("max", choice->most, choice->scale, out);
    write_scaled("step", 1, choice->scale, out);
}

static void write_device(const Hosted *board, const Entities *entities, Buffer *out) {
    buffer_format(out, ",\"device\":{\"identifiers\":[\"%s\"]", entities->id);
    buffer_add_member(out, "name", board->debug.project);
    buffer_add_member(out, "model", board->machine.board->name);
    buffer_add_byte(out, '}');
}

void discovery_write(const Hosted *board, const Entities *entities, const Entity *entity,
                     Buffer *out) {
    buffer_format(out, "{\"unique_id\":\"%s_%s\"", entities->id, entity->id);
    buffer_add_member(out, "name", entity->choice.name);
    buffer_add_member(out, "availability_topic", entities->status_topic);
    buffer_add_member(out, "state_topic", entity->state_topic);
    if (entity->choice.is_writable)
        buffer_add_member(out, "command_topic", entity->command_topic);
    if (entity->kind == ENTITY_NUMBER)
        write_number(&entity->choice, out);
    if (entity->kind == ENTITY_TEXT && entity->choice.is_writable)
        buffer_format(out, ",\"min\":1,\"max\":%u",
                      MIN(variable_size(&entity->variable), (uint32_t)MQTT_PAYLOAD_LIMIT));
    write_device(board, entities, out);
    buffer_add_byte(out, '}');
}
