// A connection to an MQTT broker that keeps itself up. None of these functions waits for it.
#ifndef DSC_PORTS_POSIX_MQTT_CLIENT_H
#define DSC_PORTS_POSIX_MQTT_CLIENT_H

#include "dsc/base/broker.h"
#include "ports/hosted/hosted.h"

enum { MQTT_PAYLOAD_LIMIT = 255 }; // The longest text that Home Assistant holds.

typedef struct MqttClient MqttClient;

typedef enum { MQTT_CONNECTED, MQTT_DISCONNECTED, MQTT_WARNING, MQTT_MESSAGE } MqttEventKind;

typedef struct {
    MqttEventKind kind;
    const char *text; // The topic of a message, or what went wrong.
    Bytes payload;    // One that is over the limit is cut to a byte more than that.
    bool is_retained; // The broker kept it from before this connection.
} MqttEvent;

typedef struct {
    Broker broker;
    const char *id;
    const char *will_topic, *will;
    Strings subscriptions;
    void (*on_event)(void *context, const MqttEvent *event); // Called from the event loop.
    void *context;
} MqttSetup;

// Returns NULL if the library cannot be loaded.
MqttClient *mqtt_client_start(Hosted *board, const MqttSetup *setup, Error *error);
// Queues a retained message. It is dropped if the connection ends first.
void mqtt_client_publish(MqttClient *client, const char *topic, Bytes payload);
// Whether messages are still queued. A caller that waits for them keeps the queue short.
bool mqtt_client_is_behind(MqttClient *client);

#endif
