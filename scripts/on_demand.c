// A program that is never run, but is linked to every function that dsc loads on demand. The build
// reads the libraries' file names from it, and the packaging their versions.
#include "os/posix/on_demand.h"

#define X(name) (void (*)(void))(name),
void (*const functions[])(void) = {LIBZIP_FUNCTIONS(X) LIBEVENT_FUNCTIONS(X)};
#undef X

int main(void) {
    return 0;
}
