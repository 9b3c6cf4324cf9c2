// The order of an upload: check, stage what differs, carry the settings, commit, see it run.
#include "dsc/calendar.h"
#include "dsc/host.h"
#include "dsc/settings.h"
#include "dsc/uploader.h"
#include "uploader/frames.h"
#include <time.h>

enum { START_LIMIT_US = 20000000, START_PAUSE_MS = 5 };

typedef struct {
    Connection *connection;
    const Bundle *bundle;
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
    const uint32_t lacking =
        program_open(&program, bundle->program) ? 0 : program.needs & ~(uint32_t)hello->offers;
    if (lacking)
        return FAIL(error, STATUS_BOARD,
                    "the program uses %s, which the %s firmware does not have; nothing was written",
                    lacking == NEEDS_AES       ? "AES"
                    : lacking == NEEDS_NETWORK ? "the network"
                                               : "the network and AES",
                    hello->port);
    if (bundle->web.size && !(hello->offers & NEEDS_NETWORK))
        return FAIL(
            error, STATUS_BOARD,
            "the project has a website, but the %s firmware has no network; nothing was written",
            hello->port);
    return program.thread_count <= hello->thread_limit ||
           FAIL(error, STATUS_BOARD,
                "the program has %u threads, and the %s firmware runs %u; nothing was written",
                program.thread_count, hello->port, hello->thread_limit);
}

static bool choose_firmware(Upload *upload, Error *error) {
    Arena *const arena = upload->connection->arena;
    const Hello *const hello = &upload->connection->hello;
    if (upload->options->keeps_firmware)
        return hello->parts[PART_FIRMWARE].size ||
               FAIL(error, STATUS_BOARD,
                    "the board has no firmware yet, so leave out --no-firmware");
    const char *const name = arena_format(arena, "firmware/%s.bin", path_name(hello->port));
    const char *const path = upload->options->firmware_path ? upload->options->firmware_path
                                                            : installed_path(arena, name);
    Firmware firmware;
    if (!path)
        return FAIL(
            error, STATUS_BOARD,
            "%s is not installed beside dsc: build it, or give --firmware FILE or --no-firmware",
            name);
    if (!firmware_read(arena, path, &firmware, error))
        return false;
    if (strcmp(firmware.port, hello->port) != 0)
        return FAIL(error, STATUS_BOARD,
                    "%s is firmware for the %s port, but the board needs %s; nothing was written",
                    path, firmware.port, hello->port);
    if (firmware.image.size > hello->firmware_limit)
        return FAIL(error, STATUS_BOARD,
                    "%s is larger than the %u bytes that the board holds; nothing was written",
                    path, hello->firmware_limit);
    upload->parts[PART_FIRMWARE] = firmware.image;
    return true;
}

static bool stage(Upload *upload, Part part, Error *error) {
    upload->result->changed |= 1U << part;
    const bool sent =
        transfer_part(upload->connection, part, upload->parts[part], &upload->transfer, error);
    upload->result->sent = upload->transfer.sent;
    return sent;
}

static bool stage_what_differs(Upload *upload, Error *error) {
    for (Part part = upload->options->keeps_firmware ? PART_PROGRAM : PART_FIRMWARE;
         part < PART_SETTINGS; part++)
        if (!part_id_equal(part_id_of(upload->parts[part]),
                           upload->connection->hello.parts[part]) &&
            !stage(upload, part, error))
            return false;
    return true;
}

bool settings_fetch(Connection *connection, const DebugInfo *info, uint8_t **image, Error *error) {
    Reply reply;
    Bytes read;
    *image = NEW_ARRAY(connection->arena, uint8_t, SETTINGS_LIMIT);
    if (!connection_request(connection, LINK_HOLD, (Bytes){0}, &reply, error) ||
        !connection_read(connection, SOURCE_SETTINGS, 0, settings_size(info), &read, error))
        return false;
    memcpy(*image, read.data, read.size);
    return true;
}

bool settings_release(Connection *connection, Error *error) {
    Reply reply;
    return connection_request(connection, LINK_RELEASE, (Bytes){0}, &reply, error);
}

static bool write_backup(const Upload *upload, const DebugInfo *old, const uint8_t *image,
                         Error *error) {
    Arena *const arena = upload->connection->arena;
    const uint8_t *const mac = upload->connection->hello.mac;
    const time_t now = time(NULL);
    struct tm utc;
    char stamp[32] = "";
    if (gmtime_r(&now, &utc))
        strftime(stamp, sizeof stamp, "%Y%m%dT%H%M%SZ", &utc);
    const char *const name = arena_format(arena, "settings-%02x%02x%02x-%s-%u.json", mac[3], mac[4],
                                          mac[5], stamp, upload->connection->hello.commits);
    const char *const path = path_join(arena, upload->options->backup_folder, name);
    Buffer json = {.arena = arena};
    settings_write_json(old, image, &json);
    if (!folder_create(arena, upload->options->backup_folder, error) ||
        !file_replace(arena, path, buffer_bytes(&json), 0600, error))
        return FAIL(error, STATUS_PROJECT,
                    "settings would be lost, and their backup failed, so the board was left as it "
                    "was: %s; choose a folder with --backup",
                    error->message);
    upload->result->backup = path;
    return true;
}

static bool carry_settings(Upload *upload, uint8_t *image, Error *error) {
    Connection *const connection = upload->connection;
    const DebugInfo nothing = {0};
    DebugInfo old;
    uint8_t *old_image = NULL;
    if (!connection_read_symbols(connection, &old, error))
        return upload->options->erases_settings ||
               FAIL(error, STATUS_BOARD,
                    "%s, so its settings cannot be carried over; --erase clears them",
                    error->message);
    if (!settings_fetch(connection, &old, &old_image, error))
        return false;
    upload->result->losses =
        settings_carry(connection->arena, &old, old_image,
                       upload->options->erases_settings ? &nothing : &upload->bundle->debug, image);
    return !upload->result->losses.count || write_backup(upload, &old, old_image, error);
}

// While the layout stays the same the settings stay where they are, and the program keeps running.
static bool stage_settings(Upload *upload, Error *error) {
    Connection *const connection = upload->connection;
    const DebugInfo *const info = &upload->bundle->debug;
    const bool has_program = connection->hello.parts[PART_SYMBOLS].size >= SYMBOLS_HEADER_SIZE;
    Bytes header;
    if (has_program && !upload->options->erases_settings) {
        if (!connection_read(connection, PART_SYMBOLS, 0, SYMBOLS_HEADER_SIZE, &header, error))
            return false;
        if (digest_equal(symbols_layout(header.data), settings_layout(info)))
            return true;
    }
    uint8_t *const image = NEW_ARRAY(connection->arena, uint8_t, SETTINGS_LIMIT);
    if (has_program && !carry_settings(upload, image, error))
        return false;
    Bytes *const part = &upload->parts[PART_SETTINGS];
    for (*part = (Bytes){image, settings_size(info)}; part->size && !image[part->size - 1];)
        part->size--;
    return stage(upload, PART_SETTINGS, error);
}

// The board may restart before its answer arrives, so only a plain refusal counts as failure.
static bool restart(Connection *connection, uint32_t parts, Error *error) {
    uint8_t request[5] = {(uint8_t)parts};
    Reply reply;
    put32(request + 1, connection->hello.commits);
    return !connection_exchange(connection, parts ? LINK_COMMIT : LINK_RESET,
                                (Bytes){request, sizeof request}, &reply, error) ||
           check_result(connection, reply.result, error);
}

static bool commit_and_await(Connection *connection, uint32_t parts, Error *error) {
    const Strings ports_before = sibling_ports(connection->arena, connection->path);
    const uint32_t expected = connection->hello.commits + (parts != 0);
    if (!restart(connection, parts, error))
        return false;
    for (const uint64_t deadline = host_monotonic_us() + START_LIMIT_US;
         host_monotonic_us() < deadline; host_sleep_ms(START_PAUSE_MS)) {
        if (connection->is_gone && !reconnect(connection, &ports_before, error))
            return false;
        if (!connection_greet(connection, error))
            continue;
        if (connection->hello.commits != expected)
            return FAIL(error, STATUS_BOARD,
                        "the board on %s was reset before the new version was committed, and keeps "
                        "its old one; try again",
                        connection->path);
        if (parts && connection->hello.flags & HELLO_ROLLED_BACK)
            return FAIL(error, STATUS_BOARD,
                        "the new version failed to start, so the board on %s rolled back to what "
                        "it had before",
                        connection->path);
        if (connection->hello.mode != MODE_BOOTLOADER)
            return true;
    }
    return FAIL(error, STATUS_BOARD, "the program did not start on %s within %d s",
                connection->path, START_LIMIT_US / US_PER_SECOND);
}

bool settings_replace(Connection *connection, Bytes image, Error *error) {
    return transfer_part(connection, PART_SETTINGS, image, &(Transfer){0}, error) &&
           commit_and_await(connection, 1U << PART_SETTINGS, error);
}

bool upload(Connection *connection, const Bundle *bundle, const UploadOptions *options,
            UploadResult *result, Error *error) {
    Upload state = {
        connection,
        bundle,
        options,
        result,
        {options->progress, options->context, 0},
        {[PART_PROGRAM] = bundle->program,
         [PART_WEB] = bundle->web,
         [PART_SYMBOLS] = symbols_pack(connection->arena, &bundle->debug, bundle->debug_json)}};
    *result = (UploadResult){0};
    if (state.parts[PART_SYMBOLS].size > SYMBOLS_LIMIT)
        return FAIL(error, STATUS_PROJECT,
                    "the program's names take more than the %d bytes that a board holds",
                    SYMBOLS_LIMIT);
    if (!check_program(connection, bundle, error) || !choose_firmware(&state, error) ||
        !stage_what_differs(&state, error))
        return false;
    if (!stage_settings(&state, error)) {
        Error ignored;
        if (error->status != STATUS_BOARD)
            settings_release(connection, &ignored);
        return false;
    }
    return (!result->changed && connection->hello.mode == MODE_RUNNING) ||
           commit_and_await(connection, result->changed, error);
}
