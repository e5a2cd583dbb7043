/* Each round looks at the queue, then collects, then submits what is neither queued nor done. In
 * that order, since a task has written all its results by the time that it leaves the queue. */
#include "bench/cluster/submitter.h"

#include "bench/cluster/ledger.h"
#include "bench/cluster/slurm.h"
#include "bench/runner/worker_pool.h"
#include "core/base/array.h"
#include "core/system/clock.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_TRIES = 3,
    ABSENCES_OF_A_LOST_TASK = 3, /* one look may be wrong, and a network file system may lag */
    MAX_SETBACKS = 30,           /* failures of squeue or of sbatch in a row */
    MAX_LAST_LOOKS = 10,         /* at tasks that have delivered everything and are still queued */
};

/* What one round found. */
typedef struct census {
    size_t running, waiting; /* tasks */
    size_t busy;             /* tasks that may still deliver a run, of any suite */
    uint64_t abandoned;      /* runs */
    const kb_array *example; /* with `task`, one that abandoned some */
    size_t task;
    char reason[64]; /* why a task waits */
} census;

typedef struct submitter {
    kb_suite_run *suite_run;
    kb_ledger ledger;
    uint64_t forgiven; /* arrays up to this number start their tries anew */
    size_t array_limit;
    bool trusted; /* Slurm has had a job of this spool, so a refusal may be a passing one */
    unsigned failed_looks, refusals;
    census found;
    kb_error refusal; /* this round's, or "" */

    /* The runs to submit next. */
    kb_run_place *runs;
    size_t run_count, run_capacity;
} submitter;

static kb_status add_run(submitter *s, kb_run_place run, kb_error *error)
{
    if (!KB_RESERVE(s->runs, s->run_capacity, s->run_count + 1))
        return kb_fail_memory(error);
    s->runs[s->run_count++] = run;
    return KB_OK;
}

/* A refused array stays in the ledger, since sbatch also fails when only its answer is lost. If the
 * queue then lacks it, it is lost like any other, but has not used a try. */
static kb_status submit_array(submitter *s, const kb_edition *edition, const kb_order *order,
                              const kb_appetite *appetite, kb_error *error)
{
    kb_array *array = NULL;
    KB_TRY(kb_ledger_add_array(&s->ledger, edition, order, &array, error));
    const kb_file_path folder = kb_ledger_array_path(&s->ledger, array);
    const kb_file_path snapshot = kb_ledger_snapshot_path(&s->ledger, edition);
    const uint64_t task_runs =
        order->run_count < order->runs_a_task ? order->run_count : order->runs_a_task;
    const kb_submission job = {array->order.job_name,
                               snapshot.text,
                               folder.text,
                               kb_order_tasks(order),
                               kb_request_for(appetite, task_runs, order->workers, order->tries),
                               &s->suite_run->suite->slurm};
    if (kb_slurm_submit(&job, &s->refusal) != KB_OK) {
        array->order.tries--;
        return kb_order_save(folder.text, &array->order, error);
    }
    s->trusted = true;
    s->refusals = 0;
    kb_log_note(s->ledger.log, "submitted %s: %zu runs in %zu tasks, try %" PRIu64 " of %d",
                job.job_name, order->run_count, job.tasks, order->tries, MAX_TRIES);
    return KB_OK;
}

/* Submits the listed runs, in as many arrays as the site's limit takes, until one is refused. */
static kb_status submit_runs(submitter *s, const kb_edition *edition, uint64_t tries,
                             kb_error *error)
{
    const kb_suite *suite = s->suite_run->suite;
    kb_appetite appetite = {0};
    for (size_t i = 0; i < s->run_count; i++)
        kb_appetite_include(&appetite, &suite->experiments[edition->today[s->runs[i].experiment]]);
    kb_order order = {.tries = tries, .workers = s->suite_run->workers};
    order.runs_a_task = kb_runs_a_task(&appetite, suite->slurm.task_seconds, order.workers);
    if (s->array_limit == 0)
        s->array_limit = kb_slurm_array_limit();

    const size_t max_runs = s->array_limit * order.runs_a_task;
    for (size_t first = 0; first < s->run_count && !*s->refusal.message; first += max_runs) {
        order.runs = s->runs + first;
        order.run_count = s->run_count - first < max_runs ? s->run_count - first : max_runs;
        KB_TRY(submit_array(s, edition, &order, &appetite, error));
    }
    return KB_OK;
}

static kb_status list_new_runs(submitter *s, kb_schedule *order, kb_error *error)
{
    const kb_suite *suite = s->suite_run->suite;
    KB_TRY(kb_schedule_init(order, suite->experiment_count, suite->runs, suite->seed, error));
    size_t experiment;
    uint64_t trial;
    s->run_count = 0;
    while (kb_schedule_next(order, &experiment, &trial)) {
        if (kb_schedule_has(s->suite_run->schedule, experiment, trial) &&
            !kb_ledger_holder(&s->ledger, experiment, trial))
            KB_TRY(add_run(s, (kb_run_place){(uint32_t)experiment, (uint32_t)trial}, error));
    }
    return KB_OK;
}

/* In shuffled rounds, as on one machine, so that a slow node hits all planners alike. `*edition` is
 * this command's snapshot, once it has needed one. */
static kb_status submit_new_runs(submitter *s, const kb_edition **edition, kb_error *error)
{
    kb_schedule order;
    const kb_status status = list_new_runs(s, &order, error);
    kb_schedule_free(&order);
    if (status != KB_OK || s->run_count == 0 || *s->refusal.message)
        return status;
    if (!*edition)
        KB_TRY(kb_ledger_add_edition(&s->ledger, edition, error));
    return submit_runs(s, *edition, 1, error);
}

/* Lost runs go out again with the snapshot that they had. */
static kb_status resubmit(submitter *s, const kb_array *array, kb_error *error)
{
    const kb_order *order = &array->order;
    const uint64_t tries = array->number <= s->forgiven ? 0 : order->tries;
    s->run_count = 0;
    for (size_t place = 0; place < order->run_count; place++) {
        const size_t task = place / order->runs_a_task;
        if (array->tasks[task].absences < ABSENCES_OF_A_LOST_TASK ||
            !kb_ledger_owes(&s->ledger, array, place))
            continue;
        if (tries < MAX_TRIES) {
            KB_TRY(add_run(s, order->runs[place], error));
        } else {
            s->found.abandoned++;
            s->found.example = array;
            s->found.task = task;
        }
    }
    return s->run_count > 0 ? submit_runs(s, array->edition, tries + 1, error) : KB_OK;
}

static void note_task(submitter *s, kb_task_state *task, const kb_sighting *sighting)
{
    if (sighting->ended) {
        snprintf(task->ending, sizeof task->ending, "%s", sighting->state);
        return;
    }
    const bool waits = strcmp(sighting->state, "PENDING") == 0;
    if (!task->seen)
        ++*(waits ? &s->found.waiting : &s->found.running);
    if (waits)
        snprintf(s->found.reason, sizeof s->found.reason, " (%.60s)", sighting->reason);
    task->seen = s->trusted = true;
}

static void note_sighting(void *context, const kb_sighting *sighting)
{
    submitter *s = context;
    const kb_array *array = s->ledger.arrays;
    while (array && strcmp(array->order.job_name, sighting->job_name) != 0)
        array = array->next;
    const size_t count = array ? kb_order_tasks(&array->order) : 0;
    if (sighting->task < count)
        note_task(s, &array->tasks[sighting->task], sighting);
    for (size_t i = 0; sighting->task == KB_EVERY_TASK && i < count; i++)
        note_task(s, &array->tasks[i], sighting);
}

/* A look that fails changes no task's state. */
static kb_status look(submitter *s, kb_error *error)
{
    kb_text names = {0};
    for (const kb_array *array = s->ledger.arrays; array; array = array->next)
        kb_text_printf(&names, "%s%s", names.size > 0 ? "," : "", array->order.job_name);
    kb_status status = names.failed ? kb_fail_memory(error) : KB_OK;
    if (status == KB_OK && names.size > 0)
        status = kb_slurm_look(names.data, note_sighting, s, error);
    kb_text_free(&names);
    KB_TRY(status);

    for (const kb_array *array = s->ledger.arrays; array; array = array->next) {
        for (size_t i = 0; i < kb_order_tasks(&array->order); i++) {
            kb_task_state *task = &array->tasks[i];
            task->absences = task->seen ? 0 : task->absences + 1;
            task->seen = false;
        }
    }
    return KB_OK;
}

static size_t count_busy_tasks(const kb_ledger *ledger)
{
    size_t count = 0;
    for (const kb_array *array = ledger->arrays; array; array = array->next) {
        for (size_t i = 0; i < kb_order_tasks(&array->order); i++) {
            const size_t first = i * array->order.runs_a_task;
            count += array->tasks[i].absences == 0 &&
                     memchr(array->stored + first, false, kb_order_end(&array->order, i) - first);
        }
    }
    return count;
}

/* While tasks are queued, a refusal is likely the site's limit on jobs, and they will make room. */
static kb_status weigh_refusal(submitter *s, kb_error *error)
{
    if (!*s->refusal.message)
        return KB_OK;
    if (s->refusals++ == 0 && s->trusted)
        kb_log_warning(s->ledger.log, "%s; it will be tried again", s->refusal.message);
    if (s->found.running + s->found.waiting > 0)
        s->refusals = 1;
    *error = s->refusal;
    return s->trusted && s->refusals < MAX_SETBACKS ? KB_OK : KB_FAILED;
}

static kb_status do_round(submitter *s, const kb_edition **edition, kb_error *error)
{
    kb_error setback;
    s->found = (census){0};
    s->refusal = (kb_error){0};
    s->failed_looks = look(s, &setback) == KB_OK ? 0 : s->failed_looks + 1;
    KB_TRY(kb_store_verify(s->ledger.store, error));
    KB_TRY(kb_ledger_collect(&s->ledger, error));
    s->found.busy = count_busy_tasks(&s->ledger);
    if (s->failed_looks == 1)
        kb_log_warning(s->ledger.log, "%s; it will be tried again", setback.message);
    if (s->failed_looks == MAX_SETBACKS)
        return kb_fail(error, KB_FAILED, "%s", setback.message);
    if (s->failed_looks > 0)
        return KB_OK;

    /* Nothing more is submitted until the fate of a refused array is known. */
    const kb_array *last = s->ledger.newest;
    if (s->refusals > 0 && last->tasks->absences > 0 &&
        last->tasks->absences < ABSENCES_OF_A_LOST_TASK)
        return KB_OK;
    for (const kb_array *array = s->ledger.arrays; last && array != last->next; array = array->next)
        KB_TRY(resubmit(s, array, error));
    KB_TRY(submit_new_runs(s, edition, error));
    return weigh_refusal(s, error);
}

static void report(const submitter *s, char *last, size_t size)
{
    const uint64_t collected = s->ledger.collected;
    char line[256];
    snprintf(line, sizeof line, "%" PRIu64 " of %" PRIu64 " runs; %zu tasks running, %zu waiting%s",
             collected, collected + s->suite_run->schedule->remaining, s->found.running,
             s->found.waiting, s->found.reason);
    if (s->found.running + s->found.waiting > 0 && strcmp(line, last) != 0)
        kb_log_note(s->ledger.log, "%s", line);
    snprintf(last, size, "%s", line);
}

/* Pauses grow with the wait, which spares the controller all night and a short suite the delay.
 * False if a signal asks us to stop. */
static bool pause_after(const submitter *s, double waited, const sigset_t *stops)
{
    const double seconds = fmin(fmax(waited / 10, 1), s->suite_run->suite->slurm.poll_seconds);
    const struct timespec pause = {(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)};
    return sigtimedwait(stops, NULL, &pause) < 0;
}

static kb_status follow(submitter *s, const sigset_t *stops, kb_error *error)
{
    const double started = kb_now();
    const kb_edition *edition = NULL;
    char line[256] = "";
    for (unsigned last_looks = 0;;) {
        KB_TRY(do_round(s, &edition, error));
        report(s, line, sizeof line);
        const bool leaving = s->found.running + s->found.waiting > 0 && s->found.busy == 0;
        if (s->suite_run->schedule->remaining == s->found.abandoned &&
            (!leaving || ++last_looks > MAX_LAST_LOOKS))
            return KB_OK;
        if (!pause_after(s, kb_now() - started, stops)) {
            s->suite_run->interrupted = true;
            return kb_ledger_collect(&s->ledger, error);
        }
    }
}

static kb_status follow_until_signal(submitter *s, kb_error *error)
{
    sigset_t stops, before;
    kb_stop_signals(&stops);
    sigprocmask(SIG_BLOCK, &stops, &before);
    const kb_status status = follow(s, &stops, error);
    while (sigtimedwait(&stops, NULL, &(struct timespec){0}) > 0)
        s->suite_run->interrupted = true;
    sigprocmask(SIG_SETMASK, &before, NULL);
    return status;
}

static kb_status conclude(const submitter *s, kb_error *error)
{
    const census *found = &s->found;
    if (s->suite_run->interrupted)
        kb_log_note(s->ledger.log, "the jobs stay in the queue");
    else if (found->busy > 0)
        kb_log_warning(
            s->ledger.log,
            "%zu tasks in the queue are for runs that this command did not need; the next "
            "--slurm collects them",
            found->busy);
    if (s->suite_run->interrupted || found->abandoned == 0)
        return KB_OK;
    const char *ending = found->example->tasks[found->task].ending;
    return kb_fail(error, KB_FAILED,
                   "%" PRIu64 " runs were lost in each of %d tries, and --retry-failed gives them "
                   "more. One task %s%s; its log is %s/task-%zu.log",
                   found->abandoned, MAX_TRIES, *ending ? "ended as " : "left the queue", ending,
                   kb_ledger_array_path(&s->ledger, found->example).text, found->task);
}

kb_status kb_suite_run_submit(kb_suite_run *suite_run, const char *path, bool forgives,
                              kb_error *error)
{
    submitter s = {.suite_run = suite_run,
                   .ledger = {.suite = suite_run->suite,
                              .schedule = suite_run->schedule,
                              .store = suite_run->store,
                              .log = suite_run->log}};
    kb_log_note(suite_run->log, "%s: %" PRIu64 " of %" PRIu64 " runs to do, on Slurm", path,
                suite_run->schedule->remaining,
                suite_run->suite->experiment_count * suite_run->suite->runs);
    kb_status status = kb_ledger_open(&s.ledger, path, error);
    s.forgiven = forgives ? s.ledger.last_number : 0;
    if (status == KB_OK)
        status = follow_until_signal(&s, error);
    if (status == KB_OK)
        status = conclude(&s, error);
    if (kb_store_verify(suite_run->store, &(kb_error){0}) != KB_OK && s.ledger.arrays)
        kb_log_warning(
            suite_run->log,
            "the jobs stay in the queue, and report to %s; to collect them, give the saved "
            "database its old path and repeat the command",
            s.ledger.folder.text);
    suite_run->done = s.ledger.collected;
    suite_run->failures = s.ledger.failures;
    kb_ledger_close(&s.ledger, status == KB_OK && !suite_run->interrupted && s.found.busy == 0);
    free(s.runs);
    return status;
}
