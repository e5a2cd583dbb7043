/* A mesh's mass against closed forms, and its cover against brute force. */
#include "support/meshes.h"

#include "models/articulated/shape_inertia.h"
#include "support/planning.h"

#include <criterion/criterion.h>

static kb_error error;

Test(meshes, weigh_as_their_closed_forms_do_whichever_way_they_are_wound)
{
    kb_mesh_shape torus = {torus_mesh(2, 0.5, 200, 100)};
    for (int pass = 0; pass < 2; pass++) {
        const kb_inertia got =
            kb_shape_inertia(&(kb_urdf_shape){.kind = KB_URDF_MESH, .mesh = &torus});
        const double volume = 2 * M_PI * M_PI * 2 * 0.25;
        cr_expect_float_eq(got.mass / volume, 1, 2e-3);
        cr_expect_float_eq(got.center.x, 7 * pass, 1e-9);
        cr_expect_float_eq(got.tensor[2][2] / (volume * (4 + 0.75 * 0.25)), 1, 2e-3);
        cr_expect_float_eq(got.tensor[0][0] / (volume * (2 + 0.625 * 0.25)), 1, 2e-3);
        for (size_t i = 0; i < torus.mesh.vertex_count; i++)
            torus.mesh.vertices[i][0] = 7 - torus.mesh.vertices[i][0];
    }
    kb_mesh_shape_free(&torus);
}

Test(meshes, one_that_bounds_no_solid_weighs_as_its_box)
{
    kb_mesh_shape walls = {box_mesh(1, 2, 3)};
    walls.mesh.triangle_count = 10;
    cr_expect_not(kb_mesh_weigh(&walls.mesh, &(kb_mesh_mass){0}));
    cr_expect_eq(kb_shape_inertia(&(kb_urdf_shape){.kind = KB_URDF_MESH, .mesh = &walls}).mass, 6);
    kb_mesh_shape_free(&walls);
}

/* As the planners ask: in some leaf, and in every node above that. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static bool holds(const kb_cover_node *node, kb_vector point)
{
    return distance_to_capsules(&node->capsule, 1, point) <= 0 &&
           (node->size == 1 || holds(node + 1, point) || holds(node + 1 + node[1].size, point));
}

/* Points of the triangles, and the same drawn in towards `core`, which is inside. */
static const kb_cover *expect_enclosed(kb_mesh_shape *shape, double tolerance, bool of_balls,
                                       kb_vector (*core)(kb_vector))
{
    const kb_cover *cover;
    assert_ok(kb_cover_mesh(shape, tolerance, of_balls, &cover, &error), error);
    kb_random random = kb_random_seeded(4, 0);
    for (size_t i = 0; i < 30000; i++) {
        const uint32_t *corners = shape->mesh.triangles[i % shape->mesh.triangle_count];
        kb_vector point = kb_vector_of(shape->mesh.vertices[corners[i % 3]]);
        for (size_t step = 0; step < i % 7 % 4; step++) {
            const kb_vector to =
                step == 2 ? core(point)
                          : kb_vector_of(shape->mesh.vertices[corners[(i + step + 1) % 3]]);
            point = kb_plus(point, kb_times(kb_random_unit(&random), kb_minus(to, point)));
        }
        if (!holds(cover->nodes, point))
            cr_assert_fail("(%g, %g, %g) is left out", point.x, point.y, point.z);
    }
    return cover;
}

static void expect_stand_out(const kb_mesh *mesh, const kb_cover *cover, double tolerance)
{
    kb_capsule leaves[KB_COVER_MAX_LEAVES];
    const double found = stand_out(mesh, leaves, leaves_of(cover, leaves), 1000);
    cr_expect(found > 0.5 * tolerance && found <= tolerance, "%g of %g", found, tolerance);
}

static kb_vector origin(kb_vector point)
{
    return kb_times(0, point);
}

static kb_vector ring(kb_vector point)
{
    return kb_times(0.1 / hypot(point.x, point.y), (kb_vector){point.x, point.y, 0});
}

Test(meshes, a_cover_encloses_a_ring_and_leaves_its_hole_free)
{
    kb_mesh_shape torus = {torus_mesh(0.1, 0.04, 30, 12)};
    size_t counts[3];
    for (size_t i = 0; i < 3; i++) {
        const double tolerance = i == 0 ? 0.02 : 0.008;
        const kb_cover *cover = expect_enclosed(&torus, tolerance, i == 2, ring);
        expect_stand_out(&torus.mesh, cover, tolerance);
        cr_expect_not(holds(cover->nodes, (kb_vector){0}));
        counts[i] = cover->leaf_count;
    }
    cr_expect(counts[0] < counts[1] && counts[1] < counts[2]);
    kb_mesh_shape_free(&torus);
}

Test(meshes, a_cover_encloses_the_inside_of_a_box_with_or_without_its_lids)
{
    for (size_t triangles = 12; triangles >= 8; triangles -= 2) {
        kb_mesh_shape box = {box_mesh(0.1, 0.15, 0.2)};
        box.mesh.triangle_count = triangles;
        const kb_cover *cover = expect_enclosed(&box, 0.015, false, origin);
        if (triangles == 12)
            expect_stand_out(&box.mesh, cover, 0.015);
        kb_mesh_shape_free(&box);
    }
}

Test(meshes, a_cover_encloses_a_sheet_a_wire_and_a_point)
{
    static const double sizes[][3] = {{0.1, 0.1, 0}, {0.3, 0, 0}, {0, 0, 0}};
    for (size_t i = 0; i < 3; i++) {
        kb_mesh_shape flat = {box_mesh(sizes[i][0], sizes[i][1], sizes[i][2])};
        const kb_cover *cover = expect_enclosed(&flat, 0.01, false, origin);
        if (i < 2)
            expect_stand_out(&flat.mesh, cover, 0.01);
        kb_mesh_shape_free(&flat);
    }
}

Test(meshes, a_cover_that_would_need_too_many_leaves_says_how_far_it_stands_out)
{
    kb_mesh_shape sheet = {box_mesh(1, 1, 0)};
    const kb_cover *cover = expect_enclosed(&sheet, 0.02, true, origin);
    cr_expect_gt(cover->tolerance, 0.02);
    expect_stand_out(&sheet.mesh, cover, cover->tolerance);
    kb_mesh_shape_free(&sheet);
}

/* Stored runs depend on every bit of it. */
Test(meshes, a_cover_is_the_same_in_every_release)
{
    kb_mesh_shape box = {box_mesh(0.1, 0.15, 0.2)};
    const kb_cover *cover;
    assert_ok(kb_cover_mesh(&box, 0.015, false, &cover, &error), error);
    cr_expect_eq(kb_hash_bytes(0, cover->nodes, cover->nodes->size * sizeof *cover->nodes),
                 0xda4f58201ad43d13U);
    kb_mesh_shape_free(&box);
}
