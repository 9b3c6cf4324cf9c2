// Inputs on GPIO lines. The kernel notes the time of each edge, and the program gets it at that
// time on its own clock. So a pulse keeps its length, however late this process comes to read it.
#include "dsc/os/console.h"
#include "ports/posix/gpio.h"
#include <errno.h>
#include <linux/gpio.h>
#include <poll.h>
#include <time.h>
#include <unistd.h>

enum { NS_PER_US = 1000, OVERRULE_US = 100000 };

typedef struct {
    uint32_t port;
    struct event *watch;
    struct gpio_v2_line_event edge; // The latest that was read.
    uint64_t time;                  // Of that edge, on the clock of os_monotonic_us.
    bool is_pending;                // The program has yet to get that edge.
    bool is_active, has_lost_edges;
} Input;

struct GpioInputs {
    Input inputs[IO_MOST_INPUTS];
    struct pollfd lines[IO_MOST_INPUTS];
    size_t count;
};

static void give_up(Hosted *board, size_t index, const char *cause) {
    GpioInputs *const all = board->platform->gpio_inputs;
    activity_fail(&board->activity, ACTIVITY_CONNECTION,
                  "input %u keeps its last value until dsc is started again: %s",
                  all->inputs[index].port - PORT_FIRST_LINE + 1, cause);
    all->lines[index].fd = -1;
    require(event_del(all->inputs[index].watch) == 0);
}

// The kernel's clock for edges leaves out the time that the computer has slept, and ours does not.
static uint64_t time_of(const struct gpio_v2_line_event *edge) {
    struct timespec awake;
    const uint64_t now = os_monotonic_us();
    require(clock_gettime(CLOCK_MONOTONIC, &awake) == 0);
    const uint64_t awake_us =
        (uint64_t)awake.tv_sec * US_PER_SECOND + (uint64_t)awake.tv_nsec / NS_PER_US;
    return edge->timestamp_ns / NS_PER_US + (now > awake_us ? now - awake_us : 0);
}

static bool read_edge(Hosted *board, size_t index) {
    GpioInputs *const all = board->platform->gpio_inputs;
    struct gpio_v2_line_event *const edge = &all->inputs[index].edge;
    const ssize_t size = read(all->lines[index].fd, edge, sizeof *edge);
    if (size < 0 && errno != EAGAIN && errno != EINTR)
        give_up(board, index, strerror(errno));
    all->inputs[index].time = time_of(edge);
    return size == sizeof *edge;
}

// When the kernel has no more room it drops the oldest edges, so the level still ends up right.
static void fetch_edge(Hosted *board, size_t index) {
    Input *const input = &board->platform->gpio_inputs->inputs[index];
    const uint32_t last = input->edge.line_seqno;
    input->is_pending = read_edge(board, index);
    if (!input->is_pending || !last || input->edge.line_seqno == last + 1 || input->has_lost_edges)
        return;
    input->has_lost_edges = true;
    activity_fail(&board->activity, ACTIVITY_CONNECTION,
                  "input %u changes faster than it can be read, so some changes are missed",
                  input->port - PORT_FIRST_LINE + 1);
}

// The input whose pending edge came first, or NULL.
static Input *earliest(Hosted *board) {
    GpioInputs *const all = board->platform->gpio_inputs;
    const bool has_news = poll(all->lines, all->count, 0) > 0;
    Input *first = NULL;
    for (size_t i = 0; i < all->count; i++) {
        Input *const input = &all->inputs[i];
        if (has_news && all->lines[i].revents && !input->is_pending)
            fetch_edge(board, i);
        if (input->is_pending && (!first || input->edge.timestamp_ns < first->edge.timestamp_ns))
            first = input;
    }
    return first;
}

// `until` is on the host's clock. Returns when the next edge is due on the machine's, or NEVER.
static uint64_t deliver_until(Hosted *board, uint64_t until) {
    for (Input *input = earliest(board); input; input = earliest(board)) {
        if (input->time > until)
            return input->time - board->epoch;
        input->is_pending = false;
        input->is_active = input->edge.id == GPIO_V2_LINE_EVENT_RISING_EDGE;
        world_set_input(board, input->port, input->is_active);
    }
    return NEVER;
}

static uint64_t deliver_due(Hosted *board) {
    return deliver_until(board, board->epoch + board->machine.now);
}

// Catching up delivers nothing while the program is stopped, and its inputs must still follow.
static void on_edge(void *context) {
    const uint64_t now = os_monotonic_us();
    pace_catch_up(context);
    deliver_until(context, now);
}

// The front panel can set any input, but a real one has the last word.
static void overrule_panel(void *context) {
    Hosted *const board = context;
    const GpioInputs *const all = board->platform->gpio_inputs;
    on_edge(board);
    for (size_t i = 0; i < all->count; i++)
        world_set_input(board, all->inputs[i].port, all->inputs[i].is_active);
}

// Edges from before this boot are dropped, so that an old press of a button does nothing.
static void take_first_reading(Hosted *board, size_t index) {
    GpioInputs *const all = board->platform->gpio_inputs;
    Input *const input = &all->inputs[index];
    const uint64_t now = os_monotonic_us();
    Error why;
    while (read_edge(board, index) && input->time < now)
        continue;
    if (gpio_line_read(all->lines[index].fd, &input->is_active, &why))
        world_set_input(board, input->port, input->is_active);
    else if (all->lines[index].fd >= 0)
        give_up(board, index, why.message);
}

void gpio_inputs_start(Hosted *board) {
    GpioInputs *const all = board->platform->gpio_inputs = NEW(board->arena, GpioInputs);
    for (uint32_t port = PORT_FIRST_LINE; port < PORT_FIRST_LINE + IO_MOST_INPUTS; port++) {
        const int line = gpio_lent_line(board, GPIO_INPUT_KEY, port);
        if (line < 0)
            continue;
        all->lines[all->count] = (struct pollfd){.fd = line, .events = POLLIN};
        all->inputs[all->count] =
            (Input){.port = port, .watch = watch_descriptor(board, line, on_edge, board)};
        take_first_reading(board, all->count++);
    }
    if (!all->count)
        return;
    board->deliver_edges = deliver_due;
    repeat_every(board, OVERRULE_US, overrule_panel, board);
}
