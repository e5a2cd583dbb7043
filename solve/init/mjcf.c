#include "solve/init/mjcf.h"

#include "problems/mjcf/coordinates.h"

#include <stdio.h>

typedef struct converter {
    kb_mjcf_tree *tree;
    kb_mjcf_coordinates coordinates;
    size_t links[KB_MJCF_MAX_BODIES];        /* of the bodies */
    kb_transform frames[KB_MJCF_MAX_BODIES]; /* of each in its link's */
} converter;

static kb_transform shift(kb_vector by)
{
    return (kb_transform){by, {.w = 1}};
}

static kb_urdf_link *add_link(converter *c, size_t body, kb_transform origin)
{
    kb_urdf *urdf = &c->tree->urdf;
    kb_urdf_link *link = &urdf->links[urdf->link_count];
    const char *name = c->tree->file->bodies[body].name;
    *link = (kb_urdf_link){.parent = c->links[body],
                           .center.attitude.w = 1,
                           .first_shape = urdf->shape_count,
                           .joint = {.origin = origin,
                                     .lower = -INFINITY,
                                     .upper = INFINITY,
                                     .effort = INFINITY,
                                     .velocity = INFINITY}};
    snprintf(link->name, sizeof link->name, "%s", name);
    c->links[body] = urdf->link_count++;
    return link;
}

/* A ball joint counts as fixed. */
static void add_joint(converter *c, size_t body, const kb_mjcf_joint *from)
{
    const kb_mjcf_keyframe *keyframe = c->tree->keyframe;
    const double *positions = keyframe->state.fields[KB_MJCF_POSITIONS];
    const bool is_free = from->type == KB_MJCF_FREE, slides = from->type == KB_MJCF_SLIDE;
    kb_transform zero = shift(from->anchor);
    if (slides)
        zero.position = kb_minus(from->anchor, kb_times(from->reference, from->axis));
    else if (from->type == KB_MJCF_HINGE)
        zero.attitude = kb_turn(from->axis, -from->reference);
    kb_urdf_joint *joint =
        &add_link(c, body,
                  is_free ? kb_mjcf_pose(c->tree->file, body, positions, keyframe)
                          : kb_chain(c->frames[body], zero))
             ->joint;
    c->frames[body] = shift(kb_times(is_free ? 0 : -1, from->anchor));
    c->tree->actuated[c->links[body]] = from->actuated;
    snprintf(joint->name, sizeof joint->name, "%s", from->name);
    if (is_free || from->type == KB_MJCF_BALL) {
        joint->type = is_free ? KB_URDF_FLOATING : KB_URDF_FIXED;
        return;
    }
    joint->type = slides                  ? KB_URDF_PRISMATIC
                  : isfinite(from->upper) ? KB_URDF_REVOLUTE
                                          : KB_URDF_CONTINUOUS;
    joint->axis = from->axis;
    joint->lower = from->lower;
    joint->upper = from->upper;
    c->tree->positions[c->links[body]] = positions[from->position];
    for (const kb_mjcf_coordinate *each = c->coordinates.list;
         each < c->coordinates.list + c->coordinates.count; each++) {
        if (each->joint == from && each->source.field == KB_MJCF_POSITIONS)
            snprintf(joint->name, sizeof joint->name, "%s", each->coordinate.name);
    }
}

static void add_body(converter *c, size_t index)
{
    const kb_mjcf *file = c->tree->file;
    const kb_mjcf_body *body = &file->bodies[index];
    kb_urdf *urdf = &c->tree->urdf;
    c->links[index] = c->links[body->parent];
    c->frames[index] = kb_chain(c->frames[body->parent], body->pose);
    for (size_t i = 0; i < body->joint_count; i++)
        add_joint(c, index, &file->joints[body->first_joint + i]);
    if (body->joint_count == 0) {
        add_link(c, index, c->frames[index]);
        c->frames[index] = shift((kb_vector){0});
    }
    for (const kb_mjcf_geom *geom = file->geoms; geom < file->geoms + file->geom_count; geom++) {
        if (geom->body != index || geom->is_plane || urdf->shape_count == KB_URDF_MAX_SHAPES)
            continue;
        kb_urdf_shape *shape = &urdf->shapes[urdf->shape_count++];
        *shape = geom->shape;
        shape->origin = kb_chain(c->frames[index], shape->origin);
        urdf->links[c->links[index]].shape_count++;
    }
}

kb_status kb_mjcf_tree_create(const kb_mjcf *file, const char *path, kb_document *memory,
                              kb_mjcf_tree **created, kb_error *error)
{
    const kb_mjcf_joint *first = file->joints;
    while (first < file->joints + file->joint_count && !first->driven)
        first++;
    if (file->control_count == 0 || first == file->joints + file->joint_count)
        return kb_fail(error, KB_BAD_INPUT,
                       "%s: there is nothing to drive: no <actuator> acts on a body that can move",
                       path);
    converter *c = kb_document_allocate(memory, 1, sizeof *c);
    kb_mjcf_tree *tree = *created = kb_document_allocate(memory, 1, sizeof *tree);
    if (!c || !tree || !(tree->control_names = kb_mjcf_control_names(file, memory)))
        return kb_fail_memory(error);
    KB_TRY(kb_mjcf_list_coordinates(file, memory, &c->coordinates, error));
    c->tree = tree;
    tree->file = file;
    tree->keyframe =
        file->keyframe_count > 0 && *file->keyframes->name ? file->keyframes : &file->initial;
    c->frames[0] = shift((kb_vector){0});
    add_link(c, 0, c->frames[0]);
    for (size_t i = 1; i < file->body_count; i++) {
        if (file->bodies[i].root != file->bodies[first->body].root)
            continue;
        if (tree->urdf.link_count + file->bodies[i].joint_count >= KB_URDF_MAX_LINKS)
            return kb_fail(error, KB_BAD_INPUT,
                           "%s: the robot is past the limit of %d bodies and joints", path,
                           KB_URDF_MAX_LINKS);
        add_body(c, i);
    }
    return KB_OK;
}

bool kb_draft_free(kb_draft *d)
{
    const bool flies = kb_anatomy_joint_count(&d->a, 0) == 0;
    const double size = kb_subtree_size(&d->a, 1), unit = flies ? fmax(size, 1) : size;
    d->kind = flies ? "a free body with thrusters, such as a multirotor" : "a robot on a free base";
    if (!flies)
        kb_text_printf(&d->task,
                       "metric:   # a radian of heading or tilt counts as its size\n"
                       "  weights: {qw: %g}\n",
                       kb_roughly(size));
    kb_draft_journey(
        d,
        &(kb_journey){
            {unit, 0, flies ? unit / 2 : 0}, 0.3 * unit, .names_height = flies, .flies = flies},
        "");
    return true;
}

bool kb_draft_planar(kb_draft *d)
{
    const kb_anatomy *a = &d->a;
    size_t rail = 0, trunk = 1;
    for (; trunk < a->count && !d->actuated[trunk] && a->urdf->links[trunk].parent == trunk - 1;
         trunk++) {
        const kb_urdf_joint *joint = kb_anatomy_joint(a, trunk);
        if (!rail && joint->type == KB_URDF_PRISMATIC && isinf(joint->upper) &&
            fabs(kb_anatomy_axis(a, trunk).z) < 0.5)
            rail = trunk;
        if (a->urdf->links[trunk].shape_count > 0)
            break;
    }
    if (!rail || trunk == a->count || a->ends[trunk] == trunk + 1)
        return false;
    const double size = kb_subtree_size(a, 1), way = d->share * size;
    const double top = a->poses[trunk].position.z, height = top + kb_subtree_extent(a, 1, KB_DOWN);
    d->kind = "a robot that travels in a plane";
    d->travels = true;
    if (*a->urdf->links[trunk].name && height > size / 4 && top >= 0.9 * height)
        kb_text_printf(&d->robot,
                       "  limits:   # below half its height it has fallen\n    %s: [%g, %g]\n",
                       kb_draft_quote(d, kb_draft_text(d, "%s_z", a->urdf->links[trunk].name)),
                       kb_roughly(height / 2), kb_roughly(top + size));
    kb_text_printf(&d->task,
                   "start: {}   # as the file has it\ngoal: {state: {%s: %g}, radius: %g}\n",
                   kb_draft_joint(d, rail), round(1e3 * (a->positions[rail] + way)) / 1e3,
                   kb_roughly(way / 10));
    return true;
}

/* Each control at both ends of its range, with the others in the middle of theirs; of two controls,
 * every such pair; of many, only the middle. */
static void write_maneuvers(kb_draft *d, size_t count, double ranges[][2])
{
    kb_text_printf(&d->task,
                   "maneuvers:   # what dirt and the other informed planners try first\n");
    for (size_t i = 0; i < (count == 2 ? 9 : count <= 6 ? 2 * count + 1 : 1); i++) {
        kb_text_printf(&d->task, "  - {control: [");
        for (size_t k = 0; k < count; k++) {
            const size_t end = count == 2                 ? (k == 0 ? i % 3 : i / 3)
                               : count <= 6 && i / 2 == k ? i % 2
                                                          : 2;
            kb_text_printf(
                &d->task, "%s%s", k > 0 ? ", " : "",
                kb_exact(end < 2 ? ranges[k][end] : (ranges[k][0] + ranges[k][1]) / 2).text);
        }
        kb_text_printf(&d->task, "], duration: 0.3}\n");
    }
}

void kb_draft_actuators(kb_draft *d, const kb_mjcf_tree *tree)
{
    const kb_mjcf *file = tree->file;
    const double *held = tree->keyframe->controls;
    bool narrows = false;
    for (size_t i = 0; held && d->travels && i < file->control_count; i++)
        narrows |= held[i] != 0;
    if (tree->keyframe != &file->initial)
        kb_text_printf(&d->robot, "  keyframe: %s   # the first in the file\n",
                       kb_draft_quote(d, tree->keyframe->name));
    kb_text_printf(&d->robot, "  controls:   # the range of each actuator%s; one number holds it\n",
                   narrows ? ", narrowed round the keyframe's" : "");

    double ranges[KB_MAX_COORDINATES][2];
    for (size_t i = 0; i < file->control_count; i++) {
        const kb_mjcf_input *input = &file->controls[i];
        const double middle = fmin(fmax(held ? held[i] : 0, input->min), input->max);
        const double room =
            (kb_anatomy_joint_count(&d->a, 0) == 0 ? 0.02 : 0.1) * (input->max - input->min);
        kb_text_printf(&d->robot, "    %s: ", kb_draft_quote(d, tree->control_names[i]));
        if (i >= KB_MAX_COORDINATES) {
            kb_text_printf(&d->robot, "%s\n", kb_exact(middle).text);
            continue;
        }
        ranges[i][0] = narrows ? fmax(middle - room, input->min) : input->min;
        ranges[i][1] = narrows ? fmin(middle + room, input->max) : input->max;
        kb_text_printf(&d->robot, "[%s, %s]%s\n", kb_exact(ranges[i][0]).text,
                       kb_exact(ranges[i][1]).text,
                       input->limited ? "" : "   # a guess, since the file has none");
    }
    if (d->travels)
        write_maneuvers(
            d, file->control_count < KB_MAX_COORDINATES ? file->control_count : KB_MAX_COORDINATES,
            ranges);
}
