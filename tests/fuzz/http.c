// Requests as the core sees them, each a target and a line for its headers and body. None has
// USB, so none may change what only a `_config` page names; and with a password, none may change
// anything.
#include "support/fuzz.h"

static int32_t number_in(const VirtualBoard *board, const char *name) {
    return get_signed(
        machine_peek(&board->machine,
                     variable_named(&fuzz_site()->generated.debug.globals, name)->address, 4)
            .data,
        4);
}

void fuzz_one(Arena *arena, Bytes input) {
    VirtualBoard *const board =
        fuzz_run(arena, fuzz_site()->model.board, fuzz_site()->generated.image);
    const bool has_password = input.size % 2;
    Site *const site = NEW(arena, Site);
    fuzz_require(!site_open(site, &board->machine, fuzz_site()->web));
    if (has_password)
        machine_store_value(&board->machine,
                            variable_named(&fuzz_site()->generated.debug.globals, "Password"),
                            bytes_of("sesame"));
    while (input.size) {
        const Bytes target = fuzz_line(arena, &input);
        const Bytes headers = fuzz_line(arena, &input);
        const SiteRequest request = {.method = bytes_of(headers.size % 4 == 3 ? "POST" : "GET"),
                                     .target = target,
                                     .cookie = headers,
                                     .accept_encoding = headers,
                                     .if_none_match = headers,
                                     .peer = (uint32_t)headers.size,
                                     .body = headers,
                                     .command_id = headers};
        if (site_must_wait(site, &request, 0))
            machine_run(&board->machine, board->machine.now + STEP_US);
        fuzz_request(site, &request);
    }
    fuzz_require(!number_in(board, "Limit") && !number_in(board, "Private") &&
                 !(has_password && machine_read_port(&board->machine, 1)));
}
