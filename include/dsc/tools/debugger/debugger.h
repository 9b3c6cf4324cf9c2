// The core that `dsc debug` and `dsc dap` share. It speaks the link protocol, to a real port or
// straight to a virtual board, so both behave alike.
//
// What a call returns lasts until debugger_tidy.
#ifndef DSC_TOOLS_DEBUGGER_DEBUGGER_H
#define DSC_TOOLS_DEBUGGER_DEBUGGER_H

#include "dsc/tools/testrun.h"
#include "dsc/uploader/console.h"

typedef struct {
    const char *project;     // NULL for this folder's. Attaching also works without one.
    const char *test, *port; // Either may be NULL.
    bool attaches;
    uint32_t seed;
    CompileOptions options;
} DebugTarget;

typedef enum {
    HALT_NONE, // It is running.
    HALT_ENTRY,
    HALT_PAUSE,
    HALT_BREAKPOINT,
    HALT_STEP,
    HALT_WATCH,
    HALT_FAILURE, // Of a test, or by a fault. Going on ends the run.
    HALT_IDLE,    // No thread can run again, unless a value is changed.
    HALT_ENDED,
} Halt;

typedef enum { MOTION_CONTINUE, MOTION_NEXT, MOTION_STEP, MOTION_FINISH } Motion;

typedef struct {
    uint32_t id, file, line;
    char condition[256];
} Breakpoint;

// A variable at its data address, or a port. A slot holds any number in four bytes.
typedef struct {
    VariableInfo variable;
    bool is_slot;
} DebugPlace;

typedef struct {
    uint32_t id;
    DebugPlace place;
    char name[128], value[256];
} Watchpoint;

typedef struct {
    const RoutineInfo *routine;
    uint32_t thread, position, line;
    uint32_t slots, area; // Data addresses.
} Frame;

typedef struct {
    ThreadState state;
    VECTOR(Frame) frames; // The innermost first.
} CallStack;

typedef struct {
    Arena *arena;
    Arena scratch;
    Compilation *compilation; // NULL if there are no sources.
    DebugInfo info;
    Connection connection;
    Rig *rig;             // NULL for a board on a port.
    uint64_t attended_at; // When debugger_catch_up last ran.
    Console console;
    Buffer output; // What the program and the compiler have printed, for the caller to take.

    Breakpoint breakpoints[DEBUG_BREAKPOINT_LIMIT];
    Watchpoint watchpoints[DEBUG_WATCH_LIMIT];
    uint32_t breakpoint_count, watchpoint_count, last_id;

    Motion motion;
    Frame origin; // Where the motion began.
    uint8_t step[DEBUG_STEP_SIZE];

    Halt halt;
    uint32_t thread, hit, uptime_ms; // `hit` is the id of a breakpoint or watchpoint.
    char detail[1024];               // More about the halt, or empty.
    bool is_at_rest;                 // It was paused while no thread had anything to do.
    bool has_failed;
} Debugger;

// Opens the target and leaves it halted. `debugger` then points into itself, so it must not be
// moved. Call debugger_close even after a failure.
bool debugger_open(Debugger *debugger, Arena *arena, const DebugTarget *target, Error *error);
// Ends the session. A real board's program runs on.
void debugger_close(Debugger *debugger);
// Frees all that earlier calls have returned.
void debugger_tidy(Debugger *debugger);

bool debugger_resume(Debugger *debugger, Motion motion, uint32_t thread, Error *error);
bool debugger_pause(Debugger *debugger, Error *error);
// Runs a virtual board for a while, or asks how a real one is doing, and updates `halt`. Call it
// every debugger_poll_ms even while halted, or a real board decides that the debugger has gone.
bool debugger_poll(Debugger *debugger, Error *error);
int debugger_poll_ms(const Debugger *debugger);
// If this process was kept from polling, the board may have run on and dropped its breakpoints.
// This puts them back and updates `halt`.
bool debugger_catch_up(Debugger *debugger, Error *error);

// `path` may be any tail of the file's path. The breakpoint goes on the first line with code at or
// after `line`.
const Breakpoint *debugger_break(Debugger *debugger, const char *path, uint32_t line,
                                 const char *condition, Error *error);
bool debugger_clear_file(Debugger *debugger, const char *path, Error *error);
const Watchpoint *debugger_watch(Debugger *debugger, const Frame *frame, const char *name,
                                 Error *error);
bool debugger_delete(Debugger *debugger, uint32_t id, Error *error);

uint32_t debugger_thread_count(const Debugger *debugger);
bool debugger_stack(Debugger *debugger, uint32_t thread, CallStack *stack, Error *error);
// Returns NULL if the sources are not at hand.
const Source *debugger_source(const Debugger *debugger, const RoutineInfo *routine);

// `frame` gives the locals, and may be NULL.
bool debugger_place(Debugger *debugger, const Frame *frame, const VariableInfo *variable,
                    DebugPlace *place, Error *error);
// Finds a name, or an element such as `table[i + 1, 2]`.
bool debugger_find(Debugger *debugger, const Frame *frame, const char *text, DebugPlace *place,
                   Error *error);
// Values are shown as JSON. A string that is not plain text is followed by its bytes.
bool debugger_show(Debugger *debugger, const DebugPlace *place, const char **value, Error *error);
bool debugger_evaluate(Debugger *debugger, const Frame *frame, const char *text, const char **value,
                       Error *error);
bool debugger_assign(Debugger *debugger, const Frame *frame, const DebugPlace *place,
                     const char *text, Error *error);

#endif
