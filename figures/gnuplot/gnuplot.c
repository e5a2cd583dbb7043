#include "figures/gnuplot/gnuplot.h"

#include "core/base/embedded.h"
#include "core/system/process.h"
#include "results/tables/escape.h"

#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/wait.h>

extern const kb_embedded kb_gnuplot_scripts[];

/* With an exponent, since gnuplot divides whole numbers as integers. */
void kb_gnuplot_number(kb_text *script, const char *variable, double value)
{
    kb_text_printf(script, "%s = %.12e\n", variable, value);
}

void kb_gnuplot_integer(kb_text *script, const char *variable, size_t value)
{
    kb_text_printf(script, "%s = %zu\n", variable, value);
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

static kb_status report_failure(kb_process *process, kb_error *error)
{
    kb_text *text = &process->messages;
    while (text->size > 0 && text->data[text->size - 1] == '\n')
        text->data[--text->size] = '\0';
    const char *last_break = strrchr(kb_text_string(text), '\n');
    const char *last_line = last_break ? last_break + 1 : kb_text_string(text);

    if (WIFSIGNALED(process->ending))
        return kb_fail(error, KB_FAILED, "gnuplot failed: %s",
                       strsignal(WTERMSIG(process->ending)));
    return kb_fail(error, KB_FAILED, "gnuplot failed: %s",
                   *last_line ? last_line + strspn(last_line, " ") : "it drew nothing");
}

kb_status kb_gnuplot_run(const kb_text *script, kb_text *image, kb_error *error)
{
    /* Unless it is named as a file, gnuplot reads its input a byte at a time. */
    static const char *const arguments[] = {"gnuplot", "--default-settings", "/dev/stdin", NULL};
    if (script->failed)
        return kb_fail_memory(error);
    kb_process process = {0};
    const int cause = kb_process_run(arguments, script, &process);
    kb_status status = KB_OK;
    if (cause != 0)
        status = fail_to_run(cause, error);
    else if (process.ending != 0 || process.output.size == 0)
        status = report_failure(&process, error);
    else
        kb_text_append(image, process.output.data, process.output.size);
    kb_text_free(&process.output);
    kb_text_free(&process.messages);
    return image->failed ? kb_fail_memory(error) : status;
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

kb_status kb_figure_format_of(const char *path, bool animates, kb_figure_format *format,
                              kb_error *error)
{
    static const char *const extensions[] = {[KB_FIGURE_SVG] = ".svg",
                                             [KB_FIGURE_PNG] = ".png",
                                             [KB_FIGURE_PDF] = ".pdf",
                                             [KB_FIGURE_GIF] = ".gif",
                                             [KB_FIGURE_MP4] = ".mp4"};
    const char *extension = strrchr(path, '.');
    for (kb_figure_format i = 0; extension && i <= KB_FIGURE_MP4; i++) {
        if (extensions[i] && strcasecmp(extension, extensions[i]) == 0 &&
            (animates || !kb_figure_moves(i))) {
            *format = i;
            return KB_OK;
        }
    }
    return kb_fail(error, KB_BAD_INPUT, "\"%s\": a figure's name ends in .svg, .png%s", path,
                   animates ? ", .pdf, .gif or .mp4"
                            : " or .pdf; `plot` of a plan or an episode can be .gif or .mp4 too");
}
