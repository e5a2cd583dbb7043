#include "solve/execution/truth.h"

#include "problems/problem.h"
#include "problems/yaml/overrides.h"
#include "problems/yaml/parameters.h"

#include <stdlib.h>
#include <string.h>

/* Checks both ends of a range, so that no later draw is refused. */
static kb_status draw(const kb_robot *robot, const kb_yaml *key, const kb_yaml *value,
                      kb_random *random, double *drawn, kb_error *error)
{
    const kb_parameter *declared = robot->model->parameters;
    size_t index = 0;
    kb_spread spread;
    KB_TRY(kb_yaml_name(key, "parameter", robot->model->name, kb_parameter_name_at, declared,
                        &index, error));
    KB_TRY(kb_read_spread(value, &spread, error));
    const bool is_numeric = declared[index].type != KB_CHOICE && declared[index].type != KB_SWITCH;
    *drawn = NAN;
    if (spread.is_word || !is_numeric)
        return kb_read_parameter(value, &declared[index], &(double){0}, error);

    double ends[] = {spread.low, spread.high};
    for (size_t i = 0; i < 2; i++) {
        if (spread.relative)
            ends[i] = robot->parameters[index] * (1 + ends[i] / 100);
        if (declared[index].type == KB_INTEGER && spread.relative)
            ends[i] = round(ends[i]);
        const kb_digits digits = kb_exact(ends[i]);
        const kb_yaml end = {KB_YAML_SCALAR, value->line, value->column,
                             value->file,    value->key,  .text = digits.text};
        KB_TRY(kb_read_parameter(&end, &declared[index], &ends[i], error));
    }
    *drawn = kb_random_between(random, fmin(ends[0], ends[1]), fmax(ends[0], ends[1]));
    if (declared[index].type == KB_INTEGER)
        *drawn = round(*drawn);
    return KB_OK;
}

static kb_status write_problem(kb_truth *truth, kb_document *document,
                               const kb_resolved_problem *resolved, const kb_trial_set *set,
                               uint64_t seed, const kb_yaml **map, kb_error *error)
{
    KB_TRY(kb_document_parse(document, resolved->problem.name, resolved->json,
                             strlen(resolved->json), map, error));
    const char *const unused[] = {"margins", "clearance", "episode", "hints", "maneuvers", NULL};
    for (const char *const *key = unused; *key; key++)
        KB_TRY(kb_yaml_remove(document, map, *key, error));
    KB_TRY(
        kb_yaml_set_text(document, map, "cost", "time", *map, error)); /* another may need a map */
    if (kb_yaml_get(set->set, "goal")) { /* the JSON has a list of them */
        const kb_yaml *first = kb_yaml_item(kb_yaml_get(*map, "goals"), 0);
        KB_TRY(kb_yaml_remove(document, map, "goals", error));
        KB_TRY(kb_yaml_set(document, map, "goal", first, error));
    }
    KB_TRY(kb_yaml_merge(document, *map, set->set, map, error));
    if (set->engine)
        KB_TRY(kb_yaml_set(document, map, "engine", kb_yaml_get(set->map, "engine"), error));
    if (!set->parameters)
        return KB_OK;

    const kb_yaml *parameters = set->parameters;
    for (size_t i = 0; i < set->parameters->count; i++) {
        const kb_yaml *key = set->parameters->keys[i], *value = set->parameters->items[i];
        /* A stream for each name, so that their order changes nothing. */
        const int index =
            kb_find_name(key->text, kb_parameter_name_at, resolved->robot.model->parameters);
        kb_random own = kb_random_seeded(seed, (uint64_t)index);
        double drawn = NAN;
        KB_TRY(draw(&resolved->robot, key, value, &own, &drawn, error));
        truth->drawn[i] = drawn;
        if (!isnan(drawn))
            KB_TRY(kb_yaml_set_text(document, &parameters, key->text, kb_exact(drawn).text, value,
                                    error));
    }
    KB_TRY(
        kb_yaml_merge(document, kb_yaml_get(*map, "parameters"), parameters, &parameters, error));
    return kb_yaml_set(document, map, "parameters", parameters, error);
}

/* Nothing plans on it, so it needs no survey; and a start that it cannot take fails the trial. */
static kb_status resolve(kb_truth *truth, const kb_resolved_problem *resolved, kb_files *files,
                         const kb_trial_set *set, uint64_t seed, kb_error *error)
{
    kb_document document = {0};
    const kb_yaml *map = NULL;
    kb_document *const lender = files->lender;
    const bool apart = files->engines_apart;
    files->lender = NULL;
    files->engines_apart = true;
    kb_status status = write_problem(truth, &document, resolved, set, seed, &map, error);
    if (status == KB_OK)
        status = kb_problem_resolve(map, files, &truth->resolved, error);
    files->lender = lender;
    files->engines_apart = apart;
    kb_document_free(&document);
    return status;
}

static bool have_same_coordinates(const kb_problem *a, const kb_problem *b)
{
    bool same = kb_own_size(a) == kb_own_size(b) && a->controls.size == b->controls.size;
    for (size_t i = 0; same && i < kb_own_size(a); i++)
        same = a->states.coordinates[i].kind == b->states.coordinates[i].kind;
    return same;
}

/* The library may have updated the model since its JSON was written. */
static void keep_task(kb_problem *problem, const kb_problem *model, const kb_yaml *set)
{
    if (problem->states.size != model->states.size)
        return;
    if (!kb_yaml_get(set, "start")) {
        memcpy(problem->start, model->start, sizeof problem->start);
        if (problem->robot->model->derive)
            problem->robot->model->derive(problem->robot, problem->start);
    }
    if (!kb_yaml_get(set, "goal") && !kb_yaml_get(set, "goals") && !kb_yaml_get(set, "rules") &&
        !kb_yaml_get(set, "margins")) {
        problem->goals = model->goals;
        problem->goal_count = model->goal_count;
    }
    if (!kb_yaml_get(set, "world") && !kb_yaml_get(set, "clearance") && !kb_yaml_get(set, "rules"))
        problem->world = model->world;
}

kb_status kb_truth_build(kb_truth *truth, const kb_resolved_problem *resolved,
                         const kb_problem *model, kb_files *files, const kb_trial_set *set,
                         uint64_t seed, kb_error *error)
{
    const kb_engine *engine = set->engine ? set->engine : resolved->engine;
    kb_problem *problem = &truth->problem;
    kb_truth_free(truth);
    if (set->parameters || set->set) {
        KB_TRY(resolve(truth, resolved, files, set, seed, error));
        *problem = truth->resolved->problem;
        engine = truth->resolved->engine;
        if (!have_same_coordinates(problem, model))
            return kb_yaml_fail(set->set ? set->set : set->parameters, error,
                                "the true robot must have the coordinates and the controls of "
                                "the model");
        keep_task(problem, model, set->set);
    } else {
        const char *version;
        *problem = *model;
        if (set->engine)
            KB_TRY(kb_yaml_blame(kb_yaml_get(set->map, "engine"),
                                 kb_engine_check_model(engine, model->robot->model, error), error));
        KB_TRY(kb_engine_version(engine, &version, error));
    }
    if (set->substeps > 1)
        engine->divide_step(problem, set->substeps);

    KB_TRY(engine->create_replay(problem, &truth->replay, error));
    truth->replay->unbroken = true;
    truth->start = malloc(truth->replay->state_size * sizeof(double));
    if (!truth->start)
        return kb_fail_memory(error);
    memcpy(truth->start, truth->replay->state, truth->replay->state_size * sizeof(double));
    return KB_OK;
}

void kb_truth_free(kb_truth *truth)
{
    free(truth->start);
    kb_replay_destroy(truth->replay);
    kb_problem_free(truth->resolved);
    *truth = (kb_truth){0};
}
