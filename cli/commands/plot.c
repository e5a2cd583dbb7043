#include "cli/tables.h"
#include "cli/terminal.h"
#include "core/base/array.h"
#include "figures/figure_keys.h"
#include "figures/gallery.h"
#include "figures/gnuplot/keep.h"
#include "figures/kinds.h"
#include "problems/files/output_file.h"
#include "problems/yaml/overrides.h"
#include "results/tables/caveats.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct session {
    kb_call *call;
    kb_gallery gallery;
    kb_error *error;
} session;

/* A flag's values as a key's, so that they are read and refused alike. */
static kb_status add_flag(session *s, const kb_option *option, const kb_yaml **map)
{
    kb_document *memory = &s->gallery.memory;
    const kb_yaml place = {.file = kb_document_printf(memory, "--%s", option->name)};
    if (!place.file)
        return kb_fail_memory(s->error);
    if (!option->repeats)
        return kb_yaml_set_text(memory, map, option->name,
                                option->value ? kb_call_option(s->call, option->name) : "true",
                                &place, s->error);

    const kb_strings *values = kb_call_values(s->call, option->name);
    kb_yaml *list = kb_document_value(memory, &place, KB_YAML_LIST, values->count);
    for (size_t i = 0; list && i < values->count; i++) {
        kb_yaml *item = kb_document_value(memory, &place, KB_YAML_SCALAR, 0);
        if (!item)
            return kb_fail_memory(s->error);
        item->text = values->items[i];
        list->items[list->count++] = item;
    }
    return list ? kb_yaml_set(memory, map, option->name, list, s->error) : kb_fail_memory(s->error);
}

/* Among many figures, a flag is for those whose kind takes it. */
static kb_status apply_flags(session *s, kb_figure_spec *figure, bool among_many)
{
    static const kb_option options[] = {KB_FIGURE_OPTIONS};
    const kb_yaml *map = NULL;
    for (const kb_option *option = options; option < options + KB_COUNT(options); option++) {
        if (kb_call_flag(s->call, option->name) &&
            (!among_many || kb_figure_kind_takes(figure->kind, option->name)))
            KB_TRY(add_flag(s, option, &map));
    }
    return kb_read_figure_options(map, figure->kind, &s->gallery.memory, &figure->options,
                                  s->error);
}

/* Beside the figure, as NAME.gp and NAME.dat. */
static kb_status keep(session *s, const kb_drawing *drawing, const char *path)
{
    const int stem = (int)(strrchr(path, '.') - path);
    const size_t folder = (size_t)(kb_base_name(path) - path);
    const char *script_path = kb_document_printf(&s->gallery.memory, "%.*s.gp", stem, path);
    const char *data_path = kb_document_printf(&s->gallery.memory, "%.*s.dat", stem, path);
    if (!script_path || !data_path)
        return kb_fail_memory(s->error);
    kb_text script = {0}, data = {0};
    kb_status status =
        kb_keep_script(drawing, path + folder, data_path + folder, &script, &data, s->error);
    if (status == KB_OK)
        status = kb_output_write(data_path, kb_text_string(&data), data.size, s->error);
    if (status == KB_OK)
        status = kb_output_write(script_path, script.data, script.size, s->error);
    kb_text_free(&script);
    kb_text_free(&data);
    return status;
}

static kb_status draw(session *s, const kb_figure_spec *figure, const char *path)
{
    kb_drawing drawing = {0};
    kb_figure_options options = figure->options;
    options.log = &kb_terminal_log;
    kb_status status = kb_figure_draw(s->gallery.store, &s->gallery.series, figure->kind, &options,
                                      &drawing, s->error);
    if (status == KB_OK)
        status = kb_output_write(path, drawing.image.data, drawing.image.size, s->error);
    if (status == KB_OK && kb_call_flag(s->call, "keep") && drawing.script.size == 0)
        kb_warn("nothing is kept: ffmpeg made this GIF, and no one script draws it");
    else if (status == KB_OK && kb_call_flag(s->call, "keep"))
        status = keep(s, &drawing, path);
    kb_drawing_free(&drawing);
    return status;
}

static kb_status save(session *s, kb_figure_spec *figure, const char *path)
{
    kb_figure_format *format = &figure->options.look.format;
    KB_TRY(kb_figure_format_of(path, figure->kind->animates, format, s->error));
    if (*format == KB_FIGURE_MP4 && kb_call_flag(s->call, "keep"))
        return kb_fail(s->error, KB_BAD_INPUT,
                       "--keep is not for a video, which no one script draws");
    KB_TRY(kb_output_check(path, s->error));
    return draw(s, figure, path);
}

static int terminal_columns(void)
{
    enum { DEFAULT_COLUMNS = 80, MIN_COLUMNS = 40, MAX_COLUMNS = 240 };
    struct winsize size;
    const char *variable = getenv("COLUMNS");
    long columns = variable ? strtol(variable, NULL, 10) : 0;
    if (columns <= 0)
        columns = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col
                                                                                  : DEFAULT_COLUMNS;
    return columns < MIN_COLUMNS ? MIN_COLUMNS : columns > MAX_COLUMNS ? MAX_COLUMNS : (int)columns;
}

static kb_status show_in_terminal(session *s, kb_figure_spec *figure)
{
    kb_look *look = &figure->options.look;
    if (kb_call_flag(s->call, "keep"))
        return kb_fail(s->error, KB_BAD_INPUT,
                       "--keep leaves its files beside a figure's: -o FILE");
    look->format = *kb_style_code(stdout, KB_BOLD) ? KB_FIGURE_COLOURED_TEXT : KB_FIGURE_TEXT;
    look->width = KB_TEXT_INCHES(terminal_columns() - 1);
    look->height = 0;
    return draw(s, figure, "-");
}

static kb_status save_paper(session *s, kb_table_format format, const char *path)
{
    kb_text text = {0};
    kb_status status = kb_gallery_paper(&s->gallery, format, &text, s->error);
    if (status == KB_OK)
        status = kb_output_write(path, text.data, text.size, s->error);
    kb_text_free(&text);
    return status;
}

static kb_status path_in_folder(session *s, const char *name, const char *extension,
                                const char **path)
{
    const char *folder = kb_call_option(s->call, "output");
    const bool has_slash = *folder && folder[strlen(folder) - 1] == '/';
    *path = kb_document_printf(&s->gallery.memory, "%s%s%s.%s", folder, has_slash ? "" : "/", name,
                               extension);
    return *path ? KB_OK : kb_fail_memory(s->error);
}

static kb_status save_paper_in_folder(session *s)
{
    static const struct {
        kb_table_format format;
        const char *extension;
    } files[] = {{KB_FORMAT_MARKDOWN, "md"}, {KB_FORMAT_CSV, "csv"}, {KB_FORMAT_LATEX, "tex"}};
    for (size_t i = 0; i < KB_COUNT(files); i++) {
        const char *path = NULL;
        KB_TRY(path_in_folder(s, "paper", files[i].extension, &path));
        KB_TRY(save_paper(s, files[i].format, path));
        puts(path);
    }
    return KB_OK;
}

/* A figure that the database cannot give, as of a plan that was never found, stops no other. */
static kb_status save_in_folder(session *s, kb_figure_spec *figure, const char *extension)
{
    const char *path = NULL;
    KB_TRY(path_in_folder(s, figure->name, extension, &path));
    KB_TRY(kb_output_check(path, s->error));
    const kb_status status = save(s, figure, path);
    if (status == KB_OK)
        puts(path);
    if (status != KB_BAD_INPUT)
        return status;
    kb_warn("%s is not drawn: %s", path, s->error->message);
    s->call->answer = KB_EXIT_NEGATIVE;
    return KB_OK;
}

/* Of the runs that a figure shows or, without one, of all. */
static kb_status warn_of_caveats(session *s, const kb_figure_spec *figure)
{
    const kb_figure_options *options =
        figure ? &figure->options : &s->gallery.presentation.defaults;
    const kb_filter filter = {options->problems, options->planners, options->engines};
    return kb_warn_of_caveats(s->gallery.store, &s->gallery.series, &filter, &kb_terminal_log,
                              s->error);
}

static kb_status plot_all(session *s)
{
    static const char *const extensions[] = {"svg", "png", "pdf", NULL};
    const kb_presentation *presentation = &s->gallery.presentation;
    const char *folder = kb_call_option(s->call, "output"),
               *format = kb_call_option(s->call, "format");
    size_t extension = 0;
    if (!folder)
        return kb_fail(s->error, KB_BAD_INPUT, "\"all\" needs a folder for its figures: -o DIR");
    KB_TRY(kb_parse_name(format ? format : "svg", "format", "figures", kb_name_in_array, extensions,
                         &extension, s->error));
    for (size_t i = 0; i < presentation->figure_count; i++)
        KB_TRY(apply_flags(s, &presentation->figures[i], true));
    KB_TRY(kb_figure_check(s->error));
    KB_TRY(warn_of_caveats(s, NULL));
    if (mkdir(folder, 0777) != 0 && errno != EEXIST)
        return kb_fail(s->error, KB_BAD_INPUT, "cannot create %s: %s", folder, strerror(errno));

    for (size_t i = 0; i < presentation->figure_count; i++)
        KB_TRY(save_in_folder(s, &presentation->figures[i], extensions[extension]));
    return presentation->paper.count > 0 ? save_paper_in_folder(s) : KB_OK;
}

static kb_status plot_paper(session *s)
{
    const char *path = kb_call_option(s->call, "output");
    kb_table_format format;
    KB_TRY(kb_call_format(s->call, &format, s->error));
    if (s->gallery.presentation.paper.count == 0)
        return kb_fail(s->error, KB_BAD_INPUT, "no suite in the database gives a paper's values");
    KB_TRY(warn_of_caveats(s, NULL));
    return save_paper(s, format, path ? path : "-");
}

/* A kind, or else a figure of the suite's. */
static kb_status find_figure(session *s, const char *name, kb_figure_spec *figure)
{
    const kb_presentation *presentation = &s->gallery.presentation;
    size_t index = 0;
    if (kb_parse_name(name, "kind of figure", NULL, kb_figure_kind_name_at, NULL, &index,
                      s->error) == KB_OK) {
        *figure = (kb_figure_spec){name, kb_figure_kind_at(index), presentation->defaults};
        return KB_OK;
    }
    for (size_t i = 0; i < presentation->figure_count; i++) {
        *figure = presentation->figures[i];
        if (strcmp(figure->name, name) == 0)
            return KB_OK;
    }
    return KB_BAD_INPUT;
}

static kb_status plot_one(session *s, const char *name)
{
    const char *path = kb_call_option(s->call, "output");
    kb_figure_spec figure;
    KB_TRY(find_figure(s, name, &figure));
    KB_TRY(apply_flags(s, &figure, false));
    if (kb_call_flag(s->call, "format"))
        return kb_fail(s->error, KB_BAD_INPUT,
                       "--format is for \"all\" and \"paper\"; a figure's extension picks its own");
    KB_TRY(warn_of_caveats(s, &figure));
    return path ? save(s, &figure, path) : show_in_terminal(s, &figure);
}

static kb_status plot(kb_call *call, kb_error *error)
{
    session s = {call, .error = error};
    const char *name = kb_call_argument(call, 1);
    kb_status status = kb_gallery_open(kb_call_argument(call, 0), &s.gallery, error);
    if (status == KB_OK && strcmp(name, "all") == 0)
        status = plot_all(&s);
    else if (status == KB_OK)
        status = strcmp(name, "paper") == 0 ? plot_paper(&s) : plot_one(&s, name);
    kb_gallery_close(&s.gallery);
    return status;
}

KB_COMMAND(plot) = {
    .name = "plot",
    .summary = "draw figures of the results",
    .description = "Draws a figure through gnuplot, in the terminal unless -o is given; "
                   "`kinobench list figures` describes the kinds. "
                   "\"all\" draws every figure that the suite declares, or a standard set, into a "
                   "folder. \"paper\" prints the suite's values from a paper beside ours.",
    .arguments = {{"DB", .help = "a database of results"},
                  {"KIND", .help = "a kind, the name of a suite's figure, all or paper"}},
    .options = {{"output", 'o', "FILE",
                 .help = ".svg, .png, .pdf, a plan's .gif or .mp4, or a folder for all"},
                {"format", 0, "FORMAT",
                 .help = "for all: svg, png or pdf; for paper: as summary's"},
                {"keep", .help = "leave the gnuplot script and its data beside the figure"},
                KB_FIGURE_OPTIONS},
    .example = "kinobench plot quick.db success -o success.svg\n"
               "kinobench plot quick.db cost --problem 'car-*' --size 3.5in -o cost.pdf\n"
               "kinobench plot quick.db plan --problem car-walls -p rrt -p sst -o race.mp4\n"
               "kinobench plot quick.db all -o figures",
    .run = plot,
};
