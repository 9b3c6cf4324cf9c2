// The ports and variables that a board shows to MQTT. Home Assistant calls each an entity.
#ifndef DSC_PORTS_POSIX_MQTT_ENTITIES_H
#define DSC_PORTS_POSIX_MQTT_ENTITIES_H

#include "ports/hosted/hosted.h"

#define DISCOVERY_PREFIX "homeassistant"

typedef enum { ENTITY_BINARY, ENTITY_NUMBER, ENTITY_TEXT } EntityKind;

typedef struct {
    Publication choice;
    VariableInfo variable;
    EntityKind kind;
    uint32_t port;  // The digital port whose level it shows, or 0.
    const char *id; // Its name as a part of a topic.
    const char *state_topic, *command_topic, *config_topic;

    // What the broker has been told.
    Buffer state;
    uint32_t edges;       // The port's count of changes at that time.
    uint64_t quiet_until; // On the host's monotonic clock.
    bool is_owed;         // The state is to be sent even if it has not changed.
} Entity;

typedef struct {
    const char *id;   // dsc_ and the MAC address.
    const char *root; // What the board's own topics start with.
    const char *status_topic;
    VECTOR(Entity) all;
} Entities;

// mqtt_entities.c
Entities entities_of(Hosted *board);
void entity_write_state(const Entity *entity, Machine *machine, Buffer *out);
// Carries out a command, or says why it does not.
bool entity_obey(const Entity *entity, Machine *machine, Arena *arena, Bytes command, Error *error);

// mqtt_discovery.c
const char *discovery_topic(Arena *arena, const Entities *entities, const Entity *entity);
void discovery_write(const Hosted *board, const Entities *entities, const Entity *entity,
                     Buffer *out);

#endif
