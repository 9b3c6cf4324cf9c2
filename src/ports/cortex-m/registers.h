// The registers of the Cortex-M3 and of the MPS2 AN385 that this port uses. link.ld places them.
#ifndef DSC_PORTS_CORTEX_M_REGISTERS_H
#define DSC_PORTS_CORTEX_M_REGISTERS_H

#include <stdint.h>

enum { CLOCK_HZ = 25000000 };

typedef volatile struct {
    uint32_t cpu_id, interrupt_state, vector_table, reset_control, sleep_control, configuration;
} SystemControl;
enum { REQUEST_RESET = 0x05FA0004, TRAP_UNALIGNED = 1 << 3 };

typedef volatile struct { uint32_t control, reload, value; } SysTick;
enum { SYSTICK_ENABLE = 1, SYSTICK_INTERRUPT = 2, SYSTICK_CPU_CLOCK = 4 };

typedef volatile struct { uint32_t type, control, region, base, attributes; } Mpu;
enum { MPU_ENABLE = 1, MPU_DEFAULT_MAP = 4, MPU_FORBID_256_MIB = 27 << 1 | 1 };

typedef volatile struct { uint32_t data, state, control, interrupts, divisor; } UartRegisters;
enum {
    UART_TX_FULL = 1,
    UART_RX_FULL = 2,
    UART_ENABLE_WITH_INTERRUPTS = 0xF,
    UART_SMALLEST_DIVISOR = 16
};

typedef volatile struct { uint32_t load, value, control, clear; } Watchdog;
enum { WATCHDOG_INTERRUPT = 1, WATCHDOG_RESET = 2 };

extern SystemControl system_control;
extern SysTick systick;
extern Mpu mpu;
extern Watchdog watchdog;
extern UartRegisters uart0, uart1, uart2, uart3;
extern volatile uint32_t interrupt_enable, cycle_counter, user_leds, controller_leds;

#endif
