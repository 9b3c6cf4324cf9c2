// The steps of opening and booting a board that do not depend on the computer.
#include "emulator/booting.h"
#include "dsc/base/trace.h"
#include "dsc/os/console.h"

const char *const service_names[] = {
    [SERVICE_HTTP] = "http", [SERVICE_TCP] = "tcp", [SERVICE_PANEL] = "panel"};

void emulator_pass(Emulator *emulator, const char *format, ...) {
    va_list values;
    va_start(values, format);
    const char *const argument = arena_vformat(emulator->arena, format, values);
    va_end(values);
    PUSH(emulator->arena, emulator->arguments, argument);
}

void emulator_begin(Emulator *emulator, Arena *arena, const EmulatorOptions *options) {
    char text[ADDRESS_TEXT_SIZE];
    *emulator = (Emulator){.arena = arena,
                           .options = *options,
                           .usb = {options->usb_device, -1},
                           .listeners = {-1, -1, -1},
                           .signals = -1};
    PUSH(arena, emulator->arguments, "dsc-firmware");
    EACH (const char *const, argument, options->arguments)
        PUSH(arena, emulator->arguments, *argument);
    emulator_pass(emulator, "bind=%s", address_text(options->bind_address, text));
}

bool emulator_end_opening(Emulator *emulator, bool opened, Error *error) {
    if (!opened && error->status != STATUS_USAGE)
        error->status = STATUS_BOARD;
    PUSH(emulator->arena, emulator->arguments, NULL);
    return opened;
}

Endpoint service_endpoint(const Emulator *emulator, Service service) {
    return (Endpoint){service == SERVICE_PANEL ? LOOPBACK : emulator->options.bind_address,
                      (uint16_t)emulator->options.ports[service]};
}

bool service_refuse(const Emulator *emulator, Service service, const char *cause, Error *error) {
    const Endpoint endpoint = service_endpoint(emulator, service);
    char text[ADDRESS_TEXT_SIZE];
    return FAIL(error, STATUS_BOARD, "cannot listen on %s:%u: %s; choose another port with --%s",
                address_text(endpoint.address, text), endpoint.port,
                cause ? cause : "another program, perhaps an emulator, is using it",
                service_names[service]);
}

bool emulator_open_ports(Emulator *emulator, ListenerOpener *open_listener,
                         SerialOpener *open_serial, Error *error) {
    const EmulatorOptions *const options = &emulator->options;
    for (Service service = 0; service < SERVICE_COUNT; service++)
        if (options->ports[service] != NO_PORT && !open_listener(emulator, service, error))
            return false;
    for (unsigned i = 0; i < SERIAL_PORTS; i++)
        if (options->serial[i] && !open_serial(emulator, i + 1, options->serial[i], error))
            return false;
    return true;
}

Bytes emulator_begin_trace(Emulator *emulator) {
    Buffer header = {.arena = emulator->arena};
    trace_write_header(emulator->board, &header);
    emulator_pass(emulator, "trace-start=%llu", (unsigned long long)os_monotonic_us());
    return buffer_bytes(&header);
}

bool boot_open_store(Emulator *emulator, Store *store, bool holds_reset, Error *error) {
    store_open(store, &emulator->flash.flash);
    if (!(holds_reset ? store_abandon_trial(store) : store_begin_boot(store)))
        return FAIL(error, STATUS_BOARD,
                    "cannot write to the flash in %s: check that the disk is not full",
                    emulator->options.state);
    if (store->repairs)
        say("repaired a damaged byte in the flash in %s, and lost nothing; check the disk",
            emulator->options.state);
    return true;
}

LinkServer boot_await_upload(const Emulator *emulator, Store *store, bool is_damaged) {
    LinkServer server = {.store = store, .hello = posix_hello(emulator->board, emulator->mac)};
    server.hello.flags = is_damaged ? HELLO_DAMAGED : 0;
    if (store->has_lost_settings)
        say("the settings in %s are damaged, so the program was not started; restore them with "
            "`dsc config load`, or upload again",
            emulator->options.state);
    else if (is_damaged)
        say("the flash in %s is damaged, so the program was not started; upload it again",
            emulator->options.state);
    return server;
}
