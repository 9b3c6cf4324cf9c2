// Starts the stored version, and answers the link commands that concern the running program.
//
// A host can hold the program, which stops it while its settings are copied. The host that began a
// hold, a debugging session or an upload is its owner. If the owner falls silent, the program
// resumes.
#include "dsc/device.h"
#include "dsc/calendar.h"

#include "dsc/version.h"

const char *device_boot(Device *device) {
    Store *const store = device->machine->store;
    const char *fault = machine_load(device->machine, store_part(store, PART_PROGRAM));
    device->server->hello.offers |= CORE_NEEDS;
    if (!fault && device->machine->program.needs & ~(uint32_t)device->server->hello.offers)
        fault = "it uses built-ins that this firmware lacks";
    if (!fault && device->site)
        fault = site_open(device->site, device->machine, store_part(store, PART_WEB));
    if (!fault && !store_confirm(store))
        fault = "the flash could not be written";
    device->server->hello.offers |= device->site ? OFFERS_WEB_FORMAT_2 : 0;
    device->server->extension = device_handle;
    device->server->extension_context = device;
    return fault;
}

static void describe(const Device *device) {
    const Machine *const machine = device->machine;
    Hello *const hello = &device->server->hello;
    hello->mode = device->is_held ? MODE_HELD : machine->paused ? MODE_PAUSED : MODE_RUNNING;
    hello->flags &= (uint8_t) ~(HELLO_DEBUGGED | HELLO_EMULATED_INPUTS | HELLO_DSX_PORTS);
    hello->flags |= (device->agent.is_attached ? HELLO_DEBUGGED : 0) |
                    (device->set_input ? HELLO_EMULATED_INPUTS : 0) |
                    (machine->settings[KEY_DSX_INPUTS] ? HELLO_DSX_PORTS : 0);
    hello->firmware_major = FIRMWARE_MAJOR;
    hello->firmware_minor = FIRMWARE_MINOR;
    hello->uptime_seconds = (uint32_t)(machine->now / US_PER_SECOND);
    hello->address = machine->address;
    hello->fault = machine->fault;
}

// Settings that were staged from a held program are stale once it has run again.
static void set_held(Device *device, bool is_held) {
    if (device->is_held && !is_held)
        device->machine->store->staged_parts &= (uint8_t) ~(1U << PART_SETTINGS);
    debug_agent_detach(&device->agent, device->machine);
    device->is_held = device->machine->paused = is_held;
    if (device->site)
        device->site->is_read_only = is_held;
}

void device_note_time(Device *device, uint32_t elapsed_ms) {
    const uint32_t patience = LINK_PATIENCE_SECONDS * 1000;
    const bool was_patient = device->silent_ms < patience;
    device->silent_ms = MIN(device->silent_ms + MIN(elapsed_ms, patience), patience);
    const bool is_affected = device->is_held || device->agent.is_attached;
    if (was_patient && device->silent_ms == patience && is_affected) {
        device->lost_hold = device->is_held && device->hears_owner;
        set_held(device, false);
    }
}

// Whether only the owner of what is now under way would send this request.
static bool shows_ownership(const Device *device, const LinkRequest *request) {
    const LinkCommand command = request->command;
    if (command == LINK_HOLD)
        return true;
    if (device->is_held)
        return command == LINK_BEGIN && request->payload.size &&
               request->payload.data[0] == PART_SETTINGS;
    return command >= LINK_DEBUG_SET ||
           (!device->agent.is_attached && command >= LINK_BEGIN && command <= LINK_FINISH);
}

// Every host begins with a greeting, so the requests after one may not be the owner's. They must
// not keep the program stopped for an owner that has died.
static void note_speaker(Device *device, const LinkRequest *request) {
    if (request->command == LINK_HELLO || request->command == LINK_HOLD)
        device->hears_owner = device->lost_hold = false;
    if (shows_ownership(device, request))
        device->hears_owner = true;
    if (device->hears_owner)
        device->silent_ms = 0;
}

// A hold whose settings cannot be saved is of no use, so the program is not stopped for it.
static LinkResult save_and_hold(Device *device, bool wants_hold) {
    const bool saved = machine_flush(device->machine);
    if (device->is_held != (wants_hold && saved))
        set_held(device, !device->is_held);
    return saved ? LINK_OK : LINK_FLASH_FAILED;
}

static void read_threads(const Machine *machine, uint32_t offset, size_t size,
                         LinkRequest *request) {
    for (uint32_t i = offset / LINK_THREAD_SIZE;
         i < machine->program.thread_count && request->reply_size + LINK_THREAD_SIZE <= size; i++) {
        const Thread *const thread = &machine->memory.threads[i];
        const uint32_t fields[] = {thread->position << 8 | thread->state, thread->frame,
                                   thread->area, thread->stack_start};
        for (size_t field = 0; field < COUNT_OF(fields); field++, request->reply_size += 4)
            put32(request->reply + request->reply_size, fields[field]);
    }
}

static Bytes peek_log(const Log *log, uint32_t offset, uint32_t size) {
    return offset < log->size ? (Bytes){log->flash->memory + offset, MIN(size, log->size - offset)}
                              : (Bytes){0};
}

static LinkResult describe_log(Log *log, LinkRequest *request) {
    if (!log->size)
        return LINK_REFUSED;
    log_find_end(log);
    put32(request->reply, log->size);
    put32(request->reply + 4, log->end);
    put32(request->reply + 8, log->next_number);
    request->reply_size = LINK_LOG_SIZE;
    return LINK_OK;
}

static LinkResult read_running(const Device *device, LinkRequest *request) {
    const Machine *const machine = device->machine;
    const uint8_t *const at = request->payload.data;
    if (request->payload.size < 8)
        return LINK_UNKNOWN;
    if (at[0] < SOURCE_MEMORY || at[0] > SOURCE_LOG)
        return at[0] == SOURCE_SETTINGS && device->lost_hold ? LINK_REFUSED : LINK_UNKNOWN;
    const uint32_t size = MIN(get16(at + 2), LINK_CHUNK);
    if (at[0] == SOURCE_THREADS) {
        read_threads(machine, get32(at + 4), size, request);
        return LINK_OK;
    }
    const Bytes bytes = at[0] == SOURCE_LOG ? peek_log(&machine->log, get32(at + 4), size)
                                            : machine_peek(machine, get32(at + 4), size);
    if (bytes.size)
        memcpy(request->reply, bytes.data, request->reply_size = bytes.size);
    return bytes.size ? LINK_OK : LINK_REFUSED;
}

static LinkResult use_port(Machine *machine, LinkRequest *request) {
    const Bytes payload = request->payload;
    if (payload.size < 2)
        return LINK_MALFORMED;
    if (request->command == LINK_PORT_SET) {
        if (!request->is_repeat)
            machine_write_port(machine, payload.data[0], payload.data[1]);
        return LINK_OK;
    }
    const int32_t value = payload.data[1] ? machine_read_analog(machine, payload.data[0])
                                          : machine_look_at_port(machine, payload.data[0]);
    put32(request->reply, (uint32_t)value);
    request->reply_size = 4;
    return LINK_OK;
}

// The reply is the count of faults, the position of the text, and the text.
static LinkResult read_console(const Machine *machine, LinkRequest *request) {
    if (request->payload.size < 4)
        return LINK_MALFORMED;
    uint32_t position = get32(request->payload.data);
    const Bytes text = machine_console(machine, &position);
    put32(request->reply, machine->fault_count);
    put32(request->reply + 4, position);
    request->reply_size = 8 + MIN(text.size, LINK_CHUNK / 2);
    if (text.size)
        memcpy(request->reply + 8, text.data, request->reply_size - 8);
    return LINK_OK;
}

static LinkResult poke(Device *device, const LinkRequest *request) {
    if (request->payload.size < 5)
        return LINK_MALFORMED;
    if (!request->is_repeat)
        device->poke_failed = !machine_poke(device->machine, get32(request->payload.data),
                                            bytes_after(request->payload, 4));
    return device->poke_failed ? LINK_REFUSED : LINK_OK;
}

static LinkResult set_input(const Device *device, Bytes payload) {
    if (payload.size < LINK_INPUT_SIZE)
        return LINK_MALFORMED;
    if (!device->set_input)
        return LINK_REFUSED;
    device->set_input(device->machine->hal->context, payload.data[0], payload.data[1],
                      (int32_t)get16(payload.data + 2));
    return LINK_OK;
}

LinkResult device_handle(void *context, LinkRequest *request) {
    Device *const device = context;
    Machine *const machine = device->machine;
    note_speaker(device, request);
    switch (request->command) {
    case LINK_HELLO: describe(device); return LINK_UNKNOWN;
    case LINK_COMMIT:
    case LINK_RESET:
        if (request->command == LINK_COMMIT && device->lost_hold)
            return LINK_REFUSED;
        return machine_flush(machine) ? LINK_UNKNOWN : LINK_FLASH_FAILED;
    case LINK_HOLD:
    case LINK_RELEASE: return save_and_hold(device, request->command == LINK_HOLD);
    case LINK_READ: return read_running(device, request);
    case LINK_POKE: return poke(device, request);
    case LINK_INPUT_SET: return set_input(device, request->payload);
    case LINK_PORT_GET:
    case LINK_PORT_SET: return use_port(machine, request);
    case LINK_LOG: return describe_log(&machine->log, request);
    case LINK_CONSOLE: return read_console(machine, request);
    default:
        if (request->command < LINK_DEBUG_SET)
            return LINK_UNKNOWN;
        return device->is_held ? LINK_REFUSED
                               : debug_agent_handle(&device->agent, machine, request);
    }
}
