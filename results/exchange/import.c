#include "results/exchange/import.h"

#include "core/base/hash.h"
#include "core/base/json.h"
#include "results/store/sql.h"

#include <inttypes.h>

typedef struct import {
    kb_store *store;
    const kb_ompl_log *log;
    kb_import_report *report;
    kb_text definition, budget, planner;
    kb_ompl_room room;
} import;

static double time_limit(const kb_ompl_log *log)
{
    return log->seconds > 0 && isfinite(log->seconds) ? log->seconds : 0;
}

static void describe_task(import *in, const char *problem)
{
    const kb_ompl_log *log = in->log;
    kb_text *definition = &in->definition;
    kb_json_raw(definition, NULL, "{");
    kb_json_text(definition, "imported", "ompl");
    kb_json_text(definition, "name", problem ? problem : log->label);
    if (!problem) {
        kb_json_raw(definition, "properties", kb_text_string(&log->properties));
        kb_json_text(definition, "query", kb_hash_digits(log->query_hash).text);
    }
    if (log->maximizes || (log->cost_property && *log->cost_property)) {
        kb_text cost = {0};
        kb_text_printf(&cost, "%s%s", log->maximizes ? "minus " : "", kb_ompl_objective(log));
        kb_json_take_text(definition, "cost", &cost);
    } else if (log->cost_name) {
        kb_json_text(definition, "cost", log->cost_name);
    }
    kb_json_close(definition, "}");

    kb_json_raw(&in->budget, NULL, "{");
    if (time_limit(log) > 0)
        kb_json_number(&in->budget, "time", log->seconds);
    if (log->megabytes > 0 && log->megabytes < 1e12)
        kb_json_count(&in->budget, "memory", (uint64_t)rint(KB_OMPL_MEGABYTE * log->megabytes));
    kb_json_close(&in->budget, "}");
}

/* The first of "name", "name (2)" and so on that the statement does not find taken. */
static kb_status choose_label(import *in, const char *statement, const char *name,
                              const char *identity, kb_text *label, kb_error *error)
{
    for (int64_t number = 1, taken = 1; taken; number++) {
        label->size = 0;
        kb_text_printf(label, "%s", *name ? name : "unnamed");
        if (number > 1)
            kb_text_printf(label, " (%" PRId64 ")", number);
        if (label->failed)
            return kb_fail_memory(error);
        KB_TRY(kb_sql_run(in->store, statement,
                          KB_VALUES(kb_value_text(in->report->problem.data),
                                    kb_value_text(label->data), kb_value_text(identity)),
                          &taken, error));
    }
    return KB_OK;
}

/* A log may hold one planner twice, and each is then an experiment of its own. */
static uint64_t hash_experiment(const import *in, const kb_ompl_planner *planner)
{
    uint64_t hash = kb_hash_text(kb_hash_text(0, in->definition.data), in->budget.data);
    for (const kb_ompl_planner *other = in->log->planners; other <= planner; other++) {
        if (strcmp(other->label, planner->label) == 0 &&
            strcmp(other->settings.data, planner->settings.data) == 0)
            hash = kb_hash_text(kb_hash_text(hash, planner->label), planner->settings.data);
    }
    return hash;
}

/* Nothing is launched until a run is new, so that a second import leaves no trace. */
static kb_status add_runs(import *in, const kb_ompl_planner *planner, const kb_launch *launch,
                          kb_error *error)
{
    KB_TRY(kb_store_recall(in->store, launch, error));
    bool launched = false;
    for (size_t i = 0; i < planner->runs.height; i++) {
        kb_run_record run;
        KB_TRY(kb_ompl_run(in->log, planner, i, &in->room, &run, error));
        kb_trial trial = {.trial = run.trial, .seed = run.seed};
        KB_TRY(kb_store_find_runs(in->store, 0, &trial, 1, error));
        in->report->known += trial.stored;
        if (trial.stored)
            continue;
        if (!launched)
            KB_TRY(kb_store_launch(in->store, launch, error));
        launched = true;
        KB_TRY(kb_store_add_run(in->store, &run, error));
        in->report->added++;
    }
    return KB_OK;
}

static kb_status add_planner(import *in, const kb_ompl_planner *planner, kb_error *error)
{
    const kb_ompl_log *log = in->log;
    const kb_experiment_record experiment = {.hash = hash_experiment(in, planner),
                                             .algorithm = planner->name,
                                             .planner_parameters = planner->settings.data,
                                             .budget = in->budget.data,
                                             .budget_seconds = time_limit(log)};
    const kb_digits hash = kb_hash_digits(experiment.hash);
    KB_TRY(choose_label(in, "import_planner_taken.sql", planner->label, hash.text, &in->planner,
                        error));

    const kb_problem_record problem = {.label = in->report->problem.data,
                                       .definition = in->definition.data,
                                       .cost_unit = log->cost_property ? NULL : log->cost_unit};
    const kb_launch launch = {
        .suite = "import",
        .build = {.version = log->version, .cpu = log->cpu, .host = log->host},
        .problems = &problem,
        .problem_count = 1,
        .planners = (const char *[]){in->planner.data},
        .planner_count = 1,
        .experiments = &experiment,
        .experiment_count = 1};
    return add_runs(in, planner, &launch, error);
}

static kb_status add_log(import *in, const char *problem, kb_error *error)
{
    describe_task(in, problem);
    if (in->definition.failed || in->budget.failed)
        return kb_fail_memory(error);
    KB_TRY(choose_label(in, "import_problem_taken.sql", problem ? problem : in->log->label,
                        in->definition.data, &in->report->problem, error));
    for (size_t i = 0; i < in->log->planner_count; i++)
        KB_TRY(add_planner(in, &in->log->planners[i], error));
    return KB_OK;
}

kb_status kb_ompl_import(kb_store *store, const kb_ompl_log *log, const char *problem,
                         kb_import_report *report, kb_error *error)
{
    *report = (kb_import_report){0};
import in = {store, log, .report = report };
    const kb_status status = add_log(&in, problem, error);
    kb_ompl_room_free(&in.room);
    kb_text_free(&in.planner);
    kb_text_free(&in.budget);
    kb_text_free(&in.definition);
    return status;
}
