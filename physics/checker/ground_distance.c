#include "physics/checker/ground_distance.h"

typedef struct vector {
    double x, y, z;
} vector;

static vector minus(vector a, vector b)
{
    return (vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static double dot(vector a, vector b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static vector cross(vector a, vector b)
{
    return (vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static double origin_to_segment(vector a, vector b)
{
    const vector along = minus(b, a);
    const double t = fmin(fmax(-dot(a, along) / dot(along, along), 0), 1);
    const vector nearest = {a.x + t * along.x, a.y + t * along.y, a.z + t * along.z};
    return sqrt(dot(nearest, nearest));
}

static double origin_to_triangle(const vector corners[3])
{
    const vector normal = cross(minus(corners[1], corners[0]), minus(corners[2], corners[0]));
    bool over_face = true;
    double min_distance = INFINITY;
    for (size_t i = 0; i < 3; i++) {
        const vector a = corners[i], b = corners[(i + 1) % 3];
        over_face = over_face && dot(cross(a, b), normal) >= 0;
        min_distance = fmin(min_distance, origin_to_segment(a, b));
    }
    return over_face ? fabs(dot(corners[0], normal)) / sqrt(dot(normal, normal)) : min_distance;
}

static double to_triangle(const kb_terrain *terrain, const size_t indices[3], const double *point,
                          double range)
{
    const float *heights = terrain->heights;
    if (point[2] - fmaxf(fmaxf(heights[indices[0]], heights[indices[1]]), heights[indices[2]]) >=
        range)
        return range;
    vector corners[3];
    for (size_t i = 0; i < 3; i++) {
        double vertex[3];
        kb_terrain_vertex(terrain, indices[i], vertex);
        corners[i] = (vector){vertex[0] - point[0], vertex[1] - point[1], vertex[2] - point[2]};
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
