// Bytecode, with its checksum mended: what the verifier accepts must run inside its memory.
#include "support/fuzz.h"

void fuzz_one(Arena *arena, Bytes input) {
    uint8_t *const image = (uint8_t *)arena_copy(arena, input.data, input.size);
    Buffer listing = {.arena = arena};
    Program program;
    if (input.size < PROGRAM_HEADER_SIZE)
        return;
    put32(image + input.size - 4, checksum_crc(0, (Bytes){image, input.size - 4}));
    if (program_open(&program, (Bytes){image, input.size}) || !board_with_id(program.board))
        return;
    if (fuzz_run(arena, board_with_id(program.board), (Bytes){image, input.size}))
        disassemble(&program, NULL, &listing);
}
