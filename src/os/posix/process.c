// The process's environment, threads and memory.
#include "dsc/os/os.h"
#include <pthread.h>
#include <stdlib.h>
#include <sys/mman.h>

const char *os_environment(const char *name) {
    return getenv(name);
}

const char *os_program_path(Arena *arena) {
    return os_real_path(arena, "/proc/self/exe");
}

typedef struct {
    void (*job)(void *item);
    void *item;
} Task;

static void *run_task(void *context) {
    const Task *const task = context;
    task->job(task->item);
    return NULL;
}

// The last item, and any for which there is no thread, runs on the caller's own.
void os_run_together(void (*job)(void *item), void *items, size_t count, size_t size) {
    Task task = {job, items};
    pthread_t thread;
    if (!count)
        return;
    const bool has_thread = count > 1 && pthread_create(&thread, NULL, run_task, &task) == 0;
    if (!has_thread)
        job(items);
    os_run_together(job, (char *)items + size, count - 1, size);
    if (has_thread && pthread_join(thread, NULL) != 0)
        abort(); // The thread may still be using `task`.
}

// If the kernel refuses a huge page, the memory is still good, so madvise is not checked.
void *arena_huge_page(void) {
    void *const page = aligned_alloc(HUGE_PAGE, HUGE_PAGE);
    if (page)
        (void)madvise(page, HUGE_PAGE, MADV_HUGEPAGE);
    return page;
}
