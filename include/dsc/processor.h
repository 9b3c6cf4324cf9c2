// The processor that a Linux board's firmware must be built for, under Debian's name for it.
#ifndef DSC_PROCESSOR_H
#define DSC_PROCESSOR_H

#include "dsc/link.h"

// The one that this code is being compiled for, or "" if it is none that an uploader can name.
#if defined(__x86_64__) && defined(__LP64__)
#define THIS_PROCESSOR "amd64"
#elif defined(__i386__)
#define THIS_PROCESSOR "i386"
#elif defined(__AARCH64EL__) && defined(__LP64__)
#define THIS_PROCESSOR "arm64"
#elif defined(__ARMEL__) && defined(__ARM_PCS_VFP)
#define THIS_PROCESSOR "armhf"
#elif defined(__riscv) && defined(__LP64__)
#define THIS_PROCESSOR "riscv64"
#else
#define THIS_PROCESSOR ""
#endif

// For Hello.port. The processor follows the zero that ends the name, where older hosts do not look.
#define PORT_ON_THIS_PROCESSOR(name) name "\0" THIS_PROCESSOR

// Returns "" if the board does not say.
static inline const char *hello_processor(const Hello *hello) {
    return hello->port + MIN(strlen(hello->port) + 1, LINK_PORT_NAME_SIZE);
}

#endif
