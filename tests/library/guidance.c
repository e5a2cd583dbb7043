#include "calls.h"

enum { STATES = 1500, QUERIES = 100 };

/* By a scan: the nearest that is present, within the radius, and after `last` in the order. */
static size_t next_by_scan(const kb_problem_view *view, const double *states, const double *query,
                           double radius, size_t last)
{
    const size_t size = view->states->size;
    const double after = last == SIZE_MAX ? -1 : view->distance(view, query, states + last * size);
    size_t best = SIZE_MAX;
    for (size_t id = 0; id < STATES; id++) {
        const double d = view->distance(view, query, states + id * size);
        if (id % 7 != 0 && d > after && d <= radius) {
            radius = d;
            best = id;
        }
    }
    return best;
}

Test(guidance, the_index_answers_as_a_scan_does)
{
    static double states[STATES + QUERIES][5];
    kb_scenario *scenario = loaded("car-walls", NULL, NULL);
    const kb_problem_view *view = kb_scenario_problem(scenario);
    uint64_t seed = 1;
    for (size_t i = 0; i < STATES + QUERIES; i++)
        draw_point(view->states, &seed, states[i]);
    kb_index *index;
    kb_matches *m;
    must(kb_index_create(scenario, &index, &error));
    must(kb_index_query(index, DEF(kb_query_def, 1, *states, 5), &m, &error));
    cr_expect_eq(m->offsets[1], 0);
    kb_matches_free(m);

    must(kb_index_add(index, DEF(kb_states_def, 1000, states[0], 5), &error));
    refused(kb_index_add(index, DEF(kb_states_def, 2, (double[10]){[7] = NAN}, 5), &error), "[7]");
    must(kb_index_add(index, DEF(kb_states_def, STATES - 1000, states[1000], 5), &error));
    for (size_t id = 0; id < STATES; id += 7)
        must(kb_index_remove(index, id, &error));
    refused(kb_index_remove(index, 7, &error), "no state");
    refused(kb_index_remove(index, STATES, &error), "no state");
    cr_expect_eq(kb_index_count(index), STATES - (STATES + 6) / 7);

    const struct {
        size_t given, limit;
        double radius;
    } cases[] = {{0, 1, 0}, {4, 4, 0}, {0, SIZE_MAX, 1.5}, {3, 3, 1.2}, {1, 1, 0.9}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        must(kb_index_query(
            index, DEF(kb_query_def, QUERIES, states[STATES], 5, cases[c].given, cases[c].radius),
            &m, &error));
        const double radius = cases[c].radius > 0 ? cases[c].radius : INFINITY;
        for (size_t q = 0; q < QUERIES; q++) {
            const double *query = states[STATES + q];
            size_t at = m->offsets[q], id = SIZE_MAX;
            while (at - m->offsets[q] < cases[c].limit &&
                   (id = next_by_scan(view, *states, query, radius, id)) != SIZE_MAX) {
                cr_assert(at < m->offsets[q + 1] && m->ids[at] == id);
                cr_assert_eq(m->distances[at++], view->distance(view, query, states[id]));
            }
            cr_assert_eq(at, m->offsets[q + 1]);
        }
        cr_expect_gt(m->offsets[QUERIES], 10);
        kb_matches_free(m);
    }
    kb_scenario_free(scenario);
    refused(kb_index_query(index, DEF(kb_query_def, 1, *states, 5, 0, NAN), &m, &error), "radius");
    kb_index_free(index);
}

static double estimate_at_start(const kb_scenario *scenario, double *bound)
{
    const double states[][5] = {{2, 2}, {-1, 2}};
    double estimates[2], bounds[2];
    kb_cost_to_go *h;
    must(kb_cost_to_go_create(scenario, DEF(kb_cost_to_go_def, 2000), &h, &error));
    must(kb_cost_to_go_evaluate(h, DEF(kb_states_def, 2, *states, 5), estimates, bounds, &error));
    kb_cost_to_go_free(h);
    cr_expect(estimates[1] == INFINITY && bounds[1] == INFINITY);
    *bound = bounds[0];
    return estimates[0];
}

Test(guidance, the_cost_to_go_is_near_the_shortest_path_and_its_bound_is_below)
{
    kb_scenario *scenario =
        loaded("car-walls", "{cost: distance, parameters: {radius: 0.01}}", NULL);
    /* Past the corners of three walls, to the rim of the goal. */
    const double taut = 2 * hypot(2.5, 12) + 2 * hypot(4, 8) + 3 - 0.5;
    double bound, estimate = estimate_at_start(scenario, &bound);
    cr_expect(bound <= taut && bound > 0.8 * taut, "%g", bound);
    cr_expect(estimate >= bound && fabs(estimate / taut - 1) < 0.15, "%g", estimate);

    must(kb_scenario_update(scenario, DEF(kb_update_def, .clear_obstacles = true), &error));
    estimate = estimate_at_start(scenario, &bound);
    cr_expect_float_eq(bound, 15.5, 1e-6);
    cr_expect_float_eq(estimate, 15.5, 1.5);
    kb_scenario_free(scenario);
}
