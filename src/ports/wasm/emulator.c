// Opens, runs and closes the emulator in WebAssembly, where it runs inside the command itself.
#include "dsc/os/console.h"
#include "emulator/booting.h"
#include "emulator/power.h"
#include "emulator/state.h"
#include "ports/hosted/io_driver.h"
#include "ports/wasm/wasm.h"

#define USE_NATIVE "the native build for Linux"

const bool emulator_has_built_in_firmware = true;

static Stream *trace;

static bool check_options(const EmulatorOptions *options, Error *error) {
    IoTarget target;
    if (options->pty_link)
        return FAIL(error, STATUS_USAGE,
                    "this build of dsc cannot make a pty: leave out --pty and reach the board with "
                    "--url, or use " USE_NATIVE);
    for (size_t i = 0; i < SERIAL_PORTS; i++)
        if (options->serial[i] && bytes_start_with(bytes_of(options->serial[i]), "pty:"))
            return FAIL(error, STATUS_USAGE,
                        "this build of dsc cannot make a pty: give --serial a device such as COM3, "
                        "send text to the port from the front panel, or use " USE_NATIVE);
    return !options->io || !io_target_parse(options->io, &target, error) ||
           io_driver_for(target.kind) ||
           FAIL(error, STATUS_USAGE,
                "this build of dsc cannot drive %s: give --io a ds:// or modbus-tcp:// device, or "
                "use " USE_NATIVE,
                options->io);
}

static bool open_listener(Emulator *emulator, Service service, Error *error) {
    const char *cause = NULL;
    const int handle = emulator->listeners[service] =
        listening_lend(service_endpoint(emulator, service), &cause);
    if (handle < 0)
        return service_refuse(emulator, service,
                              strcmp(cause, "Address already in use") == 0 ? NULL : cause, error);
    emulator_pass(emulator, "%s=%d", service_names[service], handle);
    return true;
}

static bool open_serial(Emulator *emulator, unsigned number, const char *path, Error *error) {
    const int handle = new_handle();
    const char *const failure = failure_of(carrier_line_open(handle, path));
    emulator_pass(emulator, "serial%u=%d", number, handle);
    return !failure ||
           FAIL(error, STATUS_BOARD, "cannot use %s as serial port %u: %s", path, number, failure);
}

static bool open_trace(Emulator *emulator, const char *path, Error *error) {
    const Bytes header = emulator_begin_trace(emulator);
    emulator_pass(emulator, "trace=0");
    Outcome outcome = os_file_create(path, &trace);
    if (!outcome.cause)
        outcome = stream_write_all(trace, header);
    return file_check_written(path, outcome, error);
}

const char *platform_write_trace(int handle, Bytes text) {
    const Outcome outcome = stream_write_all(trace, text);
    (void)handle;
    return outcome.cause ? outcome.reason : NULL;
}

static bool open_carrier(Error *error) {
    const char *const failure = failure_of(carrier_open());
    return !failure || FAIL(error, STATUS_BOARD, "cannot start the emulator: %s", failure);
}

bool emulator_open(Emulator *emulator, Arena *arena, const EmulatorOptions *options, Error *error) {
    emulator_begin(emulator, arena, options);
    emulator->port = "the emulator";
    emulator->retained = rescue_prepare();
    emulator->retained->usb_is_unplugged = options->is_unplugged;
    const bool opened = check_options(options, error) && open_carrier(error) &&
                        state_open(emulator, error) && power_prepare(emulator, error) &&
                        emulator_open_ports(emulator, open_listener, open_serial, error) &&
                        (!options->trace || open_trace(emulator, options->trace, error));
    return emulator_end_opening(emulator, opened, error);
}

void emulator_close(Emulator *emulator) {
    for (Service service = 0; service < SERVICE_COUNT; service++)
        listening_forget(emulator->listeners[service]);
    const Outcome outcome = trace ? trace->close(trace) : (Outcome){0};
    if (outcome.cause)
        say("cannot finish the trace: %s", outcome.reason);
    trace = NULL;
    rescue_disarm();
    serial_lend(NULL, NULL, NULL);
    carrier_close_all();
}

bool emulator_run(Emulator *emulator, Error *error) {
    bootloader_start(emulator);
    emulator_goes_on(emulator, WAIT_FOREVER);
    return bootloader_stop(error);
}

// There is no other process, so the board runs while the caller waits for it or talks to it.
bool emulator_start_beside(Emulator *emulator, Error *error) {
    rescue_arm(emulator);
    bootloader_start(emulator);
    serial_lend(emulator->port, bootloader_open_link, NULL);
    return bootloader_is_on() || bootloader_stop(error);
}

bool emulator_goes_on(const Emulator *emulator, int timeout_ms) {
    const uint64_t deadline =
        timeout_ms < 0 ? NEVER : os_monotonic_us() + (uint64_t)timeout_ms * US_PER_MS;
    (void)emulator;
    for (uint64_t now = os_monotonic_us(); bootloader_is_on() && now < deadline;
         now = os_monotonic_us())
        bootloader_turn(deadline - now);
    return bootloader_is_on();
}

bool emulator_stop_beside(Emulator *emulator) {
    Error error;
    const bool ran = bootloader_stop(&error);
    return power_down_saying(emulator, ran, &error);
}
