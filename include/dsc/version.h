// The version of the toolchain, and that of its firmware, which continues the vendor's numbering.
#ifndef DSC_VERSION_H
#define DSC_VERSION_H

#define DSC_VERSION "0.1.0"

#define FIRMWARE_MAJOR 4
#ifndef FIRMWARE_MINOR
#define FIRMWARE_MINOR 14
#endif

#endif
