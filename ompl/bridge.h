/* OMPL's planners, behind the calls of a kb_planner_def. No exception leaves them. */
#ifndef KB_OMPL_BRIDGE_H
#define KB_OMPL_BRIDGE_H

#include "kinobench/planner.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum kb_ompl_kind {
    KB_OMPL_SST,
    KB_OMPL_RRT,
    KB_OMPL_EST,
    KB_OMPL_KPIECE,

    KB_OMPL_GEOMETRIC_RRT,
    KB_OMPL_RRT_CONNECT,
    KB_OMPL_RRT_STAR,
    KB_OMPL_FMT,
    KB_OMPL_GEOMETRIC_KPIECE,
    KB_OMPL_BIEST,
    KB_OMPL_BITRRT,
} kb_ompl_kind;

/* The choices of the parameter `motions`. */
enum { KB_OMPL_OUR_MOTIONS, KB_OMPL_OWN_MOTIONS };

/* Each declared parameter but `cells` and `motions` is OMPL's of the same name. */
kb_status kb_ompl_create(kb_ompl_kind kind, const kb_parameter_def *declared, const double *values,
                         const kb_host *host, void **planner, kb_error *error);
kb_status kb_ompl_advance(void *planner, uint64_t most, kb_error *error);
void kb_ompl_report(const void *planner, kb_standing *standing);
void kb_ompl_list_tree(const void *planner, kb_node_visitor *visit, void *context);
void kb_ompl_destroy(void *planner);

#ifdef __cplusplus
}
#endif

#endif
