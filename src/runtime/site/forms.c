// Saves an HTML form that is sent to dscript.cgi, either whole or not at all.
//
// The packer adds hidden fields: `_form` names the page to return to, `_unchecked` each checkbox,
// which a browser leaves out when it is clear, and `_optional` each password field.
#include "dsc/characters.h"
#include "runtime/site/web.h"

static Fields fields_of(const SiteRequest *request) {
    return (Fields){target_query(request->target),
                    is_named(request->method, "POST") ? request->body : (Bytes){0}};
}

static bool find_page_field(const SiteRequest *request, Field *field) {
    for (Fields rest = fields_of(request); take_field(&rest, field);)
        if (is_named(field->name, "_form"))
            return true;
    return false;
}

bool is_form(const SiteRequest *request) {
    Field field;
    return find_page_field(request, &field);
}

static bool find_page(const Exchange *exchange, WebFile *page) {
    uint8_t link[WEB_PATH_LIMIT + 1];
    size_t size = 0;
    WebPath path = {0};
    Field field = {0};
    find_page_field(exchange->request, &field);
    while (field.value.rest.size && size < sizeof link)
        link[size++] = take_byte(&field.value);
    return !field.value.rest.size && web_path_follow(&path, (Bytes){link, size}) &&
           web_image_find(&exchange->site->web, (Bytes){path.text, path.size}, page);
}

static bool find_value(Fields rest, const WebVariable *variable, Encoded *value) {
    for (Field field; take_field(&rest, &field);) {
        *value = field.value;
        if (is_name_of(field.name, variable))
            return true;
    }
    return false;
}

static bool is_optional(Fields rest, const WebVariable *variable) {
    for (Field field; take_field(&rest, &field);)
        if (is_named(field.name, "_optional") && is_name_of(field.value.rest, variable))
            return true;
    return false;
}

static bool check_text(const WebVariable *variable, Encoded text, Message *reason) {
    const size_t size = decoded_size(text);
    if (size > variable->size) {
        *reason = message_about(variable->name, " is too long: it has room for ");
        message_add_number(reason, variable->size);
        message_add(reason, " bytes, and was given ");
        message_add_number(reason, (int64_t)size);
        message_add(reason, ".");
        return false;
    }
    while (text.rest.size)
        if (!take_byte(&text)) {
            *reason = message_about(variable->name, " cannot hold a zero byte.");
            return false;
        }
    return true;
}

static bool check_numbers(const WebVariable *variable, Encoded list, Message *reason) {
    const bool is_switch = variable->kind == WEB_PORT;
    const uint32_t width = value_width(variable->type);
    const uint32_t wanted = is_switch ? 1 : variable->size / width;
    const int64_t highest = is_switch ? 1 : ((int64_t)1 << (8 * width - 1)) - 1;
    const int64_t lowest = is_switch ? 0 : -highest - 1;
    uint32_t count = 0;
    int64_t number = 0;
    while (count < wanted && take_number(&list, &number) && number >= lowest && number <= highest)
        count++;
    if (count && count == wanted && !list.rest.size)
        return true;
    *reason = message_about(variable->name, wanted == 1 ? " must be a whole number" : " must be ");
    if (wanted != 1) {
        message_add_number(reason, wanted);
        message_add(reason, " whole numbers with commas between them");
    }
    // The range of an int32 is stated only if the number is outside it.
    if (highest < INT32_MAX || number < lowest || number > highest) {
        message_add(reason, wanted == 1 ? " from " : ", each from ");
        message_add_number(reason, lowest);
        message_add(reason, " to ");
        message_add_number(reason, highest);
    }
    message_add(reason, ".");
    return false;
}

// Whether a later field of the same name may replace this one. Pages put a hidden 0 before a
// checkbox of the same name, but any other repeat would lose a value.
static bool may_give_way(const WebVariable *variable, Encoded value, Encoded later) {
    const bool is_list = variable->kind == WEB_ARRAY && variable->type != VALUE_STRING;
    return !is_list &&
           (!value.rest.size || is_named(value.rest, "0") || bytes_equal(value.rest, later.rest));
}

// Checks one field, and writes it if there is a batch. `rest` holds the fields after it.
static int run_field(const Exchange *exchange, Field field, Fields rest, Batch *batch,
                     Message *reason) {
    const Fields all = fields_of(exchange->request);
    const bool is_checkbox = is_named(field.name, "_unchecked");
    const Encoded value = is_checkbox ? (Encoded){bytes_of("0"), true} : field.value;
    WebVariable variable;
    Encoded other;
    const int status =
        find_writable(exchange, is_checkbox ? field.value.rest : field.name, &variable, reason);
    if (status != HTTP_STATUS_OK)
        return status;
    if (find_value(is_checkbox ? all : rest, &variable, &other)) {
        if (is_checkbox || may_give_way(&variable, value, other))
            return HTTP_STATUS_OK;
        *reason = message_about(variable.name, " is the name of more than one field.");
        return HTTP_STATUS_BAD_REQUEST;
    }
    const bool is_password = is_optional(all, &variable);
    if (is_password && !value.rest.size)
        return HTTP_STATUS_OK;
    if (!(variable.type == VALUE_STRING ? check_text : check_numbers)(&variable, value, reason))
        return HTTP_STATUS_BAD_REQUEST;
    if (batch)
        batch_write(batch, &variable, value, is_password);
    return HTTP_STATUS_OK;
}

static int run_fields(const Exchange *exchange, Batch *batch, Message *reason) {
    int status = HTTP_STATUS_OK;
    Fields rest = fields_of(exchange->request);
    for (Field field; status == HTTP_STATUS_OK && take_field(&rest, &field);)
        if (!is_named(field.name, "_form") && !is_named(field.name, "_optional"))
            status = run_field(exchange, field, rest, batch, reason);
    return status;
}

// The address is made from the image's own name for the page, so it cannot lead to another site.
static int redirect_to(const Exchange *exchange, const WebFile *page) {
    uint8_t link[1 + 3 * WEB_PATH_LIMIT] = {'/'};
    size_t size = 1;
    for (size_t i = 0; i < page->name.size; i++) {
        const uint8_t byte = page->name.data[i];
        const bool is_plain = is_name_character(byte) || is_one_of(byte, "/.-");
        link[size++] = is_plain ? byte : '%';
        if (!is_plain) {
            put_hex(link + size, (Bytes){&byte, 1});
            size += 2;
        }
    }
    exchange->response->header(exchange->response->context, "Location", (Bytes){link, size});
    return answer_plainly(exchange, HTTP_STATUS_SEE_OTHER, "OK\n");
}

static int refuse_form(const Exchange *exchange, int status, const Message *reason) {
    log_failure(exchange, "refused a form: ", message_bytes(reason));
    send_common_headers(exchange, bytes_of("text/html; charset=utf-8"), "no-store");
    send_text(exchange, "<!doctype html>\n<html lang=\"en\">\n"
                        "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                        "<title>Not saved</title>\n"
                        "<body style=\"font-family: sans-serif; margin: 2em\">\n"
                        "<h1>Nothing was saved</h1>\n<p role=\"alert\">");
    send_as_html(exchange, message_bytes(reason));
    send_text(exchange,
              "</p>\n<p><button onclick=\"history.back()\">Back to the form</button></p>\n"
              "</body>\n</html>\n");
    return status;
}

int run_form(const Exchange *exchange) {
    Batch batch = {.exchange = exchange};
    Message reason = {0};
    WebFile page;
    if (!find_page(exchange, &page)) {
        message_add(&reason, "The form does not come from a page of this site.");
        return refuse_form(exchange, HTTP_STATUS_BAD_REQUEST, &reason);
    }
    const int status = run_fields(exchange, NULL, &reason);
    if (status != HTTP_STATUS_OK)
        return refuse_form(exchange, status, &reason);
    redirect_to(exchange, &page);
    run_fields(exchange, &batch, &reason);
    batch_log(&batch);
    return HTTP_STATUS_SEE_OTHER;
}
