// Checks that the firmware which will run a program has the built-ins that the program uses,
// and gives it a format that it runs.
#include "dsc/codegen/codegen.h"
#include "uploader/firmware.h"

// Firmware without the mark is older than the mark, and offers only what its port always has.
static uint32_t offers_of_file(Bytes image) {
    const OffersMark *const mark = (const OffersMark *)find_bytes(
        image.data, image.size, OFFERS_MARK_TEXT, sizeof OFFERS_MARK_TEXT);
    return mark && (size_t)(image.data + image.size - (const uint8_t *)mark) >= sizeof *mark
               ? get16(mark->needs)
               : 0;
}

// A greeting speaks only for the code that sends it, and a bootloader may be older or newer than
// the firmware that it holds.
static bool find_offers(Connection *connection, const FirmwareChoice *choice, uint32_t *offers,
                        Error *error) {
    const Hello *const hello = &connection->hello;
    const PartId held = hello->parts[PART_FIRMWARE];
    Bytes image = choice->image;
    const bool is_built_in = !image.size && !choice->cure;
    const bool stays = !image.size || part_id_equal(part_id_of(image), held);
    *offers = hello->offers;
    if (is_built_in || (stays && hello->mode != MODE_BOOTLOADER))
        return true;
    if (!image.size && !connection_read(connection, PART_FIRMWARE, 0, held.size, &image, error))
        return false;
    *offers = offers_of_file(image);
    return true;
}

static bool rewrite_in_format_1(Arena *arena, Bundle *bundle, Error *error) {
    Buffer json = {.arena = arena};
    if (!program_expand(arena, &bundle->program, &bundle->debug))
        return FAIL(error, STATUS_BOARD,
                    "the board's firmware runs only bytecode of format 1, which cannot hold this "
                    "program; nothing was written");
    debug_info_write(&bundle->debug, &json);
    bundle->debug_json = buffer_bytes(&json);
    return true;
}

static const char *builtins_needing(Arena *arena, Bundle bundle, uint32_t needs) {
    Program program;
    bool is_used[BUILTIN_COUNT] = {0};
    Buffer names = {.arena = arena};
    if (program_expand(arena, &bundle.program, &bundle.debug) &&
        !program_open(&program, bundle.program))
        code_needs(program.code, is_used);
    for (size_t i = 0; i < BUILTIN_COUNT; i++) {
        const BuiltinInfo *const builtin = &builtin_table[i];
        // A property's setter follows its getter in the table, and has the same name.
        const bool is_named =
            builtin->form == FORM_SET && is_used[i - 1] && builtin[-1].flags >> NEED_SHIFT & needs;
        if (is_used[i] && builtin->flags >> NEED_SHIFT & needs && !is_named)
            buffer_format(&names, "%s`%s`", names.size ? ", " : "",
                          builtin_full_name(arena, builtin));
    }
    return names.size ? buffer_text(&names) : "a built-in of a newer dsc";
}

// Whether the board is running firmware that has the log, under a bootloader that gives it no
// flash.
static bool lacks_log_flash(const Connection *connection, const FirmwareChoice *choice,
                            uint32_t missing) {
    return missing == NEEDS_LOG && offers_of_file(choice->image) & NEEDS_LOG &&
           connection->hello.mode != MODE_BOOTLOADER;
}

bool firmware_check_needs(Connection *connection, const FirmwareChoice *choice, Bundle *bundle,
                          Error *error) {
    Program opened;
    uint32_t offers = 0;
    const uint32_t needs =
        program_open(&opened, bundle->program) ? 0 : opened.needs & ~(uint32_t)PORT_NEEDS;
    const bool is_compact = program_is_compact(bundle->program);
    if ((needs || is_compact) && !find_offers(connection, choice, &offers, error))
        return false;
    if (!(needs & ~offers))
        return !is_compact || offers & NEEDS_FORMAT_2 ||
               rewrite_in_format_1(connection->arena, bundle, error);
    const char *const names = builtins_needing(connection->arena, *bundle, needs & ~offers);
    if (lacks_log_flash(connection, choice, needs & ~offers))
        return FAIL(error, STATUS_BOARD,
                    "the program uses %s, but the `dsc emu` on the board is too old to keep a log; "
                    "update dsc there and restart it; nothing was written",
                    names);
    if (choice->cure)
        return FAIL(error, STATUS_BOARD,
                    "the program uses %s, which the firmware on the board does not have; to "
                    "replace that, %s; nothing was written",
                    names, choice->cure);
    return FAIL(error, STATUS_BOARD,
                "the program uses %s, which the %s firmware%s%s does not have; nothing was written",
                names, connection->hello.port, choice->path ? " in " : "",
                choice->path ? choice->path : "");
}
