#include "support/stored_rows.h"

#include "support/sandbox.h"

#include <criterion/criterion.h>

const char *answer(const char *database, const char *sql)
{
    const outcome result =
        shell("kinobench query %s \"%s\" --format csv | tail -n +2", database, sql);
    cr_assert_str_empty(result.err);
    return result.out;
}

const char *rows_of(const char *database)
{
    return answer(database,
                  "SELECT problem, planner, experiment, trial, seed, status, first_cost, cost, "
                  "goal_distance, iterations, steps, nodes, "
                  "(SELECT json FROM plans WHERE run_id = id), "
                  "(SELECT group_concat(iterations || ':' || steps || ':' || cost) "
                  "FROM improvements WHERE run_id = id), "
                  "(SELECT group_concat(iterations || ':' || nodes || ':' || mean_node_cost) "
                  "FROM progress WHERE run_id = id) FROM runs ORDER BY problem, planner, trial");
}
