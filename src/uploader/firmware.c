// Reads a firmware file, and what its mark and its ELF header say that it is for.
#include "uploader/firmware.h"

#include <stdlib.h>

enum { ELF_CLASS = 4, ELF_BYTE_ORDER = 5, ELF_MACHINE = 18, ELF32_FLAGS = 36 };
enum { CLASS_32 = 1, CLASS_64 = 2, LITTLE_END = 1, ARM_HARD_FLOAT = 0x400 };

// The names are those of THIS_PROCESSOR.
static const struct {
    const char *name;
    uint32_t machine, class, flags;
} processors[] = {
    {"amd64", 62, CLASS_64, 0},    {"i386", 3, CLASS_32, 0},
    {"arm64", 183, CLASS_64, 0},   {"armhf", 40, CLASS_32, ARM_HARD_FLOAT},
    {"riscv64", 243, CLASS_64, 0},
};

const char *elf_processor(Arena *arena, Bytes start) {
    if (start.size < ELF_HEADER_SIZE || !bytes_start_with(start, "\177ELF"))
        return NULL;
    const uint32_t machine = get16(start.data + ELF_MACHINE);
    const uint32_t class = start.data[ELF_CLASS];
    const uint32_t order = start.data[ELF_BYTE_ORDER];
    const uint32_t flags = get32(start.data + ELF32_FLAGS);
    for (size_t i = 0; order == LITTLE_END && i < COUNT_OF(processors); i++)
        if (machine == processors[i].machine && class == processors[i].class &&
            (flags & processors[i].flags) == processors[i].flags)
            return processors[i].name;
    return arena_format(arena, "elf-%u-%u-%u", machine, class, order);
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
    firmware->processor = elf_processor(arena, firmware->image);
    const char *const mark = find_bytes(firmware->image.data, firmware->image.size, FIRMWARE_MARK,
                                        strlen(FIRMWARE_MARK));
    return (mark && read_mark(mark + strlen(FIRMWARE_MARK), firmware)) ||
           FAIL(error, STATUS_PROJECT, "%s is not dsc firmware", path);
}
