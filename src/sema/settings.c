// Checks settings such as `tcpip.port 80`, and records the values of settings and objects as
// bindings.
#include "dsc/characters.h"
#include "sema/checker.h"

enum { BINDING_LIMIT = 16000, PASSWORD_LIMIT = 200 };

typedef enum { ANY_TEXT, ADDRESS_TEXT, ANY_NUMBER, PORT_NUMBER } SettingType;

typedef struct {
    SettingType type;
    bool is_read_at_boot;
} SettingInfo;

static const SettingInfo settings[] = {
    [KEY_HOSTNAME] = {ANY_TEXT, true},       [KEY_IP] = {ADDRESS_TEXT, true},
    [KEY_MASK] = {ADDRESS_TEXT, true},       [KEY_GATEWAY] = {ADDRESS_TEXT, true},
    [KEY_DNS1] = {ADDRESS_TEXT, true},       [KEY_DNS2] = {ADDRESS_TEXT, true},
    [KEY_DHCP] = {ANY_NUMBER, true},         [KEY_TCP_PORT] = {PORT_NUMBER, true},
    [KEY_HTTP_PORT] = {PORT_NUMBER, true},   [KEY_HTTP_PASSWORD] = {ANY_TEXT, false},
    [KEY_HTTP_SETUP] = {ANY_NUMBER, false},  [KEY_MAIL_FROM] = {ANY_TEXT, false},
    [KEY_MAIL_SERVER] = {ANY_TEXT, false},   [KEY_MAIL_PORT] = {PORT_NUMBER, false},
    [KEY_MAIL_USERNAME] = {ANY_TEXT, false}, [KEY_MAIL_PASSWORD] = {ANY_TEXT, false},
    [KEY_AES] = {ANY_TEXT, false},
};

int32_t add_binding(Checker *checker, BoundValue value) {
    PUSH(checker->arena, checker->model->bindings, value);
    if (checker->model->bindings.count == BINDING_LIMIT + 1)
        REPORT(checker, LIMIT, checker->model->start,
               "the program's declarations hold more than %d values", BINDING_LIMIT);
    return (int32_t)checker->model->bindings.count - 1;
}

bool holds_secret(const Model *model, const Symbol *variable) {
    EACH (const BoundValue, bound, model->bindings)
        if (bound->variable == variable &&
            (bound->key == KEY_HTTP_PASSWORD || bound->key == KEY_MAIL_PASSWORD ||
             bound->key == KEY_AES))
            return true;
    return false;
}

bool claim_key(Checker *checker, BindingKey key, Span span, const char *what) {
    if (checker->key_is_bound[key])
        REPORT(checker, REDECLARED, span, "%s is already declared", what);
    const bool was_free = !checker->key_is_bound[key];
    checker->key_is_bound[key] = true;
    return was_free;
}

static bool is_wanted(const Expr *value, Wanted wanted) {
    const bool is_variable = value->kind == EXPR_VARIABLE && symbol_is_static(value->symbol);
    const bool is_text =
        value->type == TYPE_TEXT &&
        (is_variable || (value->kind == EXPR_STRING && value->name->length <= LITERAL_LIMIT));
    const bool is_number =
        value->type == TYPE_NUMBER && (is_variable || value->flags & IS_CONSTANT);
    switch (wanted) {
    case WANT_NUMBER: return is_number;
    case WANT_TEXT: return is_text;
    case WANT_NUMBER_OR_TEXT: return is_number || is_text;
    case WANT_NUMBER_VARIABLE: return is_number && is_variable;
    default: return value->type == TYPE_ARRAY && is_variable && value->symbol->type == VALUE_INT16;
    }
}

const BoundValue *bind_value(Checker *checker, BindingKey key, Expr *value, Wanted wanted) {
    static const char *const descriptions[] = {
        "a constant or a global number",
        "text of up to 255 bytes or a global string",
        "a constant, text or a global variable",
        "a global number",
        "a global int16 array",
    };
    if (check_expression(checker, value) == TYPE_ERROR)
        return NULL;
    if (!is_wanted(value, wanted)) {
        REPORT(checker, TYPE, value->span, "`%s` is not %s", source_of(checker, value),
               descriptions[wanted]);
        return NULL;
    }
    if (value->kind == EXPR_VARIABLE && value->symbol->declaration->span.start > value->span.start)
        REPORT(checker, PORTABILITY, value->span,
               "`%s` is declared further on, where the vendor's IDE may not find it",
               source_of(checker, value))
            ->help = "move its declaration above this line";
    const BoundValue bound = {key, value->value, value->kind == EXPR_STRING ? value->name : NULL,
                              value->kind == EXPR_VARIABLE ? value->symbol : NULL};
    const int32_t index = add_binding(checker, bound);
    return &checker->model->bindings.items[index];
}

void require_saved(Checker *checker, const BoundValue *bound, const Expr *value, const char *what) {
    if (!bound->variable || symbol_is_saved(bound->variable))
        return;
    REPORT(checker, DECLARATION, value->span,
           "%s is read before the program starts, so `%s` cannot be in RAM", what,
           bound->variable->name->text)
        ->help = bound->variable->type == VALUE_STRING ? "declare it as `eestring` or `flstring`"
                                                       : "declare it as `eeint32` or `flint32`";
}

static bool is_ip_address(const char *text) {
    for (int part = 0; part < 4; part++) {
        int value = 0;
        const char *const start = text;
        while (is_digit(*text) && text - start < 3)
            value = value * 10 + *text++ - '0';
        if (text == start || value > 255 || *text++ != (part < 3 ? '.' : '\0'))
            return false;
    }
    return true;
}

static void check_literal(Checker *checker, const BoundValue *bound, const Expr *value) {
    const SettingType type = settings[bound->key].type;
    const uint32_t length = bound->literal ? bound->literal->length : 0;
    if (type == ADDRESS_TEXT && length && !is_ip_address(bound->literal->text))
        REPORT(checker, DECLARATION, value->span, "\"%s\" is not an IP address",
               bound->literal->text)
            ->help = "an address is four numbers from 0 to 255, joined by dots";
    if (type == PORT_NUMBER && (bound->number < 0 || bound->number > UINT16_MAX))
        REPORT(checker, DECLARATION, value->span, "a TCP port is from 0 to 65535, not %d",
               bound->number);
    if (bound->key == KEY_HTTP_PASSWORD && length > PASSWORD_LIMIT)
        REPORT(checker, DECLARATION, value->span, "a password has at most %d characters",
               PASSWORD_LIMIT);
    if (bound->key == KEY_AES && length && length != 32)
        REPORT(checker, DECLARATION, value->span, "an AES key has 32 bytes, not %u", length);
}

static BindingKey find_setting(Checker *checker, const Declaration *declaration) {
    const char *const name =
        arena_format(checker->arena, "%s.%s", declaration->name->text, declaration->member->text);
    Suggestion nearest = {.word = name};
    for (BindingKey key = KEY_HOSTNAME; key < COUNT_OF(settings); key++) {
        if (compare_any_case(setting_name(key), name) == 0)
            return key;
        suggestion_offer(&nearest, setting_name(key));
    }
    suggest(checker,
            REPORT(checker, UNDECLARED, declaration->name_span,
                   "`%s` is not a setting, and statements belong inside a thread or function",
                   name),
            &nearest);
    return KEY_OBJECT;
}

void check_setting(Checker *checker, const Declaration *declaration) {
    const BindingKey key = find_setting(checker, declaration);
    const SettingInfo *const info = &settings[key];
    if (key == KEY_OBJECT || !claim_key(checker, key, declaration->name_span,
                                        arena_format(checker->arena, "`%s`", setting_name(key))))
        return;
    if (report_slash_comment(checker, declaration->values))
        return;
    if (list_length(declaration->values) != 1) {
        REPORT(checker, ARGUMENTS, declaration->name_span, "`%s` takes one value, on the same line",
               setting_name(key));
        return;
    }
    const BoundValue *const bound = bind_value(checker, key, declaration->values,
                                               info->type >= ANY_NUMBER ? WANT_NUMBER : WANT_TEXT);
    if (bound && !bound->variable)
        check_literal(checker, bound, declaration->values);
    if (bound && info->is_read_at_boot)
        require_saved(checker, bound, declaration->values,
                      arena_format(checker->arena, "`%s`", setting_name(key)));
}
