#include "solve/refine_key.h"

#include "planners/refine/refiners.h"
#include "problems/yaml/overrides.h"
#include "problems/yaml/parameters.h"

/* The planner's parameters are read without the key, so their error would not suggest it. */
static kb_status refuse_misspelling(const kb_algorithm *algorithm, const kb_yaml *map,
                                    kb_error *error)
{
    for (size_t i = 0; map && map->keys && i < map->count; i++) {
        const kb_yaml *key = map->keys[i];
        kb_suggestion nearest = {.word = key->text};
        for (const kb_parameter *declared = algorithm->parameters; declared->name; declared++)
            kb_suggestion_offer(&nearest, declared->name);
        const char *parameter = nearest.best;
        kb_suggestion_offer(&nearest, "refine");
        if (nearest.best != parameter)
            return kb_yaml_fail(key, error,
                                "unknown parameter \"%.80s\" for %s; did you mean \"refine\"?",
                                key->text, algorithm->name);
    }
    return KB_OK;
}

kb_status kb_take_refine_key(kb_document *document, const kb_algorithm *algorithm,
                             const kb_yaml **map, kb_refine_key *key, kb_error *error)
{
    *key = (kb_refine_key){0};
    if (!kb_has_refine_key(algorithm))
        return KB_OK;
    if (kb_yaml_find(*map, "refine") < 0)
        return refuse_misspelling(algorithm, *map, error);
    const kb_yaml *value = key->name = kb_yaml_get(*map, "refine");
    KB_TRY(kb_yaml_remove(document, map, "refine", error));
    if (!value)
        return KB_OK;
    if (value->kind == KB_YAML_MAP) {
        KB_TRY(kb_yaml_require(value, "use", "\"refine\"", &key->name, error));
        KB_TRY(kb_yaml_remove(document, &value, "use", error));
        key->parameters = value;
    } else if (value->kind == KB_YAML_LIST) {
        return kb_yaml_fail(value, error,
                            "refine: takes one optimiser; {sweep: [...]} compares several");
    }
    if (kb_compare_names(key->name->text, "none") == 0)
        return KB_OK;
    size_t index = 0;
    KB_TRY(kb_yaml_name(key->name, "optimiser", NULL, kb_optimiser_name_at, NULL, &index, error));
    key->refiner = kb_optimiser_at(index);
    return KB_OK;
}

kb_status kb_settle_refiner(const kb_refine_key *key, const kb_resolved_problem *resolved,
                            double *values, kb_error *error)
{
    const kb_refiner *refiner = key->refiner;
    const kb_problem *problem = &resolved->problem;
    if (problem->episode)
        return kb_yaml_fail(key->name, error,
                            "%s has an episode, whose plan is the path already driven, so %s "
                            "cannot refine it",
                            problem->name, refiner->name);
    if (refiner->accepts)
        KB_TRY(kb_yaml_blame(key->name, refiner->accepts(problem, resolved->capabilities, error),
                             error));
    kb_parameters_default(refiner->parameters, problem, values);
    return kb_read_parameters(key->parameters, refiner->name, refiner->parameters, values, error);
}
