#include "bench/reproduction/reproduction.h"
#include "cli/plugin_option.h"
#include "cli/tables.h"
#include "figures/kinds.h"
#include "models/articulated/articulated.h"
#include "models/mjcf/robot.h"
#include "physics/engine.h"
#include "planners/refine/refiners.h"
#include "problems/keys/plugins.h"
#include "problems/problem.h"

#include <string.h>

enum { ROBOTS, PROBLEMS, PLANNERS, OPTIMISERS, SUITES, ENGINES, FIGURES, PAPERS, KIND_COUNT };

/* Each in the singular, then in the plural. */
static const char *const kinds[] = {"robot",    "robots",    "problem",    "problems", "planner",
                                    "planners", "optimiser", "optimisers", "suite",    "suites",
                                    "engine",   "engines",   "figure",     "figures",  "paper",
                                    "papers",   NULL};

static void add_row(kb_table *table, size_t kind, const char *name, const char *summary)
{
    if (table->column_count == 3)
        kb_table_printf(table, "%s", kinds[2 * kind]);
    kb_table_printf(table, "%.*s", (int)strcspn(name, "."), name);
    kb_table_printf(table, "%.*s", (int)strcspn(summary, "\n"), summary);
}

/* A built-in file's summary is the comment on its first line. */
static void add_files(kb_table *table, size_t kind, const kb_embedded *file)
{
    for (; file->name; file++)
        add_row(table, kind, file->name,
                file->text[0] == '#' ? file->text + strspn(file->text, "# ") : "");
}

/* With its version, or else how to get it. */
static void add_engine(kb_table *table, const kb_engine *engine)
{
    const char *version;
    kb_error absence, summary;
    if (kb_engine_version(engine, &version, &absence) == KB_OK)
        kb_error_set(&summary, "%s (version %s)", engine->summary, version);
    else
        summary = absence;
    add_row(table, ENGINES, engine->name, summary.message);
}

static void add_kind(kb_table *table, const kb_plugins *plugins, size_t kind)
{
    if (kind == PROBLEMS || kind == SUITES)
        add_files(table, kind, kind == PROBLEMS ? kb_builtin_problems : kb_builtin_suites);
    if (kind == PAPERS)
        add_files(table, kind, kb_builtin_papers);
    for (size_t i = 0; kind == ROBOTS && kb_robot_at(plugins, i); i++)
        add_row(table, kind, kb_robot_at(plugins, i)->name, kb_robot_at(plugins, i)->summary);
    if (kind == ROBOTS) {
        add_row(table, kind, kb_model_urdf.name, kb_model_urdf.summary);
        add_row(table, kind, kb_model_mjcf.name, kb_model_mjcf.summary);
    }
    for (size_t i = 0; kind == PLANNERS && kb_planner_at(plugins, i); i++)
        add_row(table, kind, kb_planner_at(plugins, i)->name, kb_planner_at(plugins, i)->summary);
    for (size_t i = 0; kind == OPTIMISERS && kb_optimiser_at(i); i++)
        add_row(table, kind, kb_optimiser_at(i)->name, kb_optimiser_at(i)->summary);
    for (size_t i = 0; kind == ENGINES && kb_engine_at(i); i++)
        add_engine(table, kb_engine_at(i));
    for (size_t i = 0; kind == FIGURES && kb_figure_kind_at(i); i++)
        add_row(table, kind, kb_figure_kind_at(i)->name, kb_figure_kind_at(i)->summary);
}

static const char *plural_at(const void *unused, size_t index)
{
    (void)unused;
    return index < KIND_COUNT ? kinds[2 * index + 1] : NULL;
}

static kb_status print_list(kb_call *call, kb_files *files, kb_error *error)
{
    const char *word = kb_call_argument(call, 0);
    const int found = word ? kb_find_name(word, kb_name_in_array, kinds) : 0;
    size_t wanted = (size_t)(found / 2);
    if (found < 0)
        KB_TRY(kb_parse_name(word, "kind", NULL, plural_at, NULL, &wanted, error));
    kb_table_format format;
    KB_TRY(kb_call_format(call, &format, error));
    KB_TRY(kb_call_plugins(call, files, error));
    if (!word || wanted == PLANNERS)
        kb_load_own_plugins(files);

    kb_table table = {.column_count = word ? 2 : 3};
    if (!word)
        kb_table_printf(&table, "kind");
    kb_table_printf(&table, "name");
    kb_table_printf(&table, "summary");
    for (size_t kind = 0; kind < KIND_COUNT; kind++) {
        if (word ? kind == wanted : kind != FIGURES) /* the others are what `show` takes */
            add_kind(&table, files->plugins, kind);
    }
    const kb_status status = kb_print_table(&table, format, error);
    kb_table_free(&table);
    return status;
}

static kb_status list(kb_call *call, kb_error *error)
{
    kb_files files = {0};
    const kb_status status = print_list(call, &files, error);
    kb_files_free(&files);
    return status;
}

KB_COMMAND(list) = {
    .name = "list",
    .summary = "list the robots, problems, planners, suites, engines, figures and papers",
    .arguments = {{"KIND",
                   "robots, problems, planners, optimisers, suites, engines, figures or papers; by "
                   "default all but figures",
                   .optional = true}},
    .options = {KB_FORMAT_OPTION, KB_PLUGIN_OPTION},
    .example = "kinobench list problems",
    .run = list,
};
