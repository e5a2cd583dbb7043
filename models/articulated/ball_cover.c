#include "models/articulated/ball_cover.h"

/* Balls that stand out by less than this, in metres, are not worth more of them. */
static const double near_enough = 1e-3;

typedef struct grid {
    kb_urdf_shape_kind kind;
    bool is_finest; /* of a mesh: its next cover is too large */
    double half[3];
    size_t cells[3];

    /* A mesh has as many cells as balls: the root of its cover, and later the leaves. */
    kb_mesh_shape *mesh;
    const kb_cover *cover;
    double tolerance;
} grid;

kb_vector kb_shape_half_sides(const kb_urdf_shape *shape)
{
    const double r = shape->radius;
    if (shape->kind == KB_URDF_BOX)
        return kb_times(0.5, shape->size);
    return (kb_vector){r, r, shape->length / 2 + (shape->kind == KB_URDF_CYLINDER ? 0 : r)};
}

static size_t cell_count(const grid *g)
{
    return g->cells[0] * g->cells[1] * g->cells[2];
}

static double half_cell(const grid *g, size_t axis)
{
    return g->half[axis] / (double)g->cells[axis];
}

static double radius_of(const grid *g)
{
    if (g->kind == KB_URDF_SPHERE || (g->kind == KB_URDF_CAPSULE && g->cells[2] == 1))
        return g->half[2];
    return kb_norm((kb_vector){half_cell(g, 0), g->kind == KB_URDF_BOX ? half_cell(g, 1) : 0,
                               half_cell(g, 2)});
}

static double overshoot(const grid *g)
{
    if (g->mesh)
        return g->tolerance;
    return radius_of(g) - fmin(fmin(half_cell(g, 0), half_cell(g, 1)), half_cell(g, 2));
}

/* With one more cell along its longest side. A round shape is only sliced. */
static grid finer(grid g)
{
    size_t longest = 2;
    for (size_t axis = 0; g.kind == KB_URDF_BOX && axis < 2; axis++)
        longest = half_cell(&g, axis) > half_cell(&g, longest) ? axis : longest;
    g.cells[longest]++;
    return g;
}

/* Slices thinner than they are wide gain nothing: their balls stand out further at the ends. */
static bool is_worth_cutting(const grid *g, size_t room)
{
    if (g->mesh)
        return !g->is_finest && room > 0 && overshoot(g) > near_enough;
    const grid next = finer(*g);
    return g->kind != KB_URDF_SPHERE && overshoot(g) > near_enough &&
           cell_count(&next) - cell_count(g) <= room &&
           (g->kind == KB_URDF_BOX || overshoot(&next) < overshoot(g));
}

/* Tolerances fall by this share, which takes about a half more balls. */
static const double tightening = 0.85;

/* As one ball, which stands out by up to its radius. */
static bool start_mesh(grid *g)
{
    double min[3], max[3];
    kb_mesh_bounds(&g->mesh->mesh, min, max);
    const double radius = kb_norm(kb_minus(kb_vector_of(max), kb_vector_of(min))) / 2;
    if (kb_cover_mesh(g->mesh, radius / 2, true, &g->cover, &(kb_error){0}) != KB_OK)
        return false;
    g->tolerance = radius / 2 / tightening;
    return true;
}

static bool refine_mesh(grid *g, size_t *room)
{
    const kb_cover *next = g->cover;
    if (g->tolerance <= next->asked &&
        kb_cover_mesh(g->mesh, tightening * g->tolerance, true, &next, &(kb_error){0}) != KB_OK)
        return false;
    g->is_finest = next->leaf_count > g->cells[0] + *room || next->tolerance > g->tolerance;
    if (!g->is_finest) {
        *room = *room + g->cells[0] - next->leaf_count;
        g->cells[0] = next->leaf_count;
        g->cover = next;
        g->tolerance = next->asked;
    }
    return true;
}

static bool refine(grid *grids, size_t count, size_t room)
{
    for (;;) {
        grid *worst = NULL;
        for (grid *g = grids; g < grids + count; g++) {
            if (is_worth_cutting(g, room) && (!worst || overshoot(g) > overshoot(worst)))
                worst = g;
        }
        if (!worst)
            return true;
        if (worst->mesh && !refine_mesh(worst, &room))
            return false;
        if (worst->mesh)
            continue;
        const grid next = finer(*worst);
        room -= cell_count(&next) - cell_count(worst);
        *worst = next;
    }
}

static kb_vector center_of_cell(const grid *g, size_t cell)
{
    double center[3];
    for (size_t axis = 0; axis < 3; cell /= g->cells[axis], axis++)
        center[axis] =
            (double)(2 * (cell % g->cells[axis]) + 1) * half_cell(g, axis) - g->half[axis];
    return kb_vector_of(center);
}

static kb_ball ball_of(const grid *g, size_t cell)
{
    if (!g->mesh)
        return (kb_ball){0, center_of_cell(g, cell), radius_of(g)};
    const kb_cover_node *node = g->cover->nodes;
    for (; g->cells[0] > 1 && (node->size > 1 || cell > 0); node++)
        cell -= node->size == 1;
    return (kb_ball){0, node->capsule.ends[0], node->capsule.radius};
}

size_t kb_cover_with_balls(const kb_urdf_shape *shapes, size_t count, size_t max_balls,
                           kb_ball *balls)
{
    grid grids[KB_MAX_PARTS];
    for (size_t i = 0; i < count; i++) {
        grids[i] = (grid){shapes[i].kind, .cells = {1, 1, 1}, .mesh = shapes[i].mesh};
        if (grids[i].mesh && !start_mesh(&grids[i]))
            return 0;
        kb_vector_store(kb_shape_half_sides(&shapes[i]), grids[i].half);
    }
    if (!refine(grids, count, max_balls - count))
        return 0;

    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        const kb_transform *origin = &shapes[i].origin;
        for (size_t cell = 0; cell < cell_count(&grids[i]); cell++) {
            const kb_ball ball = ball_of(&grids[i], cell);
            const kb_vector arm = kb_rotate(origin->attitude, ball.center);
            balls[total++] = (kb_ball){i, kb_plus(origin->position, arm), ball.radius};
        }
    }
    return total;
}
