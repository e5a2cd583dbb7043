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

/* The constants of such a robot. */
typedef struct kb_foreign_constants {
    const kb_robot *robot;              /* which must not move */
    double top_speed, top_acceleration; /* of any point of its shape */
} kb_foreign_constants;

static inline const kb_robot *kb_foreign_robot(const void *constants)
{
    return ((const kb_foreign_constants *)constants)->robot;
}

static inline size_t kb_foreign_width(kb_isa isa)
{
    return (size_t)2 << isa;
}

/* NULL for any other model. */
const kb_foreign_model *kb_foreign_model_of(const kb_model *model);

/* Fills in the constants of a robot whose spaces and shape are described. */
void kb_foreign_prepare(kb_robot *robot);

/* The widest instruction set, up to `widest`, that the plugin was compiled for; else the baseline.
 */
kb_isa kb_foreign_isa(const kb_foreign_model *foreign, kb_isa widest);

/* Whether the plugin's lanes for that instruction set give the bits that its scalar code gives, on
 * some random states. */
bool kb_foreign_lanes_agree(const kb_robot *robot, kb_isa isa);

/* x, y, z and heading of a part. */
void kb_foreign_pose(const kb_robot *robot, const double *state, size_t part, double pose[4]);

#endif
