// Runs the stored program in step with real time, and serves the link between its slices.
#include "dsc/version.h"
#include "ports/cortex-m/chip.h"

enum {
    CONSOLE_SIZE = 512,
    LONGEST_RUN_US = 1000,          // Between two looks at the UARTs.
    LONGEST_LAG_US = US_PER_SECOND, // A machine that is further behind skips the time.
    SHORTEST_LIFE_US = 300000,
    STEADY_US = 60 * US_PER_SECOND, // Firmware that lasts this long has not failed to start.
};

typedef struct {
    uint64_t uptime;
    uint64_t due;     // Where the machine's clock should be. A debugger's pause stops it.
    bool has_stopped; // It has made the one stop that `straps` asks for.
} Pace;

__attribute__((section(".mark"), used)) static const char mark[] = FIRMWARE_MARK_FOR(PORT_NAME);
__attribute__((section(".mark"), used)) static const OffersMark offers = OFFERS_MARK(NEEDS_LOG);

// The program's variables and stacks, and the storage caches. The rest of RAM is the runtime's own.
__attribute__((section(".bss.program"))) static int32_t program_data[CHIP_DATA_SIZE / 4];

static Thread threads[CORTEX_THREAD_LIMIT];
static uint8_t console[CONSOLE_SIZE];
static Store store;
static Machine machine;
static LinkServer server;
static Device device;

// Everything that might fail comes before device_boot, which confirms this version.
static bool boot(void) {
    store_open(&store, &chip_flash);
    machine_init(
        &machine, &chip_hal, strapped_board(), &store,
        (MachineMemory){program_data, threads, COUNT_OF(threads), console, sizeof console});
    clock_start();
    link_open(&server, &store);
    memcpy(machine.mac, server.hello.mac, MAC_SIZE);
    server.hello.offers |= NEEDS_LOG;
    machine.log.flash = &chip_log;
    machine.log.size = CHIP_LOG_SIZE;
    machine.data_size = CHIP_DATA_SIZE;
    device.machine = &machine;
    device.server = &server;
    return device_boot(&device) == NULL;
}

static bool is_running(void) {
    return !machine.paused && !machine.wants_restart;
}

static void follow_clock(Pace *pace) {
    const uint32_t elapsed = clock_elapsed_us();
    device_note_time(&device, ((uint32_t)(pace->uptime % US_PER_MS) + elapsed) / US_PER_MS);
    pace->uptime += elapsed;
    pace->due = is_running() || device.is_held ? pace->due + elapsed : machine.now;
    // A run that is to stop at a given point must give the same result however slow the host is.
    const bool is_late =
        pace->due > machine.now + LONGEST_LAG_US && !straps.stop_ms && !straps.stops_when_idle;
    if (device.is_held || is_late)
        machine_skip_to(&machine, pace->due);
    if (pace->uptime >= STEADY_US)
        retained.failed_starts = 0;
}

// As with `dsc run --virtual --for`, what falls due in the last millisecond still runs.
static void advance(Pace *pace) {
    const uint64_t stop =
        straps.stop_ms && !pace->has_stopped ? (straps.stop_ms + UINT64_C(1)) * US_PER_MS : NEVER;
    const uint64_t until = MIN(pace->due, machine.now + LONGEST_RUN_US);
    machine_run(&machine, MIN(until, stop));
    const bool is_done = straps.stops_when_idle && machine_next_due(&machine) == NEVER;
    if (!pace->has_stopped && (machine.now >= stop || is_done))
        machine.paused = pace->has_stopped = true;
}

// A program that restarts as soon as it boots must still leave time to upload a corrected one.
static bool may_restart(const Pace *pace) {
    const bool has_begun_upload =
        store.receiving != PART_COUNT || store.staged_parts || device.is_held;
    const bool host_is_gone = device.silent_ms >= LINK_PATIENCE_SECONDS * 1000;
    return pace->uptime >= SHORTEST_LIFE_US && (!has_begun_upload || host_is_gone);
}

void run(void) {
    Pace pace = {0};
    if (!boot())
        chip_reset();
    for (;;) {
        watchdog_feed();
        follow_clock(&pace);
        deliver_serial_input(&machine);
        advance(&pace);
        link_serve(&server);
        if (machine.wants_restart && may_restart(&pace))
            restart_on_purpose();
        if (!is_running() || machine.now >= pace.due)
            chip_await_interrupt();
    }
}
