#include "figures/solids/visual_model.h"

#include "core/base/array.h"
#include "problems/urdf/visuals.h"

#include <stdlib.h>
#include <string.h>

enum { ROUND_SIDES = 24, FEW_SIDES = 12, MANY_SOLIDS = 100 };

#define DARK .coloured = true, .colour = {0.2, 0.21, 0.24}

static void add_solid(void *context, const kb_visual *visual)
{
    kb_visual_model *m = context;
    m->failed = m->failed || !KB_RESERVE(m->solids, m->solid_capacity, m->solid_count + 1);
    if (m->failed)
        return;
    const kb_appearance *appearance = m->problem->robot->model->appearance;
    const bool on_fixed_base =
        appearance && appearance->source && visual->body == 0 && m->problem->position_size == 0;
    kb_solid *solid = &m->solids[m->solid_count];
    *solid = (kb_solid){.fixed = visual->fixed || on_fixed_base, .coloured = visual->coloured};
    memcpy(solid->colour, visual->colour, sizeof solid->colour);
    kb_surface_add_visual(&solid->surface, visual,
                          m->solid_count < MANY_SOLIDS ? ROUND_SIDES : FEW_SIDES);
    m->failed = solid->surface.failed;
    if (m->failed || solid->surface.mesh.triangle_count == 0) {
        kb_surface_free(&solid->surface);
        return;
    }
    while (solid->body < m->body_count && m->sources[solid->body] != visual->body)
        solid->body++;
    if (solid->body == m->body_count)
        m->sources[m->body_count++] = visual->body;
    m->solid_count++;
}

static bool moves(const kb_visual_model *m)
{
    for (size_t i = 0; i < m->solid_count; i++) {
        if (!m->solids[i].fixed)
            return true;
    }
    return false;
}

static void add_arrow(kb_visual_model *m, double length, double width, kb_vector at)
{
    add_solid(m, &(kb_visual){
                     KB_VISUAL_ARROW, {length, width, 0.05 * width}, .origin.position = at, DARK});
}

/* A ball on a hinge is a wheel. */
static void add_hulls(kb_visual_model *m)
{
    const kb_mechanism *mechanism = m->mechanism;
    for (const kb_hull *h = mechanism->hulls; h < mechanism->hulls + mechanism->hull_count; h++) {
        const kb_link *link = &mechanism->links[h->link];
        kb_visual visual = {h->kind == KB_HULL_BOX    ? KB_VISUAL_BOX
                            : h->kind == KB_HULL_BALL ? KB_VISUAL_ELLIPSOID
                                                      : KB_VISUAL_CYLINDER,
                            h->half,
                            {h->center, h->attitude},
                            .body = h->link};
        if (h->kind == KB_HULL_BALL && link->joint == KB_HINGE) {
            const kb_vector axle = kb_times(0.4 * h->half.x, link->axis);
            const kb_capsule tyre = {{kb_minus(h->center, axle), kb_plus(h->center, axle)},
                                     h->half.x};
            const kb_visual along = kb_visual_of_capsule(&tyre);
            visual = (kb_visual){KB_VISUAL_CYLINDER, along.half, along.origin, h->link, DARK};
        }
        add_solid(m, &visual);
        if (h == mechanism->hulls && h->link == 0)
            add_arrow(m, 0.6 * h->half.x, 0.6 * h->half.y,
                      kb_plus(h->center, (kb_vector){0, 0, h->half.z}));
    }
}

/* The angle that follows a position, where there is no attitude; or else 0. */
static size_t heading_of(const kb_problem *problem)
{
    const kb_space *states = &problem->robot->states;
    const size_t next = problem->position_size;
    return next >= 2 && next < states->size && states->coordinates[next].kind == KB_ANGLE ? next
                                                                                          : 0;
}

/* A point is drawn large enough to see. In space, a ball with an attitude is a dart inside it. */
static void add_parts(kb_visual_model *m)
{
    const kb_problem *problem = m->problem;
    const kb_robot *robot = problem->robot;
    const kb_world *world = problem->world;
    const double least = world ? (world->max[0] - world->min[0]) / 200 : 0.01;
    const bool in_space = robot->model->world_dimensions == 3;
    const bool turns = heading_of(problem) > 0 ||
                       (problem->position_size > 0 && kb_space_attitude(&robot->states) >= 0);
    for (size_t i = 0; i < robot->shape.part_count; i++) {
        const kb_part *part = &robot->shape.parts[i];
        const double r = part->radius > 0 ? part->radius : least;
        const double width = fmax(part->half_width, 0.02 * part->half_length);
        kb_visual visual = {in_space ? KB_VISUAL_ELLIPSOID : KB_VISUAL_CYLINDER,
                            {r, r, in_space ? r : 0.4 * r},
                            .body = i};
        if (!kb_part_is_round(part))
            visual = (kb_visual){KB_VISUAL_BOX,
                                 {part->half_length, width, 0.7 * fmin(width, part->half_length)},
                                 .body = i};
        const kb_vector half = visual.half;
        if (i == 0 && turns && in_space && robot->shape.part_count == 1) {
            add_solid(m, &(kb_visual){KB_VISUAL_ARROW, .half = {0.7 * r, 0.7 * r, 0.08 * r}});
            add_solid(m, &(kb_visual){KB_VISUAL_BOX,
                                      {0.25 * r, 0.04 * r, 0.2 * r},
                                      .origin.position = {-0.05 * r, 0, 0.25 * r},
                                      DARK});
            return;
        }
        add_solid(m, &visual);
        if (i == 0 && problem->position_size > 0 && (turns || !kb_part_is_round(part)))
            add_arrow(m, 0.55 * half.x, 0.5 * half.y, (kb_vector){0.1 * half.x, 0, half.z});
    }
}

static void place_parts(const kb_visual_model *m, const double *state, kb_transform *frames)
{
    const kb_problem *problem = m->problem;
    const kb_robot *robot = problem->robot;
    const kb_terrain *terrain = problem->world ? problem->world->terrain : NULL;
    const int attitude = problem->position_size > 0 ? kb_space_attitude(&robot->states) : -1;
    kb_pose poses[KB_MAX_PARTS];
    memset(poses, 0, robot->shape.part_count * sizeof *poses);
    robot->model->place(robot->constants, state, poses);
    for (size_t i = 0; i < robot->shape.part_count; i++) {
        const kb_pose *p = &poses[i];
        const bool round = kb_part_is_round(&robot->shape.parts[i]);
        const double heading =
            round && heading_of(problem) > 0 ? state[heading_of(problem)] : atan2(p->sin, p->cos);
        const double ground = terrain && robot->model->world_dimensions == 2
                                  ? kb_terrain_height(terrain, p->x, p->y)
                                  : 0;
        frames[i] = (kb_transform){{p->x, p->y, p->z + m->lift + (isnan(ground) ? 0 : ground)},
                                   attitude >= 0 ? kb_rotation_of(state + attitude)
                                                 : kb_turn((kb_vector){0, 0, 1}, heading)};
    }
}

static void place_links(const kb_mechanism *mechanism, const double *state, const double *joints,
                        kb_transform *frames)
{
    kb_configuration configuration;
    kb_frame links[KB_MAX_LINKS];
    kb_mechanism_write(mechanism, state, &configuration);
    if (joints)
        memcpy(configuration.position, joints, mechanism->link_count * sizeof *joints);
    kb_mechanism_frames(mechanism, &configuration, links);
    for (size_t i = 0; i < mechanism->link_count; i++)
        frames[i] = (kb_transform){links[i].position, links[i].attitude};
}

void kb_visual_model_place(const kb_visual_model *model, const double *state, const double *joints,
                           kb_transform *poses)
{
    _Static_assert((int)KB_MAX_PARTS <= KB_MAX_BODIES, "each part can be a body");
    const kb_robot *robot = model->problem->robot;
    kb_transform frames[KB_MAX_BODIES];
    if (model->mechanism)
        place_links(model->mechanism, state, joints, frames);
    else if (robot->model->appearance && robot->model->appearance->place_bodies)
        robot->model->appearance->place_bodies(robot, state, joints, frames);
    else
        place_parts(model, state, frames);
    for (size_t i = 0; i < model->body_count; i++)
        poses[i] = frames[model->sources[i]];
}

static bool find_normals(kb_solid *solid)
{
    const kb_mesh *mesh = &solid->surface.mesh;
    kb_vector *normals = solid->normals = calloc(mesh->vertex_count + 1, sizeof *normals);
    for (size_t i = 0; normals && i < mesh->triangle_count; i++) {
        const uint32_t *t = mesh->triangles[i];
        const kb_vector a = kb_vector_of(mesh->vertices[t[0]]);
        const kb_vector normal = kb_cross(kb_minus(kb_vector_of(mesh->vertices[t[1]]), a),
                                          kb_minus(kb_vector_of(mesh->vertices[t[2]]), a));
        for (size_t k = 0; k < 3; k++)
            normals[t[k]] =
                kb_plus(normals[t[k]], kb_times(1 / fmax(kb_norm(normal), 1e-300), normal));
    }
    for (size_t i = 0; normals && i < mesh->vertex_count; i++)
        normals[i] = kb_times(1 / fmax(kb_norm(normals[i]), 1e-300), normals[i]);
    return normals;
}

/* Around the three planes of the axes, which flat views mostly see, and then a spiral over the
 * sphere. The slant parts the corners of a box. */
static kb_vector direction_at(size_t index)
{
    enum { AROUND = 24, SPIRAL = KB_MAX_CORNERS - 3 * AROUND };
    if (index < 3 * (size_t)AROUND) {
        const double angle = 2 * KB_PI * ((double)(index % AROUND) + 0.01) / AROUND;
        double along[3];
        along[index / AROUND] = index % 2 ? 1e-3 : -1e-3;
        along[(index / AROUND + 1) % 3] = kb_cos(angle);
        along[(index / AROUND + 2) % 3] = kb_sin(angle);
        return kb_vector_of(along);
    }
    const double turn = (double)index - 3 * AROUND, z = 1 - (2 * turn + 1) / SPIRAL;
    const double angle = kb_wrap(2 * KB_PI * fmod(0.381966 * turn, 1)), radius = sqrt(1 - z * z);
    return (kb_vector){radius * kb_cos(angle), radius * kb_sin(angle), z};
}

static void find_corners(kb_solid *solid)
{
    const kb_mesh *mesh = &solid->surface.mesh;
    for (size_t i = 0; i < KB_MAX_CORNERS; i++) {
        const kb_vector direction = direction_at(i);
        kb_vector best = kb_vector_of(mesh->vertices[0]);
        for (size_t k = 1; k < mesh->vertex_count; k++) {
            if (kb_dot(kb_minus(kb_vector_of(mesh->vertices[k]), best), direction) > 0)
                best = kb_vector_of(mesh->vertices[k]);
        }
        size_t same = 0;
        while (same < solid->corner_count && kb_norm(kb_minus(solid->corners[same], best)) > 0)
            same++;
        solid->corners[same] = best;
        solid->corner_count += same == solid->corner_count;
    }
}

void kb_visual_model_bounds(const kb_visual_model *model, const kb_transform *poses, kb_vector *min,
                            kb_vector *max)
{
    *min = (kb_vector){INFINITY, INFINITY, INFINITY};
    *max = kb_times(-1, *min);
    for (const kb_solid *s = model->solids; s < model->solids + model->solid_count; s++) {
        for (size_t i = 0; !s->fixed && i < s->corner_count; i++) {
            const kb_vector p = kb_transform_point(&poses[s->body], s->corners[i]);
            *min = (kb_vector){fmin(min->x, p.x), fmin(min->y, p.y), fmin(min->z, p.z)};
            *max = (kb_vector){fmax(max->x, p.x), fmax(max->y, p.y), fmax(max->z, p.z)};
        }
    }
}

static kb_status finish(kb_visual_model *m, size_t max_triangles, kb_error *error)
{
    double total = 0;
    for (size_t i = 0; i < m->solid_count; i++)
        total += (double)m->solids[i].surface.mesh.triangle_count;
    for (kb_solid *s = m->solids; s < m->solids + m->solid_count && !m->failed; s++) {
        const double share = (double)s->surface.mesh.triangle_count / total;
        find_corners(s);
        kb_surface_simplify(&s->surface, (size_t)fmax(share * (double)max_triangles, 100));
        m->failed = s->surface.failed || !find_normals(s);
        for (size_t i = 0; m->problem->robot->model->world_dimensions == 2 && i < s->corner_count;
             i++)
            m->lift = fmax(m->lift, -s->corners[i].z);
    }
    if (m->failed)
        return kb_fail_memory(error);
    kb_transform poses[KB_MAX_BODIES];
    kb_vector min, max;
    kb_visual_model_place(m, m->problem->start, NULL, poses);
    kb_visual_model_bounds(m, poses, &min, &max);
    m->size = fmax(fmax(max.x - min.x, max.y - min.y), fmax(max.z - min.z, 1e-6));
    return KB_OK;
}

kb_status kb_visual_model_create(kb_visual_model *model, const kb_problem *problem,
                                 size_t max_triangles, const kb_log *log, kb_error *error)
{
    const kb_robot *robot = problem->robot;
    const kb_appearance *look = robot->model->appearance;
    const bool places = look && look->place_bodies;
    *model = (kb_visual_model){.problem = problem};
    if (!places && robot->model->assemble && !robot->model->derivative && !robot->model->step) {
        model->mechanism = calloc(1, sizeof *model->mechanism);
        if (!model->mechanism)
            return kb_fail_memory(error);
        robot->model->assemble(robot, model->mechanism);
    }
    if (look && look->source)
        KB_TRY(kb_urdf_list_visuals(look->source(robot), add_solid, model, log, error));
    if (look && look->list_visuals)
        look->list_visuals(robot, add_solid, model);
    if (model->mechanism && !moves(model))
        add_hulls(model);
    if (!places && model->solid_count == 0) {
        free(model->mechanism);
        model->mechanism = NULL;
        add_parts(model);
    }
    return finish(model, max_triangles, error);
}

void kb_visual_model_free(kb_visual_model *model)
{
    for (size_t i = 0; i < model->solid_count; i++) {
        kb_surface_free(&model->solids[i].surface);
        free(model->solids[i].normals);
    }
    free(model->solids);
    free(model->mechanism);
    *model = (kb_visual_model){0};
}
