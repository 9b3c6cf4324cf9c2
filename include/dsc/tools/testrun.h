// Running a program, with or without one of its tests, in a world that the test scripts.
#ifndef DSC_TOOLS_TESTRUN_H
#define DSC_TOOLS_TESTRUN_H

#include "dsc/device.h"
#include "dsc/project/compiler.h"

#define NO_TEST SIZE_MAX

// A virtual board together with the scripted network, serial lines and browser around it.
typedef struct Rig Rig;

typedef enum {
    RIG_RUNNING,
    RIG_PAUSED, // By a debugger.
    RIG_IDLE,   // No thread can run again. With a test, that is a failure.
    RIG_PASSED,
    RIG_FAILED,
} RigState;

typedef struct {
    const char *message;
    uint32_t thread;
    VECTOR(uint32_t) positions; // Where it happened, and then each caller.
} TestFailure;

// Switches a virtual board on. `test` is an index in the compilation's tests, or NO_TEST.
Rig *rig_new(Arena *arena, const Compilation *compilation, size_t test, uint32_t seed);
// Runs until that many microseconds have passed since rig_new, or something happens.
RigState rig_run(Rig *rig, uint64_t until);
uint64_t rig_now(const Rig *rig);
// Fails the test for a reason that only the caller knows.
void rig_fail(Rig *rig, const char *format, ...) PRINTF_LIKE(2, 3);
const TestFailure *rig_failure(const Rig *rig);
// The board's Device. A debugger or trap that is attached to it stays so across power cycles.
Device *rig_device(Rig *rig);
// Takes what the program has printed.
Bytes rig_take_console(Rig *rig);

// How often each instruction has run, by its position.
typedef struct {
    uint64_t *counts;
} Coverage;

typedef struct {
    uint32_t seed;
    uint64_t limit_us;  // 0 for the default.
    Coverage *coverage; // May be NULL.
} TestOptions;

typedef struct {
    const char *name, *file;
    uint32_t seed;
    uint64_t simulated_us, real_us;
    const char *summary, *report; // The failure in one line and in full; NULL if it passed.
} TestResult;

typedef VECTOR(TestResult) TestResults;

TestResult test_run(Arena *arena, const Compilation *compilation, size_t test,
                    const TestOptions *options);
// Writes a time as 1:02:03.004.
const char *simulated_time_text(Arena *arena, uint64_t us);

void junit_write(const char *project, const TestResults *results, Buffer *out);
// Writes the coverage of the program's own files, and not of the tests.
void lcov_write(const Compilation *compilation, const Coverage *coverage, Buffer *out);

#endif
