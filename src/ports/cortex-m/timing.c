// Measures real time, and runs the watchdog.
#include "ports/cortex-m/chip.h"
#include "ports/cortex-m/registers.h"

enum { CYCLES_PER_US = CLOCK_HZ / US_PER_SECOND, TICKS_PER_SECOND = 1000, WATCHDOG_SECONDS = 4 };

static uint32_t counted_cycles;

void clock_start(void) {
    counted_cycles = cycle_counter;
    systick.reload = CLOCK_HZ / TICKS_PER_SECOND - 1;
    systick.value = 0;
    systick.control = SYSTICK_ENABLE | SYSTICK_INTERRUPT | SYSTICK_CPU_CLOCK;
}

// Cycles short of a whole microsecond are left for the next call, so that the sum does not drift.
uint32_t clock_elapsed_us(void) {
    const uint32_t elapsed = (cycle_counter - counted_cycles) / CYCLES_PER_US;
    counted_cycles += elapsed * CYCLES_PER_US;
    return elapsed;
}

void watchdog_start(void) {
    watchdog.load = WATCHDOG_SECONDS * CLOCK_HZ;
    watchdog.control = WATCHDOG_INTERRUPT | WATCHDOG_RESET;
}

void watchdog_feed(void) {
    watchdog.clear = 1;
}
