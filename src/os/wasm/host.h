// What the WebAssembly module asks of the JavaScript that hosts it. js/host.mjs is the other side.
//
// A call returns HOST_FAILED or a number. Where it has bytes to give, that is their size, and
// host_answer collects them before the next call. A list is texts that each end with a zero byte.
#ifndef DSC_OS_WASM_HOST_H
#define DSC_OS_WASM_HOST_H

#include "dsc/os/os.h"

#define WASM_EXPORT(name) __attribute__((export_name(#name)))
#define WASM_IMPORT(module, name) __attribute__((import_module(#module), import_name(#name)))
#define HOST(name, ...) WASM_IMPORT(os, name) long host_##name(__VA_ARGS__)

enum { HOST_FAILED = -1, HOST_NOTHING = -2 };

HOST(take_answer, void *bytes);
// Gives the code of the last failure, such as ENOENT, or else its message.
HOST(failure, void);

HOST(environment, const char *name);
HOST(program_path, void);
HOST(process_id, void);
HOST(is_terminal, int handle);
HOST(output_has_reader, void);
HOST(put_off_stop, bool puts_off);
HOST(catch_ctrl_c, void);
HOST(take_ctrl_c, void);
HOST(sleep, unsigned ms);
WASM_IMPORT(os, monotonic_ms) double host_monotonic_ms(void);
WASM_IMPORT(os, utc_ms) double host_utc_ms(void);

// Streams have numbers, of which 0 to 2 are the standard ones. At its end one gives HOST_NOTHING.
HOST(read, int handle, uint8_t *buffer, size_t size, int timeout_ms);
HOST(write, int handle, const uint8_t *bytes, size_t size, int timeout_ms);
HOST(close, int handle);
// Gives the child's stream. That of its messages has the next number.
HOST(child_start, const char *const *arguments, size_t count);

enum { FACT_KIND, FACT_IS_LINK, FACT_SIZE, FACT_STAMPS, FACT_COUNT = FACT_STAMPS + 3 };

HOST(file_info, const char *path, int64_t facts[FACT_COUNT]);
HOST(file_read, const char *path, size_t limit);
// Writes a new file through to the disk. With ACCESS_KEPT, it takes the access of `model`.
HOST(file_draft, const char *path, const uint8_t *bytes, size_t size, FileAccess access,
     const char *model);
HOST(file_append, const char *path, const uint8_t *bytes, size_t size);
HOST(file_rename, const char *from, const char *to);
HOST(file_create, const char *path);
HOST(file_remove, const char *path);
HOST(is_standard_output, const char *path);
HOST(folder_create, const char *path);
HOST(folder_list, const char *path);
HOST(real_path, const char *path);

HOST(serial_open, const char *path);
HOST(serial_user, const char *path);
HOST(serial_group, const char *path);
HOST(serial_boards, void);
HOST(serial_devices, void);
HOST(serial_siblings, const char *path);

// Gives a list of the host and the port.
HOST(web_address, const char *url);
// Gives a list of the status, the Set-Cookie header and the body.
HOST(web_get, const char *host, unsigned port, const char *target, const char *cookie,
     unsigned timeout_seconds, size_t limit);

// `window_bits` is zlib's, which also chooses the wrapping. host_inflate says if the end was sound.
HOST(deflate, int window_bits, const uint8_t *plain, size_t size, const size_t *restarts,
     size_t restart_count);
HOST(inflate, int window_bits, const uint8_t *packed, size_t packed_size, uint8_t *plain,
     size_t *size);
HOST(decode, unsigned code_page, const uint8_t *bytes, size_t size);
HOST(random, uint8_t *bytes, size_t size);
HOST(aes, bool encrypt, const uint8_t *key, const uint8_t *iv, uint8_t *data, size_t size);
HOST(hmac_sha256, const uint8_t *key, size_t key_size, const uint8_t *message, size_t size,
     uint8_t *result);

// answers.c. Each takes what a call returned.
Outcome host_outcome(long result);
// Returns false, and adds nothing, if there was no answer.
bool host_answer(long result, Buffer *bytes);
const char *host_text(Arena *arena, long result);
Strings host_list(Arena *arena, long result);

// streams.c
Outcome host_stream(long result, Stream **stream);

// serial.c. From now on os_serial_open leaves `path` to `open`, as for a board in this module.
// `path` must last, and there is one such port at a time.
void serial_lend(const char *path, Outcome (*open)(void *context, Stream **stream), void *context);

#endif
