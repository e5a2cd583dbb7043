/* The checker's distances to obstacles at any attitude, against Bullet's. */
#include "support/shapes.h"
#include "core/geometry/facets/facets.h"
#include "physics/checker/separation.h"
#include "support/planning.h"
#include "support/sandbox.h"

#include <criterion/criterion.h>

TestSuite(shapes_on_bullet, .init = sandbox_enter, .fini = sandbox_leave);

#ifndef KB_TEST_BULLET

Test(shapes_on_bullet, agree)
{
    cr_skip_test("built without Bullet");
}

#else

#include <SharedMemory/PhysicsClientC_API.h>

static const double radius = 0.1;

static int create_shape(b3PhysicsClientHandle client, const kb_obstacle *o)
{
    b3SharedMemoryCommandHandle command = b3CreateCollisionShapeCommandInit(client);
    const kb_mesh *mesh = o->facets ? &o->facets->mesh : NULL;
    if (mesh)
        b3CreateCollisionShapeAddConcaveMesh(
            client, command, (double[]){1, 1, 1}, mesh->vertices[0], (int)mesh->vertex_count,
            (const int *)mesh->triangles, 3 * (int)mesh->triangle_count);
    else if (o->kind == KB_BOX)
        b3CreateCollisionShapeAddBox(command,
                                     (double[]){o->size[0] / 2, o->size[1] / 2, o->size[2] / 2});
    else if (o->kind == KB_CYLINDER)
        b3CreateCollisionShapeAddCylinder(command, o->radius, o->size[2]);
    else if (o->kind == KB_CAPSULE)
        b3CreateCollisionShapeAddCapsule(command, o->radius, o->size[2]);
    else
        b3CreateCollisionShapeAddSphere(command, o->radius);
    return b3GetStatusCollisionShapeUniqueId(b3SubmitClientCommandAndWaitStatus(client, command));
}

static double bullet_distance(b3PhysicsClientHandle client, int ball, const double *at, int shape,
                              const kb_obstacle *o)
{
    const kb_rotation q = kb_obstacle_is_tilted(o) ? kb_rotation_of(o->attitude)
                                                   : kb_turn((kb_vector){0, 0, 1}, o->yaw);
    b3SharedMemoryCommandHandle command = b3InitClosestDistanceQuery(client);
    b3SetClosestDistanceFilterCollisionShapeA(command, ball);
    b3SetClosestDistanceFilterCollisionShapePositionA(command, at);
    b3SetClosestDistanceFilterCollisionShapeB(command, shape);
    b3SetClosestDistanceFilterCollisionShapePositionB(command, o->center);
    b3SetClosestDistanceFilterCollisionShapeOrientationB(command, (double[]){q.x, q.y, q.z, q.w});
    b3SetClosestDistanceThreshold(command, 1);
    b3SubmitClientCommandAndWaitStatus(client, command);
    struct b3ContactInformation found;
    b3GetClosestPointInformation(client, &found);
    double least = INFINITY;
    for (int i = 0; i < found.m_numContactPoints; i++)
        least = fmin(least, found.m_contactPointData[i].m_contactDistance);
    return least;
}

/* Bullet rounds edges by a margin of a millimetre, and iterates to its distances. */
Test(shapes_on_bullet, agree)
{
    static kb_shape shape = {.part_count = 1};
    shape.parts[0].radius = radius;
    b3PhysicsClientHandle client = b3ConnectPhysicsDirect();
    const int ball = create_shape(client, &(kb_obstacle){KB_SPHERE, .radius = radius});
    kb_random random = kb_random_seeded(1, 0);
    for (size_t kind = 0; kind < 3 * (size_t)SHAPE_KINDS; kind++) {
        const kb_world *world =
            test_problem(
                formatted("{robot: quadrotor, start: {x: 9}, goal: {state: {x: -9}, radius: 1}, "
                          "world: {obstacles: [%s]}}",
                          random_obstacle(&random, kind, 3, (double[]){0.1, 0.2, -0.1}, 1.5)))
                ->problem.world;
        const int other = create_shape(client, world->obstacles);
        int compared = 0;
        for (int i = 0; i < 60; i++) {
            double at[3];
            for (size_t k = 0; k < 3; k++)
                at[k] = kb_random_between(&random, -1, 1);
            const double ours =
                kb_separation_of(world, &shape, &(kb_pose){at[0], at[1], at[2], .cos = 1}).distance;
            if (ours < 0 || ours > 0.9)
                continue;
            const double theirs = bullet_distance(client, ball, at, other, world->obstacles);
            cr_assert_float_eq(ours, theirs, 0.004, "kind %zu: %g against %g", kind, ours, theirs);
            compared++;
        }
        cr_expect_gt(compared, 15);
    }
    b3DisconnectSharedMemory(client);
}

#endif
