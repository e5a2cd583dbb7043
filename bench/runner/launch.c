#include "bench/runner/launch.h"

#include "bench/files/json.h"
#include "core/isa.h"

#include <stdlib.h>

static size_t place_of_planner(kb_suite_launch *launch, const char *label, size_t guess)
{
    size_t *count = &launch->record.planner_count;
    for (size_t i = 0; i < *count; i++) {
        const size_t place = (guess + i) % *count;
        if (strcmp(launch->planners[place], label) == 0)
            return place;
    }
    launch->planners[*count] = label;
    return (*count)++;
}

/* A length is in the unit of the first coordinate. Effort has no unit that holds for all controls.
 */
static const char *cost_unit(const kb_problem *problem)
{
    if (problem->cost == KB_COST_EFFORT)
        return NULL;
    return problem->cost == KB_COST_TIME ? "s" : problem->states.coordinates[0].unit;
}

static const kb_file_record *list_files(const kb_suite *suite, const kb_resolved_problem *resolved,
                                        kb_file_record *records)
{
    for (size_t i = 0; i < resolved->file_count; i++) {
        const kb_file *file = kb_files_find(&suite->files, resolved->files[i]);
        records[i] = (kb_file_record){file->path, file->bytes.data, file->bytes.size};
    }
    return records;
}

/* A suite's experiments come problem by problem. */
static void list_experiments(kb_suite_launch *launch, const kb_suite *suite)
{
    size_t *problem_count = &launch->record.problem_count, planner = 0;
    for (size_t i = 0; i < suite->experiment_count; i++) {
        const kb_experiment *experiment = &suite->experiments[i];
        const kb_resolved_problem *resolved = experiment->problem;
        if (i == 0 || resolved != suite->experiments[i - 1].problem)
            launch->problems[(*problem_count)++] =
                (kb_problem_record){.label = resolved->problem.name,
                                    .family = resolved->family,
                                    .instance = (int64_t)resolved->instance,
                                    .robot = resolved->robot.model->name,
                                    .engine = resolved->engine->name,
                                    .definition = resolved->json,
                                    .cost_unit = cost_unit(&resolved->problem),
                                    .files = list_files(suite, resolved, launch->files[i]),
                                    .file_count = resolved->file_count,
                                    .version = resolved->hash};

        planner = place_of_planner(launch, experiment->planner, planner + 1);
        launch->experiments[i] =
            (kb_experiment_record){.hash = strtoull(experiment->hash, NULL, 16),
                                   .problem = *problem_count - 1,
                                   .planner = planner,
                                   .algorithm = experiment->algorithm->name,
                                   .planner_parameters = experiment->planner_parameters,
                                   .budget = experiment->budget_json,
                                   .budget_seconds = experiment->budget.seconds};
    }
}

kb_status kb_suite_launch_init(kb_suite_launch *launch, const kb_suite *suite, kb_error *error)
{
    const size_t count = suite->experiment_count;
    *launch = (kb_suite_launch){.build = kb_this_build(),
                                .problems = calloc(count, sizeof *launch->problems),
                                .files = calloc(count, sizeof *launch->files),
                                .planners = calloc(count, sizeof *launch->planners),
                                .experiments = calloc(count, sizeof *launch->experiments)};
    kb_json_raw(&launch->engines, NULL, "{");
    for (size_t i = 0; kb_engine_at(i); i++) {
        const char *version;
        if (kb_engine_version(kb_engine_at(i), &version, error) == KB_OK)
            kb_json_string(&launch->engines, kb_engine_at(i)->name, version);
    }
    kb_json_close(&launch->engines, "}");
    if (!launch->problems || !launch->files || !launch->planners || !launch->experiments ||
        launch->engines.failed)
        return kb_fail_memory(error);
    kb_isa isa;
    KB_TRY(kb_isa_pick(&isa, error));

    const kb_build_info *build = &launch->build;
    launch->record =
        (kb_launch){.suite = suite->name,
                    .definition = suite->json,
                    .build = {build->version, build->source, build->compiler, launch->engines.data,
                              build->cpu, build->host, kb_isa_name(isa)},
                    .problems = launch->problems,
                    .planners = launch->planners,
                    .experiments = launch->experiments,
                    .experiment_count = count};
    list_experiments(launch, suite);
    return KB_OK;
}

void kb_suite_launch_free(kb_suite_launch *launch)
{
    free(launch->problems);
    free(launch->files);
    free(launch->planners);
    free(launch->experiments);
    kb_text_free(&launch->engines);
}

kb_job kb_suite_job(const kb_suite *suite, size_t experiment, int64_t trial, uint64_t seed)
{
    const kb_experiment *e = &suite->experiments[experiment];
    return (kb_job){.problem = &e->problem->problem,
                    .engine = e->problem->engine,
                    .algorithm = e->algorithm,
                    .parameters = e->parameters,
                    .budget = e->budget,
                    .seed = seed,
                    .replays = e->replays,
                    .experiment = experiment,
                    .trial = trial};
}
