#include "figures/gnuplot/keep.h"

#include "figures/gnuplot/gnuplot.h"

#include <string.h>

/* With "./" before it, gnuplot takes no name for a pipe or a block of data. */
static void add_path(kb_text *script, const char *variable, const char *name)
{
    kb_text path = {0};
    kb_text_printf(&path, "./%s", name);
    kb_gnuplot_text(script, variable, kb_text_string(&path));
    script->failed |= path.failed;
    kb_text_free(&path);
}

/* Panels reuse their blocks' names, so each block gets a number, and is copied where it stood. */
kb_status kb_keep_script(const kb_drawing *drawing, const char *figure_name, const char *data_name,
                         kb_text *script, kb_text *data, kb_error *error)
{
    static const char opening[] = " << END\n", closing[] = "\nEND\n";
    add_path(script, "figure_file", figure_name);
    add_path(script, "data_file", data_name);
    kb_gnuplot_template(script, "kept.gp");

    const char *line = drawing->script.data, *end = line + drawing->script.size;
    for (size_t blocks = 0; line < end;) {
        const char *next = memchr(line, '\n', (size_t)(end - line));
        next = next ? next + 1 : end;
        const char *name_end = line + strspn(line, "$abcdefghijklmnopqrstuvwxyz_");
        const char *last = *line == '$' && strncmp(name_end, opening, strlen(opening)) == 0
                               ? strstr(next - 1, closing)
                               : NULL;
        if (last) {
            const int size = (int)(name_end - line);
            next = last + strlen(closing);
            kb_text_printf(data, "%.*s_%zu", size, line, ++blocks);
            kb_text_append(data, name_end, (size_t)(next - name_end));
            kb_text_printf(script, "set print %.*s; print %.*s_%zu; unset print\n", size, line,
                           size, line, blocks);
        } else {
            kb_text_append(script, line, (size_t)(next - line));
        }
        line = next;
    }
    return script->failed || data->failed ? kb_fail_memory(error) : KB_OK;
}
