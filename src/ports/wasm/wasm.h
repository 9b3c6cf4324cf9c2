// A hosted board in WebAssembly. Its bootloader and its firmware share one module and one thread
// with the rest of dsc, so there is one board at a time, and it runs only while it is given turns.
#ifndef DSC_PORTS_WASM_WASM_H
#define DSC_PORTS_WASM_WASM_H

#include "dsc/emulator/emulator.h"
#include "ports/hosted/hosted.h"
#include "ports/wasm/carrier.h"

typedef struct {
    EventHead head;
    Bytes bytes; // A zero byte follows them.
} Event;

// Whatever has a handle starts with one of these, and is one block from malloc.
typedef struct Receiver Receiver;
struct Receiver {
    Receiver *next;
    int handle;
    void (*on_event)(Receiver *receiver, const Event *event);
    void (*on_free)(Receiver *receiver); // May be NULL.
};

// What lasts for one boot.
struct Platform {
    Timer *timers;
    Listener *listeners;
    Worker *worker;
    VECTOR(int) own_handles; // Of the listening sockets that the bootloader did not lend.
    bool is_running, has_refused_ping;
};

// events.c
int new_handle(void);
// Returns `size` zeroed bytes that start with a Receiver.
void *receiver_new(size_t size, int handle, void (*on_event)(Receiver *, const Event *));
void receiver_free(Receiver *receiver);
void receivers_free_all(void);
// Forgets them without touching them, after a crash.
void receivers_abandon(void);
// Waits for one event about `handle`, and passes it on. Returns false if none came.
bool event_await(int handle, uint64_t us);
// Whether the process has been asked to stop. `events_forget_stop` clears that.
bool events_ask_to_stop(void);
void events_forget_stop(void);
// NULL unless `result` is CARRIER_FAILED. The words last until the next failure.
const char *failure_of(double result);
// Takes the next zero-ended text from the front of `rest`.
const char *take_text(Bytes *rest);

// loop.c
// Runs the program and whatever is due, after waiting for up to `us`. Returns how long it could
// have waited.
uint64_t loop_turn(Hosted *board, uint64_t us);
void loop_release(Hosted *board);

// worker.c
// Does the worker's next piece if that is due. Returns the microseconds until it is.
uint64_t worker_turn(Worker *worker);
// Calls back if the worker has news.
void worker_pass_news(Worker *worker);
// How the worker waits: the board runs meanwhile, and events about `handle` are passed on.
// Returns false once the time has come, or the board will wait no longer.
bool worker_idle(int handle, uint64_t deadline);

// listener.c
// Calls back for a newcomer at any listener that is not resting. Returns whether it did.
bool listeners_poll(Hosted *board);
// Like listening_open, for a socket that outlasts the board.
int listening_lend(Endpoint endpoint, const char **cause);
void listening_forget(int handle);

// channel.c
Channel *channel_with_handle(int handle);

// http_server.c: answers a request that no firmware is there to take.
void http_turn_away(int exchange);

// rescue.c. The first gives zeroed memory that outlasts a crash.
Retained *rescue_prepare(void);
void rescue_arm(const Emulator *emulator);
void rescue_disarm(void);

// bootloader.c
// Switches the board on. If the options hold reset, nothing runs until an upload.
void bootloader_start(Emulator *emulator);
// As loop_turn, through resets and uploads.
uint64_t bootloader_turn(uint64_t us);
bool bootloader_is_on(void);
// Switches the board off. Fails if it had stopped by itself.
bool bootloader_stop(Error *error);
// Opens the board's end of the link.
Outcome bootloader_open_link(void *context, Stream **stream);

#endif
