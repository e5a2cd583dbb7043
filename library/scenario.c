/* Loads, copies and frees scenarios. */
#include "library/scenario.h"

#include "problems/keys/plugins.h"
#include "problems/yaml/overrides.h"

#include <stdlib.h>

kb_status kb_load_extensions(kb_files *files, const kb_scenario_def *def, kb_error *error)
{
    if (def->robots || def->planners || def->parts)
        KB_TRY(kb_plugins_register(files, def->robots, def->planners, def->parts, error));
    for (const char *const *name = def->plugins; name && *name; name++)
        KB_TRY(kb_load_plugins_named(files, (char *const *)name, 1, error));
    return KB_OK;
}

static void unload(void *block)
{
    kb_loaded *loaded = block;
    kb_problem_free(loaded->resolved);
    kb_files_free(&loaded->files);
    pthread_mutex_destroy(&loaded->lock);
}

static kb_status resolve(kb_loaded *loaded, const kb_yaml *map, const kb_dynamics_def *given,
                         kb_error *error)
{
    kb_dynamics_def dynamics = {0};
    if (given) {
        KB_TRY(kb_take_def(&dynamics, sizeof dynamics, given, "kb_dynamics_def", error));
        KB_REQUIRE(dynamics.robot);
    }
    loaded->files.dynamics = given ? &dynamics : NULL;
    const kb_status status = kb_problem_resolve(map, &loaded->files, &loaded->resolved, error);
    loaded->files.dynamics = NULL;
    if (status != KB_OK || !given)
        return status;
    loaded->dynamics = dynamics;
    loaded->dynamics.robot = kb_document_printf(&loaded->resolved->memory, "%s", dynamics.robot);
    return loaded->dynamics.robot ? KB_OK : kb_fail_memory(error);
}

static kb_status load(kb_scenario *scenario, const kb_scenario_def *def, kb_document *scratch,
                      kb_error *error)
{
    kb_loaded *loaded = scenario->loaded = kb_shared_create(sizeof *loaded, unload);
    if (!loaded)
        return kb_fail_memory(error);
    pthread_mutex_init(&loaded->lock, NULL);

    const kb_yaml *entry = NULL, *map = NULL;
    KB_TRY(kb_load_extensions(&loaded->files, def, error));
    KB_TRY(kb_parse_map(scratch, "yaml", def->yaml, &entry, error));
    if (def->problem)
        KB_TRY(kb_yaml_set_text(scratch, &entry, "use", def->problem, &(kb_yaml){0}, error));
    KB_TRY(kb_problem_flatten(scratch, &loaded->files, entry, &map, error));
    KB_TRY(resolve(loaded, map, def->dynamics, error));
    scenario->current = *loaded->resolved;
    kb_viewer_init(&scenario->viewer, &scenario->current.problem);

    kb_replay *replay = NULL;
    KB_TRY(kb_scenario_replay(scenario, &replay, error));
    loaded->state_size = replay->state_size;
    kb_replay_destroy(replay);
    return KB_OK;
}

kb_status kb_scenario_load(const kb_scenario_def *given, kb_scenario **scenario, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(scenario);
    KB_TAKE_DEF(kb_scenario_def, def, given);
    if (!def.problem && !def.yaml)
        return kb_fail(error, KB_BAD_INPUT, "a kb_scenario_def needs `problem` or `yaml`");
    kb_scenario *made = calloc(1, sizeof *made);
    kb_document scratch = {0};
    const kb_status status = made ? load(made, &def, &scratch, error) : kb_fail_memory(error);
    kb_document_free(&scratch);
    if (status == KB_OK)
        *scenario = made;
    else
        kb_scenario_free(made);
    return status;
}

static void hold(kb_scenario *scenario, const kb_scenario *from)
{
    *scenario = (kb_scenario){kb_hold_shared(from->loaded), kb_hold_shared(from->goals),
                              kb_hold_shared(from->world), kb_hold_shared(from->risk),
                              .current = from->current};
    kb_viewer_init(&scenario->viewer, &scenario->current.problem);
}

static void release(kb_scenario *scenario)
{
    kb_edges_free(&scenario->edges);
    kb_simulator_destroy(scenario->simulator);
    kb_release_shared(scenario->risk);
    kb_release_shared(scenario->world);
    kb_release_shared(scenario->goals);
    kb_release_shared(scenario->loaded);
}

kb_status kb_scenario_copy(const kb_scenario *scenario, kb_scenario **copy, kb_error *error)
{
    KB_BEGIN_CALL();
    KB_REQUIRE_OUTPUT(copy);
    KB_REQUIRE(scenario);
    KB_TRY(kb_check_loan(scenario, error));
    *copy = malloc(sizeof **copy);
    if (!*copy)
        return kb_fail_memory(error);
    hold(*copy, scenario);
    return KB_OK;
}

void kb_scenario_replace(kb_scenario *scenario, kb_scenario *from)
{
    release(scenario);
    hold(scenario, from);
    kb_scenario_free(from);
}

void kb_scenario_free(kb_scenario *scenario)
{
    if (scenario)
        release(scenario);
    free(scenario);
}

const kb_problem_view *kb_scenario_problem(const kb_scenario *scenario)
{
    return scenario ? &scenario->viewer.view : NULL;
}

size_t kb_scenario_state_size(const kb_scenario *scenario)
{
    return scenario ? scenario->loaded->state_size : 0;
}

kb_status kb_refuse_episode(const kb_scenario *scenario, const char *what, kb_error *error)
{
    const kb_problem *problem = &scenario->current.problem;
    if (problem->episode)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s has an episode, so it cannot %s; load it with `episode: null`",
                       problem->name, what);
    return KB_OK;
}
