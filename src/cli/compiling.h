// For the commands that compile a project, which their first operand names.
#ifndef DSC_CLI_COMPILING_H
#define DSC_CLI_COMPILING_H

#include "cli/cli.h"
#include "dsc/project/bundle.h"
#include "dsc/project/compiler.h"

extern const Flag compile_flags[];

// Leaves `*board` as it is if --board was not given.
bool board_from_flag(Invocation *call, const Board **board);
bool options_from_flags(Invocation *call, Goal goal, CompileOptions *options);
// These show the diagnostics on stderr, and return false if they could not.
bool report_diagnostics(const Diagnostics *diagnostics);
bool report_compilation(const Compilation *compilation);
// Compiles, and shows the diagnostics on stderr. The result is NULL only if no project was found.
bool compile_and_report(Invocation *call, const CompileOptions *options, Compilation **compilation);

// These fail if the output would replace a file of the kinds that a project is written in.
bool check_output_path(Invocation *call, const char *flag, const char *path);
bool check_output_flag(Invocation *call, const char *flag);

Bundle bundle_of(Arena *arena, const Compilation *compilation);
// Reads the operand if it is a bundle, and otherwise builds it, for `board` unless that is NULL or
// --board is given. `*folder` becomes the one in which the bundle is, or would be written.
bool obtain_bundle(Invocation *call, const Board *board, Bundle *bundle, const char **folder);

// Names the project that was `found` for the operand `typed`, if it lies above the current folder.
void note_project_above(const char *typed, const char *found);
// The file of tests that the operand names, or NULL if it names the project or one of its sources.
const char *named_test_file(const Invocation *call, const Project *project);

#endif
