// Firmware files, and where those that come with dsc are.
#include "dsc/uploader.h"

#include <stdlib.h>

enum { LONGEST_MARK = 48 };

const char *installed_path(Arena *arena, const char *name) {
    static const char *const places[] = {".", "../lib/dsc", "../share/dsc"};
    const char *const program = path_resolve(arena, "/proc/self/exe");
    for (size_t i = 0; program && i < COUNT_OF(places); i++) {
        const char *const path = path_resolve(
            arena, arena_format(arena, "%s/%s/%s", path_folder(arena, program), places[i], name));
        if (path)
            return path;
    }
    return NULL;
}

static bool read_mark(const char *mark, Firmware *firmware) {
    const size_t length = strcspn(mark, " ");
    char *end = NULL;
    if (!length || length > LINK_PORT_NAME_SIZE || !mark[length])
        return false;
    memcpy(firmware->port, mark, length);
    firmware->major = (unsigned)strtoul(mark + length, &end, 10);
    if (*end != '.')
        return false;
    firmware->minor = (unsigned)strtoul(end + 1, &end, 10);
    return !*end;
}

bool firmware_read(Arena *arena, const char *path, Firmware *firmware, Error *error) {
    *firmware = (Firmware){.path = path};
    if (!file_read(arena, path, &firmware->image, error))
        return false;
    const char *const mark =
        memmem(firmware->image.data, firmware->image.size, FIRMWARE_MARK, strlen(FIRMWARE_MARK));
    return (mark && read_mark(mark + strlen(FIRMWARE_MARK), firmware)) ||
           FAIL(error, STATUS_PROJECT, "%s is not dsc firmware", path);
}
