// Chooses the firmware that suits a board's port and processor, or lets the board keep its own.
#include "dsc/os/files.h"
#include "dsc/processor.h"
#include "dsc/web_image.h"
#include "uploader/firmware.h"

typedef struct {
    Arena *arena;
    const Hello *hello;
    const char *processor; // NULL if it is unknown, or if the port has only one.
} Wanted;

// Only the firmware for Linux is built for more than one processor.
static bool runs_linux(const Hello *hello) {
    return strcmp(hello->port, "posix") == 0;
}

// A board that runs a program with nothing in its firmware bank has its firmware built in.
static bool takes_firmware(const Hello *hello) {
    return hello->firmware_limit &&
           (hello->mode == MODE_BOOTLOADER || hello->parts[PART_FIRMWARE].size);
}

// Older boards do not name their processor, but the firmware that they hold shows it.
static bool find_processor(Connection *connection, const char **processor, Error *error) {
    const Hello *const hello = &connection->hello;
    Bytes header;
    *processor = *hello_processor(hello) ? hello_processor(hello) : NULL;
    if (*processor || !runs_linux(hello) || hello->parts[PART_FIRMWARE].size < ELF_HEADER_SIZE)
        return true;
    if (!connection_read(connection, PART_FIRMWARE, 0, ELF_HEADER_SIZE, &header, error))
        return false;
    *processor = elf_processor(connection->arena, header);
    return true;
}

static bool is_for_another_processor(const Firmware *firmware, const Wanted *wanted) {
    return firmware->processor && wanted->processor &&
           strcmp(firmware->processor, wanted->processor) != 0;
}

// PORT.bin is built with dsc, and so for this computer's processor. Others are PORT-PROCESSOR.bin.
// `firmware->path` is NULL if neither suits.
static bool read_installed(const Wanted *wanted, Firmware *firmware, Error *error) {
    Arena *const arena = wanted->arena;
    const char *const stem = arena_format(arena, "firmware/%s", path_name(wanted->hello->port));
    const char *path = installed_path(arena, arena_format(arena, "%s.bin", stem));
    if (path && !firmware_read(arena, path, firmware, error))
        return false;
    if (!wanted->processor || (path && !is_for_another_processor(firmware, wanted)))
        return true;
    *firmware = (Firmware){0};
    path =
        installed_path(arena, arena_format(arena, "%s-%s.bin", stem, path_name(wanted->processor)));
    return !path || firmware_read(arena, path, firmware, error);
}

static bool check_suits(const Firmware *firmware, const Wanted *wanted, Error *error) {
    const Hello *const hello = wanted->hello;
    if (strcmp(firmware->port, hello->port) != 0)
        return FAIL(error, STATUS_BOARD,
                    "%s is firmware for the %s port, but the board needs %s; nothing was written",
                    firmware->path, firmware->port, hello->port);
    if (is_for_another_processor(firmware, wanted))
        return FAIL(error, STATUS_BOARD,
                    "%s is firmware for the %s processor, but the board's is %s; nothing was "
                    "written",
                    firmware->path, firmware->processor, wanted->processor);
    return firmware->image.size <= hello->firmware_limit ||
           FAIL(error, STATUS_BOARD,
                "%s is larger than the %u bytes that the board holds; nothing was written",
                firmware->path, hello->firmware_limit);
}

// Lets the board keep its firmware, unless it has none or the website needs a newer one. A
// bootloader cannot say which websites its firmware serves, so there a rollback has to catch that.
static bool keep(const Hello *hello, const Bundle *bundle, const char *cure, FirmwareChoice *choice,
                 Error *error) {
    choice->cure = cure;
    const bool is_new_site = bundle->web.size > 4 && bundle->web.data[4] > WEB_FIRST_FORMAT;
    if (!hello->parts[PART_FIRMWARE].size)
        return FAIL(error, STATUS_BOARD, "the board has no firmware yet, so %s", cure);
    return !is_new_site || hello->mode == MODE_BOOTLOADER || hello->offers & OFFERS_WEB_FORMAT_2 ||
           FAIL(error, STATUS_BOARD,
                "the website needs newer firmware than the board has, for its forms or the places "
                "of its values, so %s; nothing was written",
                cure);
}

static bool keep_for_want_of_one(const Wanted *wanted, const Bundle *bundle, FirmwareChoice *choice,
                                 Error *error) {
    const char *const kind = wanted->processor ? wanted->processor : wanted->hello->port;
    const char *const cure =
        wanted->processor
            ? arena_format(wanted->arena,
                           "install the package dsc-firmware-%s or give --firmware FILE", kind)
            : arena_format(wanted->arena,
                           "install firmware/%s.bin beside dsc or give --firmware FILE", kind);
    if (!keep(wanted->hello, bundle, cure, choice, error))
        return false;
    choice->note = arena_format(wanted->arena,
                                "the board keeps its own firmware, since this dsc has none for %s; "
                                "to update it, %s",
                                kind, cure);
    return true;
}

bool firmware_choose(Connection *connection, const Bundle *bundle, const UploadOptions *options,
                     FirmwareChoice *choice, Error *error) {
    const Hello *const hello = &connection->hello;
    Wanted wanted = {.arena = connection->arena, .hello = hello};
    Firmware firmware = {0};
    *choice = (FirmwareChoice){0};
    if (!takes_firmware(hello))
        return !options->firmware_path ||
               FAIL(error, STATUS_BOARD,
                    "the firmware of the %s port is built in, so leave out --firmware; nothing was "
                    "written",
                    hello->port);
    if (options->keeps_firmware)
        return keep(hello, bundle, "leave out --no-firmware", choice, error);
    if (!find_processor(connection, &wanted.processor, error) ||
        !(options->firmware_path
              ? firmware_read(wanted.arena, options->firmware_path, &firmware, error)
              : read_installed(&wanted, &firmware, error)))
        return false;
    if (!firmware.path)
        return keep_for_want_of_one(&wanted, bundle, choice, error);
    if (!check_suits(&firmware, &wanted, error))
        return false;
    choice->image = firmware.image;
    choice->path = firmware.path;
    if (firmware.processor && !wanted.processor && !options->firmware_path)
        choice->note = arena_format(wanted.arena,
                                    "the board does not name its processor, so it was taken for "
                                    "%s; if it is another, give --firmware FILE",
                                    firmware.processor);
    return true;
}
