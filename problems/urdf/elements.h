/* One <link> or <joint> of a URDF file, apart from how they are connected. */
#ifndef KB_PROBLEMS_URDF_ELEMENTS_H
#define KB_PROBLEMS_URDF_ELEMENTS_H

#include "models/articulated/urdf.h"
#include "problems/urdf/xml.h"

/* An attribute that must be there, and that fits a name of the description. */
kb_status kb_urdf_read_name(const kb_xml *element, const char *attribute, const char **name,
                            kb_error *error);

/* Whether two elements, and their children in order, have the same names and values. */
bool kb_urdf_is_repeat(const kb_xml *first, const kb_xml *second);

/* The only child of that name, but for repeats; NULL if there is none and it is not required. */
kb_status kb_urdf_read_child(const kb_xml *element, const char *name, bool required,
                             const kb_xml **child, kb_error *error);

/* Unknown children and attributes belong to other programs, and are passed over. This fails for
 * one that is a likely slip for a name in `known`, which ends with NULL, or is given twice. */
kb_status kb_urdf_refuse_slips(const kb_xml *element, const char *const *known, kb_error *error);

/* Appends the shape of one <collision>, or of one <visual>, to the robot's and the link's. */
kb_status kb_urdf_read_shape(const kb_xml *collision, kb_urdf *urdf, kb_urdf_link *link,
                             kb_error *error);

kb_status kb_urdf_read_colour(const kb_xml *colour, double rgba[4], kb_error *error);

/* Appends the link's shapes to the robot's. Leaves its parent and joint alone. */
kb_status kb_urdf_read_link(const kb_xml *element, kb_urdf *urdf, kb_urdf_link *link,
                            kb_error *error);

/* All but its rank and its leader. */
kb_status kb_urdf_read_joint(const kb_xml *element, kb_urdf_joint *joint, kb_error *error);

#endif
