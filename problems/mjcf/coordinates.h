/* The coordinates that an MJCF model offers, of which a problem names at most KB_MAX_COORDINATES.
 * docs/reference/mujoco.md has their names. */
#ifndef KB_PROBLEMS_MJCF_COORDINATES_H
#define KB_PROBLEMS_MJCF_COORDINATES_H

#include "models/mjcf/robot.h"
#include "problems/yaml/document.h"

typedef struct kb_mjcf_coordinate {
    kb_coordinate coordinate;
    kb_mjcf_source source;
    const kb_mjcf_joint *joint; /* NULL for an activation or a point */
    bool chosen;
    bool limited; /* by the problem */
} kb_mjcf_coordinate;

/* The base's pose, the joints' positions, their speeds, the activations, and then the points. */
typedef struct kb_mjcf_coordinates {
    const kb_mjcf *file;
    kb_document *memory; /* that holds the list and the names */
    kb_mjcf_coordinate *list;
    size_t count, capacity;
    const kb_mjcf_joint *base; /* the free joint of the robot itself, or NULL */
} kb_mjcf_coordinates;

/* For kb_find_name, over a kb_mjcf_coordinates. */
const char *kb_mjcf_coordinate_name_at(const void *set, size_t index);

/* Lists all but the points. Only the base's pose is chosen. */
kb_status kb_mjcf_list_coordinates(const kb_mjcf *file, kb_document *memory,
                                   kb_mjcf_coordinates *all, kb_error *error);

/* The names of the file's controls, which differ from each other; NULL if memory ran out. */
const char **kb_mjcf_control_names(const kb_mjcf *file, kb_document *memory);

/* The site of that name, or else the body; false if there is neither. */
bool kb_mjcf_find_place(const kb_mjcf *file, const char *name, bool sites, bool bodies,
                        kb_mjcf_place *place);

/* Adds NAME_x, NAME_y and NAME_z. Bad input if one of them is taken. */
kb_status kb_mjcf_add_point(kb_mjcf_coordinates *all, const char *name, kb_mjcf_place place,
                            kb_mjcf_place origin, kb_error *error);

/* The coordinate of that name, or NULL. It adds the point if the name is a site's or a body's. */
kb_status kb_mjcf_find_coordinate(kb_mjcf_coordinates *all, const char *name,
                                  kb_mjcf_coordinate **found, kb_error *error);

/* Chooses more, while there is room: positions, then speeds, then activations. */
void kb_mjcf_choose_the_rest(kb_mjcf_coordinates *all);

/* Gives a robot that has its file and its keyframe the chosen coordinates. */
kb_status kb_mjcf_apply_coordinates(const kb_mjcf_coordinates *all, kb_mjcf_robot *robot,
                                    kb_error *error);

#endif
