// What the parts of the packer share.
#ifndef DSC_WEBPACK_PACKER_H
#define DSC_WEBPACK_PACKER_H

#include "dsc/webpack.h"

enum { WEB_FILE_LIMIT = 4096, WEB_VARIABLE_LIMIT = 65535 };

typedef enum {
    SYNTAX_BINARY,
    SYNTAX_HTML,
    SYNTAX_XML,
    SYNTAX_SCRIPT,
    SYNTAX_STYLE,
    SYNTAX_PLAIN
} Syntax;

typedef struct {
    const char *extension, *content_type;
    Syntax syntax;
} FileType;

const FileType *file_type(const char *name);

// contexts.c
// Marks a byte that is in a comment, beside its WebContext.
enum { IN_COMMENT = 0x80 };

typedef struct {
    Arena *arena;
    Bytes text;
    uint8_t *contexts; // One for each byte of text.
    bool is_xml;
    Mentions links;
    size_t script_at; // Where a script that must run first can be put.
} Scan;

Scan scan_contexts(Arena *arena, Syntax syntax, Bytes text);
bool scan_matches(const Scan *scan, size_t at, const char *word);
// script_contexts.c
void scan_script(Scan *scan, size_t start, size_t end, bool in_attribute);
// mentions.c
Mentions find_mentions(const Scan *scan, Syntax syntax);

typedef struct SiteFile {
    const char *name; // As it is served: relative, and in lower case.
    const char *path; // NULL for a built-in file.
    const FileType *type;
    Bytes text;
    bool is_utf8, needs_usb, is_loaded_openly, is_loaded_with_usb;
    size_t script_at;
    Mentions mentions;
    VECTOR(struct SiteFile *) scripts; // That a page loads.
    const Source *source;              // Made for the first warning.
    size_t counted_to, line_ends_dropped;
    Buffer plain, holes, values;
    Bytes gzipped;
} SiteFile;

typedef struct {
    const Symbol *symbol;
    WebVariable record;
    const SiteFile *listed_for; // The last page whose .xml took it.
} SiteVariable;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    const Project *project;
    const Model *model;
    Strings names;                  // Of the folder's files.
    VECTOR(SiteFile) files;         // Sorted by name.
    VECTOR(SiteVariable) variables; // A name's tag is its place here, plus one.
    uint8_t *taken_numbers;         // A bit for each.
} Packer;

// folder.c
bool is_config_path(const char *name);

// files.c
void read_site_files(Packer *packer);
void report_oversized_site(const Packer *packer, const Strings *names, unsigned long long total);
SiteFile *find_site_file(const Packer *packer, const char *name);
Span span_in_file(const Packer *packer, SiteFile *file, size_t start, size_t size);
Span site_span(const Project *project, const Model *model);

// variables.c
// Returns the variable's index, or -1 if the program has no such variable or port.
int32_t site_variable(Packer *packer, Bytes text);
int32_t password_variable(Packer *packer);
bool is_secret(const Packer *packer, const Symbol *symbol);
void expose_variables(Packer *packer);
void pin_aliases(Packer *packer);
void add_extra_aliases(Packer *packer);

// pages.c
void link_pages(Packer *packer);
void rewrite_file(Packer *packer, SiteFile *file);
void list_page_values(Packer *packer, SiteFile *page);

static inline Bytes mention_text(const SiteFile *file, const Mention *mention) {
    return (Bytes){file->text.data + mention->start, mention->size};
}

#endif
