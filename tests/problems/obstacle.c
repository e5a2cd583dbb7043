#include "core/geometry/obstacle.h"

#include "core/base/array.h"
#include "problems/keys/obstacle.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

static kb_obstacle from_text(const char *text, size_t dimensions)
{
    kb_document document = {0};
    const kb_yaml *map = NULL;
    kb_obstacle obstacle;
    kb_error error;
    cr_assert_eq(kb_document_parse(&document, "text", text, strlen(text), &map, &error), KB_OK);
    cr_assert_eq(kb_read_obstacle(NULL, map, dimensions, &obstacle, &error), KB_OK, "%s",
                 error.message);
    kb_document_free(&document);
    return obstacle;
}

/* Every member is set, so that one which the kind should pass over shows. */
Test(obstacle, keys_in_memory_give_what_a_file_does)
{
    static const struct {
        kb_obstacle_kind kind;
        size_t dimensions;
        double third; /* side, and height */
        const char *text;
    } cases[] = {
        {KB_BOX, 3, 6, "{type: box, center: [1, 2, 3], size: [4, 5, 6], yaw: 7}"},
        {KB_BOX, 3, 0, "{type: box, center: [1, 2], size: [4, 5], yaw: 7}"},
        {KB_BOX, 2, 6, "{type: box, center: [1, 2], size: [4, 5], yaw: 7}"},
        {KB_SPHERE, 3, 6, "{type: sphere, center: [1, 2, 3], radius: 8}"},
        {KB_SPHERE, 2, 6, "{type: sphere, center: [1, 2], radius: 8}"},
        {KB_CYLINDER, 3, 6, "{type: cylinder, center: [1, 2, 3], radius: 8, height: 6}"},
        {KB_CYLINDER, 3, 0, "{type: cylinder, center: [1, 2], radius: 8}"},
        {KB_CYLINDER, 2, 6, "{type: cylinder, center: [1, 2], radius: 8}"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_obstacle_keys keys = {cases[i].kind, {1, 2, 3}, {4, 5, cases[i].third}, 7, 8,
                                       cases[i].third};
        kb_obstacle made, read = from_text(cases[i].text, cases[i].dimensions);
        kb_error error;
        cr_assert_eq(kb_obstacle_make(&keys, cases[i].dimensions, &made, &error), KB_OK);
        kb_obstacle_raise(&made, -1, 9);
        kb_obstacle_raise(&read, -1, 9);
        cr_assert(made.kind == read.kind && made.radius == read.radius && made.yaw == read.yaw,
                  "%s", cases[i].text);
        for (size_t axis = 0; axis < 3; axis++)
            cr_assert(made.center[axis] == read.center[axis] && made.size[axis] == read.size[axis],
                      "%s", cases[i].text);
    }
}

Test(obstacle, a_bad_number_in_memory_is_refused_by_its_key)
{
    static const struct {
        kb_obstacle_keys keys;
        const char *key;
    } cases[] = {
        {{KB_BOX, .size = {1, 0, 1}}, "size:"},
        {{KB_BOX, .size = {1, 1, NAN}}, "size:"},
        {{KB_BOX, .size = {1, 1, 1}, .yaw = INFINITY}, "yaw:"},
        {{KB_SPHERE, .center = {0, 0, 2e9}, .radius = 1}, "center:"},
        {{KB_SPHERE, .radius = NAN}, "radius:"},
        {{KB_CYLINDER, .radius = 0}, "radius:"},
        {{KB_CYLINDER, .radius = 1, .height = -1}, "height:"},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        kb_obstacle made;
        kb_error error;
        cr_assert_eq(kb_obstacle_make(&cases[i].keys, 3, &made, &error), KB_BAD_INPUT);
        assert_contains(error.message, cases[i].key);
    }
}

typedef struct measures {
    double min[3], max[3];
    double volume; /* by the divergence theorem, over z = 0; upright faces add nothing */
} measures;

static void measure_face(void *context, const kb_face *face)
{
    measures *m = context;
    for (size_t i = 0; i < face->corner_count; i++) {
        for (size_t axis = 0; axis < 3; axis++) {
            m->min[axis] = fmin(m->min[axis], face->corners[i][axis]);
            m->max[axis] = fmax(m->max[axis], face->corners[i][axis]);
        }
    }
    for (size_t i = 2; i < face->corner_count; i++) {
        const double *a = face->corners[0], *b = face->corners[i - 1], *c = face->corners[i];
        const double shadow =
            fabs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
        m->volume +=
            copysign(shadow, face->normals[0][2] + face->normals[2][2]) * (a[2] + b[2] + c[2]) / 3;
    }
}

/* Each stands on z = 0. */
Test(obstacle, faces_enclose_the_volume_and_fill_the_bounding_box)
{
    static const struct {
        const char *text;
        double volume;
    } cases[] = {
        {"{type: box, center: [1, 2, 3], size: [4, 5, 6], yaw: 2}", 4 * 5 * 6},
        {"{type: sphere, center: [1, 2, 3], radius: 3}", 4 * M_PI * 27 / 3},
        {"{type: cylinder, center: [1, 2, 3], radius: 2, height: 6}", M_PI * 4 * 6},
    };
    for (size_t i = 0; i < KB_COUNT(cases); i++) {
        const kb_obstacle obstacle = from_text(cases[i].text, 3);
        measures m = {{99, 99, 99}, {-99, -99, -99}, 0};
        kb_obstacle_faces(&obstacle, 3, (double[]){-9, -9, -9}, (double[]){9, 9, 9}, measure_face,
                          &m);
        cr_assert_float_eq(m.volume / cases[i].volume, 1, 0.01, "%s", cases[i].text);
        double half[3];
        kb_obstacle_bounds(&obstacle, (double[3]){0}, half);
        for (size_t axis = 0; axis < 3; axis++) {
            cr_assert_float_eq(m.min[axis], obstacle.center[axis] - half[axis], 1e-12);
            cr_assert_float_eq(m.max[axis], obstacle.center[axis] + half[axis], 1e-12);
            cr_assert(axis == 2 || half[axis] <= kb_obstacle_reach(&obstacle));
        }
    }
}
