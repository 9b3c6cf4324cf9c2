// What the parts of the packer share.
#ifndef DSC_WEBPACK_PACKER_H
#define DSC_WEBPACK_PACKER_H

#include "webpack/scan.h"

enum { WEB_FILE_LIMIT = 4096, WEB_VARIABLE_LIMIT = 65535 };

typedef struct {
    const char *extension, *content_type;
    Syntax syntax;
} FileType;

// file_types.c
const FileType *file_type(const char *name);

// mentions.c
Mentions find_mentions(const Scan *scan, Syntax syntax);

// double_bytes.c
typedef enum {
    DOUBLE_BYTES_UNKNOWN,
    DOUBLE_BYTES_NONE,
    DOUBLE_BYTES_SHIFT_JIS,
    DOUBLE_BYTES_ALL_HIGH, // Every byte over 0x80 starts a pair.
} DoubleBytes;

// The name after the first `charset`, which is empty if there is none.
Range declared_charset(const Scan *scan);
DoubleBytes declared_double_bytes(Bytes text);
Bytes hide_second_bytes(Arena *arena, Bytes text, DoubleBytes kind);

// fields.c
typedef struct {
    const Tag *tag;
    Range name;
    size_t form; // Its place in the list of forms.
    bool is_disabled;
} Field;

// The forms that go to dscript.cgi, and their named fields.
typedef struct {
    VECTOR(const Tag *) forms;
    VECTOR(Field) fields;
} Forms;

Forms find_forms(const Scan *scan);

// A change to a file: `removed` bytes give way to `text`, and then to a hole if it has a variable.
typedef struct {
    size_t at, removed, order;
    const char *text;
    int32_t variable;
    WebContext context;
} Edit;

// The kinds of page that load a file.
typedef enum {
    USED_WITH_USB = 1,    // A `_config` page.
    USED_OPENLY = 2,      // Any other page.
    USED_BY_VISITORS = 4, // Any other page that a visitor can reach by links.
} User;

typedef VECTOR(struct SiteFile *) SiteFiles;

typedef struct SiteFile {
    const char *name; // As it is served: relative, and in lower case.
    const char *path; // NULL for a built-in file.
    const FileType *type;
    Bytes text;
    bool is_utf8, needs_usb;
    unsigned users;
    Scan scan;
    Mentions mentions;
    VECTOR(Edit) edits;
    SiteFiles loads, leads_to;
    SiteFiles scripts;                   // All that a page runs, imports included.
    const struct SiteFile *gathered_for; // The last page whose scripts took it.
    const Source *source;                // Made for the first warning.
    size_t counted_to, line_ends_dropped;
    Buffer plain, holes, values;
    Bytes gzipped;
} SiteFile;

// Which kinds of file read a variable, or which write it.
typedef struct {
    bool is_locked, is_public;
    SiteFile *open_file; // The first that needs no USB.
    Mention open_mention;
} VariableUse;

typedef struct {
    const Symbol *symbol;
    WebVariable record;
    const SiteFile *listed_for; // The last page whose .xml took it.
    VariableUse uses[2];        // Reading, and writing.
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
    bool needs_new_format;          // The first release's firmware would serve it wrongly.
} Packer;

// folder.c
bool is_config_path(const char *name);

// private_files.c
bool is_project_name(const char *name);
// Says what a file holds that a site must not serve, or returns NULL.
const char *private_contents(const Packer *packer, const char *name, Bytes contents);

// files.c
void read_site_files(Packer *packer);
void report_oversized_site(const Packer *packer, const Strings *names, unsigned long long total);
SiteFile *find_site_file(const Packer *packer, const char *name);
Span span_in_file(const Packer *packer, SiteFile *file, size_t start, size_t size);
Span site_span(const Project *project, const Model *model);

// variables.c
// Returns the variable's index, or -1 if the program has no such variable or port.
int32_t site_variable(Packer *packer, Bytes text);
// Returns the index of a copy of a variable's record that carries a context's argument.
int32_t variable_with_argument(Packer *packer, int32_t index, Bytes argument);
int32_t password_variable(Packer *packer);
void expose_variables(Packer *packer);
void pin_aliases(Packer *packer);
void add_extra_aliases(Packer *packer);

// edits.c
void replace_text(SiteFile *file, Range range, const char *text);
void insert_text(SiteFile *file, size_t at, const char *text);
void replace_with_hole(SiteFile *file, Range range, int32_t variable, WebContext context);
void apply_edits(SiteFile *file);

// holes.c
void fill_hole(Packer *packer, SiteFile *file, const Mention *hole, int32_t variable);

// links.c
void link_files(const Packer *packer);
void note_user(SiteVariable *variable, SiteFile *file, const Mention *mention, bool writes);
void report_lifted_locks(const Packer *packer);

// form_checks.c
void check_field(Packer *packer, SiteFile *page, const Tag *form, const Field *field);

// forms.c
void complete_forms(Packer *packer, SiteFile *page);

// pages.c
// Gives the access that a mention asks for. Returns the variable's index, or -1.
int32_t grant(Packer *packer, SiteFile *file, const Mention *mention);
void rewrite_file(Packer *packer, SiteFile *file);
void list_page_values(Packer *packer, SiteFile *page);

static inline bool is_path_mention(MentionKind kind) {
    return kind >= MENTION_LINK && kind <= MENTION_STRING;
}

static inline Bytes mention_text(const SiteFile *file, const Mention *mention) {
    return (Bytes){file->text.data + mention->start, mention->size};
}

#endif
