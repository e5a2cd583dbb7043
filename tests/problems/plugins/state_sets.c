/* The sets that a plugin's planner is offered, through kb_host, against a scan of every state. */
#include "problems/plugins/host.h"
#include "support/planning.h"

#include <criterion/criterion.h>
#include <math.h>

enum { MOST = 600 };

static kb_hosting hosting;
static const kb_host *const host = &hosting.host;
static kb_state_set *set;
static kb_error error;

/* What the set should hold, by id. */
static struct {
    enum { FREE, SHOWN, HIDDEN } is;
    double state[2];
} entries[MOST];

static void set_up(void)
{
    const kb_resolved_problem *pendulum =
        test_problem("{use: pendulum-swingup, metric: {weights: [1, 1]}}");
    assert_ok(kb_hosting_init(&hosting, test_simulator(pendulum), 1, &error), error);
    assert_ok(host->set_create(host, sizeof(size_t), &set, &error), error);
}

static void tear_down(void)
{
    host->set_destroy(set);
    kb_hosting_free(&hosting);
}

TestSuite(state_sets, .init = set_up, .fini = tear_down);

static size_t *mark_of(size_t id)
{
    return host->set_data(set, id);
}

static size_t add(double angle, double speed)
{
    size_t id;
    assert_ok(host->set_add(set, (const double[]){angle, speed}, &id, &error), error);
    cr_assert(id < MOST && entries[id].is == FREE && *mark_of(id) == 0);
    entries[id].is = SHOWN;
    entries[id].state[0] = angle;
    entries[id].state[1] = speed;
    *mark_of(id) = id + 1;
    return id;
}

static void expect_answers_of_a_scan(const double *state, double radius, size_t *found)
{
    const uint32_t *ids;
    size_t count, listed = 0, nearest = SIZE_MAX;
    double least = INFINITY;
    assert_ok(host->set_within(set, state, radius, &ids, &count, &error), error);
    for (size_t id = 0; id < MOST; id++) {
        const double distance = hypot(remainder(entries[id].state[0] - state[0], 2 * M_PI),
                                      entries[id].state[1] - state[1]);
        if (entries[id].is != SHOWN || distance > radius)
            continue;
        cr_assert(listed < count && ids[listed++] == id);
        nearest = distance < least ? id : nearest;
        least = fmin(least, distance);
    }
    cr_assert_eq(count, listed);
    cr_assert_eq(host->set_nearest(set, state, radius), nearest);
    *found += count;
}

Test(state_sets, queries_give_what_a_scan_does_while_states_are_added_hidden_and_released)
{
    static const double radii[] = {0, 0.3, 1.5, INFINITY};
    size_t found[4] = {0}, released = 0;
    for (size_t round = 0; round < 3000; round++) {
        double state[2];
        host->sample_state(host, 0, state);
        expect_answers_of_a_scan(state, radii[round % 4], &found[round % 4]);
        const size_t id = (size_t)(host->random(host) * MOST);
        if (entries[id].is == FREE) {
            add(state[0], state[1]);
            continue;
        }
        cr_assert(*mark_of(id) == id + 1 && host->set_state(set, id)[1] == entries[id].state[1]);
        if (entries[id].is == SHOWN) {
            host->set_hide(set, id);
            entries[id].is = HIDDEN;
        } else {
            host->set_release(set, id);
            entries[id].is = FREE;
            released++;
        }
    }
    cr_expect(found[0] == 0 && found[1] > 100 && released > 300, "%zu, %zu", found[1], released);
}

Test(state_sets, a_hidden_state_keeps_its_id_and_its_place_until_it_is_released)
{
    const size_t first = add(3.1, 1), twin = add(3.1, 1);
    const double *kept = host->set_state(set, first);
    host->set_hide(set, first);
    cr_expect_eq(host->set_nearest(set, (const double[]){-3.1, 1}, 0.1), twin);
    for (size_t id = 2; id < 500; id++)
        cr_assert_eq(add(0, 0.01 * (double)id), id);
    cr_expect(host->set_state(set, first) == kept && kept[0] == 3.1 && *mark_of(first) == 1);

    host->set_release(set, first);
    entries[first].is = FREE;
    cr_expect_eq(add(-1, -1), first);
    cr_expect_eq(host->set_nearest(set, (const double[]){-1, -1}, 0), first);
    cr_expect_eq(host->set_nearest(set, (const double[]){3.1, 1}, 0), twin);
}

Test(state_sets, a_list_takes_in_its_radius_and_lasts_while_its_states_are_released)
{
    for (int i = 0; i < 5; i++)
        add(0, i);
    const uint32_t *ids;
    size_t count;
    assert_ok(host->set_within(set, (const double[]){0, 2}, 1, &ids, &count, &error), error);
    cr_assert_eq(count, 3);
    for (size_t i = 0; i < count; i++) {
        cr_assert_eq(ids[i], i + 1);
        host->set_hide(set, ids[i]);
        host->set_release(set, ids[i]);
        cr_expect_eq(host->set_nearest(set, (const double[]){0, 0.5}, INFINITY), 0);
    }
    assert_ok(host->set_within(set, (const double[]){0, 2}, 1.9, &ids, &count, &error), error);
    cr_expect_eq(count, 0);
}
