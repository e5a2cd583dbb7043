#include "figures/scenes/shading.h"

#include "core/base/trig.h"
#include "core/geometry/moving_obstacle.h"

#include <string.h>

/* A finer mesh than this has triangles smaller than a pixel. */
enum { MAX_CELLS = 600, MIN_CELLS = 200, CONTOURS = 16 };
enum { CAPSULE_SIDES = 20, CAP_RINGS = 6, RINGS = 2 * CAP_RINGS };

static const double low_colour[3] = {0.76, 0.76, 0.62}, high_colour[3] = {1, 0.95, 0.87};
static const double side_colour[3] = {0.86, 0.8, 0.72}, obstacle_colour[3] = {0.55, 0.55, 0.55};
static const double start_colour[3] = {0.2, 0.5, 0.9}, goal_colour[3] = {0.1, 0.72, 0.45};
static const double way_colour[3] = {0.98, 0.95, 0.88}, fixed_colour[3] = {0.36, 0.38, 0.45};

double kb_round_step(double min_step)
{
    const double decade = pow(10, floor(log10(min_step))), digit = min_step / decade;
    return decade * (digit > 5 ? 10 : digit > 2 ? 5 : digit > 1 ? 2 : 1);
}

static double extent(const kb_world *world, size_t axis)
{
    return world->max[axis] - world->min[axis];
}

static size_t mesh_cells(const kb_world *world, size_t axis)
{
    const double cells = ceil(extent(world, axis) / world->terrain->spacing[axis] - 1e-6);
    return (size_t)fmin(fmax(cells, 1) * ceil(MIN_CELLS / fmax(cells, 1)), MAX_CELLS);
}

static void mesh_point(const kb_world *world, size_t column, size_t row, double position[3])
{
    position[0] = world->min[0] + extent(world, 0) * (double)column / (double)mesh_cells(world, 0);
    position[1] = world->min[1] + extent(world, 1) * (double)row / (double)mesh_cells(world, 1);
    position[2] = kb_terrain_height(world->terrain, position[0], position[1]);
}

kb_shading kb_shading_make(const kb_world *world, kb_range action)
{
    kb_shading s = {.world = world, .ground = kb_range_empty()};
    for (size_t row = 0; row <= mesh_cells(world, 1); row++) {
        for (size_t column = 0; column <= mesh_cells(world, 0); column++) {
            double position[3];
            mesh_point(world, column, row, position);
            kb_range_include(&s.ground, position[2]);
        }
    }
    if (s.ground.min > s.ground.max)
        s.ground = (kb_range){world->terrain->lowest, world->terrain->highest};

    const double width = fmax(extent(world, 0), extent(world, 1)),
                 relief = s.ground.max - s.ground.min;
    const double top = fmax(s.ground.max, action.max), steepness = (top - s.ground.min) / width;
    s.exaggeration = steepness > 0.08 || relief == 0 ? 1 : steepness > 0.03 ? 2 : 5;
    s.contour = relief > 0 ? kb_round_step(relief / CONTOURS) : 0;
    const double margin = 0.025 * width / s.exaggeration;
    s.shown = (kb_range){s.ground.min - margin, top + margin};
    return s;
}

/* Colours a vertex of a surface that faces along `normal`, which has any length. */
static void light(const kb_shading *s, const double *colour, const double *normal,
                  kb_mesh_vertex *vertex)
{
    const double x = normal[0], y = normal[1], z = normal[2] / s->exaggeration;
    const double facing = (-0.67 * x + 0.3 * y + 0.68 * z) / sqrt(x * x + y * y + z * z);
    for (size_t i = 0; i < 3; i++)
        vertex->colour[i] = colour[i] * (0.58 + 0.5 * fmax(facing, 0));
}

/* Across a whole cell each way, so that the triangles do not show as facets. */
static double slope_at(const kb_world *world, size_t axis, const double *position)
{
    const kb_terrain *terrain = world->terrain;
    const double reach = fmax(terrain->spacing[axis], extent(world, axis) / MAX_CELLS);
    double ends[2][2] = {{position[0], position[1]}, {position[0], position[1]}};
    ends[0][axis] = fmax(position[axis] - reach, terrain->origin[axis]);
    ends[1][axis] = fmin(position[axis] + reach, kb_terrain_end(terrain, axis));
    const double rise = kb_terrain_height(terrain, ends[1][0], ends[1][1]) -
                        kb_terrain_height(terrain, ends[0][0], ends[0][1]);
    return isnan(rise) ? 0 : rise / (ends[1][axis] - ends[0][axis]);
}

static kb_mesh_vertex ground_vertex(const kb_shading *s, size_t column, size_t row)
{
    kb_mesh_vertex vertex;
    mesh_point(s->world, column, row, vertex.position);
    const double relief = s->ground.max - s->ground.min;
    const double share = relief > 0 ? (vertex.position[2] - s->ground.min) / relief : 0.5;
    double colour[3];
    for (size_t i = 0; i < 3; i++)
        colour[i] = low_colour[i] + share * (high_colour[i] - low_colour[i]);
    const double normal[3] = {-slope_at(s->world, 0, vertex.position),
                              -slope_at(s->world, 1, vertex.position), 1};
    light(s, colour, normal, &vertex);
    return vertex;
}

/* Corners in order around it. One that is NaN leaves its triangles out. */
static void draw_quad(kb_canvas *canvas, const kb_mesh_vertex corners[4], double contour)
{
    kb_canvas_triangle(canvas, &corners[0], &corners[1], &corners[2], contour);
    kb_canvas_triangle(canvas, &corners[0], &corners[2], &corners[3], contour);
}

/* An upright face from the line between two points down to `bottom`, seen from that line's right.
 */
static void draw_wall(const kb_shading *s, kb_canvas *canvas, const double *from, const double *to,
                      double bottom, const double *colour)
{
    kb_mesh_vertex corners[4] = {{.position = {from[0], from[1], from[2]}},
                                 {.position = {to[0], to[1], to[2]}},
                                 {.position = {to[0], to[1], bottom}},
                                 {.position = {from[0], from[1], bottom}}};
    for (size_t i = 0; i < 4; i++)
        light(s, colour, (const double[]){to[1] - from[1], from[0] - to[0], 0}, &corners[i]);
    draw_quad(canvas, corners, 0);
}

void kb_shade_ground(const kb_shading *shading, kb_canvas *canvas)
{
    const size_t columns = mesh_cells(shading->world, 0), rows = mesh_cells(shading->world, 1);
    kb_mesh_vertex south[MAX_CELLS + 1];
    for (size_t column = 0; column <= columns; column++)
        south[column] = ground_vertex(shading, column, 0);

    for (size_t row = 0; row < rows; row++) {
        kb_mesh_vertex corners[4] = {[2] = ground_vertex(shading, 0, row + 1)};
        for (size_t column = 0; column < columns; column++) {
            corners[0] = south[column];
            corners[1] = south[column + 1];
            corners[3] = south[column] = corners[2];
            corners[2] = ground_vertex(shading, column + 1, row + 1);
            draw_quad(canvas, corners, shading->contour);

            const bool outer[4] = {row == 0, column + 1 == columns, row + 1 == rows, column == 0};
            for (size_t i = 0; i < 4; i++) {
                if (outer[i])
                    draw_wall(shading, canvas, corners[i].position, corners[(i + 1) % 4].position,
                              shading->shown.min, side_colour);
            }
        }
        south[columns] = corners[2];
    }
}

typedef struct face_painter {
    const kb_shading *shading;
    kb_canvas *canvas;
    const double *colour;
} face_painter;

static void draw_face(void *context, const kb_face *face)
{
    const face_painter *painter = context;
    kb_mesh_vertex corners[4];
    for (size_t i = 0; i < face->corner_count; i++) {
        memcpy(corners[i].position, face->corners[i], sizeof face->corners[i]);
        light(painter->shading, painter->colour, face->normals[i], &corners[i]);
    }
    for (size_t i = 2; i < face->corner_count; i++)
        kb_canvas_triangle(painter->canvas, &corners[0], &corners[i - 1], &corners[i], 0);
}

void kb_shade_obstacles(const kb_shading *shading, kb_canvas *canvas)
{
    const kb_world *world = shading->world;
    const double min[3] = {world->min[0], world->min[1], shading->shown.min};
    const double max[3] = {world->max[0], world->max[1], shading->shown.max};
    for (size_t i = 0; i < world->obstacle_count; i++)
        kb_obstacle_faces(&world->obstacles[i], world->dimensions, min, max, draw_face,
                          &(face_painter){shading, canvas, obstacle_colour});
    for (size_t i = 0; i < world->moving_count; i++) {
        static const double moving_colour[3] = {0.71, 0.54, 0.77};
        const kb_obstacle at_first = kb_obstacle_at(&world->moving[i], 0);
        kb_obstacle_faces(&at_first, world->dimensions, min, max, draw_face,
                          &(face_painter){shading, canvas, moving_colour});
    }
}

/* Strong at both ends and pale on the way, so that start and goal stand out. */
static void colour_of(double progress, double *colour)
{
    const double *end = progress < 0.5 ? start_colour : goal_colour;
    const double strength = progress == 0 || progress == 1 ? 1 : fabs(progress - 0.5);
    for (size_t i = 0; i < 3; i++)
        colour[i] =
            isnan(progress) ? fixed_colour[i] : way_colour[i] + strength * (end[i] - way_colour[i]);
}

/* Three unit vectors at right angles, the last along the capsule. */
static void axes_of(const kb_capsule *capsule, double axes[3][3])
{
    const kb_vector along = kb_minus(capsule->ends[1], capsule->ends[0]);
    const double turn = atan2(along.y, along.x), rise = atan2(along.z, hypot(along.x, along.y));
    const double made[3][3] = {{-sin(turn), cos(turn), 0},
                               {-sin(rise) * cos(turn), -sin(rise) * sin(turn), cos(rise)},
                               {cos(rise) * cos(turn), cos(rise) * sin(turn), sin(rise)}};
    memcpy(axes, made, sizeof made);
}

void kb_shade_capsule(const kb_shading *shading, const kb_capsule *capsule, double progress,
                      kb_canvas *canvas)
{
    double axes[3][3], colour[3], ends[2][3];
    kb_mesh_vertex mesh[RINGS][CAPSULE_SIDES];
    kb_vector_store(capsule->ends[0], ends[0]);
    kb_vector_store(capsule->ends[1], ends[1]);
    axes_of(capsule, axes);
    colour_of(progress, colour);
    for (size_t ring = 0; ring < RINGS; ring++) {
        const size_t end = ring / CAP_RINGS;
        const double polar = KB_PI / 2 * (double)(ring - end) / (CAP_RINGS - 1);
        for (size_t side = 0; side < CAPSULE_SIDES; side++) {
            const double around = 2 * KB_PI * (double)side / CAPSULE_SIDES;
            double normal[3];
            for (size_t i = 0; i < 3; i++) {
                normal[i] = sin(polar) * (cos(around) * axes[0][i] + sin(around) * axes[1][i]) -
                            cos(polar) * axes[2][i];
                mesh[ring][side].position[i] = ends[end][i] + capsule->radius * normal[i];
            }
            light(shading, colour, normal, &mesh[ring][side]);
        }
    }
    for (size_t ring = 1; ring < RINGS; ring++) {
        for (size_t side = 0; side < CAPSULE_SIDES; side++) {
            const size_t next = (side + 1) % CAPSULE_SIDES;
            const kb_mesh_vertex *low = mesh[ring - 1], *high = mesh[ring];
            kb_canvas_triangle(canvas, &low[side], &low[next], &high[next], 0);
            kb_canvas_triangle(canvas, &low[side], &high[next], &high[side], 0);
        }
    }
}
