// A test's browser. It asks the same site logic that firmware serves, and keeps its cookie.
#include "dsc/host.h"
#include "testrun/rig.h"

typedef struct {
    Rig *rig;
    Buffer *body;
} Visit;

static void on_header(void *context, const char *name, Bytes value) {
    Rig *const rig = ((const Visit *)context)->rig;
    if (strcmp(name, "Set-Cookie") == 0)
        rig->cookie = arena_copy(rig->arena, value.data, bytes_find(value, ';'));
}

static void on_body(void *context, Bytes bytes) {
    buffer_add_bytes(((const Visit *)context)->body, bytes);
}

int32_t rig_browse(Rig *rig, Bytes target, Buffer *body) {
    const SiteRequest request = {.method = bytes_of("GET"),
                                 .target = target,
                                 .cookie = bytes_of(rig->cookie),
                                 .usb_attached = !rig->is_unplugged};
    return site_respond(&rig->site, &request,
                        &(SiteResponse){&(Visit){rig, body}, on_header, on_body});
}

int32_t rig_sign_in(Rig *rig, Bytes password) {
    Buffer challenge = {.arena = rig->arena};
    Buffer target = {.arena = rig->arena};
    rig_browse(rig, bytes_of("/_challenge.cgi"), &challenge);
    add_sign_in_target(&target, password, buffer_text(&challenge));
    return rig_browse(rig, buffer_bytes(&target), &challenge);
}
