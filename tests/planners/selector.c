#include "planners/lattice/selector.h"

#include "support/extremes.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

#define COURSE(...)                                                                                \
    (&(kb_course){(kb_waypoint[]){__VA_ARGS__},                                                    \
                  sizeof((kb_waypoint[]){__VA_ARGS__}) / sizeof(kb_waypoint)})
#define AT(x, y)                                                                                   \
    {                                                                                              \
        .at = {(x), (y), 0 }                                                                       \
    }

Test(distance, is_the_mean_gap_from_the_first_to_the_second)
{
    const kb_course *line = COURSE(AT(0, 0), AT(1, 0), AT(2, 0), AT(3, 0));
    cr_assert_eq(kb_course_distance(line, line), 0);
    cr_assert_eq(kb_course_distance(line, COURSE(AT(0, 2), AT(1, 2), AT(2, 2), AT(3, 2))), 2);
    /* (0 + 4 + 5) / 3: the last point is at (3, 4) from the line's end. */
    cr_assert_eq(kb_course_distance(COURSE(AT(0, 0), AT(2, 4), AT(6, 4)), line), 3);
}

Test(distance, is_directed_so_that_a_trimmed_plan_is_at_none_from_its_whole)
{
    const kb_course *whole = COURSE(AT(0, 0), AT(1, 0), AT(2, 0), AT(3, 0));
    const kb_course *rest = COURSE(AT(2, 0), AT(3, 0));
    cr_assert_eq(kb_course_distance(rest, whole), 0);
    cr_assert_eq(kb_course_distance(whole, rest), (2.0 + 1) / 4);
}

Test(distance, counts_a_turn_on_the_spot_once)
{
    cr_assert_eq(
        kb_course_distance(COURSE(AT(0, 3), AT(0, 3), AT(0, 3), AT(0, 1)), COURSE(AT(0, 0))), 2);
}

/* The last plan runs along y = 10 from x = 3 to 39, and the robot is at x = 9. So 30 m are left. */
typedef struct scene {
    const char *world;
    double robot_y, new_cost; /* NaN for no new plan */
    double stray_distance, clutter;
    bool over_no_lattice;
} scene;

typedef struct decision {
    kb_cycle cycle;
    double mhd, widest; /* of the course passed on; its greatest distance from y = 10 */
    bool is_fresh, is_valid;
} decision;

static decision decide(scene s)
{
    const kb_resolved_problem *resolved = test_problem(
        formatted("{robot: ugv, start: [9, %g, 0], goal: {state: {x: 39.45, y: 10}, radius: 0.5},"
                  " world: {min: [0, -10], max: [44, 30], %s}}",
                  s.robot_y, s.world));
    const kb_driving *driving = kb_driving_of(test_simulator(resolved));
    kb_selector selector = kb_selector_of(
        (double[]){0.95, s.stray_distance, s.clutter, 5, 1e5, 10, 10}, !s.over_no_lattice);
    const kb_course *fresh = isnan(s.new_cost) ? &(kb_course){0} : COURSE(AT(9, 0), AT(39, 0));
    decision d = {kb_cycle_blank()};
    kb_course last = {0};
    kb_plan plan = {0};
    kb_error error;
    assert_ok(kb_course_begin(&last, (kb_place){3, 10, 0}, &error), error);
    assert_ok(kb_course_add(&last, driving, (kb_arc){36, 0}, 12, &error), error);

    d.cycle.new_cost = s.new_cost;
    d.cycle.iterations = 0;
    assert_ok(kb_selector_review(&selector, driving, &last, &d.cycle, &error), error);
    if (kb_selector_would_repair(&selector))
        assert_ok(kb_selector_repair(&selector, driving, &d.cycle, &error), error);
    const kb_course *chosen = kb_selector_choose(&selector, fresh, &d.cycle);
    d.is_fresh = chosen == fresh;
    if (!d.is_fresh) {
        d.mhd = kb_course_distance(chosen, &last);
        for (size_t i = 0; i < chosen->count; i++)
            d.widest = greater(d.widest, fabs(chosen->points[i].at.y - 10));
        assert_ok(kb_course_to_plan(chosen, driving, &plan, &error), error);
        d.is_valid = verdict_on(resolved, &plan).valid;
    }
    kb_plan_free(&plan);
    kb_course_free(&last);
    kb_selector_free(&selector);
    return d;
}

static const char tree[] = "obstacles: [{type: cylinder, center: [24, 10], radius: 0.2}]";
static const char wall[] = "obstacles: [{type: box, center: [24, 10], size: [1, 8]}]";

Test(selector, keeps_a_free_plan_unless_the_new_one_costs_less_than_alpha_times_it)
{
    const decision kept = decide((scene){"", 10, 9.51});
    cr_assert(kept.cycle.choice == KB_CHOSE_KEPT && kept.is_valid && kept.mhd == 0);
    cr_assert_float_eq(kept.cycle.old_cost, 10, 1e-9);
    cr_assert(isnan(kept.cycle.repaired_cost) && kept.cycle.iterations == 0);
    const decision changed = decide((scene){"", 10, 9.49});
    cr_assert(changed.cycle.choice == KB_CHOSE_NEW && changed.is_fresh);
    cr_assert_eq(decide((scene){"", 10, NAN}).cycle.choice, KB_CHOSE_KEPT);
}

Test(selector, retimes_the_last_plan_on_the_new_map)
{
    const decision d = decide((scene){"terrain: {slope: [0.3, 0]}", 10, 18});
    cr_assert_float_eq(d.cycle.old_cost, 10.0 * 255 / 127, 1e-9);
    cr_assert_eq(d.cycle.choice, KB_CHOSE_NEW);
}

Test(selector, repairs_a_plan_that_collides_and_compares_the_new_one_with_the_repair)
{
    const decision d = decide((scene){tree, 10, 10});
    cr_assert(d.cycle.choice == KB_CHOSE_REPAIRED && d.is_valid);
    cr_assert(d.widest > 0.9 && d.widest < 2.01 && d.mhd > 0);
    cr_assert(d.cycle.repaired_cost > 10 && d.cycle.repaired_cost < 10.3);
    const double threshold = 0.95 * d.cycle.repaired_cost;
    cr_assert_eq(decide((scene){tree, 10, threshold + 1e-6}).cycle.choice, KB_CHOSE_REPAIRED);
    cr_assert_eq(decide((scene){tree, 10, threshold - 1e-6}).cycle.choice, KB_CHOSE_NEW);
}

Test(selector, takes_a_new_plan_at_any_cost_if_the_repair_fails_or_there_is_no_lattice)
{
    const decision d = decide((scene){wall, 10, 1000});
    cr_assert(d.cycle.choice == KB_CHOSE_FORCED && d.is_fresh && d.cycle.iterations > 0);
    const decision unrepaired = decide((scene){tree, 10, 1000, .over_no_lattice = true});
    cr_assert(unrepaired.cycle.choice == KB_CHOSE_FORCED && unrepaired.cycle.iterations == 0);
    cr_assert_eq(decide((scene){wall, 10, NAN}).cycle.choice, KB_CHOSE_NONE);
}

Test(selector, gives_up_a_plan_that_the_robot_has_strayed_from_only_if_asked_to)
{
    const decision far = decide((scene){"", 13, 11});
    cr_assert(far.cycle.choice == KB_CHOSE_KEPT && fabs(far.cycle.stray - 3) < 1e-9);
    cr_assert_eq(decide((scene){"", 13, 11, .stray_distance = 3.1}).cycle.choice, KB_CHOSE_KEPT);
    cr_assert_eq(decide((scene){"", 13, 11, .stray_distance = 2.9}).cycle.choice, KB_CHOSE_STRAYED);
}

Test(selector, alpha_rises_to_1_in_the_open_if_it_follows_clutter)
{
    const decision open = decide((scene){"", 10, 9.99, .clutter = 0.5});
    cr_assert(open.cycle.alpha == 1 && open.cycle.choice == KB_CHOSE_NEW);

    /* Inflated by five cells, this blocks all that is over 2 m to the left: of a disc of 5 m, a
     * segment of (acos(0.4) - 0.4 sqrt(0.84)) / pi. */
    const char *side = "obstacles: [{type: box, center: [9, 18], size: [18, 10]}]";
    const double share = (acos(0.4) - 0.4 * sqrt(0.84)) / KB_PI;
    cr_assert_float_eq(decide((scene){side, 10, 9.99, .clutter = 0.5}).cycle.alpha,
                       1 - 0.05 * share / 0.5, 5e-4);
    cr_assert_float_eq(decide((scene){side, 10, 9.99, .clutter = 0.2}).cycle.alpha, 0.95, 1e-12);
}
