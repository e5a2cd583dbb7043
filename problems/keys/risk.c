/* The distance transform that the cost `risk` reads. */
#include "core/geometry/risk.h"
#include "core/base/hash.h"
#include "problems/keys/world.h"

kb_status kb_prepare_risk(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    kb_resolved_problem *resolved = in->resolved;
    const kb_robot *robot = &resolved->robot;
    const double range = robot->risk_range, weight = robot->risk_weight;
    if (range == 0)
        return kb_yaml_fail(value, error, "cost: risk is for the helicopter, not for the robot %s",
                            robot->model->name);

    /* Problems that differ in their starts or goals alone have one transform. */
    kb_text world = {0};
    kb_text_printf(&world, "risk %a %a", range, weight);
    kb_identify_world(resolved, &world);
    const uint64_t key = kb_hash_bytes(0, kb_text_string(&world), world.size);
    const bool failed = world.failed;
    kb_text_free(&world);
    if (failed)
        return kb_fail_memory(error);

    kb_risk *risk = kb_files_find_shared(in->files, key);
    if (!risk) {
        kb_risk layout;
        const size_t size = kb_risk_lay_out(&layout, &resolved->world, range, weight);
        risk = kb_files_share(in->files, key, size);
        if (!risk)
            return kb_fail_memory(error);
        *risk = layout;
    }
    resolved->problem.risk = resolved->sources.risk = risk;
    return risk->slope > 0 ? KB_OK : kb_risk_fill(risk, &resolved->world, error);
}
