/* The key `via`: regions to pass in order. */
#include "core/search/via.h"

#include "core/base/json.h"
#include "problems/keys/keys.h"

kb_status kb_read_via(const kb_problem_reader *in, const kb_yaml *value, kb_error *error)
{
    static const char *const known[] = {"state", "radius", NULL};
    const size_t count = kb_yaml_item_count(value);
    if (count == 0)
        return KB_OK;
    if (count > KB_MAX_VIA)
        return kb_yaml_fail(value, error, "via: %zu regions are past the limit of %d", count,
                            KB_MAX_VIA);
    kb_problem *problem = &in->resolved->problem;
    kb_goal *regions = kb_document_allocate(&in->resolved->memory, count, sizeof *regions);
    if (!regions)
        return kb_fail_memory(error);
    for (size_t i = 0; i < count; i++) {
        const kb_yaml *map = kb_yaml_item(value, i);
        if (map->kind != KB_YAML_MAP)
            return kb_yaml_fail(map, error,
                                "via: a region is written {state: {x: 9, y: 3}, radius: 1}");
        KB_TRY(kb_read_ball(problem, map, "a via region", known, &regions[i], error));
    }
    problem->via = regions;
    problem->via_count = count;
    return KB_OK;
}

void kb_write_via(const kb_resolved_problem *resolved, kb_text *json)
{
    const kb_problem *problem = &resolved->problem;
    if (problem->via_count == 0)
        return;
    kb_json_raw(json, "via", "[");
    for (size_t i = 0; i < problem->via_count; i++) {
        kb_json_raw(json, NULL, "{");
        kb_write_centre(problem, &problem->via[i], json);
        kb_json_number(json, "radius", problem->via[i].radius);
        kb_json_close(json, "}");
    }
    kb_json_close(json, "]");
}
