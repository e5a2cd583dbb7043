/* SPRINT (Rakita, Mutlu and Gleicher, 2021), Algorithm 1: a global tree over milestones, whose
 * edges are greedy local searches. An iteration is one edge of a local search, one draw of up to
 * eight milestones, or one state of a goal drawn. */
#include "core/base/array.h"
#include "planners/sprint/local.h"
#include "planners/sprint/regions.h"

#include <stdlib.h>

/* The counts are rounded after their perturbation. */
typedef struct settings {
    double milestones, growth, progress_width, trap_width, remembered, perturbation;
    bool random_region;
} settings;

/* The limits leave room for the largest perturbation: a step stays below half a turn. */
static const kb_parameter parameters[] = {
    {KB_PARAMETER(kb_local_rules, step), KB_REAL, 0.4, 1e-3, 2,
     .help = "the length of a local edge, in joint space"},
    {KB_PARAMETER(settings, milestones), KB_INTEGER, 50, 1, 1e5,
     .help = "how many there are at first, with the goal"},
    {KB_PARAMETER(settings, growth), KB_REAL, 1.5, 1, 10,
     .help = "of that number, once every pair has been tried"},
    {KB_PARAMETER(settings, progress_width), KB_POSITIVE, 1, 0, 1e3,
     .help = "of the Gaussian that favours milestones nearer the goal"},
    {KB_PARAMETER(settings, trap_width), KB_POSITIVE, 0.25, 0, 1e3,
     .help = "of the Gaussian that shuns pairs like those that failed"},
    {KB_PARAMETER(kb_local_rules, cutoff), KB_POSITIVE, 0.3, 0, 1,
     .help = "the probability below which a subtree is culled"},
    {KB_PARAMETER(kb_local_rules, straight_weight), KB_REAL, 0.5, 0, 1e3,
     .help = "of the pull along the last edge"},
    {KB_PARAMETER(kb_local_rules, goal_weight), KB_POSITIVE, 1, 0, 1e3,
     .help = "of the pull towards the milestone"},
    {KB_PARAMETER(kb_local_rules, push_weight), KB_REAL, 1.2, 0, 1e3,
     .help = "of the push away from collisions"},
    {KB_PARAMETER(kb_local_rules, push_peak), KB_REAL, 5, 0, 1e3,
     .help = "the push of a collision dead ahead"},
    {KB_PARAMETER(kb_local_rules, noise), KB_REAL, 0.01, 0, 1,
     .help = "on each coordinate of an edge, as a share of step"},
    {KB_PARAMETER(settings, remembered), KB_INTEGER, 10, 1, KB_MAX_REMEMBERED / 2.0,
     .help = "how many of the newest collisions push"},
    {KB_PARAMETER(kb_local_rules, ascents), KB_INTEGER, 1, 1, 100,
     .help = "steps of gradient ascent for each edge"},
    {KB_PARAMETER(settings, random_region), KB_SWITCH, 0, 0, 1,
     .help = "replaces heuristic 1: any pair not yet tried"},
    {KB_PARAMETER(kb_local_rules, random_culling), KB_SWITCH, 0, 0, 1,
     .help = "replaces heuristic 2: a node is extended at even odds"},
    {KB_PARAMETER(kb_local_rules, random_direction), KB_SWITCH, 0, 0, 1,
     .help = "replaces heuristic 3: edges point anywhere"},
    {KB_PARAMETER(settings, perturbation), KB_REAL, 0, 0, 0.5,
     .help = "each run moves every constant by up to this share, either way"},
    {0},
};

typedef struct sprint {
    kb_path_search search;
    kb_regions regions;
    kb_local_search local;
    kb_region current; /* of the local search */
    kb_path trails;    /* the local paths that arrived, each without its root */

    double wanted, growth; /* k, and its factor */
    uint64_t goals_wanted; /* draws, by the end of this filling */
    bool has_goal, filling;
    uint64_t local_searches;
} sprint;

/* A goal is a milestone like any other. */
static kb_status draw_goal(sprint *planner, kb_error *error)
{
    double state[KB_MAX_COORDINATES];
    if (!kb_path_search_draw_goal(&planner->search, state))
        return KB_OK;
    planner->has_goal = true;
    return kb_regions_add(&planner->regions, state, error);
}

static kb_status draw_milestones(sprint *planner, kb_error *error)
{
    enum { BATCH = 8 };
    kb_path_search *search = &planner->search;
    const double missing = ceil(planner->wanted) - (double)planner->regions.open_count;
    const size_t count = missing < BATCH ? (size_t)missing : BATCH;
    double states[BATCH * KB_MAX_COORDINATES] = {0};
    bool valid[BATCH];
    for (size_t i = 0; i < count; i++)
        kb_space_sample(&search->problem->states, &search->random, states + i * search->size);
    search->lines->test_states(search->simulator, states, count, valid);
    for (size_t i = 0; i < count; i++) {
        if (valid[i])
            KB_TRY(kb_regions_add(&planner->regions, states + i * search->size, error));
    }
    return KB_OK;
}

static kb_status trace_back(const sprint *planner, kb_id id, kb_path *path, kb_error *error)
{
    for (; id != 0; id = planner->regions.milestones[id].parent) {
        const kb_milestone *m = &planner->regions.milestones[id];
        for (size_t i = 1; i <= m->trail_count; i++)
            KB_TRY(kb_path_push(path, kb_path_at(&planner->trails, m->trail_end - i), error));
    }
    return KB_OK;
}

static kb_status arrive(sprint *planner, kb_error *error)
{
    kb_path_search *search = &planner->search;
    const kb_path *trail = &planner->local.path;
    const kb_id id = planner->current.milestone;
    kb_milestone *reached = &planner->regions.milestones[id];
    reached->parent = planner->current.node;
    reached->length = planner->regions.milestones[reached->parent].length;
    for (size_t i = 1; i < trail->count; i++) {
        double change[KB_MAX_COORDINATES];
        reached->length += kb_line_between(search->problem, kb_path_at(trail, i - 1),
                                           kb_path_at(trail, i), change);
        search->nodes++;
        search->length_sum += reached->length;
        KB_TRY(kb_path_push(&planner->trails, kb_path_at(trail, i), error));
    }
    reached->trail_end = planner->trails.count;
    reached->trail_count = trail->count - 1;
    search->goal_distance = kb_min(search->goal_distance, reached->to_goal);
    if (reached->to_goal > 0)
        return kb_regions_reach(&planner->regions, id, error);

    kb_path path = {.size = search->size};
    kb_status status = trace_back(planner, id, &path, error);
    if (status == KB_OK)
        status = kb_path_search_finish(search, &path, error);
    free(path.states);
    return status;
}

static kb_status search_locally(sprint *planner, kb_error *error)
{
    KB_TRY(kb_local_step(&planner->local, error));
    if (planner->local.state == KB_LOCAL_ARRIVED)
        return arrive(planner, error);
    if (planner->local.state == KB_LOCAL_FAILED)
        return kb_regions_trap(&planner->regions, &planner->current, error);
    return KB_OK;
}

static void ask_for_more(sprint *planner)
{
    const kb_path_search *search = &planner->search;
    planner->wanted = kb_max(planner->wanted * planner->growth, planner->wanted + 1);
    planner->filling = true;
    if (kb_has_goal_choice(search->problem))
        planner->goals_wanted = search->goal_draws + search->problem->goal_count;
}

static kb_status iterate(void *object, kb_error *error)
{
    sprint *planner = object;
    kb_regions *regions = &planner->regions;
    while (planner->local.state != KB_LOCAL_SEARCHING) {
        if (!planner->has_goal || planner->search.goal_draws < planner->goals_wanted)
            return draw_goal(planner, error);
        if (planner->filling && (double)regions->open_count < planner->wanted)
            return draw_milestones(planner, error);
        planner->filling = false;

        KB_TRY(kb_regions_choose(regions, &planner->current, error));
        if (planner->current.node == KB_NO_ID) {
            ask_for_more(planner);
            continue;
        }
        planner->local_searches++;
        KB_TRY(kb_local_begin(&planner->local, kb_path_at(&regions->states, planner->current.node),
                              kb_path_at(&regions->states, planner->current.milestone), error));
    }
    return search_locally(planner, error);
}

static kb_status advance(void *planner, uint64_t max_iterations, kb_error *error)
{
    return kb_path_search_advance(planner, max_iterations, iterate, error);
}

static void report(const void *object, kb_report *out)
{
    const sprint *planner = object;
    kb_path_search_report(object, out);
    kb_report_measure(out, "local_searches", (double)planner->local_searches);
    kb_report_measure(out, "milestones", (double)(planner->regions.states.count - 1));
}

static void destroy(void *object)
{
    sprint *planner = object;
    kb_regions_free(&planner->regions);
    kb_local_free(&planner->local);
    kb_plan_free(&planner->search.plan);
    free(planner->trails.states);
    free(planner);
}

/* Stored runs depend on the order of the draws. */
static void perturb(settings *given, kb_local_rules *rules, uint64_t seed)
{
    double *const constants[] = {
        &rules->step,        &given->milestones, &given->growth,          &given->progress_width,
        &given->trap_width,  &rules->cutoff,     &rules->straight_weight, &rules->goal_weight,
        &rules->push_weight, &rules->push_peak,  &rules->noise,           &given->remembered};
    kb_random random = kb_random_seeded(seed, 1);
    for (size_t i = 0; i < KB_COUNT(constants); i++)
        *constants[i] *= 1 + given->perturbation * kb_random_between(&random, -1, 1);
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    sprint *planner = object;
    kb_path_search *search = &planner->search;
    settings given = KB_SETTINGS(settings, setup);
    kb_local_rules rules = KB_SETTINGS(kb_local_rules, setup);
    perturb(&given, &rules, setup->seed);
    rules.remembered = (size_t)round(given.remembered);

    planner->wanted = round(given.milestones);
    planner->growth = given.growth;
    planner->goals_wanted = search->problem->goal_count;
    planner->filling = true;
    planner->trails.size = search->size;
    planner->regions = (kb_regions){.search = search,
                                    .progress_width = given.progress_width,
                                    .trap_width = given.trap_width,
                                    .random = given.random_region,
                                    .states.size = search->size};
    search->nodes = 1;
    KB_TRY(kb_local_init(&planner->local, search, rules, error));
    KB_TRY(kb_regions_add(&planner->regions, search->simulator->start, error));
    return kb_regions_reach(&planner->regions, 0, error);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    return kb_path_search_create(setup, sizeof(sprint), init, destroy, planner, error);
}

const kb_algorithm kb_sprint = {
    .name = "sprint",
    .summary = "SPRINT, for arms: greedy searches between milestones; ends at its first plan",
    .parameters = parameters,
    .needs = {.name = KB_LINES, .version = KB_LINES_VERSION},
    .create = create,
    .advance = advance,
    .report = report,
    .destroy = destroy,
};
