// Implements the `log` object.
#include "runtime/vm/core.h"

// Programs often end a line by habit, and the log ends each one itself.
static Bytes without_line_end(Bytes text) {
    while (text.size && (text.data[text.size - 1] == '\n' || text.data[text.size - 1] == '\r'))
        text.size--;
    return text;
}

static bool write_line(Machine *machine, Bytes text) {
    const uint64_t utc_us =
        machine_knows_time(machine) ? (uint64_t)machine->boot_utc_us + machine->now : 0;
    return log_append(&machine->log, (LogLine){.utc = (uint32_t)(utc_us / US_PER_SECOND),
                                               .uptime = (uint32_t)(machine->now / US_PER_SECOND),
                                               .text = {text.data, MIN(text.size, LOG_TEXT_LIMIT)},
                                               .is_cut = text.size > LOG_TEXT_LIMIT});
}

int32_t builtin_log(Machine *machine, const Call *call) {
    const bool writes = call->id == BUILTIN_LOG_WRITE;
    const Bytes text =
        writes ? without_line_end(text_of(call_reference(machine, call, 0))) : (Bytes){0};
    if (machine->log.size && (writes ? write_line(machine, text) : log_clear(&machine->log)))
        return text.size <= LOG_TEXT_LIMIT;
    if (machine->fault.kind != FAULT_LOG)
        machine_report(machine, FAULT_LOG);
    return 0;
}
