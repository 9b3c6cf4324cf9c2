// Fills in the Hal, which connects a program's ports to the board's LEDs and UARTs.
#include "ports/cortex-m/chip.h"
#include "ports/cortex-m/registers.h"

enum { CONTROLLER_LED_COUNT = 8, USER_LED_COUNT = 2, FIRST_LED_PORT = PORT_LAST_RELAY + 1 };

// Mixes a counter with the finaliser of MurmurHash3. The result is not fit for keys.
static void fill_randomly(void *context, uint8_t *bytes, size_t size) {
    (void)context;
    for (size_t i = 0; i < size; i++) {
        uint32_t mixed = retained.random_state += 0x9E3779B9U;
        mixed = (mixed ^ mixed >> 16) * 0x85EBCA6BU;
        mixed = (mixed ^ mixed >> 13) * 0xC2B2AE35U;
        bytes[i] = (uint8_t)(mixed >> 24);
    }
}

static uint32_t with_bit(uint32_t bits, uint32_t index, bool is_set) {
    return (bits & ~(1U << index)) | (uint32_t)is_set << index;
}

static void show_port(void *context, uint32_t port, bool output, bool level) {
    (void)context, (void)level;
    if (port - 1 < CONTROLLER_LED_COUNT)
        controller_leds = with_bit(controller_leds, port - 1, output);
    else if (port - FIRST_LED_PORT < USER_LED_COUNT)
        user_leds = with_bit(user_leds, port - FIRST_LED_PORT, output);
}

// These UARTs have no parity, second stop bit or break, so only the rate applies.
static void set_format(void *context, uint32_t port, SerialFormat format) {
    (void)context;
    uart_open(FIRST_SERIAL_UART + port,
              (format.divisor + 1U) * (CLOCK_HZ / US_PER_SECOND) / (SERIAL_CLOCK / US_PER_SECOND));
}

// The core paces the bytes, so the ring fills only when the far end has stopped reading.
static void send_serial(void *context, uint32_t port, Bytes bytes) {
    (void)context;
    for (size_t i = 0; i < bytes.size; i++)
        uart_write(FIRST_SERIAL_UART + port, bytes.data[i]);
}

const Hal chip_hal = {.random = fill_randomly,
                      .port_changed = show_port,
                      .serial_format = set_format,
                      .serial_send = send_serial};

// Bytes wait until the program has room, because QEMU delivers them faster than any baud rate.
void deliver_serial_input(Machine *machine) {
    for (uint32_t port = 0; port < SERIAL_PORTS; port++) {
        const Fifo *const fifo = &machine->serial[port].received;
        uint8_t byte = 0;
        while (fifo->count < fifo->size && uart_read(FIRST_SERIAL_UART + port, &byte))
            machine_serial_arrived(machine, port, (Bytes){&byte, 1});
    }
}
