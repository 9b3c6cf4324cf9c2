// A dScript program running on a board: its threads, memory, ports and clock.
//
// The machine keeps its own time, in microseconds since boot. Each instruction costs STEP_US, which
// gives the pace of the vendor's boards, and idle time is skipped. A port decides what that time
// means by how far it lets machine_run go: to the wall clock, or as far as a simulation likes.
#ifndef DSC_MACHINE_H
#define DSC_MACHINE_H

#include "dsc/boards.h"
#include "dsc/builtins.h"
#include "dsc/log.h"
#include "dsc/store.h"

#define NEVER UINT64_MAX

enum {
    STEP_US = 2,
    EASYMAIL_PER_HOUR = 100,
    LEAST_WATCHER_ROOM = 1024, // For the equations of a program that fills all of its RAM.
    MACHINE_DATA_SIZE = EEPROM_LIMIT + FLASH_LIMIT + RAM_LIMIT + LEAST_WATCHER_ROOM,
    MACHINE_DATA_WORDS = MACHINE_DATA_SIZE / 4,
    PORT_BITMAP_SIZE = PORT_LAST / 8 + 1,
};

typedef enum {
    THREAD_STOPPED, // Never started, or ended by a fault.
    THREAD_IDLE,    // Armed, and waiting for its trigger.
    THREAD_READY,
    THREAD_RUNNING,
    THREAD_SLEEPING,
    THREAD_WAITING, // For a request to complete.
    THREAD_QUEUED,  // For the client socket.
} ThreadState;

// A stack has frames of slots growing up from `stack_start` and local strings and arrays growing
// down from `stack_end`. References can reach only the latter, so return links cannot be forged.
typedef struct Thread {
    uint64_t deadline, last_tick;
    struct Thread *next, *previous;               // In a queue.
    uint32_t position;                            // Of the next instruction, in the code.
    uint32_t frame, area, stack_start, stack_end; // Data addresses.
    int32_t accumulator;
    uint16_t timer_index; // Where this thread is in the timer heap.
    // Entry N of the timer heap, a thread's index, is kept here in thread N.
    uint16_t heap_entry;
    uint16_t next_listener; // The next thread triggered by the same port, plus one.
    // Counts its requests, so that the completion of an abandoned one is ignored.
    uint16_t requests;
    // The offset of the next step of the phrase that is running, or 0 outside a phrase. Inside one,
    // `position` is the second byte of the use.
    uint16_t step;
    uint8_t state, trigger;
    bool has_timer, has_message, resumes_first;
} Thread;

typedef struct {
    Thread *first, *last;
} ThreadQueue;

typedef struct {
    uint8_t *data;
    uint32_t size;
} Reference;

typedef struct {
    uint8_t outputs[PORT_BITMAP_SIZE], inputs[PORT_BITMAP_SIZE];
    uint8_t latest[PORT_LAST];         // The ports that have changed, latest first, for equations.
    uint16_t listeners[PORT_LAST + 1]; // The first thread that each port triggers, plus one.
    uint8_t flex_modes[FLEX_LINES];
    int32_t edges[FLEX_LINES];
    int16_t analog[FLEX_LINES + 2]; // The inputs, then the temperature and the supply.
    uint8_t schedules, trigger_port;
} Ports;

typedef struct {
    uint8_t *data;
    uint32_t size, first, count;
} Fifo;

typedef struct {
    Fifo received, unsent;
    SerialFormat format;
    bool in_break;
    uint64_t done_ns; // When the byte or break now on the wire ends.
} Serial;

typedef struct {
    bool is_open;
    uint16_t port;        // As the program asked for it, and so 0 for any.
    uint16_t sender_port; // Of the last datagram that was taken, or 0.
    uint32_t sender;
} UdpSocket;

// The memory that a port lends to a machine.
typedef struct {
    int32_t *data; // MACHINE_DATA_WORDS of them, unless the port sets `data_size`.
    Thread *threads;
    uint32_t thread_capacity;
    uint8_t *console; // A ring of the latest console text. Its size is a power of two.
    uint32_t console_size;
} MachineMemory;

typedef struct Machine Machine;

// Called before every instruction while it is set. Returning true pauses the machine there.
typedef bool Trap(Machine *machine, void *context);

// Carries out a built-in of the `test` object, and returns the new accumulator.
typedef int32_t TestHook(Machine *machine, Builtin id, const int32_t *slots, int32_t accumulator);

struct Machine {
    const Hal *hal;
    const Board *board;
    Store *store;
    Program program;
    MachineMemory memory;
    uint8_t *data;
    uint32_t globals_end, stacks_end, watchers_size;
    uint16_t settings[KEY_COUNT]; // The binding of each key, plus one.

    uint64_t now;
    int32_t fuel;  // The instructions left in this time slice.
    uint32_t turn; // Instructions run by threads that have kept the front of the ready queue.
    Thread *current;
    ThreadQueue ready, client_queue;
    uint32_t timer_count;
    uint32_t shuffle; // If not zero, the state of a generator that varies thread switching.

    Reference reference, text;
    uint32_t text_length;
    Reference newest_text; // The string last written, until it is checked for an equation.

    Ports ports;
    Serial serial[SERIAL_PORTS];
    uint64_t chores_due, save_due[2], eeprom_rests_until;
#ifndef DSC_NO_NETWORK
    uint32_t easymail_expiry[EASYMAIL_PER_HOUR], easymail_next;
    UdpSocket udp[UDP_SOCKETS];
#endif
    uint32_t statements, console_written, fault_count;
    Fault fault;
    bool client_busy, config_unlocked, has_equations;
    bool has_written[2]; // Whether EEPROM, and flash, have been written since boot.

    // For the port to set and read.
    int64_t boot_utc_us; // The UTC time of boot; 0 while it is unknown.
    uint32_t address, mask, gateway;
    uint8_t mac[MAC_SIZE];
    bool booting, paused, wants_restart;
    uint32_t data_size; // The bytes of `memory.data`. It may be lowered, by whole words, before
                        // machine_load.
    Log log;
    Trap *trap;
    void *trap_context;
    TestHook *test;
    uint16_t
        *routes; // One for each byte of the program, only if the core is built with DSC_CHAINS.
};

// Sets up a board with no program, whose other fields the port may then set.
void machine_init(Machine *machine, const Hal *hal, const Board *board, Store *store,
                  MachineMemory memory);
// Verifies the program, restores its settings and readies main. Returns NULL, or why it cannot.
const char *machine_load(Machine *machine, Bytes image);
// Runs until the clock reaches `until`, the machine is paused or it wants a restart. Given NEVER,
// it also returns when nothing more can happen by itself.
void machine_run(Machine *machine, uint64_t until);
// Moves the clock on to `now` without running anything, after a time in which the program could not
// run. Sleeps that are then overdue end at once, and a timer thread runs once for all its ticks.
static inline void machine_skip_to(Machine *machine, uint64_t now) {
    machine->now = MAX(machine->now, now);
}
// When there is next something to do: the present if a thread is ready, and possibly NEVER.
uint64_t machine_next_due(const Machine *machine);
// Saves EEPROM and flash variables now, if a save is pending.
bool machine_flush(Machine *machine);

// Events from the world.
void machine_set_input(Machine *machine, uint32_t port, bool active);
void machine_set_analog(Machine *machine, uint32_t port, int32_t value);
void machine_serial_arrived(Machine *machine, uint32_t port, Bytes bytes);
void machine_tcp_arrived(Machine *machine);
void machine_complete(Machine *machine, Ticket ticket, int32_t result, Bytes reply);

// Access from outside the program, with the same effects as its own.
int32_t machine_read_port(Machine *machine, uint32_t port);
void machine_write_port(Machine *machine, uint32_t port, int32_t value);
// False for a port that is being used as an analogue input, a counter or a dSx module's input.
bool machine_port_is_switch(const Machine *machine, uint32_t port);
// Reading port 0 makes equations forget their changes, which merely showing it must not do.
static inline int32_t machine_look_at_port(Machine *machine, uint32_t port) {
    return port == PORT_FORGET_CHANGES ? 0 : machine_read_port(machine, port);
}
int32_t machine_read_analog(const Machine *machine, uint32_t port);
// The data at `address`, or nothing if any of it lies outside the variables and stacks.
Bytes machine_peek(const Machine *machine, uint32_t address, uint32_t size);
bool machine_poke(Machine *machine, uint32_t address, Bytes bytes);
// The console text from `*position`, or part of it. Moves the position past text that is gone.
Bytes machine_console(const Machine *machine, uint32_t *position);

// For a test runner. Its hook uses the first to get the string that two slots refer to, and the
// second to make the current thread wait for machine_complete.
Reference machine_string_argument(const Machine *machine, const int32_t *slots);
Ticket machine_suspend(Machine *machine);
void machine_start_thread(Machine *machine, uint32_t index);
// Puts a thread from before a reboot back, with its stack. `elapsed` is how long that boot lasted.
void machine_adopt_thread(Machine *machine, uint32_t index, const Thread *saved,
                          const uint8_t *stack, uint64_t elapsed);

// The present value of a declared setting; zero or empty if there is none.
int32_t machine_setting_number(const Machine *machine, BindingKey key);
Bytes machine_setting_text(const Machine *machine, BindingKey key);

// The data address of the frame that called the one at `frame`. See DO_CALL_OF in the VM.
static inline uint32_t frame_caller(const int32_t *data, uint32_t frame) {
    return frame - 4 * (((uint32_t)data[frame / 4 - 1] & 0xFF) + 1);
}

static inline bool port_bit(const uint8_t *bitmap, uint32_t port) {
    return bitmap[port / 8] >> port % 8 & 1;
}

static inline uint32_t machine_thread_index(const Machine *machine, const Thread *thread) {
    return (uint32_t)(thread - machine->memory.threads);
}

#endif
