// Checks the declarations of ports, and of the other objects that have a keyword of their own.
#include "dsc/characters.h"
#include "sema/checker.h"

enum { LAST_ZONE_HOUR = 23, LAST_ZONE_MINUTE = 59 };

typedef struct {
    const char *usage;
    size_t least, most; // Values, counting any name.
    Owner owner;
} ObjectInfo;

static const ObjectInfo objects[] = {
    [OBJECT_DIGITALPORT] = {"digitalport Name number", 2, 2, OWNER_NONE},
    [OBJECT_ANALOGPORT] = {"analogport Name number", 2, 2, OWNER_NONE},
    [OBJECT_FLEXPORT] = {"flexport Name number mode", 2, 3, OWNER_NONE},
    [OBJECT_SERIALPORT] = {"serialport Name number receiveSize transmitSize", 4, 4, OWNER_SERIAL},
    [OBJECT_CLIENTPORT] = {"clientport Name host port timeout", 4, 4, OWNER_CLIENT},
    [OBJECT_UTCPORT] = {"UTCport Name zone daylightSaving", 3, 3, OWNER_CLOCK},
    [OBJECT_EMAILPORT] = {"emailport Name recipient", 2, 2, OWNER_MAIL},
    [OBJECT_EASYMAIL] = {"easymail Name recipient, sender", 2, 3, OWNER_MAIL},
    [OBJECT_SETCOUNTERS] = {"setcounters c1 c2 c3 c4 c5 c6 c7 c8", 8, 8, OWNER_NONE},
    [OBJECT_SETPINGTIMERS] = {"setpingtimers p1 p2 p3 p4", 4, 4, OWNER_NONE},
    [OBJECT_SETKOUTPUTS] = {"setkoutputs variable", 1, 1, OWNER_NONE},
    [OBJECT_SETDSXINPUTS] = {"setdsxinputs array", 1, 1, OWNER_NONE},
};

void declare_object(Checker *checker, Declaration *declaration) {
    if (declaration->object >= OBJECT_SETCOUNTERS)
        return;
    const Owner owner = objects[declaration->object].owner;
    declare(checker, declaration, owner ? SYMBOL_OBJECT : SYMBOL_PORT)->owner = owner;
}

static const char *other_port_help(const Board *board, ObjectKind object, int32_t port) {
    if (object == OBJECT_ANALOGPORT && board->flex_modes && port >= 1 && port <= board->lines)
        return "this board's lines are declared with `flexport`";
    if (object == OBJECT_FLEXPORT && !board->flex_modes)
        return "declare its lines with `digitalport` or `analogport`";
    return "choose the board with --board or in dsc.json, or guard the declaration with `#ifdef`";
}

static void report_missing_port(Checker *checker, const Declaration *declaration,
                                const Expr *number) {
    static const char *const kinds[] = {"digital port", "analogue port", "flexport", "serial port"};
    const Board *const board = checker->model->board;
    REPORT(checker, BOARD, number->span, "%s has no %s %d", board->name, kinds[declaration->object],
           number->value)
        ->help = other_port_help(board, declaration->object, number->value);
}

static void check_flex_mode(Checker *checker, Expr *mode, int32_t line) {
    const Board *const board = checker->model->board;
    const BoundValue *const bound =
        bind_value(checker, (BindingKey)(KEY_FLEX_MODES + line - 1), mode, WANT_NUMBER);
    if (!bound)
        return;
    require_saved(checker, bound, mode, "a flexport's mode");
    if (!bound->variable &&
        ((uint32_t)bound->number >= 8 || !(board->flex_modes >> bound->number & 1)))
        REPORT(checker, BOARD, mode->span, "the flexports of %s have no mode `%s`", board->name,
               source_of(checker, mode));
}

static bool check_flexport(Checker *checker, Symbol *port, const Expr *number) {
    const Board *const board = checker->model->board;
    const int32_t n = number->value;
    if (!board->flex_modes || n < 1 || n > 2 * FLEX_LINES || (n - 1) % FLEX_LINES >= board->lines)
        return false;
    port->value = PORT_FLEX + n;
    port->is_read_only = n > FLEX_LINES;
    if (port->is_read_only && number->next)
        REPORT(checker, ARGUMENTS, number->next->span,
               "flexport %d is the status of a line, and has no mode", n);
    else if (number->next)
        check_flex_mode(checker, number->next, n);
    else if (!port->is_read_only)
        REPORT(checker, ARGUMENTS, number->span,
               "this flexport needs a mode, such as `digitalpullup`");
    return true;
}

// Only the manual of the dS2824 is known to say which ports its board lacks.
static void check_connector(Checker *checker, const Expr *number) {
    if (number->value == 2 && checker->model->board == board_named("dS2824"))
        REPORT(checker, ABSENT_PORT, number->span, "dS2824 has no connector for serial port 2")
            ->help = "its TTL header is port 1, and its RS485 terminals are port 3";
}

static bool check_serial_port(Checker *checker, Symbol *port, const Expr *number) {
    if (number->value < 1 || number->value > SERIAL_PORTS)
        return false;
    check_connector(checker, number);
    port->value = number->value - 1;
    BindingKey key = (BindingKey)(KEY_SERIAL_FIFOS + 2 * port->value);
    if (!claim_key(checker, key, number->span, "this serial port"))
        return true;
    for (Expr *size = number->next; size; size = size->next, key++) {
        if (!check_constant(checker, size, "the size of a FIFO"))
            continue;
        if (size->value < 1 || size->value > STRING_LIMIT)
            REPORT(checker, DECLARATION, size->span, "a FIFO holds 1 to %d bytes", STRING_LIMIT);
        else
            checker->model->fifo_size += (uint32_t)size->value;
        add_binding(checker, (BoundValue){.key = key, .number = size->value});
    }
    return true;
}

static void check_port(Checker *checker, const Declaration *declaration, Expr *number) {
    const Board *const board = checker->model->board;
    Symbol *const port = declaration->symbol;
    if (!check_constant(checker, number, "a port's number"))
        return;
    const int32_t n = port->value = number->value;
    bool exists = false;
    switch (declaration->object) {
    case OBJECT_DIGITALPORT: exists = board_has_digital_port(board, n); break;
    case OBJECT_FLEXPORT: exists = check_flexport(checker, port, number); break;
    case OBJECT_SERIALPORT: exists = check_serial_port(checker, port, number); break;
    default:
        port->is_analog = port->is_read_only = true;
        exists =
            (n >= 1 && n <= board->analog_inputs) || (n >= ANALOG_TEMPERATURE && n <= PORT_LAST);
    }
    if (!exists)
        report_missing_port(checker, declaration, number);
}

static void check_range(Checker *checker, const BoundValue *bound, const Expr *value, int32_t least,
                        int32_t most, const char *what) {
    if (bound && !bound->variable && !bound->literal &&
        (bound->number < least || bound->number > most))
        REPORT(checker, DECLARATION, value->span, "%s is from %d to %d, not %d", what, least, most,
               bound->number);
}

static void check_client(Checker *checker, Expr *host) {
    bind_value(checker, KEY_OBJECT, host, WANT_TEXT);
    check_range(checker, bind_value(checker, KEY_OBJECT, host->next, WANT_NUMBER), host->next, 0,
                UINT16_MAX, "a TCP port");
    bind_value(checker, KEY_OBJECT, host->next->next, WANT_NUMBER);
}

static bool take_number_up_to(const char **text, unsigned most) {
    const char *const start = *text;
    unsigned number = 0;
    for (; is_digit(**text) && number <= most; ++*text)
        number = number * 10 + (unsigned)(**text - '0');
    return *text > start && number <= most;
}

static bool is_zone(const char *text) {
    text += strspn(text, " ");
    text += is_one_of(*text, "+-");
    if (!take_number_up_to(&text, LAST_ZONE_HOUR))
        return false;
    if (*text == ':') {
        text++;
        if (!take_number_up_to(&text, LAST_ZONE_MINUTE))
            return false;
    }
    return !text[strspn(text, " ")];
}

static void check_clock(Checker *checker, Expr *zone) {
    const BoundValue *const bound = bind_value(checker, KEY_OBJECT, zone, WANT_NUMBER_OR_TEXT);
    check_range(checker, bound, zone, -LAST_ZONE_HOUR, LAST_ZONE_HOUR, "a time zone");
    if (bound && bound->literal && bound->literal->length && !is_zone(bound->literal->text))
        REPORT(checker, TIME_ZONE, zone->span, "\"%s\" is not a time zone", bound->literal->text)
            ->help = "write the hours ahead of UTC in winter, such as 1, -8 or 5:30";
    bind_value(checker, KEY_OBJECT, zone->next, WANT_NUMBER);
}

static void check_mail(Checker *checker, bool is_easymail, Expr *recipient) {
    add_binding(checker, (BoundValue){.number = is_easymail});
    bind_value(checker, KEY_OBJECT, recipient, WANT_TEXT);
    if (recipient->next)
        bind_value(checker, KEY_OBJECT, recipient->next, WANT_TEXT);
    else
        add_binding(checker, (BoundValue){0});
}

static void check_equation_inputs(Checker *checker, const Declaration *declaration) {
    static const BindingKey keys[] = {KEY_COUNTERS, KEY_PING_TIMERS, KEY_K_OUTPUTS, KEY_DSX_INPUTS};
    BindingKey key = keys[declaration->object - OBJECT_SETCOUNTERS];
    if (!claim_key(checker, key, declaration->span, "this binding"))
        return;
    for (Expr *value = declaration->values; value; value = value->next, key++)
        bind_value(checker, key, value,
                   key == KEY_DSX_INPUTS ? WANT_INT16_ARRAY : WANT_NUMBER_VARIABLE);
}

void check_object(Checker *checker, const Declaration *declaration) {
    const ObjectInfo *const info = &objects[declaration->object];
    const size_t count = list_length(declaration->values);
    Expr *const first = declaration->values->next;
    if (count > info->most && report_slash_comment(checker, declaration->values))
        return;
    if (count < info->least || count > info->most) {
        REPORT(checker, ARGUMENTS, declaration->span, "this declaration has too %s values",
               count < info->least ? "few" : "many")
            ->help = arena_format(checker->arena, "write `%s`, on one line", info->usage);
    } else if (declaration->object <= OBJECT_SERIALPORT) {
        check_port(checker, declaration, first);
    } else if (declaration->object >= OBJECT_SETCOUNTERS) {
        check_equation_inputs(checker, declaration);
    } else {
        declaration->symbol->value = (int32_t)checker->model->bindings.count;
        if (info->owner == OWNER_CLIENT)
            check_client(checker, first);
        else if (info->owner == OWNER_CLOCK)
            check_clock(checker, first);
        else
            check_mail(checker, declaration->object == OBJECT_EASYMAIL, first);
    }
}
