#include "solve/episodes/navigator.h"

#include "core/base/array.h"
#include "core/system/clock.h"

#include <stdlib.h>

void kb_navigator_init(kb_navigator *navigator, const kb_searcher *searcher,
                       const kb_cost_map *belief)
{
    const char *needs = searcher->algorithm->needs.name;
    const double *selector = kb_selector_parameters(searcher->algorithm, searcher->parameters);
    *navigator = (kb_navigator){*searcher, *searcher->problem.world,
                                .on_a_lattice = needs && strcmp(needs, KB_LATTICE) == 0,
                                .selects = selector};
    navigator->world.cost_map = belief;
    navigator->world.obstacles = NULL;
    navigator->searcher.problem.world = &navigator->world;
    if (selector)
        navigator->selector = kb_selector_of(selector, navigator->on_a_lattice);
}

void kb_navigator_free(kb_navigator *navigator)
{
    kb_searcher_free(&navigator->searcher);
    kb_selector_free(&navigator->selector);
    kb_course_free(&navigator->fresh);
    kb_course_free(&navigator->course);
    kb_course_free(&navigator->previous);
    free(navigator->world.obstacles);
}

/* A box for each run of occupied cells in a row, for heuristics that read a world's obstacles. */
static kb_status list_obstacles(kb_navigator *navigator, kb_error *error)
{
    kb_world *world = &navigator->world;
    const kb_cost_map *map = world->cost_map;
    const double cell = map->footprint.cell_size;
    world->obstacle_count = 0;
    for (size_t row = 0; row < map->rows; row++) {
        const uint8_t *ground = map->ground + row * map->columns;
        for (size_t first = 0, end = 0; first < map->columns; first = ++end) {
            while (end < map->columns && ground[end] == 0)
                end++;
            if (end == first)
                continue;
            if (!KB_RESERVE(world->obstacles, navigator->box_capacity, world->obstacle_count + 1))
                return kb_fail_memory(error);
            const double width = (double)(end - first) * cell;
            world->obstacles[world->obstacle_count++] =
                (kb_obstacle){KB_BOX,
                              {kb_cost_map_middle(map, 0, first) + (width - cell) / 2,
                               kb_cost_map_middle(map, 1, row)},
                              .size = {width, cell}};
        }
    }
    world->map_box_count = world->obstacle_count;
    return KB_OK;
}

/* Every plan is retimed, a new one too, so that old and new are costed alike. */
static kb_status search(kb_navigator *navigator, kb_cycle *cycle, kb_error *error)
{
    const kb_plan *plan = NULL;
    navigator->fresh.count = 0;
    if (!navigator->on_a_lattice)
        KB_TRY(list_obstacles(navigator, error));
    KB_TRY(
        kb_searcher_search(&navigator->searcher, KB_NEW_START | KB_NEW_WORLD, &plan, cycle, error));
    if (!plan)
        return KB_OK;
    const kb_driving *driving = kb_driving_of(navigator->searcher.simulator);
    KB_TRY(kb_course_of_plan(&navigator->fresh, driving, plan, error));
    kb_course_retime(&navigator->fresh, driving);
    cycle->new_cost = kb_course_cost(&navigator->fresh, driving->problem);
    return KB_OK;
}

static kb_status arbitrate(kb_navigator *navigator, const kb_course **chosen, kb_cycle *cycle,
                           kb_error *error)
{
    kb_selector *selector = &navigator->selector;
    const kb_driving *driving = kb_driving_of(navigator->searcher.simulator);
    KB_TRY(kb_selector_review(selector, driving, &navigator->previous, cycle, error));
    if (kb_selector_would_repair(selector)) {
        const double began = kb_now();
        KB_TRY(kb_selector_repair(selector, driving, cycle, error));
        cycle->repair_seconds = kb_now() - began;
    }
    *chosen = kb_selector_choose(selector, &navigator->fresh, cycle);
    return KB_OK;
}

kb_status kb_navigator_plan(kb_navigator *navigator, kb_place robot, kb_cycle *cycle,
                            kb_error *error)
{
    if (navigator->course.count > 0)
        KB_TRY(kb_course_copy(&navigator->previous, &navigator->course, 0, error));
    kb_place_store(robot, navigator->searcher.problem.start);
    KB_TRY(search(navigator, cycle, error));
    const kb_course *chosen = &navigator->fresh;
    cycle->choice = chosen->count > 0 ? KB_CHOSE_NEW : KB_CHOSE_NONE;
    if (navigator->selects)
        KB_TRY(arbitrate(navigator, &chosen, cycle, error));
    if (chosen->count > 0)
        cycle->cost = kb_course_cost(chosen, &navigator->searcher.problem);
    return kb_course_copy(&navigator->course, chosen, 0, error);
}
