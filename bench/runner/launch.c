#include "bench/runner/launch.h"

#include "core/base/hash.h"
#include "core/base/isa.h"
#include "core/base/json.h"
#include "problems/corrections.h"
#include "problems/keys/plugins.h"
#include "problems/xacro/xacro.h"

#include <stdlib.h>

/* `table` has `size` slots, more than there are labels: each 0, or a label's place plus 1. */
static size_t place_of_planner(kb_suite_launch *launch, const char *label, size_t *table,
                               size_t size)
{
    size_t slot = kb_hash_text(0, label) % size;
    while (table[slot] != 0 && strcmp(launch->planners[table[slot] - 1], label) != 0)
        slot = (slot + 1) % size;
    if (table[slot] == 0) {
        launch->planners[launch->record.planner_count++] = label;
        table[slot] = launch->record.planner_count;
    }
    return table[slot] - 1;
}

/* A length is in the unit of the first coordinate. Effort has no unit that holds for all controls.
 */
static const char *cost_unit(const kb_problem *problem)
{
    if (problem->cost == KB_COST_EFFORT)
        return NULL;
    return kb_problem_measures_path(problem) ? problem->states.coordinates[0].unit : "s";
}

static bool add_file(const kb_suite *suite, const char *path, const char *name,
                     kb_problem_record *record)
{
    const kb_file *file = kb_files_find(&suite->files, path);
    ((kb_file_record *)record->files)[record->file_count++] =
        (kb_file_record){name, file->bytes.data, file->bytes.size};
    return name != NULL;
}

static size_t count_beside(const kb_plugin *plugin)
{
    return plugin->python ? plugin->python->other_count : 0;
}

/* One that has only robots is among the files of the problems that use it. */
static bool add_plugin(const kb_suite *suite, const kb_plugin *plugin, kb_document *memory,
                       kb_problem_record *record)
{
    if (!plugin->python && plugin->planner_count + plugin->part_count == 0)
        return true;
    bool whole = add_file(suite, plugin->path,
                          kb_document_printf(memory, KB_STORED_PLUGIN "%s", plugin->path), record);
    for (size_t i = 0; whole && i < count_beside(plugin); i++) {
        const kb_python_file *other = &plugin->python->others[i];
        whole = add_file(
            suite, other->file->path,
            kb_document_printf(memory, KB_STORED_BESIDE "%s:%s", plugin->path, other->name),
            record);
    }
    return whole;
}

/* False if memory ran out. */
static bool list_files(const kb_suite *suite, const kb_resolved_problem *resolved,
                       kb_document *memory, kb_problem_record *record)
{
    const kb_plugins *plugins = suite->files.plugins;
    size_t room = resolved->file_count + 1;
    for (size_t i = 0; kb_plugin_at(plugins, i); i++)
        room += 1 + count_beside(kb_plugin_at(plugins, i));
    record->files = kb_document_allocate(memory, room, sizeof *record->files);
    bool whole = record->files != NULL;
    for (size_t i = 0; whole && i < resolved->file_count; i++)
        whole =
            add_file(suite, resolved->files[i], kb_source_of(memory, resolved->files[i]), record);
    for (size_t i = 0; whole && kb_plugin_at(plugins, i); i++)
        whole = add_plugin(suite, kb_plugin_at(plugins, i), memory, record);
    return whole;
}

/* A suite's experiments come problem by problem. */
static kb_status list_experiments(kb_suite_launch *launch, const kb_suite *suite, kb_error *error)
{
    size_t *problem_count = &launch->record.problem_count;
    const size_t slots = 2 * suite->experiment_count;
    size_t *table = kb_document_allocate(&launch->memory, slots, sizeof *table);
    if (!table)
        return kb_fail_memory(error);
    for (size_t i = 0; i < suite->experiment_count; i++) {
        const kb_experiment *experiment = &suite->experiments[i];
        const kb_resolved_problem *resolved = experiment->problem;
        if (i == 0 || resolved != suite->experiments[i - 1].problem) {
            launch->problems[(*problem_count)++] = (kb_problem_record){
                .label = resolved->problem.name,
                .family = resolved->family,
                .instance = (int64_t)resolved->instance,
                .robot = resolved->robot.model->name,
                .engine = resolved->engine->name,
                .definition = resolved->json,
                .cost_unit = cost_unit(&resolved->problem),
                .version = resolved->hash,
                .correction = kb_last_correction(resolved, experiment->replays)};
            if (!list_files(suite, resolved, &launch->memory,
                            &launch->problems[*problem_count - 1]))
                return kb_fail_memory(error);
        }

        const size_t planner = place_of_planner(launch, experiment->planner, table, slots);
        launch->experiments[i] =
            (kb_experiment_record){.hash = strtoull(experiment->hash, NULL, 16),
                                   .problem = *problem_count - 1,
                                   .planner = planner,
                                   .algorithm = experiment->algorithm->name,
                                   .planner_parameters = experiment->planner_parameters,
                                   .budget = experiment->budget_json,
                                   .budget_seconds = experiment->budget.seconds};
    }
    return KB_OK;
}

kb_status kb_suite_launch_init(kb_suite_launch *launch, const kb_suite *suite, kb_error *error)
{
    const size_t count = suite->experiment_count;
    kb_document *memory = &launch->memory;
    *launch = (kb_suite_launch){.build = kb_this_build()};
    launch->problems = kb_document_allocate(memory, count, sizeof *launch->problems);
    launch->planners = kb_document_allocate(memory, count, sizeof *launch->planners);
    launch->experiments = kb_document_allocate(memory, count, sizeof *launch->experiments);
    kb_json_raw(&launch->engines, NULL, "{");
    for (size_t i = 0; kb_engine_at(i); i++) {
        const char *version;
        if (kb_engine_version(kb_engine_at(i), &version, error) == KB_OK)
            kb_json_string(&launch->engines, kb_engine_at(i)->name, version);
    }
    kb_json_close(&launch->engines, "}");
    if (!launch->problems || !launch->planners || !launch->experiments || launch->engines.failed)
        return kb_fail_memory(error);
    kb_isa isa;
    KB_TRY(kb_isa_pick(&isa, error));

    const kb_build_info *build = &launch->build;
    launch->record =
        (kb_launch){.suite = suite->name,
                    .definition = suite->json,
                    .build = {build->version, build->source, build->compiler, launch->engines.data,
                              build->cpu, build->host, kb_isa_name(isa), kb_correction_count()},
                    .problems = launch->problems,
                    .planners = launch->planners,
                    .experiments = launch->experiments,
                    .experiment_count = count};
    return list_experiments(launch, suite, error);
}

void kb_suite_launch_free(kb_suite_launch *launch)
{
    kb_document_free(&launch->memory);
    kb_text_free(&launch->engines);
}

kb_assignment kb_suite_assignment(const kb_suite *suite, size_t experiment, int64_t trial,
                                  uint64_t seed)
{
    return (kb_assignment){kb_experiment_job(&suite->experiments[experiment], seed), experiment,
                           .trial = trial};
}
