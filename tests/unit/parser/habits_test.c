// What programmers from other languages type gets one error, on its line, with the dScript form.
#include "../support.h"

// The mistake is on the line that ends in `; here`, or else on the first.
typedef struct {
    const char *code, *advice;
} Mistake;

static const Mistake in_routine[] = {
    // Basic.
    {"for a = 1 to 3\nnext a ; here", "`next` stands alone"},
    {"for a = 1 to 9 step 2\nnext", "always counts by one"},
    {"if a then\nb = 1\nelse if b then ; here\nb = 2\nelse\nb = 3\nendif", "`elseif` is one word"},
    {"if a then\nelse if b b = 2 ; here\nelse\nendif", "`elseif` is one word"},
    {"if a then\nEnd If ; here", "is one word"},
    {"Fan = not Fan", "`Fan = 1 - Fan`"},
    {"if not Fan then\nendif", "`if x == 0`"},
    {"if not (a > 1) b = 1", "`if x == 0`"},
    {"a = b mod 2", "remainder operator is `//`"},
    {"if a > 5 and < 10 b = 1", "each comparison in full"},
    {"select a\ncase 1 or 2 b = 1 ; here\nendselect", "has one value, or a range"},
    {"a = b xor a", "`^`"},
    {"Dim n As Integer", "`int32 name`"},
    {"While a < 3\na += 1\nWend", "`do while CONDITION ... loop`"},
    {"Select Case a\ncase 1\nendselect", "with no `case`"},
    {"select a\ncase 1\ncase else ; here\nendselect", "plain `else`"},
    {"select a\ncase 1, 2 ; here\nendselect", "`case 1 to 3`"},
    {"Call Work()", "`Name()`"},
    {"Let a = 1", "`name = 1`"},
    {"REM the fan", "comment starts with `;`"},
    {"a = 1 ' the fan", "comment starts with `;`"},
    {"a = 1 : b = 2", "nothing stands between"},
    {"Print \"hello\"", "console.Write"},
    {"Pause 100", "`threadsleep`"},
    {"s = Chr(13)", "`{c} 13`"},
    {"a = Len(s)", "`s.Length`"},
    {"s = Mid(s, 1, 2)", "`s.Mid(start, count)`"},
    {"Exit For", "ends by its condition"},
    {"if a then b = 1", "leave it out"},
    {"do while a\nEnd Do ; here", "`do while CONDITION ... loop`"},
    {"for a = 3 downto 1\nnext", "also counts down"},
    {"a = b shl 2", "`<<`"},
    {"a = &HFF", "`0xFF`"},
    {"s(1) = 2", "square brackets"},
    {"s = \"a \"\"b\"\"\"", "{c} 34"},
    {"again:", "labels were removed"},
    // C and Arduino.
    {"a = 10 // 10 seconds", "comment starts with `;`"},
    {"s = \"a \\\"b\\\"\"", "{c} 34"},
    {"a = min(a, b)", "`dsc add math`"},
    {"a = round(b)", "whole numbers"},
    {"s = {1, 2}", "one at a time"},
    {"threadstart main()", "name alone"},
    {"Line.Write(s)", "`Line.Write(data, start, count)`"},
    {"Line.BaudRate = baud14400", "20000000 / speed - 1"},
    {"int32 list[2] a = list.length", "`Size`"},
    {"select a\ndefault ; here\nendselect", "plain `else`"},
    {"a = 10 // seconds", "comment starts with `;`"},
    {"a = 10 // two words", "comment starts with `;`"},
    {"a = 10 // seconds to wait", "comment starts with `;`"},
    {"a = 10 // for the fan", "comment starts with `;`"},
    {"Work() // then rest", "comment starts with `;`"},
    {"// The fan.", "comment starts with `;`"},
    {"Fan = true", "`on` or 1"},
    {"Fan = LOW", "`off` or 0"},
    {"Fan = !Fan", "`Fan = 1 - Fan`"},
    {"delay(5)", "`threadsleep`"},
    {"a = abs(b)", "`dsc add math`"},
    {"a = millis()", "`dsc add uptime`"},
    {"digitalWrite(LED_BUILTIN, HIGH);", "`Fan = on`"},
    {"Serial.println(a)", "`serialport Line"},
    {"Line.begin(9600)", "`BaudRate = baud9600`"},
    {"a = s.GetAscii(b)", "`GetNumAscii`"},
    {"a = s.indexOf(s)", "`TextFind`"},
    {"a++", "`x += 1`"},
    {"a--", "`x -= 1`"},
    {"a = b > 1 ? 1 : 2", "`if CONDITION then"},
    {"if (a == 1) {\nb = 1;\n}", "no braces"},
    {"for (a = 0; a < 3; a++) {\n}", "`for i = 0 to 9`"},
    {"while (a) {\n}", "`do while"},
    {"switch (a) {\ncase 1: break;\n}", "`select`"},
    {"select a\ncase 1: ; here\nendselect", "`:`"},
    {"unsigned long n = 0;", "`int32`"},
    {"float volts", "whole numbers"},
    {"char name[8]", "`string name[20]`"},
    {"int32 n = 5", "write `n = 5` as a statement"},
    {"#define LIMIT 5", "`const Name 5`"},
    // Python.
    {"if a == 1:\n    b = 1", "takes `then`"},
    {"for a in range(3):\n    b = 1", "`for i = 0 to 9`"},
    {"while True:\n    b = 1", "`do while"},
    {"if a then\nelif b: ; here\nendif", "`elseif`"},
    {"time.sleep(1)", "`threadsleep`"},
    {"print(a)", "console.Write"},
    {"a = b ** 2", "`WholePower`"},
    {"a = 1 # the fan", "comment starts with `;`"},
    {"# The fan.", "comment starts with `;`"},
    {"s = 'on'", "double quotes"},
    {"if a is b then\nendif", "`==`"},
    {"a = None", "write 0"},
    // Slips, where the grammar reads on into the next line.
    {"a =", "missing after `=`"},
    {"threadsleep\nWork()", "missing after `threadsleep`"},
    {"a = b\n= 2 ; here", "missing before `=`"},
    {"a = b\n[1] = 2 ; here", "missing before `[`"},
    {"a = b b", "missing after `b`"},
    {"int32", "missing after `int32`"},
    {"if a thne\nb = 1\nendif", "did you mean `then`"},
    {"int32 cuont\ncount = 1 a = count", "declares `cuont`, but the program uses `count`"},
    {"int32 count\ncount = 1\na = cuont ; here", "did you mean `count`"},
};

// These are whole programs.
static const Mistake outside_routines[] = {
    {"#define LIMIT 5\nint32 list[LIMIT]\nthread main(const) list[0] = LIMIT endthread",
     "`const Name 5`"},
    {"#include <Servo.h>\nthread main(const) endthread", "`dsc add`"},
    {"#ifndef A\nint32 n\n#endif\nthread main(const) endthread", "then `#else`"},
    {"#ifdef DSC\nint32 n\n#endfi ; here\nthread main(const) n = 1 endthread", "`#endif`?"},
    {"import time\nthread main(const) endthread", "`dsc add`"},
    {"const int Pin = 5;\nthread main(const) threadsleep Pin endthread", "`const Name 5`"},
    {"const int32 Pin = 5\nthread main(const) threadsleep Pin endthread", "`const Name 5`"},
    {"const Wait = 5\nthread main(const) threadsleep Wait endthread", "`const Name 5`"},
    {"digitalport Pause = 41\nthread main(const) Pause = on endthread", "has no `=`"},
    {"const Wait 5 // seconds\nthread main(const) threadsleep Wait endthread", "starts with `;`"},
    {"digitalport Fan 1 // the fan\nthread main(const) Fan = on endthread", "starts with `;`"},
    {"void setup() {\n  int32 n;\n  n = 1;\n}\nvoid loop() {\n}", "`thread main(const)`"},
    {"def Work():\n    int32 n\n    n = 1\nthread main(const) Work() endthread",
     "`function Name()`"},
    {"Sub Work()\nEnd Sub\nthread main(const) Work() endthread", "`function Name()`"},
    {"int32 Twice(int32 n)\nreturn n * 2\nendfunction\nthread main(const) Twice(1) endthread",
     "`function` is missing"},
    {"flint16 Limit = 180\nthread main(const) Limit += 1 endthread",
     "`flint8 HasDefaults`, and start `main` with `if HasDefaults == 0 then Limit = 180 "
     "HasDefaults = 1 endif`"},
    {"flint16 Limit = -5\nthread main(const) endthread", "then Limit = -5 HasDefaults"},
    {"flint16 Limit 180\nthread main(const) endthread", "then Limit = 180 HasDefaults"},
    {"digitalport Fan = 1\nthread main(const) Fan = on endthread", "has no `=`"},
    {"tcpip.port = 80\nthread main(const) endthread", "has no `=`"},
    {"uint8 n\nthread main(const) n = 1 endthread", "the types are"},
    {"thread main(const)\nrain = 1 rain = 2 ; here\nendthread", "`rain` is not declared"},
    {"digitalport Rly1 1\nthread main(const)\nRly9 = on ; here\nendthread",
     "`Rly9` is not declared"},
    {"eeint8 Hours[2] = {7, 9}\nthread main(const) endthread", "`eeint8 HasDefaults`"},
    {"eestring Room[8] = \"Hall\"\nthread main(const) endthread", "`eeint8 HasDefaults`"},
    {"function Sign(int32 n)\nif n return 1\nreturn 0\nendfunction\nthread main(const) threadsleep "
     "Sign(1) endthread",
     "`function int32 Sign(...)`"},
    {"#ifdef dS378\nint32 n\nthread main(const) endthread", "has no `#endif`"},
    {"int32 [4]\nthread main(const) list[0] = list[1] endthread", "`[` does not belong"},
    {"int32 Limti\nthread main(const)\nLimit = 1\nLimit += 1\nendthread", "declares `Limti`"},
    {"int32 n\nthread mian(const) ; here\nendthread", "did you mean `main`"},
};

static uint32_t line_at(const char *source, const char *place) {
    uint32_t line = 1;
    for (; source < place; source++)
        line += *source == '\n';
    return line;
}

static void expect_advice(const Mistake *mistake, const char *before, const char *after) {
    const char *const source = arena_format(test_arena(), "%s%s%s", before, mistake->code, after);
    const char *const mark = strstr(source, "; here");
    const Diagnostics *const diagnostics = &try_compiling(source, true)->diagnostics;
    Buffer said = {.arena = test_arena()};
    diagnostics_write_text(diagnostics, false, &said);
    bool is_right = diagnostics->errors == 1;
    EACH (const Diagnostic, entry, diagnostics->all)
        if (entry->severity == SEVERITY_ERROR)
            is_right = is_right &&
                       sources_line(&diagnostics->sources, entry->span.start) ==
                           line_at(source, mark ? mark : source + strlen(before)) &&
                       strstr(diagnostic_with_help(test_arena(), entry), mistake->advice);
    cr_expect(is_right, "%s\nshould say %s, but:\n%s", mistake->code, mistake->advice,
              buffer_text(&said));
}

Test(habits, in_a_routine) {
    for (size_t i = 0; i < COUNT_OF(in_routine); i++)
        expect_advice(&in_routine[i],
                      "int32 a int32 b string s[8]\ndigitalport Fan 1\nserialport Line 1 8 8\n"
                      "function Work() endfunction\nthread main(const)\n",
                      "\nb = 2\nendthread\n");
}

Test(habits, outside_routines) {
    for (size_t i = 0; i < COUNT_OF(outside_routines); i++)
        expect_advice(&outside_routines[i], "", "\n");
}

Test(habits, their_words_are_still_free_as_names) {
    compiled("int32 not int32 true int32 step int32 mod int32 end int32 word\n"
             "function delay(int32 ms) threadsleep ms endfunction\n"
             "thread main(const) for step = not to true next step = mod end = word delay(end)\n"
             "if end then else if mod then endif endif endthread\n");
}

Test(habits, a_declaration_that_keeps_its_name_hides_no_other_mistake) {
    const Compilation *const compilation =
        try_compiling("int32 n = 1\nthread main(const) n = other endthread\n", true);
    cr_assert_eq(compilation->diagnostics.errors, 2);
}
