// Drives the UARTs. Each holds one byte each way, so interrupts move bytes to and from small rings.
#include "ports/cortex-m/chip.h"
#include "ports/cortex-m/registers.h"

enum { RING_SIZE = 64, RECEIVE_AND_SEND_IRQS = 3 };

// The counts wrap at a multiple of the size. Only code that has interrupts masked uses a ring.
typedef struct {
    uint8_t bytes[RING_SIZE], added, taken;
} Ring;

static const struct {
    UartRegisters *registers;
    uint32_t first_irq;
} ports[UART_COUNT] = {{&uart0, 0}, {&uart1, 2}, {&uart2, 4}, {&uart3, 18}};

static Ring received[UART_COUNT], unsent[UART_COUNT];

static uint8_t ring_count(const Ring *ring) {
    return (uint8_t)(ring->added - ring->taken);
}
static void ring_add(Ring *ring, uint8_t byte) {
    ring->bytes[ring->added++ % RING_SIZE] = byte;
}
static uint8_t ring_take(Ring *ring) {
    return ring->bytes[ring->taken++ % RING_SIZE];
}

// A byte that finds its ring full stays in the UART, which in QEMU holds the sender back.
static void move_bytes(uint32_t uart) {
    UartRegisters *const registers = ports[uart].registers;
    while (ring_count(&received[uart]) < RING_SIZE && registers->state & UART_RX_FULL)
        ring_add(&received[uart], (uint8_t)registers->data);
    while (ring_count(&unsent[uart]) && !(registers->state & UART_TX_FULL))
        registers->data = ring_take(&unsent[uart]);
}

void uart_interrupt(void) {
    for (uint32_t uart = 0; uart < UART_COUNT; uart++) {
        const uint32_t pending = ports[uart].registers->interrupts;
        if (!pending)
            continue;
        ports[uart].registers->interrupts = pending;
        move_bytes(uart);
    }
}

static void mask_interrupts(void) {
    __asm__ volatile("cpsid i" ::: "memory");
}
static void unmask_interrupts(void) {
    __asm__ volatile("cpsie i" ::: "memory");
}

void uart_open(uint32_t uart, uint32_t divisor) {
    ports[uart].registers->divisor = MAX(divisor, UART_SMALLEST_DIVISOR);
    ports[uart].registers->control = UART_ENABLE_WITH_INTERRUPTS;
    interrupt_enable = (uint32_t)RECEIVE_AND_SEND_IRQS << ports[uart].first_irq;
}

bool uart_read(uint32_t uart, uint8_t *byte) {
    mask_interrupts();
    const uint8_t count = ring_count(&received[uart]);
    if (count)
        *byte = ring_take(&received[uart]);
    if (count == RING_SIZE)
        move_bytes(uart);
    unmask_interrupts();
    return count != 0;
}

bool uart_write(uint32_t uart, uint8_t byte) {
    mask_interrupts();
    const bool has_room = ring_count(&unsent[uart]) < RING_SIZE;
    if (has_room)
        ring_add(&unsent[uart], byte);
    move_bytes(uart);
    unmask_interrupts();
    return has_room;
}

bool uart_is_sending(uint32_t uart) {
    mask_interrupts();
    const bool is_sending =
        ring_count(&unsent[uart]) || ports[uart].registers->state & UART_TX_FULL;
    unmask_interrupts();
    return is_sending;
}
