#include "solve/programs/child.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static void close_end(int *end)
{
    if (*end >= 0)
        close(*end);
    *end = -1;
}

/* It stays in the run's process group, which dies with the runner, and on the run's core. */
static int spawn(kb_child *child, const kb_program *program, int input, int output)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t all;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return ENOMEM;
    sigfillset(&all);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGDEF);
    int cause = posix_spawn_file_actions_adddup2(&actions, input, STDIN_FILENO);
    if (cause == 0)
        cause = posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    if (cause == 0)
        cause = posix_spawn_file_actions_addchdir_np(&actions, program->directory);
    if (cause == 0)
        cause = posix_spawnp(&child->pid, program->words[0], &actions, &attributes,
                             (char *const *)program->words, environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

kb_status kb_child_start(kb_child *child, const kb_program *program, kb_error *error)
{
    int input[2] = {-1, -1}, output[2] = {-1, -1};
    *child = (kb_child){0};
    signal(SIGPIPE, SIG_IGN);
    prctl(PR_SET_CHILD_SUBREAPER, 1); /* so that its orphans remain our descendants */
    const int cause = pipe2(input, O_CLOEXEC) != 0 || pipe2(output, O_CLOEXEC) != 0
                          ? errno
                          : spawn(child, program, input[0], output[1]);
    close_end(&input[0]);
    close_end(&output[1]);
    child->input = input[1];
    child->output = output[0];
    if (cause != 0)
        return kb_fail(error, KB_FAILED, "cannot start %.500s: %s", program->words[0],
                       strerror(cause));
    fcntl(child->input, F_SETFL, O_NONBLOCK);
    fcntl(child->output, F_SETFL, O_NONBLOCK);
    return KB_OK;
}

/* Moves the rest down only once that is cheap beside the work of getting through the front. */
static void drop_front(kb_text *text, size_t *done)
{
    if (*done == 0 || *done < text->size / 2)
        return;
    text->size -= *done;
    memmove(text->data, text->data + *done, text->size + 1);
    *done = 0;
}

/* A program need not read: one that has closed its input is simply told nothing. */
static void send_some(kb_child *child)
{
    const size_t left = child->outbox.size - child->sent;
    if (left > 0 && child->input >= 0) {
        const ssize_t size = write(child->input, child->outbox.data + child->sent, left);
        if (size >= 0)
            child->sent += (size_t)size;
        else if (errno != EAGAIN && errno != EINTR)
            close_end(&child->input);
    }
    if (child->input < 0)
        child->sent = child->outbox.size;
    drop_front(&child->outbox, &child->sent);
}

/* What it started may hold the pipe open after it has gone, so its exit is an end too. */
static void receive_some(kb_child *child)
{
    char block[1 << 16];
    drop_front(&child->inbox, &child->taken);
    const ssize_t size = read(child->output, block, sizeof block);
    if (size > 0)
        kb_text_append(&child->inbox, block, (size_t)size);
    else if (size == 0 || child->exited || (errno != EAGAIN && errno != EINTR))
        close_end(&child->output);
}

kb_status kb_child_exchange(kb_child *child, double seconds, kb_error *error)
{
    if (child->outbox.failed)
        return kb_fail_memory(error);
    send_some(child);
    const size_t unread = child->outbox.size - child->sent;
    if (unread > KB_MAX_UNREAD_BYTES)
        return kb_fail(error, KB_BAD_INPUT, "the program has left over %d MiB of answers unread",
                       KB_MAX_UNREAD_BYTES >> 20);
    if (child->searched > KB_MAX_LINE_BYTES)
        return kb_fail(error, KB_BAD_INPUT, "the program wrote a line past the limit of %d MiB",
                       KB_MAX_LINE_BYTES >> 20);

    struct pollfd ends[] = {{child->output, POLLIN, 0},
                            {unread > 0 ? child->input : -1, POLLOUT, 0}};
    const struct timespec wait = {.tv_nsec = child->exited ? 0 : (long)(1e9 * fmin(seconds, 0.5))};
    ppoll(ends, 2, &wait, NULL);
    if (child->output >= 0)
        receive_some(child);
    return child->inbox.failed ? kb_fail_memory(error) : KB_OK;
}

const char *kb_child_line(kb_child *child, size_t *size)
{
    const size_t left = child->inbox.size - child->taken;
    if (left == 0)
        return NULL;
    const char *line = child->inbox.data + child->taken;
    const char *end = memchr(line + child->searched, '\n', left - child->searched);
    child->searched = left;
    /* A last line needs no end, unless the program died, perhaps in the middle of it. */
    if (!end && !(child->output < 0 && child->exited && child->ending == 0))
        return NULL;
    *size = end ? (size_t)(end - line) : left;
    child->taken += end ? *size + 1 : left;
    child->searched = 0;
    return line;
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + 1e-6 * (double)time.tv_usec;
}

static void raise_to(uint64_t *peak, uint64_t value)
{
    if (value > *peak)
        *peak = value;
}

void kb_child_look(kb_child *child)
{
    int ending = 0;
    for (pid_t pid; (pid = waitpid(-1, &ending, WNOHANG)) > 0;) {
        if (pid == child->pid) {
            child->exited = true;
            child->ending = ending;
        }
    }
    struct rusage own, ended;
    getrusage(RUSAGE_SELF, &own);
    getrusage(RUSAGE_CHILDREN, &ended);
    const kb_usage live = kb_descendants_usage(getpid());
    kb_usage *usage = &child->usage;
    usage->cpu_seconds = fmax(usage->cpu_seconds, live.cpu_seconds + seconds_of(ended.ru_utime) +
                                                      seconds_of(ended.ru_stime));
    raise_to(&usage->peak_bytes, live.peak_bytes);
    raise_to(&usage->file_bytes, live.file_bytes);
    /* The kernel's mark for an ended process starts from ours, and says something only above it. */
    const uint64_t mark = 1024 * (uint64_t)ended.ru_maxrss;
    if (ended.ru_maxrss > own.ru_maxrss && mark > usage->file_bytes)
        raise_to(&usage->peak_bytes, mark - usage->file_bytes);
}

/* One that forks as it is killed leaves an orphan, which is ours and is found by the next pass. */
void kb_child_end(kb_child *child)
{
    if (child->pid > 0 && !child->exited)
        kill(child->pid, SIGKILL);
    for (pid_t reaped = 0; reaped >= 0;) {
        kb_descendants_signal(getpid(), SIGKILL);
        while ((reaped = waitpid(-1, NULL, WNOHANG)) > 0)
            continue;
        if (reaped == 0)
            nanosleep(&(struct timespec){.tv_nsec = 200000}, NULL);
    }
    close_end(&child->input);
    close_end(&child->output);
    kb_text_free(&child->outbox);
    kb_text_free(&child->inbox);
}
