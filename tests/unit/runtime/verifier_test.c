// No image can make the VM leave its memory.
#include "../support.h"
#include "dsc/opcodes.h"

// Verifies a small program whose only thread starts with `code` in place of its own.
static const char *verdict_on(const uint8_t *code, size_t size) {
    const Bytes sound =
        compiled("int32 g thread main(const) g = 70000 g = 80000 endthread")->generated.image;
    uint8_t *const image = (uint8_t *)arena_copy(test_arena(), sound.data, sound.size);
    Program program;
    cr_assert_null(program_open(&program, (Bytes){image, sound.size}));
    uint8_t *const start = image + (program.code.data - image);
    memset(start, OP_END, program.code.size);
    memcpy(start + program.code.size - size, code, size);
    const char *const fault =
        program_verify(&program, NEW_ARRAY(test_arena(), uint8_t, PROGRAM_LIMIT / 8));
    return fault ? fault : "sound";
}

#define VERDICT(...) \
    verdict_on((const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

Test(verifier, operands_stay_inside_memory_and_tables) {
    static const char outside[] = "an instruction reaches outside its routine or memory";
    cr_expect_str_eq(VERDICT(OP_LOAD_L, 3, OP_LOAD_G32, 0, 2, OP_END), "sound");
    cr_expect_str_eq(VERDICT(OP_LOAD_L, 4, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_REF_LOAD, 3, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_LOAD_G32, 1, 2, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_CLEAR, 2, 3, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_GET8, 0, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_APPEND_LITERAL, 0, 0, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_CALL, 0, 0, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_START, 1, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_BUILTIN, BUILTIN_COUNT, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_BUILTIN, BUILTIN_TCP_READ, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_BUILTIN_L, BUILTIN_TCP_READ, 3, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_RETURN), outside);
    cr_expect_str_eq(VERDICT(OP_JUMP, 0), outside);
    cr_expect_str_eq(VERDICT(OP_JUMP, 1, OP_LOAD_B, OP_END, OP_END), outside);
    cr_expect_str_eq(VERDICT(OP_SWITCH8, 0, 0, 1, 9, OP_END), outside);
}

Test(verifier, code_is_whole_instructions_that_end) {
    cr_expect_str_eq(VERDICT(OP_ZERO), "a routine runs past its end");
    cr_expect_str_eq(VERDICT(OP_LOAD_W, 1), "it holds an unknown or incomplete instruction");
    cr_expect_str_eq(VERDICT(OP_COUNT, OP_END), "it holds an unknown or incomplete instruction");
}

Test(verifier, a_changed_or_newer_image_is_refused) {
    const Bytes sound = compiled("thread main(const) endthread")->generated.image;
    uint8_t *const image = (uint8_t *)arena_copy(test_arena(), sound.data, sound.size);
    Program program;
    image[PROGRAM_HEADER_SIZE]++;
    cr_expect_str_eq(program_open(&program, (Bytes){image, sound.size}), "its checksum is wrong");
    image[4] = PROGRAM_FORMAT + 1;
    cr_expect_str_eq(program_open(&program, (Bytes){image, sound.size}),
                     "its bytecode format is from a newer version of dsc");
}
