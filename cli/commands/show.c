#include "bench/reproduction/reproduction.h"
#include "cli/command.h"
#include "cli/pitfalls.h"
#include "cli/plugin_option.h"
#include "cli/terminal.h"
#include "models/articulated/articulated.h"
#include "models/mjcf/robot.h"
#include "physics/engine.h"
#include "planners/refine/refiners.h"
#include "problems/families/family.h"
#include "problems/keys/plugins.h"
#include "problems/keys/python.h"
#include "problems/keys/robots/arm.h"
#include "problems/plugins/wrapped.h"
#include "problems/problem.h"
#include "problems/yaml/named_file.h"
#include "problems/yaml/parameters.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Robots and planners are shown as YAML too, ready to paste into a problem or a suite. */

static void write_parameters(const kb_parameter *parameters, const char *indent, kb_text *out)
{
    for (const kb_parameter *declared = parameters; declared->name; declared++) {
        kb_digits digits;
        const char *value = kb_parameter_is_derived(declared)
                                ? "null"
                                : kb_parameter_text(declared, declared->default_value, &digits);
        kb_text_printf(out, "%s%s: %-*s # %s (", indent, declared->name,
                       24 - (int)strnlen(declared->name, 24), value, declared->help);
        kb_parameter_range(declared, out);
        kb_text_printf(out, "%s)\n",
                       kb_parameter_is_derived(declared) ? "; null derives it from the problem"
                                                         : "");
    }
}

static void write_space(const char *title, const kb_space *space, kb_text *out)
{
    kb_text_printf(out, "#\n# %-14s %-8s %s\n", title, "unit", "range");
    for (const kb_coordinate *c = space->coordinates; c < space->coordinates + space->size; c++) {
        kb_text_printf(out, "#   %-12s %-8s ", c->name, c->unit);
        if (c->kind != KB_LINEAR)
            kb_text_printf(out, "%s\n", c->kind == KB_ANGLE ? "wraps" : "a unit quaternion");
        else if (isinf(c->max))
            kb_text_printf(out, "the world's\n");
        else
            kb_text_printf(out, "%g to %g\n", c->min, c->max);
    }
}

static kb_status write_robot(const kb_model *model, kb_text *out, kb_error *error)
{
    kb_robot robot;
    KB_TRY(kb_robot_init(&robot, model, NULL, error));
    kb_text_printf(out, "# %s\n", model->summary);
    write_space("state", &robot.states, out);
    write_space("control", &robot.controls, out);
    kb_text_printf(out, "robot: %s\nengine: %s\ntime_step: %s\nedge_steps: [%u, %u]\n", model->name,
                   kb_engine_default(model)->name, kb_exact(model->time_step).text,
                   model->min_steps, model->max_steps);
    kb_text_printf(out, "metric: {weights: [");
    for (size_t i = 0; i < robot.states.size; i++)
        kb_text_printf(out, "%s%s", i > 0 ? ", " : "",
                       kb_exact(robot.states.coordinates[i].weight).text);
    kb_text_printf(out, "]}\nparameters:\n");
    write_parameters(model->parameters, "  ", out);
    return KB_OK;
}

/* Its spaces come from the file, and its settings are keys under `robot`. */
static void write_urdf_robot(kb_text *out)
{
    kb_text_printf(out,
                   "# %s\nrobot:\n  urdf: robot.urdf\n  controls:\n"
                   "    push: {joints: [JOINT], drive: torque, max_torque: 1}\n",
                   kb_model_urdf.summary);
    write_parameters(kb_articulated_settings, "  ", out);
}

static void write_planner(const kb_algorithm *algorithm, kb_text *out)
{
    kb_text_printf(out, "# %s\n", algorithm->summary);
    if (algorithm->needs.name)
        kb_text_printf(out, "# needs a robot with the capability \"%s\"\n", algorithm->needs.name);
    kb_text_printf(out, "use: %s\n", algorithm->name);
    if (algorithm->external)
        kb_text_printf(out,
                       "command: [python3, planner.py]\nfiles: [planner.py]\nparameters: {}\n");
    write_parameters(algorithm->parameters, "", out);
}

static void write_optimiser(const kb_refiner *optimiser, kb_text *out)
{
    kb_text_printf(out, "# %s\nrefine:\n  use: %s\n", optimiser->summary, optimiser->name);
    write_parameters(optimiser->parameters, "  ", out);
}

/* From `text`, or by `name` if that is NULL. */
static kb_status write_resolved(kb_files *files, const char *name, const char *text, bool is_suite,
                                kb_text *out, kb_error *error)
{
    kb_suite suite = {0};
    kb_resolved_problem *problem = NULL;
    kb_status status;
    const kb_suite_flags flags = {.files = files, .log = &kb_terminal_log};
    if (is_suite)
        status = text ? kb_suite_parse(text, &flags, &suite, error)
                      : kb_suite_load(name, &flags, &suite, error);
    else
        status = text ? kb_problem_parse(text, files, &problem, error)
                      : kb_problem_load_from(files, name, NULL, &problem, error);
    if (status == KB_OK && is_suite)
        kb_warn_of_suite_files(&suite);
    else if (status == KB_OK)
        kb_warn_of_problem_files(problem);
    if (status == KB_OK)
        kb_text_printf(out, "%s\n", is_suite ? suite.json : problem->json);
    kb_problem_free(problem);
    kb_suite_free(&suite);
    return status;
}

/* A first reading tells a suite from a problem. A pipe cannot be read again, so its text is kept.
 */
static kb_status write_file(kb_files *plugins, const char *path, kb_text *out, kb_error *error)
{
    kb_document document = {0};
    kb_files files = {0};
    const kb_yaml *map = NULL;
    kb_status status = kb_document_read(&document, &files, path, &map, error);
    const bool is_suite =
        status == KB_OK && (kb_yaml_get(map, "problems") || kb_yaml_get(map, "planners"));
    kb_document_free(&document);
    if (status == KB_OK)
        status =
            write_resolved(plugins, path, kb_is_regular_file(path) ? NULL : files.first->bytes.data,
                           is_suite, out, error);
    kb_files_free(&files);
    return status;
}

enum { PROBLEMS, SUITES, ROBOTS, PLANNERS, ENGINES, ARMS, OPTIMISERS, PAPERS, KIND_COUNT };

/* Every built-in name, kind after kind. */
typedef struct catalogue {
    kb_name_at *name_at[KIND_COUNT];
    const void *sets[KIND_COUNT];
} catalogue;

/* Turns an index among them all into one within the kind that it gives, or KIND_COUNT. */
static size_t kind_at(const catalogue *all, size_t *index)
{
    size_t kind = 0;
    for (; kind < KIND_COUNT; kind++) {
        size_t count = 0;
        while (all->name_at[kind](all->sets[kind], count))
            count++;
        if (*index < count)
            break;
        *index -= count;
    }
    return kind;
}

static const char *any_name_at(const void *set, size_t index)
{
    const catalogue *all = set;
    const size_t kind = kind_at(all, &index);
    return kind < KIND_COUNT ? all->name_at[kind](all->sets[kind], index) : NULL;
}

/* Those that a problem can name, and then those that it describes by a file. */
static const char *robot_name_at(const void *plugins, size_t index)
{
    if (kb_robot_at(plugins, index))
        return kb_robot_name_at(plugins, index);
    if (kb_robot_at(plugins, index - 1))
        return kb_model_urdf.name;
    return kb_robot_at(plugins, index - 2) ? kb_model_mjcf.name : NULL;
}

/* An OUTER+INNER or a FILE.py:NAME, which no list has. */
static kb_status write_wrapped(kb_files *files, const char *name, kb_text *out, kb_error *error)
{
    const kb_algorithm *algorithm = NULL;
    KB_TRY(
        kb_read_planner_name(files, &(kb_yaml){KB_YAML_SCALAR, .text = name}, &algorithm, error));
    write_planner(algorithm, out);
    return KB_OK;
}

/* With no kind asked for, the first that has the name. */
static kb_status find_builtin(const catalogue *all, const char *name, const char *asked,
                              size_t *kind, size_t *index, kb_error *error)
{
    static const char *const kinds[] = {"problem", "suite",     "robot", "planner", "engine",
                                        "arm",     "optimiser", "paper", NULL};
    if (asked) {
        KB_TRY(kb_parse_name(asked, "kind", NULL, kb_name_in_array, kinds, kind, error));
        return kb_parse_name(name, kinds[*kind], NULL, all->name_at[*kind], all->sets[*kind], index,
                             error);
    }
    KB_TRY(kb_parse_name(name, "name", NULL, any_name_at, all, index, error));
    *kind = kind_at(all, index);
    return KB_OK;
}

static kb_status write_builtin(kb_document *document, kb_files *files, kb_call *call, kb_text *out,
                               kb_error *error)
{
    const char *name = kb_call_argument(call, 0);
    const bool resolved = kb_call_flag(call, "resolved");
    KB_TRY(kb_load_plugin_for(files, name, error));
    const catalogue all = {{kb_name_in_array, kb_name_in_array, robot_name_at, kb_planner_name_at,
                            kb_engine_name_at, kb_name_in_array, kb_optimiser_name_at,
                            kb_name_in_array},
                           {kb_builtin_names(document, kb_builtin_problems),
                            kb_builtin_names(document, kb_builtin_suites), files->plugins,
                            files->plugins, NULL, kb_builtin_names(document, kb_builtin_arms), NULL,
                            kb_builtin_names(document, kb_builtin_papers)}};
    if (!all.sets[PROBLEMS] || !all.sets[SUITES] || !all.sets[ARMS] || !all.sets[PAPERS])
        return kb_fail_memory(error);
    const char *asked = kb_call_option(call, "kind");
    const bool wrapped = (kb_outer_planner(name) || kb_names_python(name)) &&
                         (!asked || strcmp(asked, "planner") == 0);
    size_t kind = PLANNERS, index = 0;
    if (!wrapped)
        KB_TRY(find_builtin(&all, name, asked, &kind, &index, error));

    if (resolved && kind > SUITES)
        return kb_fail(error, KB_BAD_INPUT, "--resolved is for problems and suites");
    if (resolved)
        return write_resolved(files, name, NULL, kind == SUITES, out, error);
    if (wrapped)
        return write_wrapped(files, name, out, error);
    if (kind == ROBOTS && kb_robot_at(files->plugins, index))
        return write_robot(kb_robot_at(files->plugins, index), out, error);
    if (kind == ROBOTS && kb_robot_at(files->plugins, index - 1))
        write_urdf_robot(out);
    else if (kind == ROBOTS)
        kb_text_printf(out, "# %s\nrobot:\n  mjcf: model.xml\n", kb_model_mjcf.summary);
    else if (kind == PLANNERS)
        write_planner(kb_planner_at(files->plugins, index), out);
    else if (kind == OPTIMISERS)
        write_optimiser(kb_optimiser_at(index), out);
    else if (kind == ARMS || kind == PAPERS)
        kb_text_printf(out, "%s", (kind == ARMS ? kb_builtin_arms : kb_builtin_papers)[index].text);
    else if (kind == ENGINES)
        kb_text_printf(out, "# %s\nengine: %s\n", kb_engine_at(index)->summary,
                       kb_engine_at(index)->name);
    else
        kb_text_printf(out, "%s",
                       (kind == SUITES ? kb_builtin_suites : kb_builtin_problems)[index].text);
    return KB_OK;
}

static kb_status show(kb_call *call, kb_error *error)
{
    const char *name = kb_call_argument(call, 0);
    kb_document document = {0};
    kb_text out = {0};
    kb_files files = {0};
    kb_status status = kb_call_plugins(call, &files, error);
    if (status == KB_OK)
        status = kb_instance_suffix(name) ? write_resolved(&files, name, NULL, false, &out, error)
                 : kb_names_a_file(name) && !kb_names_python(name)
                     ? write_file(&files, name, &out, error)
                     : write_builtin(&document, &files, call, &out, error);
    if (status == KB_OK && out.failed)
        status = kb_fail_memory(error);
    if (status == KB_OK)
        fputs(kb_text_string(&out), stdout);
    kb_text_free(&out);
    kb_files_free(&files);
    kb_document_free(&document);
    return status;
}

KB_COMMAND(show) = {
    .name = "show",
    .summary = "print a problem, suite, robot or planner as a template",
    .description = "Prints a built-in problem or suite as a file to edit, an arm as its URDF, and "
                   "a robot, a planner or an optimiser "
                   "with its parameters. A file of your own is checked, and printed as --resolved "
                   "prints it.",
    .arguments = {{"NAME",
                   .help = "a name that `list` gives, or the file of a problem or a suite"}},
    .options = {{"resolved",
                 .help = "print a problem or suite as JSON, with its defaults filled in"},
                {"kind", 0, "KIND",
                 .help = "problem, suite, robot, planner, optimiser, engine, arm or paper, where "
                         "two built-ins share a name"},
                KB_PLUGIN_OPTION},
    .example = "kinobench show car-walls > mine.yaml\nkinobench show sst",
    .run = show,
};
