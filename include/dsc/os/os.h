// All that the tools ask of a computer. Each folder in src/os implements the whole of this, and the
// files beside those folders build on it.
//
// Every call returns only when it is done. Text is UTF-8, and paths have `/` between their parts.
// Nothing here words a message for the user, so that every implementation gives the same ones.
#ifndef DSC_OS_OS_H
#define DSC_OS_OS_H

#include "dsc/base/json.h"
#include "dsc/base/stream.h"
#include "dsc/base/text.h"

// The process

typedef enum { STANDARD_INPUT, STANDARD_OUTPUT, STANDARD_ERROR } StandardStream;

Stream *os_standard_stream(StandardStream stream);
bool os_is_terminal(StandardStream stream);
// False once standard output is a pipe, socket or terminal whose other end has been closed.
bool os_output_has_reader(void);
// Both return NULL if there is none.
const char *os_environment(const char *name);
const char *os_program_path(Arena *arena);
// Calls `job` for each of `count` items of `size` bytes, side by side where the system can.
void os_run_together(void (*job)(void *item), void *items, size_t count, size_t size);

// Other programs

typedef struct {
    // The program's standard input and output. Closing this gives it a few seconds to end, and then
    // ends it. That fails unless its status was 0, with CAUSE_ABSENT for a shell's "not found".
    Stream *stream;
    // Its standard error, which may be left unread. It is closed with `stream`.
    Stream *messages;
} Child;

// Starts the program that the first of `arguments` names, found on the PATH and with no shell. A
// NULL ends them. It keeps the terminal, but Ctrl-C does not reach it: when this process is stopped
// it sees its input end, or is ended if it has been sent nothing yet.
Outcome os_child_start(const char *const *arguments, Child *child);

// Being stopped

// Has `last_words` called when Ctrl-C or the like is about to end the process. It may interrupt any
// code, so it can do no more than write to streams without waiting.
bool os_on_stop(void (*last_words)(void));
// While this is set, one request to stop waits. It takes effect when this is cleared.
void os_put_off_stop(bool puts_off);
// After this, Ctrl-C only ends any wait early, and makes os_take_ctrl_c return true once.
Outcome os_catch_ctrl_c(void);
bool os_take_ctrl_c(void);

// Time

// The monotonic clock goes on while the computer is suspended.
uint64_t os_monotonic_us(void);
int64_t os_utc_us(void);
void os_sleep_ms(unsigned ms);

// Files

typedef enum { FILE_ABSENT, FILE_PLAIN, FILE_FOLDER, FILE_OTHER } FileKind;

typedef struct {
    FileKind kind; // Of what a link leads to.
    bool is_link;
    uint64_t size;
    int64_t stamps[3]; // One of these changes whenever the file does, as far as the disk can tell.
} FileInfo;

typedef enum {
    ACCESS_USUAL,
    ACCESS_PRIVATE, // Only its owner may read it.
    ACCESS_KEPT     // That of the file that it replaces, with its owner where the system allows.
} FileAccess;

typedef struct {
    const char *path;
    Bytes contents;
    FileAccess access;
    // If given, it is asked at the last moment, and the old file stays unless it returns true.
    bool (*may_replace)(void *context);
    void *context;
} Replacement;

FileInfo os_file_info(const char *path);
// Adds the file to `contents`, but stops soon after `limit` bytes.
Outcome os_file_read(const char *path, size_t limit, Buffer *contents);
// Whatever goes wrong, the old contents or the new are there. A device or pipe is written to.
Outcome os_file_replace(Arena *arena, const Replacement *replacement);
// Opens a new, empty file to write to.
Outcome os_file_create(const char *path, Stream **stream);
// Removes a file or an empty folder.
Outcome os_file_remove(const char *path);
bool os_is_standard_output(const char *path);
Outcome os_folder_create(const char *path);
// Adds the names in a folder, in any order.
Outcome os_folder_list(Arena *arena, const char *path, Strings *names);
// The absolute path without links, or NULL if nothing is there.
const char *os_real_path(Arena *arena, const char *path);

// Serial ports

// Opens a port for this process alone, at 115,200 baud. One that is busy is left untouched.
Outcome os_serial_open(Arena *arena, const char *path, Stream **stream);
// Names another process that has the port open, or returns NULL.
const char *os_serial_user(Arena *arena, const char *path);
// The group whose members may use the port, or NULL if the system has no such thing.
const char *os_serial_group(Arena *arena, const char *path);
// The ports that say that they are dsc's: those of running emulators, and USB devices of that name.
Strings os_serial_boards(Arena *arena);
// The USB serial ports, whatever is on them.
Strings os_serial_devices(Arena *arena);
// The ports under whose names the device on `path` might come back after a reset.
Strings os_serial_siblings(Arena *arena, const char *path);

// HTTP

typedef struct {
    const char *host;
    uint16_t port;
} WebAddress;

typedef struct {
    int status;
    const char *body;
    const char *set_cookie; // The header, or NULL.
} WebReply;

// Fails unless `url` is an http: URL with a host and no user.
bool os_web_address(Arena *arena, const char *url, WebAddress *address);
// Sends one request, exactly once, and follows no redirect. Fails if no whole reply comes.
bool os_web_get(Arena *arena, WebAddress address, const char *target, const char *cookie,
                unsigned timeout_seconds, WebReply *reply);

// Formats

// Adds `text` in another encoding. The names are IANA's. Fails if either cannot hold all of it.
bool os_convert_text(const char *from, const char *to, Bytes text, Buffer *converted);
// Adds the UTF-8 of one character of the Windows code page with that number, if it has such a one.
bool os_decode_character(unsigned code_page, Bytes character, Buffer *decoded);
// Reads one value. `*stop` is the offset after it or, if the result is NULL, that of the mistake.
const Json *os_json_parse(Arena *arena, Bytes text, size_t *stop);

typedef enum { WRAPPING_ZLIB, WRAPPING_GZIP } Wrapping;

// Compresses to the same bytes as zlib at its default level. It starts afresh, with a full flush,
// at each of the offsets in `restarts`.
void os_deflate(Wrapping wrapping, Bytes plain, const size_t *restarts, size_t restart_count,
                Buffer *packed);
// Expands `packed` into the `*size` bytes at `plain`, as far as it can, and sets `*size` to
// how many that was. Returns whether it reached a sound end.
bool os_inflate(Wrapping wrapping, Bytes packed, uint8_t *plain, size_t *size);

typedef struct {
    const char *name;
    Bytes contents;
} ZipEntry;

typedef enum { ZIP_FOUND, ZIP_NO_ARCHIVE, ZIP_NO_ENTRY, ZIP_TOO_LARGE, ZIP_DAMAGED } ZipResult;

// Stores the entries uncompressed, with the earliest date and the Unix mode 0644.
bool os_zip_pack(const ZipEntry *entries, size_t count, Buffer *zip);
// A zero byte follows the contents.
ZipResult os_zip_read(Arena *arena, Bytes zip, const char *name, size_t limit, Bytes *contents);

// Cryptography. The last two are the hooks of hal.h that have the same names.

bool os_random(uint8_t *bytes, size_t size);
bool os_aes(bool encrypt, const uint8_t *key, uint8_t *iv, uint8_t *data, size_t size);
bool os_hmac_sha256(Bytes key, Bytes message, uint8_t *result);

#endif
