/* A robot whose equations are in a plugin. One model file, models/foreign/foreign.c, serves them
 * all: it calls the plugin's derivative, and works out the rest of a model from the spaces and the
 * shape.
 */
#ifndef KB_MODELS_FOREIGN_FOREIGN_H
#define KB_MODELS_FOREIGN_FOREIGN_H

#include "core/base/isa.h"
#include "models/model.h"

/* Those of kinobench/robot.h, with the width of their lanes left open. */
typedef struct kb_foreign_functions {
    void (*derivative)(void);
    void (*place)(void); /* or NULL */
} kb_foreign_functions;

typedef struct kb_foreign_model {
    kb_model model; /* kb_model_foreign, with its own name, parameters, sizes and `describe` */
    kb_foreign_functions scalar;
    kb_foreign_functions lanes[KB_ISA_COUNT]; /* NULL where the plugin was not compiled for it */
    size_t angles[KB_MAX_COORDINATES], angle_count;
    int attitude; /* the index of qw, or -1 */
} kb_foreign_model;

extern const kb_model kb_model_foreign;

/* The constants of such a robot. The first is the address of the robot, which must not move. */
enum { KB_FOREIGN_ROBOT, KB_FOREIGN_TOP_SPEED, KB_FOREIGN_TOP_ACCELERATION };

static inline const kb_robot *kb_foreign_robot(const double *constants)
{
    const kb_robot *robot;
    memcpy(&robot, &constants[KB_FOREIGN_ROBOT], sizeof robot);
    return robot;
}

static inline size_t kb_foreign_width(kb_isa isa)
{
    return (size_t)2 << isa;
}

/* NULL for any other model. */
const kb_foreign_model *kb_foreign_model_of(const kb_model *model);

/* Fills in the constants of a robot whose spaces and shape are described. */
void kb_foreign_prepare(kb_robot *robot);

/* The widest instruction set, up to `most`, that the plugin was compiled for; else the baseline. */
kb_isa kb_foreign_isa(const kb_foreign_model *foreign, kb_isa most);

/* Whether the plugin's lanes for that instruction set give the bits that its scalar code gives, on
 * some random states. */
bool kb_foreign_lanes_agree(const kb_robot *robot, kb_isa isa);

/* x, y, z and heading of a part. */
void kb_foreign_pose(const kb_robot *robot, const double *state, size_t part, double pose[4]);

#endif
