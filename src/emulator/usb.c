// The board's end of the link to dsc: a pty, or a USB serial device that comes and goes.
#include "dsc/emulator/emulation.h"
#include "dsc/os/files.h"
#include "os/posix/serial_line.h"
#include <fcntl.h>
#include <glob.h>
#include <unistd.h>

bool usb_reopen(UsbLine *line) {
    if (line->descriptor < 0 && line->device)
        line->descriptor = serial_line_open(line->device);
    return line->descriptor >= 0;
}

size_t usb_read(UsbLine *line, uint8_t *buffer, size_t size) {
    const long got = line->descriptor < 0 ? 0 : serial_line_read(line->descriptor, buffer, size, 0);
    if (got < 0 && line->device) {
        close(line->descriptor);
        line->descriptor = -1;
    }
    return (size_t)MAX(got, 0);
}

// What the line will not take is lost, as on a wire, and the host asks again.
void usb_send(void *line, Bytes frame) {
    serial_line_write(((const UsbLine *)line)->descriptor, frame);
}

static bool file_starts_with(const char *path, const char *word) {
    uint8_t text[16];
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const ssize_t size = read(descriptor, text, sizeof text);
    close(descriptor);
    return size > 0 && bytes_start_with((Bytes){text, (size_t)size}, word);
}

static bool any_file_starts_with(const char *pattern, const char *word) {
    glob_t files = {0};
    bool found = false;
    if (glob(pattern, 0, NULL, &files) == 0)
        for (size_t i = 0; i < files.gl_pathc; i++)
            found |= file_starts_with(files.gl_pathv[i], word);
    globfree(&files);
    return found;
}

// A controller that cannot sense the cable's power, such as a Raspberry Pi's dwc2, takes a pulled
// cable for a suspended bus, and its state may stay "configured".
static bool gadget_has_host(void) {
    return any_file_starts_with("/sys/class/udc/*/state", "configured") &&
           !any_file_starts_with("/sys/class/udc/*/device/gadget*/suspended", "1");
}

// A gadget's port opens with or without a cable, so its controller has to be asked.
bool usb_is_attached(const UsbLine *line) {
    char name[64];
    if (line->descriptor < 0 || !line->device)
        return line->descriptor >= 0;
    return ttyname_r(line->descriptor, name, sizeof name) == 0 &&
           (!bytes_start_with(bytes_of(path_name(name)), "ttyGS") || gadget_has_host());
}
