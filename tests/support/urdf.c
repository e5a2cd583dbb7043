#include "support/urdf.h"

#include "support/sandbox.h"

#include <criterion/criterion.h>

const kb_resolved_problem *robot_of(const char *engine, const char *elements, const char *keys,
                                    const char *start)
{
    write_file("r.urdf", formatted("<robot>%s</robot>", elements));
    return test_problem(formatted("{engine: %s, edge_steps: 1, robot: {urdf: r.urdf, %s}, "
                                  "time_step: 0.002, start: %s, goal: {state: {j: 0}, radius: 99}}",
                                  engine, keys, start));
}

const double *end_of(const kb_resolved_problem *problem, const double *control, double seconds)
{
    const kb_edge *edge = propagate_from_start(problem, control, seconds);
    cr_assert(edge->valid, "%s",
              verdict_on(problem, plan_of_one_edge(problem, control, seconds)).reason);
    return edge->to;
}
