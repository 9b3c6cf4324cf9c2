// Booting from what the bootloader hands over, and ending.
#include "dsc/settings.h"
#include "dsc/version.h"
#include "ports/posix/posix.h"
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CONSOLE_SIZE = 64 * 1024 };

static const char mark[] = FIRMWARE_MARK_FOR(POSIX_PORT_NAME);

static void on_signal(int number, short what, void *board) {
    (void)number, (void)what;
    end_firmware(board, FIRMWARE_STOPPED);
}

static void open_loop(Posix *board) {
    static const int stops[] = {SIGINT, SIGTERM, SIGHUP};
    struct event_config *const config = required(event_config_new());
    require(event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER) == 0);
    board->events = required(event_base_new_with_config(config));
    event_config_free(config);
    for (size_t i = 0; i < COUNT_OF(stops); i++)
        require(event_add(required(evsignal_new(board->events, stops[i], on_signal, board)),
                          NULL) == 0);
    sigset_t none;
    require(signal(SIGPIPE, SIG_IGN) != SIG_ERR && sigemptyset(&none) == 0 &&
            sigprocmask(SIG_SETMASK, &none, NULL) == 0);
}

static bool take_over_hardware(Posix *board) {
    const char *const name = boot_argument(board, "board", 0);
    const char *const mac = boot_argument(board, "mac", 0);
    const Board *const model = name ? board_named(name) : NULL;
    const MachineMemory memory = {NEW_ARRAY(board->arena, int32_t, MACHINE_DATA_WORDS),
                                  NEW_ARRAY(board->arena, Thread, THREAD_LIMIT), THREAD_LIMIT,
                                  NEW_ARRAY(board->arena, uint8_t, CONSOLE_SIZE), CONSOLE_SIZE};
    board->retained = mmap(NULL, RETAINED_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED,
                           (int)boot_number(board, "retained", -1), 0);
    if (!model || !mac || board->retained == MAP_FAILED ||
        !flash_file_map(&board->flash, (int)boot_number(board, "flash", -1)))
        return false;
    store_open(&board->store, &board->flash.flash);
    machine_init(&board->machine, &board->hal, model, &board->store, memory);
    if (!mac_parse(mac, board->machine.mac))
        return false;
    board->link = (LinkServer){.store = &board->store,
                               .hello = posix_hello(model, board->machine.mac),
                               .context = &board->usb,
                               .send = usb_send};
    board->device =
        (Device){.machine = &board->machine, .site = &board->site, .server = &board->link};
    return true;
}

// Without names the program still runs; faults and the panel just say less.
static void read_names(Posix *board) {
    Error unreadable;
    if (!symbols_unpack(board->arena, store_part(&board->store, PART_SYMBOLS), &board->debug,
                        &unreadable))
        board->debug = (DebugInfo){.project = "the program"};
}

// Everything that might fail comes before device_boot, which confirms this version.
static bool boot(Posix *board) {
    open_loop(board);
    read_names(board);
    world_install(board);
    serial_install(board);
    network_install(board);
    client_install(board);
    ping_install(board);
    mail_install(board);
    usb_port_start(board);
    remote_io_start(board);
    world_restore_inputs(board);
    const char *const fault = device_boot(&board->device);
    if (fault)
        say("%s cannot run: %s", board->debug.project, fault);
    return !fault;
}

static FirmwareExit run(Posix *board) {
    if (!take_over_hardware(board)) {
        say("this is %s, which `dsc upload` sends to `dsc emu`", mark + strlen("@(#)"));
        return FIRMWARE_REFUSED;
    }
    if (!boot(board))
        return FIRMWARE_REFUSED;
    say("%s is running on firmware %d.%d", board->debug.project, FIRMWARE_MAJOR, FIRMWARE_MINOR);
    web_server_start(board);
    tcp_server_start(board);
    panel_start(board);
    pace_run(board);
    // After a commit the settings belong to the next version, and were saved before it.
    if (!board->link.wants_reset)
        machine_flush(&board->machine);
    world_finish(board);
    remote_io_finish(board);
    return board->exit;
}

int main(int count, char **arguments) {
    static jmp_buf exhausted;
    static Arena arena = {.on_exhausted = &exhausted};
    static Posix board = {.arena = &arena};
    (void)count;
    board.arguments = arguments;
    if (setjmp(exhausted))
        require(false);
    const int status = (int)run(&board);
    // The libraries must not be torn down under a thread that is still using them.
    if (mail_is_in_flight(&board))
        _exit(status);
    return status;
}
