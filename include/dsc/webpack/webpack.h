// Packs a project's website into web.img.
#ifndef DSC_WEBPACK_H
#define DSC_WEBPACK_H

#include "dsc/model.h"
#include "dsc/project.h"
#include "dsc/web_image.h"

// Returns the image, which is empty if the project has no site. Checking can skip compression.
Bytes webpack(const Project *project, const Model *model, Diagnostics *diagnostics,
              bool compresses);

void web_image_list(const WebImage *web, Buffer *out);

typedef enum {
    MENTION_HOLE,   // ~Name~
    MENTION_READ,   // getValue('Name')
    MENTION_WRITE,  // dscript.cgi?Name=
    MENTION_LINK,   // The path in an href or src.
    MENTION_SCRIPT, // The path of a script that a page loads.
} MentionKind;

typedef struct {
    MentionKind kind;
    WebContext context;
    uint32_t start, size; // Of the name or path alone.
} Mention;

typedef VECTOR(Mention) Mentions;

// What a file of a site says about variables and other files, in order. `name` gives its type.
Mentions web_find_mentions(Arena *arena, const char *name, Bytes text);
// The files that would be packed, as paths from `folder`.
Strings web_list_files(const Project *project, Diagnostics *diagnostics);

#endif
