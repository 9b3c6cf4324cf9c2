// The exact instructions for what real programs do most.
#include "../support.h"
#include "dsc/opcodes.h"

// The listing of `main`, without positions and line comments.
static const char *code_of(const char *statements) {
    const Compilation *const program = compiled(arena_format(
        test_arena(),
        "digitalport Relay 3\nint32 g eeint8 saved string s[8] int16 list[4]\n"
        "function Unused() g = 9 endfunction\nthread main(const) int32 i int32 k\n%s\nendthread",
        statements));
    Buffer listing = {.arena = test_arena()};
    Buffer code = {.arena = test_arena()};
    Program opened;
    cr_assert_null(program_open(&opened, program->generated.image));
    disassemble(&opened, &program->generated.debug, &listing);
    for (const char *line = strstr(buffer_text(&listing), "\n    "); line;
         line = strstr(line + 1, "\n    ")) {
        const char *const instruction = line + strspn(line, "\n 0123456789");
        buffer_format(&code, "%s%.*s", code.size ? "; " : "", (int)strcspn(instruction, "\n"),
                      instruction);
    }
    return buffer_text(&code);
}

Test(codegen, constants_fold_and_dead_code_goes) {
    cr_expect_str_eq(code_of("g = 2 + 3 * 4 if 0 g = 1"), "LOAD_B 20; STORE_G32 g; END");
    cr_expect_str_eq(code_of("threadsuspend g = 1"), "END");
}

Test(codegen, frequent_pairs_are_one_instruction) {
    cr_expect_str_eq(code_of("if Relay == on Relay = off"), "JZ_PORT 3, -> 5; PORT_OFF 3; END");
    cr_expect_str_eq(code_of("g += 1 saved = 0 i = g >> 8"),
                     "BUMP_G g, 1; SAVE_ZERO_G8 saved; SHR_GB g, 8; STORE_L0; END");
    cr_expect_str_eq(code_of("if i < k list[i] = 7"),
                     "JGE_LL i, k, -> 9; LOAD_B 7; PUT16 list, i; END");
}

Test(codegen, text_is_appended_in_place_and_literals_join) {
    cr_expect_str_eq(code_of("s = s ~ \"a\" ~ 1 ~ {c} 98"),
                     "REF_SHORT s, 8; TEXT_MORE; APPEND_LITERAL \"a1b\"; END");
}

Test(codegen, dense_cases_are_a_table) {
    cr_expect(
        strstr(code_of("select g case 1 i = 5 case 2 i = 6 case 3 i = 7 case 5 i = 8 endselect"),
               "LOAD_G32 g; SWITCH8 1, 5 ->"));
}

Test(codegen, every_opcode_that_is_negated_has_its_opposite_beside_it) {
    for (Opcode op = OP_JZ; op < OP_ADD_B; op += 2)
        cr_expect_str_eq(opcode_operands[op], opcode_operands[op + 1]);
}
