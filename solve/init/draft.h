/* A problem that is being written for a robot, and the kinds of robot that can write one. */
#ifndef KB_SOLVE_INIT_DRAFT_H
#define KB_SOLVE_INIT_DRAFT_H

#include "problems/yaml/document.h"
#include "solve/init/anatomy.h"

#define KB_GRAVITY 9.81

typedef struct kb_draft {
    kb_anatomy a;
    double share; /* of the usual way to the goal: 1, or less after a trial that found no plan */

    /* A file with actuators and a world of its own has no use for the keys of a URDF robot. */
    const bool *actuated; /* for each joint of such a file; else NULL */

    const char *kind;                     /* such as "a skid-steer" */
    const char *roles[KB_URDF_MAX_LINKS]; /* of the joints; one that moves and has none is locked */
    bool travels;
    bool grounded[KB_URDF_MAX_LINKS];
    kb_text robot, task; /* the lines under `robot`, and the problem's others */

    kb_document memory;
    bool failed; /* memory ran out */
} kb_draft;

/* Each writes nothing and gives false unless the robot is of its kind. The last takes any robot
 * with a joint to drive. */
typedef bool kb_drafter(kb_draft *d);
kb_drafter kb_draft_wheeled, kb_draft_multirotor, kb_draft_legged, kb_draft_fixed;

/* Text that lives as long as the draft; "" if memory ran out. */
const char *kb_draft_text(kb_draft *d, const char *format, ...) KB_PRINTF(2, 3);

/* As YAML spells them. */
const char *kb_draft_quote(kb_draft *d, const char *text);
const char *kb_draft_joint(kb_draft *d, size_t link);
const char *kb_draft_link(kb_draft *d, size_t link);

/* To three digits, which "%g" prints. */
double kb_roughly(double value);

/* Lines under `robot`: the joints without a role; the ground links, with friction for those that
 * `grips` has, or for all if that is NULL. */
void kb_draft_locked(kb_draft *d);
void kb_draft_ground_links(kb_draft *d, const bool *grips);

/* Asks for inertias from the shapes, if a link has a mass and none. */
void kb_draft_inertias(kb_draft *d);

/* A servo's torque: the file's effort, unless that is missing or less than what is `needed`. */
double kb_draft_effort(const kb_urdf_joint *joint, double needed);

/* The world, the start and the goal of a robot that travels by `way`, to within `radius`. A goal
 * has a z if `names_height`. The start is the origin at `height`, or an actuated file's own. */
typedef struct kb_journey {
    kb_vector way;
    double radius, height;
    bool names_height, flies;
} kb_journey;

void kb_draft_journey(kb_draft *d, const kb_journey *journey, const char *more_start);

/* The root, or the link after it that a floating joint frees. */
size_t kb_draft_base(const kb_draft *d);

#endif
