#include "figures/scenes/shading.h"

#include "core/geometry/facets/facets.h"
#include "core/geometry/moving_obstacle.h"

#include <string.h>

/* A finer mesh than this has triangles smaller than a pixel. */
enum { MAX_CELLS = 600, MIN_CELLS = 200, CONTOURS = 16 };
enum { TILES = 24 }; /* at most, along a side */

static const double low_colour[3] = {0.76, 0.76, 0.62}, high_colour[3] = {1, 0.95, 0.87};
static const double side_colour[3] = {0.86, 0.8, 0.72}, obstacle_colour[3] = {0.55, 0.55, 0.55};
static const double moving_colour[3] = {0.71, 0.54, 0.77};
static const double tile_colours[2][3] = {{1, 0.99, 0.96}, {0.96, 0.945, 0.91}};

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
    s.shown = (kb_range){s.ground.min - (relief > 0 ? margin : margin / 3), top + margin};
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

static void shade_floor(const kb_shading *s, kb_canvas *canvas)
{
    const double *min = s->world->min, *max = s->world->max, z = s->ground.min;
    const double side = kb_round_step(fmax(extent(s->world, 0), extent(s->world, 1)) / TILES);
    const double west = floor(min[0] / side) * side, south = floor(min[1] / side) * side;
    for (int tile = 0; tile < (TILES + 1) * (TILES + 1); tile++) {
        const int column = tile % (TILES + 1), row = tile / (TILES + 1);
        kb_mesh_vertex corners[4];
        for (int i = 0; i < 4; i++) {
            corners[i] = (kb_mesh_vertex){
                .position = {
                    fmin(fmax(west + side * (column + (i == 1 || i == 2)), min[0]), max[0]),
                    fmin(fmax(south + side * (row + (i >= 2)), min[1]), max[1]), z}};
            light(s, tile_colours[(column + row) % 2], (const double[]){0, 0, 1}, &corners[i]);
        }
        draw_quad(canvas, corners, 0);
    }
    const double rim[3][3] = {{min[0], max[1], z}, {min[0], min[1], z}, {max[0], min[1], z}};
    for (size_t i = 0; i < 2; i++)
        draw_wall(s, canvas, rim[i], rim[i + 1], s->shown.min, side_colour);
}

void kb_shade_ground(const kb_shading *shading, kb_canvas *canvas)
{
    canvas->material = KB_GROUND;
    if (shading->contour == 0 && shading->world->terrain->unknown_count == 0) {
        shade_floor(shading, canvas);
        return;
    }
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
    bool closed; /* so that a face which is turned away is behind another */
} face_painter;

static void draw_face(void *context, const kb_face *face)
{
    const face_painter *painter = context;
    const double *towards = painter->canvas->camera.towards,
                 stretch = painter->shading->exaggeration;
    kb_mesh_vertex corners[4];
    kb_vector normal = {0};
    for (size_t i = 0; i < face->corner_count; i++)
        normal = kb_plus(normal, kb_vector_of(face->normals[i]));
    if (painter->closed &&
        kb_dot(normal, (kb_vector){towards[0], towards[1], towards[2] / (stretch * stretch)}) < 0)
        return;
    for (size_t i = 0; i < face->corner_count; i++) {
        memcpy(corners[i].position, face->corners[i], sizeof face->corners[i]);
        light(painter->shading, painter->colour, face->normals[i], &corners[i]);
    }
    for (size_t i = 2; i < face->corner_count; i++)
        kb_canvas_triangle(painter->canvas, &corners[0], &corners[i - 1], &corners[i], 0);
}

void kb_shade_obstacles(const kb_shading *shading, double time, double opacity, kb_canvas *canvas)
{
    const kb_world *world = shading->world;
    const double min[3] = {world->min[0], world->min[1], shading->shown.min};
    const double max[3] = {world->max[0], world->max[1], shading->shown.max};
    const size_t count = world->obstacle_count + world->moving_count;
    for (size_t pass = 0; pass < 2 * count; pass++) {
        const size_t i = pass < count ? pass : pass - count;
        canvas->material = pass < count ? KB_WALL_DEPTH : KB_WALL;
        const bool moves = i >= world->obstacle_count;
        const kb_obstacle now =
            moves ? kb_obstacle_at(&world->moving[i - world->obstacle_count], time)
                  : world->obstacles[i];
        const bool closed =
            !now.facets || (now.facets->dimensions == 3 && now.facets->oriented &&
                            now.facets->closed_count == now.facets->mesh.triangle_count);
        canvas->opacity = moves ? (1 + opacity) / 2 : opacity;
        kb_obstacle_faces(
            &now, world->dimensions, min, max, draw_face,
            &(face_painter){shading, canvas, moves ? moving_colour : obstacle_colour, closed});
    }
}

/* A tint keeps dark parts dark, and white is dimmed so that it shows on the page. */
void kb_tint_solid(const kb_solid *solid, kb_tint tint, double colour[3])
{
    const double *own = solid->colour, lightness = (own[0] + own[1] + own[2]) / 3;
    if (solid->fixed)
        tint = (kb_tint){.colour = 0x8A8F9C};
    for (size_t i = 0; i < 3; i++) {
        const double given = (tint.colour >> (16 - 8 * i) & 255) / 255.0;
        const double dimmed = 0.1 + 0.82 * own[i], shaded = given * fmin(0.15 + 1.4 * lightness, 1);
        colour[i] =
            solid->coloured ? dimmed + tint.strength * (shaded - dimmed) : 0.15 + 0.85 * given;
        colour[i] += tint.fade * (1 - colour[i]);
    }
}

/* A corner has its vertex's normal unless it is on a sharp edge. Both sides of a face are lit. */
static void shade_triangle(const kb_shading *shading, const kb_placed_robot *robot,
                           const kb_solid *solid, const uint32_t *corners, const double *colour,
                           kb_canvas *canvas)
{
    kb_vector at[3];
    kb_mesh_vertex vertices[3];
    for (size_t k = 0; k < 3; k++)
        at[k] =
            kb_robot_point(robot, solid, kb_vector_of(solid->surface.mesh.vertices[corners[k]]));
    const kb_vector face = kb_cross(kb_minus(at[1], at[0]), kb_minus(at[2], at[0]));
    const bool turned_away = kb_dot(face, kb_vector_of(canvas->camera.towards)) < 0;
    if (turned_away && canvas->material == KB_TINT)
        return;
    for (size_t k = 0; k < 3; k++) {
        const kb_vector smooth =
            kb_rotate(robot->poses[solid->body].attitude, solid->normals[corners[k]]);
        double normal[3];
        kb_vector_store(kb_times(turned_away ? -1 : 1,
                                 kb_dot(smooth, face) > 0.85 * kb_norm(face) ? smooth : face),
                        normal);
        kb_vector_store(at[k], vertices[k].position);
        light(shading, colour, normal, &vertices[k]);
    }
    kb_canvas_triangle(canvas, &vertices[0], &vertices[1], &vertices[2], 0);
}

void kb_shade_robot(const kb_shading *shading, const kb_placed_robot *robot, kb_canvas *canvas)
{
    const kb_visual_model *model = robot->model;
    for (const kb_solid *s = model->solids; s < model->solids + model->solid_count; s++) {
        double colour[3];
        kb_tint_solid(s, robot->tint, colour);
        for (size_t i = 0; (robot->with_fixed || !s->fixed) && i < s->surface.mesh.triangle_count;
             i++)
            shade_triangle(shading, robot, s, s->surface.mesh.triangles[i], colour, canvas);
    }
}

void kb_shade_shadow(const kb_shading *shading, const kb_placed_robot *robot, kb_canvas *canvas)
{
    const kb_visual_model *model = robot->model;
    canvas->material = KB_SHADOW;
    for (const kb_solid *s = model->solids; s < model->solids + model->solid_count; s++) {
        kb_point points[KB_MAX_CORNERS], hull[2 * KB_MAX_CORNERS];
        kb_mesh_vertex fan[3] = {0};
        for (size_t i = 0; i < s->corner_count; i++) {
            const kb_vector at = kb_robot_point(robot, s, s->corners[i]);
            points[i] = (kb_point){at.x, at.y};
        }
        const size_t count = s->fixed ? 0 : kb_convex_hull(points, s->corner_count, hull);
        for (size_t i = 0; i + 1 < count; i++) {
            fan[1] = fan[2];
            fan[2] = (kb_mesh_vertex){
                .position = {hull[i].x, hull[i].y,
                             kb_terrain_height(shading->world->terrain, hull[i].x, hull[i].y)}};
            if (i == 0)
                fan[0] = fan[2];
            else
                kb_canvas_triangle(canvas, &fan[0], &fan[1], &fan[2], 0);
        }
    }
}
