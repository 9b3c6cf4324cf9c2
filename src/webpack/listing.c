// Lists what a web image holds.
#include "dsc/webpack/webpack.h"

static const char *access_text(uint32_t access, uint32_t open, uint32_t with_usb) {
    return access & open ? "yes" : access & with_usb ? "USB" : "no";
}

void web_image_list(const WebImage *web, Buffer *out) {
    buffer_format(out, "\nwebsite: %zu bytes, %u files\n", web->image.size, web->file_count);
    if (web->file_count)
        buffer_add_text(out, "    size  gzipped  ~Name~  xml  lock  file\n");
    for (uint32_t i = 0; i < web->file_count; i++) {
        const WebFile file = web_image_file(web, i);
        buffer_format(out, "%8zu %8zu %7zu %4zu  %-4s  ", file.plain.size, file.gzipped.size,
                      file.holes.size / WEB_HOLE_SIZE, file.values.size / 2,
                      file.flags & FILE_NEEDS_USB ? "USB" : "");
        buffer_add_bytes(out, file.name);
        buffer_add_byte(out, '\n');
    }
    if (web->variable_count)
        buffer_add_text(out, "\n  number   read  write  variable\n");
    for (uint32_t i = 0; i < web->variable_count; i++) {
        const WebVariable variable = web_image_variable(web, i);
        if (variable.kind == WEB_PASSWORD || bytes_start_with(variable.name, WEB_ARGUMENT_MARK))
            continue;
        buffer_format(out, "  V%-6u  %-4s  %-5s  ", variable.number,
                      access_text(variable.access, MAY_READ, MAY_READ_WITH_USB),
                      access_text(variable.access, MAY_WRITE, MAY_WRITE_WITH_USB));
        buffer_add_bytes(out, variable.name);
        buffer_add_byte(out, '\n');
    }
}
