// Files and folders, through POSIX.
#include "dsc/base/paths.h"
#include "os/posix/descriptors.h"
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { READ_STEP = 64 * 1024 };

static int64_t nanoseconds_of(struct timespec time) {
    return (int64_t)((uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec);
}

// The time of a change of status is there for tools that put the modification time back.
FileInfo os_file_info(const char *path) {
    struct stat status;
    if (lstat(path, &status) != 0)
        return (FileInfo){0};
    const bool is_link = S_ISLNK(status.st_mode);
    if (is_link && stat(path, &status) != 0)
        return (FileInfo){.is_link = true};
    return (FileInfo){
        S_ISREG(status.st_mode)   ? FILE_PLAIN
        : S_ISDIR(status.st_mode) ? FILE_FOLDER
                                  : FILE_OTHER,
        is_link,
        (uint64_t)status.st_size,
        {nanoseconds_of(status.st_mtim), nanoseconds_of(status.st_ctim), (int64_t)status.st_ino}};
}

static bool read_to_end(int descriptor, size_t limit, Buffer *contents) {
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return false;
    size_t wanted = (size_t)MIN((uint64_t)status.st_size, limit) + 1;
    while (contents->size <= limit) {
        const ssize_t got = read(descriptor, buffer_extend(contents, wanted), wanted);
        contents->size -= wanted - (size_t)MAX(got, 0);
        if (got == 0 || (got < 0 && errno != EINTR))
            return got == 0;
        wanted = got == (ssize_t)wanted ? READ_STEP : wanted - (size_t)MAX(got, 0);
    }
    return true;
}

Outcome os_file_read(const char *path, size_t limit, Buffer *contents) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const Outcome outcome = outcome_of(descriptor >= 0 && read_to_end(descriptor, limit, contents));
    if (descriptor >= 0)
        close(descriptor);
    return outcome;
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

// Only root can give a file away, and others can choose only among their own groups.
static bool keep_attributes(int descriptor, const struct stat *kept) {
    const bool has_owner = fchown(descriptor, kept->st_uid, kept->st_gid) == 0 ||
                           fchown(descriptor, (uid_t)-1, kept->st_gid) == 0;
    return (has_owner || errno == EPERM || errno == EINVAL) &&
           fchmod(descriptor, kept->st_mode & 0777) == 0;
}

static bool write_draft(const char *draft, const Replacement *replacement) {
    const bool keeps = replacement->access == ACCESS_KEPT;
    struct stat kept;
    if (keeps && stat(replacement->path, &kept) != 0)
        return false;
    unlink(draft);
    const int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
                                replacement->access == ACCESS_USUAL ? 0666 : 0600);
    if (descriptor < 0)
        return false;
    // A file system without modes, such as FAT, refuses to set one.
    const bool is_ready = !keeps || keep_attributes(descriptor, &kept) || errno == EPERM;
    return write_and_close(descriptor, replacement->contents) && is_ready;
}

static Outcome write_then_rename(Arena *arena, const Replacement *replacement) {
    // Uploads run side by side, and each may be writing a backup into the same folder.
    static atomic_uint drafts;
    const char *const real = os_real_path(arena, replacement->path);
    const char *const target = real ? real : replacement->path;
    const char *const draft =
        path_join(arena, path_folder(arena, target),
                  arena_format(arena, ".dsc-%ld-%u.tmp", (long)getpid(), drafts++));
    sigset_t all;
    sigset_t before;
    // Signals wait, so that Ctrl-C leaves no draft behind.
    errno = sigfillset(&all) == 0 ? pthread_sigmask(SIG_BLOCK, &all, &before) : errno;
    if (errno)
        return outcome_of(false);
    const Outcome outcome =
        outcome_of(write_draft(draft, replacement) &&
                   (!replacement->may_replace || replacement->may_replace(replacement->context)) &&
                   rename(draft, target) == 0);
    if (outcome.cause)
        unlink(draft);
    errno = pthread_sigmask(SIG_SETMASK, &before, NULL);
    return errno == 0 ? outcome : outcome_of(false);
}

// Renaming over something like /dev/stdout would destroy it.
Outcome os_file_replace(Arena *arena, const Replacement *replacement) {
    const char *const path = replacement->path;
    const FileKind kind = os_file_info(path).kind;
    const bool is_descriptor = bytes_start_with(bytes_of(path), "/dev/std") ||
                               bytes_start_with(bytes_of(path), "/dev/fd/");
    if (!is_descriptor && (kind == FILE_PLAIN || kind == FILE_ABSENT))
        return write_then_rename(arena, replacement);
    const int descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    return outcome_of(descriptor >= 0 && write_and_close(descriptor, replacement->contents));
}

Outcome os_file_create(const char *path, Stream **stream) {
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    return descriptor < 0 ? outcome_of(false) : descriptor_stream(descriptor, stream);
}

Outcome os_file_remove(const char *path) {
    return outcome_of(remove(path) == 0);
}

bool os_is_standard_output(const char *path) {
    struct stat file;
    struct stat output;
    return stat(path, &file) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
           file.st_dev == output.st_dev && file.st_ino == output.st_ino;
}

Outcome os_folder_create(const char *path) {
    return outcome_of(mkdir(path, 0777) == 0);
}

Outcome os_folder_list(Arena *arena, const char *path, Strings *names) {
    DIR *const folder = opendir(path);
    if (!folder)
        return outcome_of(false);
    const struct dirent *entry = NULL;
    for (errno = 0; (entry = readdir(folder)); errno = 0)
        PUSH(arena, *names, arena_copy(arena, entry->d_name, strlen(entry->d_name)));
    const Outcome outcome = outcome_of(errno == 0);
    closedir(folder);
    return outcome;
}

const char *os_real_path(Arena *arena, const char *path) {
    char resolved[PATH_MAX];
    return realpath(path, resolved) ? arena_copy(arena, resolved, strlen(resolved)) : NULL;
}
