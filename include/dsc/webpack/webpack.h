// Packs a project's website into web.img.
#ifndef DSC_WEBPACK_WEBPACK_H
#define DSC_WEBPACK_WEBPACK_H

#include "dsc/base/project_info.h"
#include "dsc/sema/model.h"
#include "dsc/web_image.h"

// Returns the image, which is empty if the project has no site. Checking can skip compression.
Bytes webpack(const Project *project, const Model *model, Diagnostics *diagnostics,
              bool compresses);

void web_image_list(const WebImage *web, Buffer *out);

// A mention is a place where a file names a variable or another file. The kinds before MENTION_LINK
// name a variable.
typedef enum {
    MENTION_HOLE,    // ~Name~
    MENTION_READ,    // getValue('Name')
    MENTION_WRITE,   // dscript.cgi?Name=
    MENTION_PIECE,   // &Name=, in a command that is put together from pieces
    MENTION_EXTRA,   // The same, where it may be there only to defeat caches.
    MENTION_FIELD,   // <input name="Name">, in a form that goes to dscript.cgi
    MENTION_LINK,    // The path in an href.
    MENTION_SOURCE,  // The path in a src.
    MENTION_FETCH,   // A path that a script loads.
    MENTION_STRING,  // Other text that may be a path.
    MENTION_UNKNOWN, // A command whose names are worked out as the page runs.
} MentionKind;

typedef struct {
    MentionKind kind;
    uint32_t start, size; // Of the name or path alone.
} Mention;

typedef VECTOR(Mention) Mentions;

// What a file of a site says about variables and other files. `name` gives its type.
Mentions web_find_mentions(Arena *arena, const char *name, Bytes text);
// The files that would be packed, as paths from the project's web folder.
Strings web_list_files(const Project *project, Diagnostics *diagnostics);
// Reads the HTML entity that starts `text`, and returns its size, or 0 if there is none known.
size_t read_entity(Bytes text, uint32_t *character);

#endif
