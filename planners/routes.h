/* Alternate routes (Choudhury, Scherer and Singh's RRT*-AR, Algorithm 6): out of some plans, the
 * cheapest that differ from each other. The paper's ε is `stretch` here, its γ is `overlap` and its
 * d_nn is `distance`. Planners reach this through solutions.h. */
#ifndef KB_PLANNERS_ROUTES_H
#define KB_PLANNERS_ROUTES_H

#include "core/base/pool.h"
#include "core/search/planner.h"

enum { KB_MAX_ROUTES = 16 };

typedef struct kb_route_settings {
    size_t routes;
    double stretch, overlap, distance;
} kb_route_settings;

double kb_default_route_distance(const kb_problem *problem);

/* Where one route is the default, these change nothing until more are wanted. */
#define KB_IDLE_FOR_ONE_ROUTE(wanted) .enabled_by = (wanted) == 1 ? "routes" : NULL

// clang-format off
#define KB_ROUTE_PARAMETERS(wanted)                                                                \
    {KB_PARAMETER(kb_route_settings, routes), KB_INTEGER, wanted, 1, KB_MAX_ROUTES,                \
     KB_IDLE_FOR_ONE_ROUTE(wanted),                                                                \
     .help = "how many different plans to report, the best included"},                             \
    {KB_PARAMETER_NAMED("route_stretch", kb_route_settings, stretch), KB_REAL, 4, 0, 1e6,          \
     KB_IDLE_FOR_ONE_ROUTE(wanted), .help = "a route costs at most 1 plus this, times the best"},  \
    {KB_PARAMETER_NAMED("route_overlap", kb_route_settings, overlap), KB_REAL, 0.7, 0, 1,          \
     KB_IDLE_FOR_ONE_ROUTE(wanted),                                                                \
     .help = "a route shares less than this much of its length with the cheaper ones"},            \
    {KB_PARAMETER_NAMED("route_distance", kb_route_settings, distance), KB_POSITIVE, 0, 0, 1e9,    \
     KB_IDLE_FOR_ONE_ROUTE(wanted), .derive = kb_default_route_distance,                           \
     .help = "a point nearer than this to another route is shared, in m"}
// clang-format on

/* Points at even distances along a path. */
typedef struct kb_waypoints {
    double *points;
    size_t count, capacity; /* of points, and of numbers */
    double spacing;
} kb_waypoints;

typedef struct kb_route {
    kb_plan plan;
    kb_waypoints waypoints;
    kb_id tag;      /* the planner's */
    double overlap; /* with the cheaper of the chosen */
} kb_route;

typedef struct kb_routes {
    kb_simulator *simulator;
    kb_route_settings settings;

    /* In order of cost: the chosen, and some that once were. A new route can crowd out an old one,
     * and so make room again for a third. */
    kb_route *kept;
    size_t kept_count;
    kb_waypoints corners; /* of the plan on offer, unevenly spaced */

    size_t count; /* of the chosen, best first: */
    const kb_route *chosen[KB_MAX_ROUTES];
    kb_plan plans[KB_MAX_ROUTES];
    uint64_t revision; /* rises whenever they change */
} kb_routes;

/* Free them after a failure too. */
kb_status kb_routes_init(kb_routes *routes, kb_simulator *simulator, kb_route_settings settings,
                         kb_error *error);
void kb_routes_free(kb_routes *routes);

/* Forgets every plan. Offering a set of plans after this, cheapest first, is Algorithm 6. */
void kb_routes_clear(kb_routes *routes);

/* No plan that costs more can be chosen now. */
double kb_routes_bound(const kb_routes *routes);

/* Takes a copy of a plan, which gives its cost and all its states, if it is a route. */
kb_status kb_routes_offer(kb_routes *routes, const kb_plan *plan, kb_id tag, kb_error *error);

#endif
