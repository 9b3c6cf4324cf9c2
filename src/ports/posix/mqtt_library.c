// Loads libmosquitto.
#include "ports/posix/mqtt_library.h"
#include "dsc/base/broker.h"
#include <dlfcn.h>

static bool find_functions(void *handle, MosquittoLibrary *library) {
    bool has_all = true;
#define X(name)                                                                   \
    library->name = (__typeof__(library->name))dlsym(handle, "mosquitto_" #name); \
    has_all &= library->name != NULL;
    MOSQUITTO_FUNCTIONS(X)
#undef X
    return has_all;
}

bool mqtt_library_load(MosquittoLibrary *library, Error *error) {
    void *const handle = dlopen(BROKER_LIBRARY, RTLD_NOW);
    if (!handle)
        return FAIL(error, STATUS_BOARD, "%s; install the package libmosquitto1", dlerror());
    return (find_functions(handle, library) && library->lib_init() == MOSQ_ERR_SUCCESS) ||
           FAIL(error, STATUS_BOARD, "this computer's " BROKER_LIBRARY " cannot be used");
}
