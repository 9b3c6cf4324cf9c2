// Follows where a script's strings go: into markup, an address, or more script.
//
// The strings that an expression joins make a chain, with a stand-in for each operand that is not
// known. A sink is what receives the chain, such as `innerHTML` or `fetch`. When the expression
// ends, the chain is scanned as the language that its sink reads.
#include "dsc/characters.h"
#include "webpack/script_tokens.h"

enum { KEPT_COMMANDS = 16, LONGEST_KEPT_COMMAND = 1024 };

typedef enum {
    SINK_NONE,
    SINK_MARKUP,
    SINK_DOCUMENT, // Markup that goes on from one call to the next.
    SINK_LINK,
    SINK_FETCH,
    SINK_CODE
} Sink;

typedef struct {
    size_t start; // Of its text, in the script's stack of chains.
    Sink sink;
    Range target;     // The name that it is assigned to, if any.
    bool is_indirect; // It reaches the sink through a function or a list.
} Chain;

// An open bracket. One that only groups adds to the chain of the bracket around it.
typedef struct {
    Chain chain;
    size_t owner;
    Chain fresh; // What each new argument or statement in it starts as.
} Frame;

// A command that was put in a variable, to which later statements may add.
typedef struct {
    Range name;
    Excerpt text;
} KeptCommand;

typedef struct {
    const Scan *scan;
    Excerpt chains, document;
    VECTOR(Frame) frames;
    VECTOR(KeptCommand) commands;
    ScriptToken last, name, object; // The last token, the last name, and the name before that.
    size_t operand_start;
} Script;

static Frame *top_frame(const Script *script) {
    return &script->frames.items[script->frames.count - 1];
}

static Chain *current_chain(const Script *script) {
    return &script->frames.items[top_frame(script)->owner].chain;
}

static void copy_excerpt(Excerpt *to, const Excerpt *from, size_t start) {
    for (size_t at = start; at < from->text.size; at++)
        excerpt_add(to, from->text.data[at], from->origins.items[at]);
}

static void cut_excerpt(Excerpt *excerpt, size_t size) {
    excerpt->text.size = excerpt->origins.count = MIN(size, excerpt->text.size);
}

static KeptCommand *find_kept(const Script *script, Range name) {
    EACH (KeptCommand, command, script->commands)
        if (bytes_equal(range_text(script->scan, command->name), range_text(script->scan, name)))
            return command;
    return NULL;
}

// Returns whether the chain was kept.
static bool keep_command(Script *script, const Chain *chain, bool is_command) {
    KeptCommand *kept = find_kept(script, chain->target);
    const bool keeps = is_command && chain->target.start < chain->target.end && !chain->sink &&
                       script->chains.text.size - chain->start <= LONGEST_KEPT_COMMAND;
    if (keeps && !kept && script->commands.count < KEPT_COMMANDS) {
        PUSH(script->scan->arena, script->commands,
             (KeptCommand){chain->target, {.text.arena = script->scan->arena}});
        kept = &script->commands.items[script->commands.count - 1];
    }
    if (kept)
        cut_excerpt(&kept->text, 0);
    if (kept && keeps)
        copy_excerpt(&kept->text, &script->chains, chain->start);
    return kept && keeps;
}

static bool looks_like_markup(const Scan *text) {
    for (size_t at = 0; (at = find_any(text, at, "<") + 1) < text->text.size;)
        if (is_letter(text->text.data[at]) || text->text.data[at] == '/')
            return find_any(text, at, ">=") < text->text.size;
    return false;
}

static void scan_chain(Script *script, const Chain *chain) {
    Scan text = excerpt_scan(script->scan, &script->chains, chain->start);
    const Range all = all_of(&text);
    const bool is_address = chain->sink == SINK_LINK || chain->sink == SINK_FETCH;
    const bool is_markup = chain->sink == SINK_MARKUP || chain->sink == SINK_DOCUMENT ||
                           (!chain->sink && looks_like_markup(&text));
    const bool is_command = !is_markup && chain->sink != SINK_CODE && holds_command(&text, all);
    const bool is_kept = keep_command(script, chain, is_command);
    if (!is_command && (chain->is_indirect || (is_markup && !chain->sink)))
        mark_doubt(&text, all, DOUBT_DESTINATION);
    if (chain->sink == SINK_DOCUMENT && !chain->is_indirect)
        copy_excerpt(&script->document, &script->chains, chain->start);
    else if (is_markup)
        scan_markup(&text, all);
    else if (chain->sink == SINK_CODE)
        scan_script(&text, all);
    else if (is_command || (is_address && !chain->is_indirect))
        scan_address(&text, all, is_kept ? ADDRESS_UNFINISHED : ADDRESS_WHOLE);
    else if (is_address)
        mark(&text, all, CONTEXT_QUERY);
}

// Ends the innermost bracket's own chain, if it has one, and starts `next` there.
static void start_chain(Script *script, Chain next) {
    Frame *const frame = top_frame(script);
    if (frame->owner == script->frames.count - 1 && frame->chain.start < script->chains.text.size) {
        scan_chain(script, &frame->chain);
        cut_excerpt(&script->chains, frame->chain.start);
    }
    frame->owner = script->frames.count - 1;
    frame->chain = next;
    frame->chain.start = script->chains.text.size;
}

static bool is_member(const Script *script, const char *names) {
    return (script->name.is_member || script->name.kind == SCRIPT_TEXT) &&
           is_any_word(script->scan, script->name.range, names);
}

static Sink sink_of_assignment(const Script *script) {
    if (is_member(script, "innerhtml outerhtml srcdoc"))
        return SINK_MARKUP;
    const bool is_location =
        script->name.is_member
            ? is_any_word(script->scan, script->object.range, "window document top parent self")
            : !is_any_word(script->scan, script->object.range, "var let const");
    if (is_member(script, "href") ||
        (is_location && is_word(script->scan, script->name.range, "location")))
        return SINK_LINK;
    return is_member(script, "src") ? SINK_FETCH : SINK_NONE;
}

static Sink sink_of_call(const Script *script) {
    const Scan *const scan = script->scan;
    if (is_member(script, "write writeln"))
        return SINK_DOCUMENT;
    if (is_member(script, "insertadjacenthtml html createcontextualfragment sethtmlunsafe"))
        return SINK_MARKUP;
    if (is_any_word(scan, script->name.range, "eval settimeout setinterval") ||
        bytes_equal(range_text(scan, script->name.range), bytes_of("Function")))
        return SINK_CODE;
    if (is_any_word(scan, script->name.range, "fetch newajaxcommand"))
        return SINK_FETCH;
    return is_member(script, "assign replace open") &&
                   is_any_word(scan, script->object.range, "location window")
               ? SINK_LINK
               : SINK_NONE;
}

static void take_assignment(Script *script, bool appends) {
    const Chain *const outer = current_chain(script);
    const Sink own = sink_of_assignment(script);
    const KeptCommand *const kept = find_kept(script, script->name.range);
    const Chain next = {.sink = own ? own : outer->sink,
                        .target = script->name.range,
                        .is_indirect = !own && outer->is_indirect};
    cut_excerpt(&script->chains, MAX(script->operand_start, outer->start));
    start_chain(script, next);
    if (appends && kept && kept->text.text.size)
        copy_excerpt(&script->chains, &kept->text, 0);
    else if (appends)
        excerpt_add(&script->chains, UNKNOWN_TEXT, (Origin){.at = NO_ORIGIN});
}

// What the text inside a bracket that does not merely group starts as.
static Chain chain_in_bracket(const Script *script, uint8_t bracket) {
    const Sink outer = current_chain(script)->sink;
    const bool is_named_call = bracket == '(' && script->last.kind == SCRIPT_WORD;
    if (is_named_call && sink_of_call(script))
        return (Chain){.sink = sink_of_call(script)};
    const bool gives_other_text =
        is_named_call && is_any_word(script->scan, script->name.range,
                                     "encodeuricomponent getvalue getelementbyid queryselector "
                                     "number parseint parsefloat function");
    const bool is_index = bracket == '[' && script->last.ends_operand;
    if (bracket == '{' || is_index || gives_other_text || outer == SINK_CODE)
        return (Chain){0};
    return (Chain){.sink = outer, .is_indirect = outer != SINK_NONE};
}

static void open_bracket(Script *script, uint8_t bracket) {
    const bool groups = bracket == '$' || (bracket == '(' && !script->last.ends_operand);
    Frame frame = {.owner = groups ? top_frame(script)->owner : script->frames.count};
    if (!groups)
        frame.chain = chain_in_bracket(script, bracket);
    // Only the first argument is an address or a script.
    if (frame.chain.is_indirect || frame.chain.sink <= SINK_DOCUMENT)
        frame.fresh = frame.chain;
    frame.chain.start = script->chains.text.size;
    PUSH(script->scan->arena, script->frames, frame);
}

static void close_bracket(Script *script) {
    if (top_frame(script)->owner == script->frames.count - 1)
        start_chain(script, (Chain){0});
    script->frames.count -= script->frames.count > 1;
    script->operand_start = script->chains.text.size;
}

static void take_sign(Script *script, ScriptToken token) {
    const Scan *const scan = script->scan;
    const uint8_t first = scan->text.data[token.range.start];
    const bool has_own_chain = top_frame(script)->owner == script->frames.count - 1;
    if (is_one_of(first, "([{$"))
        open_bracket(script, first);
    else if (is_one_of(first, ")]}"))
        close_bracket(script);
    else if (is_sign(scan, token, "= +="))
        take_assignment(script, first == '+');
    else if (is_sign(scan, token, "=>"))
        start_chain(script,
                    top_frame(script)->fresh.is_indirect ? top_frame(script)->fresh : (Chain){0});
    else if (is_one_of(first, ";,"))
        start_chain(script, top_frame(script)->fresh);
    else if (is_sign(scan, token, "== != === !=="))
        cut_excerpt(&script->chains, MAX(script->operand_start, current_chain(script)->start));
    else if (has_own_chain && is_sign(scan, token, "? : && || ??"))
        start_chain(script, *current_chain(script));
}

static void take_word(Script *script, ScriptToken token) {
    const KeptCommand *const kept = find_kept(script, token.range);
    const bool varies = is_any_word(script->scan, token.range, "date random now gettime");
    if (!token.is_member)
        script->operand_start = script->chains.text.size;
    else if (!varies && !kept)
        return;
    cut_excerpt(&script->chains, MAX(script->operand_start, current_chain(script)->start));
    if (kept && kept->text.text.size)
        copy_excerpt(&script->chains, &kept->text, 0);
    else
        excerpt_add(&script->chains, varies ? TIME_OR_CHANCE : UNKNOWN_TEXT,
                    (Origin){.at = NO_ORIGIN});
}

static void take_text(Script *script, ScriptToken token) {
    const Scan *const scan = script->scan;
    const Bytes text = range_text(scan, token.range);
    script->operand_start = script->chains.text.size;
    if (is_sign(scan, script->last, "== != === !=="))
        return;
    // A function that is named before a template may read its text without undoing the escapes.
    if (script->last.kind == SCRIPT_WORD && scan_matches(scan, token.range.start - 1, "`"))
        mark_doubt(scan, token.range, DOUBT_VERBATIM);
    excerpt_add_decoded(&script->chains, scan, token.range,
                        token.kind == SCRIPT_HOLE ? WRAP_CODE : WRAP_STRING);
    if (text.size < WEB_PATH_LIMIT && bytes_find(text, '.') < text.size)
        note_mention(scan, token.range,
                     current_chain(script)->sink == SINK_FETCH ? MENTION_FETCH : MENTION_STRING);
}

static bool starts_statement(const Script *script, ScriptToken token) {
    const Scan *const scan = script->scan;
    if (token.kind == SCRIPT_KEYWORD)
        return !is_any_word(scan, token.range, "await in instanceof new of typeof void");
    return token.kind == SCRIPT_WORD && !token.is_member &&
           (is_sign(scan, script->last, "}") || (token.starts_line && script->last.ends_operand));
}

static void take_token(Script *script, ScriptToken token) {
    if (starts_statement(script, token))
        start_chain(script, top_frame(script)->fresh);
    if (token.kind == SCRIPT_SIGN)
        take_sign(script, token);
    else if (token.kind == SCRIPT_WORD)
        take_word(script, token);
    else if (token.kind == SCRIPT_TEXT || token.kind == SCRIPT_HOLE)
        take_text(script, token);
    if (token.kind != SCRIPT_SIGN) {
        script->object = script->name;
        script->name = token;
    }
    script->last = token;
}

void scan_script(const Scan *scan, Range range) {
    ScriptReader reader = {.scan = scan, .at = range.start, .end = range.end};
    Script script = {
        .scan = scan, .chains.text.arena = scan->arena, .document.text.arena = scan->arena};
    // A tilde that the reader takes for an operator must still be safe as a value.
    mark(scan, range, CONTEXT_PATTERN);
    PUSH(scan->arena, script.frames, (Frame){0});
    for (ScriptToken token; (token = read_script_token(&reader)).kind != SCRIPT_END;)
        take_token(&script, token);
    while (script.frames.count > 1)
        close_bracket(&script);
    close_bracket(&script);
    Scan document = excerpt_scan(scan, &script.document, 0);
    scan_markup(&document, all_of(&document));
}
