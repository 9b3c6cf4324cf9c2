// Keeps the broker that --mqtt names told of the board's entities, and takes commands from it.
//
// Every message is retained, so the broker itself remembers what an earlier program announced. The
// board subscribes to its own announcements, and withdraws those that it no longer makes.
#include "ports/posix/mqtt.h"
#include "dsc/os/console.h"
#include "ports/posix/mqtt_client.h"
#include "ports/posix/mqtt_entities.h"

#define BIRTH_TOPIC DISCOVERY_PREFIX "/status"

enum {
    SAMPLE_US = 50000,
    QUIET_US = US_PER_SECOND, // Between two values of a number or a text, which may never settle.
};

typedef struct {
    Hosted *board;
    const char *name;
    MqttClient *client;
    Entities entities;
    bool is_connected, owes_announcement;

    // Counting the changes of each port shows a pulse that falls between two samples.
    void (*port_changed)(void *context, uint32_t port, bool output, bool level);
    bool levels[PORT_LAST + 1];
    uint32_t edges[PORT_LAST + 1];
} Bridge;

// A hook of the HAL has only the board for its context, and a process has one board.
static Bridge the_bridge;

static void on_port_changed(void *board, uint32_t port, bool output, bool level) {
    Bridge *const bridge = &the_bridge;
    bridge->port_changed(board, port, output, level);
    if (port >= 1 && port <= PORT_LAST && bridge->levels[port] != level) {
        bridge->levels[port] = level;
        bridge->edges[port]++;
    }
}

static bool says(Bytes payload, const char *text) {
    return bytes_equal(payload, bytes_of(text));
}

static void publish_state(Bridge *bridge, Entity *entity, Arena *arena) {
    const uint64_t now = os_monotonic_us();
    if (now < entity->quiet_until && !entity->is_owed)
        return;
    Buffer text = {.arena = arena};
    entity_write_state(entity, &bridge->board->machine, &text);
    const Bytes state = buffer_bytes(&text);
    const bool is_same = bytes_equal(state, buffer_bytes(&entity->state));
    const bool has_pulsed = is_same && entity->edges != bridge->edges[entity->port];
    if (is_same && !has_pulsed && !entity->is_owed)
        return;
    if (has_pulsed)
        mqtt_client_publish(bridge->client, entity->state_topic,
                            bytes_of(says(state, "ON") ? "OFF" : "ON"));
    mqtt_client_publish(bridge->client, entity->state_topic, state);
    entity->state.size = 0;
    buffer_add_bytes(&entity->state, state);
    entity->edges = bridge->edges[entity->port];
    entity->quiet_until = entity->kind == ENTITY_BINARY ? 0 : now + QUIET_US;
    entity->is_owed = false;
}

static void announce(Bridge *bridge, Entity *entity, Arena *arena) {
    Buffer config = {.arena = arena};
    discovery_write(bridge->board, &bridge->entities, entity, &config);
    mqtt_client_publish(bridge->client, entity->config_topic, buffer_bytes(&config));
    entity->is_owed = true;
}

// The board is called online last, so that no state from before is taken for the present one.
static void on_sample(void *context) {
    Bridge *const bridge = context;
    if (!bridge->is_connected || mqtt_client_is_behind(bridge->client))
        return;
    Arena arena = arena_like(bridge->board->arena);
    pace_catch_up(bridge->board);
    EACH (Entity, entity, bridge->entities.all) {
        if (bridge->owes_announcement)
            announce(bridge, entity, &arena);
        publish_state(bridge, entity, &arena);
    }
    if (bridge->owes_announcement)
        mqtt_client_publish(bridge->client, bridge->entities.status_topic, bytes_of("online"));
    bridge->owes_announcement = false;
    arena_free(&arena);
}

// `topic` has the form homeassistant/COMPONENT/BOARD/ID/config. An entity that has only changed its
// component keeps its state.
static void withdraw_if_gone(Bridge *bridge, Arena *arena, const char *topic) {
    const char *const folder = arena_copy(arena, topic, strlen(topic) - strlen("/config"));
    const char *const id = strrchr(folder, '/') + 1;
    bool keeps_state = false;
    EACH (const Entity, entity, bridge->entities.all) {
        if (strcmp(entity->config_topic, topic) == 0)
            return;
        keeps_state = keeps_state || strcmp(entity->id, id) == 0;
    }
    if (!keeps_state)
        mqtt_client_publish(bridge->client,
                            arena_format(arena, "%s/%s/state", bridge->entities.root, id),
                            bytes_of(""));
    mqtt_client_publish(bridge->client, topic, bytes_of(""));
}

// A setting that changed while a host holds the program would be lost with the upload.
static bool obey(Bridge *bridge, Arena *arena, const MqttEvent *command, Error *error) {
    Hosted *const board = bridge->board;
    if (command->is_retained)
        return FAIL(error, STATUS_USAGE, "it was retained from earlier");
    pace_catch_up(board);
    if (board->machine.paused || board->machine.wants_restart || board->is_ending)
        return FAIL(error, STATUS_BOARD, "the program is held for an upload, debugger or restart");
    EACH (Entity, entity, bridge->entities.all) {
        if (strcmp(entity->command_topic, command->text) != 0)
            continue;
        entity->is_owed = true;
        return entity_obey(entity, &board->machine, arena, command->payload, error);
    }
    return FAIL(error, STATUS_USAGE, "nothing of that name is published");
}

static bool topic_matches(const char *topic, const char *start, const char *end) {
    const size_t length = strlen(topic);
    return length >= strlen(start) + strlen(end) && strncmp(topic, start, strlen(start)) == 0 &&
           strcmp(topic + length - strlen(end), end) == 0;
}

// An empty message only clears a retained one.
static void take_message(Bridge *bridge, const MqttEvent *message) {
    Error error;
    if (!message->payload.size)
        return;
    Arena arena = arena_like(bridge->board->arena);
    if (strcmp(message->text, BIRTH_TOPIC) == 0)
        bridge->owes_announcement |= !message->is_retained && says(message->payload, "online");
    else if (topic_matches(message->text, DISCOVERY_PREFIX "/", "/config"))
        withdraw_if_gone(bridge, &arena, message->text);
    else if (!obey(bridge, &arena, message, &error))
        activity_fail_sparingly(&bridge->board->activity, ACTIVITY_CONNECTION,
                                "refused the command on %s: %s", message->text, error.message);
    arena_free(&arena);
}

// A pulse from the time without a connection is not sent, since it would seem to be happening now.
static void note_connection(Bridge *bridge) {
    bridge->is_connected = bridge->owes_announcement = true;
    EACH (Entity, entity, bridge->entities.all)
        entity->edges = bridge->edges[entity->port];
    activity_note(&bridge->board->activity, ACTIVITY_CONNECTION, "%s is connected", bridge->name);
    say("%s is connected, and this board's topics are under %s", bridge->name,
        bridge->entities.root);
}

static void note_failure(Bridge *bridge, const char *cause) {
    (bridge->is_connected ? activity_fail : activity_fail_sparingly)(
        &bridge->board->activity, ACTIVITY_CONNECTION, "no link to %s: %s; trying again",
        bridge->name, cause);
    bridge->is_connected = false;
}

static void on_event(void *context, const MqttEvent *event) {
    Bridge *const bridge = context;
    switch (event->kind) {
    case MQTT_CONNECTED: note_connection(bridge); break;
    case MQTT_DISCONNECTED: note_failure(bridge, event->text); break;
    case MQTT_MESSAGE: take_message(bridge, event); break;
    case MQTT_WARNING:
        activity_fail_sparingly(&bridge->board->activity, ACTIVITY_CONNECTION, "%s %s",
                                bridge->name, event->text);
    }
}

static bool read_broker(const Bridge *bridge, Broker *broker, Error *error) {
    const Hosted *const board = bridge->board;
    const char *const path = boot_argument(board, "mqtt-password-file", 0);
    Bytes contents;
    if (!broker_parse(board->arena, bridge->name, broker, error))
        return false;
    broker->authority = boot_argument(board, "mqtt-ca", 0);
    return !path || (file_read(board->arena, path, &contents, error) &&
                     broker_take_password(board->arena, path, contents, broker, error));
}

static bool start_client(Bridge *bridge, Error *error) {
    Hosted *const board = bridge->board;
    Arena *const arena = board->arena;
    // Going on without names would withdraw every entity.
    if (!board->debug.routines.count)
        return FAIL(error, STATUS_BOARD, "the board's table of names is damaged; upload again");
    const Entities entities = bridge->entities = entities_of(board);
    MqttSetup setup = {.id = entities.id,
                       .will_topic = entities.status_topic,
                       .will = "offline",
                       .on_event = on_event,
                       .context = bridge};
    PUSH(arena, setup.subscriptions, arena_format(arena, "%s/+/set", entities.root));
    PUSH(arena, setup.subscriptions,
         arena_format(arena, DISCOVERY_PREFIX "/+/%s/+/config", entities.id));
    PUSH(arena, setup.subscriptions, BIRTH_TOPIC);
    if (read_broker(bridge, &setup.broker, error))
        bridge->client = mqtt_client_start(board, &setup, error);
    return bridge->client != NULL;
}

bool mqtt_start(Hosted *board) {
    Bridge *const bridge = &the_bridge;
    Error error;
    bridge->board = board;
    bridge->name = boot_argument(board, "mqtt", 0);
    if (!bridge->name)
        return false;
    if (!start_client(bridge, &error)) {
        activity_fail(&board->activity, ACTIVITY_CONNECTION, "--mqtt has no effect: %s",
                      error.message);
        return false;
    }
    for (uint32_t port = 1; port <= PORT_LAST; port++)
        bridge->levels[port] = machine_read_port(&board->machine, port) != 0;
    bridge->port_changed = board->hal.port_changed;
    board->hal.port_changed = on_port_changed;
    repeat_every(board, SAMPLE_US, on_sample, bridge);
    return true;
}
