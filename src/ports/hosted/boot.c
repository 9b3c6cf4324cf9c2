// Starts a hosted board from its flash, and ends it.
#include "dsc/os/console.h"
#include "dsc/symbols/settings.h"
#include "dsc/version.h"
#include "ports/hosted/hosted.h"

enum { CONSOLE_SIZE = 64 * 1024 };

bool hosted_assemble(Hosted *board, const Board *model, const Flash *flash) {
    const char *const mac = boot_argument(board, "mac", 0);
    const MachineMemory memory = {NEW_ARRAY(board->arena, int32_t, MACHINE_DATA_WORDS),
                                  NEW_ARRAY(board->arena, Thread, THREAD_LIMIT), THREAD_LIMIT,
                                  NEW_ARRAY(board->arena, uint8_t, CONSOLE_SIZE), CONSOLE_SIZE};
    store_open(&board->store, flash);
    machine_init(&board->machine, &board->hal, model, &board->store, memory);
    board->machine.routes = NEW_ARRAY(board->arena, uint16_t, PROGRAM_LIMIT);
    if (!mac || !mac_parse(mac, board->machine.mac))
        return false;
    board->link =
        (LinkServer){.store = &board->store, .hello = posix_hello(model, board->machine.mac)};
    board->device =
        (Device){.machine = &board->machine, .site = &board->site, .server = &board->link};
    return true;
}

// Without names the program still runs; faults and the panel just say less.
static void read_names(Hosted *board) {
    Error unreadable;
    if (!symbols_unpack(board->arena, store_part(&board->store, PART_SYMBOLS), &board->debug,
                        &unreadable))
        board->debug = (DebugInfo){.project = "the program"};
}

// The first release's bootloader neither repairs settings nor notices that they are lost.
static bool has_sound_settings(Hosted *board) {
    if (store_repair(&board->store) && !store_has_lost_record(&board->store))
        return true;
    say("the settings are damaged, so the program was not started; restore them with `dsc config "
        "load`");
    return false;
}

// Everything that might fail comes before device_boot, which confirms this version.
static bool start_program(Hosted *board) {
    read_names(board);
    world_install(board);
    log_install(board);
    serial_install(board);
    network_install(board);
    client_install(board);
    connections_install(board);
    udp_install(board);
    mail_install(board);
    platform_install(board);
    remote_io_start(board);
    world_restore_inputs(board);
    const char *const fault = device_boot(&board->device);
    if (fault)
        say("%s cannot run: %s", board->debug.project, fault);
    return !fault;
}

bool hosted_boot(Hosted *board) {
    if (!has_sound_settings(board) || !start_program(board))
        return false;
    say("%s is running on firmware %d.%d", board->debug.project, FIRMWARE_MAJOR, FIRMWARE_MINOR);
    web_server_start(board);
    tcp_server_start(board);
    panel_start(board);
    pace_start(board);
    return true;
}

// After a commit the settings belong to the next version, and were saved before it.
static void save_settings(Hosted *board) {
    if (board->link.wants_reset || machine_flush(&board->machine))
        return;
    board->retained->has_lost_settings = true;
    say("warning: the latest changes to the settings could not be saved, and are lost");
}

void hosted_shut_down(Hosted *board) {
    save_settings(board);
    world_finish(board);
    remote_io_finish(board);
    log_sync(board);
    connections_finish(board);
    if (mail_is_in_flight(board))
        say("a mail was still being sent, and may not arrive");
}

void hosted_release(Hosted *board) {
    mail_release(board);
    web_server_release(board);
}
