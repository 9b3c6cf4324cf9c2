// Carries requests to the site in the runtime core, which makes every decision.
#include "dsc/os/console.h"
#include "ports/hosted/http.h"
#include <stdio.h>

enum { DEFAULT_PORT = 80, RETRY_MS = 1 };

// A request that has yet to be answered. It lives in its own arena.
typedef struct Pending {
    struct Pending *next;
    Arena arena;
    const Hosted *board;
    HttpExchange *request;
    SiteRequest asked;
    uint32_t waited_ms; // Counted in retries, so that a stall of the host does not use it up.
} Pending;

typedef struct {
    Hosted *board;
    Pending *first; // In the order of arrival.
    Timer *retry;
    const Pending *current; // The one that the site is answering, or NULL.
    char last_failure[ACTIVITY_TEXT_SIZE];
} WebServer;

static WebServer *server_of(const Hosted *board) {
    return board->site.log_context;
}

static void add_header(void *context, const char *name, Bytes value) {
    Pending *const answer = context;
    http_add_header(answer->request, name, arena_copy(&answer->arena, value.data, value.size));
}

static void add_body(void *context, Bytes bytes) {
    const Pending *const answer = context;
    const Bytes image = answer->board->site.web.image;
    http_add_body(answer->request, bytes,
                  (uintptr_t)bytes.data - (uintptr_t)image.data < image.size);
}

// Once the password has changed, each browser tries the old one by itself. dscript.js marks those
// tries, so that the log does not read as if someone were guessing.
static const char *remark_on_failure(const Pending *pending) {
    const char *const target = pending ? http_target(pending->request) : "";
    return bytes_start_with(bytes_of(target), "/_signin.cgi?stored=1&")
               ? " The browser says that nobody typed it: it tried its stored password, which may "
                 "since have been changed."
               : "";
}

// A client that keeps making one mistake is reported on stderr only once.
static void add_to_log(void *context, uint32_t peer, bool is_failure, Bytes line) {
    Hosted *const board = ((WebServer *)context)->board;
    char *const last_failure = server_of(board)->last_failure;
    char address[ADDRESS_TEXT_SIZE];
    char text[ACTIVITY_TEXT_SIZE];
    require(snprintf(text, sizeof text, "%s: %.*s%s", address_text(peer, address), (int)line.size,
                     (const char *)line.data,
                     is_failure ? remark_on_failure(server_of(board)->current) : "") > 0);
    if (!is_failure || strcmp(text, last_failure) == 0) {
        activity_note(&board->activity, ACTIVITY_WEB, "%s", text);
        return;
    }
    activity_fail(&board->activity, ACTIVITY_WEB, "%s", text);
    memcpy(last_failure, text, sizeof text);
}

static SiteRequest read_request(const Hosted *board, Arena *arena, HttpExchange *request) {
    return (SiteRequest){
        .method = bytes_of(http_method(request)),
        .target = bytes_of(http_target(request)),
        .cookie = http_header_list(arena, request, "Cookie"),
        .accept_encoding = http_header_list(arena, request, "Accept-Encoding"),
        .if_none_match = http_header_list(arena, request, "If-None-Match"),
        .peer = http_peer(request),
        .usb_attached = world_has_usb_cable(board),
        .body = http_body(request),
        .command_id = bytes_of(http_header(request, "Dscript-Command")),
    };
}

static void free_pending(Pending *pending) {
    Arena arena = pending->arena;
    arena_free(&arena);
}

// A request whose connection was closed to make room for another is not carried out.
static void finish(Hosted *board, Pending *pending) {
    const SiteResponse response = {pending, add_header, add_body};
    server_of(board)->current = pending;
    if (http_has_client(pending->request))
        http_finish(pending->request, site_respond(&board->site, &pending->asked, &response));
    else
        http_abandon(pending->request);
    server_of(board)->current = NULL;
    free_pending(pending);
}

// No command overtakes another, since their order may matter.
static void answer_those_ready(Hosted *board) {
    WebServer *const server = server_of(board);
    bool command_waits = false;
    for (Pending **link = &server->first; *link;) {
        Pending *const pending = *link;
        const bool is_command = site_is_command(&pending->asked);
        if ((is_command && command_waits) ||
            site_must_wait(&board->site, &pending->asked, pending->waited_ms)) {
            command_waits |= is_command;
            link = &pending->next;
        } else {
            *link = pending->next;
            finish(board, pending);
        }
    }
    if (server->first && !timer_is_running(server->retry))
        timer_start(server->retry, (uint64_t)RETRY_MS * US_PER_MS);
}

static void on_retry(void *context) {
    Hosted *const board = context;
    for (Pending *pending = server_of(board)->first; pending; pending = pending->next)
        pending->waited_ms += RETRY_MS;
    pace_catch_up(board);
    answer_those_ready(board);
}

static void respond(Hosted *board, HttpExchange *request) {
    Arena arena = arena_like(board->arena);
    Pending *const pending = NEW(&arena, Pending);
    *pending = (Pending){.arena = arena, .board = board, .request = request};
    pending->asked = read_request(board, &pending->arena, request);
    Pending **end = &server_of(board)->first;
    while (*end)
        end = &(*end)->next;
    *end = pending;
    answer_those_ready(board);
}

// A site may have no index page, so the message names one that exists.
static Bytes first_page(const WebImage *web) {
    WebFile file;
    if (web_image_find(web, bytes_of("index.htm"), &file) ||
        web_image_find(web, bytes_of("index.html"), &file))
        return file.name;
    for (uint32_t i = 0; i < web->file_count; i++) {
        file = web_image_file(web, i);
        if (!bytes_start_with(file.name, "_") && bytes_start_with(file.content_type, "text/html"))
            return file.name;
    }
    return bytes_of("");
}

void web_server_start(Hosted *board) {
    const bool has_site = board->site.web.file_count > 0;
    const int handle = service_socket(board, "http", KEY_HTTP_PORT, DEFAULT_PORT, has_site);
    if (handle < 0)
        return;
    const Bytes page = first_page(&board->site.web);
    char text[ADDRESS_TEXT_SIZE];
    WebServer *const server = NEW(board->arena, WebServer);
    server->board = board;
    server->retry = timer_new(board, on_retry, board);
    board->site.log = add_to_log;
    board->site.log_context = server;
    http_serve(board, handle, respond);
    board->link.hello.http_port = listening_port(handle);
    if (has_site)
        say("website: http://%s:%u/%.*s", address_text(board->machine.address, text),
            board->link.hello.http_port, (int)page.size, (const char *)page.data);
}

void web_server_release(Hosted *board) {
    WebServer *const server = server_of(board);
    while (server && server->first) {
        Pending *const pending = server->first;
        server->first = pending->next;
        free_pending(pending);
    }
}
