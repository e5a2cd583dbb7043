/* The suite that the arguments of `solve` stand for. */
#include "bench/suites/reader.h"
#include "problems/keys/parts.h"
#include "problems/keys/plugins.h"
#include "problems/yaml/overrides.h"
#include "problems/yaml/parameters.h"
#include "solve/programs/program.h"

/* A key that neither has goes to whichever has the nearer one, to be refused there. */
static bool is_problem_key(const char *key, const kb_algorithm *algorithm)
{
    if (kb_find_name(key, kb_parameter_name_at, algorithm->parameters) >= 0 ||
        kb_compare_names(key, "refine") == 0 || kb_is_part_key(algorithm, key) ||
        (algorithm->external && kb_is_program_key(key)))
        return false;
    kb_suggestion nearest = {.word = key};
    for (const kb_parameter *declared = algorithm->parameters; declared->name; declared++)
        kb_suggestion_offer(&nearest, declared->name);
    const char *parameter = nearest.best;
    for (size_t i = 0; kb_problem_key_at(NULL, i); i++)
        kb_suggestion_offer(&nearest, kb_problem_key_at(NULL, i));
    return nearest.best != parameter;
}

/* `refine: NAME` becomes a map, which settings of the optimiser's parameters can merge with. */
static kb_status spell_out_refiner(kb_suite_reader *in, const kb_yaml **setting)
{
    const kb_yaml *name = kb_yaml_get(*setting, "refine"), *map = NULL;
    if (!name || name->kind != KB_YAML_SCALAR)
        return KB_OK;
    KB_TRY(kb_yaml_set(&in->scratch, &map, "use", name, in->error));
    return kb_yaml_set(&in->scratch, setting, "refine", map, in->error);
}

kb_status kb_suite_compose_single(kb_suite_reader *in, const char *problem_name,
                                  const char *planner_name, const kb_yaml **map)
{
    kb_document *scratch = &in->scratch;
    kb_error *error = in->error;
    const kb_yaml nowhere = {0}, *problem = NULL, *planner = NULL;
    const kb_yaml *flat = NULL;
    const kb_algorithm *algorithm = NULL;
    KB_TRY(kb_yaml_set_text(scratch, &problem, "use", problem_name, &nowhere, error));
    KB_TRY(
        kb_load_plugins_named(&in->suite->files, in->flags.plugins, in->flags.plugin_count, error));
    /* The problem may name the plugin that has the planner. Its faults are told when it is read. */
    const kb_status read = kb_problem_flatten(scratch, &in->suite->files, problem, &flat, error);
    if (read != KB_OK &&
        kb_find_name(planner_name, kb_planner_name_at, in->suite->files.plugins) < 0)
        return read;
    KB_TRY(kb_read_planner_name(&in->suite->files, &(kb_yaml){KB_YAML_SCALAR, .text = planner_name},
                                &algorithm, error));
    KB_TRY(kb_yaml_set_text(scratch, &planner, "use", planner_name, &nowhere, error));
    if (in->flags.refine && !kb_has_refine_key(algorithm))
        return kb_fail(error, KB_BAD_INPUT,
                       "%s has a parameter \"refine\" of its own, so it takes no optimiser",
                       algorithm->name);
    KB_TRY(kb_suite_apply_flag(in, &planner, "refine", in->flags.refine));
    KB_TRY(spell_out_refiner(in, &planner));
    for (size_t i = 0; i < in->flags.setting_count; i++) {
        const kb_yaml *setting = NULL;
        KB_TRY(kb_yaml_setting(scratch, in->flags.settings[i], &setting, error));
        if (kb_has_refine_key(algorithm))
            KB_TRY(spell_out_refiner(in, &setting));
        const kb_yaml **target =
            is_problem_key(setting->keys[0]->text, algorithm) ? &problem : &planner;
        KB_TRY(kb_yaml_merge(scratch, *target, setting, target, error));
    }
    KB_TRY(kb_suite_apply_flag(in, &problem, "engine", in->flags.engine));
    KB_TRY(kb_yaml_set(scratch, map, "problems", problem, error));
    KB_TRY(kb_yaml_set(scratch, map, "planners", planner, error));
    KB_TRY(kb_yaml_set_text(scratch, map, "name", "solve", &nowhere, error));
    return kb_yaml_set_text(scratch, map, "runs", "1", &nowhere, error);
}
