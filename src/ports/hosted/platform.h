// What a hosted board asks of the computer under it: timers, connections, name servers and a second
// line of work. src/ports/posix gives these with libevent, and src/ports/wasm through JavaScript.
// http.h, letter.h and io_driver.h each end with a few more.
//
// Callbacks come one at a time from the event loop. Only name_look_up may call back at once.
// Whatever a board has made ends with that board. A `handle` is a number from the bootloader.
#ifndef DSC_PORTS_HOSTED_PLATFORM_H
#define DSC_PORTS_HOSTED_PLATFORM_H

#include "dsc/base/addresses.h"
#include "dsc/hal.h"

typedef struct Hosted Hosted;
typedef struct Platform Platform; // The implementation's own state.
typedef void Callback(void *context);

// The board as a whole

// Starts what is not the same on every platform: ping, and the link to dsc.
void platform_install(Hosted *board);
// Makes the event loop return to its caller, so that the board can end.
void platform_interrupt(Hosted *board);
// Ends the firmware at once, after a failure that has been said.
_Noreturn void platform_abort(void);
bool platform_has_usb_cable(const Hosted *board);
// The computer's first address that others can reach, else any that it has, else 0.
uint32_t platform_address(void);
// The mask that the computer has for this address of its own, or 0.
uint32_t platform_mask(uint32_t address);
// Adds to the file of --trace. Returns NULL, or why it could not.
const char *platform_write_trace(int handle, Bytes text);

// Timers

typedef struct Timer Timer;

Timer *timer_new(Hosted *board, Callback *callback, void *context);
// It fires once. Starting a timer that is running moves it.
void timer_start(Timer *timer, uint64_t us);
void timer_stop(Timer *timer);
bool timer_is_running(const Timer *timer);
void repeat_every(Hosted *board, uint64_t us, Callback *callback, void *context);
void call_soon(Hosted *board, Callback *callback, void *context);

// Channels: TCP connections and serial lines, with a buffer for each direction

typedef struct Channel Channel;

typedef enum {
    CHANNEL_CONNECTED,
    CHANNEL_ENDED,       // The other side will send no more, but may still be listening.
    CHANNEL_READ_FAILED, // After either of these two, nothing more arrives.
    CHANNEL_WRITE_FAILED // Also when no connection could be made.
} ChannelChange;

typedef struct {
    void (*on_bytes)(Channel *channel, void *context);
    void (*on_sent)(Channel *channel, void *context); // Nothing is left to send. May be NULL.
    // `cause` is the system's words for a failure.
    void (*on_change)(Channel *channel, ChannelChange change, const char *cause, void *context);
} ChannelHandler;

// A socket that keeps what is written to it until it has connected.
Channel *channel_new(Hosted *board);
// Returns NULL, or why it cannot even try. The system probes a peer that falls silent.
const char *channel_connect(Channel *channel, Endpoint endpoint);
void channel_set_handler(Channel *channel, const ChannelHandler *handler, void *context);
// No channel takes bytes in until this asks for them.
void channel_set_reading(Channel *channel, bool is_reading);
size_t channel_unread(const Channel *channel);
size_t channel_unsent(const Channel *channel);
// Whether the system holds bytes that have not yet reached the channel's buffer.
bool channel_has_bytes_coming(const Channel *channel);
// All that is unread. It lasts until the next call for this channel.
Bytes channel_peek(Channel *channel);
void channel_skip(Channel *channel, size_t size);
size_t channel_read(Channel *channel, uint8_t *buffer, size_t room);
void channel_write(Channel *channel, Bytes bytes);
// Tells the other side that no more will come. Fails if the connection has gone.
bool channel_end_sending(Channel *channel);
// Drops whatever is unread or unsent.
void channel_close(Channel *channel);

// Serial lines

Channel *line_attach(Hosted *board, int handle);
// These three return NULL, or why the device refused. The second looks at what the first achieved.
const char *line_set_format(Channel *line, SerialFormat format);
const char *line_check_format(Channel *line, SerialFormat format);
const char *line_set_break(Channel *line, bool active);
// Gives the driver's running counts, or returns false if there are none.
bool line_count_errors(Channel *line, uint32_t counts[SERIAL_ERROR_KINDS]);
// Writes without using the channel's buffer. Fails unless the system took every byte.
bool line_write_now(Channel *line, Bytes bytes);
// Stops reading and writing for good. What is unread stays.
void line_abandon(Channel *line);

// Listening

typedef struct Listener Listener;

typedef struct {
    Channel *channel;    // NULL if nobody was taken in.
    const char *failure; // Why not, unless nobody was waiting after all.
    uint32_t address;
    bool is_probed; // The system will notice if this peer vanishes.
} Newcomer;

// A silent peer is probed after this long, and then as often again.
enum { KEEPALIVE_SECONDS = 10 };

// Returns a handle, or -1 and the cause. Port 0 takes a free one.
int listening_open(Hosted *board, Endpoint endpoint, const char **cause);
uint16_t listening_port(int handle);
// Calls back again and again while somebody is waiting to be accepted, unless it is resting.
Listener *listener_new(Hosted *board, int handle, Callback *on_newcomer, void *context);
void listener_set_resting(Listener *listener, bool is_resting);
Newcomer listener_accept(Listener *listener);

// UDP

typedef struct Mailbox Mailbox;

// `follows_loss` says that the platform had to drop datagrams before this one. The callback must
// not close the mailbox, and so must not run the program.
typedef void DatagramArrived(void *context, const Datagram *datagram, bool follows_loss);

// A socket, which may also send broadcasts. Returns NULL and the cause if it cannot be had.
Mailbox *mailbox_open(Hosted *board, Endpoint endpoint, DatagramArrived *arrived, void *context,
                      const char **cause);
// Returns NULL, or why the system did not take it.
const char *mailbox_send(Mailbox *mailbox, const Datagram *datagram);
void mailbox_close(Mailbox *mailbox);

// Names

typedef enum { NAME_FOUND, NAME_UNKNOWN, NAME_UNANSWERED } NameResult;
typedef void NameAnswered(void *context, NameResult result, uint32_t address);

enum { NAME_TIMEOUT_SECONDS = 2, NAME_ATTEMPTS = 2 };

// Asks those that network_name_servers gives, and answers exactly once, perhaps before it returns.
// If there is no name server, it returns the reason and never calls back.
const char *name_look_up(Hosted *board, const char *host, NameAnswered *answered, void *context);

// A worker: a job that has to wait for a device, and so runs beside the board

typedef struct Worker Worker;

enum { WORKER_DONE = -1 };

// Does a piece of the job. Returns the milliseconds until the next piece, or WORKER_DONE.
typedef int WorkerStep(void *context);

Worker *worker_new(Hosted *board, WorkerStep *step, void *context);
void worker_start(Worker *worker);
// Both sides hold the lock while they use what they share.
void worker_lock(Worker *worker);
void worker_unlock(Worker *worker);
// Has the next piece start without its wait.
void worker_wake(Worker *worker);
// The job calls worker_announce when it has news. The callback repeats until the board calls
// worker_await_news.
void worker_announce(Worker *worker);
void worker_on_news(Worker *worker, Callback *callback, void *context);
void worker_await_news(Worker *worker, int timeout_ms);
// Returns whether the job is done, after waiting up to `us` for that.
bool worker_await_end(Worker *worker, uint64_t us);

#endif
