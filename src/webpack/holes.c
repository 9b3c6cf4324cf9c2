// Chooses how the server is to escape each `~Name~`, and warns where that cannot be known.
#include "webpack/packer.h"

typedef struct {
    uint8_t contexts[WEB_NESTING_LIMIT]; // From the innermost out.
    size_t count;
} Escaping;

// The characters that a context can write and that are special in some enclosing language (a Wrap).
static const char *written_by(WebContext context) {
    switch (context) {
    case CONTEXT_TEXT:
    case CONTEXT_XML: return "&#%$ \\()";
    case CONTEXT_BARE: return "&#%$ \\()\"";
    case CONTEXT_WHOLE_UNQUOTED: return "&#\"";
    case CONTEXT_LINK: return "&#%$'()";
    case CONTEXT_HOST:
    case CONTEXT_PATH:
    case CONTEXT_QUERY: return "%";
    case CONTEXT_CODE: return "\"\\";
    case CONTEXT_HANDLER_CODE: return "&#\\";
    case CONTEXT_STRING: return " \\";
    case CONTEXT_PATTERN: return "\\";
    case CONTEXT_STYLE:
    case CONTEXT_STYLE_VALUE: return "#% \\()";
    default: return "&#";
    }
}

static const struct {
    WebContext context;
    const char *own_characters; // NULL if it is always needed, since it adds quotes.
} wraps[] = {
    [WRAP_QUOTED] = {CONTEXT_UNQUOTED, "&\"'"},
    [WRAP_UNQUOTED] = {CONTEXT_UNQUOTED, "&\"' "},
    [WRAP_WHOLE] = {CONTEXT_WHOLE_UNQUOTED, NULL},
    [WRAP_STRING] = {CONTEXT_PATTERN, "\"'\\$"},
    [WRAP_CODE] = {CONTEXT_CODE, NULL},
    [WRAP_ADDRESS] = {CONTEXT_QUERY, "%#"},
    [WRAP_STYLE] = {CONTEXT_STYLE, "\"'\\() "},
};

// Adds the escaping for one enclosing language, unless it would change nothing. Two common pairs
// have a context of their own.
static void add_wrap(Escaping *escaping, Wrap wrap) {
    uint8_t *const last = &escaping->contexts[escaping->count - 1];
    const char *const own = wraps[wrap].own_characters;
    if (escaping->count == 1 && *last == CONTEXT_TEXT && wrap == WRAP_STRING)
        *last = CONTEXT_MARKUP_STRING;
    else if (escaping->count == 1 && *last == CONTEXT_CODE && wrap <= WRAP_UNQUOTED)
        *last = CONTEXT_HANDLER_CODE;
    else if (!own || strpbrk(written_by((WebContext)*last), own))
        escaping->contexts[escaping->count++] = (uint8_t)wraps[wrap].context;
}

static Escaping escaping_of_text(Place place) {
    Escaping escaping = {{place.context}, 1};
    if (place.doubt >= DOUBT_SCRIPT)
        escaping = (Escaping){{CONTEXT_QUERY, CONTEXT_PATTERN}, 2};
    else if (place.doubt >= DOUBT_NAME)
        escaping.contexts[0] = CONTEXT_INERT;
    for (unsigned rest = place.wraps; rest; rest >>= WRAP_BITS)
        add_wrap(&escaping, (Wrap)(rest & WRAP_MASK));
    return escaping;
}

// A number needs no escaping, except for the space before its minus sign in code.
static WebContext context_of_number(Place place) {
    if (!place.is_code)
        return CONTEXT_TEXT;
    for (unsigned rest = place.wraps; rest; rest >>= WRAP_BITS)
        if ((rest & WRAP_MASK) <= WRAP_WHOLE)
            return CONTEXT_HANDLER_CODE;
    return CONTEXT_CODE;
}

static void report_doubt(const Packer *packer, SiteFile *file, const Mention *hole, Doubt doubt) {
    static const struct {
        const char *reason, *help;
    } doubts[] = {
        [DOUBT_VERBATIM] = {"the browser does not undo escapes here",
                            "put it in ordinary text, or in an ordinary string"},
        [DOUBT_DESTINATION] = {"dsc cannot tell whether this text becomes markup or an address",
                               "assign it straight to `textContent` or `innerHTML`"},
        [DOUBT_JOINED] = {"it runs into what stands next to it",
                          "set it apart with a space, quotes or a slash"},
        [DOUBT_SOURCE] = {"it would choose what the browser runs",
                          "write the start of the address in the page"},
        [DOUBT_NAME] = {"it would be the name of a tag or an attribute",
                        "write the name in the page, or `&lt;` for a plain `<`"},
        [DOUBT_ESCAPE] = {"it follows the start of an escape",
                          "escape the `&`, `%` or `\\` before it"},
        [DOUBT_SCRIPT] = {"dsc cannot tell whether this part of the script is code or text",
                          "start a new line after the `/`, or take away the `\\` before it"},
        [DOUBT_DEPTH] = {"too many languages are nested here", "move the script into a function"},
    };
    diagnose(packer->diagnostics, DIAG_WEB_CONTEXT,
             span_in_file(packer, file, hole->start, hole->size),
             "the text of `%.*s` may come out garbled, because %s", (int)hole->size,
             (const char *)mention_text(file, hole).data, doubts[doubt].reason)
        ->help = doubts[doubt].help;
}

void fill_hole(Packer *packer, SiteFile *file, const Mention *hole, int32_t variable) {
    const Range range = {hole->start - 1, hole->start + hole->size + 1};
    Place place = file->scan.places[range.start];
    if (packer->variables.items[variable].record.type != VALUE_STRING) {
        replace_with_hole(file, range, variable, context_of_number(place));
        return;
    }
    // A value in code starts with a quote or a digit, and neither finishes an entity's name.
    if (place.doubt == DOUBT_ESCAPE && place.context == CONTEXT_CODE)
        place.doubt = DOUBT_NONE;
    if (place.doubt && !place.is_comment && file->path)
        report_doubt(packer, file, hole, (Doubt)place.doubt);
    const Escaping escaping = escaping_of_text(place);
    const WebContext context =
        escaping.count > 1 ? CONTEXT_NESTED : (WebContext)escaping.contexts[0];
    if (escaping.count > 1)
        variable =
            variable_with_argument(packer, variable, (Bytes){escaping.contexts, escaping.count});
    packer->needs_new_format |= context >= CONTEXT_TICKED;
    replace_with_hole(file, range, variable, context);
}
