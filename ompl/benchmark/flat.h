/* A problem as plain numbers, for OMPL's side of scripts/benchmark. */
#ifndef KB_OMPL_BENCHMARK_FLAT_H
#define KB_OMPL_BENCHMARK_FLAT_H

#ifdef __cplusplus
extern "C" {
#endif

enum { FLAT_COORDINATES = 13, FLAT_BOXES = 16 };

/* One RK4 step. `to` may be `from`. */
typedef void flat_step(const void *constants, const double *from, const double *control,
                       double seconds, double *to);

typedef struct flat_box {
    double center[3], half[3];
} flat_box;

typedef struct flat_problem {
    const char *robot;
    flat_step *step;
    const void *constants;
    double time_step;
    unsigned min_steps, max_steps;

    /* The bounds on a position keep the robot's ball inside the world. */
    double min[FLAT_COORDINATES], max[FLAT_COORDINATES], weights[FLAT_COORDINATES];
    unsigned control_size;
    double control_min[FLAT_COORDINATES], control_max[FLAT_COORDINATES];

    double radius; /* of the robot */
    flat_box boxes[FLAT_BOXES];
    unsigned box_count;

    double start[FLAT_COORDINATES];
    double goal[FLAT_COORDINATES], goal_weights[FLAT_COORDINATES], goal_radius;
    double goal_bias, selection_radius, pruning_radius;
} flat_problem;

/* Runs OMPL's `sst` for so many seconds of CPU time, or its `rrt` until then or its
 * first plan. Prints lines as benchmark_planner does. Returns 0 for an unknown robot or planner. */
int flat_solve(const flat_problem *problem, const char *planner, unsigned seed, double seconds);

#ifdef __cplusplus
}
#endif

#endif
