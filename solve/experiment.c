#include "solve/experiment.h"

#include "core/base/hash.h"
#include "core/base/json.h"
#include "problems/keys/episode.h"
#include "problems/keys/parts.h"
#include "problems/plugins/planner.h"
#include "problems/yaml/parameters.h"
#include "solve/execution/robustness.h"
#include "solve/refine_key.h"
#include "solve/replays.h"

#include <inttypes.h>
#include <stdio.h>

static kb_status check_time(const kb_algorithm *algorithm, const kb_resolved_problem *resolved,
                            kb_error *error)
{
    const kb_capability *needs = &algorithm->needs;
    const bool lacks =
        needs->name && !kb_capability_find(resolved->capabilities, needs->name, needs->version);
    if (!resolved->problem.time_at || (!lacks && kb_planner_understands_time(algorithm)))
        return KB_OK;
    return kb_fail(error, KB_BAD_INPUT,
                   "%s cannot plan for %s, which has moving obstacles: %s; sst, dirt and rrt can",
                   algorithm->external ? "a command" : algorithm->name, resolved->problem.name,
                   algorithm->external ? "it would not be told of their paths"
                   : lacks             ? "it joins states without regard to the time"
                                       : "its plugin does not set understands_time");
}

static kb_status check_via(const kb_algorithm *algorithm, const kb_resolved_problem *resolved,
                           kb_error *error)
{
    const kb_capability *needs = &algorithm->needs;
    const bool lacks =
        needs->name && !kb_capability_find(resolved->capabilities, needs->name, needs->version);
    if (resolved->problem.via_count == 0 || (!lacks && kb_planner_understands_via(algorithm)))
        return KB_OK;
    return kb_fail(error, KB_BAD_INPUT,
                   "%s cannot plan for %s, which has `via`: %s; sst, dirt and rrt can",
                   algorithm->external ? "a command" : algorithm->name, resolved->problem.name,
                   algorithm->external ? "it would not be told of the regions"
                   : lacks ? "it needs more than propagation, which alone counts the regions passed"
                           : "its plugin does not set understands_via");
}

static kb_status check_needs(const kb_experiment *experiment, kb_error *error)
{
    const kb_capability *needs = &experiment->algorithm->needs;
    const kb_resolved_problem *resolved = kb_problem_as_planned(experiment->problem);
    if (experiment->program && experiment->problem->problem.episode)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s has an episode, and a command cannot replan: it is told of one start "
                       "and one world; make it a plugin",
                       resolved->problem.name);
    KB_TRY(check_via(experiment->algorithm, resolved, error));
    KB_TRY(check_time(experiment->algorithm, resolved, error));
    if (!needs->name || kb_capability_find(resolved->capabilities, needs->name, needs->version))
        return KB_OK;
    return kb_fail(error, KB_BAD_INPUT,
                   "%s cannot plan for %s: it needs the capability \"%s\" (version %u), which the "
                   "robot %s lacks",
                   experiment->algorithm->name, resolved->problem.name, needs->name, needs->version,
                   resolved->robot.model->name);
}

static kb_status take_hash(kb_experiment *experiment, kb_error *error)
{
    kb_text text = {0};
    if (experiment->program) { /* its JSON has its directory, which may move */
        kb_text_printf(&text, "%s", kb_hash_digits(experiment->program->hash).text);
        kb_write_parameters(&text, NULL, experiment->algorithm->parameters, experiment->parameters);
    } else {
        kb_text_printf(&text, "%s{", experiment->algorithm->name);
        kb_write_parameter_members(&text, experiment->algorithm->parameters,
                                   experiment->parameters);
        kb_json_close(&text, "}");
    }
    if (experiment->refiner)
        kb_write_parameters(&text, experiment->refiner->name, experiment->refiner->parameters,
                            experiment->parameters + KB_MAX_PARAMETERS);
    kb_write_budget(&text, NULL, &experiment->budget);
    kb_write_replays(&text, experiment->replays);
    kb_write_execution(&text, experiment->execution);
    if (experiment->algorithm->code != 0)
        kb_text_printf(&text, "%s", kb_hash_digits(experiment->algorithm->code).text);
    snprintf(experiment->hash, sizeof experiment->hash, "%016" PRIx64,
             kb_hash_bytes(experiment->problem->hash, kb_text_string(&text), text.size));
    const bool failed = text.failed;
    kb_text_free(&text);
    return failed ? kb_fail_memory(error) : KB_OK;
}

kb_status kb_experiment_settle(kb_experiment *experiment, const kb_yaml *given,
                               kb_document *document, kb_error *error)
{
    const kb_parameter *declared = experiment->algorithm->parameters;
    double *values = experiment->parameters;
    KB_TRY(given ? kb_yaml_blame(given, check_needs(experiment, error), error)
                 : check_needs(experiment, error));

    kb_refine_key refine;
    KB_TRY(kb_take_refine_key(document, experiment->algorithm, &given, &refine, error));
    experiment->refiner = refine.refiner;
    if (refine.refiner)
        KB_TRY(kb_settle_refiner(&refine, experiment->problem, values + KB_MAX_PARAMETERS, error));

    kb_parameters_default(declared, &kb_problem_as_planned(experiment->problem)->problem, values);
    for (size_t i = 0; declared[i].name; i++) {
        const kb_yaml *hint = kb_yaml_get(experiment->problem->hints, declared[i].name);
        if (!kb_yaml_get(given, declared[i].name))
            KB_TRY(kb_read_parameter(hint, &declared[i], &values[i], error));
    }
    KB_TRY(kb_read_parameters(given, experiment->algorithm->name, declared, values, error));
    const kb_algorithm *algorithm = experiment->algorithm;
    if (algorithm->replacements && algorithm->check_parts)
        KB_TRY(kb_yaml_blame(given, algorithm->check_parts(algorithm, values, error), error));
    return kb_experiment_seal(experiment, document, error);
}

static void write_refiner(kb_text *json, const kb_refiner *refiner, const double *values)
{
    kb_json_raw(json, "refine", "{");
    kb_json_string(json, "use", refiner->name);
    for (size_t i = 0; refiner->parameters[i].name; i++)
        kb_write_parameter(json, &refiner->parameters[i], values[i]);
    kb_json_close(json, "}");
}

kb_status kb_experiment_seal(kb_experiment *experiment, kb_document *document, kb_error *error)
{
    kb_text json = {0};
    const kb_parameter *declared = experiment->algorithm->parameters;
    kb_json_raw(&json, NULL, "{");
    if (experiment->program)
        kb_program_write(&json, experiment->program);
    for (size_t i = 0; declared[i].name; i++)
        kb_write_parameter(&json, &declared[i], experiment->parameters[i]);
    kb_write_part_keys(&json, experiment->algorithm);
    if (experiment->refiner)
        write_refiner(&json, experiment->refiner, experiment->parameters + KB_MAX_PARAMETERS);
    kb_json_close(&json, "}");
    KB_TRY(kb_document_keep(document, &json, &experiment->planner_parameters, error));
    kb_write_budget(&json, NULL, &experiment->budget);
    KB_TRY(kb_document_keep(document, &json, &experiment->budget_json, error));
    return take_hash(experiment, error);
}

kb_job kb_experiment_job(const kb_experiment *experiment, uint64_t seed)
{
    const kb_resolved_problem *resolved = experiment->problem;
    return (kb_job){.problem = &resolved->problem,
                    .engine = resolved->engine,
                    .threads = resolved->threads,
                    .algorithm = experiment->algorithm,
                    .parameters = experiment->parameters,
                    .refiner = experiment->refiner,
                    .refiner_parameters = experiment->parameters + KB_MAX_PARAMETERS,
                    .program = experiment->program,
                    .definition = resolved->json,
                    .budget = experiment->budget,
                    .seed = seed,
                    .replays = experiment->replays,
                    .execution = experiment->execution};
}
