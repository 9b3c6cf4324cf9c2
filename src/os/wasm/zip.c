// Writes and reads zip files in memory. Each field is as the native build's libzip writes it, since
// a bundle must have the same bytes from either build.
#include "dsc/checksum.h"
#include "os/wasm/host.h"

enum { LOCAL_MARK = 0x04034B50, CENTRAL_MARK = 0x02014B50, END_MARK = 0x06054B50 };
enum { LOCAL_SIZE = 30, CENTRAL_SIZE = 46, END_SIZE = 22 };
enum { STORED = 0, DEFLATED = 8, RAW_WINDOW = -15, IS_ENCRYPTED = 1 };
enum { MADE_ON_UNIX = 0x033F, NEEDS_VERSION = 10, FIRST_DOS_DATE = 0x21, READABLE_FILE = 0100644 };

// Offsets in an entry of the central directory, in a local header, and in the end record.
enum { AT_FLAGS = 8, AT_METHOD = 10, AT_CRC = 16, AT_PACKED_SIZE = 20, AT_SIZE = 24 };
enum { AT_NAME_SIZE = 28, AT_EXTRA_SIZE = 30, AT_COMMENT_SIZE = 32, AT_LOCAL_HEADER = 42 };
enum { AT_LOCAL_NAME_SIZE = 26, AT_LOCAL_EXTRA_SIZE = 28 };
enum { AT_DIRECTORY_SIZE = 12, AT_DIRECTORY = 16 };

static void add_number(Buffer *out, size_t width, size_t value) {
    put_unsigned(buffer_extend(out, width), width, (uint32_t)value);
}

// The fields that an entry's two headers share.
static void add_description(Buffer *out, const ZipEntry *entry) {
    add_number(out, 2, NEEDS_VERSION);
    add_number(out, 2, 0); // Flags.
    add_number(out, 2, STORED);
    add_number(out, 2, 0); // The time of day.
    add_number(out, 2, FIRST_DOS_DATE);
    add_number(out, 4, checksum_crc(0, entry->contents));
    add_number(out, 4, entry->contents.size);
    add_number(out, 4, entry->contents.size);
    add_number(out, 2, strlen(entry->name));
    add_number(out, 2, 0); // The size of the extra fields.
}

static void add_central_entry(Buffer *directory, const ZipEntry *entry, size_t offset) {
    add_number(directory, 4, CENTRAL_MARK);
    add_number(directory, 2, MADE_ON_UNIX);
    add_description(directory, entry);
    add_number(directory, 2, 0); // The size of the comment.
    add_number(directory, 4, 0); // The disk, and the internal attributes.
    add_number(directory, 4, (size_t)READABLE_FILE << 16);
    add_number(directory, 4, offset);
    buffer_add_text(directory, entry->name);
}

bool os_zip_pack(const ZipEntry *entries, size_t count, Buffer *zip) {
    Buffer directory = {.arena = zip->arena};
    const size_t start = zip->size;
    for (const ZipEntry *entry = entries; entry < entries + count; entry++) {
        add_central_entry(&directory, entry, zip->size - start);
        add_number(zip, 4, LOCAL_MARK);
        add_description(zip, entry);
        buffer_add_text(zip, entry->name);
        buffer_add_bytes(zip, entry->contents);
    }
    const size_t directory_offset = zip->size - start;
    buffer_add_bytes(zip, buffer_bytes(&directory));
    add_number(zip, 4, END_MARK);
    add_number(zip, 4, 0); // The numbers of disks.
    add_number(zip, 2, count);
    add_number(zip, 2, count);
    add_number(zip, 4, directory.size);
    add_number(zip, 4, directory_offset);
    add_number(zip, 2, 0); // The size of the comment.
    return count <= UINT16_MAX;
}

static bool find_part(Bytes whole, size_t offset, size_t size, Bytes *part) {
    if (offset > whole.size || size > whole.size - offset)
        return false;
    *part = (Bytes){whole.data + offset, size};
    return true;
}

// A comment may follow the end record, so that is searched for backwards.
static bool find_directory(Bytes zip, Bytes *directory) {
    for (size_t end = zip.size; end >= END_SIZE && zip.size - end <= UINT16_MAX; end--) {
        const uint8_t *const record = zip.data + end - END_SIZE;
        if (get32(record) == END_MARK &&
            find_part((Bytes){zip.data, end - END_SIZE}, get32(record + AT_DIRECTORY),
                      get32(record + AT_DIRECTORY_SIZE), directory))
            return true;
    }
    return false;
}

static ZipResult find_entry(Bytes directory, const char *name, const uint8_t **found) {
    while (directory.size) {
        const uint8_t *const entry = directory.data;
        Bytes its_name;
        if (directory.size < CENTRAL_SIZE || get32(entry) != CENTRAL_MARK ||
            !find_part(directory, CENTRAL_SIZE, get16(entry + AT_NAME_SIZE), &its_name))
            return ZIP_NO_ARCHIVE;
        if (!*found && bytes_equal(its_name, bytes_of(name)))
            *found = entry;
        directory =
            bytes_after(directory, CENTRAL_SIZE + its_name.size + get16(entry + AT_EXTRA_SIZE) +
                                       get16(entry + AT_COMMENT_SIZE));
    }
    return *found ? ZIP_FOUND : ZIP_NO_ENTRY;
}

static bool unpack(Bytes zip, const uint8_t *entry, uint8_t *data, size_t size) {
    const Bytes local = bytes_after(zip, get32(entry + AT_LOCAL_HEADER));
    const uint32_t method = get16(entry + AT_METHOD);
    size_t unpacked = size + 1;
    Bytes packed;
    if (local.size < LOCAL_SIZE || get16(entry + AT_FLAGS) & IS_ENCRYPTED ||
        !find_part(local,
                   LOCAL_SIZE + get16(local.data + AT_LOCAL_NAME_SIZE) +
                       get16(local.data + AT_LOCAL_EXTRA_SIZE),
                   get32(entry + AT_PACKED_SIZE), &packed))
        return false;
    if (method == DEFLATED)
        return host_inflate(RAW_WINDOW, packed.data, packed.size, data, &unpacked) > 0 &&
               unpacked == size;
    if (method != STORED || packed.size != size)
        return false;
    memcpy(data, packed.data, size);
    return true;
}

ZipResult os_zip_read(Arena *arena, Bytes zip, const char *name, size_t limit, Bytes *contents) {
    const uint8_t *entry = NULL;
    Bytes directory;
    const ZipResult result =
        find_directory(zip, &directory) ? find_entry(directory, name, &entry) : ZIP_NO_ARCHIVE;
    if (result != ZIP_FOUND)
        return result;
    const size_t size = get32(entry + AT_SIZE);
    if (size > limit)
        return ZIP_TOO_LARGE;
    uint8_t *const data = NEW_ARRAY(arena, uint8_t, size + 1);
    *contents = (Bytes){data, size};
    return unpack(zip, entry, data, size) && checksum_crc(0, *contents) == get32(entry + AT_CRC)
               ? ZIP_FOUND
               : ZIP_DAMAGED;
}
