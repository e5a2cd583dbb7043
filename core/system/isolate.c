#include "core/system/isolate.h"

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_CPU_SECONDS = 600 };

typedef struct shared {
    size_t next;
    bool returned;
    kb_status status;
    kb_error error;
    max_align_t results[];
} shared;

static _Noreturn void make_calls(const kb_isolated *calls, size_t end, shared *s)
{
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    while (s->next < end && s->status == KB_OK) {
        setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_sec = MAX_CPU_SECONDS}, NULL);
        s->status = calls->call(calls->context, s->next, s->results, &s->error);
        s->next += s->status == KB_OK;
    }
    s->returned = true;
    _exit(EXIT_SUCCESS); /* the parent's exit handlers and open files are not ours */
}

static kb_status explain_death(int ending, kb_error *error)
{
    if (!WIFSIGNALED(ending))
        return kb_fail(error, KB_FAILED, "its process exited with code %d", WEXITSTATUS(ending));
    if (WTERMSIG(ending) == SIGVTALRM)
        return kb_fail(error, KB_FAILED, "it did not answer for %d s", MAX_CPU_SECONDS);
    return kb_fail(error, KB_FAILED, "its process was killed by signal %d (%s)", WTERMSIG(ending),
                   strsignal(WTERMSIG(ending)));
}

static kb_status run_child(const kb_isolated *calls, size_t end, shared *s, kb_error *error)
{
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0)
        make_calls(calls, end, s);
    if (child < 0)
        return kb_fail(error, KB_FAILED, "cannot start a process: %s", strerror(errno));
    int ending = 0;
    while (waitpid(child, &ending, 0) < 0 && errno == EINTR)
        continue;
    if (!s->returned)
        return explain_death(ending, error);
    if (s->status != KB_OK)
        *error = s->error;
    return s->status;
}

kb_status kb_isolate(const kb_isolated *calls, size_t *next, size_t end, kb_error *error)
{
    const size_t size = sizeof(shared) + calls->size;
    shared *s = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (s == MAP_FAILED)
        return kb_fail_memory(error);
    s->next = *next;
    if (calls->size > 0)
        memcpy(s->results, calls->results, calls->size);

    /* What earlier calls left behind may be what killed one, so it gets a process of its own. */
    kb_status status = KB_OK;
    for (size_t first = SIZE_MAX; s->next < end && s->next != first && !s->returned;) {
        first = s->next;
        status = run_child(calls, end, s, error);
    }
    *next = s->next;
    if (calls->size > 0)
        memcpy(calls->results, s->results, calls->size);
    munmap(s, size);
    return status;
}
