// Loads libzip and libevent, each at its first use.
#include "os/posix/on_demand.h"
#include "library_files.h"
#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

enum { LOADER_FAILED = 127 };

static Libzip zip_functions;
static Libevent event_functions;

static void *required(void *found, const char *file) {
    if (!found) {
        const char *const cause = dlerror();
        (void)fprintf(stderr, "error: this command needs the library %s; install it again (%s)\n",
                      file, cause ? cause : "it lacks a function");
        _exit(LOADER_FAILED);
    }
    return found;
}

static void load_libzip(void) {
    void *const library = required(dlopen(LIBZIP_FILE, RTLD_NOW), LIBZIP_FILE);
#define X(name) \
    zip_functions.name = (__typeof__(name) *)required(dlsym(library, #name), LIBZIP_FILE);
    LIBZIP_FUNCTIONS(X)
#undef X
}

static void load_libevent(void) {
    void *const library = required(dlopen(LIBEVENT_FILE, RTLD_NOW), LIBEVENT_FILE);
#define X(name) \
    event_functions.name = (__typeof__(name) *)required(dlsym(library, #name), LIBEVENT_FILE);
    LIBEVENT_FUNCTIONS(X)
#undef X
}

// pthread_once fails only for invalid arguments.
const Libzip *libzip(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, load_libzip);
    return &zip_functions;
}

const Libevent *libevent(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, load_libevent);
    return &event_functions;
}
