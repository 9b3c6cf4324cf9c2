// How much memory the port uses. With -DSMALL_CHIP it keeps to that of a usual microcontroller:
// 512 KiB of flash and 32 KiB of RAM in all.
#ifndef DSC_PORTS_CORTEX_M_SIZES_H
#define DSC_PORTS_CORTEX_M_SIZES_H

#include "dsc/machine.h"

enum { KIB = 1024, CORTEX_THREAD_LIMIT = 32 };

#ifdef SMALL_CHIP

#ifndef NAMES_BANK
#define NAMES_BANK (32 * KIB)
#endif

#define PORT_NAME "cortex-m-small"
#define CHIP_BANKS                                  \
    (&(const BankSizes){.program = 96 * KIB,        \
                        .names = NAMES_BANK,        \
                        .flash_variables = 4 * KIB, \
                        .eeprom_journal = 16 * KIB})

// The bootloader has 12 KiB of the flash, and the firmware runs from 40 KiB more. The store and the
// log share the rest.
enum {
    FIRMWARE_LIMIT = 40 * KIB,
    STORAGE_SIZE = (512 - 12 - 40) * KIB,
    CHIP_LOG_SIZE = 36 * KIB,
    CHIP_DATA_SIZE = 23 * KIB + 512,
};

#else

#define PORT_NAME "cortex-m"
#define CHIP_BANKS NULL

enum {
    FIRMWARE_LIMIT = 1024 * KIB,
    STORAGE_SIZE = 16 * 1024 * KIB,
    CHIP_LOG_SIZE = LOG_SIZE,
    CHIP_DATA_SIZE = MACHINE_DATA_SIZE,
};

#endif

#endif
