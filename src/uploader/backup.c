// Saves settings that are about to be replaced, in a file that names their board and the time.
#include "dsc/calendar.h"
#include "uploader/board_settings.h"

static const char *time_stamp(Arena *arena) {
    const int64_t seconds = os_utc_us() / US_PER_SECOND;
    const Date date = calendar_date((uint32_t)(seconds / SECONDS_PER_DAY));
    const unsigned time = (unsigned)(seconds % SECONDS_PER_DAY);
    return arena_format(arena, "%04u%02u%02uT%02u%02u%02uZ", date.year, date.month, date.day,
                        time / SECONDS_PER_HOUR, time / 60 % 60, time % 60);
}

const char *settings_back_up(const Connection *connection, const char *folder, const Settings *old,
                             Error *error) {
    Arena *const arena = connection->arena;
    const uint8_t *const mac = connection->hello.mac;
    const char *const stamp = time_stamp(arena);
    const char *const name = arena_format(arena, "settings-%02x%02x%02x-%s-%u.json", mac[3], mac[4],
                                          mac[5], stamp, connection->hello.commits);
    const char *const path = path_join(arena, folder, name);
    Buffer json = {.arena = arena};
    settings_write_json(old, &json);
    return folder_create(arena, folder, error) &&
                   file_replace(arena, path, buffer_bytes(&json), ACCESS_PRIVATE, error)
               ? path
               : NULL;
}
