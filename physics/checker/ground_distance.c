#include "physics/checker/ground_distance.h"

#include "models/bodies/frames.h"

static double origin_to_segment(kb_vector a, kb_vector b)
{
    const kb_vector along = kb_minus(b, a);
    const double t = fmin(fmax(-kb_dot(a, along) / kb_dot(along, along), 0), 1);
    return kb_norm(kb_plus(a, kb_times(t, along)));
}

static double origin_to_triangle(const kb_vector corners[3])
{
    const kb_vector normal =
        kb_cross(kb_minus(corners[1], corners[0]), kb_minus(corners[2], corners[0]));
    bool over_face = true;
    double min_distance = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        const kb_vector a = corners[i], b = corners[(i + 1) % 3];
        over_face = over_face && kb_dot(kb_cross(a, b), normal) >= 0;
        min_distance = fmin(min_distance, origin_to_segment(a, b));
    }
    return over_face ? fabs(kb_dot(corners[0], normal)) / kb_norm(normal) : min_distance;
}

static double to_triangle(const kb_terrain *terrain, const size_t indices[3], const double *point,
                          double range)
{
    const float *heights = terrain->heights;
    if (point[2] - fmaxf(fmaxf(heights[indices[0]], heights[indices[1]]), heights[indices[2]]) >=
        range)
        return range;
    kb_vector corners[3];
    for (size_t i = 0; i < 3; i++) {
        double vertex[3];
        kb_terrain_vertex(terrain, indices[i], vertex);
        corners[i] = kb_minus(kb_vector_of(vertex), kb_vector_of(point));
    }
    return fmin(origin_to_triangle(corners), range);
}

double kb_ground_distance(const kb_terrain *terrain, const double point[3], double range)
{
    if (point[2] - terrain->highest >= range)
        return range;
    if (point[2] <= kb_terrain_height(terrain, point[0], point[1]))
        return 0;

    const size_t west = kb_terrain_cell(terrain, 0, point[0] - range);
    const size_t east = kb_terrain_cell(terrain, 0, point[0] + range);
    const size_t north = kb_terrain_cell(terrain, 1, point[1] + range);
    for (size_t row = kb_terrain_cell(terrain, 1, point[1] - range); row <= north; row++) {
        for (size_t column = west; column <= east; column++) {
            for (size_t i = 0; i < 2 && !kb_terrain_is_hole(terrain, column, row); i++) {
                size_t indices[3];
                kb_terrain_triangle(terrain, column, row, i, indices);
                range = to_triangle(terrain, indices, point, range);
            }
        }
    }
    return range;
}
