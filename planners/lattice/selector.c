#include "planners/lattice/selector.h"

#include "core/search/cheaper.h"

static const kb_parameter own_parameters[] = {KB_SELECTOR_PARAMETERS, {0}};

const kb_wrapper kb_selector_wrapper = {
    "in episodes, keeps the last plan unless a new one is much cheaper", own_parameters};

const double *kb_selector_parameters(const kb_algorithm *algorithm, const double *parameters)
{
    if (algorithm->wrapper != &kb_selector_wrapper)
        return NULL;
    return parameters + kb_parameters_count(algorithm->parameters) -
           kb_parameters_count(own_parameters);
}

kb_selector kb_selector_of(const double *parameters, bool over_a_lattice)
{
    kb_selector selector = KB_BIND(kb_selector, own_parameters, parameters);
    if (!over_a_lattice)
        selector.repair_iterations = 0;
    return selector;
}

void kb_selector_free(kb_selector *selector)
{
    kb_course_free(&selector->trimmed);
    kb_course_free(&selector->repaired);
    kb_corridor_free(&selector->corridor);
    kb_ara_free(&selector->ara);
}

static double blocked_share(const kb_cost_map *map, kb_place robot, double range)
{
    const kb_window w = kb_cost_map_around(map, robot.x, robot.y, range);
    double cells = 0, blocked = 0;
    for (size_t row = w.min[1]; row < w.end[1]; row++) {
        for (size_t column = w.min[0]; column < w.end[0]; column++) {
            const double x = kb_cost_map_middle(map, 0, column) - robot.x;
            const double y = kb_cost_map_middle(map, 1, row) - robot.y;
            const bool within = x * x + y * y <= range * range;
            cells += within;
            blocked += within && map->limit[row * map->columns + column] == 0;
        }
    }
    return cells > 0 ? blocked / cells : 0;
}

static double alpha_at(const kb_selector *selector, const kb_cost_map *map, kb_place robot)
{
    if (selector->clutter == 0)
        return selector->alpha;
    const double share = blocked_share(map, robot, selector->clutter_range);
    return 1 - (1 - selector->alpha) * kb_min(share / selector->clutter, 1);
}

kb_status kb_selector_review(kb_selector *selector, const kb_driving *driving,
                             const kb_course *last, kb_cycle *cycle, kb_error *error)
{
    const kb_place robot = kb_place_of(driving->problem->start);
    selector->trimmed.count = selector->repaired.count = 0;
    selector->collides = false;
    const size_t nearest = kb_course_nearest(last, 0, last->count, robot);
    /* The robot has not arrived, so a course with nothing left is of no use to it. */
    if (nearest + 1 >= last->count)
        return KB_OK;
    KB_TRY(kb_course_copy(&selector->trimmed, last, nearest, error));
    selector->collides = !kb_course_retime(&selector->trimmed, driving);
    cycle->old_cost = kb_course_cost(&selector->trimmed, driving->problem);
    cycle->stray = kb_place_distance(robot, last->points[nearest].at);
    cycle->alpha = alpha_at(selector, driving->map, robot);
    return KB_OK;
}

kb_status kb_selector_repair(kb_selector *selector, const kb_driving *driving, kb_cycle *cycle,
                             kb_error *error)
{
    kb_ara *ara = &selector->ara;
    KB_TRY(kb_corridor_begin(&selector->corridor, driving, selector->shape, &selector->trimmed, ara,
                             error));
    while (!ara->over && ara->edges < selector->repair_iterations)
        KB_TRY(kb_ara_advance(ara, selector->repair_iterations - ara->edges, error));
    cycle->iterations += ara->edges;
    if (!kb_ara_node_at(ara, ara->graph.goal))
        return KB_OK;
    KB_TRY(kb_corridor_result(&selector->corridor, ara, &selector->repaired, error));
    cycle->repaired_cost = kb_course_cost(&selector->repaired, driving->problem);
    return KB_OK;
}

static kb_cycle_choice choice_of(const kb_selector *selector, bool has_fresh, const kb_cycle *cycle)
{
    const kb_cycle_choice old = selector->collides ? KB_CHOSE_REPAIRED : KB_CHOSE_KEPT;
    if (selector->trimmed.count == 0)
        return has_fresh ? KB_CHOSE_NEW : KB_CHOSE_NONE;
    if (selector->collides && selector->repaired.count == 0)
        return has_fresh ? KB_CHOSE_FORCED : KB_CHOSE_NONE;
    if (!has_fresh)
        return old;
    const double old_cost = selector->collides ? cycle->repaired_cost : cycle->old_cost;
    if (kb_is_cheaper(cycle->new_cost, old_cost, cycle->alpha))
        return KB_CHOSE_NEW;
    return selector->stray_distance > 0 && cycle->stray > selector->stray_distance
               ? KB_CHOSE_STRAYED
               : old;
}

const kb_course *kb_selector_choose(const kb_selector *selector, const kb_course *fresh,
                                    kb_cycle *cycle)
{
    cycle->choice = choice_of(selector, fresh->count > 0, cycle);
    return cycle->choice == KB_CHOSE_KEPT       ? &selector->trimmed
           : cycle->choice == KB_CHOSE_REPAIRED ? &selector->repaired
                                                : fresh;
}
