// The order of an upload: check, stage what differs, carry the settings, commit, see it run.
#include "dsc/uploader/uploader.h"
#include "uploader/board_settings.h"
#include "uploader/firmware.h"
#include "uploader/fitting.h"
#include "uploader/frames.h"

typedef struct {
    Connection *connection;
    Bundle *bundle;
    const UploadOptions *options;
    UploadResult *result;
    Transfer transfer;
    Bytes parts[PART_COUNT];
} Upload;

const char *part_name(Part part) {
    static const char *const names[] = {"firmware", "program", "website", "names", "settings"};
    return names[part];
}

static bool check_program(const Connection *connection, const Bundle *bundle, Error *error) {
    const Hello *const hello = &connection->hello;
    const Board *const board = board_with_id(hello->board);
    Program program = {0};
    if (board != bundle->board)
        return FAIL(
            error, STATUS_BOARD,
            "the board on %s is a %s, but the program was built for a %s; nothing was written",
            connection->path, board ? board->name : "model that dsc does not know",
            bundle->board->name);
    const uint32_t lacking = program_open(&program, bundle->program)
                                 ? 0
                                 : program.needs & PORT_NEEDS & ~(uint32_t)hello->offers;
    if (lacking)
        return FAIL(error, STATUS_BOARD,
                    "the program uses %s, which the %s firmware does not have; nothing was written",
                    lacking == NEEDS_AES       ? "AES"
                    : lacking == NEEDS_NETWORK ? "the network"
                                               : "the network and AES",
                    hello->port);
    if (bundle->web.size && !(hello->offers & NEEDS_NETWORK))
        return FAIL(error, STATUS_BOARD,
                    "the project has a website, but the %s firmware has no network; nothing was "
                    "written. To do without the website, take \"web\" out of the .dsj",
                    hello->port);
    return program.thread_count <= hello->thread_limit ||
           FAIL(error, STATUS_BOARD,
                "the program has %u threads, and the %s firmware runs %u; nothing was written",
                program.thread_count, hello->port, hello->thread_limit);
}

static bool choose_firmware(Upload *upload, Error *error) {
    FirmwareChoice choice;
    if (!firmware_choose(upload->connection, upload->bundle, upload->options, &choice, error) ||
        !firmware_check_needs(upload->connection, &choice, upload->bundle, error))
        return false;
    upload->parts[PART_FIRMWARE] = choice.image;
    upload->result->firmware_note = choice.note;
    return true;
}

static bool take_parts(Upload *upload, Error *error) {
    const Bundle *const bundle = upload->bundle;
    upload->parts[PART_PROGRAM] = bundle->program;
    upload->parts[PART_WEB] = bundle->web;
    upload->parts[PART_SYMBOLS] =
        symbols_pack(upload->connection->arena, &bundle->debug, bundle->debug_json);
    return upload->parts[PART_SYMBOLS].size <= SYMBOLS_LIMIT ||
           FAIL(error, STATUS_PROJECT,
                "the program's names take more than the %d bytes that a board holds",
                SYMBOLS_LIMIT);
}

static bool check_room(Upload *upload, Error *error) {
    const bool keeps_names = upload->connection->limits[PART_SYMBOLS];
    if (!keeps_names)
        upload->parts[PART_SYMBOLS] = (Bytes){0};
    return check_version_fits(upload->connection, upload->parts, error) &&
           (keeps_names || upload->options->erases_settings ||
            check_nameless_settings(upload->connection, upload->parts[PART_PROGRAM], error));
}

static bool stage(Upload *upload, Part part, Error *error) {
    upload->result->changed |= 1U << part;
    const bool sent =
        transfer_part(upload->connection, part, upload->parts[part], &upload->transfer, error);
    upload->result->sent = upload->transfer.sent;
    return sent;
}

static bool stage_what_differs(Upload *upload, Error *error) {
    for (Part part = upload->parts[PART_FIRMWARE].size ? PART_FIRMWARE : PART_PROGRAM;
         part < PART_SETTINGS; part++)
        if (!part_id_equal(part_id_of(upload->parts[part]),
                           upload->connection->hello.parts[part]) &&
            !stage(upload, part, error))
            return false;
    return true;
}

static bool stage_settings(Upload *upload, Error *error) {
    const UploadOptions *const options = upload->options;
    bool must_move = false;
    if (!settings_must_move(upload->connection, upload->bundle, options, &must_move, error))
        return false;
    if (!must_move)
        return true;
    if (!settings_move(upload->connection, upload->bundle, options, upload->result,
                       &upload->parts[PART_SETTINGS], error))
        return false;
    if (options->settings_moved)
        options->settings_moved(options->context, upload->result);
    return stage(upload, PART_SETTINGS, error);
}

bool upload(Connection *connection, const Bundle *bundle, const UploadOptions *options,
            UploadResult *result, Error *error) {
    Bundle fitted = *bundle;
    Upload state = {connection, &fitted, options, result, {options->progress, options->context, 0},
                    {{0}}};
    *result = (UploadResult){0};
    if (!check_program(connection, bundle, error) || !choose_firmware(&state, error) ||
        !take_parts(&state, error) || !check_room(&state, error) ||
        !stage_what_differs(&state, error))
        return false;
    if (!stage_settings(&state, error)) {
        // Closing a connection releases the program too, but `dsc run --watch` keeps it open.
        Error ignored;
        if (!connection->is_silent && !connection->is_gone)
            settings_release(connection, &ignored);
        return false;
    }
    return (!result->changed && connection->hello.mode == MODE_RUNNING) ||
           commit_and_await(connection, result->changed, error);
}
