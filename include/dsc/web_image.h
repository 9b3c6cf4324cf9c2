// The layout of web.img, which runtime-spec/web-image.md specifies.
#ifndef DSC_WEB_IMAGE_H
#define DSC_WEB_IMAGE_H

#include "dsc/program.h"

#define WEB_MAGIC "DSW\x1a"

// Files that the packer adds and the server treats specially.
#define WEB_SCRIPT_NAME "_dscript.js"
#define WEB_SETUP_NAME "_pw.htm"
#define WEB_LOGOUT_NAME "_loggedout.htm"
#define WEB_DENIED_NAME "_denied.htm"

enum {
    WEB_FORMAT = 1,
    WEB_HEADER_SIZE = 16,
    WEB_FILE_RECORD_SIZE = 56,
    WEB_VARIABLE_RECORD_SIZE = 24,
    WEB_HOLE_SIZE = 8,
    WEB_PATH_LIMIT = 255,
};

typedef enum { FILE_NEEDS_USB = 1 } WebFileFlag;

// Where a `~Name~` stands, which decides how its value is escaped.
typedef enum {
    CONTEXT_TEXT, // Between tags, or in a quoted attribute.
    CONTEXT_XML,
    CONTEXT_UNQUOTED, // Part of an attribute's value, with no quotes round it.
    CONTEXT_WHOLE_UNQUOTED,
    CONTEXT_BARE, // In a tag, where an attribute could start.
    CONTEXT_URL,  // In a link, early enough to choose its scheme.
    CONTEXT_CODE,
    CONTEXT_HANDLER_CODE, // Script in an attribute.
    CONTEXT_STRING,
    CONTEXT_MARKUP_STRING, // A script's string that it goes on to write as HTML.
    CONTEXT_STYLE,
    CONTEXT_PLAIN,
} WebContext;

typedef enum { WEB_SCALAR, WEB_ARRAY, WEB_PORT, WEB_ANALOG, WEB_PASSWORD } WebVariableKind;

typedef enum {
    MAY_READ = 1,
    MAY_READ_WITH_USB = 2,
    MAY_WRITE = 4,
    MAY_WRITE_WITH_USB = 8
} WebAccess;

typedef struct {
    Bytes name; // In lower case.
    Bytes content_type, plain, gzipped;
    Bytes holes;  // Each is an offset in `plain`, a variable and a context.
    Bytes values; // The variables of the page's .xml, two bytes each.
    uint32_t flags, crc;
} WebFile;

typedef struct {
    Bytes name;
    uint32_t number, address, size;
    ValueType type;
    WebVariableKind kind;
    uint32_t access;
} WebVariable;

typedef struct {
    Bytes image;
    uint32_t file_count, variable_count;
} WebImage;

// A path as files are named in an image. Room is left to turn ".xml" into ".html".
typedef struct {
    uint8_t text[WEB_PATH_LIMIT + 1];
    size_t size;
} WebPath;

// Follows a link from `path`: decodes it, lowers its case, and resolves `//`, `./` and `../`.
// Fails if the result is too long.
bool web_path_follow(WebPath *path, Bytes link);
// The part after the last slash.
Bytes web_path_name(const WebPath *path);

// Returns NULL, or what is wrong. An empty image is a site with no files.
const char *web_image_open(WebImage *web, Bytes image);
// Whatever a record points at outside the image comes back empty.
WebFile web_image_file(const WebImage *web, uint32_t index);
WebVariable web_image_variable(const WebImage *web, uint32_t index);
bool web_image_find(const WebImage *web, Bytes name, WebFile *file);

#endif
