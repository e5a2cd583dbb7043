#include "results/gnuplot.h"

#include "core/embedded.h"
#include "results/escape.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

extern const kb_embedded kb_gnuplot_scripts[];

enum { STREAM_COUNT = 3 }; /* standard input, output and error */

/* With an exponent, since gnuplot divides whole numbers as integers. */
void kb_gnuplot_number(kb_text *script, const char *variable, double value)
{
    kb_text_printf(script, "%s = %.12e\n", variable, value);
}

void kb_gnuplot_text(kb_text *script, const char *variable, const char *text)
{
    kb_text_printf(script, "%s = ", variable);
    kb_escape_gnuplot(script, text ? text : "", text ? strlen(text) : 0);
    kb_text_printf(script, "\n");
}

void kb_gnuplot_template(kb_text *script, const char *name)
{
    const kb_embedded *file = kb_embedded_find(kb_gnuplot_scripts, name);
    kb_text_append(script, file->text, file->size);
}

static kb_status fail_to_run(int cause, kb_error *error)
{
    if (cause == ENOENT)
        return kb_fail(error, KB_FAILED,
                       "figures need gnuplot, which is not on the PATH; on Debian or Ubuntu, "
                       "install gnuplot-nox");
    return kb_fail(error, KB_FAILED, "cannot run gnuplot: %s", strerror(cause));
}

/* Files in memory, not pipes, so that neither side can block the other or raise SIGPIPE. */
static kb_status open_streams(int *streams, const kb_text *script, kb_error *error)
{
    for (int i = 0; i < STREAM_COUNT; i++) {
        streams[i] = memfd_create("gnuplot", MFD_CLOEXEC);
        if (streams[i] < 0)
            return fail_to_run(errno, error);
    }
    for (size_t done = 0; done < script->size;) {
        const ssize_t size =
            pwrite(streams[STDIN_FILENO], script->data + done, script->size - done, (off_t)done);
        if (size < 0)
            return fail_to_run(errno, error);
        done += (size_t)size;
    }
    return KB_OK;
}

static kb_status spawn_and_wait(const int *streams, int *ending, kb_error *error)
{
    /* Unless it is named as a file, gnuplot reads its input a byte at a time. */
    char *const arguments[] = {"gnuplot", "--default-settings", "/dev/stdin", NULL};
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    if (posix_spawn_file_actions_init(&actions) != 0)
        return kb_fail_memory(error);
    int cause = 0;
    for (int i = 0; i < STREAM_COUNT && cause == 0; i++)
        cause = posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    if (cause == 0)
        cause = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);

    while (cause == 0 && waitpid(child, ending, 0) < 0)
        cause = errno == EINTR ? 0 : errno;
    return cause == 0 ? KB_OK : fail_to_run(cause, error);
}

static kb_status read_stream(int stream, kb_text *text, kb_error *error)
{
    char block[1 << 14];
    ssize_t size;
    for (off_t at = 0; (size = pread(stream, block, sizeof block, at)) > 0; at += size)
        kb_text_append(text, block, (size_t)size);
    if (size < 0)
        return fail_to_run(errno, error);
    return text->failed ? kb_fail_memory(error) : KB_OK;
}

static kb_status report_failure(int messages, int ending, kb_error *error)
{
    kb_text text = {0};
    (void)read_stream(messages, &text, error);
    while (text.size > 0 && text.data[text.size - 1] == '\n')
        text.data[--text.size] = '\0';
    const char *last_break = strrchr(kb_text_string(&text), '\n');
    const char *last_line = last_break ? last_break + 1 : kb_text_string(&text);

    if (WIFSIGNALED(ending))
        kb_error_set(error, "gnuplot failed: %s", strsignal(WTERMSIG(ending)));
    else
        kb_error_set(error, "gnuplot failed: %s",
                     *last_line ? last_line + strspn(last_line, " ") : "it drew nothing");
    kb_text_free(&text);
    return KB_FAILED;
}

static kb_status draw(int *streams, const kb_text *script, kb_text *image, kb_error *error)
{
    int ending = 0;
    KB_TRY(open_streams(streams, script, error));
    KB_TRY(spawn_and_wait(streams, &ending, error));
    if (ending != 0 || lseek(streams[STDOUT_FILENO], 0, SEEK_END) <= 0)
        return report_failure(streams[STDERR_FILENO], ending, error);
    return read_stream(streams[STDOUT_FILENO], image, error);
}

kb_status kb_gnuplot_run(const kb_text *script, kb_text *image, kb_error *error)
{
    if (script->failed)
        return kb_fail_memory(error);
    int streams[STREAM_COUNT] = {-1, -1, -1};
    const kb_status status = draw(streams, script, image, error);
    for (int i = 0; i < STREAM_COUNT; i++) {
        if (streams[i] >= 0)
            close(streams[i]);
    }
    return status;
}

kb_status kb_figure_check(kb_error *error)
{
    kb_text script = {0}, answer = {0};
    kb_gnuplot_template(&script, "probe.gp");
    const kb_status status = kb_gnuplot_run(&script, &answer, error);
    kb_text_free(&answer);
    kb_text_free(&script);
    return status;
}

kb_status kb_figure_format_of(const char *path, kb_figure_format *format, kb_error *error)
{
    static const char *const extensions[] = {
        [KB_FIGURE_SVG] = ".svg", [KB_FIGURE_PNG] = ".png", [KB_FIGURE_PDF] = ".pdf", NULL};
    const char *extension = strrchr(path, '.');
    for (int i = 0; extension && extensions[i]; i++) {
        if (strcasecmp(extension, extensions[i]) == 0) {
            *format = (kb_figure_format)i;
            return KB_OK;
        }
    }
    return kb_fail(error, KB_BAD_INPUT, "\"%s\": a figure's name ends in .svg, .png or .pdf", path);
}
