#include "planners/planners.h"

#include "core/base/array.h"

/* The table of planners: each is a `const kb_algorithm kb_NAME` in its algorithm's file. */
#define EACH_ALGORITHM(X)                                                                          \
    X(rrt)                                                                                         \
    X(rrt_best_near)                                                                               \
    X(rrt_drain)                                                                                   \
    X(sparse_rrt)                                                                                  \
    X(rrt_star_shooting)                                                                           \
    X(rrt_star)                                                                                    \
    X(rrt_star_ar)                                                                                 \
    X(ao_rrt)                                                                                      \
    X(sst)                                                                                         \
    X(sst_star)                                                                                    \
    X(cell_tree)                                                                                   \
    X(isst)                                                                                        \
    X(randomized_a_star)                                                                           \
    X(keasl)                                                                                       \
    X(tseasl)                                                                                      \
    X(dirt)                                                                                        \
    X(surrogate)                                                                                   \
    X(rrt_connect)                                                                                 \
    X(dd_rrt_connect)                                                                              \
    X(sprint)                                                                                      \
    X(chomp)                                                                                       \
    X(stomp)                                                                                       \
    X(kinopt)                                                                                      \
    X(command_planner)

#define DECLARE(name) extern const kb_algorithm kb_##name;
EACH_ALGORITHM(DECLARE)

#define ADDRESS(name) &kb_##name,
static const kb_algorithm *const algorithms[] = {EACH_ALGORITHM(ADDRESS)};

const kb_algorithm *kb_algorithm_at(size_t index)
{
    return index < KB_COUNT(algorithms) ? algorithms[index] : NULL;
}
