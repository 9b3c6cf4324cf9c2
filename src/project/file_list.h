// The list of files in a .dsj, which can be changed while every other byte stays as it is.
#ifndef DSC_PROJECT_FILE_LIST_H
#define DSC_PROJECT_FILE_LIST_H

#include "dsc/os/encoding.h"

typedef struct {
    const char *name; // As the .dsj has it.
    bool is_compiled, is_new;
    Bytes json;
    Bytes gap; // The comma and spaces after it, if it had an entry after it.
} FileEntry;

typedef struct {
    Arena *arena;
    const char *path;
    Bytes saved;
    Encoding encoding;
    Bytes before, after; // The text around the entries.
    Bytes pattern, gap;  // How new entries are written, and what comes between them.
    VECTOR(FileEntry) entries;
} FileList;

bool file_list_read(Arena *arena, const char *path, FileList *list, Error *error);
void file_list_insert(FileList *list, size_t place, const char *name);
void file_list_enable(FileList *list, size_t place);
// Gives the whole .dsj, in the encoding that it had.
bool file_list_encode(const FileList *list, Bytes *saved, Error *error);

#endif
