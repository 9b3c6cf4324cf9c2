// Each line as a message to a debug adapter that has launched a program, and so opens no port.
#include "dsc/tools/debugger/dap.h"
#include "support/fuzz.h"

enum { MESSAGE_LIMIT = 24 };

void fuzz_one(Arena *arena, Bytes input) {
    Adapter *const adapter = adapter_new(arena);
    adapter_handle(
        adapter,
        bytes_of("{\"type\":\"request\",\"command\":\"launch\",\"arguments\":{\"project\":"
                 "\"tests/fixtures/debugged\",\"board\":\"dS378\",\"test\":\"the_pump_starts\"}}"));
    fuzz_require(adapter->is_open);
    for (size_t count = 0; input.size && adapter->is_open && count < MESSAGE_LIMIT; count++) {
        adapter_handle(adapter, fuzz_line(arena, &input));
        adapter_poll(adapter);
    }
    adapter_close(adapter);
}
