#include "cli/single_run.h"

#include "bench/runner/worker_pool.h"
#include "figures/runs/search_figure.h"
#include "problems/files/output_file.h"

#include <string.h>

typedef struct session {
    kb_single_run *single;
    const char *plan_path, *plot_path;
    kb_figure_format plot_format;
    bool started;
} session;

static kb_status check_outputs(session *s, kb_error *error)
{
    if (s->plan_path)
        KB_TRY(kb_output_check(s->plan_path, error));
    if (!s->plot_path)
        return KB_OK;
    KB_TRY(kb_figure_format_of(s->plot_path, false, &s->plot_format, error));
    KB_TRY(kb_output_check(s->plot_path, error));
    return kb_figure_check(error);
}

/* In the run's process, which has the tree. */
static kb_status plot(const void *context, const kb_run *run, kb_error *error)
{
    const session *s = context;
    kb_drawing drawing = {0};
    kb_status status = kb_search_figure_draw(run, s->plot_format, &drawing, error);
    if (status == KB_OK)
        status = kb_output_write(s->plot_path, drawing.image.data, drawing.image.size, error);
    kb_drawing_free(&drawing);
    return status;
}

static bool next_job(void *context, kb_assignment *assignment)
{
    session *s = context;
    if (s->started)
        return false;
    *assignment = (kb_assignment){s->single->job, .trial = 1,
                                  .epilogue = s->plot_path ? plot : NULL, .context = s};
    return s->started = true;
}

static kb_status deliver(void *context, const kb_run_result *result, kb_error *error)
{
    const session *s = context;
    const kb_run_record *run = &result->record;
    FILE *stream = s->plan_path && strcmp(s->plan_path, "-") == 0 ? stderr : stdout;
    s->single->diagnosis = result->diagnosis;
    KB_TRY(s->single->report(s->single->context, run, stream, error));
    if (s->plan_path && run->plan_count > 0 && run->status != KB_RUN_INVALID)
        KB_TRY(kb_output_write(s->plan_path, run->plans[0], strlen(run->plans[0]), error));
    *error = result->epilogue_error;
    return result->epilogue_status;
}

kb_status kb_single_run_perform(kb_single_run *single, kb_error *error)
{
    session s = {single, kb_call_option(single->call, "output"),
                 .plot_path = kb_call_option(single->call, "plot")};
    const kb_worker_pool worker_pool = {1,
                                        &s,
                                        next_job,
                                        deliver,
                                        .keeps_interrupted_runs = single->keeps_interrupted_run,
                                        .threads = single->job.threads};
    bool interrupted = false;
    KB_TRY(check_outputs(&s, error));
    const kb_status status = kb_worker_pool_work(&worker_pool, &interrupted, error);
    if (interrupted)
        single->call->answer = KB_EXIT_INTERRUPTED;
    return status;
}

void kb_print_diagnosis(FILE *stream, const kb_diagnosis *d)
{
    enum { MAX_LINES = 5 };
    if (!d->made)
        return;
    if (d->region_count > 0)
        fprintf(stream, "  via          %zu of %zu regions passed\n", d->regions_passed,
                d->region_count);
    if (isfinite(d->goal_path_distance) && isfinite(d->start_path_distance))
        fprintf(stream, "  way left     %.3g m through free space, of %.3g m from the start\n",
                d->goal_path_distance, d->start_path_distance);
    for (size_t i = 0; i < d->causes.count && i < MAX_LINES; i++) {
        const kb_cause *cause = &d->causes.list[i];
        if (cause->share >= 0.01)
            fprintf(stream, "  %-12s %.0f%% of edges %s\n", i == 0 ? "rejected" : "",
                    100 * cause->share, cause->text);
    }
    fprintf(stream, "  next step    %s\n", d->next_step);
}
