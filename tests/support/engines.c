#include "support/engines.h"

#include "physics/engine.h"
#include "problems/files/scalars.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

bool has_engine(const char *name)
{
    const char *version, *ci = getenv("CI");
    kb_error error;
    const kb_engine *engine = kb_engine_at((size_t)kb_find_name(name, kb_engine_name_at, NULL));
    if (kb_engine_version(engine, &version, &error) == KB_OK)
        return true;
    cr_assert_not(ci && strcmp(ci, "true") == 0, "%s", error.message);
    return false;
}

void require_engine(const char *name)
{
    if (!has_engine(name))
        cr_skip_test("%s is not installed", name);
}

bool can_read_builtin(const char *text)
{
    if (strstr(text, "ompl-") && shell("kinobench show ompl-sst").code != 0)
        return false;
    if (strstr(text,
               "$MOTION_BENCH_MAKER")) /* its data is in archives, which its own tests unpack */
        return false;
    if (strstr(text, "$KINOBENCH_ROBOTS"))
        return false; /* too slow to read several times */
    if (!strstr(text, "$DYNOBENCH"))
        return (!strstr(text, "bullet") || has_engine("bullet")) &&
               (!strstr(text, "mujoco") || has_engine("mujoco"));
    const char *root = getenv("KINOBENCH_TEST_DATA");
    return root && *root && setenv("DYNOBENCH", test_data("dynobench"), 1) == 0;
}

size_t count_mismatches(const kb_resolved_problem *resolved)
{
    enum { EDGES = 1000 };
    kb_simulator *first = test_simulator(resolved), *second = test_simulator(resolved);
    kb_edge *edges = test_edges(first, EDGES)->edge, *again = test_edges(second, 1)->edge;
    kb_random random = kb_random_seeded(1, 0);
    size_t order[EDGES], mismatches = 0, valid = 0;
    for (size_t i = 0; i < EDGES; i++) {
        if (i % 100 > 0 && edges[i - 1].valid)
            edges[i].from = edges[i - 1].to;
        kb_edge_randomize(&edges[i], first->problem, &random);
        edges[i].duration *= i % 7 == 0 ? 0.83 : 1;
        kb_propagate(first, &(kb_edges){&edges[i], 1, 1});
        valid += edges[i].valid;
        const size_t other = kb_random_below(&random, i + 1);
        order[i] = other < i ? order[other] : i;
        order[other] = i;
    }
    cr_assert_gt(valid, EDGES / 2);

    for (size_t i = 0; i < EDGES; i++) {
        const kb_edge *edge = &edges[order[i]];
        *again = (kb_edge){edge->from, edge->control, edge->duration, .to = again->to,
                           .arrival = again->arrival};
        kb_propagate(second, &(kb_edges){again, 1, 1});
        mismatches += again->valid != edge->valid ||
                      memcmp(again->to, edge->to, first->state_size * sizeof(double)) != 0;
    }
    return mismatches;
}
