#include "support/shapes.h"

#include "support/meshes.h"
#include "support/sandbox.h"

static void write_meshes(void)
{
    if (file_exists("ring.obj"))
        return;
    kb_mesh ring = torus_mesh(0.35, 0.15, 24, 12), tub = box_mesh(1, 0.8, 0.6);
    tub.triangle_count -= 2;
    write_obj("ring.obj", &ring);
    write_obj("tub.obj", &tub);
    kb_mesh_free(&ring);
    kb_mesh_free(&tub);
}

const char *random_obstacle(kb_random *random, size_t kind, size_t dimensions,
                            const double center[3], double size)
{
    double d[6];
    for (size_t i = 0; i < 6; i++)
        d[i] = i < 3 ? size * kb_random_between(random, 0.3, 1) : kb_random_between(random, -3, 3);
    const bool flat = dimensions == 2;
    const char *at = formatted("center: [%g, %g%s]", center[0], center[1],
                               flat ? "" : formatted(", %g", center[2]));
    const char *tilt = formatted("rpy: [%g, %g, %g]", d[3], d[4], d[5]),
               *yaw = formatted("yaw: %g", d[5]);
    const char *height = flat ? "" : formatted(", height: %g", d[2]), *points = "";
    switch (kind % SHAPE_KINDS) {
    case 0:
        return formatted("{type: box, %s, size: [%g, %g%s], %s}", at, d[0], d[1],
                         flat ? "" : formatted(", %g", d[2]), flat ? yaw : tilt);
    case 1:
        return formatted("{type: cylinder, %s, radius: %g%s%s%s}", at, d[0] / 2, height,
                         flat ? "" : ", ", flat ? "" : tilt);
    case 2:
        return formatted("{type: capsule, %s, radius: %g, length: %g, %s}", at, d[0] / 4, d[1],
                         flat ? yaw : tilt);
    case 3:
        for (int i = 0; i < 11; i++) {
            const double radius = size * kb_random_between(random, 0.15, 0.7),
                         angle = copysign(0.57 * i, d[3]);
            points = formatted("%s[%g, %g], ", points, radius * cos(angle), radius * sin(angle));
        }
        return formatted("{type: polygon, %s, points: [%s], %s%s}", at, points, yaw, height);
    default:
        write_meshes();
        return formatted("{type: mesh, file: %s.obj, %s, scale: [%g, %g, %g], %s}",
                         kind % SHAPE_KINDS == 4 ? "ring" : "tub", at, size, 0.5 * size + d[1],
                         size, tilt);
    }
}
