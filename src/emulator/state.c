// The state folder: board.json says which board it is, flash.bin is its flash, and log.bin its log.
#include "emulator/state.h"
#include "dsc/base/buffer.h"
#include "dsc/log.h"
#include "dsc/os/json.h"
#include "emulator/booting.h"

enum { STATE_FORMAT = 1, LOCK_TRIES = 40, LOCK_PAUSE_MS = 25 };

static const char *state_path(const Emulator *emulator, const char *name) {
    return path_join(emulator->arena, emulator->options.state, name);
}

// The firmware of an emulator that was killed takes a moment to let go.
static bool lock_folder(Emulator *emulator, Error *error) {
    const char *const folder = emulator->options.state;
    if (!folder_create(emulator->arena, folder, error))
        return false;
    bool is_locked = false;
    for (unsigned tries = 0; tries < LOCK_TRIES; tries++, os_sleep_ms(LOCK_PAUSE_MS)) {
        if (!state_try_lock(emulator, &is_locked, error))
            return false;
        if (is_locked)
            return true;
    }
    return FAIL(error, STATUS_BOARD,
                "another emulator is using the state folder %s: stop it, or choose a different one "
                "with --state",
                folder);
}

static bool write_identity(const Emulator *emulator, const char *path, Error *error) {
    uint8_t mac[MAC_SIZE];
    if (!emulator->options.board)
        return FAIL(error, STATUS_USAGE,
                    "%s is a new board, so name its model with --board:" BOARD_NAMES,
                    emulator->options.state);
    if (!os_random(mac, sizeof mac))
        return FAIL(error, STATUS_BOARD,
                    "cannot choose a MAC address: the system gives no random numbers");
    // A first byte of 02 marks an address that no maker has assigned.
    const char *const json = arena_format(
        emulator->arena,
        "{\"format\": %d, \"board\": \"%s\", \"mac\": \"02:%02x:%02x:%02x:%02x:%02x\"}\n",
        STATE_FORMAT, emulator->options.board->name, mac[1], mac[2], mac[3], mac[4], mac[5]);
    return file_replace(emulator->arena, path, bytes_of(json), ACCESS_USUAL, error);
}

static bool read_identity(Emulator *emulator, const char *path, Error *error) {
    const Json *const root = json_read_object(emulator->arena, path, error);
    if (!root)
        return FAIL(
            error, STATUS_BOARD,
            "the state folder is damaged: %s; removing that file loses only the MAC address",
            error->message);
    const int64_t format = json_integer(root, "format", 0);
    const char *const mac = json_text(root, "mac", "");
    if (format > STATE_FORMAT)
        return FAIL(error, STATUS_BOARD, "%s has state format %lld, from a newer version of dsc",
                    path, (long long)format);
    emulator->board = board_named(json_text(root, "board", ""));
    if (format != STATE_FORMAT || !emulator->board || !mac_parse(mac, emulator->mac))
        return FAIL(error, STATUS_BOARD,
                    "the state folder is damaged: %s lacks a format, board or mac; removing that "
                    "file loses only the MAC address",
                    path);
    if (emulator->options.board && emulator->options.board != emulator->board)
        return FAIL(error, STATUS_BOARD,
                    "%s holds a %s, not a %s: choose another folder with --state",
                    emulator->options.state, emulator->board->name, emulator->options.board->name);
    emulator_pass(emulator, "board=%s", emulator->board->name);
    emulator_pass(emulator, "mac=%s", mac);
    return true;
}

static bool open_flash(Emulator *emulator, StateFlash file, Error *error) {
    uint64_t found = 0;
    return state_open_flash(emulator, file, &found, error) &&
           (found == file.size ||
            FAIL(error, STATUS_BOARD,
                 "the state folder is damaged: %s has %llu bytes, not %u; restore "
                 "it, or move it away to start %s",
                 file.path, (unsigned long long)found, file.size,
                 file.opened == &emulator->log ? "an empty log" : "blank"));
}

// A record's header is written last, so a power cut leaves it blank or whole. Anything else is
// damage, and treating the board as new would let the next upload wipe its settings.
static bool check_boot_record(const Emulator *emulator, const char *path, Error *error) {
    Store store;
    store_open(&store, &emulator->flash.flash);
    const uint32_t first = get32(emulator->flash.flash.memory);
    return store.commits || first == 0 || first == UINT32_MAX ||
           FAIL(error, STATUS_BOARD,
                "the state folder is damaged: %s has no readable boot record; restore it, or move "
                "it away to start blank",
                path);
}

bool state_open(Emulator *emulator, Error *error) {
    const char *const identity = state_path(emulator, "board.json");
    const StateFlash flash = {"flash", state_path(emulator, "flash.bin"),
                              store_flash_size(POSIX_FIRMWARE_LIMIT), &emulator->flash};
    const StateFlash log = {"log", state_path(emulator, "log.bin"), LOG_SIZE, &emulator->log};
    emulator_pass(emulator, "state=%s", emulator->options.state);
    return lock_folder(emulator, error) &&
           (file_exists(identity) || write_identity(emulator, identity, error)) &&
           read_identity(emulator, identity, error) && open_flash(emulator, flash, error) &&
           check_boot_record(emulator, flash.path, error) && open_flash(emulator, log, error);
}
