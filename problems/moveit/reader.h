/* What the files of this folder share. */
#ifndef KB_PROBLEMS_MOVEIT_READER_H
#define KB_PROBLEMS_MOVEIT_READER_H

#include "core/base/json.h"
#include "problems/moveit/translate.h"

/* A box, a sphere, a cylinder, a cone, a mesh or a plane. */
typedef struct kb_moveit_shape {
    struct kb_moveit_shape *next;
    enum { KB_MOVEIT_PRIMITIVE, KB_MOVEIT_MESH, KB_MOVEIT_PLANE } kind;
    const kb_yaml *message;
    kb_transform pose; /* in its object's frame */
} kb_moveit_shape;

typedef struct kb_moveit_object {
    const kb_yaml *id;
    const kb_yaml *attachment; /* its AttachedCollisionObject, or NULL if it is in the world */
    size_t link;               /* that it is attached to */
    kb_transform pose;         /* in that link's frame, or else in the planning frame */
    kb_moveit_shape *shapes;   /* NULL once it is removed */
    size_t first_obstacle, obstacle_count;
} kb_moveit_object;

typedef struct kb_moveit_frame {
    const char *name;
    kb_transform pose; /* in the planning frame */
} kb_moveit_frame;

typedef struct kb_moveit_reader {
    kb_document *document;
    const kb_moveit_input *input;
    const kb_urdf *urdf;
    kb_error *error;

    /* The robot, as the last RobotState left it. */
    double positions[KB_URDF_MAX_LINKS];
    const kb_yaml *given[KB_URDF_MAX_LINKS]; /* where each position stood, or NULL */
    kb_transform base;                       /* of the root link, in the planning frame */
    kb_transform links[KB_URDF_MAX_LINKS];   /* in the root link's frame */
    bool warned_of_joint;

    size_t frame_count, object_count;
    kb_moveit_frame frames[KB_MOVEIT_MAX_FRAMES];
    kb_moveit_object *objects;
} kb_moveit_reader;

#define KB_MOVEIT_IDENTITY ((kb_transform){.attitude.w = 1})

/* fields.c. A field that is left out has its default: no items, or 0. */
kb_status kb_moveit_list(kb_moveit_reader *r, const kb_yaml *message, const char *field,
                         const kb_yaml **list);
kb_status kb_moveit_lists(kb_moveit_reader *r, const kb_yaml *message, const char *first,
                          const char *second, const kb_yaml *lists[2]); /* equally long */
kb_status kb_moveit_vector(kb_moveit_reader *r, const kb_yaml *value, size_t size, double *xyzw);
kb_status kb_moveit_pose(kb_moveit_reader *r, const kb_yaml *value, kb_transform *pose);
kb_status kb_moveit_warn(kb_moveit_reader *r, const kb_yaml *place, const char *format, ...)
    KB_PRINTF(3, 4);
kb_transform kb_moveit_inverse(kb_transform pose);

/* Reads and frees `json`, and adds it to `parent`, under `key` if that is a map. All of it has the
 * place of `where`. */
kb_status kb_moveit_add(kb_moveit_reader *r, kb_yaml *parent, const char *key, kb_text *json,
                        const kb_yaml *where);

/* An empty list or map that kb_moveit_add can add to. */
kb_status kb_moveit_begin(kb_moveit_reader *r, kb_yaml_kind kind, const kb_yaml *where,
                          kb_yaml **made);

/* scene.c */
kb_status kb_moveit_read_scene(kb_moveit_reader *r, const kb_yaml *scene);
kb_status kb_moveit_read_start(kb_moveit_reader *r, const kb_yaml *state);

/* shapes.c. Adds to the list of obstacles, or of held things if the object is attached. */
kb_status kb_moveit_add_shape(kb_moveit_reader *r, const kb_moveit_object *object,
                              const kb_moveit_shape *shape, kb_yaml *list);

/* matrix.c. Adds to the arm's `allowed` and `touching`. */
kb_status kb_moveit_allow(kb_moveit_reader *r, const kb_yaml *message, kb_yaml *allowed,
                          kb_yaml *touching);

/* request.c. `moves` is for each link's joint. */
kb_status kb_moveit_check_request(kb_moveit_reader *r, const kb_yaml *request);
kb_status kb_moveit_read_group(kb_moveit_reader *r, const kb_yaml *request, bool *moves);
kb_status kb_moveit_add_goals(kb_moveit_reader *r, const kb_yaml *request, const bool *moves,
                              kb_yaml *goals);

/* The position, or the joint's limit if it is past that by no more than rounding. */
double kb_moveit_snap(const kb_urdf_joint *joint, double position);

#endif
