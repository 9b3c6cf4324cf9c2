// The board's side of the link. A bootloader needs only the LinkServer; firmware adds a Device.
#ifndef DSC_DEVICE_H
#define DSC_DEVICE_H

#include "dsc/link.h"
#include "dsc/site.h"

typedef struct LinkServer LinkServer;

typedef struct {
    LinkCommand command;
    Bytes payload;
    bool is_repeat; // The host did not hear the reply, and the command must not act twice.
    uint8_t *reply; // Room for LINK_CHUNK bytes.
    size_t reply_size;
} LinkRequest;

// Sees each request first. Returning LINK_UNKNOWN passes it on to the server.
typedef LinkResult LinkExtension(void *context, LinkRequest *request);

struct LinkServer {
    Store *store;
    Hello hello; // The port sets what the store does not know.
    void *context;
    void (*send)(void *context, Bytes frame);
    LinkExtension *extension;
    void *extension_context;
    bool wants_reset; // The port resets the board once the reply has gone.

    FrameDecoder decoder;
    uint32_t last_request;
};

void link_server_receive(LinkServer *server, Bytes bytes);

typedef struct {
    WatchKind kind;
    uint32_t address, size, value;
} Watch;

// Stops the machine for a debugger.
typedef struct {
    uint32_t breakpoints[DEBUG_BREAKPOINT_LIMIT], breakpoint_count;
    Watch watches[DEBUG_WATCH_LIMIT];
    uint32_t watch_count;
    // A step ends when its thread is outside the range, in a frame no deeper than `frame`.
    struct {
        const Thread *thread;
        uint32_t start, end, frame;
    } step;
    bool is_attached, skips_next;
    StopReason reason;
    uint32_t detail; // The index of the watch that stopped the machine.
} DebugAgent;

typedef struct {
    Machine *machine;
    Site *site; // May be NULL.
    LinkServer *server;
    DebugAgent agent;
    // Carries out LINK_INPUT_SET, with the context of the Hal. NULL if the inputs are real.
    void (*set_input)(void *context, uint32_t port, bool is_analog, int32_t value);
    bool is_held;       // A host has stopped the program, so that its settings cannot change.
    bool hears_owner;   // The host on the line is the one that began the hold, debugging or upload.
    bool lost_hold;     // That host's hold timed out, so the settings that it read are stale.
    bool poke_failed;   // The answer for a repeat of the last LINK_POKE.
    uint32_t silent_ms; // Since the owner was last heard.
} Device;

// Loads the store's program and site and confirms the version. Returns NULL, or why it cannot run.
const char *device_boot(Device *device);
LinkResult device_handle(void *context, LinkRequest *request);
// Tells the device that real time has passed, so that it can resume the program if a host vanishes.
void device_note_time(Device *device, uint32_t elapsed_ms);

LinkResult debug_agent_handle(DebugAgent *agent, Machine *machine, LinkRequest *request);
void debug_agent_detach(DebugAgent *agent, Machine *machine);

#endif
