// No phrase, and no use of one, can make the VM leave its memory or run without giving way.
#include "../support.h"
#include "dsc/checksum.h"
#include "dsc/phrases.h"

enum { USE = FIRST_SHORT_USE, GIVEN = STEP_IS_GIVEN, LAST = STEP_IS_LAST };
enum { LEAVES = STEP_IS_LAST | STEP_LEAVES };

static const char malformed[] = "it holds an unknown or incomplete instruction";
static const char outside[] = "an instruction reaches outside its routine or memory";

#define BYTES(...) ((Bytes){(const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})})
#define PHRASE(...) BYTES(2, 0, __VA_ARGS__)

// A program with one thread and one global, at address 512.
static Bytes image_with(uint8_t format, Bytes phrases, Bytes code) {
    const Bytes sound = compiled("int32 g thread main(const) g = 1 endthread")->generated.image;
    Buffer image = {.arena = test_arena()};
    buffer_add(&image, sound.data, program_pool_offset(sound.data));
    image.data[4] = format;
    put32(image.data + 28, (uint32_t)code.size);
    buffer_add_bytes(&image, phrases);
    buffer_add_bytes(&image, code);
    buffer_add_binary(&image, 4, checksum_crc(0, buffer_bytes(&image)));
    return buffer_bytes(&image);
}

static const char *verdict(Bytes phrases, Bytes code) {
    Program program;
    cr_assert_null(program_open(&program, image_with(PROGRAM_FORMAT, phrases, code)));
    const char *const fault =
        program_verify(&program, NEW_ARRAY(test_arena(), uint8_t, PROGRAM_LIMIT / 8));
    return fault ? fault : "sound";
}

#define EXPECT(phrases, code, wanted) cr_expect_str_eq(verdict(phrases, code), wanted)

Test(phrases, steps_take_their_own_operands_or_the_given_ones_and_the_time_of_instructions) {
    const Bytes phrases =
        PHRASE(2, GIVEN, OP_LOAD_G32, 1, OP_ADD_B, 5, LEAVES | GIVEN, OP_STORE_G32);
    const Bytes image =
        image_with(PROGRAM_FORMAT, phrases, BYTES(USE, 0, 2, LONG_USE, 0, 0, 2, OP_END));
    VirtualBoard *const board = virtual_new(test_arena(), board_named("dS2824"), image, 0);
    cr_assert_null(virtual_boot(board));
    machine_run(&board->machine, NEVER);
    cr_expect_eq(get32(board->machine.data + EEPROM_LIMIT), 10);
    cr_expect_eq(board->machine.now, 7 * STEP_US);
}

Test(phrases, format_1_has_none) {
    Program program;
    const Bytes image = image_with(PROGRAM_FIRST_FORMAT, PHRASE(0, LAST, OP_ONE), BYTES(OP_END));
    cr_expect_str_eq(program_open(&program, image), "its size is wrong");
}

Test(phrases, operands_are_checked_at_each_use) {
    EXPECT(PHRASE(1, LAST | GIVEN, OP_LOAD_L), BYTES(USE, 3, USE, 0, OP_END), "sound");
    EXPECT(PHRASE(1, LAST | GIVEN, OP_LOAD_L), BYTES(USE, 3, USE, 4, OP_END), outside);
    EXPECT(PHRASE(0, 1, OP_LOAD_L, 4, LAST, OP_ONE), BYTES(USE, OP_END), outside);
    EXPECT(PHRASE(0, LEAVES | 2, OP_CALL, 0, 0), BYTES(USE, OP_END), outside);
    EXPECT(PHRASE(0, LEAVES | GIVEN, OP_RETURN), BYTES(USE), outside);
    EXPECT(PHRASE(0, LAST, OP_ONE), BYTES(USE), "a routine runs past its end");
}

Test(phrases, a_use_and_its_phrase_are_whole) {
    EXPECT(PHRASE(0, LAST, OP_ONE), BYTES(OP_END, LONG_USE), malformed);
    EXPECT(PHRASE(0, LAST, OP_ONE), BYTES(USE + 2, OP_END), malformed);
    EXPECT(BYTES(2, 0), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(2, LAST, OP_ONE), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(0, 0, OP_ONE), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(0, LAST | 1, OP_LOAD_B), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(0, LAST | 1, OP_LOAD_H, 0, 0), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(0, LAST | 2, OP_LOAD_B, 0, 0), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(1, LAST | GIVEN | 1, OP_LOAD_B), BYTES(USE, 0, OP_END), malformed);
    EXPECT(PHRASE(0, LAST | GIVEN | 1, OP_ONE), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(0, LAST, USE), BYTES(USE, OP_END), malformed);
}

Test(phrases, the_steps_are_few) {
    Buffer phrase = {.arena = test_arena()};
    buffer_add_bytes(&phrase, PHRASE(0));
    for (int i = 0; i < PHRASE_STEP_LIMIT; i++)
        buffer_add_bytes(&phrase, BYTES(0, OP_ONE));
    buffer_add_bytes(&phrase, BYTES(LAST, OP_ONE));
    EXPECT(buffer_bytes(&phrase), BYTES(USE, OP_END), malformed);
    phrase.data[phrase.size - 4] = LAST;
    EXPECT(buffer_bytes(&phrase), BYTES(USE, OP_END), "sound");
}

Test(phrases, only_a_step_that_leaves_at_the_end_of_the_use_may_jump) {
    EXPECT(PHRASE(1, LEAVES | GIVEN, OP_JZ), BYTES(USE, 0, OP_END), "sound");
    EXPECT(PHRASE(1, LEAVES | GIVEN, OP_JZ), BYTES(USE, 0xFF, OP_END), outside);
    EXPECT(PHRASE(1, LAST | GIVEN, OP_JZ), BYTES(USE, 0, OP_END), malformed);
    EXPECT(PHRASE(1, STEP_LEAVES | GIVEN, OP_JZ, LAST, OP_ONE), BYTES(USE, 0, OP_END), malformed);
    EXPECT(PHRASE(2, LEAVES | GIVEN, OP_JZ), BYTES(USE, 0, 0, OP_END), malformed);
    EXPECT(PHRASE(0, LEAVES | 1, OP_JZ, 0), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(0, LEAVES | 1, OP_LOAD_B, 0), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(3, LEAVES | GIVEN, OP_SWITCH8), BYTES(USE, 0, 0, 0, OP_END), malformed);
}

Test(phrases, every_opcode_with_a_jump_or_a_call_transfers) {
    for (Opcode op = 0; op < OP_COUNT; op++)
        if (strpbrk(opcode_operands[op], "jJKfF") || opcode_is_switch(op) ||
            !opcode_falls_through(op))
            cr_expect(opcode_transfers(op), "opcode %d", op);
}

Test(phrases, a_tail_leads_forwards_to_an_instruction_of_its_routine) {
    EXPECT(PHRASE(0, LEAVES | 3, OP_JUMP16, 1, 0, 0), BYTES(USE, OP_END), "sound");
    EXPECT(PHRASE(0, LEAVES | 3, OP_JUMP16, 0, 0, 0), BYTES(USE, OP_END), malformed);
    EXPECT(PHRASE(0, LEAVES | 3, OP_JUMP16, 2, 0, 0), BYTES(USE, OP_END), outside);
    EXPECT(PHRASE(0, LEAVES | 2, OP_JUMP16, 1, 0), BYTES(USE, OP_END), malformed);
}

Test(phrases, a_built_in_that_looks_at_the_code_is_in_none) {
    const Bytes phrase = PHRASE(2, LEAVES | GIVEN, OP_BUILTIN_L);
    EXPECT(phrase, BYTES(USE, BUILTIN_MID, 0, OP_END), "sound");
    EXPECT(phrase, BYTES(USE, BUILTIN_CLIENT_WRITE, 0, OP_END), malformed);
    EXPECT(phrase, BYTES(USE, BUILTIN_SERIAL_WRITE, 0, OP_END), malformed);
    EXPECT(phrase, BYTES(USE, BUILTIN_COUNT, 0, OP_END), malformed);
    EXPECT(PHRASE(0, LAST | 1, OP_BUILTIN, BUILTIN_BOOLEAN_EVAL), BYTES(USE, OP_END), malformed);
}
