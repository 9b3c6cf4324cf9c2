// Reads a web image, and resolves the paths that name its files.
#include "dsc/web_image.h"

#include "dsc/characters.h"

Bytes web_path_name(const WebPath *path) {
    size_t start = path->size;
    while (start && path->text[start - 1] != '/')
        start--;
    return (Bytes){path->text + start, path->size - start};
}

static void end_segment(WebPath *path) {
    const Bytes segment = web_path_name(path);
    if (segment.size && !bytes_equal(segment, bytes_of(".")) &&
        !bytes_equal(segment, bytes_of(".."))) {
        path->text[path->size++] = '/';
        return;
    }
    path->size -= segment.size;
    if (segment.size == 2 && path->size) {
        path->size--;
        path->size -= web_path_name(path).size;
    }
}

bool web_path_follow(WebPath *path, Bytes link) {
    path->size = bytes_start_with(link, "/") ? 0 : path->size - web_path_name(path).size;
    while (link.size) {
        const uint8_t byte = take_decoded(&link);
        if (path->size == WEB_PATH_LIMIT)
            return false;
        if (byte == '/' || byte == '\\')
            end_segment(path);
        else
            path->text[path->size++] = to_lower(byte);
    }
    return true;
}

const char *web_image_open(WebImage *web, Bytes image) {
    *web = (WebImage){0};
    if (!image.size)
        return NULL;
    if (image.size < WEB_HEADER_SIZE || !bytes_start_with(image, WEB_MAGIC))
        return "its website is not a dsc web image";
    if (image.data[4] < WEB_FIRST_FORMAT || image.data[4] > WEB_FORMAT)
        return "its web image format is from a newer version of dsc";
    const WebImage found = {image, get16(image.data + 6), get16(image.data + 8)};
    const size_t tables = WEB_HEADER_SIZE + (size_t)found.file_count * WEB_FILE_RECORD_SIZE +
                          (size_t)found.variable_count * WEB_VARIABLE_RECORD_SIZE;
    if (get32(image.data + 12) != image.size || tables > image.size)
        return "its web image has the wrong size";
    *web = found;
    return NULL;
}

static Bytes span_at(const WebImage *web, const uint8_t *at) {
    const Bytes rest = bytes_after(web->image, get32(at));
    return get32(at + 4) <= rest.size ? (Bytes){rest.data, get32(at + 4)} : (Bytes){0};
}

WebFile web_image_file(const WebImage *web, uint32_t index) {
    const uint8_t *const at =
        web->image.data + WEB_HEADER_SIZE + (size_t)index * WEB_FILE_RECORD_SIZE;
    return (WebFile){span_at(web, at),      span_at(web, at + 8),  span_at(web, at + 16),
                     span_at(web, at + 24), span_at(web, at + 32), span_at(web, at + 40),
                     get32(at + 48),        get32(at + 52)};
}

static const uint8_t *variable_record(const WebImage *web, uint32_t index) {
    return web->image.data + WEB_HEADER_SIZE + (size_t)web->file_count * WEB_FILE_RECORD_SIZE +
           (size_t)index * WEB_VARIABLE_RECORD_SIZE;
}

// The dimensions are stored directly after the variable's name.
Bytes web_image_dimensions(const WebImage *web, uint32_t index) {
    const uint8_t *const at = variable_record(web, index);
    const Bytes rest = bytes_after(bytes_after(web->image, get32(at)), get32(at + 4));
    const size_t size = 4 * (size_t)at[23];
    return (Bytes){rest.data, size <= rest.size ? size : 0};
}

WebVariable web_image_variable(const WebImage *web, uint32_t index) {
    if (index >= web->variable_count)
        return (WebVariable){0};
    const uint8_t *const at = variable_record(web, index);
    return (WebVariable){
        span_at(web, at),        get32(at + 8),           get32(at + 12), get32(at + 16),
        (ValueType)(at[20] & 3), (WebVariableKind)at[21], at[22]};
}

// The files are sorted by name.
bool web_image_find(const WebImage *web, Bytes name, WebFile *file) {
    for (uint32_t low = 0, high = web->file_count; low < high;) {
        const uint32_t middle = (low + high) / 2;
        *file = web_image_file(web, middle);
        if (bytes_equal(name, file->name))
            return true;
        const size_t common = MIN(name.size, file->name.size);
        const int order = common ? memcmp(name.data, file->name.data, common) : 0;
        if (order < 0 || (order == 0 && name.size < file->name.size))
            high = middle;
        else
            low = middle + 1;
    }
    return false;
}
