#include "solve/programs/session.h"

#include "core/system/clock.h"
#include "problems/plan_file.h"
#include "solve/programs/child.h"
#include "solve/programs/messages.h"
#include "solve/programs/program.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static const double sampling_interval = 0.02; /* seconds */

typedef struct session {
    kb_driver driver;
    const kb_job *job;
    kb_simulator *simulator;
    kb_tally *tally;
    kb_child child;
    double next_sample;
    uint64_t lines;
    bool started;

    kb_edge_request request;
    kb_claims claims;
    uint64_t propagated;
    bool understands_shapes;
    double goal_distance, startup_seconds;
    kb_plan plan;
    uint64_t revision;
} session;

static uint64_t iterations_of(const session *s)
{
    return s->propagated + s->claims.iterations;
}

/* Into the tally, for whoever watches the run. */
static void sample_usage(session *s)
{
    kb_tally *tally = s->tally;
    kb_child_look(&s->child);
    tally->program_bytes = s->child.usage.peak_bytes;
    tally->program_cpu_seconds = s->child.usage.cpu_seconds;
    tally->cpu_seconds = kb_tally_cpu_now(tally) - tally->cpu_origin;
    s->next_sample = kb_now() + sampling_interval;
}

static kb_status propagate(session *s, const kb_yaml *list, kb_error *error)
{
    kb_edges *edges = &s->request.edges;
    KB_TRY(kb_read_request(list, s->simulator, &s->request, error));
    kb_propagate(s->simulator, edges);
    s->propagated += edges->count;
    for (const kb_edge *edge = edges->edge; edge < edges->edge + edges->count; edge++) {
        if (edge->arrival.cost < INFINITY)
            s->goal_distance = 0;
        else if (edge->valid && s->goal_distance > 0)
            s->goal_distance =
                fmin(s->goal_distance, kb_problem_goal_distance(s->job->problem, edge->to));
    }
    kb_write_answer(&s->child.outbox, edges, s->simulator);
    return KB_OK;
}

/* Checking is off the clock, so without a limit a run could outlast its budget many times over. */
/* A program that has asked for no edge has a model of its own, which may pass over a key. */
static kb_status check_understanding(const session *s, const kb_yaml *plan, kb_error *error)
{
    const kb_world *world = s->job->problem->world;
    if (!world || s->propagated > 0 || s->understands_shapes)
        return KB_OK;
    const kb_obstacle *o = world->obstacles,
                      *end = world->obstacle_count ? o + world->obstacle_count : o;
    while (o != end && kb_obstacle_is_basic(o))
        o++;
    if (o == end && world->clearance == 0)
        return KB_OK;
    return kb_yaml_fail(plan, error,
                        "the world has a %s%s, which a program with a model of its own may not "
                        "understand; if it does, it must first send \"understands_shapes\": true",
                        o != end && kb_obstacle_is_tilted(o) ? "tilted " : "",
                        o != end ? kb_obstacle_name(o) : "clearance");
}

static kb_status take_plan(session *s, const kb_yaml *plan, kb_error *error)
{
    KB_TRY(check_understanding(s, plan, error));
    kb_plan_origin origin;
    if (s->revision == KB_MAX_PROGRAM_PLANS)
        return kb_yaml_fail(plan, error,
                            "a run takes at most %d plans; send only those that are cheaper",
                            KB_MAX_PROGRAM_PLANS);
    KB_TRY(kb_plan_from_json(plan, s->job->problem, &s->plan, &origin, error));
    s->revision++;
    return KB_OK;
}

static kb_status take_progress(session *s, const kb_yaml *progress, kb_error *error)
{
    const uint64_t steps = s->claims.steps;
    KB_TRY(kb_read_claims(progress, &s->claims, error));
    s->simulator->steps += s->claims.steps - steps;
    return KB_OK;
}

static kb_status handle_message(session *s, const kb_yaml *message, kb_error *error)
{
    static const char *const known[] = {"propagate", "plan", "progress", "understands_shapes",
                                        NULL};
    const kb_yaml *edges = kb_yaml_get(message, "propagate"), *plan = kb_yaml_get(message, "plan");
    KB_TRY(kb_yaml_keys(message, "a message", known, error));
    KB_TRY(
        kb_yaml_switch(kb_yaml_get(message, "understands_shapes"), &s->understands_shapes, error));
    if (edges && plan) /* the plan would be lost with a batch that passes the budget */
        return kb_yaml_fail(plan, error, "\"plan\" and \"propagate\" need a line each");
    KB_TRY(take_progress(s, kb_yaml_get(message, "progress"), error));
    if (plan)
        return take_plan(s, plan, error);
    return edges ? propagate(s, edges, error) : KB_OK;
}

/* The parser takes each line for a file of one line, and says "NAME:1:COLUMN". */
static void name_the_line(const session *s, const char *name, kb_error *error)
{
    const kb_error cause = *error;
    const char *rest = cause.message;
    if (strncmp(rest, name, strlen(name)) == 0)
        rest += strlen(name);
    const bool has_column = strncmp(rest, ":1:", 3) == 0;
    kb_error_set(error, "line %llu of the program's output%s%s", (unsigned long long)s->lines,
                 has_column ? ", column " : "", has_column ? rest + 3 : rest);
}

static kb_status refuse_non_json(const char *line, size_t size, kb_error *error)
{
    char shown[61] = "";
    for (size_t i = 0; i < size && i + 1 < sizeof shown; i++)
        shown[i] = (char)(line[i] >= ' ' && line[i] <= '~' ? line[i] : '?');
    return kb_fail(error, KB_BAD_INPUT,
                   ": \"%s\" is no JSON object; print anything else to standard error", shown);
}

static kb_status read_line(session *s, const char *line, size_t size, kb_error *error)
{
    static const char name[] = "output";
    const size_t blanks = strspn(line, " \t\r");
    s->lines++;
    if (blanks >= size)
        return KB_OK;
    if (s->startup_seconds == 0) {
        s->startup_seconds = kb_tally_seconds(s->tally);
        sample_usage(s); /* a short run may get no other */
    }
    kb_document document = {0};
    const kb_yaml *message = NULL;
    kb_status status = line[blanks] == '{'
                           ? kb_document_parse(&document, name, line, size, &message, error)
                           : refuse_non_json(line, size, error);
    if (status == KB_OK)
        status = handle_message(s, message, error);
    kb_document_free(&document);
    if (status == KB_BAD_INPUT)
        name_the_line(s, name, error);
    return status;
}

static kb_status explain_exit(int ending, kb_error *error)
{
    if (WIFSIGNALED(ending))
        return kb_fail(error, KB_FAILED, "the program was killed by signal %d (%s)",
                       WTERMSIG(ending), strsignal(WTERMSIG(ending)));
    if (ending != 0)
        return kb_fail(error, KB_FAILED, "the program exited with code %d", WEXITSTATUS(ending));
    return KB_OK;
}

/* Reads a line, or else waits for one, for at most so long. */
static kb_status listen_once(session *s, double seconds, kb_error *error)
{
    kb_child *child = &s->child;
    size_t size = 0;
    if (kb_now() >= s->next_sample || (child->output < 0 && !child->exited))
        sample_usage(s);
    const char *line = kb_child_line(child, &size);
    if (line)
        return read_line(s, line, size, error);
    s->driver.over = child->exited && child->output < 0;
    if (s->driver.over)
        return explain_exit(child->ending, error);
    /* With its output closed, it is probably about to exit. */
    const double max_wait = child->output < 0 ? 0.001 : sampling_interval;
    const double began = kb_now();
    const kb_status status = kb_child_exchange(child, fmin(seconds, max_wait), error);
    *s->job->outside_seconds += kb_now() - began;
    return status;
}

static void update_report(session *s)
{
    kb_report *report = &s->driver.report;
    *report = (kb_report){.iterations = iterations_of(s),
                          .nodes = s->claims.nodes,
                          .mean_node_cost = s->claims.mean_node_cost,
                          .goal_distance = s->goal_distance,
                          .plans = &s->plan,
                          .plan_count = s->revision > 0,
                          .revision = s->revision};
    if (s->startup_seconds > 0)
        kb_report_measure(report, "startup_seconds", s->startup_seconds);
    for (size_t i = 0; i < s->claims.measurement_count; i++)
        kb_report_measure(report, s->claims.measurements[i].name, s->claims.measurements[i].value);
}

static kb_status start(kb_driver *driver, kb_error *error)
{
    session *s = (session *)driver;
    s->started = true;
    const double began = kb_now();
    KB_TRY(kb_child_start(&s->child, s->job->program, error));
    *s->job->outside_seconds += kb_now() - began;
    kb_write_task(&s->child.outbox, s->job, s->simulator);
    update_report(s);
    return KB_OK;
}

static kb_status advance(kb_driver *driver, uint64_t max_iterations, kb_error *error)
{
    (void)max_iterations;
    session *s = (session *)driver;
    const double budget = s->job->budget.seconds > 0 ? s->job->budget.seconds : INFINITY;
    const uint64_t iterations = iterations_of(s), steps = s->claims.steps, revision = s->revision;
    while (!driver->over && !s->tally->stop && iterations_of(s) == iterations &&
           s->claims.steps == steps && s->revision == revision) {
        const double left = budget - kb_tally_seconds(s->tally);
        if (left < 0)
            break;
        KB_TRY(listen_once(s, left, error));
    }
    update_report(s);
    return KB_OK;
}

static void hold(kb_driver *driver, bool held)
{
    session *s = (session *)driver;
    if (s->child.pid <= 0)
        return;
    kb_descendants_signal(getpid(), held ? SIGSTOP : SIGCONT);
    if (held)
        sample_usage(s);
}

/* A program may find a plan without asking for any edge. */
static kb_status count(kb_driver *driver, kb_round *round, bool solved, kb_error *error)
{
    (void)driver, (void)error;
    if (solved)
        round->goal_distance = 0;
    return KB_OK;
}

static void destroy(kb_driver *driver)
{
    session *s = (session *)driver;
    if (s->started)
        kb_child_end(&s->child);
    kb_request_free(&s->request);
    kb_plan_free(&s->plan);
    free(s);
}

kb_status kb_session_create(const kb_driver_setup *setup, kb_driver **driver, kb_error *error)
{
    kb_simulator *simulator = setup->searcher->simulator;
    session *s = malloc(sizeof *s);
    if (!s)
        return kb_fail_memory(error);
    *s =
        (session){{.reports_late = true,
                   .start = start,
                   .advance = advance,
                   .destroy = destroy,
                   .hold = hold,
                   .count = count},
                  setup->job,
                  simulator,
                  setup->tally,
                  .claims = {.mean_node_cost = NAN},
                  .goal_distance = kb_problem_goal_distance(setup->job->problem, simulator->start)};
    *driver = &s->driver;
    return kb_program_verify(setup->job->program, error);
}
