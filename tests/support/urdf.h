/* Small robots in URDF, written in a test's sandbox. */
#ifndef TESTS_SUPPORT_URDF_H
#define TESTS_SUPPORT_URDF_H

#include "support/planning.h"

#define INERTIAL(origin, mass, moments)                                                            \
    "<inertial><origin " origin "/><mass value='" mass "'/><inertia " moments "/></inertial>"
#define EVEN(moment) "ixx='" moment "' iyy='" moment "' izz='" moment "'"
#define JOINT(name, type, parent, child, rest)                                                     \
    "<joint name='" name "' type='" type "'><parent link='" parent "'/><child link='" child        \
    "'/>" rest "</joint>"
#define LINK(name, rest) "<link name='" name "'>" rest "</link>"

/* The robot of those elements, with a joint called j and steps of 2 ms. `keys` go under `robot`. */
const kb_resolved_problem *robot_of(const char *engine, const char *elements, const char *keys,
                                    const char *start);

/* Where one edge from the start ends. It must be valid. */
const double *end_of(const kb_resolved_problem *problem, const double *control, double seconds);

#endif
