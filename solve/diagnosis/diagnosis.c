#include "solve/diagnosis/diagnosis.h"

#include "core/base/json.h"
#include "planners/informed/heuristic.h"

#include <stdio.h>

/* Shares of the edges. A search that succeeds often loses half, so only more is a sign. */
static const double most_are_invalid = 0.75, hardly_any_are_kept = 0.002;
enum { ENOUGH_EDGES = 100 }; /* to judge by */

size_t kb_diagnosis_sample_size(const kb_engine *engine)
{
    return engine->find_backend ? 200 : 2000;
}

typedef struct survey {
    kb_heuristic heuristic;
    kb_status status;
    kb_error *error;
} survey;

static void measure_node(void *context, const kb_branch *branch)
{
    survey *s = context;
    double estimate;
    if (s->status == KB_OK)
        s->status = kb_heuristic_estimate(&s->heuristic, branch->to, 0, &estimate, s->error);
}

/* A planner that has no roadmap of its own is lent one. */
static kb_status measure_free_space(const kb_searcher *searcher, const kb_report *report,
                                    kb_diagnosis *d, kb_error *error)
{
    const kb_problem *problem = &searcher->problem;
    survey s = {.error = error};
    s.status = kb_heuristic_init(&s.heuristic, problem, (size_t)kb_default_roadmap_samples(problem),
                                 searcher->seed, error);
    while (s.status == KB_OK && !kb_heuristic_ready(&s.heuristic))
        s.status = kb_heuristic_build(&s.heuristic, error);
    measure_node(&s, &(kb_branch){.to = problem->start});
    d->start_path_distance = kb_heuristic_nearest(&s.heuristic);
    d->goal_path_distance = NAN;
    if (report->knows_path_distance) {
        d->goal_path_distance = report->goal_path_distance;
    } else if (searcher->planner && searcher->algorithm->list_tree) {
        searcher->algorithm->list_tree(searcher->planner, measure_node, &s);
        d->goal_path_distance = kb_heuristic_nearest(&s.heuristic);
    }
    kb_heuristic_free(&s.heuristic);
    return s.status;
}

typedef struct approach {
    const kb_problem *problem;
    size_t region;
    bool is_near;
} approach;

/* Nodes are only the ends of edges, so one within the shortest edge of the region will do. */
static void test_approach(void *context, const kb_branch *branch)
{
    approach *a = context;
    const kb_problem *problem = a->problem;
    const kb_goal *region = &problem->via[a->region];
    double squared = 0, weight = INFINITY;
    for (size_t i = 0; i < problem->position_size; i++) {
        if (region->metric.weights[i] > 0) {
            squared += (branch->to[i] - region->state[i]) * (branch->to[i] - region->state[i]);
            weight = fmin(weight, region->metric.weights[i]);
        }
    }
    const double travel = problem->mobility.top_speed * problem->time_step * problem->min_steps;
    a->is_near |= kb_via_passed(problem, branch->to) == a->region && isfinite(weight) &&
                  sqrt(squared) <= region->radius / weight + (isfinite(travel) ? travel : 0);
}

/* Whether the search has come to the position of the first region that it has not passed. */
static bool misses_region(const kb_searcher *searcher, const kb_diagnosis *d)
{
    if (d->regions_passed >= d->region_count)
        return false;
    approach a = {&searcher->problem, d->regions_passed, d->goal_path_distance == 0};
    if (searcher->planner && searcher->algorithm->list_tree)
        searcher->algorithm->list_tree(searcher->planner, test_approach, &a);
    return a.is_near;
}

#define ADVISE(d, ...) ((void)snprintf((d)->next_step, sizeof(d)->next_step, __VA_ARGS__))

/* The most frequent cause of the most frequent kind of invalid edge. */
static const kb_cause *main_fault(const kb_causes *causes)
{
    const kb_cause *worst = NULL;
    for (const kb_cause *c = causes->list; c < causes->list + causes->count; c++) {
        if (c->kind != KB_CAUSE_PRUNED &&
            (!worst || causes->shares[c->kind] > causes->shares[worst->kind] ||
             (c->kind == worst->kind && !worst->what[0])))
            worst = c;
    }
    return worst;
}

static void advise_on_fault(const kb_problem *problem, const kb_cause *cause, kb_diagnosis *d)
{
    char shorter[80] = "narrower limits on the controls";
    const unsigned longest = (problem->max_steps + 2) / 3;
    if (longest < problem->max_steps)
        snprintf(shorter, sizeof shorter, "shorter edges (--set 'edge_steps=[1, %u]')", longest);
    const double step = problem->time_step / 2;

    switch (cause->kind) {
    case KB_CAUSE_BOUND:
        ADVISE(d, "widen the limit on %s if the robot allows, or try %s", cause->what, shorter);
        break;
    case KB_CAUSE_WORLD_EDGE:
        ADVISE(d, "widen the world's `min` and `max`, or try %s", shorter);
        break;
    case KB_CAUSE_OBSTACLE:
        ADVISE(d, "see where the tree stops with --plot, and try %s", shorter);
        break;
    case KB_CAUSE_GROUND:
        ADVISE(d, "check the start's height and which links may touch the ground, or try %s",
               shorter);
        break;
    case KB_CAUSE_SELF_COLLISION:
        ADVISE(d, "list the links under `allowed` if they may touch, or try %s", shorter);
        break;
    case KB_CAUSE_TIPPED:
        ADVISE(d, "lower the robot's top speed or torque, or try %s", shorter);
        break;
    case KB_CAUSE_BLOWN_UP:
        ADVISE(d, "shorten the step (--set time_step=%g), and check the masses and inertias", step);
        break;
    case KB_CAUSE_NEAR_MISS:
        ADVISE(d,
               "shorten the step (--set time_step=%g): the planners' test keeps up to a step's "
               "travel clear",
               step);
        break;
    default:
        ADVISE(d, "try %s", shorter);
    }
}

/* The parameter within which a planner takes two states for one. */
static bool advise_on_pruning(const kb_searcher *searcher, kb_diagnosis *d)
{
    const kb_parameter *declared = searcher->algorithm->parameters;
    const int at = kb_pruning_parameter(searcher->algorithm);
    if (at < 0 || searcher->parameters[at] == 0)
        return false;
    ADVISE(d, "the tree has stopped growing; prune less (--set %s=%.2g)", declared[at].name,
           searcher->parameters[at] / 2);
    return true;
}

static void advise(const kb_searcher *searcher, const kb_report *report, kb_diagnosis *d)
{
    const kb_problem *problem = &searcher->problem;
    const double edges = (double)d->edges, invalid = (double)d->invalid;
    const kb_cause *fault = main_fault(&d->causes);
    const bool saturated = (double)d->pruned > (edges - invalid) / 2 &&
                           (double)report->nodes < hardly_any_are_kept * edges;
    const bool informed =
        kb_parameters_find(searcher->algorithm->parameters, "roadmap_samples") >= 0;

    if (isinf(d->start_path_distance))
        ADVISE(d,
               "no way through free space was found from the start to the goal%s; look for a "
               "closed or very narrow passage with --plot",
               problem->via_count > 0 ? " by the regions of `via`" : "");
    else if (report->preparing)
        ADVISE(d, "the budget ended before the search began; give it more (--time)");
    else if (fault && d->edges >= ENOUGH_EDGES && invalid > most_are_invalid * edges)
        advise_on_fault(problem, fault, d);
    else if (saturated && advise_on_pruning(searcher, d))
        return;
    else if (misses_region(searcher, d))
        ADVISE(d,
               "the search comes to via region %zu, but does not pass it; widen its radius, name "
               "fewer coordinates in it, or give it more (--time)",
               d->regions_passed + 1);
    else if (d->goal_path_distance == 0)
        ADVISE(d, "the search reaches the goal's position, but not the rest of its state; widen "
                  "the goal's radius, name fewer coordinates in it, or give it more (--time)");
    else
        ADVISE(d, "no one cause holds the search back; give it more (--time), or another --seed");

    const size_t used = strlen(d->next_step);
    if (!informed && !searcher->algorithm->needs.name && isfinite(d->start_path_distance) &&
        d->goal_path_distance != 0)
        snprintf(d->next_step + used, sizeof d->next_step - used,
                 "; a planner that a roadmap leads (-p dirt) may do better");
}

kb_status kb_diagnose_search(const kb_searcher *searcher, const kb_census *census,
                             const kb_report *report, kb_diagnosis *diagnosis, kb_error *error)
{
    const uint64_t valid = census->tried - census->invalid;
    kb_diagnosis d = {.edges = census->tried,
                      .invalid = census->invalid,
                      .pruned = report->pruned < valid ? report->pruned : valid,
                      .examined = census->count,
                      .regions_passed = report->regions_passed,
                      .region_count =
                          searcher->algorithm->context ? 0 : searcher->problem.via_count};
    KB_TRY(
        kb_find_causes(&searcher->problem, searcher->engine, census, d.pruned, &d.causes, error));
    KB_TRY(measure_free_space(searcher, report, &d, error));
    advise(searcher, report, &d);
    d.made = true;
    *diagnosis = d;
    return KB_OK;
}

void kb_diagnosis_json(kb_text *json, const char *key, const kb_diagnosis *d)
{
    kb_json_raw(json, key, d->made ? "{" : "null");
    if (!d->made)
        return;
    kb_json_count(json, "edges", d->edges);
    kb_json_count(json, "invalid", d->invalid);
    kb_json_count(json, "pruned", d->pruned);
    kb_json_count(json, "examined", d->examined);
    kb_json_raw(json, "causes", "[");
    for (const kb_cause *c = d->causes.list; c < d->causes.list + d->causes.count; c++) {
        kb_json_raw(json, NULL, "{");
        kb_json_text(json, "kind", kb_cause_kind_name(c->kind));
        kb_json_text(json, "what", c->what[0] ? c->what : NULL);
        kb_json_rounded(json, "share", c->share);
        kb_json_text(json, "text", c->text);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
    kb_json_finite(json, "start_path_distance", d->start_path_distance);
    kb_json_finite(json, "goal_path_distance", d->goal_path_distance);
    if (d->region_count > 0)
        kb_json_count(json, "via_passed", d->regions_passed);
    kb_json_text(json, "next_step", d->next_step);
    kb_json_close(json, "}");
}
