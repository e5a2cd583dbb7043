#include "problems/mjcf/coordinates.h"

#include "problems/files/scalars.h"

#include <string.h>

enum { BASE_POSE = 7, MAX_POINTS = 2 * KB_MAX_COORDINATES, MAX_NAME = 200 };

/* Wide enough never to bind, and for physics/plausible.h to narrow. */
static const double far = 1e4, fast = 1e4;

static kb_mjcf_coordinate *find(const kb_mjcf_coordinates *all, const char *name)
{
    for (size_t i = 0; i < all->count; i++) {
        if (kb_compare_names(all->list[i].coordinate.name, name) == 0)
            return &all->list[i];
    }
    return NULL;
}

const char *kb_mjcf_coordinate_name_at(const void *set, size_t index)
{
    const kb_mjcf_coordinates *all = set;
    return index < all->count ? all->list[index].coordinate.name : NULL;
}

/* STEM and SUFFIX, with "_2" and so on after them while that is `reserved` or in the set. */
static const char *unused_name(kb_document *memory, const char *stem, const char *suffix,
                               const char *const *reserved, kb_name_at *name_at, const void *set)
{
    const char *name = kb_document_printf(memory, "%.*s%s", MAX_NAME, stem, suffix);
    for (size_t count = 2; name && (kb_find_name(name, kb_name_in_array, reserved) >= 0 ||
                                    kb_find_name(name, name_at, set) >= 0);
         count++)
        name = kb_document_printf(memory, "%.*s%s_%zu", MAX_NAME, stem, suffix, count);
    return name;
}

static const char *stem_of(kb_document *memory, const kb_mjcf_input *input, size_t index)
{
    const char *gap = input->part[0] ? "_" : "";
    return input->name[0] ? kb_document_printf(memory, "%s%s%s", input->name, gap, input->part)
                          : kb_document_printf(memory, "actuator%zu", index);
}

const char **kb_mjcf_control_names(const kb_mjcf *file, kb_document *memory)
{
    static const char *const reserved[] = {"duration", NULL};
    const char **names = kb_document_allocate(memory, file->control_count + 1, sizeof *names);
    for (size_t i = 0; names && i < file->control_count; i++) {
        const char *stem = stem_of(memory, &file->controls[i], i);
        names[i] = stem ? unused_name(memory, stem, "", reserved, kb_name_in_array, names) : NULL;
        if (!names[i])
            return NULL;
    }
    return names;
}

/* False if memory ran out. */
static bool add(kb_mjcf_coordinates *all, const char *stem, const char *suffix,
                kb_mjcf_coordinate added)
{
    static const char *const reserved[] = {"t", "yaw", NULL};
    const char *const *own = all->base ? reserved : (const char *const[]){"t", NULL};
    added.coordinate.name =
        stem ? unused_name(all->memory, stem, suffix, own, kb_mjcf_coordinate_name_at, all) : NULL;
    if (added.coordinate.name)
        all->list[all->count++] = added;
    return added.coordinate.name != NULL;
}

static kb_coordinate linear(const char *unit, double limit, double weight)
{
    return (kb_coordinate){NULL, unit, -limit, limit, weight, .kind = KB_LINEAR};
}

/* MuJoCo's limits are soft, so they only say where to sample. */
static void sample_within(kb_coordinate *c, double min, double max, double margin)
{
    c->min = min - margin;
    c->max = max + margin;
    c->narrowed = true;
    c->sample_min = min;
    c->sample_max = max;
}

/* It is no part of the robot's gait, but of where the robot is. */
static bool is_root(const kb_mjcf *file, const kb_mjcf_joint *joint)
{
    return joint->driven && !joint->actuated &&
           file->bodies[file->bodies[joint->body].parent].mover == 0;
}

static bool travels(const kb_mjcf *file)
{
    for (const kb_mjcf_joint *j = file->joints; j < file->joints + file->joint_count; j++) {
        if (is_root(file, j) &&
            (j->type == KB_MJCF_FREE || (j->type == KB_MJCF_SLIDE && isinf(j->upper))))
            return true;
    }
    return false;
}

/* As for a URDF robot: one that travels is told apart by its root, and one that stays by all. */
static double weight_of(const kb_mjcf *file, const kb_mjcf_joint *joint, kb_mjcf_field field,
                        bool turns)
{
    if (!travels(file))
        return field == KB_MJCF_POSITIONS ? 1 : 0.25;
    if (joint->driven && !is_root(file, joint))
        return field == KB_MJCF_POSITIONS ? 0.1 : 0;
    return field == KB_MJCF_POSITIONS ? (turns ? 0.3 : 1) : (turns ? 0.02 : 0.1);
}

static const char *joint_stem(const kb_mjcf_coordinates *all, const kb_mjcf_joint *joint)
{
    const kb_mjcf_body *body = &all->file->bodies[joint->body];
    if (joint == all->base)
        return "";
    if (joint->name[0])
        return joint->name;
    return body->name[0] && body->joint_count == 1
               ? body->name
               : kb_document_printf(all->memory, "joint%td", joint - all->file->joints);
}

static bool add_axes(kb_mjcf_coordinates *all, const kb_mjcf_joint *joint, kb_mjcf_field field,
                     bool turns)
{
    static const char *const suffixes[2][2][3] = {{{"_x", "_y", "_z"}, {"_rx", "_ry", "_rz"}},
                                                  {{"_vx", "_vy", "_vz"}, {"_wx", "_wy", "_wz"}}};
    static const char *const units[2][2] = {{"m", "rad"}, {"m/s", "rad/s"}};
    const bool rotation = turns && field == KB_MJCF_POSITIONS;
    const size_t first = (field == KB_MJCF_POSITIONS ? joint->position : joint->speed) +
                         (turns && joint->type == KB_MJCF_FREE ? 3 : 0);
    bool added = true;
    for (size_t axis = 0; added && axis < 3; axis++) {
        kb_coordinate c = linear(units[field][turns], field == KB_MJCF_SPEEDS ? fast : far,
                                 weight_of(all->file, joint, field, turns));
        if (rotation)
            sample_within(&c, -fmin(joint->upper, KB_PI), fmin(joint->upper, KB_PI), KB_PI);
        const kb_mjcf_source source = {rotation ? KB_MJCF_ROTATION : KB_MJCF_NUMBER, field,
                                       .index = first + (rotation ? 0 : axis), .axis = axis};
        added =
            add(all, joint_stem(all, joint), suffixes[field][turns][axis] + (joint == all->base),
                (kb_mjcf_coordinate){c, source, .joint = joint});
    }
    return added;
}

static bool add_joint(kb_mjcf_coordinates *all, const kb_mjcf_joint *joint, kb_mjcf_field field)
{
    if (joint->type == KB_MJCF_FREE || joint->type == KB_MJCF_BALL)
        return (joint->type == KB_MJCF_BALL || add_axes(all, joint, field, false)) &&
               add_axes(all, joint, field, true);
    const bool turns = joint->type == KB_MJCF_HINGE;
    const double weight = weight_of(all->file, joint, field, turns);
    if (field == KB_MJCF_SPEEDS)
        return add(all, joint_stem(all, joint), "_speed",
                   (kb_mjcf_coordinate){linear(turns ? "rad/s" : "m/s", fast, weight),
                                        {KB_MJCF_NUMBER, field, .index = joint->speed},
                                        .joint = joint});
    kb_mjcf_coordinate added = {linear(turns ? "rad" : "m", turns ? KB_PI : far, weight),
                                {KB_MJCF_NUMBER, field, .index = joint->position},
                                .joint = joint};
    if (isfinite(joint->upper)) {
        sample_within(&added.coordinate, joint->lower, joint->upper,
                      fmax(joint->upper - joint->lower, KB_PI));
    } else if (turns) {
        added.coordinate.kind = KB_ANGLE;
        added.source.kind = KB_MJCF_ANGLE;
    }
    return add(all, joint_stem(all, joint), "", added);
}

static bool add_base_pose(kb_mjcf_coordinates *all)
{
    kb_space attitude = {0};
    kb_space_add_attitude(&attitude, 0.3);
    bool added = add_axes(all, all->base, KB_MJCF_POSITIONS, false);
    for (size_t i = 0; added && i < 4; i++)
        added = add(all, attitude.coordinates[i].name, "",
                    (kb_mjcf_coordinate){attitude.coordinates[i],
                                         {.index = all->base->position + 3 + i},
                                         .joint = all->base});
    for (size_t i = 0; i < all->count; i++)
        all->list[i].chosen = true;
    return added;
}

static bool add_activation(kb_mjcf_coordinates *all, size_t index)
{
    const kb_mjcf_input *input = &all->file->activations[index];
    kb_mjcf_coordinate added = {linear("", far, travels(all->file) ? 0 : 0.1),
                                .source = {KB_MJCF_NUMBER, KB_MJCF_ACTIVATIONS, .index = index}};
    sample_within(&added.coordinate, input->min, input->max,
                  input->limited ? input->max - input->min : 1e9);
    return add(all, stem_of(all->memory, input, index), "_activation", added);
}

kb_status kb_mjcf_list_coordinates(const kb_mjcf *file, kb_document *memory,
                                   kb_mjcf_coordinates *all, kb_error *error)
{
    const size_t capacity =
        file->sizes[0] + file->sizes[1] + file->sizes[2] + 3 * (size_t)MAX_POINTS;
    const kb_mjcf_joint *const end = file->joints + file->joint_count;
    *all = (kb_mjcf_coordinates){file, memory,
                                 kb_document_allocate(memory, capacity, sizeof *all->list),
                                 .capacity = capacity};
    for (const kb_mjcf_joint *joint = file->joints; joint < end && !all->base; joint++)
        all->base = joint->type == KB_MJCF_FREE && joint->driven ? joint : NULL;

    bool added = all->list && (!all->base || add_base_pose(all));
    for (kb_mjcf_field field = KB_MJCF_POSITIONS; field <= KB_MJCF_SPEEDS; field++) {
        if (all->base && field == KB_MJCF_SPEEDS)
            added = added && add_joint(all, all->base, field);
        for (const kb_mjcf_joint *joint = file->joints; added && joint < end; joint++)
            added = joint == all->base || add_joint(all, joint, field);
    }
    for (size_t i = 0; added && i < file->sizes[KB_MJCF_ACTIVATIONS]; i++)
        added = add_activation(all, i);
    return added ? KB_OK : kb_fail_memory(error);
}

bool kb_mjcf_find_place(const kb_mjcf *file, const char *name, bool sites, bool bodies,
                        kb_mjcf_place *place)
{
    for (int exact = 1; exact >= 0 && name[0]; exact--) {
        int (*const compare)(const char *, const char *) = exact ? strcmp : kb_compare_names;
        for (const kb_mjcf_site *s = file->sites; sites && s < file->sites + file->site_count;
             s++) {
            *place = (kb_mjcf_place){s->body, s->position};
            if (compare(s->name, name) == 0)
                return true;
        }
        for (size_t i = 0; bodies && i < file->body_count; i++) {
            *place = (kb_mjcf_place){.body = i};
            if (compare(file->bodies[i].name, name) == 0)
                return true;
        }
    }
    return false;
}

/* With `all_three`, a name that is taken is an error; otherwise that axis is left out. */
static kb_status add_point(kb_mjcf_coordinates *all, const char *name, kb_mjcf_source source,
                           bool all_three, kb_error *error)
{
    if (all->count + 3 > all->capacity)
        return kb_fail(error, KB_BAD_INPUT, "a robot has at most %d points", MAX_POINTS);
    source.index = all->count;
    for (source.axis = 0; source.axis < 3; source.axis++) {
        kb_mjcf_coordinate added = {linear("m", far, 1), .source = source};
        added.coordinate.name = kb_document_printf(all->memory, "%s_%c", name, "xyz"[source.axis]);
        if (!added.coordinate.name)
            return kb_fail_memory(error);
        if (!find(all, added.coordinate.name))
            all->list[all->count++] = added;
        else if (all_three)
            return kb_fail(error, KB_BAD_INPUT,
                           "the coordinate \"%s\" is taken; give the point another name",
                           added.coordinate.name);
    }
    return KB_OK;
}

kb_status kb_mjcf_add_point(kb_mjcf_coordinates *all, const char *name, kb_mjcf_place place,
                            kb_mjcf_place origin, kb_error *error)
{
    return add_point(all, name, (kb_mjcf_source){KB_MJCF_POINT, .place = place, .origin = origin},
                     true, error);
}

kb_status kb_mjcf_find_coordinate(kb_mjcf_coordinates *all, const char *name,
                                  kb_mjcf_coordinate **found, kb_error *error)
{
    const size_t size = strlen(name);
    *found = find(all, name);
    if (*found || size < 3 || !strchr("_-", name[size - 2]) || !strchr("xyzXYZ", name[size - 1]))
        return KB_OK;
    const char *stem = kb_document_printf(all->memory, "%.*s", (int)(size - 2), name);
    kb_mjcf_source source = {.kind = KB_MJCF_POINT};
    if (!stem)
        return kb_fail_memory(error);
    if (kb_mjcf_find_place(all->file, stem, true, true, &source.place))
        KB_TRY(add_point(all, stem, source, false, error));
    *found = find(all, name);
    return KB_OK;
}

static size_t count_chosen(const kb_mjcf_coordinates *all)
{
    size_t count = 0;
    for (size_t i = 0; i < all->count; i++)
        count += all->list[i].chosen;
    return count;
}

enum { OWN_POSITION, OTHER_POSITION, ROOT_SPEED, SPEED, ACTIVATION, POINT };

static int rank_of(const kb_mjcf *file, const kb_mjcf_coordinate *c)
{
    if (!c->joint)
        return c->source.kind == KB_MJCF_POINT ? POINT : ACTIVATION;
    if (c->source.field == KB_MJCF_POSITIONS)
        return c->joint->driven ? OWN_POSITION : OTHER_POSITION;
    return travels(file) && is_root(file, c->joint) ? ROOT_SPEED : SPEED;
}

void kb_mjcf_choose_the_rest(kb_mjcf_coordinates *all)
{
    size_t count = count_chosen(all);
    for (int rank = 0; rank < POINT; rank++) {
        size_t wanted = 0;
        for (size_t i = 0; i < all->count; i++)
            wanted += !all->list[i].chosen && rank_of(all->file, &all->list[i]) == rank;
        if (rank >= SPEED && count + wanted > KB_MAX_COORDINATES)
            continue;
        for (size_t i = 0; i < all->count && count < KB_MAX_COORDINATES; i++) {
            if (!all->list[i].chosen && rank_of(all->file, &all->list[i]) == rank) {
                all->list[i].chosen = true;
                count++;
            }
        }
    }
}

/* Whether no joint that moves the place can slide without end. */
static bool is_tethered(const kb_mjcf_coordinates *all, const kb_mjcf_place *place)
{
    for (size_t body = place->body; body > 0; body = all->file->bodies[body].parent) {
        for (const kb_mjcf_coordinate *c = all->list; c < all->list + all->count; c++) {
            if (c->joint && c->joint->body == body && c->source.field == KB_MJCF_POSITIONS &&
                (c->coordinate.max >= far || c->joint == all->base))
                return false;
        }
    }
    return true;
}

/* A point is sampled where random positions of the joints put it. */
static void narrow_points(const kb_mjcf_coordinates *all, const kb_mjcf_coordinate *const *chosen,
                          kb_mjcf_robot *robot)
{
    enum { POSES = 256 };
    double min[KB_MAX_COORDINATES], max[KB_MAX_COORDINATES], state[KB_MAX_COORDINATES], span = 1;
    kb_random random = kb_random_seeded(0, 0);
    memcpy(min, robot->keyframes.rest, sizeof min);
    memcpy(max, robot->keyframes.rest, sizeof max);
    for (int pose = 0; pose < POSES; pose++) {
        for (size_t i = 0; i < robot->states.size; i++) {
            const kb_coordinate *c = &robot->states.coordinates[i];
            state[i] = kb_random_between(&random, kb_sample_min(c), kb_sample_max(c));
        }
        kb_mjcf_robot_derive(robot, state);
        for (size_t i = 0; i < robot->states.size; i++) {
            min[i] = fmin(min[i], state[i]);
            max[i] = fmax(max[i], state[i]);
        }
    }
    for (size_t i = 0; i < robot->states.size; i++) {
        const kb_mjcf_source *source = &robot->sources[i];
        if (source->kind == KB_MJCF_POINT && !chosen[i]->limited &&
            is_tethered(all, &source->place) && is_tethered(all, &source->origin))
            sample_within(&robot->states.coordinates[i], min[i] - 0.01, max[i] + 0.01,
                          fmax(max[i] - min[i], span) + 10);
    }
}

/* As a problem's start would be read, so that writing it and reading it back changes no bit. */
static void read_keyframe(const kb_mjcf_robot *robot, const kb_mjcf_keyframe *keyframe,
                          double *state)
{
    kb_mjcf_robot_read(robot, &keyframe->state, state);
    for (size_t i = 0; i < robot->states.size; i++)
        state[i] = robot->sources[i].kind == KB_MJCF_ANGLE ? kb_wrap(kb_wrap(state[i])) : state[i];
}

static kb_status list_keyframes(const kb_mjcf_coordinates *all, kb_mjcf_robot *robot,
                                kb_error *error)
{
    const size_t count = all->file->keyframe_count;
    kb_keyframe *list = kb_document_allocate(all->memory, count + 1, sizeof *list);
    if (!list)
        return kb_fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        list[i].name = all->file->keyframes[i].name;
        read_keyframe(robot, &all->file->keyframes[i], list[i].state);
    }
    robot->keyframes.list = list;
    read_keyframe(robot, robot->keyframe, robot->keyframes.rest);
    return KB_OK;
}

kb_status kb_mjcf_apply_coordinates(const kb_mjcf_coordinates *all, kb_mjcf_robot *robot,
                                    kb_error *error)
{
    const kb_mjcf_coordinate *chosen[KB_MAX_COORDINATES];
    const size_t count = count_chosen(all);
    if (count > KB_MAX_COORDINATES)
        return kb_fail(error, KB_BAD_INPUT,
                       "the problem names %zu coordinates, past the limit of %d", count,
                       KB_MAX_COORDINATES);
    for (const kb_mjcf_coordinate *c = all->list; c < all->list + all->count; c++) {
        if (!c->chosen)
            continue;
        const size_t at = robot->states.size++;
        chosen[at] = c;
        robot->states.coordinates[at] = c->coordinate;
        robot->sources[at] = c->source;
        robot->keyframes.pose_size += c->joint && c->source.field == KB_MJCF_POSITIONS;
        for (size_t k = 0; c->joint && c->joint->type >= KB_MJCF_SLIDE && k < at; k++) {
            if (chosen[k]->joint == c->joint)
                robot->mobility.rate_coordinates[k] = at;
        }
    }
    robot->floats = all->base != NULL;
    robot->mobility.path_size = robot->floats ? 3 : robot->keyframes.pose_size;
    KB_TRY(list_keyframes(all, robot, error));
    narrow_points(all, chosen, robot);
    for (size_t i = 0; i < count; i++)
        robot->states.narrowed |= robot->states.coordinates[i].narrowed;
    return KB_OK;
}
