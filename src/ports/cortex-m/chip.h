// What the bootloader and the firmware share: the drivers, and memory that both know.
#ifndef DSC_PORTS_CORTEX_M_CHIP_H
#define DSC_PORTS_CORTEX_M_CHIP_H

#include "dsc/calendar.h"
#include "dsc/device.h"
#include "ports/cortex-m/sizes.h"

// The settings that a real board would get from jumpers and its factory's serial number.
// scripts/qemu-board sets them, and all may be zero.
typedef struct {
    char model[8];
    uint32_t serial_number, seed;
    uint32_t stays_in_bootloader;
    uint32_t stop_ms; // If not zero, the program is paused when its clock gets here.
    uint32_t stops_when_idle;
} Straps;

// Survives a reset, but not a power cut. Its layout is fixed, because bootloaders are not updated.
typedef struct {
    uint32_t magic;
    uint32_t failed_starts; // The bootloader counts each start, and firmware that proves sound
                            // clears the count.
    uint32_t random_state;
} Retained;

extern const Straps straps;
extern Retained retained;
extern uint32_t stack_start[], stack_end[];

// start.c. Each of the two images has its own `run`.
_Noreturn void start(void);
_Noreturn void run(void);
_Noreturn void chip_reset(void);
// Sleeps for a millisecond at most.
void chip_await_interrupt(void);

// timing.c
void clock_start(void);
// The time since the last call, which must be less than 171 s ago.
uint32_t clock_elapsed_us(void);
void watchdog_start(void);
void watchdog_feed(void);

// flash.c
extern const Flash chip_flash, chip_log;

// uart.c. UART 0 is the link, and the others are the program's serial ports.
enum { LINK_UART = 0, FIRST_SERIAL_UART = 1, UART_COUNT = 4 };
void uart_open(uint32_t uart, uint32_t divisor);
// Neither waits: they return false if there is no byte, or no room.
bool uart_read(uint32_t uart, uint8_t *byte);
bool uart_write(uint32_t uart, uint8_t byte);
bool uart_is_sending(uint32_t uart);
void uart_interrupt(void);

// link_uart.c
const Board *strapped_board(void);
void link_open(LinkServer *server, Store *store);
// Answers what has arrived, and resets the board if the host asks for that.
void link_serve(LinkServer *server);
// Resets the board without counting a failed start.
_Noreturn void restart_on_purpose(void);

// wiring.c, in the firmware only.
extern const Hal chip_hal;
void deliver_serial_input(Machine *machine);

#endif
