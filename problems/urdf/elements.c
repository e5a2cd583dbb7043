#include "problems/urdf/elements.h"

#include "core/base/text.h"
#include "problems/files/scalars.h"

#include <stdio.h>
#include <string.h>

#define NAMES(...) ((const char *const[]){__VA_ARGS__, NULL})

static const double MAX_LENGTH = 1e6; /* and angle */

static kb_status read_text(const kb_xml *element, const char *attribute, bool required,
                           const char **text, kb_error *error)
{
    *text = kb_xml_attribute(element, attribute);
    if (!*text && required)
        return kb_xml_fail(element, error, "<%s> needs \"%s\"", element->name, attribute);
    if (*text && (strstr(*text, "${") || strstr(*text, "$(")))
        return kb_xml_fail(element, error, "\"%.80s\" is xacro that was not expanded", *text);
    return KB_OK;
}

kb_status kb_urdf_read_name(const kb_xml *element, const char *attribute, const char **name,
                            kb_error *error)
{
    KB_TRY(read_text(element, attribute, true, name, error));
    if (**name == '\0' || strlen(*name) >= KB_URDF_NAME_BYTES)
        return kb_xml_fail(element, error, "the \"%s\" of <%s> must have from 1 to %d bytes",
                           attribute, element->name, KB_URDF_NAME_BYTES - 1);
    return KB_OK;
}

/* Numbers are parted by blanks, and by commas too unless one could be a decimal comma. */
static const char *separators_of(const char *text, size_t count)
{
    size_t commas = 0, words = 0;
    bool tight = false;
    for (const char *at = text; *at; at++) {
        commas += *at == ',';
        tight |= *at == ',' && at[1] >= '0' && at[1] <= '9';
        words += !strchr(", \t\n", *at) && strchr(", \t\n", at[1]);
    }
    return words == count && (!tight || commas + 1 == count) ? ", \t\n" : " \t\n";
}

/* The number in the first `size` bytes. */
static kb_status parse_word(const char *text, size_t size, double *number, kb_error *error)
{
    char word[400];
    if (size >= sizeof word)
        return kb_fail(error, KB_BAD_INPUT, "it has too long a number");
    snprintf(word, sizeof word, "%.*s", (int)size, text);
    return kb_parse_number(word, number, error);
}

/* The same text, or the same numbers. An absent vector is 0. */
static bool have_same_value(const char *a, const char *b)
{
    enum { MAX_BYTES = 400 };
    static const char separators[] = ", \t\n";
    a = a ? a : "0 0 0";
    b = b ? b : "0 0 0";
    if (strnlen(a, MAX_BYTES) == MAX_BYTES || strnlen(b, MAX_BYTES) == MAX_BYTES ||
        strcmp(a, b) == 0)
        return strcmp(a, b) == 0;
    for (;;) {
        a += strspn(a, separators);
        b += strspn(b, separators);
        if (!*a || !*b)
            return *a == *b;
        const size_t sizes[] = {strcspn(a, separators), strcspn(b, separators)};
        double numbers[2];
        kb_error ignored;
        if (parse_word(a, sizes[0], &numbers[0], &ignored) != KB_OK ||
            parse_word(b, sizes[1], &numbers[1], &ignored) != KB_OK || numbers[0] != numbers[1])
            return false;
        a += sizes[0];
        b += sizes[1];
    }
}

static bool has_attributes_of(const kb_xml *element, const kb_xml *other)
{
    enum { MAX_ATTRIBUTES = 64 }; /* each is searched for, so the time goes by the square */
    for (size_t i = 0; other->attributes[2 * i]; i++) {
        if (i == MAX_ATTRIBUTES ||
            !have_same_value(kb_xml_attribute(element, other->attributes[2 * i]),
                             other->attributes[2 * i + 1]))
            return false;
    }
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): at most KB_XML_MAX_DEPTH deep */
bool kb_urdf_is_repeat(const kb_xml *first, const kb_xml *second)
{
    if (kb_compare_names(first->name, second->name) != 0 || !has_attributes_of(first, second) ||
        !has_attributes_of(second, first))
        return false;
    const kb_xml *a = first->first, *b = second->first;
    for (; a && b; a = a->next, b = b->next) {
        if (!kb_urdf_is_repeat(a, b))
            return false;
    }
    return !a && !b;
}

kb_status kb_urdf_read_child(const kb_xml *element, const char *name, bool required,
                             const kb_xml **child, kb_error *error)
{
    *child = kb_xml_find(element->first, name);
    if (!*child)
        return required ? kb_xml_fail(element, error, "<%s> needs <%s>", element->name, name)
                        : KB_OK;
    for (const kb_xml *e = kb_xml_find((*child)->next, name); e; e = kb_xml_find(e->next, name)) {
        if (!kb_urdf_is_repeat(*child, e))
            return kb_xml_fail(e, error, "<%s> has <%s> already, on line %zu, with other values",
                               element->name, name, (*child)->line);
    }
    return KB_OK;
}

static kb_status refuse_slip(const kb_xml *where, const char *what, const char *name,
                             const char *const *known, kb_error *error)
{
    kb_suggestion suggestion = {.word = name};
    for (size_t i = 0; known[i]; i++)
        kb_suggestion_offer(&suggestion, known[i]);
    /* Nearer than for a suggestion, since <collision_checking> is no slip. */
    if (!suggestion.best || suggestion.distance > (strlen(suggestion.best) < 7 ? 1U : 2U) ||
        kb_find_name(name, kb_name_in_array, known) >= 0)
        return KB_OK;
    return kb_xml_fail(where, error, "unknown %s \"%.80s\"; did you mean \"%s\"?", what, name,
                       suggestion.best);
}

kb_status kb_urdf_refuse_slips(const kb_xml *element, const char *const *known, kb_error *error)
{
    for (const kb_xml *child = element->first; child; child = child->next)
        KB_TRY(refuse_slip(child, "element", child->name, known, error));
    for (const char *const *at = element->attributes; *at; at += 2) {
        KB_TRY(refuse_slip(element, "attribute", *at, known, error));
        if (kb_find_name(*at, kb_name_in_array, known) >= 0 &&
            kb_xml_attribute(element, *at) != at[1])
            return kb_xml_fail(element, error, "<%s> has \"%s\" twice", element->name, *at);
    }
    return KB_OK;
}

/* Leaves `numbers` as they are if the attribute is absent and not required. */
static kb_status read_numbers(const kb_xml *element, const char *attribute, bool required,
                              size_t count, double *numbers, kb_error *error)
{
    const char *text;
    KB_TRY(read_text(element, attribute, required, &text, error));
    if (!text)
        return KB_OK;
    const char *blanks = separators_of(text, count);
    size_t found = 0;
    for (const char *at = text + strspn(text, blanks); *at; at += strspn(at, blanks), found++) {
        const size_t size = strcspn(at, blanks);
        double number;
        if (parse_word(at, size, &number, error) != KB_OK) {
            kb_error_prefix(error, "%s:%zu: \"%s\" of <%s>: ", element->path, element->line,
                            attribute, element->name);
            return KB_BAD_INPUT;
        }
        if (found < count)
            numbers[found] = number;
        at += size;
    }
    if (found != count)
        return kb_xml_fail(element, error, "\"%s\" of <%s> needs %zu number%s, not \"%.80s\"",
                           attribute, element->name, count, count == 1 ? "" : "s", text);
    return KB_OK;
}

static kb_status read_within(const kb_xml *element, const char *attribute, bool required,
                             size_t count, double min, double max, double *numbers, kb_error *error)
{
    KB_TRY(read_numbers(element, attribute, required, count, numbers, error));
    for (size_t i = 0; i < count; i++) {
        if (numbers[i] < min || numbers[i] > max)
            return kb_xml_fail(element, error, "\"%s\" of <%s> must be %s %g, not %g", attribute,
                               element->name, numbers[i] < min ? "at least" : "at most",
                               numbers[i] < min ? min : max, numbers[i]);
    }
    return KB_OK;
}

static kb_status read_size(const kb_xml *element, const char *attribute, size_t count,
                           double *numbers, kb_error *error)
{
    return read_within(element, attribute, true, count, 0, MAX_LENGTH, numbers, error);
}

static kb_status read_amount(const kb_xml *element, const char *attribute, double *number,
                             kb_error *error)
{
    return read_within(element, attribute, false, 1, 0, INFINITY, number, error);
}

static kb_status read_vector(const kb_xml *element, const char *attribute, size_t count,
                             double *numbers, kb_error *error)
{
    return read_within(element, attribute, false, count, -MAX_LENGTH, MAX_LENGTH, numbers, error);
}

static kb_status read_attitude(const kb_xml *origin, kb_rotation *attitude, kb_error *error)
{
    double angles[3] = {0}, q[4] = {0};
    if (!kb_xml_attribute(origin, "quat_xyzw")) {
        KB_TRY(read_vector(origin, "rpy", 3, angles, error));
        *attitude = kb_compose(kb_turn((kb_vector){0, 0, 1}, angles[2]),
                               kb_compose(kb_turn((kb_vector){0, 1, 0}, angles[1]),
                                          kb_turn((kb_vector){1, 0, 0}, angles[0])));
        return KB_OK;
    }
    KB_TRY(read_vector(origin, "quat_xyzw", 4, q, error));
    const double norm = sqrt(q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    if (norm < 1e-9 || kb_xml_attribute(origin, "rpy"))
        return kb_xml_fail(origin, error, "\"quat_xyzw\" must not be 0, nor stand beside \"rpy\"");
    *attitude = (kb_rotation){q[3] / norm, q[0] / norm, q[1] / norm, q[2] / norm};
    return KB_OK;
}

static kb_status read_origin(const kb_xml *element, kb_transform *transform, kb_error *error)
{
    const kb_xml *origin;
    double position[3] = {0};
    *transform = (kb_transform){.attitude.w = 1};
    KB_TRY(kb_urdf_read_child(element, "origin", false, &origin, error));
    if (!origin)
        return KB_OK;
    KB_TRY(kb_urdf_refuse_slips(origin, NAMES("xyz", "rpy", "quat_xyzw"), error));
    KB_TRY(read_vector(origin, "xyz", 3, position, error));
    transform->position = kb_vector_of(position);
    return read_attitude(origin, &transform->attitude, error);
}

static kb_status read_inertial(const kb_xml *inertial, kb_urdf_link *link, kb_error *error)
{
    const kb_xml *mass, *inertia;
    KB_TRY(kb_urdf_refuse_slips(inertial, NAMES("origin", "mass", "inertia"), error));
    KB_TRY(read_origin(inertial, &link->center, error));
    KB_TRY(kb_urdf_read_child(inertial, "mass", true, &mass, error));
    KB_TRY(read_within(mass, "value", true, 1, 0, INFINITY, &link->mass, error));
    KB_TRY(kb_urdf_read_child(inertial, "inertia", false, &inertia, error));
    if (!inertia)
        return KB_OK;
    KB_TRY(kb_urdf_refuse_slips(inertia, NAMES("ixx", "ixy", "ixz", "iyy", "iyz", "izz"), error));
    for (size_t i = 0; i < 3; i++) {
        for (size_t j = i; j < 3; j++) {
            const char name[] = {'i', "xyz"[i], "xyz"[j], '\0'};
            KB_TRY(read_numbers(inertia, name, i == j, 1, &link->inertia[i][j], error));
            link->inertia[j][i] = link->inertia[i][j];
        }
    }
    return KB_OK;
}

static kb_status read_dimensions(const kb_xml *element, kb_urdf_shape *shape, kb_error *error)
{
    if (shape->kind == KB_URDF_BOX) {
        double sides[3] = {0};
        KB_TRY(read_size(element, "size", 3, sides, error));
        shape->size = kb_vector_of(sides);
        return KB_OK;
    }
    KB_TRY(read_size(element, "radius", 1, &shape->radius, error));
    return shape->kind == KB_URDF_SPHERE ? KB_OK
                                         : read_size(element, "length", 1, &shape->length, error);
}

/* One number scales every axis, as in Bullet. */
static kb_status read_mesh(const kb_xml *collision, const kb_xml *element, kb_urdf_shape *shape,
                           const char **filename, kb_error *error)
{
    double scale[3] = {1, 1, 1};
    KB_TRY(kb_urdf_refuse_slips(element, NAMES("filename", "scale"), error));
    KB_TRY(read_origin(collision, &shape->origin, error));
    if (read_vector(element, "scale", 1, scale, error) == KB_OK)
        scale[1] = scale[2] = scale[0];
    else
        KB_TRY(read_vector(element, "scale", 3, scale, error));
    shape->size = kb_vector_of(scale);
    *filename = kb_xml_attribute(element, "filename");
    return *filename && **filename ? KB_OK
                                   : kb_xml_fail(element, error, "<mesh> needs \"filename\"");
}

static kb_status add_mesh(const kb_xml *collision, const kb_xml *element, kb_urdf *urdf,
                          kb_urdf_shape *shape, kb_error *error)
{
    kb_error fault;
    const char *text = NULL;
    shape->faulty = read_mesh(collision, element, shape, &text, &fault) != KB_OK;
    text = shape->faulty ? fault.message : text;
    const size_t size = strlen(text) + 1;
    if (size > KB_URDF_FILENAME_BYTES - urdf->filename_bytes)
        return kb_xml_fail(element, error, "the names of the meshes are past the limit of %d KiB",
                           KB_URDF_FILENAME_BYTES >> 10);
    shape->filename = urdf->filename_bytes;
    memcpy(urdf->filenames + shape->filename, text, size);
    urdf->filename_bytes += size;
    return KB_OK;
}

kb_status kb_urdf_read_shape(const kb_xml *collision, kb_urdf *urdf, kb_urdf_link *link,
                             kb_error *error)
{
    static const char *const kinds[] = {"sphere", "cylinder", "capsule", "box", "mesh", NULL};
    const kb_xml *geometry;
    KB_TRY(kb_urdf_refuse_slips(collision, NAMES("origin", "geometry"), error));
    KB_TRY(kb_urdf_read_child(collision, "geometry", true, &geometry, error));
    const kb_xml *element = geometry->first;
    const kb_xml *other = element;
    while (other && (other == element || kb_urdf_is_repeat(element, other)))
        other = other->next;
    if (!element || other)
        return kb_xml_fail(geometry, error, "<geometry> needs exactly one shape");

    size_t kind;
    const char *name = strcmp(element->name, "drake:capsule") == 0 ? "capsule" : element->name;
    if (kb_parse_name(name, "shape", NULL, kb_name_in_array, kinds, &kind, error) != KB_OK) {
        kb_error_prefix(error, "%s:%zu: ", element->path, element->line);
        return KB_BAD_INPUT;
    }
    if (urdf->shape_count == KB_URDF_MAX_SHAPES)
        return kb_xml_fail(element, error, "the robot has more than the limit of %d shapes",
                           KB_URDF_MAX_SHAPES);
    kb_urdf_shape *shape = &urdf->shapes[urdf->shape_count++];
    link->shape_count++;
    *shape = (kb_urdf_shape){.line = element->main_line, .kind = (kb_urdf_shape_kind)kind};
    if (shape->kind == KB_URDF_MESH)
        return add_mesh(collision, element, urdf, shape, error);
    KB_TRY(read_origin(collision, &shape->origin, error));
    return read_dimensions(element, shape, error);
}

kb_status kb_urdf_read_colour(const kb_xml *colour, double rgba[4], kb_error *error)
{
    return read_within(colour, "rgba", true, 4, 0, 1, rgba, error);
}

kb_status kb_urdf_read_link(const kb_xml *element, kb_urdf *urdf, kb_urdf_link *link,
                            kb_error *error)
{
    const char *name;
    const kb_xml *inertial;
    KB_TRY(kb_urdf_read_name(element, "name", &name, error));
    snprintf(link->name, sizeof link->name, "%s", name);
    link->line = element->main_line;
    link->center.attitude.w = 1;
    link->first_shape = urdf->shape_count;

    KB_TRY(kb_urdf_refuse_slips(element, NAMES("inertial", "collision"), error));
    KB_TRY(kb_urdf_read_child(element, "inertial", false, &inertial, error));
    if (inertial)
        KB_TRY(read_inertial(inertial, link, error));
    for (const kb_xml *c = kb_xml_find(element->first, "collision"); c;
         c = kb_xml_find(c->next, "collision"))
        KB_TRY(kb_urdf_read_shape(c, urdf, link, error));
    return KB_OK;
}

static kb_status read_axis(const kb_xml *element, kb_urdf_joint *joint, kb_error *error)
{
    const kb_xml *axis;
    double numbers[3] = {1, 0, 0};
    joint->axis = (kb_vector){1, 0, 0};
    KB_TRY(kb_urdf_read_child(element, "axis", false, &axis, error));
    if (!axis || joint->type == KB_URDF_FIXED || joint->type == KB_URDF_FLOATING)
        return KB_OK;
    KB_TRY(read_within(axis, "xyz", axis->attributes[0] != NULL, 3, -MAX_LENGTH, MAX_LENGTH,
                       numbers, error));
    const double norm = kb_norm(kb_vector_of(numbers));
    if (norm < 1e-9)
        return kb_xml_fail(axis, error, "the axis of joint \"%s\" has no length", joint->name);
    joint->axis = (kb_vector){numbers[0] / norm, numbers[1] / norm, numbers[2] / norm};
    return KB_OK;
}

/* Whether the attribute is an infinity, of either sign, as C, YAML or Java writes it. */
static bool is_infinite(const kb_xml *element, const char *attribute)
{
    const char *text = kb_xml_attribute(element, attribute);
    char word[16] = "", more[2];
    if (!text || sscanf(text + strspn(text, " +-."), "%15s %1s", word, more) != 1)
        return false;
    return kb_compare_names(word, "inf") == 0 || kb_compare_names(word, "infinity") == 0;
}

/* An effort or a velocity. Exporters write 0 for one that was left blank, and Gazebo -1. */
static kb_status read_upper_limit(const kb_xml *limit, const char *attribute, double *max,
                                  kb_error *error)
{
    double given = 0;
    if (!is_infinite(limit, attribute))
        KB_TRY(read_numbers(limit, attribute, false, 1, &given, error));
    return given == 0 || given == -1 ? KB_OK : read_amount(limit, attribute, max, error);
}

/* Bullet writes a range without limits as a lower above the upper. */
static kb_status read_range(const kb_xml *limit, kb_urdf_joint *joint, kb_error *error)
{
    static const char *const names[] = {"lower", "upper"};
    double ends[] = {-INFINITY, INFINITY};
    for (size_t i = 0; i < 2; i++) {
        if (is_infinite(limit, names[i]))
            continue;
        ends[i] = 0;
        KB_TRY(read_numbers(limit, names[i], false, 1, &ends[i], error));
    }
    joint->inverted = ends[0] > ends[1];
    if (joint->inverted && !(kb_xml_attribute(limit, "lower") && kb_xml_attribute(limit, "upper")))
        return kb_xml_fail(limit, error,
                           "joint \"%s\" has its lower limit above its upper, since the one that "
                           "is left out is 0",
                           joint->name);
    joint->lower = joint->inverted ? -INFINITY : ends[0];
    joint->upper = joint->inverted ? INFINITY : ends[1];
    return KB_OK;
}

static kb_status read_limit(const kb_xml *element, kb_urdf_joint *joint, kb_error *error)
{
    const bool bounded = joint->type == KB_URDF_REVOLUTE || joint->type == KB_URDF_PRISMATIC;
    const kb_xml *limit;
    KB_TRY(kb_urdf_read_child(element, "limit", false, &limit, error));
    if (!limit && bounded)
        return kb_xml_fail(element, error, "the %s joint \"%s\" needs <limit>",
                           kb_urdf_joint_types[joint->type], joint->name);
    joint->effort = joint->velocity = joint->upper = INFINITY;
    joint->lower = -INFINITY;
    if (!limit || joint->type == KB_URDF_FIXED)
        return KB_OK;
    KB_TRY(kb_urdf_refuse_slips(limit, NAMES("lower", "upper", "effort", "velocity"), error));
    KB_TRY(read_upper_limit(limit, "effort", &joint->effort, error));
    KB_TRY(read_upper_limit(limit, "velocity", &joint->velocity, error));
    return bounded ? read_range(limit, joint, error) : KB_OK;
}

static kb_status read_dynamics_and_mimic(const kb_xml *element, kb_urdf_joint *joint,
                                         kb_error *error)
{
    const kb_xml *dynamics, *mimic;
    KB_TRY(kb_urdf_read_child(element, "dynamics", false, &dynamics, error));
    if (dynamics) {
        KB_TRY(kb_urdf_refuse_slips(dynamics, NAMES("damping", "friction"), error));
        KB_TRY(read_amount(dynamics, "damping", &joint->damping, error));
        KB_TRY(read_amount(dynamics, "friction", &joint->friction, error));
    }
    KB_TRY(kb_urdf_read_child(element, "mimic", false, &mimic, error));
    joint->mimics = mimic && joint->type != KB_URDF_FIXED;
    joint->multiplier = 1;
    if (!joint->mimics)
        return KB_OK;
    KB_TRY(kb_urdf_refuse_slips(mimic, NAMES("joint", "multiplier", "offset"), error));
    KB_TRY(read_vector(mimic, "multiplier", 1, &joint->multiplier, error));
    return read_vector(mimic, "offset", 1, &joint->offset, error);
}

kb_status kb_urdf_read_joint(const kb_xml *element, kb_urdf_joint *joint, kb_error *error)
{
    const char *name, *type;
    size_t index;
    KB_TRY(kb_urdf_read_name(element, "name", &name, error));
    snprintf(joint->name, sizeof joint->name, "%s", name);
    joint->line = element->main_line;
    KB_TRY(read_text(element, "type", true, &type, error));
    if (kb_parse_name(type, "type", NULL, kb_name_in_array, kb_urdf_joint_types, &index, error) !=
        KB_OK) {
        kb_error_prefix(error, "%s:%zu: joint \"%s\": ", element->path, element->line, name);
        return KB_BAD_INPUT;
    }
    joint->type = (kb_urdf_joint_type)index;

    KB_TRY(kb_urdf_refuse_slips(element, NAMES("origin", "axis", "limit", "dynamics", "mimic"),
                                error));
    KB_TRY(read_origin(element, &joint->origin, error));
    KB_TRY(read_axis(element, joint, error));
    KB_TRY(read_limit(element, joint, error));
    return read_dynamics_and_mimic(element, joint, error);
}
