// Ways for firmware to fail. The linker puts one of them in the place of device_boot.
#include "ports/cortex-m/chip.h"

typedef const char *Boot(Device *device);
Boot __real_device_boot, boot_and_crash, boot_and_hang, boot_and_overflow, boot_and_unaligned,
    boot_and_relapse;

const char *boot_and_crash(Device *device) {
    (void)device;
    __builtin_trap();
}

const char *boot_and_hang(Device *device) {
    (void)device;
    for (;;)
        chip_await_interrupt();
}

// These two go on to boot as usual, unless the processor stops them.
const char *boot_and_overflow(Device *device) {
    __asm__ volatile("str %0, [%0, #-4]" ::"r"(stack_start) : "memory");
    return __real_device_boot(device);
}

const char *boot_and_unaligned(Device *device) {
    __asm__ volatile("ldr r0, [%0, #1]" ::"r"(stack_start) : "r0");
    return __real_device_boot(device);
}

// It confirms itself first, so there is nothing to roll back to.
const char *boot_and_relapse(Device *device) {
    __real_device_boot(device);
    __builtin_trap();
}
