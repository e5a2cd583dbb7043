/* What turns a URDF file's links into rigid bodies: their inertia, and the balls around them. */
#include "core/base/random.h"
#include "models/articulated/ball_cover.h"
#include "models/bodies/inertia.h"
#include "support/extremes.h"

#include <criterion/criterion.h>

static kb_vector random_vector(kb_random *random)
{
    double numbers[3];
    for (size_t i = 0; i < 3; i++)
        numbers[i] = kb_random_between(random, -1, 1);
    return kb_vector_of(numbers);
}

static kb_vector random_axis(kb_random *random)
{
    const kb_vector v = random_vector(random);
    return kb_times(1 / kb_norm(v), v);
}

static double squared(double x)
{
    return x * x;
}

/* Each part is two points on its own x axis, so the truth is a sum over points. */
Test(bodies, welded_parts_have_the_moments_of_their_points)
{
    enum { PARTS = 4 };
    kb_random random = kb_random_seeded(1, 0);
    for (int trial = 0; trial < 100; trial++) {
        kb_inertia whole = {0};
        kb_vector points[2 * PARTS], center = {0};
        for (size_t i = 0; i < PARTS; i++) {
            const double mass = (double)i + 1, tensor[3][3] = {{0}, {0, mass, 0}, {0, 0, mass}};
            const kb_vector middle = random_vector(&random);
            const kb_rotation axes = kb_turn(random_axis(&random), trial);
            kb_inertia_add(&whole, mass, middle, axes, tensor);
            points[2 * i] = kb_plus(middle, kb_rotate(axes, (kb_vector){1, 0, 0}));
            points[2 * i + 1] = kb_plus(middle, kb_rotate(axes, (kb_vector){-1, 0, 0}));
            center = kb_plus(center, kb_times(mass / 10, middle));
        }
        cr_assert(whole.mass == 10 && kb_norm(kb_minus(whole.center, center)) < 1e-14);

        kb_rotation principal;
        const kb_vector moments = kb_inertia_principal(&whole, &principal);
        const kb_vector axis = random_axis(&random), own = kb_rotate(kb_inverse(principal), axis);
        double truth = 0;
        for (size_t i = 0; i < PARTS; i++) {
            for (size_t k = 2 * i; k < 2 * i + 2; k++)
                truth += ((double)i + 1) / 2 *
                         squared(kb_norm(kb_cross(kb_minus(points[k], center), axis)));
        }
        cr_assert_float_eq(moments.x * squared(own.x) + moments.y * squared(own.y) +
                               moments.z * squared(own.z),
                           truth, 1e-11);
    }
}

/* A point of the shape, in its own frame; most are on its surface. */
static kb_vector point_of(const kb_urdf_shape *shape, kb_random *random)
{
    const kb_vector v = kb_times(2, random_vector(random));
    const kb_vector unit = {fmax(fmin(v.x, 1), -1), fmax(fmin(v.y, 1), -1), fmax(fmin(v.z, 1), -1)};
    if (shape->kind == KB_URDF_BOX)
        return (kb_vector){unit.x * shape->size.x / 2, unit.y * shape->size.y / 2,
                           unit.z * shape->size.z / 2};
    kb_vector out = random_axis(random);
    out.z = shape->kind == KB_URDF_CYLINDER ? 0 : out.z;
    return kb_plus((kb_vector){0, 0, unit.z * shape->length / 2},
                   kb_times(shape->radius / kb_norm(out), out));
}

Test(bodies, the_balls_enclose_every_shape)
{
    kb_random random = kb_random_seeded(1, 0);
    for (size_t trial = 0; trial < 120; trial++) {
        kb_urdf_shape shapes[4];
        for (size_t i = 0; i < 4; i++) {
            const kb_vector v = random_vector(&random);
            shapes[i] = (kb_urdf_shape){.kind = (kb_urdf_shape_kind)i,
                                        .origin = {v, kb_turn(random_axis(&random), 1)},
                                        .radius = squared(v.x) / 2,
                                        .length = i == KB_URDF_SPHERE ? 0 : 2 * fabs(v.y),
                                        .size = {squared(v.x), squared(v.y), squared(v.z)}};
        }
        kb_ball balls[KB_MAX_PARTS];
        const size_t most = 4 + trial / 2, count = kb_cover_with_balls(shapes, 4, most, balls);
        cr_assert(count >= 4 && count <= most);
        for (size_t k = 0; k < 400; k++) {
            const kb_urdf_shape *shape = &shapes[k % 4];
            const kb_vector point =
                kb_plus(shape->origin.position,
                        kb_rotate(shape->origin.attitude, point_of(shape, &random)));
            double least = INFINITY;
            for (const kb_ball *ball = balls; ball < balls + count; ball++) {
                if (ball->owner == k % 4)
                    least = lesser(least, kb_norm(kb_minus(point, ball->center)) - ball->radius);
            }
            if (least > 1e-12)
                cr_assert_fail("trial %zu, shape %zu: %g outside", trial, k % 4, least);
        }
    }
}

Test(bodies, a_thin_pole_gets_a_row_of_small_balls)
{
    const kb_urdf_shape pole = {
        .kind = KB_URDF_CYLINDER, .origin.attitude.w = 1, .radius = 0.02, .length = 1};
    kb_ball balls[KB_MAX_PARTS];
    cr_assert_eq(kb_cover_with_balls(&pole, 1, 25, balls), 25);
    cr_assert_float_eq(balls[0].radius, 0.02 * sqrt(2), 1e-12);
}
