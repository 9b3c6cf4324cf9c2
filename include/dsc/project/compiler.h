// The whole compiler, from a project's path to a program and a website in memory.
#ifndef DSC_PROJECT_COMPILER_H
#define DSC_PROJECT_COMPILER_H

#include "dsc/codegen/codegen.h"
#include "dsc/project/project.h"

// The thread that is added to run a test, and the global that tells it which.
#define TEST_THREAD "dsc_test"
#define TEST_NUMBER "dsc_test_number"

// Text to use in place of a file, such as an editor's unsaved buffer.
typedef struct {
    const char *path;
    Bytes text;
} Overlay;

typedef VECTOR(Overlay) Overlays;

typedef enum {
    GOAL_MEANING, // Names, types and warnings, for an editor.
    GOAL_CHECK,   // Every diagnostic, but no output.
    GOAL_BUILD,
} Goal;

typedef struct {
    Goal goal;
    const Board *board; // NULL leaves the choice to the project.
    Strings defines;
    WarningPolicy warnings;
    bool is_unoptimised, skips_website;
    bool includes_tests; // Adds tests/*.dsi, and the thread that runs one of their tests.
    Overlays overlays;
} CompileOptions;

// It points into itself, so it stays where compile_project put it.
typedef struct {
    Project project;
    bool board_was_guessed;
    Diagnostics diagnostics;
    Names names, literals;
    Declarations declarations;
    Declarations tests; // The test_ functions, by the number that the thread TEST_THREAD takes.
    Model model;
    Generated generated;
    Bytes web;
} Compilation;

// Checks for each board that the project lists, or for all. A diagnostic that only some of the
// boards get names them.
void check_all_boards(Arena *arena, const char *path, const CompileOptions *options,
                      Diagnostics *diagnostics);

// The symbols that `#ifdef` takes as defined.
Strings compile_defines(Arena *arena, const Project *project, const CompileOptions *options);

// Finds a source by the name that debug information gives it, or returns NULL.
const Source *compilation_source(const Compilation *compilation, const char *name);

// For a build whose board was the connected one: what to say if the project names another, or NULL.
const char *board_override_note(Arena *arena, const Compilation *compilation);

// Returns false if there were errors. Everything is allocated in `arena`.
bool compile_project(Arena *arena, const char *path, const CompileOptions *options,
                     Compilation *compilation);

#endif
