#include "results/exchange/runs.h"

#include "core/base/array.h"
#include "core/base/hash.h"
#include "results/store/columns.h"

#include <stdlib.h>

/* One run's row. */
typedef struct source {
    const kb_ompl_log *log;
    const kb_ompl_planner *planner;
    size_t index;
} source;

static double property(source from, const char *name)
{
    return kb_ompl_value(&from.planner->runs, from.index, name);
}

/* What OMPL, MoveIt and Robowflex call one thing. MoveIt has a path for each stage of its
 * pipeline, and its time is that of the last. */
static const char *const time_names[] = {"time", "total_time", NULL};
static const char *const solved_names[] = {"solved", "success", NULL};
static const char *const length_names[] = {"solution_length", "final_path_length",
                                           "path_plan_length", "length", NULL};
static const char *const correct_names[] = {"correct_solution", "final_path_correct",
                                            "path_plan_correct", "correct", NULL};

static double first_of(source from, const char *const *names)
{
    double value = NAN;
    while (*names && isnan(value))
        value = property(from, *names++);
    return value;
}

static uint64_t count_of(double value)
{
    return value >= 0 && value < 0x1p63 ? (uint64_t)llround(value) : KB_UNKNOWN_COUNT;
}

static bool has_plan(source from)
{
    const double status = property(from, "status");
    if (property(from, "approximate_solution") == 1)
        return false;
    if (isnan(status) || status == KB_OMPL_CRASH)
        return first_of(from, solved_names) == 1;
    return status == KB_OMPL_EXACT;
}

static kb_run_status status_of(source from)
{
    const double status = property(from, "status");
    if (first_of(from, correct_names) == 0 && (has_plan(from) || status == KB_OMPL_ABORT))
        return KB_RUN_INVALID;
    if (status == KB_OMPL_CRASH)
        return KB_RUN_CRASHED;
    return has_plan(from) ? KB_RUN_SOLVED : KB_RUN_UNSOLVED;
}

const char *kb_ompl_objective(const kb_ompl_log *log)
{
    return log->cost_property ? log->cost_property : "best cost";
}

static double as_cost(source from, double objective)
{
    return from.log->maximizes ? 0 - objective : objective;
}

static double cost_of(source from)
{
    const double objective = property(from, kb_ompl_objective(from.log));
    if (isfinite(objective) || from.log->cost_property || from.log->maximizes)
        return as_cost(from, objective);
    return first_of(from, length_names);
}

/* A planner looks at the clock between iterations, so it returns a little after its limit with the
 * plan that it had by then. */
static double plan_time(source from, double seconds)
{
    const double limit = from.log->seconds, ended = first_of(from, time_names);
    seconds = seconds > ended ? ended : seconds;
    return seconds > limit && seconds <= 1.05 * limit ? limit : seconds;
}

/* Keeps the plans in the order of time, each cheaper than the last, and none below the final. */
static void offer(kb_improvement *plans, size_t *count, kb_improvement plan, double final_cost)
{
    if (!isfinite(plan.cost) || !isfinite(plan.seconds) || plan.seconds < 0)
        return;
    plan.cost = fmax(plan.cost, final_cost);
    if (*count == 0 ||
        (plan.cost < plans[*count - 1].cost && plan.seconds >= plans[*count - 1].seconds))
        plans[(*count)++] = plan;
}

static void read_progress(source from, kb_ompl_room *room, kb_run_record *run)
{
    const kb_ompl_table *table = &from.planner->progress;
    const kb_ompl_place *place = &from.planner->places[from.index];
    for (size_t i = 0; i < place->sample_count; i++) {
        const size_t row = place->first_sample + i;
        room->progress[run->progress_count++] = (kb_progress_sample){
            kb_ompl_value(table, row, "time"), count_of(kb_ompl_value(table, row, "iterations")),
            count_of(kb_ompl_value(table, row, "steps")),
            count_of(kb_ompl_value(table, row, "graph_states")), NAN};
    }
}

static double sampled_objective(source from, size_t sample)
{
    return kb_ompl_value(&from.planner->progress,
                         from.planner->places[from.index].first_sample + sample,
                         kb_ompl_objective(from.log));
}

/* A log only samples the cost, so a plan counts from the first moment that shows it. */
static void read_plans(source from, kb_ompl_room *room, kb_run_record *run)
{
    const double cost = cost_of(from);
    size_t *count = &run->improvement_count;
    if (!from.log->cost_property)
        offer(room->improvements, count,
              (kb_improvement){
                  plan_time(from, fmin(property(from, "first_solution_time"), run->seconds)),
                  KB_UNKNOWN_COUNT, KB_UNKNOWN_COUNT,
                  as_cost(from, property(from, "first_solution_cost"))},
              cost);
    for (size_t i = 0; i < run->progress_count; i++) {
        const kb_progress_sample *sample = &room->progress[i];
        offer(room->improvements, count,
              (kb_improvement){plan_time(from, sample->seconds), sample->iterations, sample->steps,
                               as_cost(from, sampled_objective(from, i))},
              cost);
    }
    offer(room->improvements, count,
          (kb_improvement){plan_time(from, run->seconds), run->iterations, run->steps, cost}, cost);
}

static bool has_own_column(const char *name)
{
    static const char *const names[] = {"time",       "memory", "graph_states",
                                        "iterations", "steps",  "first_solution_time",
                                        "trial",      "seed",   "first_solution_cost"};
    for (size_t i = 0; i < KB_COUNT(names); i++) {
        if (strcmp(name, names[i]) == 0)
            return true;
    }
    return false;
}

static void read_measurements(source from, kb_ompl_room *room, kb_run_record *run)
{
    const kb_ompl_table *table = &from.planner->runs;
    for (size_t i = 0; i < table->width; i++) {
        const char *name = table->columns[i].name;
        const double value = table->cells[from.index * table->width + i];
        if (isfinite(value) && !has_own_column(name))
            room->measurements[run->measurement_count++] = (kb_measurement){name, value};
    }
}

/* OMPL seeds a whole log once, and a user may fix that seed, so the place and time count too. */
static void identify(source from, kb_run_record *run)
{
    const uint64_t trial = count_of(property(from, "trial"));
    run->seed = count_of(property(from, "seed"));
    run->trial = (int64_t)(trial == KB_UNKNOWN_COUNT ? from.index + 1 : trial);
    if (run->seed != KB_UNKNOWN_COUNT && trial != KB_UNKNOWN_COUNT)
        return;
    const char *const facts[] = {from.log->seed, from.log->host, from.log->date};
    run->seed = from.index;
    for (size_t i = 0; i < KB_COUNT(facts); i++)
        run->seed = kb_hash_text(run->seed, facts[i]) >> 11;
}

kb_status kb_ompl_run(const kb_ompl_log *log, const kb_ompl_planner *planner, size_t index,
                      kb_ompl_room *room, kb_run_record *run, kb_error *error)
{
    const source from = {log, planner, index};
    const kb_ompl_place *place = &planner->places[index];
    if (!KB_RESERVE(room->improvements, room->improvement_capacity, place->sample_count + 2) ||
        !KB_RESERVE(room->progress, room->progress_capacity, place->sample_count) ||
        !KB_RESERVE(room->measurements, room->measurement_capacity, planner->runs.width))
        return kb_fail_memory(error);

    const double distance = property(from, "solution_difference");
    *run = (kb_run_record){.improvements = room->improvements,
                           .progress = room->progress,
                           .measurements = room->measurements};
    kb_columns_clear(kb_run_tables, run);
    run->status = status_of(from);
    run->goal_distance = distance >= 0 ? distance : NAN;
    run->seconds = first_of(from, time_names);
    run->iterations = count_of(property(from, "iterations"));
    run->steps = count_of(property(from, "steps"));
    run->nodes = count_of(property(from, "graph_states"));
    run->peak_bytes = count_of(KB_OMPL_MEGABYTE * property(from, "memory"));
    if (run->status == KB_RUN_INVALID || run->status == KB_RUN_CRASHED)
        run->message = run->status == KB_RUN_CRASHED ? "the log reports a crash"
                                                     : "the log reports an incorrect solution";
    identify(from, run);
    read_progress(from, room, run);
    read_measurements(from, room, run);

    const char *lack = NULL;
    if (isnan(property(from, "status")) && isnan(first_of(from, solved_names)))
        lack = "has none of \"status\", \"solved\" and \"success\"";
    else if (has_plan(from) && !(run->seconds >= 0 && isfinite(run->seconds)))
        lack = "is solved, but has no \"time\"";
    else if (has_plan(from) && !isfinite(cost_of(from)))
        lack = log->cost_property ? "is solved, but lacks the property that --cost names"
               : log->maximizes   ? "is solved, but lacks the \"best cost\" that is maximised; "
                                    "--cost chooses another property"
                                  : "is solved, but has neither \"best cost\" nor a length; --cost "
                                    "chooses another property";
    else if (has_plan(from))
        read_plans(from, room, run);
    return lack ? kb_fail(error, KB_BAD_INPUT, "%s:%zu: this run %s", log->path, place->line, lack)
                : KB_OK;
}

void kb_ompl_room_free(kb_ompl_room *room)
{
    free(room->improvements);
    free(room->progress);
    free(room->measurements);
    *room = (kb_ompl_room){0};
}

/* How many more times a planner's objective rises than falls. Before a first plan it is infinite,
 * on the side that is worse. */
static long count_rises(source from)
{
    long rises = 0;
    for (; from.index < from.planner->runs.height; from.index++) {
        const double final = property(from, kb_ompl_objective(from.log));
        const size_t samples = from.planner->places[from.index].sample_count;
        double before = NAN;
        for (size_t i = 0; i < samples; i++) {
            const double value = sampled_objective(from, i);
            rises += isfinite(value) ? (value > before) - (value < before) : 0;
            before = isnan(value) ? before : value;
        }
        /* The two may be rounded differently. */
        if (isfinite(final) && fabs(final - before) > 1e-4 * fabs(final) + 1e-6)
            rises += final > before ? 1 : -1;
        rises += final == -INFINITY;
    }
    return rises;
}

static kb_status find_direction(kb_ompl_log *log, bool *is_known, kb_error *error)
{
    const kb_ompl_planner *rising = NULL, *falling = NULL;
    for (size_t p = 0; p < log->planner_count; p++) {
        const long rises = count_rises((source){log, &log->planners[p], 0});
        rising = rises > 0 ? &log->planners[p] : rising;
        falling = rises < 0 ? &log->planners[p] : falling;
    }
    log->maximizes |= rising != NULL;
    *is_known = log->maximizes || falling;
    if (!log->maximizes || !falling)
        return KB_OK;
    return kb_fail(error, KB_BAD_INPUT,
                   "%s:%zu: %.60s falls in the runs of \"%.60s\", but %s%.60s%s; --cost chooses "
                   "another property",
                   log->path, falling->places->line, kb_ompl_objective(log), falling->name,
                   rising ? "rises in those of \"" : "is to be maximised",
                   rising ? rising->name : "", rising ? "\"" : "");
}

kb_status kb_ompl_check(kb_ompl_log *log, kb_ompl_doubts *doubts, kb_error *error)
{
    *doubts = (kb_ompl_doubts){0};
    bool has_direction = false, lengths = false, others = false;
    kb_status status = find_direction(log, &has_direction, error);
    kb_ompl_room room = {0};
    for (size_t p = 0; p < log->planner_count; p++) {
        for (source from = {log, &log->planners[p], 0};
             from.index < from.planner->runs.height && status == KB_OK; from.index++) {
            kb_run_record run;
            status = kb_ompl_run(log, from.planner, from.index, &room, &run, error);
            const double best = property(from, "best_cost"), length = first_of(from, length_names);
            lengths |= has_plan(from) && !isfinite(best);
            others |=
                has_plan(from) && isfinite(best) && !(fabs(best - length) <= 0.01 * fabs(length));
        }
    }
    kb_ompl_room_free(&room);
    if (status == KB_OK && !log->cost_property)
        *doubts = (kb_ompl_doubts){lengths && others, others && !has_direction};
    return status;
}
