// Writes coverage in the tracefile format that geninfo(1) describes.
#include "dsc/tools/testrun.h"

// A line counts as often as its most frequent statement ran. Zero stands for a line with none.
// The heading counts too, since lcov 2 refuses a function whose own line has no count.
static void count_lines(const RoutineInfo *routine, const Coverage *coverage,
                        uint64_t *runs_plus_one) {
    runs_plus_one[routine->line] =
        MAX(runs_plus_one[routine->line], coverage->counts[routine->start] + 1);
    EACH (const LineInfo, line, routine->lines)
        runs_plus_one[line->line] =
            MAX(runs_plus_one[line->line], coverage->counts[line->position] + 1);
}

static uint32_t last_line(const DebugInfo *info) {
    uint32_t last = 0;
    EACH (const RoutineInfo, routine, info->routines) {
        last = MAX(last, routine->line);
        EACH (const LineInfo, line, routine->lines)
            last = MAX(last, line->line);
    }
    return last;
}

static void write_lines(const uint64_t *runs_plus_one, uint32_t last, Buffer *out) {
    size_t found = 0;
    size_t hit = 0;
    for (uint32_t line = 1; line <= last; line++) {
        if (runs_plus_one[line])
            buffer_format(out, "DA:%u,%llu\n", line, (unsigned long long)(runs_plus_one[line] - 1));
        found += runs_plus_one[line] > 0;
        hit += runs_plus_one[line] > 1;
    }
    buffer_format(out, "LF:%zu\nLH:%zu\nend_of_record\n", found, hit);
}

static void write_file(const DebugInfo *info, uint32_t file, const Coverage *coverage,
                       Buffer *out) {
    const uint32_t last = last_line(info);
    uint64_t *const runs_plus_one = NEW_ARRAY(out->arena, uint64_t, last + 1);
    size_t found = 0;
    size_t hit = 0;
    EACH (const RoutineInfo, routine, info->routines) {
        if (routine->file != file)
            continue;
        buffer_format(out, "FN:%u,%s\nFNDA:%llu,%s\n", routine->line, routine->name,
                      (unsigned long long)coverage->counts[routine->start], routine->name);
        found++;
        hit += coverage->counts[routine->start] > 0;
        count_lines(routine, coverage, runs_plus_one);
    }
    buffer_format(out, "FNF:%zu\nFNH:%zu\n", found, hit);
    write_lines(runs_plus_one, last, out);
}

void lcov_write(const Compilation *compilation, const Coverage *coverage, Buffer *out) {
    const DebugInfo *const info = &compilation->generated.debug;
    for (uint32_t file = 0; file < info->files.count; file++) {
        const char *const path =
            path_join(out->arena, compilation->project.folder, info->files.items[file]);
        EACH (const char *const, listed, compilation->project.files) {
            const char *const absolute =
                strcmp(*listed, path) == 0 ? os_real_path(out->arena, path) : NULL;
            if (!absolute)
                continue;
            buffer_format(out, "TN:\nSF:%s\n", absolute);
            write_file(info, file, coverage, out);
        }
    }
}
