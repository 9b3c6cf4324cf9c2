// The access rules of a website, as the core applies them to a request.
#include "../support.h"
#include "dsc/calendar.h"
#include "dsc/site.h"
#include "dsc/uploader/sign_in.h"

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
    cr_expect_eq(get(visit, "/"), 302);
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

static void on_log(void *log, uint32_t peer, bool is_failure, Bytes line) {
    (void)peer;
    buffer_format(log, "%s%.*s\n", is_failure ? "! " : "", (int)line.size, (const char *)line.data);
}

Test(site, the_log_has_commands_refusals_and_sign_ins_but_no_secret) {
    Visit *const visit = visit_site();
    Buffer log = {.arena = test_arena()};
    visit->site.log = on_log;
    visit->site.log_context = &log;
    visit->request.usb_attached = true;
    get(visit, "/dscript.cgi?V20944=2&Label=a%1B%5B2J%0A%C3%A9");
    get(visit, "/dscript.cgi?Relay=x");
    get(visit, "/dscript.cgi?_form=/index.htm&_optional=Number&Number=1234");
    get(visit, "/dscript.cgi?Order=secret&Password=sesame");
    get(visit, "/index.xml");
    get(visit, "/dscript.cgi?Password=other");
    sign_in(visit, "guess");
    wait_us(visit, SECONDS_IN_US(2));
    sign_in(visit, "sesame");
    cr_expect_str_eq(buffer_text(&log),
                     "set Relay=2, Label=\"a?[2J?\xC3\xA9\"\n"
                     "! refused a command: Relay: the value is not a whole number.\n"
                     "set Number=(hidden)\n"
                     "set Order=(hidden), Password=(hidden)\n"
                     "refused /dscript.cgi: not signed in\n"
                     "! refused a sign-in: The password is wrong.\n"
                     "signed in\n");
}

Test(site, a_shorter_password_leaves_nothing_of_the_last) {
    Visit *const visit = visit_site();
    const VariableInfo *const password =
        variable_named(&visit->program->generated.debug.globals, "Password");
    visit->request.usb_attached = true;
    cr_expect_eq(get(visit, "/dscript.cgi?Password=much-longer&Password=ab"), 200);
    const Bytes stored = machine_peek(&visit->board->machine, password->address, 12);
    cr_expect_arr_eq(stored.data, (uint8_t[12]){"ab"}, 12);
}

static bool must_wait(Visit *visit, const char *target) {
    visit->request.target = bytes_of(target);
    return site_must_wait(&visit->site, &visit->request, 0);
}

Test(site, a_variable_that_stays_set_delays_one_command_and_never_a_zero) {
    Visit *const visit = visit_site();
    wait_us(visit, US_PER_MS);
    get(visit, "/dscript.cgi?Level=1");
    cr_expect(must_wait(visit, "/dscript.cgi?Level=0"), "the thread has not had its turn");
    wait_us(visit, US_PER_MS);
    cr_expect(must_wait(visit, "/dscript.cgi?Level=2"));
    cr_expect_not(must_wait(visit, "/dscript.cgi?Level=0"));
    cr_expect_not(must_wait(visit, "/dscript.cgi?Relay=1"));
    wait_us(visit, SECONDS_IN_US(1));
    cr_expect_not(must_wait(visit, "/dscript.cgi?Level=2"));
    get(visit, "/dscript.cgi?Level=2");
    cr_expect_str_eq(buffer_text(&visit->body), "OK\n");
    cr_expect_not(must_wait(visit, "/dscript.cgi?Level=3"));
}

Test(site, a_command_is_refused_once_a_restart_would_lose_it) {
    Visit *const visit = visit_site();
    visit->board->machine.wants_restart = true;
    cr_expect_eq(get(visit, "/dscript.cgi?Relay=1"), 503);
    cr_expect_str_eq(value_of(visit->board, visit->program, "Relay"), "0");
}
