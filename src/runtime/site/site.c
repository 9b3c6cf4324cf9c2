// Routes a request. Access is decided on the file that the normalised path finds, so no spelling
// of a path can reach a file by another rule.
#include "dsc/characters.h"
#include "runtime/site/web.h"

const char *site_open(Site *site, Machine *machine, Bytes image) {
    memset(site, 0, sizeof *site);
    site->machine = machine;
    return web_image_open(&site->web, image);
}

void put_hex(uint8_t *digits, Bytes bytes) {
    for (size_t i = 0; i < 2 * bytes.size; i++)
        digits[i] = (uint8_t) "0123456789abcdef"[bytes.data[i / 2] >> (i % 2 ? 0 : 4) & 15];
}

static Bytes path_bytes(const WebPath *path) {
    return (Bytes){path->text, path->size};
}

void send_common_headers(const Exchange *exchange, Bytes content_type, const char *caching) {
    exchange->response->header(exchange->response->context, "Content-Type", content_type);
    send_header(exchange, "Cache-Control", caching);
    send_header(exchange, "X-Content-Type-Options", "nosniff");
}

int answer_plainly(const Exchange *exchange, int status, const char *text) {
    send_common_headers(exchange, bytes_of("text/plain; charset=utf-8"), "no-store");
    send_text(exchange, text);
    return status;
}

static Bytes from_word(Bytes text, const char *word) {
    while (text.size && !bytes_start_with(text, word))
        text = bytes_after(text, 1);
    return text;
}

static bool wants_no_copy(const Exchange *exchange) {
    return is_named(exchange->request->if_none_match, "*");
}

static int send_static(const Exchange *exchange, const WebFile *file) {
    const bool is_gzipped = file->gzipped.size && accepts_gzip(exchange->request->accept_encoding);
    uint8_t identity[8];
    uint8_t tag[2 * sizeof identity + 3] = {'"'};
    put32(identity, file->crc);
    put32(identity + 4, (uint32_t)(is_gzipped ? file->gzipped.size : file->plain.size));
    put_hex(tag + 1, (Bytes){identity, sizeof identity});
    tag[sizeof tag - 2] = '"';
    send_common_headers(exchange, file->content_type, "private, no-cache");
    send_header(exchange, "ETag", (const char *)tag);
    if (file->gzipped.size)
        send_header(exchange, "Vary", "Accept-Encoding");
    if (wants_no_copy(exchange) ||
        from_word(exchange->request->if_none_match, (const char *)tag).size)
        return HTTP_STATUS_NOT_MODIFIED;
    if (is_gzipped)
        send_header(exchange, "Content-Encoding", "gzip");
    send_bytes(exchange, is_gzipped ? file->gzipped : file->plain);
    return HTTP_STATUS_OK;
}

static int send_filled(const Exchange *exchange, const WebFile *file, int status) {
    size_t sent = 0;
    send_common_headers(exchange, file->content_type, "no-store");
    for (Bytes holes = file->holes; holes.size >= WEB_HOLE_SIZE;
         holes = bytes_after(holes, WEB_HOLE_SIZE)) {
        const size_t offset = MAX(sent, MIN(get32(holes.data), file->plain.size));
        send_bytes(exchange, bytes_after((Bytes){file->plain.data, offset}, sent));
        send_value(exchange, web_image_variable(&exchange->site->web, get16(holes.data + 4)),
                   (WebContext)holes.data[6]);
        sent = offset;
    }
    send_bytes(exchange, bytes_after(file->plain, sent));
    return status;
}

static int send_file(const Exchange *exchange, const WebFile *file) {
    if (!file->holes.size)
        return send_static(exchange, file);
    return wants_no_copy(exchange) ? answer_plainly(exchange, HTTP_STATUS_NOT_MODIFIED, "")
                                   : send_filled(exchange, file, HTTP_STATUS_OK);
}

static void send_element(const Exchange *exchange, WebVariable variable, bool tells_type) {
    send_text(exchange, "<");
    send_bytes(exchange, variable.name);
    if (tells_type && (variable.type == VALUE_STRING || variable.kind == WEB_ARRAY))
        send_text(exchange, variable.type == VALUE_STRING ? " type=\"text\"" : " type=\"list\"");
    send_text(exchange, ">");
    send_value(exchange, variable, CONTEXT_XML);
    send_text(exchange, "</");
    send_bytes(exchange, variable.name);
    send_text(exchange, ">\n");
}

// Sends the values that `page` reads or, without one, all that may be read.
static int send_xml(const Exchange *exchange, const WebFile *page) {
    const WebImage *const web = &exchange->site->web;
    const uint32_t readable = MAY_READ | (exchange->is_unlocked ? MAY_READ_WITH_USB : 0);
    send_common_headers(exchange, bytes_of("text/xml; charset=utf-8"), "no-store");
    if (wants_no_copy(exchange))
        return HTTP_STATUS_NOT_MODIFIED;
    send_text(exchange, "<response>\n");
    for (size_t i = 0; i < (page ? page->values.size / 2 : web->variable_count); i++) {
        const WebVariable variable =
            web_image_variable(web, page ? get16(page->values.data + 2 * i) : (uint32_t)i);
        if (variable.access & readable)
            send_element(exchange, variable, !page);
    }
    send_text(exchange, "</response>\n");
    return HTTP_STATUS_OK;
}

static bool find_page_of_xml(const WebImage *web, WebPath *path, WebFile *page) {
    if (path->size < 4 || !is_named(bytes_after(path_bytes(path), path->size - 4), ".xml"))
        return false;
    for (size_t i = 0; i < 4; i++)
        path->text[path->size - 3 + i] = (uint8_t) "html"[i];
    return web_image_find(web, path_bytes(path), page) ||
           web_image_find(web, (Bytes){path->text, path->size + 1}, page);
}

// The index page of the folder that `path` names, or NULL.
static const char *find_index(const WebImage *web, const WebPath *path) {
    static const char *const names[] = {"index.htm", "index.html"};
    for (size_t i = 0; !web_path_name(path).size && i < COUNT_OF(names); i++) {
        WebPath index = *path;
        WebFile file;
        if (web_path_follow(&index, bytes_of(names[i])) &&
            web_image_find(web, path_bytes(&index), &file))
            return names[i];
    }
    return NULL;
}

static int answer_without_file(const Exchange *exchange, const WebPath *path) {
    const char *const index = find_index(&exchange->site->web, path);
    if (!index)
        return answer_plainly(exchange, HTTP_STATUS_NOT_FOUND, "There is no such page.\n");
    send_header(exchange, "Location", index);
    return answer_plainly(exchange, HTTP_STATUS_FOUND, "");
}

// Requests for .xml are not logged, since one open page polls often enough to fill the log.
static void log_refused_page(const Exchange *exchange, const WebPath *path, const char *reason) {
    Message line = {0};
    message_add(&line, "refused /");
    message_add_decoded(&line, (Encoded){path_bytes(path), false});
    message_add(&line, reason);
    if (!from_word(web_path_name(path), ".xml").size)
        log_event(exchange, message_bytes(&line));
}

// Sends the page that signs a browser in. A form that was posted goes back with it, for the page to
// send again afterwards.
static int ask_to_sign_in(const Exchange *exchange, const WebPath *path) {
    WebFile page;
    log_refused_page(exchange, path, ": not signed in");
    send_header(exchange, "WWW-Authenticate", "dscript");
    if (!web_image_find(&exchange->site->web, bytes_of(WEB_DENIED_NAME), &page))
        return answer_plainly(exchange, HTTP_STATUS_SIGN_IN, NO_PERMISSION);
    send_filled(exchange, &page, HTTP_STATUS_SIGN_IN);
    if (is_named(exchange->request->method, "POST")) {
        send_text(exchange, "<input type=\"hidden\" id=\"unsent\" value=\"");
        send_as_html(exchange, exchange->request->body);
        send_text(exchange, "\">\n");
    }
    return HTTP_STATUS_SIGN_IN;
}

static int log_out(const Exchange *exchange, Grant *session, bool is_admitted) {
    WebFile page;
    if (session)
        session->expires = 0;
    clear_cookie(exchange);
    // The site's own logout page may show variables, which a client that is not signed in must not
    // see.
    if (web_image_find(&exchange->site->web, bytes_of(WEB_LOGOUT_NAME), &page) &&
        (is_admitted || !page.holes.size))
        return send_filled(exchange, &page, HTTP_STATUS_OK);
    return answer_plainly(exchange, HTTP_STATUS_OK, "Logged out.\n");
}

static void send_piece(void *exchange, Bytes piece) {
    send_bytes(exchange, piece);
}

static int send_log(const Exchange *exchange) {
    Exchange writer = *exchange;
    send_common_headers(exchange, bytes_of("text/csv; charset=utf-8"), "no-store");
    send_header(exchange, "Content-Disposition", "attachment; filename=\"log.csv\"");
    if (wants_no_copy(exchange))
        return HTTP_STATUS_NOT_MODIFIED;
    send_text(exchange, CSV_FILE_MARK);
    log_write_csv(log_ring(&exchange->site->machine->log), send_piece, &writer);
    return HTTP_STATUS_OK;
}

// A program that does not log must not give away what an earlier one logged.
static bool names_log(const Machine *machine, const WebPath *path) {
    return machine->program.needs & NEEDS_LOG && machine->log.size &&
           is_named(path_bytes(path), LOG_FILE_NAME);
}

static int serve(const Exchange *exchange, WebPath *path) {
    const WebImage *const web = &exchange->site->web;
    const WebPath asked = *path;
    WebFile file;
    if (site_is_command(exchange->request))
        return run_commands(exchange);
    if (is_named(path_bytes(path), "_variables.cgi"))
        return describe_variables(exchange);
    if (is_named(path_bytes(path), "_values.xml"))
        return send_xml(exchange, NULL);
    const bool is_file = web_image_find(web, path_bytes(path), &file);
    // In the image, the log is an empty file that says whether it is locked.
    const bool is_log = names_log(exchange->site->machine, path);
    if (is_log && (!is_file || !(file.flags & FILE_NEEDS_USB) || exchange->is_unlocked))
        return send_log(exchange);
    if (!is_file && !find_page_of_xml(web, path, &file))
        return answer_without_file(exchange, &asked);
    const bool needs_setup = is_named(file.name, WEB_SETUP_NAME) &&
                             !machine_setting_number(exchange->site->machine, KEY_HTTP_SETUP);
    if (needs_setup || (file.flags & FILE_NEEDS_USB && !exchange->is_unlocked)) {
        log_refused_page(exchange, &asked, needs_setup ? ": html.setup is off" : ": no USB cable");
        return answer_plainly(exchange, HTTP_STATUS_FORBIDDEN, NO_PERMISSION);
    }
    return is_file ? send_file(exchange, &file) : send_xml(exchange, &file);
}

bool has_password(const Site *site) {
    return machine_setting_text(site->machine, KEY_HTTP_PASSWORD).size;
}

static int route(const Exchange *exchange, WebPath *path) {
    const Bytes name = path_bytes(path);
    const bool is_locked = has_password(exchange->site);
    Grant *const session = find_session(exchange);
    if (is_named(name, "_challenge.cgi"))
        return issue_challenge(exchange);
    if (is_named(name, "_signin.cgi"))
        return check_answer(exchange);
    if (is_named(name, WEB_LOGOUT_NAME))
        return log_out(exchange, session, session || !is_locked);
    const bool is_open_to_all = is_named(name, WEB_SCRIPT_NAME) || is_named(name, WEB_SETUP_NAME);
    return !is_locked || session || is_open_to_all ? serve(exchange, path)
                                                   : ask_to_sign_in(exchange, path);
}

bool site_is_command(const SiteRequest *request) {
    WebPath path = {0};
    return web_path_follow(&path, target_path(request->target)) &&
           (is_named(web_path_name(&path), "dscript.cgi") || is_set_request(request));
}

static bool is_allowed_method(const SiteRequest *request) {
    if (is_named(request->method, "POST"))
        return site_is_command(request) && is_form(request);
    return is_named(request->method, "GET") || is_named(request->method, "HEAD");
}

int site_respond(Site *site, const SiteRequest *request, const SiteResponse *response) {
    const Exchange exchange = {site, request, response, target_query(request->target),
                               request->usb_attached || site->machine->config_unlocked};
    WebPath path = {0};
    if (!is_allowed_method(request)) {
        send_header(&exchange, "Allow", site_is_command(request) ? "GET, POST" : "GET, HEAD");
        return answer_plainly(&exchange, HTTP_STATUS_BAD_METHOD,
                              "Only GET and HEAD are served, and POST for a URL-encoded form of "
                              "this site whose action is dscript.cgi, with its hidden _form field. "
                              "Send a plain command by GET, as dscript.cgi?Name=value.\n");
    }
    if (!web_path_follow(&path, target_path(request->target)))
        return answer_plainly(&exchange, HTTP_STATUS_NOT_FOUND, "The path is too long.\n");
    return route(&exchange, &path);
}
