/* MoveIt's PlanningScene and MotionPlanRequest in YAML, as the keys of a problem.
 * docs/reference/moveit.md has what each field means here. */
#ifndef KB_PROBLEMS_MOVEIT_TRANSLATE_H
#define KB_PROBLEMS_MOVEIT_TRANSLATE_H

#include "models/articulated/urdf.h"
#include "problems/urdf/xml.h"
#include "problems/yaml/values.h"

enum { KB_MOVEIT_MAX_OBJECTS = 10000, KB_MOVEIT_MAX_FRAMES = 1000 };

typedef struct kb_moveit_input {
    const kb_urdf *urdf;
    const kb_xml *srdf; /* or NULL */
    kb_files *files;

    /* Told of each file that is read, and of what may not be what was meant. */
    kb_status (*keep_file)(void *context, const char *path, kb_error *error);
    kb_status (*warn)(void *context, const char *message, kb_error *error);
    void *context;
} kb_moveit_input;

/* Replaces a problem's `map` by one that has `start`, `goals`, obstacles and the arm's choices in
 * the place of its key `moveit`. `arm` must be a map. Each new value has the place that it came
 * from. `ids` becomes a list of the object of each obstacle that the scene gave. */
kb_status kb_moveit_translate(kb_document *document, const kb_moveit_input *input,
                              const kb_yaml **map, const kb_yaml **ids, kb_error *error);

#endif
