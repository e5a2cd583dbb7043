#include "planners/routes.h"

#include "core/base/array.h"
#include "core/search/steering.h"

#include <stdlib.h>

enum { KEPT_A_ROUTE = 8, MIN_WAYPOINTS = 32, MAX_WAYPOINTS = 4096, MAX_PIECES = 64 };

/* Waypoints to a `route_distance`. */
static const double density = 4;

/* The paper's 500 m suit a range of mountains, and nothing smaller. */
double kb_default_route_distance(const kb_problem *problem)
{
    double longest = 0;
    for (size_t i = 0; i < problem->mobility.path_size; i++) {
        const kb_coordinate *c = &problem->states.coordinates[i];
        longest = kb_max(kb_sample_width(c), longest);
    }
    return longest > 0 ? kb_min(longest / 20, 500) : 1;
}

static size_t room_of(const kb_routes *routes)
{
    return KEPT_A_ROUTE * routes->settings.routes;
}

kb_status kb_routes_init(kb_routes *routes, kb_simulator *simulator, kb_route_settings settings,
                         kb_error *error)
{
    *routes = (kb_routes){.simulator = simulator, .settings = settings};
    /* The place after the last is for the plan on offer. */
    routes->kept = calloc(room_of(routes) + 1, sizeof *routes->kept);
    return routes->kept ? KB_OK : kb_fail_memory(error);
}

void kb_routes_free(kb_routes *routes)
{
    for (size_t i = 0; routes->kept && i <= room_of(routes); i++) {
        kb_plan_free(&routes->kept[i].plan);
        free(routes->kept[i].waypoints.points);
    }
    free(routes->kept);
    free(routes->corners.points);
}

void kb_routes_clear(kb_routes *routes)
{
    routes->kept_count = routes->count = 0;
    routes->revision++;
}

double kb_routes_bound(const kb_routes *routes)
{
    if (routes->count == 0)
        return INFINITY;
    return routes->count == routes->settings.routes
               ? routes->plans[routes->count - 1].cost
               : (1 + routes->settings.stretch) * routes->plans[0].cost;
}

/* Angles carry on past half a turn, so that the path has no jump. */
static bool add_corner(kb_waypoints *corners, const kb_problem *problem, const double *state)
{
    const size_t size = problem->mobility.path_size;
    if (!KB_RESERVE(corners->points, corners->capacity, (corners->count + 1) * size))
        return false;
    double *point = corners->points + corners->count * size;
    const double *last = corners->count++ > 0 ? point - size : state;
    for (size_t i = 0; i < size; i++)
        point[i] = last[i] + kb_problem_difference(problem, i, state[i], last[i]);
    return true;
}

/* The plan's states; and points between them where that takes no simulation, since a steered edge
 * can be long. */
static bool trace_corners(kb_routes *routes, const kb_plan *plan)
{
    const kb_problem *problem = routes->simulator->problem;
    const kb_steering *steering = kb_steering_of(routes->simulator);
    const double pieces_a_second =
        steering ? problem->mobility.top_speed * density / routes->settings.distance : 0;
    const double *from = plan->start;
    routes->corners.count = 0;
    bool done = add_corner(&routes->corners, problem, from);
    for (size_t edge = 0; done && edge < plan->edge_count; edge++) {
        const double duration = plan->durations[edge];
        const size_t pieces = 1 + (size_t)kb_min(duration * pieces_a_second, MAX_PIECES);
        for (size_t i = 1; steering && done && i < pieces; i++) {
            double between[KB_MAX_COORDINATES];
            steering->follow(routes->simulator, from, kb_plan_control(plan, edge),
                             duration * (double)i / (double)pieces, between);
            done = add_corner(&routes->corners, problem, between);
        }
        from = kb_plan_state(plan, edge);
        done = done && add_corner(&routes->corners, problem, from);
    }
    return done;
}

/* Cuts the path into equal parts, and takes the middle of each. */
static bool space_evenly(const kb_routes *routes, size_t size, kb_waypoints *even)
{
    const double *corner = routes->corners.points;
    const double *last = corner + (routes->corners.count - 1) * size;
    double length = 0;
    for (const double *at = corner; at < last; at += size)
        length += kb_euclidean_distance(at, at + size, size);
    even->count = (size_t)kb_min(
        kb_max(length * density / routes->settings.distance, MIN_WAYPOINTS), MAX_WAYPOINTS);
    even->spacing = length / (double)even->count;
    if (!KB_RESERVE(even->points, even->capacity, even->count * size))
        return false;

    const double *next = corner;
    double passed = 0, side = 0; /* the lengths up to `corner`, and from it to `next` */
    for (size_t i = 0; i < even->count; i++) {
        const double along = ((double)i + 0.5) * even->spacing;
        while (passed + side < along && next < last) {
            passed += side;
            corner = next;
            next += size;
            side = kb_euclidean_distance(corner, next, size);
        }
        const double share = side > 0 ? (along - passed) / side : 0;
        for (size_t k = 0; k < size; k++)
            even->points[i * size + k] = corner[k] + share * (next[k] - corner[k]);
    }
    return true;
}

/* From a far waypoint, the route needs several more to come near: those are skipped. */
static bool passes_near(const kb_waypoints *route, const double *point, size_t size,
                        double distance)
{
    const double per_metre = route->spacing > 0 ? 1 / route->spacing : INFINITY;
    for (size_t i = 0; i < route->count; i++) {
        const double excess =
            kb_euclidean_distance(route->points + i * size, point, size) - distance;
        if (excess < 0)
            return true;
        i += excess > 0 ? (size_t)kb_min(excess * per_metre, MAX_WAYPOINTS) : 0;
    }
    return false;
}

/* The share of the waypoints that are near one of the first `count` chosen routes. */
static double overlap_of(const kb_routes *routes, const kb_waypoints *waypoints, size_t count)
{
    const size_t size = routes->simulator->problem->mobility.path_size;
    size_t shared = 0;
    for (size_t i = 0; i < waypoints->count; i++) {
        size_t rank = 0;
        while (rank < count &&
               !passes_near(&routes->chosen[rank]->waypoints, waypoints->points + i * size, size,
                            routes->settings.distance))
            rank++;
        shared += rank < count;
    }
    return (double)shared / (double)waypoints->count;
}

/* Algorithm 6 over the kept plans from `first` on. The `rank` routes before them stand. */
static void choose(kb_routes *routes, size_t first, size_t rank)
{
    const double max_cost = (1 + routes->settings.stretch) * routes->kept[0].plan.cost;
    while (routes->kept[routes->kept_count - 1].plan.cost > max_cost)
        routes->kept_count--;
    for (size_t i = first; i < routes->kept_count; i++) {
        kb_route *route = &routes->kept[i];
        route->overlap = overlap_of(routes, &route->waypoints, rank);
        if (rank == 0 ||
            (rank < routes->settings.routes && route->overlap < routes->settings.overlap)) {
            routes->chosen[rank] = route;
            routes->plans[rank++] = route->plan;
        }
    }
    routes->count = rank;
    routes->revision++;
}

/* Moves one of the kept to another place, and those in between by one. */
static void move(kb_routes *routes, size_t from, size_t to)
{
    kb_route *kept = routes->kept;
    const kb_route moved = kept[from];
    if (from < to)
        memmove(kept + from, kept + from + 1, (to - from) * sizeof *kept);
    else
        memmove(kept + to + 1, kept + to, (from - to) * sizeof *kept);
    kept[to] = moved;
}

/* Of those that are not chosen, the one that is most like those that are. */
static void drop_most_redundant(kb_routes *routes)
{
    size_t worst = 0;
    for (size_t i = 0, rank = 0; i < routes->kept_count; i++) {
        if (rank < routes->count && routes->chosen[rank] == &routes->kept[i])
            rank++;
        else if (routes->kept[i].overlap >= routes->kept[worst].overlap)
            worst = i;
    }
    move(routes, worst, --routes->kept_count);
    for (size_t rank = 0; rank < routes->count; rank++)
        routes->chosen[rank] -= routes->chosen[rank] > &routes->kept[worst];
}

kb_status kb_routes_offer(kb_routes *routes, const kb_plan *plan, kb_id tag, kb_error *error)
{
    size_t rank = 0, place = 0;
    while (rank < routes->count && routes->plans[rank].cost <= plan->cost)
        rank++;
    if (rank == routes->settings.routes || plan->cost > kb_routes_bound(routes))
        return KB_OK;

    kb_route *route = &routes->kept[routes->kept_count];
    if (!trace_corners(routes, plan) ||
        !space_evenly(routes, routes->simulator->problem->mobility.path_size, &route->waypoints))
        return kb_fail_memory(error);
    if (rank > 0 && overlap_of(routes, &route->waypoints, rank) >= routes->settings.overlap)
        return KB_OK;

    KB_TRY(kb_plan_copy(&route->plan, plan, error));
    route->tag = tag;
    while (place < routes->kept_count && routes->kept[place].plan.cost <= plan->cost)
        place++;
    move(routes, routes->kept_count++, place);
    choose(routes, place, rank);
    if (routes->kept_count > room_of(routes))
        drop_most_redundant(routes);
    return KB_OK;
}
