// What the fuzz targets share. Each defines fuzz_one, and they run from the root of the tree.
#ifndef DSC_TESTS_FUZZ_SUPPORT_FUZZ_H
#define DSC_TESTS_FUZZ_SUPPORT_FUZZ_H

#include "dsc/ports/virtual.h"
#include "dsc/project/compiler.h"
#include "dsc/site.h"

// A zero byte follows the input, and the arena is freed afterwards.
void fuzz_one(Arena *arena, Bytes input);

// A broken promise of the code under test is a finding too.
void fuzz_require(bool holds);
// tests/fixtures/site, compiled once.
const Compilation *fuzz_site(void);
// Boots the image and runs it for a bounded time. Returns NULL if it is refused.
VirtualBoard *fuzz_run(Arena *arena, const Board *board, Bytes image);
void fuzz_request(Site *site, const SiteRequest *request);
// Asks for every file and its values.
void fuzz_browse(Arena *arena, VirtualBoard *board, Bytes web);
// Writes a file in a folder of this process's own, and returns its path.
const char *fuzz_file(Arena *arena, const char *name, Bytes contents);
// Takes a line off the input, with a zero byte after it.
Bytes fuzz_line(Arena *arena, Bytes *input);
// Whether a path in the input could lead out of the target's own files, even by a JSON escape.
bool fuzz_could_stray(Bytes input);

#endif
