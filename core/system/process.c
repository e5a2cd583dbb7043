#include "core/system/process.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAM_COUNT = 3 }; /* standard input, output and error */

/* Files in memory, not pipes, so that neither side can block the other or raise SIGPIPE. */
static int open_streams(int *streams, const kb_text *input)
{
    for (int i = 0; i < STREAM_COUNT; i++) {
        streams[i] = memfd_create("kinobench-stream", MFD_CLOEXEC);
        if (streams[i] < 0)
            return errno;
    }
    for (size_t done = 0; input && done < input->size;) {
        const ssize_t size =
            pwrite(streams[STDIN_FILENO], input->data + done, input->size - done, (off_t)done);
        if (size < 0)
            return errno;
        done += (size_t)size;
    }
    return 0;
}

/* The child gets no blocked signals, so that Ctrl-C ends it whatever the caller is waiting for. */
static int spawn_and_wait(const char *const *arguments, const int *streams, int *ending)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    sigset_t none;
    pid_t child = 0;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return ENOMEM;
    sigemptyset(&none);
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    int cause = posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
    for (int i = 0; i < STREAM_COUNT && cause == 0; i++)
        cause = posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    if (cause == 0)
        cause = posix_spawnp(&child, arguments[0], &actions, &attributes, (char *const *)arguments,
                             environ);
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);

    while (cause == 0 && waitpid(child, ending, 0) < 0)
        cause = errno == EINTR ? 0 : errno;
    return cause;
}

static int read_stream(int stream, kb_text *text)
{
    char block[1 << 14];
    ssize_t size;
    for (off_t at = 0; (size = pread(stream, block, sizeof block, at)) > 0; at += size)
        kb_text_append(text, block, (size_t)size);
    if (size < 0)
        return errno;
    return text->failed ? ENOMEM : 0;
}

int kb_process_run(const char *const *arguments, const kb_text *input, kb_process *process)
{
    int streams[STREAM_COUNT] = {-1, -1, -1};
    int cause = open_streams(streams, input);
    if (cause == 0)
        cause = spawn_and_wait(arguments, streams, &process->ending);
    if (cause == 0)
        cause = read_stream(streams[STDOUT_FILENO], &process->output);
    if (cause == 0)
        cause = read_stream(streams[STDERR_FILENO], &process->messages);
    for (int i = 0; i < STREAM_COUNT; i++) {
        if (streams[i] >= 0)
            close(streams[i]);
    }
    return cause;
}

bool kb_process_exists(const char *name)
{
    for (const char *folder = getenv("PATH"); folder; folder = strchr(folder, ':')) {
        folder += *folder == ':';
        char path[PATH_MAX];
        const int size = (int)strcspn(folder, ":");
        snprintf(path, sizeof path, "%.*s%s%s", size, folder, size > 0 ? "/" : "", name);
        if (access(path, X_OK) == 0)
            return true;
    }
    return false;
}
