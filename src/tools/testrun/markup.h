// Reads the tags of a served page, as far as a test's browser needs to fill in a form.
#ifndef DSC_TOOLS_TESTRUN_MARKUP_H
#define DSC_TOOLS_TESTRUN_MARKUP_H

#include "dsc/base/buffer.h"

#define HTML_BLANKS " \t\n\f\r"

typedef struct {
    const char *name; // In lower case, and with the slash of an end tag.
    Bytes attributes;
    Bytes text; // What follows, up to the next tag.
} PageTag;

// Takes the next tag off `page`, passing over comments and the insides of scripts and the like.
bool take_tag(Arena *arena, Bytes *page, PageTag *tag);
bool tag_is(const PageTag *tag, const char *name);
// The value as it is written, or `fallback` if the tag has no such attribute.
const char *tag_attribute(Arena *arena, const PageTag *tag, const char *name, const char *fallback);
// Replaces character references. Returns NULL if one has a name that is not known here.
const char *markup_decode(Arena *arena, const char *written);

#endif
