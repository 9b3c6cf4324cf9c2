#include "cli/emulating.h"
#include "cli/compiling.h"

const Flag emulator_flags[] = {
    {"--state", "DIR", "The folder that holds the board's flash and EEPROM"},
    {"--pty", "PATH", "Make PATH a link to the board's USB port"},
    {"--http", "PORT", "Serve the website there, in place of html.port; 0 picks a port"},
    {"--tcp", "PORT", "Serve TCP there, in place of tcpip.port; 0 picks a port"},
    {"--panel", "PORT", "Serve the front panel there; 0 picks a port"},
    {"--bind", "ADDRESS", "Listen there, in place of 127.0.0.1"},
    {"--no-usb", NULL, "Tell the website that the USB cable is unplugged"},
    {"--serial", "N=PATH", "Attach a device to serial port N; N=pty:PATH makes a pty"},
    {"--allow-net", NULL, "Let the program reach other machines"},
    {"--route", "FROM=TO", "Redirect its traffic, as in HOST:PORT=127.0.0.1:PORT"},
    {"--smtp", "HOST:PORT", "Send easymail there, in place of saving .eml files"},
    {"--io", "TARGET", "Drive real relays: modbus-tcp://..., modbus-rtu:... or ds://..."},
    {NULL, NULL, NULL},
};

const Flag clock_flags[] = {
    {"--clock", "TIME", "Start the board's clock at this UTC time"},
    {"--trace", "FILE", "Record port changes as a VCD waveform"},
    {NULL, NULL, NULL},
};

bool clock_from_flag(Invocation *call, int64_t *utc_us) {
    const char *const text = flag_value(call, "--clock");
    return !text || parse_utc(text, utc_us) ||
           FAIL(&call->error, STATUS_USAGE,
                "--clock takes a UTC time such as 2025-03-30T00:59:50, not \"%s\"", text);
}

static void pass_on(const Invocation *call, EmulatorOptions *options, const char *key,
                    const char *value) {
    if (value)
        PUSH(call->arena, options->arguments, arena_format(call->arena, "%s=%s", key, value));
}

static bool read_serial_ports(Invocation *call, EmulatorOptions *options) {
    const Strings given = flag_values(call, "--serial");
    EACH (const char *const, text, given) {
        const unsigned index = (unsigned)(**text - '1');
        if (index >= SERIAL_PORTS || (*text)[1] != '=' || !(*text)[2])
            return FAIL(&call->error, STATUS_USAGE,
                        "--serial takes N=PATH or N=pty:PATH, with N from 1 to %d, not \"%s\"",
                        SERIAL_PORTS, *text);
        options->serial[index] = *text + 2;
    }
    return true;
}

static bool read_routes(Invocation *call, EmulatorOptions *options) {
    const Strings given = flag_values(call, "--route");
    EACH (const char *const, text, given) {
        Route route;
        if (!route_parse(*text, &route))
            return FAIL(&call->error, STATUS_USAGE,
                        "--route takes HOST:PORT=ADDRESS:PORT, not \"%s\"", *text);
        if (!address_is_loopback(route.to.address) && !flag_given(call, "--allow-net"))
            return FAIL(&call->error, STATUS_USAGE,
                        "--route %s leads to another machine, which needs --allow-net", *text);
        pass_on(call, options, "route", *text);
    }
    return true;
}

static bool read_network(Invocation *call, EmulatorOptions *options) {
    const char *const bind = flag_value(call, "--bind");
    const char *const smtp = flag_value(call, "--smtp");
    const char *const io = flag_value(call, "--io");
    if (bind && !address_parse(bind, &options->bind_address))
        return FAIL(&call->error, STATUS_USAGE,
                    "--bind takes an IPv4 address such as 0.0.0.0, not \"%s\"", bind);
    if (smtp && !host_port_parse(bytes_of(smtp), SMTP_PORT, &(HostPort){0}))
        return FAIL(&call->error, STATUS_USAGE, "--smtp takes HOST:PORT, not \"%s\"", smtp);
    pass_on(call, options, "smtp", smtp);
    pass_on(call, options, "io", io);
    pass_on(call, options, "allow-net", flag_given(call, "--allow-net") ? "1" : NULL);
    return (!io || io_target_parse(io, &(IoTarget){0}, &call->error)) &&
           read_routes(call, options) &&
           flag_number(call, "--http", UINT16_MAX, &options->ports[SERVICE_HTTP]) &&
           flag_number(call, "--tcp", UINT16_MAX, &options->ports[SERVICE_TCP]) &&
           flag_number(call, "--panel", UINT16_MAX, &options->ports[SERVICE_PANEL]);
}

bool emulator_options_from_flags(Invocation *call, EmulatorOptions *options) {
    const int64_t now = host_utc_us();
    int64_t start = now;
    *options = (EmulatorOptions){.state = flag_value(call, "--state"),
                                 .pty_link = flag_value(call, "--pty"),
                                 .trace = flag_value(call, "--trace"),
                                 .bind_address = LOOPBACK,
                                 .ports = {NO_PORT, NO_PORT, NO_PORT},
                                 .is_unplugged = flag_given(call, "--no-usb")};
    if (!clock_from_flag(call, &start))
        return false;
    pass_on(call, options, "clock-offset",
            arena_format(call->arena, "%lld", (long long)(start - now)));
    return board_from_flag(call, &options->board) && read_serial_ports(call, options) &&
           read_network(call, options);
}
