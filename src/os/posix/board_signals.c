// Says which signals stop an emulated board, for its bootloader and its firmware alike.
#include "os/posix/descriptors.h"
#include <signal.h>

bool signal_stops_board(int number) {
    struct sigaction inherited;
    if (number != SIGHUP && number != SIGQUIT)
        return number == SIGINT || number == SIGTERM;
    // A board under nohup must outlast its terminal, or its relays would drop at logging out.
    return sigaction(number, NULL, &inherited) != 0 || inherited.sa_handler != SIG_IGN;
}
