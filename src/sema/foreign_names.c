// Gives the dScript form of the built-in names of C, Arduino, Basic and Python.
#include "sema/checker.h"

typedef struct {
    const char *names; // Each between spaces, in any letter case.
    const char *help, *replacement;
} Translation;

// A help ends with this, and loses that end if the project has the library.
#define ADDING(library) ": run `dsc add " library "`"
#define FROM_LIBRARY(function, library) "use `" function "` from a library" ADDING(library)
#define NOT "compare with zero, as in `if x == 0`, and turn a relay over with `Fan = 1 - Fan`"
#define LENGTH "the length of text is `s.Length`"
#define TO_NUMBER "read a number from text with `s.GetNumAscii(at)`, where `at` is a variable"

static const Translation values[] = {
    {" true high ", "write `on` or 1", "on"},
    {" false low ", "write `off` or 0", "off"},
    {" null none nil nothing ", "write 0 for no number, and \"\" for no text", NULL},
    {" not ", NOT, NULL},
    {" baud600 baud14400 baud28800 baud76800 baud230400 baud460800 ",
     "this speed has no name; its code for `BaudRate` is 20000000 / speed - 1", NULL},
};

static const Translation calls[] = {
    {" not ", NOT, NULL},
    {" delay sleep wait pause ", "wait with `threadsleep`, in milliseconds", "threadsleep"},
    {" delaymicroseconds usleep ", "the shortest wait is `threadsleep 1`, a millisecond", NULL},
    {" millis micros ", FROM_LIBRARY("UptimeMs()", "uptime"), NULL},
    {" pinmode ", "declare each line outside routines, as in `digitalport Fan 1`", NULL},
    {" digitalwrite ", "declare `digitalport Fan 1`, and write `Fan = on`", NULL},
    {" digitalread ", "declare `digitalport Button 41`, and test it with `if Button`", NULL},
    {" analogread ", "declare an `analogport` or `flexport`, and read it by its name", NULL},
    {" attachinterrupt ", "start a thread with an input as its trigger: `thread T(input 41)`",
     NULL},
    {" print println printf puts ", "dsc's own firmware prints with `console.Write(\"text\")`",
     NULL},
    {" sprintf snprintf strcat strcpy str cstr itoa format ",
     "assign text, and join text and numbers with `~`: `s = \"It is \" ~ {d2} n`", NULL},
    {" len strlen ", LENGTH, NULL},
    {" sizeof ubound ", "give the size a name with `const`, and use that", NULL},
    {" strcmp ", FROM_LIBRARY("TextCompare", "text"), NULL},
    {" instr strstr ", FROM_LIBRARY("TextFind", "text"), NULL},
    {" mid left right substr ", "take part of a string with `s.Mid(start, count)`, from 0", NULL},
    {" ucase toupper lcase tolower ", "write `s.ToUpper()` or `s.ToLower()`", NULL},
    {" val atoi atol int cint ", TO_NUMBER, NULL},
    {" chr ", "a byte by its code is `{c} 13`", NULL},
    {" asc ord ", "the code of a string's first byte is `s[0]`", NULL},
    {" hex ", "a number in hexadecimal is `{h} n`", NULL},
    {" random rand rnd randint ", "read `system.Random`, or " FROM_LIBRARY("RandomBetween", "math"),
     NULL},
    {" round floor ceil ", "dScript has only whole numbers, and `/` drops the fraction", NULL},
    {" bitread bitset bitclear bitwrite ",
     "test a bit with `x >> n & 1`, and set it with `x |= 1 << n`", NULL},
    {" map ", FROM_LIBRARY("MapRange", "math"), NULL},
    {" constrain ", FROM_LIBRARY("Clamp", "math"), NULL},
    {" pow ", FROM_LIBRARY("WholePower", "math"), NULL},
    {" sqrt sqr ", FROM_LIBRARY("FixedSqrt", "math"), NULL},
    {" sin cos tan ", FROM_LIBRARY("FixedSin`, `FixedCos` or `FixedTan", "math"), NULL},
    {" median ", FROM_LIBRARY("StatsMedian", "stats"), NULL},
    {" mean average avg ", FROM_LIBRARY("StatsMean", "stats"), NULL},
    {" sort sorted qsort ", FROM_LIBRARY("StatsSort", "stats"), NULL},
};

static const Translation objects[] = {
    {" serial serial1 ", "declare a port, as in `serialport Line 1 64 64`, and use `Line.Write`",
     NULL},
    {" eeprom ", "a variable that is declared as `eeint32` or `flint32` saves itself", NULL},
    {" time ", "wait with `threadsleep`, and read the time of day from a `UTCport`", NULL},
    {" math ", "call a library's functions by their names alone" ADDING("math"), NULL},
};

static const Translation string_members[] = {
    {" getascii ", "did you mean `GetNumAscii`?", "GetNumAscii"},
    {" getbinary ", "did you mean `GetNumBinary`?", "GetNumBinary"},
    {" len count ", LENGTH, "Length"},
    {" toint ", TO_NUMBER, NULL},
    {" substring substr left right ", "write `s.Mid(start, count)`", NULL},
    {" upper touppercase ", "write `ToUpper`", "ToUpper"},
    {" lower tolowercase ", "write `ToLower`", "ToLower"},
    {" charat ", "a byte of a string is `s[index]`", NULL},
    {" concat append ", "append with `s = s ~ more`", NULL},
    {" indexof find contains ", FROM_LIBRARY("TextFind", "text"), NULL},
    {" trim strip ", FROM_LIBRARY("TextTrim", "text"), NULL},
    {" replace ", FROM_LIBRARY("TextReplace", "text"), NULL},
    {" split ", FROM_LIBRARY("TextCopyField", "text"), NULL},
    {" startswith ", FROM_LIBRARY("TextStartsWith", "text"), NULL},
    {" endswith ", FROM_LIBRARY("TextEndsWith", "text"), NULL},
};

static const Translation serial_members[] = {
    {" begin ", "set the speed with `BaudRate = baud9600`", NULL},
    {" available in_waiting ", "write `BytesToRead`, with no parentheses", NULL},
    {" print println ", "send a string with `Write(s, 0, s.Length)`", NULL},
};

static const Translation array_members[] = {
    {" length len count ", "the number of elements is `Size`", "Size"},
};

static bool is_among(const char *names, const Name *name) {
    for (const char *at = find_any_case(names, name->text); at;
         at = find_any_case(at + 1, name->text))
        if (at[-1] == ' ' && at[name->length] == ' ')
            return true;
    return false;
}

static const char *help_for_project(const Checker *checker, const char *help) {
    EACH (const ListedLibrary, listed, checker->model->libraries) {
        const char *const stem = path_stem(checker->arena, listed->library->name);
        const char *const advice = strstr(help, arena_format(checker->arena, ADDING("%s"), stem));
        if (advice)
            return arena_copy(checker->arena, help, (size_t)(advice - help));
    }
    return help;
}

static bool translate(const Checker *checker, const Translation *table, size_t count,
                      const Name *name, Diagnostic *error) {
    for (const Translation *entry = table; entry < table + count; entry++) {
        if (is_among(entry->names, name)) {
            error->help = help_for_project(checker, entry->help);
            error->replacement = entry->replacement;
            return true;
        }
    }
    return false;
}

bool translate_name(Checker *checker, Diagnostic *error, const Expr *name) {
    switch (character_after(checker, name->span)) {
    case '(': return translate(checker, calls, COUNT_OF(calls), name->name, error);
    case '.': return translate(checker, objects, COUNT_OF(objects), name->name, error);
    default: return translate(checker, values, COUNT_OF(values), name->name, error);
    }
}

bool translate_member(const Checker *checker, Diagnostic *error, const Expr *member, Owner owner) {
    if (owner == OWNER_SERIAL)
        return translate(checker, serial_members, COUNT_OF(serial_members), member->name, error);
    if (owner == OWNER_ARRAY)
        return translate(checker, array_members, COUNT_OF(array_members), member->name, error);
    return owner == OWNER_STRING &&
           translate(checker, string_members, COUNT_OF(string_members), member->name, error);
}
