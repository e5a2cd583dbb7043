#include "bench/cluster/spool.h"
#include "bench/runner/launch.h"
#include "bench/runner/suite_run.h"
#include "bench/runner/worker_pool.h"
#include "cli/command.h"
#include "cli/pitfalls.h"
#include "cli/progress.h"
#include "cli/terminal.h"
#include "core/base/sort.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct task {
    const char *array;
    kb_order order;
    size_t first, end; /* its places in the order */
    kb_suite suite;
    kb_suite_launch launch;
    kb_schedule schedule;
    kb_document memory;
} task;

/* The trial's place in the order, or `end` if it is another task's. */
static size_t place_of(const task *t, size_t experiment, uint64_t trial)
{
    const size_t ordered = t->suite.experiments[experiment].place;
    size_t place = t->first;
    while (place < t->end &&
           (t->order.runs[place].experiment != ordered || t->order.runs[place].trial != trial))
        place++;
    return place;
}

static int by_place(const void *place, const void *experiment)
{
    const size_t left = *(const uint32_t *)place,
                 right = ((const kb_experiment *)experiment)->place;
    return KB_ORDER(left, right);
}

/* The names are tried in the order in which the submitter renames them. */
static bool is_done(const task *t, size_t place)
{
    return access(kb_file_path_printf("%s/%zu.run", t->array, place).text, F_OK) == 0 ||
           access(kb_file_path_printf("%s/%zu.stored", t->array, place).text, F_OK) == 0;
}

/* Slurm ends a job by signalling its processes one by one, so a worker may die just before we hear.
 * That is no crash. The signal is left pending, for the worker pool. */
static bool is_being_ended(void)
{
    sigset_t stops, pending;
    kb_stop_signals(&stops);
    for (int pause = 0; pause < 20; pause++) {
        sigpending(&pending);
        sigandset(&pending, &pending, &stops);
        if (!sigisemptyset(&pending))
            return true;
        usleep(50000);
    }
    return false;
}

static kb_status keep(void *context, const kb_run_record *run, kb_error *error)
{
    const task *t = context;
    if (run->status == KB_RUN_CRASHED && is_being_ended())
        return KB_OK;
    const size_t place = place_of(t, run->experiment, (uint64_t)run->trial);
    return kb_node_result_save(kb_file_path_printf("%s/%zu.run", t->array, place).text,
                               &(kb_node_result){t->launch.record.build, *run}, error);
}

static kb_status prepare(task *t, const char *number, kb_error *error)
{
    uint64_t index = 0;
    KB_TRY(kb_parse_count(number, &index, error));
    KB_TRY(kb_order_load(t->array, &t->order, &t->memory, error));
    if (index >= kb_order_tasks(&t->order))
        return kb_fail(error, KB_BAD_INPUT, "%s has no task %s", t->array, number);
    t->first = index * t->order.runs_a_task;
    t->end = kb_order_end(&t->order, index);

    const kb_file_path snapshot =
        kb_file_path_printf("%s/../snapshot-%" PRIu64, t->array, t->order.snapshot);
    kb_snapshot_use_own_modules();
    KB_TRY(kb_snapshot_suite(snapshot.text, &t->suite, error));
    kb_warn_of_failures(&t->suite);
    KB_TRY(kb_suite_launch_init(&t->launch, &t->suite, error));
    KB_TRY(kb_schedule_init(&t->schedule, t->suite.experiment_count, t->suite.runs,
                            t->suite.seed + index, error));
    kb_schedule_clear(&t->schedule);
    for (size_t place = t->first; place < t->end; place++) {
        const kb_run_place *run = &t->order.runs[place];
        const kb_experiment *e = bsearch(&run->experiment, t->suite.experiments,
                                         t->suite.experiment_count, sizeof *e, by_place);
        if (e && !is_done(t, place))
            kb_schedule_add(&t->schedule, (size_t)(e - t->suite.experiments), run->trial);
    }
    return KB_OK;
}

static kb_status perform(kb_call *call, kb_error *error)
{
    task t = {.array = kb_call_argument(call, 0)};
    kb_status status = prepare(&t, kb_call_argument(call, 1), error);
    if (status == KB_OK) {
        fprintf(stderr, "%" PRIu64 " of %zu runs to do, on %s\n", t.schedule.remaining,
                t.end - t.first, t.launch.record.build.host);
        kb_suite_run suite_run = {.suite = &t.suite,
                                  .schedule = &t.schedule,
                                  .workers = t.order.workers,
                                  .keep = keep,
                                  .context = &t};
        if (kb_suite_run_shares_cores(&suite_run))
            kb_warn("this task has fewer physical cores than workers, and its runs will say so");
        status = kb_perform_with_progress(&suite_run, error);
        if (suite_run.interrupted)
            call->answer = KB_EXIT_INTERRUPTED;
    }
    kb_schedule_free(&t.schedule);
    kb_suite_launch_free(&t.launch);
    kb_suite_free(&t.suite);
    kb_document_free(&t.memory);
    return status;
}

KB_COMMAND(task) = {
    .name = "task",
    .summary = "do one task of `run --slurm`, as its jobs do",
    .description = "Does the task's runs that have no result file yet, and opens no database.",
    .arguments = {{"ARRAY", .help = "the folder of a job array, beside the database"},
                  {"INDEX", .help = "of the task in the array, from 0"}},
    .example = "kinobench task tonight.db-slurm/array-2 0",
    .run = perform,
};
