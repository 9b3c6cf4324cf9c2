// What the files of the website share with each other.
#ifndef DSC_RUNTIME_SITE_WEB_H
#define DSC_RUNTIME_SITE_WEB_H

#include "dsc/site.h"

enum {
    HTTP_STATUS_OK = 200,
    HTTP_STATUS_FOUND = 302,
    HTTP_STATUS_SEE_OTHER = 303,
    HTTP_STATUS_NOT_MODIFIED = 304,
    HTTP_STATUS_BAD_REQUEST = 400,
    HTTP_STATUS_SIGN_IN = 401,
    HTTP_STATUS_FORBIDDEN = 403,
    HTTP_STATUS_NOT_FOUND = 404,
    HTTP_STATUS_BAD_METHOD = 405,
    HTTP_STATUS_TOO_SOON = 429,
    HTTP_STATUS_FAILED = 500,
    HTTP_STATUS_UNAVAILABLE = 503,
};

#define NO_PERMISSION "You do not have permission to view this page.\n"

#define HOW_TO_EXPOSE                                                                            \
    "Check its spelling. If no page has a command or field for it, list it under \"expose\" in " \
    "dsc.json."

#define ONE_AT_A_TIME \
    " takes one command at a time, so send each in a request of its own. Nothing was written."

enum { MESSAGE_LIMIT = 220 };

typedef struct {
    Site *site;
    const SiteRequest *request;
    const SiteResponse *response;
    Bytes query;
    bool is_unlocked; // Whether `_config` pages may be used.
} Exchange;

// A line for a person to read. One that outgrows its room ends in an ellipsis.
typedef struct {
    uint8_t text[MESSAGE_LIMIT];
    size_t size;
} Message;

// A value as it was sent. In a form, `+` is a space.
typedef struct {
    Bytes rest;
    bool is_from_form;
} Encoded;

// One `name=value` of a request.
typedef struct {
    Bytes name;
    Encoded value;
} Field;

// The fields that have yet to be read: those of the address, then those of the body.
typedef struct {
    Bytes query, body;
} Fields;

// The writes of one request.
typedef struct {
    const Exchange *exchange;
    Message summary;       // What has been written and not yet logged.
    bool wipes_saved_text; // As over the link, a saved string keeps nothing of a longer text.
} Batch;

static inline bool is_named(Bytes name, const char *wanted) {
    return bytes_equal(name, bytes_of(wanted));
}

static inline bool is_port(const WebVariable *variable) {
    return variable->kind == WEB_PORT || variable->kind == WEB_ANALOG;
}

static inline Bytes message_bytes(const Message *message) {
    return (Bytes){message->text, message->size};
}

static inline void send_header(const Exchange *exchange, const char *name, const char *value) {
    exchange->response->header(exchange->response->context, name, bytes_of(value));
}

static inline void send_bytes(const Exchange *exchange, Bytes bytes) {
    if (bytes.size)
        exchange->response->body(exchange->response->context, bytes);
}

static inline void send_text(const Exchange *exchange, const char *text) {
    send_bytes(exchange, bytes_of(text));
}

// site.c
void send_common_headers(const Exchange *exchange, Bytes content_type, const char *caching);
int answer_plainly(const Exchange *exchange, int status, const char *text);
void put_hex(uint8_t *digits, Bytes bytes);
bool has_password(const Site *site);

// values.c
// A string is given up to its terminator. A port is read into `room`.
Bytes read_variable(Machine *machine, const WebVariable *variable, uint8_t room[4]);
void send_value(const Exchange *exchange, WebVariable variable, WebContext context);

// syntax.c
Bytes target_path(Bytes target);
Bytes target_query(Bytes target);
bool accepts_gzip(Bytes header);
// Takes everything before the first `separator`, and the separator too.
Bytes take_item(Bytes *list, uint8_t separator);
bool take_field(Fields *fields, Field *field);
// The value must not be empty.
uint8_t take_byte(Encoded *value);
size_t decoded_size(Encoded value);
// Takes a number and any comma after it. A command's empty number is zero, and a form has `on` and
// `off` too.
bool take_number(Encoded *list, int64_t *number);

// messages.c
void message_add(Message *message, const char *text);
void message_add_number(Message *message, int64_t number);
// Adds the start of a name or value from outside, with control characters replaced.
void message_add_decoded(Message *message, Encoded value);
// A message that starts with a name.
Message message_about(Bytes name, const char *text);
void send_as_html(const Exchange *exchange, Bytes text);
void log_event(const Exchange *exchange, Bytes line);
void log_failure(const Exchange *exchange, const char *heading, Bytes reason);
// Logs why a command was refused, and answers with the same words.
int refuse_command(const Exchange *exchange, int status, Bytes reason);
// Says what a command did not do as asked, in the log and on a line of the reply.
void remark(const Exchange *exchange, const Message *message);

// writes.c
bool is_name_of(Bytes name, const WebVariable *variable);
// Finds a variable that has any of the rights in `access`, by its name or else by its number.
bool find_variable(const WebImage *web, Bytes name, uint32_t access, WebVariable *found);
// Finds the variable that a request may write as `name`. Returns a status, and if not 200, why.
int find_writable(const Exchange *exchange, Bytes name, WebVariable *found, Message *reason);
// Whether its value stays out of the log.
bool is_confidential(const Site *site, const WebVariable *variable);
// The value must have been checked.
void batch_write(Batch *batch, const WebVariable *variable, Encoded value, bool is_secret);
void batch_log(Batch *batch);

// commands.c
int run_commands(const Exchange *exchange);

// forms.c
bool is_form(const SiteRequest *request);
int run_form(const Exchange *exchange);

// tools.c
int describe_variables(const Exchange *exchange);
bool is_set_request(const SiteRequest *request);
int run_set(const Exchange *exchange);

// turns.c
// Whether a thread is declared to run while the variable is set, even one that has yet to start.
bool is_trigger(const Machine *machine, const WebVariable *variable);
// Call this before a command writes `number`. Returns whether that displaces an earlier command.
bool watch_trigger(Site *site, const WebVariable *variable, int32_t number);

// sessions.c
// Finds the session that the request's cookie names, and keeps it alive.
Grant *find_session(const Exchange *exchange);
int issue_challenge(const Exchange *exchange);
int check_answer(const Exchange *exchange);
void clear_cookie(const Exchange *exchange);

#endif
