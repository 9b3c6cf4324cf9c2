// Every kind of diagnostic. Codes are stable: scripts, flags and `; dsc: allow` comments name them.
#ifndef DSC_BASE_DIAGNOSTIC_CODES_H
#define DSC_BASE_DIAGNOSTIC_CODES_H

// clang-format off
// X(identifier, severity, code, explanation)
#define DSC_DIAGNOSTICS(X) \
    X(PROJECT, ERROR, "project", \
      "A file of the project is missing, unreadable or not in the form that dsc expects.") \
    X(TOKEN, ERROR, "bad-token", \
      "The text holds a character, number, string or format that dScript does not have.") \
    X(DIRECTIVE, ERROR, "bad-directive", \
      "The directives are `#ifdef A || B`, `#else` and `#endif`. Each has a line to itself, and " \
      "each `#ifdef` ends in the file where it starts.") \
    X(SYNTAX, ERROR, "syntax", \
      "The words here form no statement or declaration. The rest of that routine is not checked.") \
    X(UNCLOSED, ERROR, "unclosed", \
      "A block or bracket opens here and never closes.") \
    X(OLD_SYNTAX, ERROR, "old-syntax", \
      "Version 4 of dScript removed labels, `goto`, `gosub` and code outside routines. Put code " \
      "in threads and functions, and steer it with `if`, `select`, `for` and `do`.") \
    X(UNDECLARED, ERROR, "undeclared", \
      "Nothing has this name. Your own names are case-sensitive, and a local or a constant " \
      "exists only from its declaration on.") \
    X(REDECLARED, ERROR, "redeclared", \
      "All files of a project share one set of names, and each setting is given once.") \
    X(TYPE, ERROR, "type", \
      "A number, string, array or routine stands where a different kind of thing is needed.") \
    X(ARGUMENTS, ERROR, "arguments", \
      "A call, index or declaration has too many or too few values.") \
    X(READ_ONLY, ERROR, "read-only", \
      "Constants, analogue ports, status ports and most built-in values cannot be assigned to.") \
    X(NOT_CONSTANT, ERROR, "not-constant", \
      "Sizes, port numbers, periods and `const` values are worked out by the compiler, from " \
      "numbers and earlier constants alone.") \
    X(DECLARATION, ERROR, "bad-declaration", \
      "A value in this declaration is outside what the declaration accepts.") \
    X(BOARD, ERROR, "wrong-board", \
      "The board that this build is for lacks the port or mode. Choose the board with --board " \
      "or in dsc.json, or guard the declaration with `#ifdef`.") \
    X(MAIN, ERROR, "main", \
      "Every program has one `thread main(const)`, where it starts.") \
    X(LIMIT, ERROR, "limit", \
      "The program needs more memory than the board has, or passes one of dsc's limits.") \
    X(WEB_FOLDER, WARNING, "web-folder", \
      "The project's `web` path leads nowhere, usually because it was saved on another computer, " \
      "or something in the folder cannot be packed, or has had `.txt` added to its name.") \
    X(PROJECT_KEY, WARNING, "project-key", \
      "dsc.json holds a key that this version of dsc does not know, or the .dsj a misspelt one. " \
      "It has no effect.") \
    X(ENCODING, WARNING, "encoding", \
      "The file is not UTF-8, so dsc had to guess what some of its letters are. Name its " \
      "`encoding` in dsc.json, or save it as UTF-8.") \
    X(CURLY_QUOTES, WARNING, "curly-quotes", \
      "Word processors turn \" into curly quotes. dsc reads them as plain ones.") \
    X(IF_LAYOUT, WARNING, "if-layout", \
      "If an `if` without `then` ends its line, indentation decides how much it governs: a block " \
      "if `endif`, `else` or `elseif` lines up under it, otherwise one statement. One with a " \
      "statement on its own line governs only that, and not the rest of the line.") \
    X(SLIP, WARNING, "slip", \
      "The vendor's IDE lets a surplus `endif`, `then` after `do while`, and the wrong end of a " \
      "routine pass, so dsc does too. They often mark a block that ends sooner than was meant.") \
    X(SKIPPED_DIRECTIVE, WARNING, "skipped-directive", \
      "dScript has no `#elif`. In text that an `#ifdef` leaves out, it or a misspelt `#else` is " \
      "left out too, and so is the branch that it was meant to start.") \
    X(PORTABILITY, WARNING, "portability", \
      "dsc accepts this, but the vendor's IDE or firmware is not known to. The warning is silent " \
      "inside `#ifdef DSC`.") \
    X(ZERO_DIVISOR, WARNING, "zero-divisor", \
      "Dividing by zero gives 0, and so does the remainder.") \
    X(INDEX_RANGE, WARNING, "index-range", \
      "Indexes run from 0 to one less than the size. Outside that, a read gives 0 and a write " \
      "does nothing.") \
    X(CLOCK_RANGE, WARNING, "clock-range", \
      "A clock counts months from 0 to 11, weekdays from 0 to 6 and years from 0 to 99, so it " \
      "never gives this value.") \
    X(TIME_ZONE, WARNING, "time-zone", \
      "A zone is hours from -23 to 23, with minutes after a colon if it has any, as in `5:30`. " \
      "A clock that is given anything else shows the wrong time.") \
    X(BAUD_RATE, WARNING, "baud-rate", \
      "`BaudRate` takes a code such as `baud9600`. The number 9600 is the code of another speed.") \
    X(BACKSLASH, WARNING, "backslash", \
      "Text has no escapes, so `\\n` is a backslash and an n. Join a line end on with `~ {c} 10`.") \
    X(COMMENTED_CODE, WARNING, "commented-code", \
      "`;` starts a comment, so a statement after it never runs. Spaces alone separate statements.") \
    X(ABSENT_PORT, WARNING, "absent-port", \
      "The board has no connector for this serial port, so nothing can be wired to it, or a test " \
      "names one that the program does not declare.") \
    X(PRECEDENCE, WARNING, "precedence", \
      "dScript has no operator precedence: it works from left to right, so `a + b * c` is `(a +" \
      " b) * c`, and `a or b and c` is `(a or b) and c`. Parentheses say which is meant.") \
    X(FIXED_CONDITION, WARNING, "fixed-condition", \
      "The condition is always true or always false. `Mode == 1 or 2` should be `Mode == 1 or " \
      "Mode == 2`, and `Mode != 1 or Mode != 2` should have `and`.") \
    X(EMPTY_CASE, WARNING, "empty-case", \
      "A case ends where the next begins, so an empty one does not share the next one's " \
      "statements as it would in C. A comment in it says that it is meant to be empty.") \
    X(HIDDEN_CONSTANT, WARNING, "hidden-constant", \
      "A constant of yours hides the built-in one of that name, so after `const Off 3`, `Motor " \
      "= Off` switches the motor on.") \
    X(HIDDEN_PORT, WARNING, "hidden-port", \
      "A local variable has the name of a port, so in its routine that name switches nothing.") \
    X(NOT_AN_INPUT, WARNING, "not-an-input", \
      "Ports 1 to 32 are relays, and inputs start at 41. So on a board without flexports the " \
      "trigger `input 1` follows relay 1, and `test.Input` takes that relay's name for input 1.") \
    X(SHARED_COUNTER, WARNING, "shared-counter", \
      "Threads can switch at the end of every pass of a loop. If two of them count in the same " \
      "global, each spoils the other's count. Count in a local.") \
    X(UNSTARTED_THREAD, WARNING, "unstarted-thread", \
      "Whatever its trigger, a thread other than `main` does nothing until `threadstart` names " \
      "it.") \
    X(UNCLEARED_TRIGGER, WARNING, "uncleared-trigger", \
      "A thread with a variable as its trigger runs again and again for as long as the variable" \
      " is not zero, so it usually sets the variable to zero itself.") \
    X(UNINITIALISED, WARNING, "uninitialised", \
      "dsc starts a function's locals at zero, but on the vendor's firmware they hold whatever " \
      "was on the stack. Assign to a local before reading it.") \
    X(UNREACHABLE, WARNING, "unreachable", \
      "Nothing runs after `return`, `threadsuspend` or a loop that has no condition.") \
    X(DUPLICATE_CASE, WARNING, "duplicate-case", \
      "Only the first case that matches is run, so a second with the same value never is.") \
    X(MISSING_RETURN, WARNING, "missing-return", \
      "A function with a result type can end without a value. dsc then gives 0.") \
    X(UNUSED_LOCAL, WARNING, "unused-local", \
      "This local is declared and never named again.") \
    X(UNUSED_FUNCTION, WARNING, "unused-function", \
      "Nothing calls this function. A library can allow that with `; dsc: allow-file " \
      "unused-function` among its first comments.") \
    X(TRUNCATION, WARNING, "truncation", \
      "Text is cut to the size of its string, and a number to the bits of its type. The types " \
      "are signed, so an `int8` given 200 reads back as -56; hexadecimal is taken to mean bits. " \
      "A number that becomes text loses its leading zeros.") \
    X(WEAR, WARNING, "wear", \
      "EEPROM and flash bear only so many writes, and flash is saved only once it has been left" \
      " alone for 5 s. Keep a value that changes often in RAM, and copy it now and then.") \
    X(WEB_NAME, WARNING, "web-name", \
      "A page names something that is no variable or port of the program. The text is left alone.") \
    X(WEB_LINK, WARNING, "web-link", \
      "A page links to a file that the website does not hold.") \
    X(WEB_HOST, WARNING, "web-host", \
      "A name after `dscript.cgi?` is always taken for this program's: it becomes writable here, " \
      "and is replaced by this program's number for it, which another board may not share.") \
    X(WEB_CALLBACK, WARNING, "web-callback", \
      "`startAJAX` fetches the values that `getValue` gives, and calls `ajaxUpdate` with each " \
      "new set. The page and the scripts that it loads lack one of the two.") \
    X(WEB_CONTEXT, WARNING, "web-context", \
      "dsc cannot be sure how the browser will read this `~Name~`, so it escapes the text " \
      "strictly. Anything but letters and digits may then show as codes.") \
    X(WEB_UNKNOWN_NAME, WARNING, "web-unknown-name", \
      "Only the variables that a site spells out can be written. List any that a script names " \
      "as it runs under \"expose\" in dsc.json.") \
    X(WEB_LOCK, WARNING, "web-lock", \
      "What only `_config` pages name needs the USB cable. A file that no page links to, such as " \
      "an old copy, names this variable too and so opens it to everyone.") \
    X(WEB_FORM, WARNING, "web-form", \
      "A form that goes to dscript.cgi has a part that will not be saved or shown as it seems.") \
    X(WEB_SECRET, WARNING, "web-secret", \
      "A password or key can be read by anyone who can open the site. Show it only on a page " \
      "whose name starts with `_config`, which needs the USB cable.")
// clang-format on

#endif
