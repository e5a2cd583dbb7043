/* The lists of robots, planners, engines and problems. All is copied, so no plugin stays loaded. */
#include "library/scenario.h"

#include "planners/refine/refiners.h"
#include "problems/keys/plugins.h"
#include "problems/yaml/named_file.h"

static const char *const *copy_names(kb_catalogue *result, const char *const *names)
{
    size_t count = 0;
    while (names && names[count])
        count++;
    const char **copies = names ? kb_answer_array(result, count + 1, sizeof *copies) : NULL;
    for (size_t i = 0; copies && i < count; i++)
        copies[i] = kb_answer_text(result, names[i]);
    return copies;
}

static const kb_parameter_view *show_parameter(kb_catalogue *result, const kb_parameter *p)
{
    kb_parameter_view *view = kb_answer_array(result, 1, sizeof *view);
    if (!view)
        return NULL;
    *view = (kb_parameter_view){kb_answer_text(result, p->name),
                                kb_answer_text(result, p->help),
                                p->type,
                                kb_parameter_is_derived(p) ? NAN : p->default_value,
                                p->min,
                                p->type == KB_SWITCH ? 1 : p->max,
                                copy_names(result, p->type == KB_CHOICE ? p->choices : NULL)};
    for (size_t i = 0; view->choices && view->choices[i]; i++)
        view->max = (double)i;
    return view;
}

static const kb_component *show(kb_catalogue *result, const char *name, const char *summary,
                                const kb_parameter *declared, const char *needs)
{
    const size_t count = declared ? kb_parameters_count(declared) : 0;
    const kb_parameter_view **parameters = kb_answer_array(result, count + 1, sizeof(void *));
    kb_component *component = kb_answer_array(result, 1, sizeof *component);
    if (!parameters || !component)
        return NULL;
    for (size_t i = 0; i < count; i++)
        parameters[i] = show_parameter(result, &declared[i]);
    *component = (kb_component){kb_answer_text(result, name), kb_answer_text(result, summary),
                                parameters, kb_answer_text(result, needs)};
    return component;
}

/* Room for as many components as the set has names. */
static const kb_component **new_list(kb_catalogue *result, kb_name_at *name_at, const void *set)
{
    size_t count = 0;
    while (name_at(set, count))
        count++;
    return kb_answer_array(result, count + 1, sizeof(void *));
}

static kb_status list(kb_catalogue *result, const kb_plugins *plugins, kb_document *scratch,
                      kb_error *error)
{
    const kb_component **robots = new_list(result, kb_robot_name_at, plugins);
    const kb_component **planners = new_list(result, kb_planner_name_at, plugins);
    const kb_component **engines = new_list(result, kb_engine_name_at, NULL);
    const kb_component **optimisers = new_list(result, kb_optimiser_name_at, NULL);
    const char *const *problems =
        copy_names(result, kb_builtin_names(scratch, kb_builtin_problems));
    if (!robots || !planners || !engines || !problems || !optimisers)
        return kb_fail_memory(error);
    *result = (kb_catalogue){robots, planners, engines, problems, optimisers};

    const kb_model *model;
    for (size_t i = 0; (model = kb_robot_at(plugins, i)); i++)
        *robots++ = show(result, model->name, model->summary, model->parameters, NULL);
    const kb_algorithm *a;
    for (size_t i = 0; (a = kb_planner_at(plugins, i)); i++) {
        if (!a->external)
            *planners++ = show(result, a->name, a->summary, a->parameters, a->needs.name);
    }
    const kb_refiner *r;
    for (size_t i = 0; (r = kb_optimiser_at(i)); i++)
        *optimisers++ = show(result, r->name, r->summary, r->parameters, NULL);
    const kb_engine *engine;
    for (size_t i = 0; (engine = kb_engine_at(i)); i++)
        *engines++ = show(result, engine->name, engine->summary, NULL, NULL);
    return KB_OK;
}

kb_status kb_catalogue_load(const kb_scenario_def *given, kb_catalogue **catalogue, kb_error *error)
{
    static const kb_scenario_def built_in = {.size = sizeof built_in};
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(catalogue);
    KB_TAKE_DEF(kb_scenario_def, def, given ? given : &built_in);
    kb_files files = {0};
    kb_document scratch = {0};
    kb_catalogue *result = kb_answer_create(sizeof *result);
    kb_status status = result ? kb_load_extensions(&files, &def, error) : kb_fail_memory(error);
    if (status == KB_OK)
        status = list(result, files.plugins, &scratch, error);
    kb_document_free(&scratch);
    kb_files_free(&files);
    *catalogue = kb_answer_finish(result, &status, error);
    return status;
}

void kb_catalogue_free(kb_catalogue *catalogue)
{
    kb_answer_free(catalogue);
}
