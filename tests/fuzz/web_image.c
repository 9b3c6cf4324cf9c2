// A web image, with its size mended, listed and served.
#include "dsc/webpack/webpack.h"
#include "support/fuzz.h"
#include <stdlib.h>

void fuzz_one(Arena *arena, Bytes input) {
    // It has an allocation to itself, so that a read past its end is seen.
    uint8_t *const image = input.size >= WEB_HEADER_SIZE ? malloc(input.size) : NULL;
    Buffer listing = {.arena = arena};
    WebImage web;
    if (!image)
        return;
    memcpy(image, input.data, input.size);
    put32(image + 12, (uint32_t)input.size);
    if (!web_image_open(&web, (Bytes){image, input.size})) {
        web_image_list(&web, &listing);
        fuzz_browse(arena, fuzz_run(arena, fuzz_site()->model.board, fuzz_site()->generated.image),
                    web.image);
    }
    free(image);
}
