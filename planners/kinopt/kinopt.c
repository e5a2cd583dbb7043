/* Search and optimisation in turn. Each attempt takes a guess from one of a few sources, and
 * optimises it for as long as it may lead to a better plan. docs/reference/kinopt.md describes it.
 */
#include "core/base/distributions.h"
#include "core/search/refiner.h"
#include "core/search/via.h"
#include "planners/kinopt/elite.h"
#include "planners/kinopt/guesses.h"
#include "planners/search.h"

#include <stdlib.h>

extern const kb_algorithm kb_sst, kb_dirt;

typedef struct settings {
    double smoothness;
    bool quick_start;
} settings;

static const kb_parameter parameters[] = {
    KB_SMOOTHNESS(settings),
    {KB_PARAMETER(settings, quick_start), KB_SWITCH, 0, .enabled_by = "quick_start",
     .help = "aim the first attempts at an early plan rather than a cheap one"},
    {0},
};

typedef enum source {
    SKETCH,   /* a path for the shape */
    CRUISE,   /* the same, with the states that would travel it */
    BRANCH,   /* of a tree of SST, which grows meanwhile */
    MUTATION, /* of an earlier result */
    SOURCE_COUNT,
} source;

/* Work is reckoned in steps of the simulator. An edge adds this many, for the algebra or the search
 * of neighbours that comes with it. */
enum { EDGE_WORK = 6, TREE_EDGE_WORK = 24 };

enum { MIN_TREE_EDGES = 1000, SKETCH_SAMPLES = 512, QUICK_ATTEMPTS = 3 };

typedef struct kinopt {
    kb_optimiser optimiser;
    kb_random random;
    kb_elite elite;
    double work[SOURCE_COUNT], growing_work, other_work;
    uint64_t attempts, tree_edges, max_nodes;
    double goal_distance;
    bool quick_start;

    /* The attempt under way. */
    source source;
    double work_before;
    bool searching; /* for its guess */
    double goal[KB_MAX_COORDINATES];
    kb_knots guess;
    kb_sketch sketch;
    kb_search *tree;
    const kb_algorithm *grower; /* of the tree */
    uint64_t tree_budget;
} kinopt;

/* A quick attempt stakes more on its sketch reaching the goal, and less on the tree. */
static bool is_quick(const kinopt *self)
{
    return self->quick_start && self->attempts <= QUICK_ATTEMPTS &&
           self->optimiser.objective == INFINITY;
}

/* Once there is a plan, most sketches must be shorter than its path, or little longer. That is what
 * drives them through narrow passages, and round the other side of obstacles. */
static kb_status begin_sketch(kinopt *self, kb_error *error)
{
    const kb_plant *plant = &self->optimiser.plant;
    double max_distance = INFINITY;
    if (self->elite.count > 0 && kb_random_below(&self->random, 4)) {
        const kb_knots *best = &self->elite.members[0].knots;
        const double direct = kb_sketch_distance(plant, plant->simulator->start, self->goal);
        double along = 0;
        for (size_t i = 0; i < best->count * plant->state_size; i += plant->state_size)
            along +=
                kb_sketch_distance(plant, best->states + i, best->states + i + plant->state_size);
        max_distance = 1.1 * direct +
                       kb_max(along - direct, 0) * kb_random_log_uniform(&self->random, 0.4, 1.5);
    }
    const size_t samples =
        self->elite.count > 0
            ? SKETCH_SAMPLES
            : SKETCH_SAMPLES + 64 * (8 + (size_t)kb_min((double)self->attempts, 64));
    return kb_sketch_start(&self->sketch, self->goal, max_distance,
                           is_quick(self) ? 8 * samples : samples, error);
}

static double duration_for(kinopt *self, const kb_corners *path)
{
    const kb_plant *plant = &self->optimiser.plant;
    if (self->elite.count > 0 && kb_random_below(&self->random, 4))
        return kb_knots_duration(&self->elite.members[0].knots) *
               kb_random_log_uniform(&self->random, 0.8, 1.5);
    double along = 0;
    for (size_t i = 0; i + 1 < path->count; i++)
        along += kb_plant_seconds(plant, path->items[i].state, path->items[i + 1].state, true);
    const double direct = kb_plant_seconds(plant, plant->simulator->start, self->goal, false);
    const double unhurried =
        (direct + 2 * plant->time_scale) * kb_random_log_uniform(&self->random, 0.5, 3);
    return kb_max(unhurried, along * kb_random_log_uniform(&self->random, 0.4, 1.2));
}

static kb_status search_sketch(kinopt *self, kb_error *error)
{
    kb_plant *plant = &self->optimiser.plant;
    const kb_corners *path = &self->sketch.path;
    KB_TRY(kb_sketch_advance(&self->sketch, error));
    self->searching = path->count == 0;
    if (self->searching)
        return KB_OK;
    if (self->source == CRUISE)
        return kb_guess_cruising(&self->guess, plant, path, &self->random, error);
    return kb_guess_along(&self->guess, plant, path, duration_for(self, path), error);
}

/* The largest trees grow with all those before, so what SST can solve is solved in the end. The
 * way through regions may be too long for SST, so there the first tree is DIRT's. */
static kb_status begin_tree(kinopt *self, kb_error *error)
{
    kb_simulator *simulator = self->optimiser.plant.simulator;
    double values[KB_MAX_PARAMETERS];
    const kb_algorithm *grower =
        !self->tree && simulator->problem->via_count > 0 ? &kb_dirt : &kb_sst;
    kb_parameters_default(grower->parameters, simulator->problem, values);
    const kb_planner_setup setup = {simulator, values, kb_random_bits(&self->random), grower};
    void *tree;
    KB_TRY(grower->create(&setup, &tree, error));
    if (self->tree)
        self->grower->destroy(self->tree);
    self->tree = tree;
    self->grower = grower;
    self->tree_budget = (uint64_t)kb_random_log_uniform(
        &self->random, MIN_TREE_EDGES, 8 * MIN_TREE_EDGES + (double)self->tree_edges / 2);
    return KB_OK;
}

static kb_status grow_tree(kinopt *self, kb_error *error)
{
    kb_optimiser *o = &self->optimiser;
    kb_search *tree = self->tree;
    const uint64_t before = tree->iterations, revision = tree->solutions.revision;
    KB_TRY(self->grower->advance(tree, UINT64_MAX, error));
    /* A round that builds a roadmap counts as an edge, so that a budget can end it. */
    o->plant.edges += tree->iterations > before ? tree->iterations - before : 1;
    self->tree_edges += tree->iterations - before;
    if (tree->tree.nodes.count > self->max_nodes)
        self->max_nodes = tree->tree.nodes.count;
    self->growing_work += (TREE_EDGE_WORK - EDGE_WORK) * (double)(tree->iterations - before);
    self->goal_distance = kb_min(tree->goal_distance, self->goal_distance);
    if (tree->solutions.revision == revision)
        return KB_OK;
    if (tree->solutions.best.cost < o->objective)
        self->tree_budget = 0;
    return kb_optimiser_offer(o, &tree->solutions.best, error);
}

/* Its plan, or else its branch that comes nearest. The tree is done with, unless it still has the
 * best plan or nothing has any. */
static kb_status take_branch(kinopt *self, kb_error *error)
{
    kb_plant *plant = &self->optimiser.plant;
    const kb_search *tree = self->tree;
    const kb_plan *plan = &tree->solutions.best;
    if (plan->cost < INFINITY && plan->edge_count > 0)
        KB_TRY(kb_knots_of_plan(&self->guess, plant, plan, error));
    else
        KB_TRY(kb_guess_from_branch(&self->guess, plant, &tree->tree,
                                    kb_neighbours_nearest(tree->active, self->goal, INFINITY),
                                    self->goal, error));
    if (plan->cost > self->optimiser.objective)
        return begin_tree(self, error);
    self->tree_budget = 2 * tree->iterations;
    return KB_OK;
}

/* The one that has worked least. One that cannot be used is owed nothing for that time. */
static source choose_source(kinopt *self)
{
    const kb_plant *plant = &self->optimiser.plant;
    const size_t positions = plant->problem->position_size;
    const bool usable[SOURCE_COUNT] = {
        [SKETCH] = true,
        [CRUISE] = positions != 0 && positions != plant->state_size,
        [BRANCH] = self->tree->iterations >= self->tree_budget,
        [MUTATION] = self->elite.count != 0,
    };
    source chosen = SKETCH;
    for (source s = SKETCH; s < SOURCE_COUNT; s++) {
        if (usable[s] && self->work[s] < self->work[chosen])
            chosen = s;
    }
    for (source s = SKETCH; s < SOURCE_COUNT; s++)
        self->work[s] = kb_max(self->work[s], self->work[chosen]);
    return chosen;
}

static kb_status begin_attempt(kinopt *self, kb_error *error)
{
    self->attempts++;
    self->source = choose_source(self);
    self->work_before = self->work[self->source];
    self->searching = true;
    const kb_problem *problem = self->optimiser.plant.problem;
    kb_sample_after(problem, problem->via_count, 1, &self->random, self->goal);
    return self->source == SKETCH || self->source == CRUISE ? begin_sketch(self, error) : KB_OK;
}

static kb_status search(kinopt *self, kb_error *error)
{
    if (self->source == SKETCH || self->source == CRUISE)
        return search_sketch(self, error);
    self->searching = false;
    if (self->source == BRANCH)
        return take_branch(self, error);
    return kb_guess_by_mutation(&self->guess, &self->optimiser.plant,
                                kb_elite_pick(&self->elite, &self->random), &self->random, error);
}

/* An attempt that came nowhere near the best plan counts three times. So a source that does not
 * suit the robot gets less of the work, and the tree more. */
static kb_status end_attempt(kinopt *self, kb_error *error)
{
    const kb_optimiser *o = &self->optimiser;
    const bool useful = kb_optimiser_is_sound(o) && o->estimate < 1.2 * o->objective;
    const double surcharge = useful ? 0 : 2 * (self->work[self->source] - self->work_before);
    self->work[self->source] += surcharge;
    self->other_work += self->source == BRANCH ? 0 : surcharge;
    return kb_elite_offer(&self->elite, o, error);
}

static kb_status take_turn(kinopt *self, kb_error *error)
{
    kb_optimiser *o = &self->optimiser;
    if (o->busy) {
        o->rough = is_quick(self);
        KB_TRY(kb_optimiser_advance(o, error));
        return o->busy ? KB_OK : end_attempt(self, error);
    }
    if (!self->searching)
        KB_TRY(begin_attempt(self, error));
    KB_TRY(search(self, error));
    if (self->searching)
        return KB_OK;
    return kb_optimiser_start(o, &self->guess, false, error);
}

static double work_so_far(const kb_plant *plant)
{
    return (double)plant->simulator->steps + EDGE_WORK * (double)plant->edges;
}

static kb_status advance(void *planner, uint64_t max_iterations, kb_error *error)
{
    kinopt *self = planner;
    kb_optimiser *o = &self->optimiser;
    const double unbeatable = kb_problem_min_terminal_cost(o->plant.problem);
    /* On an engine the optimiser may never succeed, so the tree gets more. */
    const double share = !o->plant.exact ? 1 : is_quick(self) ? 0.02 : 0.3;
    while (!kb_optimiser_is_in_debt(o) && o->objective > unbeatable) {
        const double before = work_so_far(&o->plant);
        const bool grows = self->growing_work < share * self->other_work;
        KB_TRY((grows ? grow_tree : take_turn)(self, error));
        const double work = work_so_far(&o->plant) - before;
        *(grows ? &self->growing_work : &self->other_work) += work;
        self->work[self->source] += grows ? 0 : work;
    }
    return kb_optimiser_end_round(o, max_iterations, error);
}

static void report(const void *planner, kb_report *out)
{
    const kinopt *self = planner;
    kb_search_report(self->tree, out);
    if (self->max_nodes > out->nodes)
        out->nodes = self->max_nodes;
    kb_optimiser_report(&self->optimiser, out);
    out->goal_distance = out->plan_count ? 0 : self->goal_distance;
    kb_report_measure(out, "attempts", (double)self->attempts);
}

static void destroy(void *planner)
{
    kinopt *self = planner;
    kb_optimiser_free(&self->optimiser);
    kb_elite_free(&self->elite);
    kb_knots_free(&self->guess);
    kb_sketch_free(&self->sketch);
    if (self->tree)
        self->grower->destroy(self->tree);
    free(self);
}

/* The first tree has the empty plan if the start is in a goal. No iteration is owed for that. */
static kb_status start(kinopt *self, kb_error *error)
{
    kb_optimiser *o = &self->optimiser;
    KB_TRY(begin_tree(self, error));
    self->goal_distance = self->tree->goal_distance;
    if (self->tree->solutions.best.cost == INFINITY)
        return KB_OK;
    KB_TRY(kb_optimiser_offer(o, &self->tree->solutions.best, error));
    o->plant.edges = 0;
    return kb_optimiser_end_round(o, 0, error);
}

static kb_status create(const kb_planner_setup *setup, void **planner, kb_error *error)
{
    kinopt *self = calloc(1, sizeof *self);
    if (!self)
        return kb_fail_memory(error);
    kb_optimiser_init(&self->optimiser, setup->simulator, KB_SETTINGS(settings, setup).smoothness);
    self->optimiser.hasty = true;
    self->quick_start = KB_SETTINGS(settings, setup).quick_start;
    self->random = kb_random_seeded(setup->seed, 0);
    self->sketch = (kb_sketch){&self->optimiser.plant, .random = &self->random};
    const kb_status status = start(self, error);
    if (status == KB_OK)
        *planner = self;
    else
        destroy(self);
    return status;
}

const kb_algorithm kb_kinopt = {
    .name = "kinopt",
    .summary = "search and optimisation in turn: near-optimal plans, with nothing to tune",
    .parameters = parameters,
    .needs = {.name = KB_FREE_MOTION, .version = KB_FREE_MOTION_VERSION},
    .create = create,
    .advance = advance,
    .report = report,
    .destroy = destroy,
};
