// libFuzzer's entry point, and the functions that the fuzz targets share.
#include "fuzz.h"
#include <stdlib.h>
#include <unistd.h>

enum { RUN_US = 20000, FILES_BROWSED = 16 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static jmp_buf exhausted;
static Arena lasting = {.on_exhausted = &exhausted};

void fuzz_require(bool holds) {
    if (!holds)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Arena arena = arena_like(&lasting);
    if (setjmp(exhausted))
        abort();
    fuzz_one(&arena, (Bytes){(const uint8_t *)arena_copy(&arena, data, size), size});
    arena_free(&arena);
    return 0;
}

const Compilation *fuzz_site(void) {
    static Compilation site;
    if (!site.web.size)
        fuzz_require(compile_project(&lasting, "tests/fixtures/site/site.dsj",
                                     &(CompileOptions){.goal = GOAL_BUILD}, &site));
    return &site;
}

VirtualBoard *fuzz_run(Arena *arena, const Board *board, Bytes image) {
    VirtualBoard *const made = virtual_new(arena, board, image, 0);
    if (virtual_boot(made))
        return NULL;
    machine_run(&made->machine, RUN_US);
    return made;
}

// Reading every byte is what lets the sanitizer see a bad span.
static void take_body(void *sum, Bytes bytes) {
    *(uint32_t *)sum += bytes.size ? bytes.data[0] + bytes.data[bytes.size - 1] : 0U;
}

static void take_header(void *sum, const char *name, Bytes value) {
    take_body(sum, bytes_of(name));
    take_body(sum, value);
}

void fuzz_request(Site *site, const SiteRequest *request) {
    const int status =
        site_respond(site, request, &(SiteResponse){&(uint32_t){0}, take_header, take_body});
    fuzz_require(status >= 200 && status < 600);
}

void fuzz_browse(Arena *arena, VirtualBoard *board, Bytes web) {
    static const char *const others[] = {"/_values.xml", "/index.xml",
                                         "/dscript.cgi?Label=x&Relay=2&Table=1,2&V20944=1"};
    Site *const site = NEW(arena, Site);
    if (site_open(site, &board->machine, web))
        return;
    for (uint32_t i = 0; i < MIN(site->web.file_count, FILES_BROWSED) + COUNT_OF(others); i++) {
        const Bytes target = i < COUNT_OF(others)
                                 ? bytes_of(others[i])
                                 : web_image_file(&site->web, i - (uint32_t)COUNT_OF(others)).name;
        fuzz_request(site, &(SiteRequest){.method = bytes_of("GET"),
                                          .target = target,
                                          .accept_encoding = bytes_of("gzip"),
                                          .usb_attached = true});
    }
}

const char *fuzz_file(Arena *arena, const char *name, Bytes contents) {
    const char *const path =
        arena_format(arena, "%s/%ld/%s", getenv("FUZZ_SCRATCH"), (long)getpid(), name);
    Error error;
    fuzz_require(folder_create(arena, path_folder(arena, path), &error) &&
                 file_replace(arena, path, contents, ACCESS_PRIVATE, &error));
    return path;
}

Bytes fuzz_line(Arena *arena, Bytes *input) {
    const size_t size = bytes_find(*input, '\n');
    const Bytes line = {(const uint8_t *)arena_copy(arena, input->data, size), size};
    *input = bytes_after(*input, size + 1);
    return line;
}

bool fuzz_could_stray(Bytes input) {
    return memmem(input.data, input.size, "..", 2) || memmem(input.data, input.size, "\\u00", 4);
}
