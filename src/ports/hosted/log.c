// Gives the machine its log, and makes new lines durable in batches, which spares a memory card.
#include "dsc/os/console.h"
#include "ports/hosted/hosted.h"

enum { SYNC_PERIOD_US = 2 * US_PER_SECOND };

void log_sync(Hosted *board) {
    const Log *const log = &board->machine.log;
    if (log->end == board->synced_log.end && log->next_number == board->synced_log.next_number)
        return;
    board->synced_log = *log;
    if (!log->flash->sync(log->flash->context))
        say("warning: the latest lines of the log could not be saved: check the disk");
}

static void on_period(void *board) {
    log_sync(board);
}

void log_install(Hosted *board) {
    if (!board->log_flash) {
        board->link.hello.offers &= (uint16_t)~NEEDS_LOG;
        return;
    }
    board->synced_log = board->machine.log = (Log){.flash = board->log_flash, .size = LOG_SIZE};
    repeat_every(board, SYNC_PERIOD_US, on_period, board);
}
