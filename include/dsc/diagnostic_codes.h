// Every kind of diagnostic. Codes are stable: scripts, flags and `; dsc: allow` comments name them.
#ifndef DSC_DIAGNOSTIC_CODES_H
#define DSC_DIAGNOSTIC_CODES_H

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
      "or something in the folder cannot be packed.") \
    X(PROJECT_KEY, WARNING, "project-key", \
      "dsc.json holds a key that this version of dsc does not know, which therefore has no effect.") \
    X(CURLY_QUOTES, WARNING, "curly-quotes", \
      "Word processors turn \" into curly quotes. dsc reads them as plain ones.") \
    X(IF_LAYOUT, WARNING, "if-layout", \
      "An `if` without `then` ends its line, so indentation decides how much it governs: a block " \
      "if `endif`, `else` or `elseif` lines up under it, otherwise one statement.") \
    X(SLIP, WARNING, "slip", \
      "The vendor's IDE lets a surplus `endif`, `then` after `do while`, and the wrong end of a " \
      "routine pass, so dsc does too. They often mark a block that ends sooner than was meant.") \
    X(PORTABILITY, WARNING, "portability", \
      "dsc accepts this, but the vendor's IDE or firmware is not known to. The warning is silent " \
      "inside `#ifdef DSC`.") \
    X(ZERO_DIVISOR, WARNING, "zero-divisor", \
      "Dividing by zero gives 0, and so does the remainder.") \
    X(INDEX_RANGE, WARNING, "index-range", \
      "Indexes run from 0 to one less than the size. Outside that, a read gives 0 and a write " \
      "does nothing.") \
    X(WEB_NAME, WARNING, "web-name", \
      "A page names something that is no variable or port of the program. The text is left alone.") \
    X(WEB_LINK, WARNING, "web-link", \
      "A page links to a file that the website does not hold.") \
    X(WEB_CALLBACK, WARNING, "web-callback", \
      "`startAJAX` calls `ajaxUpdate` with each new set of values, and neither the page nor a " \
      "script that it loads defines one.") \
    X(WEB_SECRET, WARNING, "web-secret", \
      "A password or key can be read by anyone who can open the site. Show it only on a page " \
      "whose name starts with `_config`, which needs the USB cable.")
// clang-format on

#endif
