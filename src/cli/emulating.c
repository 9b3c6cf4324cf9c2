// Turns the flags of `dsc emu` and `dsc run` into an emulator's options.
#include "cli/emulating.h"
#include "cli/compiling.h"
#include "dsc/base/broker.h"
#include "dsc/base/times.h"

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
    {"--io", "TARGET",
     "Drive real relays: ds://..., modbus-tcp://..., modbus-rtu:... or gpio:FILE"},
    {"--mqtt", "BROKER", "Publish relays and inputs at mqtt[s]://[USER@]HOST[:PORT]"},
    {"--mqtt-password-file", "FILE", "Read that user's password from FILE"},
    {"--mqtt-ca", "FILE", "Trust the certificates in FILE, in place of this computer's"},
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

// `dsc run --trace gate.dsi` reads like a switch and a project, and must not empty that file.
bool check_trace_flag(Invocation *call) {
    if (flag_is(call, "--trace", "-"))
        return FAIL(&call->error, STATUS_USAGE, "--trace needs a file, such as ports.vcd, not -");
    return check_output_flag(call, "--trace");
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
        if (options->serial[index])
            say("warning: --serial names port %u twice, and the last is used", index + 1);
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
    const char *const io = options->io = flag_value(call, "--io");
    if (flag_values(call, "--io").count > 1)
        say("warning: a board drives one device, so only the last --io is used");
    if (bind && !address_parse(bind, &options->bind_address))
        return FAIL(&call->error, STATUS_USAGE,
                    "--bind takes an IPv4 address such as 0.0.0.0, not \"%s\"", bind);
    if (smtp && !host_port_parse(bytes_of(smtp), SMTP_PORT, &(HostPort){0}))
        return FAIL(&call->error, STATUS_USAGE, "--smtp takes HOST:PORT, not \"%s\"", smtp);
    pass_on(call, options, "smtp", smtp);
    pass_on(call, options, "io", io);
    pass_on(call, options, "allow-net", flag_given(call, "--allow-net") ? "1" : NULL);
    return (!io || io_target_check(io, &call->error)) && read_routes(call, options) &&
           flag_number(call, "--http", UINT16_MAX, &options->ports[SERVICE_HTTP]) &&
           flag_number(call, "--tcp", UINT16_MAX, &options->ports[SERVICE_TCP]) &&
           flag_number(call, "--panel", UINT16_MAX, &options->ports[SERVICE_PANEL]);
}

// The firmware reads the files again. This is so that a mistake stops dsc at once.
static bool check_broker(Invocation *call, const char *address, const char *password_file,
                         const char *authority) {
    static const char certificate[] = "-----BEGIN CERTIFICATE-----";
    Error *const error = &call->error;
    Broker broker;
    Bytes text;
    if (!broker_parse(call->arena, address, &broker, error))
        return false;
    if (password_file && !broker.user)
        return FAIL(error, STATUS_USAGE, "a password needs a user, as in --mqtt mqtt://USER@HOST");
    if (authority && !broker.uses_tls)
        return FAIL(error, STATUS_USAGE, "--mqtt-ca needs a broker that starts with mqtts://");
    if (password_file && !(file_read(call->arena, password_file, &text, error) &&
                           broker_take_password(call->arena, password_file, text, &broker, error)))
        return false;
    return !authority ||
           (file_read(call->arena, authority, &text, error) &&
            (find_bytes(text.data, text.size, certificate, strlen(certificate)) ||
             FAIL(error, STATUS_USAGE, "%s holds no certificate in PEM form", authority)));
}

static bool read_broker(Invocation *call, EmulatorOptions *options) {
    const char *const address = options->mqtt = flag_value(call, "--mqtt");
    const char *const password_file = flag_value(call, "--mqtt-password-file");
    const char *const authority = flag_value(call, "--mqtt-ca");
    if (!address)
        return (!password_file && !authority) ||
               FAIL(&call->error, STATUS_USAGE, "%s needs --mqtt",
                    authority ? "--mqtt-ca" : "--mqtt-password-file");
    if (emulator_has_built_in_firmware)
        return FAIL(&call->error, STATUS_USAGE, "--mqtt needs the native build for Linux");
    if (flag_values(call, "--mqtt").count > 1)
        say("warning: a board has one broker, so only the last --mqtt is used");
    pass_on(call, options, "mqtt", address);
    pass_on(call, options, "mqtt-password-file", password_file);
    pass_on(call, options, "mqtt-ca", authority);
    return check_broker(call, address, password_file, authority);
}

bool emulator_options_from_flags(Invocation *call, EmulatorOptions *options) {
    const int64_t now = os_utc_us();
    int64_t start = now;
    *options = (EmulatorOptions){.state = flag_value(call, "--state"),
                                 .pty_link = flag_value(call, "--pty"),
                                 .trace = flag_value(call, "--trace"),
                                 .bind_address = LOOPBACK,
                                 .ports = {NO_PORT, NO_PORT, NO_PORT},
                                 .is_unplugged = flag_given(call, "--no-usb")};
    if (!clock_from_flag(call, &start) || !check_trace_flag(call))
        return false;
    pass_on(call, options, "clock-offset",
            arena_format(call->arena, "%lld", (long long)(start - now)));
    return board_from_flag(call, &options->board) && read_serial_ports(call, options) &&
           read_network(call, options) && read_broker(call, options);
}
