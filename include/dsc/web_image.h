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
    WEB_FIRST_FORMAT = 1,
    WEB_FORMAT = 2, // Adds forms, and the contexts from CONTEXT_TICKED on.
    WEB_HEADER_SIZE = 16,
    WEB_FILE_RECORD_SIZE = 56,
    WEB_VARIABLE_RECORD_SIZE = 24,
    WEB_HOLE_SIZE = 8,
    WEB_PATH_LIMIT = 255,
    WEB_NESTING_LIMIT = 6, // The contexts of one hole.
};

typedef enum { FILE_NEEDS_USB = 1 } WebFileFlag;

// A hole is the place in a file where the server fills in a `~Name~`. Its context is the kind of
// text around it, which decides how the value is escaped.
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
    CONTEXT_TICKED,      // ` checked`, unless the value is zero or empty.
    CONTEXT_CHECKED,     // ` checked`, if the value equals the argument.
    CONTEXT_SELECTED,    // ` selected`, likewise.
    CONTEXT_NESTED,      // The argument lists contexts, a byte each, from the innermost out.
    CONTEXT_LINK,        // The start of an address.
    CONTEXT_HOST,        // In an address, after `//`.
    CONTEXT_PATH,        // In an address, before any `?`.
    CONTEXT_QUERY,       // In an address, after it.
    CONTEXT_PATTERN,     // A regular expression, or an unknown part of a script.
    CONTEXT_STYLE_VALUE, // Style, outside its strings.
    CONTEXT_INERT,       // Markup in which even a letter could complete a tag or an entity.
    CONTEXT_UNLISTED,    // An option for the value, unless it is among the choices in the argument.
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

// A hole whose context takes an argument points at a copy of its variable's record. The copy gives
// no access, and its name is this mark and then the argument, which no command can match.
#define WEB_ARGUMENT_MARK "="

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
// The sizes of an array with several dimensions, four bytes each. Otherwise empty.
Bytes web_image_dimensions(const WebImage *web, uint32_t index);
bool web_image_find(const WebImage *web, Bytes name, WebFile *file);

#endif
