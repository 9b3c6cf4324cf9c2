// Starting a stored version, and the link commands that concern the running program.
#include "dsc/device.h"
#include "dsc/calendar.h"

#include "dsc/version.h"

const char *device_boot(Device *device) {
    Store *const store = device->machine->store;
    const char *fault = machine_load(device->machine, store_part(store, PART_PROGRAM));
    if (!fault && device->machine->program.needs & ~(uint32_t)device->server->hello.offers)
        fault = "it needs a network or AES, which this firmware lacks";
    if (!fault && device->site)
        fault = site_open(device->site, device->machine, store_part(store, PART_WEB));
    if (!fault && !store_confirm(store))
        fault = "the flash could not be written";
    device->server->extension = device_handle;
    device->server->extension_context = device;
    return fault;
}

static void describe(const Device *device) {
    const Machine *const machine = device->machine;
    Hello *const hello = &device->server->hello;
    hello->mode = device->is_held ? MODE_HELD : machine->paused ? MODE_PAUSED : MODE_RUNNING;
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
    if (was_patient && device->silent_ms == patience && is_affected)
        set_held(device, false);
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

static LinkResult read_running(const Machine *machine, LinkRequest *request) {
    const uint8_t *const at = request->payload.data;
    if (request->payload.size < 8 || (at[0] != SOURCE_MEMORY && at[0] != SOURCE_THREADS))
        return LINK_UNKNOWN;
    const uint32_t size = MIN(get16(at + 2), LINK_CHUNK);
    if (at[0] == SOURCE_THREADS) {
        read_threads(machine, get32(at + 4), size, request);
        return LINK_OK;
    }
    const Bytes bytes = machine_peek(machine, get32(at + 4), size);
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
    // Reading port 0 is an action, which looking at a program must not take.
    const int32_t value = payload.data[1]   ? machine_read_analog(machine, payload.data[0])
                          : payload.data[0] ? machine_read_port(machine, payload.data[0])
                                            : 0;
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

static LinkResult poke(Machine *machine, const LinkRequest *request) {
    if (request->payload.size < 5)
        return LINK_MALFORMED;
    return request->is_repeat || machine_poke(machine, get32(request->payload.data),
                                              bytes_after(request->payload, 4))
               ? LINK_OK
               : LINK_REFUSED;
}

LinkResult device_handle(void *context, LinkRequest *request) {
    Device *const device = context;
    Machine *const machine = device->machine;
    device->silent_ms = 0;
    switch (request->command) {
    case LINK_HELLO: describe(device); return LINK_UNKNOWN;
    case LINK_COMMIT:
    case LINK_RESET: return machine_flush(machine) ? LINK_UNKNOWN : LINK_FLASH_FAILED;
    case LINK_HOLD:
    case LINK_RELEASE:
        set_held(device, request->command == LINK_HOLD);
        return machine_flush(machine) ? LINK_OK : LINK_FLASH_FAILED;
    case LINK_READ: return read_running(machine, request);
    case LINK_POKE: return poke(machine, request);
    case LINK_PORT_GET:
    case LINK_PORT_SET: return use_port(machine, request);
    case LINK_CONSOLE: return read_console(machine, request);
    default:
        if (request->command < LINK_DEBUG_SET)
            return LINK_UNKNOWN;
        return device->is_held ? LINK_REFUSED
                               : debug_agent_handle(&device->agent, machine, request);
    }
}
