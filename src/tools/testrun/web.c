// Acts as a test's browser. It calls the same site code as firmware does, and keeps its cookie.
#include "dsc/uploader/sign_in.h"
#include "tools/testrun/form.h"
#include "tools/testrun/rig.h"

enum { HTTP_OK = 200, HTTP_UNAUTHORISED = 401, HTTP_FORBIDDEN = 403 };

typedef struct {
    Rig *rig;
    Buffer body;
    const char *location;
    int32_t status;
} Reply;

static void on_header(void *context, const char *name, Bytes value) {
    Reply *const reply = context;
    if (strcmp(name, "Set-Cookie") == 0)
        reply->rig->cookie = arena_copy(reply->rig->arena, value.data, bytes_find(value, ';'));
    if (strcmp(name, "Location") == 0)
        reply->location = arena_copy(reply->body.arena, value.data, value.size);
}

static void on_body(void *context, Bytes bytes) {
    buffer_add_bytes(&((Reply *)context)->body, bytes);
}

static SiteRequest request_for(const Rig *rig, const Visit *visit) {
    return (SiteRequest){.method = bytes_of(visit->is_post ? "POST" : "GET"),
                         .target = bytes_of(visit->target),
                         .body = visit->body,
                         .cookie = bytes_of(rig->cookie),
                         .usb_attached = !rig->is_unplugged};
}

static Reply ask(Rig *rig, Arena *arena, const Visit *visit) {
    const SiteRequest request = request_for(rig, visit);
    Reply reply = {.rig = rig, .body.arena = arena};
    reply.status = site_respond(&rig->site, &request, &(SiteResponse){&reply, on_header, on_body});
    return reply;
}

// Where `link` leads from the page at `target`, without its query.
static const char *follow_link(Arena *arena, const char *target, const char *link) {
    size_t folder = *link == '/' ? 0 : strcspn(target, "?");
    while (folder && target[folder - 1] != '/')
        folder--;
    return arena_format(arena, "%.*s%.*s", (int)folder, target, (int)strcspn(link, "?#"), link);
}

// Turns the visit to a page into the one that sends its form.
static void fill_in(Rig *rig, Arena *arena, Visit *visit, Bytes page) {
    const PageForms forms = forms_read(arena, page);
    Submission filled;
    Error error;
    if (!form_fill(arena, &forms, visit->form_id, bytes_of(visit->changes), &filled, &error)) {
        rig_fail(rig, "%s %s", visit->target, error.message);
        return;
    }
    const char *const path = follow_link(arena, visit->target, filled.action);
    const char *const query = filled.action + strcspn(filled.action, "?");
    const Bytes fields = rig_keep(rig, filled.fields);
    // GET puts the fields in place of the action's own query, and POST keeps it.
    *visit = (Visit){
        .target = filled.is_post
                      ? arena_format(rig->arena, "%s%.*s", path, (int)strcspn(query, "#"), query)
                      : arena_format(rig->arena, "%s?%s", path, (const char *)fields.data),
        .is_post = filled.is_post,
        .body = filled.is_post ? fields : (Bytes){0},
        .since = rig_now(rig)};
}

// A page that is locked ends the visit with its status, which a test may well expect.
static void take_reply(Rig *rig, Arena *arena, Visit *visit, const Reply *reply) {
    if (reply->status == HTTP_UNAUTHORISED)
        rig_note_refusal(rig, 0, true, bytes_of("it has a password, so call test.SignIn first"));
    if (!visit->changes || reply->status == HTTP_UNAUTHORISED || reply->status == HTTP_FORBIDDEN) {
        string_fill(visit->reply, buffer_bytes(&reply->body));
        *visit = (Visit){.status = reply->status};
    } else if (reply->status == HTTP_OK) {
        fill_in(rig, arena, visit, buffer_bytes(&reply->body));
    } else if (reply->location) {
        visit->target = follow_link(rig->arena, visit->target, reply->location);
    } else {
        rig_fail(rig, "%s has no form: the site answers %d for it", visit->target, reply->status);
    }
}

bool visit_advance(Rig *rig, Visit *visit) {
    while (visit->target && rig->state == RIG_RUNNING) {
        const SiteRequest request = request_for(rig, visit);
        if (site_must_wait(&rig->site, &request,
                           (uint32_t)((rig_now(rig) - visit->since) / US_PER_MS)))
            return false;
        Arena arena = arena_like(rig->arena);
        const Reply reply = ask(rig, &arena, visit);
        take_reply(rig, &arena, visit, &reply);
        arena_free(&arena);
    }
    return true;
}

int32_t rig_sign_in(Rig *rig, Bytes password) {
    Reply challenge = ask(rig, rig->arena, &(Visit){.target = "/_challenge.cgi"});
    Buffer target = {.arena = rig->arena};
    add_sign_in_target(&target, password, buffer_text(&challenge.body));
    return ask(rig, rig->arena, &(Visit){.target = buffer_text(&target)}).status;
}

void rig_note_refusal(void *context, uint32_t peer, bool is_failure, Bytes line) {
    Rig *const rig = context;
    (void)peer;
    if (!is_failure)
        return;
    rig->refusal.size = 0;
    buffer_add_bytes(&rig->refusal, line);
}
