// Holds the vector table, and sets the processor up before `run`, in bootloader and firmware alike.
#include "ports/cortex-m/chip.h"
#include "ports/cortex-m/registers.h"

enum {
    VECTOR_RESET = 1,
    VECTOR_NMI,
    VECTOR_HARD_FAULT,
    VECTOR_SYSTICK = 15,
    VECTOR_IRQ,
    IRQ_COUNT = 20,
    BELOW_STACK = 0x10000000
};

typedef union {
    uint32_t *stack;
    void (*handler)(void);
} Vector;

extern uint8_t zeroed_start[], zeroed_end[];

// The tick only wakes the processor. Time comes from the cycle counter, which cannot miss a tick.
static void on_tick(void) {
}

// The watchdog raises the NMI. Other faults are left disabled, and so become hard faults.
__attribute__((section(".vectors"), used)) static const Vector vectors[VECTOR_IRQ + IRQ_COUNT] = {
    {.stack = stack_end},
    [VECTOR_RESET] = {.handler = start},
    [VECTOR_NMI] = {.handler = chip_reset},
    [VECTOR_HARD_FAULT] = {.handler = chip_reset},
    [VECTOR_SYSTICK] = {.handler = on_tick},
    [VECTOR_IRQ... VECTOR_IRQ + IRQ_COUNT - 1] = {.handler = uart_interrupt},
};

// The stack is first in RAM, so that an overflow faults before it can spoil anything.
static void guard_stack(void) {
    mpu.region = 0;
    mpu.base = BELOW_STACK;
    mpu.attributes = MPU_FORBID_256_MIB;
    mpu.control = MPU_ENABLE | MPU_DEFAULT_MAP;
}

void start(void) {
    system_control.vector_table = (uintptr_t)vectors;
    // This processor could manage unaligned access, but the core must run on those that cannot.
    system_control.configuration |= TRAP_UNALIGNED;
    guard_stack();
    __asm__ volatile("dsb\n isb" ::: "memory");
    memset(zeroed_start, 0, (uintptr_t)zeroed_end - (uintptr_t)zeroed_start);
    run();
}

void chip_reset(void) {
    __asm__ volatile("dsb" ::: "memory");
    system_control.reset_control = REQUEST_RESET;
    for (;;)
        continue;
}

void chip_await_interrupt(void) {
    __asm__ volatile("wfi" ::: "memory");
}
