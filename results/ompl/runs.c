#include "results/ompl/runs.h"

#include "core/array.h"
#include "core/hash.h"
#include "results/value.h"

#include <stdlib.h>

/* One run's row. */
typedef struct source {
    const kb_ompl_planner *planner;
    size_t index;
} source;

static double property(source from, const char *name)
{
    return kb_ompl_value(&from.planner->runs, from.index, name);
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
        return property(from, "solved") == 1;
    return status == KB_OMPL_EXACT;
}

static kb_run_status status_of(source from)
{
    const double status = property(from, "status");
    if (property(from, "correct_solution") == 0 && (has_plan(from) || status == KB_OMPL_ABORT))
        return KB_RUN_INVALID;
    if (status == KB_OMPL_CRASH)
        return KB_RUN_CRASHED;
    return has_plan(from) ? KB_RUN_SOLVED : KB_RUN_UNSOLVED;
}

static double cost_of(source from)
{
    const double best = property(from, "best_cost");
    return isfinite(best) ? best : property(from, "solution_length");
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

/* A log only samples the cost, so a plan counts from the first moment that shows it. */
static void read_plans(source from, kb_ompl_room *room, kb_run_record *run)
{
    const double cost = cost_of(from);
    size_t *count = &run->improvement_count;
    offer(room->improvements, count,
          (kb_improvement){fmin(property(from, "first_solution_time"), run->seconds),
                           KB_UNKNOWN_COUNT, KB_UNKNOWN_COUNT,
                           property(from, "first_solution_cost")},
          cost);
    for (size_t i = 0; i < run->progress_count; i++) {
        const kb_progress_sample *sample = &room->progress[i];
        const size_t row = from.planner->places[from.index].first_sample + i;
        const double seconds = sample->seconds > run->seconds ? run->seconds : sample->seconds;
        offer(room->improvements, count,
              (kb_improvement){seconds, sample->iterations, sample->steps,
                               kb_ompl_value(&from.planner->progress, row, "best_cost")},
              cost);
    }
    offer(room->improvements, count,
          (kb_improvement){run->seconds, run->iterations, run->steps, cost}, cost);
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
static void identify(const kb_ompl_log *log, source from, kb_run_record *run)
{
    const uint64_t trial = count_of(property(from, "trial"));
    run->seed = count_of(property(from, "seed"));
    run->trial = (int64_t)(trial == KB_UNKNOWN_COUNT ? from.index + 1 : trial);
    if (run->seed != KB_UNKNOWN_COUNT && trial != KB_UNKNOWN_COUNT)
        return;
    const char *const facts[] = {log->seed, log->host, log->date};
    run->seed = from.index;
    for (size_t i = 0; i < KB_COUNT(facts); i++)
        run->seed = kb_hash_text(run->seed, facts[i]) >> 11;
}

kb_status kb_ompl_run(const kb_ompl_log *log, const kb_ompl_planner *planner, size_t index,
                      kb_ompl_room *room, kb_run_record *run, kb_error *error)
{
    const source from = {planner, index};
    const kb_ompl_place *place = &planner->places[index];
    if (!KB_RESERVE(room->improvements, room->improvement_capacity, place->sample_count + 2) ||
        !KB_RESERVE(room->progress, room->progress_capacity, place->sample_count) ||
        !KB_RESERVE(room->measurements, room->measurement_capacity, planner->runs.width))
        return kb_fail_memory(error);

    const double distance = property(from, "solution_difference");
    *run = (kb_run_record){.status = status_of(from),
                           .goal_distance = distance >= 0 ? distance : NAN,
                           .seconds = property(from, "time"),
                           .cpu_seconds = NAN,
                           .check_seconds = NAN,
                           .iterations = count_of(property(from, "iterations")),
                           .steps = count_of(property(from, "steps")),
                           .nodes = count_of(property(from, "graph_states")),
                           .peak_bytes = count_of(KB_OMPL_MEGABYTE * property(from, "memory")),
                           .improvements = room->improvements,
                           .progress = room->progress,
                           .measurements = room->measurements};
    if (run->status == KB_RUN_INVALID || run->status == KB_RUN_CRASHED)
        run->message = run->status == KB_RUN_CRASHED ? "the log reports a crash"
                                                     : "the log reports an incorrect solution";
    identify(log, from, run);
    read_progress(from, room, run);
    read_measurements(from, room, run);

    const char *lack = NULL;
    if (isnan(property(from, "status")) && isnan(property(from, "solved")))
        lack = "has neither \"status\" nor \"solved\"";
    else if (has_plan(from) && !(run->seconds >= 0 && isfinite(run->seconds)))
        lack = "is solved, but has no \"time\"";
    else if (has_plan(from) && !isfinite(cost_of(from)))
        lack = "is solved, but has neither \"best cost\" nor \"solution length\"";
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

kb_status kb_ompl_check(const kb_ompl_log *log, bool *mixes_costs, kb_error *error)
{
    kb_ompl_room room = {0};
    kb_status status = KB_OK;
    bool lengths = false, others = false;
    for (size_t p = 0; p < log->planner_count; p++) {
        for (source from = {&log->planners[p], 0};
             from.index < from.planner->runs.height && status == KB_OK; from.index++) {
            kb_run_record run;
            status = kb_ompl_run(log, from.planner, from.index, &room, &run, error);
            const double best = property(from, "best_cost");
            const double length = property(from, "solution_length");
            lengths |= has_plan(from) && !isfinite(best);
            others |= has_plan(from) && isfinite(best) && fabs(best - length) > 0.01 * length;
        }
    }
    kb_ompl_room_free(&room);
    *mixes_costs = lengths && others;
    return status;
}
