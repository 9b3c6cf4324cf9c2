// Talks to an MQTT broker from a thread of its own, through a queue in each direction.
//
// libmosquitto waits for the name lookup even in its asynchronous connect, and its own thread gives
// up for good after a failure of lookup or TLS. So one worker makes every call, and tries again.
#include "ports/posix/mqtt_client.h"
#include "ports/posix/mqtt_library.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/queue.h>

enum {
    PING_SECONDS = 30,
    GREETING_US = 30 * US_PER_SECOND,
    TURN_MS = 50, // The longest that a queued message waits for the worker.
    FIRST_RETRY_MS = 500,
    LONGEST_RETRY_MS = 8000,
    INBOX_LIMIT = 256,
    SUBSCRIPTION_REFUSED = 0x80,
};

typedef struct Parcel {
    STAILQ_ENTRY(Parcel) link;
    MqttEvent event;
    char contents[];
} Parcel;

typedef STAILQ_HEAD(Parcels, Parcel) Parcels;

typedef struct {
    Parcels parcels;
    size_t count;
} Queue;

struct MqttClient {
    MqttSetup setup;
    MosquittoLibrary library;
    Worker *worker;
    Queue inbox, outbox; // Under the worker's lock.

    // The worker's own.
    struct mosquitto *session; // NULL between attempts.
    uint64_t greeting_due;     // NEVER once the broker has accepted.
    int retry_ms;
    char cause[ACTIVITY_TEXT_SIZE]; // The first thing that went wrong in this session.
};

static void put(MqttClient *client, Queue *queue, MqttEvent event) {
    const size_t text_size = strlen(event.text) + 1;
    Parcel *const parcel = required(malloc(sizeof *parcel + text_size + event.payload.size));
    parcel->event = event;
    parcel->event.text = memcpy(parcel->contents, event.text, text_size);
    parcel->event.payload.data = (const uint8_t *)parcel->contents + text_size;
    if (event.payload.size)
        memcpy(parcel->contents + text_size, event.payload.data, event.payload.size);
    worker_lock(client->worker);
    STAILQ_INSERT_TAIL(&queue->parcels, parcel, link);
    queue->count++;
    worker_unlock(client->worker);
}

// Returns the oldest parcel for the caller to free, or NULL.
static Parcel *take(MqttClient *client, Queue *queue) {
    worker_lock(client->worker);
    Parcel *const parcel = STAILQ_FIRST(&queue->parcels);
    if (parcel) {
        STAILQ_REMOVE_HEAD(&queue->parcels, link);
        queue->count--;
    }
    worker_unlock(client->worker);
    return parcel;
}

static size_t length_of(MqttClient *client, const Queue *queue) {
    worker_lock(client->worker);
    const size_t count = queue->count;
    worker_unlock(client->worker);
    return count;
}

static void report(MqttClient *client, MqttEvent event) {
    put(client, &client->inbox, event);
    worker_announce(client->worker);
}

static bool fail(MqttClient *client, const char *cause) {
    if (!*client->cause)
        snprintf(client->cause, sizeof client->cause, "%s", cause);
    return false;
}

static bool check(MqttClient *client, int result) {
    // The library blames errno, without setting it, for some replies that it cannot read.
    const bool is_babble = result == MOSQ_ERR_ERRNO && !errno;
    return result == MOSQ_ERR_SUCCESS ||
           fail(client, result == MOSQ_ERR_EAI         ? "its name was not found"
                        : result == MOSQ_ERR_KEEPALIVE ? "it stopped answering"
                        : is_babble ? "what answers there is not an MQTT broker; check the port"
                        : result == MOSQ_ERR_ERRNO ? strerror(errno)
                                                   : client->library.strerror(result));
}

// Only the log says what is wrong with a certificate.
static void on_log(struct mosquitto *session, void *client, int level, const char *text) {
    (void)session;
    if (level == MOSQ_LOG_ERR)
        fail(client, text);
}

static void on_connect(struct mosquitto *session, void *context, int refusal) {
    MqttClient *const client = context;
    if (refusal) {
        fail(client, client->library.connack_string(refusal));
        return;
    }
    EACH (const char *const, topic, client->setup.subscriptions)
        if (!check(client, client->library.subscribe(session, NULL, *topic, 0)))
            return;
    while (length_of(client, &client->outbox))
        free(take(client, &client->outbox));
    client->greeting_due = NEVER;
    client->retry_ms = 0;
    report(client, (MqttEvent){.kind = MQTT_CONNECTED, .text = ""});
}

static void on_subscribe(struct mosquitto *session, void *client, int id, int count,
                         const int *granted) {
    (void)session, (void)id;
    if (count > 0 && granted[0] >= SUBSCRIPTION_REFUSED)
        report(client, (MqttEvent){.kind = MQTT_WARNING,
                                   .text = "refused a subscription; check this user's rights"});
}

static void on_message(struct mosquitto *session, void *client,
                       const struct mosquitto_message *message) {
    const Bytes payload = {message->payload,
                           (size_t)MIN(message->payloadlen, MQTT_PAYLOAD_LIMIT + 1)};
    (void)session;
    report(client, (MqttEvent){MQTT_MESSAGE, message->topic, payload, message->retain});
}

// With either source of trust, the library checks both the chain and the host's name.
static bool require_tls(MqttClient *client) {
    const char *const authority = client->setup.broker.authority;
    if (!authority)
        return check(client,
                     client->library.int_option(client->session, MOSQ_OPT_TLS_USE_OS_CERTS, 1));
    return client->library.tls_set(client->session, authority, NULL, NULL, NULL, NULL) ==
               MOSQ_ERR_SUCCESS ||
           fail(client, "the file of --mqtt-ca cannot be read");
}

// The session is a clean one, so the broker saves up no commands for a board that is away.
static bool open_session(MqttClient *client) {
    const MosquittoLibrary *const library = &client->library;
    const MqttSetup *const setup = &client->setup;
    const Broker *const broker = &setup->broker;
    struct mosquitto *const session = required(library->new (setup->id, true, client));
    client->session = session;
    *client->cause = 0;
    library->log_callback_set(session, on_log);
    library->connect_callback_set(session, on_connect);
    library->subscribe_callback_set(session, on_subscribe);
    library->message_callback_set(session, on_message);
    const bool is_open =
        check(client, library->will_set(session, setup->will_topic, (int)strlen(setup->will),
                                        setup->will, 1, true)) &&
        check(client, library->username_pw_set(session, broker->user, broker->password)) &&
        (!broker->uses_tls || require_tls(client)) &&
        check(client,
              library->connect(session, broker->server.host, broker->server.port, PING_SECONDS));
    client->greeting_due = os_monotonic_us() + GREETING_US;
    return is_open;
}

// The library's own queue has no limit, so it is given a message only when that is empty.
static bool send_queued(MqttClient *client) {
    bool is_sound = true;
    while (is_sound && !client->library.want_write(client->session)) {
        Parcel *const parcel = take(client, &client->outbox);
        if (!parcel)
            break;
        const Bytes payload = parcel->event.payload;
        is_sound = check(client, client->library.publish(client->session, NULL, parcel->event.text,
                                                         (int)payload.size, payload.data, 0, true));
        free(parcel);
    }
    return is_sound;
}

static bool take_turn(MqttClient *client) {
    if (!check(client, client->library.loop(client->session, TURN_MS, 1)))
        return false;
    if (client->greeting_due == NEVER)
        return send_queued(client);
    return os_monotonic_us() < client->greeting_due || fail(client, "it did not answer");
}

static int step(void *context) {
    MqttClient *const client = context;
    if (length_of(client, &client->inbox) >= INBOX_LIMIT)
        return TURN_MS;
    if (client->session ? take_turn(client) : open_session(client))
        return 0;
    client->library.destroy(client->session);
    client->session = NULL;
    const size_t length = strlen(client->cause);
    if (length && client->cause[length - 1] == '.')
        client->cause[length - 1] = 0;
    report(client, (MqttEvent){.kind = MQTT_DISCONNECTED, .text = client->cause});
    client->retry_ms = MIN(MAX(2 * client->retry_ms, FIRST_RETRY_MS), LONGEST_RETRY_MS);
    return client->retry_ms;
}

// What arrives meanwhile is left for the next call, so that a flood cannot hold the event loop.
static void on_news(void *context) {
    MqttClient *const client = context;
    worker_await_news(client->worker, 0);
    for (size_t left = length_of(client, &client->inbox); left; left--) {
        Parcel *const parcel = take(client, &client->inbox);
        client->setup.on_event(client->setup.context, &parcel->event);
        free(parcel);
    }
}

MqttClient *mqtt_client_start(Hosted *board, const MqttSetup *setup, Error *error) {
    MqttClient *const client = NEW(board->arena, MqttClient);
    if (!mqtt_library_load(&client->library, error))
        return NULL;
    client->setup = *setup;
    STAILQ_INIT(&client->inbox.parcels);
    STAILQ_INIT(&client->outbox.parcels);
    client->worker = worker_new(board, step, client);
    worker_on_news(client->worker, on_news, client);
    worker_start(client->worker);
    return client;
}

void mqtt_client_publish(MqttClient *client, const char *topic, Bytes payload) {
    put(client, &client->outbox, (MqttEvent){MQTT_MESSAGE, topic, payload, true});
}

bool mqtt_client_is_behind(MqttClient *client) {
    return length_of(client, &client->outbox) > 0;
}
