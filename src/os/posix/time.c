// The computer's clocks.
#include "dsc/calendar.h"
#include "dsc/os/os.h"
#include <time.h>

// Both clocks exist on every system that dsc runs on, so reading them cannot fail.
static int64_t read_clock(clockid_t clock) {
    struct timespec time = {0};
    return clock_gettime(clock, &time) == 0
               ? (int64_t)time.tv_sec * US_PER_SECOND + time.tv_nsec / 1000
               : 0;
}

// On Linux, CLOCK_MONOTONIC stands still while the computer is suspended, and relays do not.
uint64_t os_monotonic_us(void) {
#ifdef CLOCK_BOOTTIME
    return (uint64_t)read_clock(CLOCK_BOOTTIME);
#else
    return (uint64_t)read_clock(CLOCK_MONOTONIC);
#endif
}

int64_t os_utc_us(void) {
    return read_clock(CLOCK_REALTIME);
}

// A signal ends the sleep early, which is what every caller wants.
void os_sleep_ms(unsigned ms) {
    (void)nanosleep(&(struct timespec){ms / 1000, (long)(ms % 1000) * 1000000}, NULL);
}
