#include "dsc/files.h"

#include "dsc/buffer.h"
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static bool read_to_end(int descriptor, Buffer *contents) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return false;
    size_t wanted = (size_t)MIN(status.st_size, FILE_SIZE_LIMIT) + 1;
    while (contents->size <= FILE_SIZE_LIMIT) {
        const ssize_t got = read(descriptor, buffer_extend(contents, wanted), wanted);
        contents->size -= wanted - (size_t)MAX(got, 0);
        if (got == 0 || (got < 0 && errno != EINTR))
            return got == 0;
        wanted = got == (ssize_t)wanted ? 65536 : wanted - (size_t)MAX(got, 0);
    }
    return true;
}

bool descriptor_read(Arena *arena, int descriptor, const char *name, Bytes *contents,
                     Error *error) {
    Buffer buffer = {.arena = arena};
    if (descriptor < 0 || !read_to_end(descriptor, &buffer))
        return FAIL(error, STATUS_PROJECT, "cannot read %s: %s", name, strerror(errno));
    if (buffer.size > FILE_SIZE_LIMIT)
        return FAIL(error, STATUS_PROJECT, "%s is larger than the limit of %d MiB", name,
                    FILE_SIZE_LIMIT >> 20);
    *contents = (Bytes){(const uint8_t *)buffer_text(&buffer), buffer.size};
    return true;
}

bool file_read(Arena *arena, const char *path, Bytes *contents, Error *error) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const bool whole = descriptor_read(arena, descriptor, path, contents, error);
    if (descriptor >= 0)
        close(descriptor);
    return whole;
}

bool descriptor_write(int descriptor, Bytes bytes) {
    while (bytes.size) {
        const ssize_t written = write(descriptor, bytes.data, bytes.size);
        if (written < 0 && errno != EINTR)
            return false;
        bytes = bytes_after(bytes, (size_t)MAX(written, 0));
    }
    return true;
}

static bool write_and_close(int descriptor, Bytes contents) {
    const bool written =
        descriptor_write(descriptor, contents) && (fsync(descriptor) == 0 || errno == EINVAL);
    const int cause = errno;
    if (close(descriptor) != 0)
        return false;
    errno = cause;
    return written;
}

static bool write_then_rename(Arena *arena, const char *path, Bytes contents, mode_t mode) {
    const char *const draft = path_join(arena, path_folder(arena, path),
                                        arena_format(arena, ".dsc-%ld.tmp", (long)getpid()));
    sigset_t all;
    sigset_t before;
    // Signals wait, so that Ctrl-C leaves no draft behind.
    if (sigfillset(&all) != 0 || sigprocmask(SIG_BLOCK, &all, &before) != 0)
        return false;
    unlink(draft);
    const int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    const bool replaced =
        descriptor >= 0 && write_and_close(descriptor, contents) && rename(draft, path) == 0;
    const int cause = errno;
    if (!replaced)
        unlink(draft);
    errno = cause;
    return sigprocmask(SIG_SETMASK, &before, NULL) == 0 && replaced;
}

bool file_replace(Arena *arena, const char *path, Bytes contents, mode_t mode, Error *error) {
    struct stat status;
    bool written = false;
    const bool is_descriptor = bytes_start_with(bytes_of(path), "/dev/std") ||
                               bytes_start_with(bytes_of(path), "/dev/fd/");
    if (is_descriptor || (stat(path, &status) == 0 && !S_ISREG(status.st_mode))) {
        // Renaming over something like /dev/stdout would destroy it.
        const int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
        written = descriptor >= 0 && write_and_close(descriptor, contents);
    } else {
        const char *const target = path_resolve(arena, path);
        written = write_then_rename(arena, target ? target : path, contents, mode);
    }
    return written || FAIL(error, STATUS_PROJECT, "cannot write %s: %s", path, strerror(errno));
}

bool file_exists(const char *path) {
    return access(path, F_OK) == 0;
}

bool folder_exists(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

bool folder_create(Arena *arena, const char *path, Error *error) {
    for (size_t length = 1; length <= strlen(path); length++) {
        if (path[length] != '/' && path[length] != '\0')
            continue;
        const char *const step = arena_copy(arena, path, length);
        const int cause = mkdir(step, 0777) == 0 ? 0 : errno;
        if (!folder_exists(step))
            return FAIL(error, STATUS_PROJECT, "cannot create the folder %s: %s", step,
                        strerror(cause));
    }
    return true;
}

static int compare_names(const void *a, const void *b) {
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

bool folder_list(Arena *arena, const char *path, Strings *names, Error *error) {
    *names = (Strings){0};
    DIR *const folder = opendir(path);
    if (!folder)
        return FAIL(error, STATUS_PROJECT, "cannot read the folder %s: %s", path, strerror(errno));
    const struct dirent *entry = NULL;
    for (errno = 0; (entry = readdir(folder)); errno = 0)
        if (entry->d_name[0] != '.')
            PUSH(arena, *names, arena_copy(arena, entry->d_name, strlen(entry->d_name)));
    const int cause = errno;
    closedir(folder);
    if (names->count)
        qsort(names->items, names->count, sizeof *names->items, compare_names);
    return !cause ||
           FAIL(error, STATUS_PROJECT, "cannot read the folder %s: %s", path, strerror(cause));
}
