// Analogue inputs from files. Reading a sensor can take a second, so they have a worker of their
// own, and neither the program nor its relays wait for them.
#include "dsc/os/console.h"
#include "ports/posix/gpio.h"
#include <stdlib.h>

enum { POLL_MS = 100, FIRST_READING_MS = 2000 };

typedef struct {
    enum { READING_AWAITED, READING_GOOD, READING_FAILED } state;
    double value;
    Error error;
} Reading;

typedef struct {
    uint32_t port;
    const char *file;
    double scale, offset;
    Reading latest; // The worker shares only this.
    bool has_failed, was_out_of_range;
} Sensor;

typedef struct {
    Hosted *board;
    Worker *worker;
    VECTOR(Sensor) list;
} Sensors;

static int read_all(void *context) {
    const Sensors *const sensors = context;
    EACH (Sensor, sensor, sensors->list) {
        Reading reading = {0};
        const bool is_good = gpio_file_read(sensor->file, &reading.value, &reading.error);
        reading.state = is_good ? READING_GOOD : READING_FAILED;
        worker_lock(sensors->worker);
        sensor->latest = reading;
        worker_unlock(sensors->worker);
    }
    worker_announce(sensors->worker);
    return POLL_MS;
}

static void set_value(Hosted *board, Sensor *sensor, double number) {
    const double scaled = number * sensor->scale + sensor->offset;
    const int32_t rounded = (int32_t)(MIN(MAX(scaled + 0.5, -1), INT16_MAX));
    world_set_analog(board, sensor->port, rounded);
    const int32_t held = machine_read_analog(&board->machine, sensor->port);
    if (held == rounded || sensor->was_out_of_range)
        return;
    sensor->was_out_of_range = true;
    activity_fail(&board->activity, ACTIVITY_CONNECTION,
                  "analogue input %u cannot hold %g, and reads %d; check its scale and offset",
                  sensor->port, scaled, held);
}

static void take_reading(const Sensors *sensors, Sensor *sensor) {
    Hosted *const board = sensors->board;
    worker_lock(sensors->worker);
    const Reading reading = sensor->latest;
    worker_unlock(sensors->worker);
    const bool has_failed = reading.state == READING_FAILED;
    if (has_failed && !sensor->has_failed)
        activity_fail(&board->activity, ACTIVITY_CONNECTION,
                      "analogue input %u keeps its last value: %s", sensor->port,
                      reading.error.message);
    if (!has_failed && sensor->has_failed)
        say("analogue input %u can be read again", sensor->port);
    sensor->has_failed = has_failed;
    if (reading.state == READING_GOOD)
        set_value(board, sensor, reading.value);
}

static void take_readings(const Sensors *sensors, int timeout_ms) {
    worker_await_news(sensors->worker, timeout_ms);
    EACH (Sensor, sensor, sensors->list)
        take_reading(sensors, sensor);
}

static void on_news(void *context) {
    const Sensors *const sensors = context;
    pace_catch_up(sensors->board);
    take_readings(sensors, 0);
}

static double factor(const Hosted *board, const char *key, uint32_t port, double fallback) {
    const char *const text = gpio_argument(board, key, port);
    return text ? strtod(text, NULL) : fallback;
}

void gpio_sensors_start(Hosted *board) {
    Sensors *const sensors = NEW(board->arena, Sensors);
    for (uint32_t port = 1; port <= ANALOG_SUPPLY; port++) {
        const Sensor sensor = {.port = port,
                               .file = gpio_argument(board, GPIO_FILE_KEY, port),
                               .scale = factor(board, GPIO_SCALE_KEY, port, 1),
                               .offset = factor(board, GPIO_OFFSET_KEY, port, 0)};
        if (sensor.file)
            PUSH(board->arena, sensors->list, sensor);
    }
    if (!sensors->list.count)
        return;
    sensors->board = board;
    sensors->worker = worker_new(board, read_all, sensors);
    worker_start(sensors->worker);
    worker_on_news(sensors->worker, on_news, sensors);
    take_readings(sensors, FIRST_READING_MS);
}
