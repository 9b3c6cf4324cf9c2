// Starts the stored firmware, rolls back a version that fails, and otherwise awaits an upload.
#include "ports/cortex-m/chip.h"

enum { RETAINED_MAGIC = 0x52637364, FAILED_START_LIMIT = 3, STACK_PAINT = 0x5AC35AC3 };
enum {
    ELF_SEGMENTS_AT = 28,
    ELF_HEADER_SIZE = 52,
    SEGMENT_OFFSET_AT = 4,
    SEGMENT_SIZE_AT = 16,
    SEGMENT_RECORD_SIZE = 32
};

// The firmware is linked to run here, whichever bank holds it. It begins with its vector table.
extern uint32_t firmware_slot[];

// Fills the unused stack with a pattern. What is left of it shows a debugger how deep the stack has
// been since power-on.
static void paint_stack(void) {
    uintptr_t in_use = 0;
    __asm__ volatile("mov %0, sp" : "=r"(in_use));
    for (volatile uint32_t *word = stack_start; (uintptr_t)word < in_use; word++)
        *word = STACK_PAINT;
}

// Returns false if this start is a reset.
static bool note_power_on(void) {
    if (retained.magic == RETAINED_MAGIC)
        return false;
    retained = (Retained){.magic = RETAINED_MAGIC, .random_state = straps.seed};
    paint_stack();
    return true;
}

// Firmware comes as the bare image, or as the ELF file whose first segment is that image.
static Bytes image_in(Bytes file) {
    if (file.size < ELF_HEADER_SIZE || !bytes_start_with(file, "\177ELF"))
        return file;
    const Bytes segment = bytes_after(file, get32(file.data + ELF_SEGMENTS_AT));
    if (segment.size < SEGMENT_RECORD_SIZE)
        return (Bytes){0};
    const Bytes rest = bytes_after(file, get32(segment.data + SEGMENT_OFFSET_AT));
    return (Bytes){rest.data, MIN(rest.size, get32(segment.data + SEGMENT_SIZE_AT))};
}

static bool has_entry_point(Bytes image) {
    return image.size >= 2 * sizeof(uint32_t) &&
           get32(image.data + sizeof(uint32_t)) - (uintptr_t)firmware_slot < image.size;
}

// Any failure of the firmware resets the board. Until the firmware installs its own vectors, the
// bootloader's handle its faults.
static _Noreturn void launch(Bytes image) {
    retained.failed_starts++;
    if (!has_entry_point(image))
        chip_reset();
    memcpy(firmware_slot, image.data, image.size);
    watchdog_start();
    __asm__ volatile("dsb\n isb\n msr msp, %0\n bx %1" ::"r"(firmware_slot[0]),
                     "r"(firmware_slot[1])
                     : "memory");
    __builtin_unreachable();
}

static _Noreturn void await_upload(Store *store, bool is_damaged) {
    static LinkServer server;
    clock_start();
    link_open(&server, store);
    server.hello.flags = is_damaged ? HELLO_DAMAGED : 0;
    for (;;) {
        link_serve(&server);
        chip_await_interrupt();
    }
}

void run(void) {
    static Store store;
    const bool is_held = note_power_on() && straps.stays_in_bootloader;
    store_open(&store, &chip_flash);
    const bool may_start =
        !is_held && store_begin_boot(&store) && retained.failed_starts < FAILED_START_LIMIT;
    if (may_start && store.active.parts[PART_FIRMWARE].size && !store_find_damage(&store))
        launch(image_in(store_part(&store, PART_FIRMWARE)));
    // A new version that cannot start has failed its trial, so the one before it is started
    // instead.
    if (!store_is_confirmed(&store) && store_abandon_trial(&store) && !is_held)
        chip_reset();
    store_open(&store, &chip_flash);
    await_upload(&store, store_find_damage(&store));
}
