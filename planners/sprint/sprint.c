/* SPRINT (Rakita, Mutlu and Gleicher, 2021), Algorithm 1: a global tree over milestones, whose
 * edges are greedy local searches. An iteration is one edge of a local search, one draw of up to
 * eight milestones, or one state of a goal drawn.
 *
 * The variant `released` follows the author's code (uwgraphics/lynx) where that differs. */
#include "core/base/array.h"
#include "planners/sprint/local.h"
#include "planners/sprint/regions.h"

#include <stdlib.h>

typedef enum variant { PRINTED, RELEASED } variant;
static const char *const variants[] = {"paper", "released", NULL};

/* The counts are rounded after their perturbation. */
typedef struct settings {
    double milestones, growth, progress_width, trap_width, remembered, perturbation;
    bool random_region, bidirectional;
    variant variant;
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
    {KB_PARAMETER(settings, variant), KB_CHOICE, PRINTED, .choices = variants,
     .help = "as the paper prints it, or as its author released it, with other defaults",
     .enabled_by = "variant"},
    {KB_PARAMETER(settings, bidirectional), KB_SWITCH, 0, 0, 1,
     .help = "the released variant grows a tree from the goals too", .enabled_by = "variant"},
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
    bool has_goal, filling, has_filled;
    bool released, bidirectional;
    uint64_t local_searches;
} sprint;

/* A goal is a milestone like any other, or a root of the second tree. */
static kb_status draw_goal(sprint *planner, kb_error *error)
{
    double state[KB_MAX_COORDINATES];
    if (!kb_path_search_draw_goal(&planner->search, state))
        return KB_OK;
    planner->has_goal = true;
    const kb_id id = (kb_id)planner->regions.states.count;
    KB_TRY(kb_regions_add(&planner->regions, state, error));
    if (!planner->bidirectional)
        return KB_OK;
    planner->regions.milestones[id].from_goal = true;
    return kb_regions_reach(&planner->regions, id, error);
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

/* Appends the way from a node to its root. */
static kb_status trace_back(const sprint *planner, kb_id id, kb_path *path, kb_error *error)
{
    const kb_milestone *milestones = planner->regions.milestones;
    for (; milestones[id].parent != KB_NO_ID; id = milestones[id].parent) {
        const kb_milestone *m = &milestones[id];
        for (size_t i = 1; i <= m->trail_count; i++)
            KB_TRY(kb_path_push(path, kb_path_at(&planner->trails, m->trail_end - i), error));
    }
    return kb_path_push(path, kb_path_at(&planner->regions.states, id), error);
}

/* From a goal to the start, through the local path that has joined their trees. */
static kb_status trace_both(sprint *planner, kb_path *path, kb_error *error)
{
    const kb_region *pair = &planner->current;
    kb_path *trail = &planner->local.path;
    const bool backwards = planner->regions.milestones[pair->node].from_goal;
    KB_TRY(trace_back(planner, backwards ? pair->node : pair->milestone, path, error));
    kb_path_reverse(path);
    if (!backwards)
        kb_path_reverse(trail);
    for (size_t i = 1; i + 1 < trail->count; i++)
        KB_TRY(kb_path_push(path, kb_path_at(trail, i), error));
    return trace_back(planner, backwards ? pair->milestone : pair->node, path, error);
}

static kb_status finish(sprint *planner, bool trees_met, kb_error *error)
{
    kb_path path = {.size = planner->search.size};
    kb_status status = trees_met ? trace_both(planner, &path, error)
                                 : trace_back(planner, planner->current.milestone, &path, error);
    if (status == KB_OK)
        status = kb_path_search_finish(&planner->search, &path, error);
    free(path.states);
    return status;
}

static kb_status arrive(sprint *planner, kb_error *error)
{
    kb_path_search *search = &planner->search;
    const kb_path *trail = &planner->local.path;
    const kb_id id = planner->current.milestone;
    kb_milestone *reached = &planner->regions.milestones[id];
    if (reached->reached)
        return finish(planner, true, error);
    reached->parent = planner->current.node;
    reached->from_goal = planner->regions.milestones[reached->parent].from_goal;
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
    if (!reached->from_goal)
        search->goal_distance = kb_min(search->goal_distance, reached->to_goal);
    if (reached->from_goal || reached->to_goal > 0)
        return kb_regions_reach(&planner->regions, id, error);
    return finish(planner, false, error);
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

/* The released variant tries for the goals before it draws any milestone. */
static kb_status begin(sprint *planner, kb_error *error)
{
    kb_path_search *search = &planner->search;
    kb_regions_clear(&planner->regions);
    planner->goals_wanted = search->goal_draws + search->problem->goal_count;
    planner->has_goal = false;
    planner->filling = planner->has_filled = !planner->released;
    planner->trails.count = 0;
    search->nodes = 1;
    search->length_sum = 0;
    KB_TRY(kb_regions_add(&planner->regions, search->simulator->start, error));
    return kb_regions_reach(&planner->regions, 0, error);
}

/* Once every pair has been tried. The released variant then drops its trees. */
static kb_status ask_for_more(sprint *planner, kb_error *error)
{
    const kb_path_search *search = &planner->search;
    planner->filling = true;
    if (!planner->has_filled) {
        planner->has_filled = true;
        return KB_OK;
    }
    planner->wanted = kb_max(planner->wanted * planner->growth, planner->wanted + 1);
    if (kb_has_goal_choice(search->problem))
        planner->goals_wanted = search->goal_draws + search->problem->goal_count;
    return planner->released ? begin(planner, error) : KB_OK;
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
            KB_TRY(ask_for_more(planner, error));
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

/* The author's constants replace the defaults. */
static void take_released_constants(double *values)
{
    static const struct {
        const char *name;
        double value;
    } constants[] = {{"cutoff", 0.35},   {"straight_weight", 1}, {"goal_weight", 2},
                     {"push_weight", 5}, {"noise", 0.1},         {"remembered", 4}};
    for (size_t i = 0; i < KB_COUNT(constants); i++) {
        const int at = kb_parameters_find(parameters, constants[i].name);
        if (values[at] == parameters[at].default_value)
            values[at] = constants[i].value;
    }
}

static kb_status init(void *object, const kb_planner_setup *setup, kb_error *error)
{
    sprint *planner = object;
    kb_path_search *search = &planner->search;
    double values[KB_COUNT(parameters) - 1];
    memcpy(values, setup->parameters, sizeof values);
    planner->released = KB_SETTINGS(settings, setup).variant == RELEASED;
    if (planner->released)
        take_released_constants(values);
    settings given = KB_BIND(settings, parameters, values);
    kb_local_rules rules = KB_BIND(kb_local_rules, parameters, values);
    perturb(&given, &rules, setup->seed);
    rules.remembered = (size_t)round(given.remembered);
    rules.spares_fresh_nodes = planner->released;

    planner->wanted = round(given.milestones);
    planner->growth = given.growth;
    planner->bidirectional = planner->released && given.bidirectional;
    planner->trails.size = search->size;
    planner->regions = (kb_regions){.search = search,
                                    .progress_width = given.progress_width,
                                    .trap_width = given.trap_width,
                                    .random = given.random_region,
                                    .by_distances = planner->released,
                                    .states.size = search->size};
    KB_TRY(kb_local_init(&planner->local, search, rules, error));
    return begin(planner, error);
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
