// The access rules of a website, as the core applies them to a request.
#include "dsc/calendar.h"
#include "dsc/host.h"
#include "dsc/site.h"
#include "support.h"

typedef struct {
    const Compilation *program;
    VirtualBoard *board;
    Site site;
    SiteRequest request;
    Buffer headers, body;
} Visit;

static Visit *visit_site(void) {
    Visit *const visit = NEW(test_arena(), Visit);
    Compilation *const program = NEW(test_arena(), Compilation);
    cr_assert(compile_project(test_arena(), "tests/fixtures/site/site.dsj",
                              &(CompileOptions){.goal = GOAL_BUILD}, program));
    *visit = (Visit){.program = program,
                     .board = booted(program),
                     .headers.arena = test_arena(),
                     .body.arena = test_arena()};
    cr_assert_null(site_open(&visit->site, &visit->board->machine, program->web));
    return visit;
}

static void on_header(void *visit, const char *name, Bytes value) {
    buffer_format(&((Visit *)visit)->headers, "%s: %.*s\n", name, (int)value.size,
                  (const char *)value.data);
}
static void on_body(void *visit, Bytes bytes) {
    buffer_add_bytes(&((Visit *)visit)->body, bytes);
}

static int get(Visit *visit, const char *target) {
    visit->headers.size = visit->body.size = 0;
    visit->request.method = bytes_of("GET");
    visit->request.target = bytes_of(target);
    return site_respond(&visit->site, &visit->request, &(SiteResponse){visit, on_header, on_body});
}

static void set_password(Visit *visit, const char *password) {
    const VariableInfo *const variable =
        variable_named(&visit->program->generated.debug.globals, "Password");
    machine_store_value(&visit->board->machine, variable,
                        (Bytes){(const uint8_t *)password, strlen(password) + 1});
}

static const char *answer_with(Visit *visit, const char *password) {
    Buffer target = {.arena = test_arena()};
    cr_assert_eq(get(visit, "/_challenge.cgi"), 200);
    add_sign_in_target(&target, bytes_of(password), buffer_text(&visit->body));
    return buffer_text(&target);
}

static int sign_in(Visit *visit, const char *password) {
    const int status = get(visit, answer_with(visit, password));
    const char *const cookie = strstr(buffer_text(&visit->headers), "authorisation=");
    if (cookie)
        visit->request.cookie = bytes_of(arena_copy(test_arena(), cookie, strcspn(cookie, ";")));
    return status;
}

static void wait_us(Visit *visit, uint64_t us) {
    machine_run(&visit->board->machine, visit->board->machine.now + us);
}

Test(site, no_spelling_reaches_a_locked_page_without_usb) {
    static const char *const spellings[] = {
        "/_config.htm",         "/_CONFIG.HTM",
        "//_config.htm",        "/./_config.htm",
        "/x/../_config.htm",    "/%5fconfig.htm",
        "/%5Fconfig%2Ehtm",     "/../../_config.htm",
        "\\_config.htm",        "/_config.htm?x",
        "/_config.xml",         "/%2f_Config.XML",
        "/dscript.cgi?Limit=1", "/a/dscript.cgi?Relay=1&Limit=1"};
    Visit *const visit = visit_site();
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        cr_expect_eq(get(visit, spellings[i]), 403, "%s", spellings[i]);
    cr_expect_str_eq(value_of(visit->board, visit->program, "Relay"), "0");
    cr_expect(get(visit, "/_values.xml") == 200 && !strstr(buffer_text(&visit->body), "Limit"));
    visit->request.usb_attached = true;
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        cr_expect_eq(get(visit, spellings[i]), 200, "%s", spellings[i]);
}

Test(site, only_what_the_site_names_can_be_written) {
    Visit *const visit = visit_site();
    visit->request.usb_attached = true;
    cr_expect_eq(get(visit, "/dscript.cgi?Private=1"), 404);
    cr_expect_eq(get(visit, "/dscript.cgi?Ticks=1"), 404);
    cr_expect_eq(get(visit, "/dscript.cgi?Relay=x"), 400);
    cr_expect_eq(get(visit, "/"), 404);
    cr_expect_eq(get(visit, "/dscript.cgi?V20944=2"), 200);
    cr_expect_str_eq(value_of(visit->board, visit->program, "Relay"), "1");
}

Test(site, a_password_closes_pages_values_and_commands) {
    static const char *const targets[] = {"/index.htm", "/index.xml",           "/_values.xml",
                                          "/style.css", "/dscript.cgi?Relay=1", "/absent.htm"};
    Visit *const visit = visit_site();
    set_password(visit, "sesame");
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        cr_expect_eq(get(visit, targets[i]), 401, "%s", targets[i]);
        cr_expect(
            strstr(buffer_text(&visit->body), "You do not have permission to view this page."));
    }
    cr_expect_eq(get(visit, "/_pw.htm"), 403);
    cr_expect_eq(sign_in(visit, "sesame"), 200);
    cr_expect(strstr(buffer_text(&visit->headers), "SameSite=Strict"));
    cr_expect_eq(get(visit, "/index.htm"), 200);
    set_password(visit, "changed");
    cr_expect_eq(get(visit, "/index.htm"), 401);
}

Test(site, a_challenge_works_once_and_not_for_long) {
    Visit *const visit = visit_site();
    set_password(visit, "sesame");
    const char *const answer = answer_with(visit, "sesame");
    cr_expect_eq(get(visit, answer), 200);
    cr_expect_eq(get(visit, answer), 403);
    const char *const late = answer_with(visit, "sesame");
    wait_us(visit, SECONDS_IN_US(31));
    cr_expect_eq(get(visit, late), 403);
}

Test(site, wrong_answers_slow_that_address_alone) {
    Visit *const visit = visit_site();
    set_password(visit, "sesame");
    for (unsigned seconds = 1; seconds <= 8; seconds *= 2) {
        cr_expect_eq(sign_in(visit, "guess"), 403);
        wait_us(visit, SECONDS_IN_US(seconds) - 1000);
        cr_expect_eq(sign_in(visit, "sesame"), 429);
        wait_us(visit, 2000);
    }
    cr_expect_eq(sign_in(visit, "guess"), 403);
    visit->request.peer = 2;
    cr_expect_eq(sign_in(visit, "sesame"), 200);
}

Test(site, a_session_ends_when_idle_or_crowded_out) {
    Visit *const visit = visit_site();
    set_password(visit, "sesame");
    sign_in(visit, "sesame");
    for (unsigned seconds = SESSION_IDLE_SECONDS - 2; seconds <= SESSION_IDLE_SECONDS + 1;
         seconds++) {
        wait_us(visit, SECONDS_IN_US(seconds) + 1000);
        cr_expect_eq(get(visit, "/index.htm"), seconds < SESSION_IDLE_SECONDS ? 200 : 401);
    }
    sign_in(visit, "sesame");
    const Bytes oldest = visit->request.cookie;
    visit->request.cookie = (Bytes){0};
    for (size_t i = 0; i < SESSION_LIMIT; i++) {
        wait_us(visit, 1000);
        cr_expect_eq(get(visit, answer_with(visit, "sesame")), 200);
    }
    visit->request.cookie = oldest;
    cr_expect_eq(get(visit, "/index.htm"), 401);
}
