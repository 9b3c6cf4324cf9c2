// The native firmware as a process: it takes over what the bootloader lends it, runs the board, and
// ends.
#include "dsc/os/console.h"
#include "dsc/version.h"
#include "ports/hosted/remote_io.h"
#include "ports/posix/mqtt.h"
#include "ports/posix/posix.h"
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static const char mark[] = FIRMWARE_MARK_FOR(POSIX_PORT_NAME);
__attribute__((used)) static const OffersMark offers = OFFERS_MARK(POSIX_OFFERS);

// Returns NULL if no bootloader started this process.
static Retained *map_retained(const Hosted *board) {
    Retained *const retained = mmap(NULL, RETAINED_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED,
                                    (int)boot_number(board, "retained", -1), 0);
    if (retained == MAP_FAILED)
        return NULL;
    retained->tracks_outputs = true;
    return retained;
}

static bool take_over_hardware(Hosted *board, const Board *model) {
    FlashFile *const file = &board->platform->flash;
    FlashFile *const log = &board->platform->log;
    // The first release's bootloader has no log to lend.
    if (flash_file_map(log, (int)boot_number(board, "log", -1), LOG_SIZE))
        board->log_flash = &log->flash;
    return flash_file_map(file, (int)boot_number(board, "flash", -1),
                          store_flash_size(POSIX_FIRMWARE_LIMIT)) &&
           hosted_assemble(board, model, &file->flash);
}

static FirmwareExit run(Hosted *board) {
    const char *const name = boot_argument(board, "board", 0);
    Retained *const retained = board->retained = map_retained(board);
    const Board *const model = name && retained ? board_named(name) : NULL;
    if (model && boot_number(board, "switch-off", 0)) {
        remote_io_switch_off(board, model);
        return FIRMWARE_STOPPED;
    }
    if (!model || !take_over_hardware(board, model)) {
        say("this is %s, which `dsc upload` sends to `dsc emu`", mark + strlen("@(#)"));
        return FIRMWARE_REFUSED;
    }
    loop_open(board);
    if (!hosted_boot(board))
        return FIRMWARE_REFUSED;
    board->platform->has_mqtt_thread = mqtt_start(board);
    loop_run(board);
    hosted_shut_down(board);
    return board->exit;
}

int main(int count, char **arguments) {
    static jmp_buf exhausted;
    static Arena arena = {.on_exhausted = &exhausted};
    static Platform platform;
    static Hosted board = {.arena = &arena, .platform = &platform};
    (void)count;
    board.arguments = (const char *const *)arguments;
    if (setjmp(exhausted))
        require(false);
    const int status = (int)run(&board);
    // The libraries must not be torn down under a thread that is still using them.
    if (mail_is_in_flight(&board) || remote_io_is_busy(&board) || platform.has_mqtt_thread)
        _exit(status);
    return status;
}
