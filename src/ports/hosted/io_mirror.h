// Keeps a real device's outputs as they are wanted, and reads its inputs, beside the board.
#ifndef DSC_PORTS_HOSTED_IO_MIRROR_H
#define DSC_PORTS_HOSTED_IO_MIRROR_H

#include "ports/hosted/hosted.h"
#include "ports/hosted/io_driver.h"

enum { IO_NOTICE_LIMIT = 4, IO_NOTICE_SIZE = 200 };

typedef struct IoMirror IoMirror;

// Something for the user to read, which follows the device's name.
typedef struct {
    bool is_failure;
    char text[IO_NOTICE_SIZE];
} IoNotice;

typedef struct {
    IoLevels levels;
    uint32_t counts[IO_POINT_KINDS]; // How many of `levels` have been read.
    IoNotice notices[IO_NOTICE_LIMIT];
    size_t notice_count;
} IoNews;

// `board` is the program's model. `*may_be_on` always holds every output that may be on, for
// whoever has to switch off after a crash. Outputs are left alone until mirror_drive.
IoMirror *mirror_start(Hosted *host, const IoTarget *target, const Board *board,
                       Outputs *may_be_on);
// Calls back while there is news that has not been taken.
void mirror_on_news(IoMirror *mirror, Callback *callback, void *context);
// Waits up to `timeout_ms` for a reading. Each notice is given once.
IoNews mirror_take_news(IoMirror *mirror, int timeout_ms);

// `port` is at most OUTPUTS_LAST_PORT. One that is not in use is ignored.
void mirror_set(IoMirror *mirror, uint32_t port, bool on);
void mirror_drive(IoMirror *mirror);

// From here on it only sends the changes that are waiting, or else switches everything off.
void mirror_begin_finish(IoMirror *mirror, bool switches_off);
// Gives that a few seconds, and returns the outputs that may be on. The worker can outlast it.
Outputs mirror_await_finish(IoMirror *mirror);
bool mirror_has_ended(const IoMirror *mirror);

#endif
