// Carries requests to the site in the runtime core, which makes every decision.
#include "ports/posix/http.h"
#include <netinet/in.h>

enum { DEFAULT_PORT = 80, WORTH_SHARING = 1024 };

typedef struct {
    const Posix *board;
    struct evhttp_request *request;
} Answer;

static void add_header(void *context, const char *name, Bytes value) {
    char text[256] = {0};
    if (value.size)
        memcpy(text, value.data, MIN(value.size, sizeof text - 1));
    http_add_header(((const Answer *)context)->request, name, text);
}

// Large pieces of the image are sent from flash, so a slow reader holds no copy of them.
static void add_body(void *context, Bytes bytes) {
    const Answer *const answer = context;
    const Bytes image = answer->board->site.web.image;
    struct evbuffer *const body = evhttp_request_get_output_buffer(answer->request);
    if (bytes.size >= WORTH_SHARING && (uintptr_t)bytes.data - (uintptr_t)image.data < image.size)
        require(evbuffer_add_reference(body, bytes.data, bytes.size, NULL, NULL) == 0);
    else if (bytes.size)
        require(evbuffer_add(body, bytes.data, bytes.size) == 0);
}

static void respond(Posix *board, struct evhttp_request *request) {
    const enum evhttp_cmd_type method = evhttp_request_get_command(request);
    const struct sockaddr_in *const peer =
        (const void *)evhttp_connection_get_addr(evhttp_request_get_connection(request));
    const SiteRequest asked = {
        .method = bytes_of(method == EVHTTP_REQ_GET    ? "GET"
                           : method == EVHTTP_REQ_HEAD ? "HEAD"
                                                       : "OTHER"),
        .target = bytes_of(evhttp_request_get_uri(request)),
        .cookie = bytes_of(http_header(request, "Cookie")),
        .accept_encoding = bytes_of(http_header(request, "Accept-Encoding")),
        .if_none_match = bytes_of(http_header(request, "If-None-Match")),
        .peer = peer ? peer->sin_addr.s_addr : 0,
        .usb_attached = usb_port_is_attached(board),
    };
    http_finish(request,
                site_respond(&board->site, &asked,
                             &(SiteResponse){&(Answer){board, request}, add_header, add_body}));
}

// There is no default page, so the message names one that exists.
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

void web_server_start(Posix *board) {
    const bool has_site = board->site.web.file_count > 0;
    const int descriptor = service_socket(board, "http", KEY_HTTP_PORT, DEFAULT_PORT, has_site);
    if (descriptor < 0)
        return;
    const Bytes page = first_page(&board->site.web);
    char text[ADDRESS_TEXT_SIZE];
    http_serve(board, descriptor, respond);
    board->link.hello.http_port = socket_port(descriptor);
    if (has_site)
        say("website: http://%s:%u/%.*s", address_text(board->machine.address, text),
            board->link.hello.http_port, (int)page.size, (const char *)page.data);
}
