// A project: its .dsj, which the vendor's IDE owns, and dsc.json, which holds dsc's own settings.
#ifndef DSC_PROJECT_H
#define DSC_PROJECT_H

#include "dsc/boards.h"
#include "dsc/diagnostics.h"
#include "dsc/files.h"

typedef struct {
    const char *variable;
    uint32_t number;
} Alias;

typedef struct {
    const char *path; // Of the .dsj, or of a lone .dsi.
    const char *folder, *name;
    Strings files;                   // In compile order.
    const char *web_folder;          // NULL if there is no website.
    const Source *source, *settings; // The text of the .dsj and of dsc.json, where they exist.

    const Board *board; // NULL unless dsc.json or the project's name says.
    uint32_t boards; // A bit for each of board_table that it is meant for, or 0 if it does not say.
    Strings defines, exposed;
    VECTOR(Alias) aliases;
} Project;

// `argument` is a .dsj, a folder that holds one, or a lone .dsi. Returns NULL if it is none.
const char *project_locate(Arena *arena, const char *argument, Error *error);
// Reports faults as diagnostics, and returns false if there were errors.
bool project_read(const char *path, Diagnostics *diagnostics, Project *project);
// The project's tests/*.dsi, in order of name. A lone .dsi has none.
Strings project_test_files(Arena *arena, const Project *project);
// The place in `source` where the JSON string `text` stands, or else its start.
Span project_span(const Source *source, const char *text);
// Reports a fault that has no better place than the file as a whole.
void project_report(Diagnostics *diagnostics, const char *path, const char *message);

#endif
