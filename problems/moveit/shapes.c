/* An object's shapes, as obstacles in the root link's frame or as things that a link holds. */
#include "problems/moveit/reader.h"

#include "core/base/trig.h"
#include "problems/mesh/read.h"
#include "problems/urdf/packages.h"

#include <stdlib.h>
#include <string.h>

/* Its polygon encloses a circle, and stands out by 0.5% of the radius. */
enum { SIDES = 32 };

typedef enum primitive { BOX, SPHERE, CYLINDER, CONE } primitive;

typedef struct writer {
    kb_moveit_reader *reader;
    bool held;
    kb_transform pose;
    kb_text json;
} writer;

static void write_vector(kb_text *json, const char *key, kb_vector v)
{
    kb_json_numbers(json, key, (double[]){v.x, v.y, v.z}, 3);
}

static void write_placed(writer *w, const char *type)
{
    double q[4];
    kb_rotation_store(w->pose.attitude, q);
    kb_json_string(&w->json, "type", type);
    write_vector(&w->json, "center", w->pose.position);
    if (strcmp(type, "sphere") != 0)
        kb_json_numbers(&w->json, "quaternion", q, 4);
}

static void write_mesh(writer *w, const kb_mesh *mesh)
{
    const kb_transform frame = w->held ? w->pose : KB_MOVEIT_IDENTITY;
    if (!w->held)
        write_placed(w, "mesh");
    kb_json_raw(&w->json, "vertices", "[");
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        const kb_vector turned = kb_rotate(frame.attitude, kb_vector_of(mesh->vertices[i]));
        write_vector(&w->json, NULL, kb_plus(frame.position, turned));
    }
    kb_json_close(&w->json, "]");
    kb_json_raw(&w->json, "triangles", "[");
    for (size_t i = 0; i < mesh->triangle_count; i++) {
        const uint32_t *corners = mesh->triangles[i];
        kb_json_numbers(&w->json, NULL, (double[]){corners[0], corners[1], corners[2]}, 3);
    }
    kb_json_close(&w->json, "]");
}

/* A convex outline, anticlockwise, drawn out along z; or drawn to a point above its middle. */
static void write_prism(writer *w, double (*outline)[2], uint32_t count, double height,
                        bool pointed)
{
    double vertices[2 * SIDES][3];
    uint32_t triangles[4 * SIDES][3];
    kb_mesh mesh = {pointed ? count + 1 : 2 * count, 0, vertices, triangles};
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t next = (i + 1) % count, above = pointed ? count : count + i;
        const uint32_t faces[4][3] = {{i, next, above},
                                      {0, next, i},
                                      {next, count + next, above},
                                      {count, above, count + next}};
        kb_vector_store((kb_vector){outline[i][0], outline[i][1], -height / 2}, vertices[i]);
        kb_vector_store(pointed ? (kb_vector){0, 0, height / 2}
                                : (kb_vector){outline[i][0], outline[i][1], height / 2},
                        vertices[above]);
        for (size_t k = 0; k < (pointed ? 2U : 4U); k++) {
            if (k % 2 == 0 || (i > 0 && next > 0))
                memcpy(triangles[mesh.triangle_count++], faces[k], sizeof faces[k]);
        }
    }
    write_mesh(w, &mesh);
}

static void write_box(writer *w, const double *size)
{
    const double x = size[0] / 2, y = size[1] / 2;
    if (w->held) {
        write_prism(w, (double[][2]){{x, y}, {-x, y}, {-x, -y}, {x, -y}}, 4, size[2], false);
        return;
    }
    write_placed(w, "box");
    kb_json_numbers(&w->json, "size", size, 3);
}

static void write_round(writer *w, double height, double radius, bool pointed)
{
    if (!w->held && !pointed) {
        write_placed(w, "cylinder");
        kb_json_number(&w->json, "radius", radius);
        kb_json_number(&w->json, "height", height);
        return;
    }
    double outline[SIDES][2];
    for (int i = 0; i < SIDES; i++) {
        outline[i][0] = radius / kb_cos(KB_PI / SIDES) * kb_cos(2 * KB_PI * i / SIDES);
        outline[i][1] = radius / kb_cos(KB_PI / SIDES) * kb_sin(2 * KB_PI * i / SIDES);
    }
    write_prism(w, outline, SIDES, height, pointed);
}

static kb_status write_primitive(writer *w, const kb_yaml *message)
{
    static const char *const known[] = {"type", "dimensions", "polygon", NULL};
    static const char *const types[] = {"box", "sphere", "cylinder", "cone", NULL};
    static const size_t counts[] = {3, 1, 2, 2};
    kb_error *error = w->reader->error;
    const kb_yaml *type = NULL, *dimensions = NULL;
    KB_TRY(kb_yaml_keys(message, "a primitive", known, error));
    KB_TRY(kb_yaml_require(message, "type", "a primitive", &type, error));
    KB_TRY(kb_yaml_require(message, "dimensions", "a primitive", &dimensions, error));
    size_t index = (size_t)(type->text[0] - '1');
    if (index > CONE || type->text[1])
        KB_TRY(kb_yaml_name(type, "type", "a primitive", kb_name_in_array, types, &index, error));

    /* Some writers pad the list with zeros. */
    kb_yaml used = *dimensions;
    double size[3], spare = 0;
    while (used.kind == KB_YAML_LIST && used.count > counts[index] &&
           kb_yaml_number(used.items[used.count - 1], &spare, error) == KB_OK && spare == 0)
        used.count--;
    KB_TRY(kb_yaml_lengths(&used, counts[index], size, error));
    if (index == BOX) {
        write_box(w, size);
    } else if (index == SPHERE) {
        if (w->held)
            write_vector(&w->json, "from", w->pose.position);
        else
            write_placed(w, "sphere");
        kb_json_number(&w->json, "radius", size[0]);
    } else {
        write_round(w, size[0], size[1], index == CONE);
    }
    return KB_OK;
}

static kb_status read_triangle(kb_moveit_reader *r, const kb_yaml *value, size_t vertex_count,
                               uint32_t *corners)
{
    const kb_yaml *list = value;
    double indices[3];
    if (value->kind == KB_YAML_MAP)
        KB_TRY(kb_yaml_require(value, "vertex_indices", "a triangle", &list, r->error));
    KB_TRY(kb_yaml_numbers(list, 3, indices, r->error));
    for (size_t i = 0; i < 3; i++) {
        if (indices[i] < 0 || indices[i] >= (double)vertex_count || indices[i] != floor(indices[i]))
            return kb_yaml_fail(list, r->error, "there is no vertex %g: the mesh has %zu, from 0",
                                indices[i], vertex_count);
        corners[i] = (uint32_t)indices[i];
    }
    return KB_OK;
}

static kb_status read_listed_mesh(kb_moveit_reader *r, const kb_yaml *message, kb_mesh *mesh)
{
    const kb_yaml *vertices = NULL, *triangles = NULL;
    KB_TRY(kb_moveit_list(r, message, "vertices", &vertices));
    KB_TRY(kb_moveit_list(r, message, "triangles", &triangles));
    if (vertices->count == 0 || triangles->count == 0)
        return kb_yaml_fail(message, r->error,
                            "a mesh needs vertices and triangles, or a resource");
    *mesh = (kb_mesh){vertices->count, triangles->count,
                      calloc(vertices->count, sizeof *mesh->vertices),
                      calloc(triangles->count, sizeof *mesh->triangles)};
    if (!mesh->vertices || !mesh->triangles)
        return kb_fail_memory(r->error);
    for (size_t i = 0; i < vertices->count; i++)
        KB_TRY(kb_moveit_vector(r, vertices->items[i], 3, mesh->vertices[i]));
    for (size_t i = 0; i < triangles->count; i++)
        KB_TRY(read_triangle(r, triangles->items[i], vertices->count, mesh->triangles[i]));
    return KB_OK;
}

/* Robowflex's form: a file, with its scale as `dimensions`. */
static kb_status read_resource(kb_moveit_reader *r, const kb_yaml *name, const kb_yaml *dimensions,
                               kb_mesh *mesh)
{
    const kb_file *file = NULL;
    double scale[3] = {1, 1, 1};
    KB_TRY(kb_yaml_expect(name, KB_YAML_SCALAR, r->error));
    KB_TRY(kb_yaml_lengths(dimensions, 3, scale, r->error));
    KB_TRY(kb_yaml_blame(
        name, kb_package_read(r->input->files, name->file, name->text, &file, r->error), r->error));
    KB_TRY(kb_yaml_blame(name, kb_mesh_parse(file, NULL, mesh, r->error), r->error));
    kb_mesh_scale(mesh, scale);
    return r->input->keep_file(r->input->context, file->path, r->error);
}

static kb_status write_given_mesh(writer *w, const kb_yaml *message)
{
    static const char *const known[] = {"vertices", "triangles", "resource", "dimensions", NULL};
    kb_moveit_reader *r = w->reader;
    const kb_yaml *resource = kb_yaml_get(message, "resource");
    KB_TRY(kb_yaml_keys(message, "a mesh", known, r->error));
    kb_mesh mesh = {0};
    const kb_status status =
        resource ? read_resource(r, resource, kb_yaml_get(message, "dimensions"), &mesh)
                 : read_listed_mesh(r, message, &mesh);
    if (status == KB_OK)
        write_mesh(w, &mesh);
    kb_mesh_free(&mesh);
    return status;
}

/* A plane has no inside to MoveIt. Here it is a thin box, wider than any arm can reach. */
static kb_status write_plane(writer *w, const kb_yaml *message)
{
    static const double size[3] = {200, 200, 1e-6};
    kb_error *error = w->reader->error;
    const kb_yaml *coef = NULL;
    double c[4];
    if (w->held)
        return kb_yaml_fail(message, error, "a plane cannot be attached");
    KB_TRY(kb_yaml_require(message, "coef", "a plane", &coef, error));
    KB_TRY(kb_yaml_metres(coef, 4, c, error));
    const double length = kb_norm(kb_vector_of(c));
    if (length < 1e-9)
        return kb_yaml_fail(coef, error, "coef: the plane's normal must not be 0");
    kb_vector normal = kb_rotate(w->pose.attitude, kb_times(1 / length, kb_vector_of(c)));
    w->pose.position = kb_times(kb_dot(normal, w->pose.position) - c[3] / length, normal);
    normal = kb_times(normal.z < 0 ? -1 : 1, normal);
    const double scale = sqrt(2 * (1 + normal.z));
    w->pose.attitude =
        (kb_rotation){(1 + normal.z) / scale, -normal.y / scale, normal.x / scale, 0};
    write_box(w, size);
    return KB_OK;
}

kb_status kb_moveit_add_shape(kb_moveit_reader *r, const kb_moveit_object *object,
                              const kb_moveit_shape *shape, kb_yaml *list)
{
    writer w = {r, object->attachment != NULL, .pose = kb_chain(object->pose, shape->pose)};
    kb_json_raw(&w.json, NULL, "{");
    if (w.held) {
        kb_json_string(&w.json, "name", object->id->text);
        kb_json_string(&w.json, "link", r->urdf->links[object->link].name);
    } else {
        w.pose = kb_chain(kb_moveit_inverse(r->base), w.pose);
    }
    const kb_status status = shape->kind == KB_MOVEIT_PRIMITIVE
                                 ? write_primitive(&w, shape->message)
                             : shape->kind == KB_MOVEIT_MESH ? write_given_mesh(&w, shape->message)
                                                             : write_plane(&w, shape->message);
    kb_json_close(&w.json, "}");
    if (status == KB_OK)
        return kb_moveit_add(r, list, NULL, &w.json, shape->message);
    kb_text_free(&w.json);
    return status;
}
