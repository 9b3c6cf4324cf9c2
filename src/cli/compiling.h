// For the commands that compile a project, which their first operand names.
#ifndef DSC_CLI_COMPILING_H
#define DSC_CLI_COMPILING_H

#include "cli/cli.h"
#include "dsc/bundle.h"
#include "dsc/compiler.h"

extern const Flag compile_flags[];

// Leaves `*board` as it is if --board was not given.
bool board_from_flag(Invocation *call, const Board **board);
bool options_from_flags(Invocation *call, Goal goal, CompileOptions *options);
// Shows the diagnostics on stderr.
void report_diagnostics(const Diagnostics *diagnostics);
void report_compilation(const Compilation *compilation);
// Compiles, and shows the diagnostics on stderr. The result is NULL only if no project was found.
bool compile_and_report(Invocation *call, const CompileOptions *options, Compilation **compilation);

Bundle bundle_of(Arena *arena, const Compilation *compilation);
// Reads the operand if it is a bundle, and otherwise builds it, for `board` unless that is NULL or
// --board is given. `*folder` becomes the one in which the bundle is, or would be written.
bool obtain_bundle(Invocation *call, const Board *board, Bundle *bundle, const char **folder);

#endif
