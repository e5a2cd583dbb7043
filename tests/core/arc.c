#include "core/geometry/arc.h"

#include "core/base/random.h"

#include <criterion/criterion.h>

/* By the midpoint rule, with the C library's sines. */
static kb_place integrated(kb_place at, kb_arc arc)
{
    enum { STEPS = 2000 };
    for (int i = 0; i < STEPS; i++) {
        at.x += arc.length / STEPS * cos(at.theta + arc.turn / STEPS / 2);
        at.y += arc.length / STEPS * sin(at.theta + arc.turn / STEPS / 2);
        at.theta += arc.turn / STEPS;
    }
    return at;
}

Test(arc, a_quarter_circle_ends_a_radius_ahead_and_a_radius_aside)
{
    const kb_place end =
        kb_arc_end((kb_place){1, 2, KB_PI / 2}, (kb_arc){3 * KB_PI / 2, -KB_PI / 2});
    cr_assert(fabs(end.x - 4) < 1e-14 && fabs(end.y - 5) < 1e-14 && fabs(end.theta) < 1e-14);
}

Test(arc, a_shot_lands_on_its_target_under_integration)
{
    kb_random random = kb_random_seeded(1, 0);
    for (int i = 0; i < 300; i++) {
        const kb_place from = {3, -2, kb_random_between(&random, -3, 3)};
        const double direction = from.theta + kb_random_between(&random, -0.5, 0.5);
        const double distance = kb_random_between(&random, 0.1, 8);
        const kb_place to = {from.x + distance * cos(direction), from.y + distance * sin(direction),
                             kb_wrap(direction + kb_random_between(&random, -0.5, 0.5))};
        kb_arc arcs[2];
        cr_assert(kb_arcs_between(from, to, arcs));
        const kb_place end = integrated(integrated(from, arcs[0]), arcs[1]);
        cr_assert_lt(kb_place_distance(end, to), 1e-6);
        cr_assert_lt(fabs(kb_wrap(end.theta - to.theta)), 1e-9);
    }
    kb_arc arcs[2];
    cr_assert_not(kb_arcs_between((kb_place){0, 0, 0}, (kb_place){-1, 0, 0}, arcs));
    cr_assert_not(kb_arcs_between((kb_place){0, 0, 0}, (kb_place){0, 0, 1}, arcs));
}

Test(arc, a_walk_visits_the_middle_of_each_piece)
{
    const kb_place from = {1, 1, 2};
    const kb_arc arc = {2.1, -1.7};
    int pieces = 0;
    for (kb_arc_walk w = kb_arc_walk_of(from, arc, 0.2); kb_arc_walk_on(&w); pieces++) {
        const double metres = pieces < 10 ? 0.2 * pieces + 0.1 : 2.05;
        const kb_place middle = integrated(from, kb_arc_share(arc, metres / arc.length));
        cr_assert_lt(kb_place_distance(middle, (kb_place){w.x, w.y}), 1e-6);
    }
    cr_assert_eq(pieces, 11);
}
