#include "bench/runner/growth.h"

#include "bench/runner/cores.h"
#include "bench/runner/launch.h"
#include "bench/runner/worker_pool.h"
#include "core/base/sort.h"
#include "results/tables/rounding.h"

#include <stdlib.h>

enum { MAX_PROBES = 16, SAMPLES = 2 };

static const double sample_seconds[SAMPLES] = {0.15, 0.6};

/* A budget in which even such growth would fit is not worth a probe. */
static const double max_bytes_a_second = 5e8, max_bytes_an_iteration = 1e4;

/* Less than this between two samples may be the error of the kernel's count. */
static const double min_growth = 3e5;

typedef struct probe {
    size_t experiment;
    double limit, risk; /* in bytes; and the most that it might hold, over that */
    kb_growth_sample samples[SAMPLES];
    bool ran_out;
} probe;

typedef struct survey {
    const kb_suite *suite;
    probe *chosen[MAX_PROBES];
    size_t count, started;
} survey;

/* Memory follows the nodes. Those of a tree that keeps them all double when the budget does, while
 * those of a pruned tree grow by a power that falls with each doubling. */
double kb_project_bytes(kb_growth_sample early, kb_growth_sample late)
{
    const double growth = late.bytes - early.bytes;
    if (late.share >= 1 || !(late.share > early.share) || growth < min_growth)
        return late.bytes;
    if (!(late.nodes[0] > 0 && late.nodes[2] > early.nodes[2]))
        return late.bytes + growth * (1 - late.share) / (late.share - early.share);

    double power = fmin(log2(late.nodes[2] / late.nodes[1]), 1), nodes = late.nodes[2];
    const double fall = fmax(fmin(log2(late.nodes[1] / late.nodes[0]), 1) - power, 0);
    const double doublings = -log2(late.share);
    for (int i = 0; i < doublings; i++) {
        power = fmax(power - fall, 0);
        nodes *= exp2(power * fmin(doublings - i, 1));
    }
    return late.bytes + growth * (nodes - late.nodes[2]) / (late.nodes[2] - early.nodes[2]);
}

/* Between the run's samples of progress. */
static double nodes_after(const kb_run_record *run, double share)
{
    const double iterations = share * (double)run->iterations;
    for (size_t i = 1; i < run->progress_count; i++) {
        const kb_progress_sample *a = &run->progress[i - 1], *b = a + 1;
        if ((double)b->iterations >= iterations && b->iterations > a->iterations)
            return (double)a->nodes + ((double)b->nodes - (double)a->nodes) *
                                          (iterations - (double)a->iterations) /
                                          (double)(b->iterations - a->iterations);
    }
    return 0;
}

static double max_bytes(const kb_budget *budget)
{
    const uint64_t count = budget->iterations > 0 ? budget->iterations : budget->steps;
    return fmin(budget->seconds > 0 ? budget->seconds * max_bytes_a_second : INFINITY,
                count > 0 ? (double)count * max_bytes_an_iteration : INFINITY);
}

static int by_risk(const void *a, const void *b)
{
    const probe *left = a, *right = b;
    return left->risk != right->risk ? KB_ORDER(right->risk, left->risk)
                                     : KB_ORDER(left->experiment, right->experiment);
}

/* What a chosen probe has in common with this one at most: 1 for the algorithm, 2 for the problem
 * or family too, and 3 for the label as well. */
static int likeness(const survey *s, const probe *p)
{
    const kb_experiment *e = &s->suite->experiments[p->experiment];
    int closest = 0;
    for (size_t i = 0; i < s->count; i++) {
        const kb_experiment *other = &s->suite->experiments[s->chosen[i]->experiment];
        const int common = other->algorithm != e->algorithm                                    ? 0
                           : strcmp(kb_family_or_problem(other), kb_family_or_problem(e)) != 0 ? 1
                           : strcmp(other->planner, e->planner) != 0                           ? 2
                                                                                               : 3;
        closest = common > closest ? common : closest;
    }
    return closest;
}

/* Every algorithm comes before a second problem, and every problem before a second setting. One
 * instance stands for its family. Gives how many are left without a probe. */
static size_t choose(survey *s, probe *probes, size_t count)
{
    qsort(probes, count, sizeof *probes, by_risk);
    for (int allowed = 0; allowed < 3; allowed++) {
        for (size_t i = 0; i < count && s->count < MAX_PROBES; i++) {
            if (likeness(s, &probes[i]) <= allowed)
                s->chosen[s->count++] = &probes[i];
        }
    }
    size_t left = 0;
    for (size_t i = 0; i < count; i++)
        left += likeness(s, &probes[i]) < 3;
    return left;
}

/* An assignment's `trial` is its place among the samples of all probes. */
static bool next_sample(void *context, kb_assignment *assignment)
{
    survey *s = context;
    if (s->started == SAMPLES * s->count)
        return false;
    const size_t place = s->started++;
    const probe *p = s->chosen[place / SAMPLES];
    *assignment = kb_suite_assignment(s->suite, p->experiment, (int64_t)place,
                                      kb_trial_seed(s->suite->seed, 1));
    kb_job *job = &assignment->job;
    const double whole = job->budget.seconds > 0 ? job->budget.seconds : INFINITY;
    job->budget.seconds = fmin(whole, sample_seconds[place % SAMPLES]);
    job->budget.bytes = (uint64_t)p->limit;
    job->replays = 0;
    job->execution = NULL;
    return true;
}

/* By CPU time, since the machine may be busier now than in the night. A run that has ended by
 * itself has had its whole budget. */
static double share_of(const kb_experiment *e, const kb_run_record *run, double allowed_seconds)
{
    const kb_budget *budget = &e->budget;
    if (run->seconds < fmin(allowed_seconds, budget->seconds > 0 ? budget->seconds : INFINITY))
        return 1;
    const double seconds = fmin(run->cpu_seconds, run->seconds);
    return fmax(
        budget->seconds > 0 ? seconds / budget->seconds : 0,
        fmax(budget->iterations > 0 ? (double)run->iterations / (double)budget->iterations : 0,
             budget->steps > 0 ? (double)run->steps / (double)budget->steps : 0));
}

static kb_status take_sample(void *context, const kb_run_result *result, kb_error *error)
{
    (void)error;
    const survey *s = context;
    const kb_run_record *run = &result->record;
    probe *p = s->chosen[run->trial / SAMPLES];
    const int64_t which = run->trial % SAMPLES;
    p->samples[which] = (kb_growth_sample){
        share_of(&s->suite->experiments[p->experiment], run, sample_seconds[which]),
        (double)run->peak_bytes,
        {nodes_after(run, 0.25), nodes_after(run, 0.5), (double)run->nodes}};
    p->ran_out |= run->status == KB_RUN_OUT_OF_MEMORY;
    return KB_OK;
}

static void warn_of_probe(const kb_log *log, const kb_experiment *e, const probe *p)
{
    const double bytes = kb_project_bytes(p->samples[0], p->samples[1]);
    if (p->ran_out)
        kb_log_warning(log, "%s on %s: a run is out of memory within %g s, with a limit of %s",
                       e->planner, kb_family_or_problem(e), sample_seconds[1],
                       kb_size_of(p->limit).text);
    else if (bytes > p->limit)
        kb_log_warning(
            log,
            "%s on %s: a run that grows as in its first %g s will need about %s of memory, and "
            "has %s; shorten the budget, or raise its memory%s",
            e->planner, kb_family_or_problem(e), sample_seconds[1], kb_size_of(bytes).text,
            kb_size_of(p->limit).text, e->budget.bytes > 0 ? "" : " or lower -j");
}

kb_status kb_warn_of_growth(const kb_suite_run *suite_run, uint64_t default_bytes, kb_error *error)
{
    const kb_suite *suite = suite_run->suite;
    probe *probes = calloc(suite->experiment_count, sizeof *probes);
    if (!probes)
        return kb_fail_memory(error);
    size_t count = 0;
    for (size_t i = 0; i < suite->experiment_count; i++) {
        const kb_experiment *e = &suite->experiments[i];
        const double limit = (double)(e->budget.bytes > 0 ? e->budget.bytes : default_bytes);
        const double risk = max_bytes(&e->budget) / limit;
        /* Someone's program may change things, which a dry run must not. */
        if (risk > 1 && !e->program && kb_schedule_count(suite_run->schedule, i) > 0)
            probes[count++] = (probe){.experiment = i, .limit = limit, .risk = risk};
    }

    survey s = {.suite = suite};
    const size_t left = choose(&s, probes, count), cores = kb_physical_cores();
    const kb_worker_pool worker_pool = {.size =
                                            cores < suite_run->workers ? cores : suite_run->workers,
                                        .context = &s,
                                        .next = next_sample,
                                        .deliver = take_sample,
                                        .threads = kb_suite_threads(suite)};
    bool interrupted = false;
    const kb_status status =
        count > 0 ? kb_worker_pool_work(&worker_pool, &interrupted, error) : KB_OK;
    if (interrupted)
        raise(SIGINT);
    for (size_t i = 0; status == KB_OK && i < s.count; i++)
        warn_of_probe(suite_run->log, &suite->experiments[s.chosen[i]->experiment], s.chosen[i]);
    if (status == KB_OK && left > 0)
        kb_log_note(suite_run->log,
                    "the growth of memory was measured for %zu pairs, and not for %zu; --only "
                    "chooses others",
                    s.count, left);
    free(probes);
    return status;
}
