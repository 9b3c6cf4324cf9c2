// What a project's own files say, which the stages of the compiler share. src/project reads it.
#ifndef DSC_BASE_PROJECT_INFO_H
#define DSC_BASE_PROJECT_INFO_H

#include "dsc/base/code_pages.h"
#include "dsc/base/diagnostics.h"
#include "dsc/base/json.h"
#include "dsc/base/text.h"
#include "dsc/boards.h"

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
    CodePage code_page; // Of the sources and settings files that are not Unicode.
    Strings defines, exposed;
    VECTOR(Alias) aliases;
    const Json *mqtt; // As written, or NULL. It is checked once the program's names are known.
} Project;

// The first occurrence of `text` in `source`, or else its start.
Span project_span(const Source *source, const char *text);
// Reports a fault that has no better place than the file as a whole.
void project_report(Diagnostics *diagnostics, const char *path, const char *message);

#endif
