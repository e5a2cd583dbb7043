#include "cli/forecast.h"

#include "bench/cluster/slurm.h"
#include "cli/tables.h"
#include "cli/terminal.h"
#include "core/base/array.h"
#include "results/tables/query.h"
#include "results/tables/rounding.h"
#include "solve/system/process_stats.h"

#include <inttypes.h>

void kb_announce(FILE *stream, const char *path, const kb_work_list *work_list,
                 const kb_suite_run *suite_run)
{
    const uint64_t total = work_list->suite->experiment_count * work_list->suite->runs;
    const double seconds = suite_run ? kb_suite_run_max_seconds(suite_run) : 0;
    fprintf(stream, "%s: %" PRIu64 " of %" PRIu64 " runs to do", path,
            work_list->schedule.remaining, total);
    if (work_list->again_count > 0)
        fprintf(stream, " (%zu again%s)", work_list->again_count,
                work_list->continues ? ", left from last time" : "");
    if (suite_run && work_list->schedule.remaining > 0)
        fprintf(stream, ", %zu at a time", kb_suite_run_workers(suite_run));
    if (seconds > 0)
        fprintf(stream, ", in %s of planning at most", kb_span_of(seconds).text);
    fputc('\n', stream);
}

void kb_warn_of_outdated_runs(const kb_work_list *work_list)
{
    uint64_t count = 0;
    for (size_t i = 0; i < work_list->suite->experiment_count; i++)
        count += work_list->standings[i].outdated;
    if (count > 0)
        kb_warn("%" PRIu64 " stored run%s made before a correction, and will be made again; the "
                "view `runs` keeps the old ones",
                count, count == 1 ? " was" : "s were");
    kb_correction_set left = work_list->lacked;
    for (const kb_correction *c; (c = kb_correction_take(&left));)
        kb_warn("the correction %s: %s", c->name, c->summary);
}

typedef struct forecast {
    const kb_work_list *work_list;
    kb_store *store;
    kb_table table, launches;
    double seconds; /* on one core; NaN if unknown */
    double longest_run, disk_bytes;
    const kb_resolved_problem *slowest; /* to set up */
    uint64_t default_bytes, run_bytes;  /* of memory: without a budget, and the most of any run */
} forecast;

/* A generous run: all its samples, 100 improvements, and a plan of 200 edges in JSON. */
static double disk_bytes_of(const kb_problem *problem)
{
    const double numbers = (double)(problem->states.size + problem->controls.size + 1);
    return 1000 + 50 * (KB_MAX_PROGRESS_SAMPLES + 100) + 200 * (40 + 22 * numbers);
}

static kb_status ask_store(const forecast *f, const kb_experiment *e, kb_table *answer,
                           kb_error *error)
{
    const kb_suite *suite = f->work_list->suite;
    return kb_query_named(
        f->store, "forecast.sql",
        KB_VALUES(kb_value_text(e->problem->problem.name), kb_value_text(e->planner),
                  kb_value_text(e->hash), kb_value_text(e->algorithm->name),
                  kb_value_text(e->planner_parameters), kb_value_text(e->budget_json),
                  kb_value_text(e->problem->json), kb_value_count(suite->seed),
                  kb_value_count(suite->runs), kb_value_text(suite->after_planning),
                  kb_value_text(kb_table_text(&f->launches, 1, 0))),
        answer, error);
}

static void add_reason(forecast *f, const kb_trial_counts *standing, const char *why_missing)
{
    const bool missing = standing->kept + standing->again < f->work_list->suite->runs;
    if (standing->outdated > 0)
        why_missing = "corrected";
    if (standing->again > 0)
        kb_table_printf(&f->table, "%" PRIu64 " again%s%s", standing->again, missing ? "; " : "",
                        missing ? why_missing : "");
    else
        kb_table_add(&f->table, kb_value_text(missing ? why_missing : ""));
}

static void add_costs(forecast *f, const kb_experiment *e, uint64_t runs, double seconds_so_far)
{
    const double seconds =
        e->problem->setup_seconds + (e->budget.seconds > 0 ? e->budget.seconds : seconds_so_far);
    const uint64_t bytes = e->budget.bytes > 0 ? e->budget.bytes : f->default_bytes;
    f->seconds += (double)runs * seconds;
    f->longest_run = fmax(f->longest_run, seconds);
    f->disk_bytes += (double)runs * disk_bytes_of(&e->problem->problem);
    if (bytes > f->run_bytes)
        f->run_bytes = bytes;
    if (!f->slowest || e->problem->setup_seconds > f->slowest->setup_seconds)
        f->slowest = e->problem;
}

static kb_status add_experiment(forecast *f, size_t index, kb_error *error)
{
    const kb_experiment *e = &f->work_list->suite->experiments[index];
    const kb_trial_counts *standing = &f->work_list->standings[index];
    const uint64_t runs = kb_schedule_count(&f->work_list->schedule, index);
    const bool asks = f->store && runs > 0;
    kb_table answer = {0};
    const kb_status status = asks ? ask_store(f, e, &answer, error) : KB_OK;
    if (status == KB_OK) {
        kb_table_add(&f->table, kb_value_text(e->problem->problem.name));
        kb_table_add(&f->table, kb_value_text(e->planner));
        kb_table_add(&f->table, kb_value_count(standing->kept + standing->again));
        kb_table_add(&f->table, kb_value_count(runs));
        add_reason(f, standing, asks ? kb_table_text(&answer, 1, 0) : "new database");
        if (runs > 0)
            add_costs(f, e, runs, asks ? kb_table_number(&answer, 1, 1) : NAN);
    }
    kb_table_free(&answer);
    return status;
}

static void print_local_costs(const forecast *f, const kb_suite_run *suite_run)
{
    const double workers = (double)kb_suite_run_workers(suite_run);
    const double max_seconds = kb_suite_run_max_seconds(suite_run);
    if (max_seconds > 0)
        printf("time    %s at most, and the checking of plans\n", kb_span_of(max_seconds).text);
    else if (isnan(f->seconds))
        printf("time    not limited by the budget, and no stored run tells the pace\n");
    else
        printf("time    not limited by the budget; %s at the slowest pace so far\n",
               kb_span_of((f->seconds - f->longest_run) / workers + f->longest_run).text);
    printf("memory  %s at most, %s a run\n", kb_size_of(workers * (double)f->run_bytes).text,
           kb_size_of((double)f->run_bytes).text);
}

/* A cluster decides how many run at a time, and each task asks for its own memory. */
static void print_costs(const forecast *f, const kb_suite_run *suite_run)
{
    if (suite_run)
        print_local_costs(f, suite_run);
    else if (!isnan(f->seconds))
        printf("time    about %s of planning, summed over all cores\n",
               kb_span_of(f->seconds).text);
    if (f->slowest->setup_seconds >= 0.05)
        printf("set-up  up to %s a run, on %s; that is counted in the time\n",
               kb_span_of(f->slowest->setup_seconds).text, f->slowest->problem.name);
    printf("disk    %s at most, with plans of up to 200 edges\n", kb_size_of(f->disk_bytes).text);
}

kb_status kb_print_forecast(const char *path, const kb_work_list *work_list,
                            const kb_suite_run *suite_run, kb_store *store, kb_error *error)
{
    static const char *const names[] = {"problem", "planner", "stored", "to do", "why", NULL};
    forecast f = {work_list, store,
                  .default_bytes =
                      suite_run ? kb_default_memory(kb_suite_run_workers(suite_run)) : 0};
    kb_table_name_columns(&f.table, names);

    kb_status status = KB_OK;
    if (status == KB_OK && store)
        status = kb_query_named(store, "forecast_launches.sql", NULL, 0, &f.launches, error);
    for (size_t i = 0; status == KB_OK && i < work_list->suite->experiment_count; i++)
        status = add_experiment(&f, i, error);
    if (status == KB_OK)
        status = kb_print_table(&f.table, KB_FORMAT_TABLE, error);
    if (status == KB_OK)
        kb_announce(stdout, path, work_list, suite_run);
    if (status == KB_OK && work_list->schedule.remaining > 0)
        print_costs(&f, suite_run);
    kb_table_free(&f.launches);
    kb_table_free(&f.table);
    return status;
}

void kb_print_submission(const kb_suite_run *suite_run)
{
    const kb_suite *suite = suite_run->suite;
    const uint64_t runs = suite_run->schedule->remaining;
    if (runs == 0)
        return;
    kb_appetite appetite = {0};
    for (size_t i = 0; i < suite->experiment_count; i++) {
        if (kb_schedule_count(suite_run->schedule, i) > 0)
            kb_appetite_include(&appetite, &suite->experiments[i]);
    }
    const uint64_t room = kb_runs_a_task(&appetite, suite->slurm.task_seconds, suite_run->workers);
    const uint64_t each = runs < room ? runs : room;
    const kb_slurm_resources request = kb_request_for(&appetite, each, suite_run->workers, 1);
    printf("on Slurm: %" PRIu64 " tasks of up to %" PRIu64 " runs, each with --time=%" PRIu64
           " --mem=%" PRIu64 "M --cpus-per-task=%" PRIu64 "%s\n",
           (runs + each - 1) / each, each, request.minutes, request.mebibytes, request.cpus,
           kb_slurm_asks_for_cores(&suite->slurm) ? " --threads-per-core=1" : "");
}
