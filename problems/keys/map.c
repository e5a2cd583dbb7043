/* A world's map: the blocked cells of a ROS map or one of MovingAI's, merged into boxes. */
#include "core/base/array.h"
#include "core/base/json.h"
#include "problems/keys/world.h"
#include "problems/terrain/ros_map.h"
#include "problems/yaml/named_file.h"

#include <stdlib.h>

static const char *const unknown_names[] = {"blocked", "free", NULL};

/* In cells, along the map's own axes. */
typedef struct rectangle {
    double min[2], max[2];
} rectangle;

typedef struct merger {
    kb_ros_map map;
    kb_occupancy blocked; /* this and above */
    const char *grey;     /* the key, or NULL */
    double resolution;    /* likewise, or 0 */
    double cos, sin;      /* of the map's yaw */
    kb_obstacle *boxes;
    size_t count, capacity;
} merger;

static void include(rectangle *r, double x, double y)
{
    *r = (rectangle){{fmin(r->min[0], x), fmin(r->min[1], y)},
                     {fmax(r->max[0], x), fmax(r->max[1], y)}};
}

static rectangle empty_rectangle(void)
{
    return (rectangle){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

static void to_world(const merger *m, double x, double y, double position[2])
{
    position[0] = m->map.origin[0] + m->map.resolution * (m->cos * x - m->sin * y);
    position[1] = m->map.origin[1] + m->map.resolution * (m->sin * x + m->cos * y);
}

static kb_status add_box(merger *m, rectangle r, kb_error *error)
{
    if (m->count == KB_MAX_OBSTACLES)
        return kb_fail(error, KB_BAD_INPUT, "%s: the map needs more than the limit of %d boxes",
                       m->map.image, KB_MAX_OBSTACLES);
    if (!KB_RESERVE(m->boxes, m->capacity, m->count + 1))
        return kb_fail_memory(error);
    kb_obstacle *box = memset(&m->boxes[m->count++], 0, sizeof *box);
    box->kind = KB_BOX;
    box->yaw = kb_wrap(kb_wrap(m->map.origin[2]));
    to_world(m, (r.min[0] + r.max[0]) / 2, (r.min[1] + r.max[1]) / 2, box->center);
    for (size_t axis = 0; axis < 2; axis++)
        box->size[axis] = m->map.resolution * (r.max[axis] - r.min[axis]);
    return KB_OK;
}

/* How many blocked cells follow one another from there, up to `max_count`. */
static size_t blocked_run(const merger *m, size_t column, size_t row, size_t max_count)
{
    size_t run = 0;
    while (run < max_count && m->map.cells[row * m->map.columns + column + run] >= m->blocked)
        run++;
    return run;
}

/* Each box is as wide as it can be, and then as tall. It clears the cells that it covers. */
static kb_status merge_cells(merger *m, kb_error *error)
{
    const kb_ros_map *map = &m->map;
    for (size_t row = 0; row < map->rows; row++) {
        for (size_t column = 0; column < map->columns; column++) {
            const size_t width = blocked_run(m, column, row, map->columns - column);
            size_t end = row;
            for (; width > 0 && end < map->rows && blocked_run(m, column, end, width) == width;
                 end++)
                memset(&map->cells[end * map->columns + column], KB_CELL_FREE, width);
            if (width > 0)
                KB_TRY(add_box(m,
                               (rectangle){{(double)column, (double)row},
                                           {(double)(column + width), (double)end}},
                               error));
        }
    }
    return KB_OK;
}

/* What the world has beyond the image is unknown too. */
static kb_status block_surroundings(merger *m, const kb_world *world, kb_error *error)
{
    rectangle around = empty_rectangle();
    for (size_t i = 0; i < 4; i++) {
        const double x =
            ((i & 1 ? world->max : world->min)[0] - m->map.origin[0]) / m->map.resolution;
        const double y =
            ((i & 2 ? world->max : world->min)[1] - m->map.origin[1]) / m->map.resolution;
        include(&around, m->cos * x + m->sin * y, m->cos * y - m->sin * x);
    }
    for (size_t axis = 0; axis < 2; axis++) {
        rectangle sides[2] = {around, around};
        sides[0].max[axis] = 0;
        sides[1].min[axis] = (double)(axis == 0 ? m->map.columns : m->map.rows);
        for (size_t i = 0; i < 2; i++) {
            if (sides[i].max[axis] - sides[i].min[axis] > 1e-6)
                KB_TRY(add_box(m, sides[i], error));
        }
    }
    return KB_OK;
}

/* The cells that can be entered, and those next to them. A map is often mostly unknown, and a
 * planner would spend its samples there. */
static kb_status fit_bounds(const merger *m, kb_world *world, kb_error *error)
{
    const kb_ros_map *map = &m->map;
    rectangle open = empty_rectangle(), bounds = empty_rectangle();
    for (size_t row = 0; row < map->rows; row++) {
        for (size_t column = 0; column < map->columns; column++) {
            if (blocked_run(m, column, row, 1) == 0)
                include(&open, (double)column, (double)row);
        }
    }
    if (open.min[0] > open.max[0])
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: the map has no free cell; check negate and the thresholds", map->image);
    for (size_t i = 0; i < 4; i++) {
        double corner[2];
        to_world(m, i & 1 ? fmin(open.max[0] + 2, (double)map->columns) : fmax(open.min[0] - 1, 0),
                 i & 2 ? fmin(open.max[1] + 2, (double)map->rows) : fmax(open.min[1] - 1, 0),
                 corner);
        if (fmax(fabs(corner[0]), fabs(corner[1])) > KB_MAX_EXTENT)
            return kb_fail(error, KB_BAD_INPUT, "the map reaches past the limit of %g m",
                           KB_MAX_EXTENT);
        include(&bounds, corner[0], corner[1]);
    }
    memcpy(world->min, bounds.min, sizeof bounds.min);
    memcpy(world->max, bounds.max, sizeof bounds.max);
    return KB_OK;
}

static kb_status keep(const merger *m, const char *path, kb_resolved_problem *resolved,
                      kb_error *error)
{
    kb_world *world = &resolved->world;
    const size_t own = world->obstacle_count;
    kb_obstacle *all = kb_document_allocate(&resolved->memory, own + m->count, sizeof *all);
    const char *image = kb_document_printf(&resolved->memory, "%s", m->map.image);
    if (!all || !image)
        return kb_fail_memory(error);
    if (own > 0)
        memcpy(all, world->obstacles, own * sizeof *all);
    if (m->count > 0)
        memcpy(all + own, m->boxes, m->count * sizeof *all);
    world->obstacles = all;
    world->obstacle_count += m->count;
    world->map_box_count = m->count;
    resolved->files[resolved->file_count++] = path;
    if (strcmp(resolved->files[0], image) != 0 && strcmp(path, image) != 0)
        resolved->files[resolved->file_count++] = image;

    kb_text json = {0};
    kb_json_raw(&json, NULL, "{");
    kb_json_string(&json, "file", path);
    kb_json_string(&json, "unknown", unknown_names[m->blocked == KB_CELL_OCCUPIED]);
    if (m->grey)
        kb_json_string(&json, "grey", m->grey);
    if (m->resolution > 0)
        kb_json_number(&json, "resolution", m->resolution);
    kb_json_close(&json, "}");
    return kb_document_keep(&resolved->memory, &json, &resolved->sources.map_json, error);
}

static kb_status warn(const merger *m, const char *path, kb_resolved_problem *resolved,
                      kb_error *error)
{
    if (m->map.lacks_yaw)
        KB_TRY(kb_problem_warn(resolved, error,
                               "%s: the yaw of its origin is nan, and is taken as 0", path));
    if (m->map.free_greys == 0 || m->grey || m->blocked != KB_CELL_UNKNOWN)
        return KB_OK;
    return kb_problem_warn(resolved, error,
                           "%s: grey %d, which ROS gives to unknown space, counts as free at "
                           "free_thresh: %g, in %zu cells; block it with map: {file: ..., grey: "
                           "blocked}, or keep it with grey: free",
                           path, KB_UNKNOWN_GREY, m->map.free_threshold, m->map.free_greys);
}

static kb_status convert(merger *m, bool bounded, kb_world *world, kb_error *error)
{
    if (m->resolution > 0)
        m->map.resolution = m->resolution;
    m->cos = kb_cos(m->map.origin[2]);
    m->sin = kb_sin(m->map.origin[2]);
    if (!bounded)
        KB_TRY(fit_bounds(m, world, error));
    KB_TRY(merge_cells(m, error));
    return m->blocked == KB_CELL_UNKNOWN ? block_surroundings(m, world, error) : KB_OK;
}

kb_status kb_read_map(const kb_problem_reader *in, const kb_yaml *value, bool bounded,
                      kb_error *error)
{
    static const char *const known[] = {"file", "unknown", "grey", "resolution", NULL};
    const kb_yaml *file = value, *grey = kb_yaml_get(value, "grey");
    size_t passable = 0, grey_passable = 1;
    merger m = {0};
    if (value->kind != KB_YAML_SCALAR) {
        KB_TRY(kb_yaml_keys(value, "a map", known, error));
        KB_TRY(kb_yaml_require(value, "file", "a map", &file, error));
        KB_TRY(kb_yaml_expect(file, KB_YAML_SCALAR, error));
        KB_TRY(kb_yaml_name(kb_yaml_get(value, "unknown"), "choice", "unknown cells",
                            kb_name_in_array, unknown_names, &passable, error));
        KB_TRY(kb_yaml_name(grey, "choice", "grey cells", kb_name_in_array, unknown_names,
                            &grey_passable, error));
        KB_TRY(kb_yaml_lengths(kb_yaml_get(value, "resolution"), 1, &m.resolution, error));
    }
    const char *path = NULL;
    KB_TRY(kb_yaml_path(&in->resolved->memory, file, &path, error));

    kb_document document = {0};
    m.blocked = passable ? KB_CELL_OCCUPIED : KB_CELL_UNKNOWN;
    m.grey = grey ? unknown_names[grey_passable] : NULL;
    kb_status status = kb_ros_map_read(&document, in->files, path, !grey_passable, &m.map, error);
    if (status == KB_OK)
        status = warn(&m, path, in->resolved, error);
    if (status == KB_OK)
        status = convert(&m, bounded, &in->resolved->world, error);
    if (status == KB_OK)
        status = keep(&m, path, in->resolved, error);
    free(m.boxes);
    kb_document_free(&document);
    if (status == KB_BAD_INPUT)
        KB_TRY(kb_yaml_check_variable(file, error));
    return kb_yaml_blame(file, status, error);
}
