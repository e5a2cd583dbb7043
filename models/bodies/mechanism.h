/* A robot as rigid bodies: a tree of links and joints, what touches the ground, and how the named
 * coordinates and the controls map onto them. Every rigid-body engine builds this one description.
 *
 * Everything is given at home, where all joints are at 0, in the frame of the base. A link's own
 * frame is the one that moves with it and is the base's frame at home. */
#ifndef KB_MODELS_BODIES_MECHANISM_H
#define KB_MODELS_BODIES_MECHANISM_H

#include "core/search/space.h"
#include "models/bodies/frames.h"

#include <stdbool.h>

enum { KB_MAX_LINKS = 24, KB_MAX_HULLS = 64, KB_MAX_THRUSTERS = 16 };

typedef enum kb_joint {
    KB_WELD, /* on the base: it is fixed to the world, at the origin */
    KB_FREE, /* the base alone */
    KB_HINGE,
    KB_SLIDER,
} kb_joint;

typedef struct kb_link {
    size_t parent;
    kb_joint joint;         /* to the parent */
    kb_vector anchor, axis; /* a point on the joint, and its unit axis */
    double damping;         /* of the joint: effort for each unit of speed */

    double mass;
    kb_vector center, inertia; /* of mass, and the principal moments about it */
    kb_rotation principal;     /* the axes of those moments */
    double friction;           /* Coulomb's coefficient, on the ground */

    /* Of the joint; each may be left out. */
    double brake;         /* its dry friction: the most effort with which that holds it */
    double viscous_brake; /* a damping that adds to the brake */
    double heavy_damping; /* see kb_mechanism_fit_damping */
    double max_speed;     /* if no coordinate bounds it */
    const char *name;

    bool stops; /* it meets a stop at each of these, which may be infinite, and does not bounce */
    double lower, upper;

    /* A mimic joint is held at multiplier × its leader's position + offset, by an effort that acts
     * on both. A leader mimics none; 0 is no leader. */
    size_t leader;
    double multiplier, offset;
    bool only_speed; /* its position does not matter, as a wheel's does not */

    /* From kb_mechanism_add_readout: whether a coordinate counts its whole turns, and which. */
    bool counts_turns;
    size_t coordinate;
} kb_link;

typedef enum kb_hull_kind { KB_HULL_BALL, KB_HULL_CYLINDER, KB_HULL_BOX } kb_hull_kind;

/* A link's shape towards the ground. Obstacles meet the robot's kb_shape, as on every engine. */
typedef struct kb_hull {
    size_t link;
    kb_hull_kind kind;
    kb_vector center;
    kb_rotation attitude;
    kb_vector half;    /* the sides of its bounding box, halved; a cylinder's axis is z */
    bool bears;        /* it carries the robot; any other hull must stay off the ground */
    bool terrain_only; /* it is not tested against the plane z = 0 */
    bool joins_next;   /* this ball and the next hull are the ends of a roller, along its z */
    const char *name;  /* for messages; or NULL */
} kb_hull;

/* Where a run of named coordinates comes from. */
typedef enum kb_source {
    KB_BASE_XY,        /* 2 */
    KB_BASE_POSITION,  /* 3 */
    KB_BASE_YAW,       /* 1 */
    KB_BASE_ATTITUDE,  /* 4 */
    KB_BASE_VELOCITY,  /* 3, along the world's axes */
    KB_BASE_SPIN,      /* 3, along its own */
    KB_JOINT_POSITION, /* 1 */
    KB_JOINT_TURN,     /* 1, of a hinge whose angle does not wrap */
    KB_JOINT_SPEED,    /* 1 */
    KB_LINKAGE,        /* 1, from the mechanism's linkage */
} kb_source;

typedef struct kb_readout {
    kb_source source;
    size_t link; /* whose joint */
} kb_readout;

typedef enum kb_actuator_kind {
    KB_EFFORT,         /* the control is the joint's torque or force */
    KB_SERVO,          /* the control is the joint's speed, held with at most `max_effort` */
    KB_WRENCH,         /* the control scales a wrench on the base */
    KB_POSITION_SERVO, /* the control is the joint's position, which a KB_SERVO's speed nears */
} kb_actuator_kind;

typedef struct kb_actuator {
    kb_actuator_kind kind;
    size_t control, link;
    double max_effort;
    kb_vector force, torque; /* along the base's axes, about its centre of mass */
    double ratio;            /* what the control is multiplied by; left at 0, it is 1 */
    double gain, max_speed; /* of a position servo: its speed for each unit of error, and at most */
} kb_actuator;

/* A force on a link. Its thrust is a weighted sum of the controls, kept within its limits. */
typedef struct kb_thruster {
    size_t link;
    kb_vector point, axis;    /* where it acts, and its unit direction */
    double torque_per_thrust; /* a rotor's reaction about that axis, in m */
    double min_thrust, max_thrust;
    double weights[KB_MAX_COORDINATES];
} kb_thruster;

/* The mechanism's motion in joint coordinates. A joint has the index of the link that it moves. */
typedef struct kb_configuration {
    kb_frame base;
    double position[KB_MAX_LINKS], speed[KB_MAX_LINKS];
} kb_configuration;

typedef struct kb_joint_command {
    double effort;
    double speed, max_effort; /* of its servo, or else its brake; none while max_effort is 0 */

    /* Both are for the speed that the step ends with. */
    double min_speed, max_speed; /* if it has stops: the speeds that would just reach them */
    double catch_up;             /* if it mimics: what it adds to its leader's, to mend a drift */
} kb_joint_command;

/* What acts on the mechanism for one step, besides `heavy_damping` and the friction under servos.
 * Thrusters and position servos are in it, so an engine need not know of them. */
typedef struct kb_commands {
    kb_vector force, torque; /* on the base, along the world's axes, about its centre of mass */
    kb_joint_command joints[KB_MAX_LINKS];
} kb_commands;

typedef struct kb_mechanism kb_mechanism;

/* For a coordinate or a control that spans several joints, such as a differential's. */
typedef struct kb_linkage {
    /* Fills in the KB_LINKAGE coordinates of `state`. */
    void (*read)(const kb_mechanism *, const kb_configuration *, double *state);
    /* The reverse, for a start. Wheels are set rolling afterwards. */
    void (*write)(const kb_mechanism *, const double *state, kb_configuration *);
    /* Adds to the commands for a step of that length from `state`. */
    void (*drive)(const kb_mechanism *, const double *state, const double *control, double seconds,
                  kb_commands *);
} kb_linkage;

struct kb_mechanism {
    kb_vector gravity;
    size_t link_count, hull_count, readout_count, actuator_count, thruster_count;
    kb_link links[KB_MAX_LINKS]; /* the base, then depth first */
    kb_hull hulls[KB_MAX_HULLS];
    kb_readout readouts[KB_MAX_COORDINATES]; /* in the order of the named coordinates */
    kb_actuator actuators[KB_MAX_COORDINATES];
    kb_thruster thrusters[KB_MAX_THRUSTERS];
    const kb_linkage *linkage; /* or NULL */
    double held_speed;         /* that the linkage keeps constant, or 0 */

    /* For a robot that stands on the ground; kb_mechanism_ground fills these in. */
    bool grounded;
    double load, stiffness, damping; /* of one contact at rest: N, N/m, N s/m */
    double longest_step;             /* that contact allows, in seconds */
    double max_tilt;                 /* of the base's z axis, in rad */
    bool grips;                      /* it steers, and its drive cannot start a skid */
    bool balances; /* it would not stand by itself, so a start keeps its pitch and roll */
};

/* Each appends to a mechanism that starts from {0} and has room; a rotation left at 0 is none. */
size_t kb_mechanism_add_link(kb_mechanism *mechanism, kb_link link);
void kb_mechanism_add_hull(kb_mechanism *mechanism, kb_hull hull);
void kb_mechanism_add_readout(kb_mechanism *mechanism, kb_source source, size_t link);
void kb_mechanism_add_actuator(kb_mechanism *mechanism, kb_actuator actuator);

/* A link on a hinge along y, with a tyre that meets the ground as a ball does. */
size_t kb_mechanism_add_wheel(kb_mechanism *mechanism, size_t parent, kb_vector center,
                              double radius, double mass, double friction);

/* The 13 coordinates of a free body: position, attitude, velocity and spin. */
void kb_mechanism_read_base(kb_mechanism *mechanism);

/* Appends the same 13 to a space, with limits on each axis of the velocity and of the spin. */
void kb_mechanism_name_base(kb_space *states, double speed, double spin, bool grounded);

/* Call it last. The hulls that bear become critically damped springs, which the robot's weight
 * presses in by `sag` metres on level ground. */
void kb_mechanism_ground(kb_mechanism *mechanism, double sag, double max_tilt);

/* A joint's `damping` and `viscous_brake` act on the speed that a step begins with, which
 * overshoots on a light link. Where steps of that length come near that, this moves them to
 * `heavy_damping`, which an engine takes at the speed that the step ends with. Gives whether it
 * moved any. */
bool kb_mechanism_fit_damping(kb_mechanism *mechanism, double seconds);

/* The joint's `brake` if an actuator's servo drives it, and else 0. */
double kb_mechanism_servo_friction(const kb_mechanism *mechanism, size_t link);

/* Whether any joint mimics another, and whether any has stops. */
bool kb_mechanism_has_mimics(const kb_mechanism *mechanism);
bool kb_mechanism_has_stops(const kb_mechanism *mechanism);

/* The least mass or principal moment of a link that moves. */
double kb_mechanism_least_inertia(const kb_mechanism *mechanism);

/* Whether the link's joint is a slider on a body that can turn. */
bool kb_mechanism_slider_turns(const kb_mechanism *mechanism, size_t link);

/* Of a uniform box with those sides. */
kb_vector kb_box_inertia(double mass, kb_vector size);

/* One frame for each link. */
void kb_mechanism_frames(const kb_mechanism *mechanism, const kb_configuration *configuration,
                         kb_frame *frames);

/* From a configuration to the named coordinates, and back; what they do not name is then 0, but
 * for mimic joints. A KB_JOINT_TURN takes the value that is nearest to the one that `state` has. */
void kb_mechanism_read(const kb_mechanism *mechanism, const kb_configuration *configuration,
                       double *state);
void kb_mechanism_write(const kb_mechanism *mechanism, const double *state,
                        kb_configuration *configuration);

/* The commands for one step under `control`. `state` is what `configuration` reads as. */
void kb_mechanism_drive(const kb_mechanism *mechanism, const kb_configuration *configuration,
                        const double *state, const double *control, double seconds,
                        kb_commands *commands);

#endif
